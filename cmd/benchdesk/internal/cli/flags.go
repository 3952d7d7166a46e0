package cli

import (
	"strings"

	"benchdesk/internal/kind/option"
	"benchdesk/project/report"

	"github.com/spf13/pflag"
)

// optionFlag collects the text of one option. Lists grow with each use of the flag.
type optionFlag struct {
	option.Option
	lines []string
}

func (f *optionFlag) String() string { return strings.Join(f.lines, "\n") }

func (f *optionFlag) Set(text string) error {
	if !f.isList() {
		f.lines = nil
	}
	f.lines = append(f.lines, text)
	return nil
}

func (f *optionFlag) isList() bool {
	return f.Option.Type == option.SeriesListType || f.Option.Type == option.RowsType
}

// Type names the value in the help.
func (f *optionFlag) Type() string {
	switch f.Option.Type {
	case option.FlagType:
		return "bool"
	case option.SeriesType, option.SeriesListType:
		return "name"
	case option.RowsType:
		return "row"
	default:
		return "value"
	}
}

func (f *optionFlag) usage() string {
	usage := f.Label + ". " + f.Help
	var words []string
	switch f.Option.Type {
	case option.ChoiceType:
		for _, item := range f.Items {
			words = append(words, item.Value)
		}
		usage += " One of: " + strings.Join(words, ", ") + "."
	case option.RowsType:
		for _, cell := range f.Blank {
			words = append(words, cell.Key)
		}
		usage += " A row is " + strings.Join(words, ",") + "."
	default:
	}
	if f.isList() {
		usage += " May be repeated."
	}
	return usage
}

// addOptionFlags adds a flag for each option. What it returns lists the settings that were given, shortcuts first.
func addOptionFlags(flags *pflag.FlagSet, options []option.Option) func() []report.Setting {
	list := make([]*optionFlag, len(options))
	for i, o := range options {
		list[i] = &optionFlag{Option: o}
		if flag := flags.VarPF(list[i], o.Key, "", list[i].usage()); o.Type == option.FlagType {
			flag.NoOptDefVal = "true"
		}
	}
	return func() (settings []report.Setting) {
		for _, shortcuts := range []bool{true, false} {
			for _, f := range list {
				if f.lines != nil && f.Shortcut == shortcuts {
					settings = append(settings, report.Setting{Key: f.Key, Text: f.String()})
				}
			}
		}
		return settings
	}
}
