// Package option describes each setting of an analysis once. The form, the flags, the validation,
// the table of the specification and the tracking of series names all come from that description.
package option

import (
	"strconv"
	"strings"

	"benchdesk/internal/formula"
	"benchdesk/project/report"
)

// Type decides an option's widget and the spelling of its text.
type Type int

const (
	// ChoiceType is one of Items.
	ChoiceType Type = iota
	// ChoicesType is any of Items, one to a line.
	ChoicesType
	// FlagType is "true" or "false".
	FlagType
	// TextType is typed: a number, numbers, a period or a name.
	TextType
	// SeriesType is the name of a series.
	SeriesType
	// SeriesListType is names of series, one to a line.
	SeriesListType
	// AnalysisListType is names of analyses of one kind, one to a line.
	AnalysisListType
	// RowsType is a list of records, each a line of CSV.
	RowsType
)

// Option is bound to a field of one specification, which it reads and writes as text.
type Option struct {
	About
	Type  Type
	Items []Item
	// Kind is the kind of analysis that an AnalysisListType option takes. Several are given one to a line.
	Kind string
	// Single is set on an AnalysisListType option that holds one name, and not a list.
	Single bool
	// Default is what applies while the option is not set, as text or in words.
	Default string
	// Off is the reason that the option does not apply to the present choices, or "".
	Off string
	// Hidden options belong to another method altogether, so the form leaves them out.
	Hidden bool
	// Required options must be set before the analysis can run.
	Required bool
	// Shortcut options have no field of their own: they set others, as a preset does.
	Shortcut bool
	// Shared options name a series that many analyses have in common, so it can be set for all at once.
	Shared bool
	// Notation is set if the text is a formula or an identity, and so names series.
	Notation bool
	// Get returns "" while the option is not set.
	Get func() string
	// Set with "" restores the default. After an error, discard the specification.
	Set func(text string) error
	// Rows holds the cells of a RowsType option.
	Rows [][]Option
	// Blank describes the cells of a row that is yet to be added.
	Blank []Option
	// AddRow and RemoveRow change a RowsType option, after which the options must be built again.
	AddRow    func()
	RemoveRow func(index int)
	// Check says what is wrong with the present value. It may be nil.
	Check func() error
	// Follow, if set, renames what the option holds by the names of series that other options choose.
	Follow func(rename func(name string) string)
}

// When disables the option, with the reason, unless the condition holds. The first reason is kept.
func (o Option) When(condition bool, otherwise string) Option {
	if !condition && o.Off == "" {
		o.Off = otherwise
	}
	return o
}

// Only is When for an option of another method: it is also left out of the form.
func (o Option) Only(condition bool, otherwise string) Option {
	o.Hidden = o.Hidden || !condition
	return o.When(condition, otherwise)
}

// Require marks the option as one that must be set.
func (o Option) Require() Option {
	o.Required = true
	return o
}

// AsShortcut marks the option as one that only sets others.
func (o Option) AsShortcut() Option {
	o.Shortcut = true
	return o
}

// AsShared marks the option as one whose series many analyses have in common.
func (o Option) AsShared() Option {
	o.Shared = true
	return o
}

// Offering shows the option as a list of these items.
func (o Option) Offering(items []Item) Option {
	o.Type, o.Items = ChoiceType, items
	return o
}

// Value is the text that applies: what is set, or else the default.
func (o Option) Value() string {
	if text := o.Get(); text != "" {
		return text
	}
	return o.Default
}

// Lines splits the text of a list option into its items.
func Lines(text string) []string {
	if text == "" {
		return nil
	}
	return strings.Split(text, "\n")
}

// CellKey is the key by which Find reaches a cell of a RowsType option.
func CellKey(list string, row int, cell string) string {
	return list + "/" + strconv.Itoa(row) + "/" + cell
}

// Find returns the option with this key, or the cell with this CellKey.
func Find(options []Option, key string) (Option, bool) {
	for _, o := range options {
		if o.Key == key {
			return o, true
		}
		if rest, ok := strings.CutPrefix(key, o.Key+"/"); ok && o.Type == RowsType {
			index, cell, _ := strings.Cut(rest, "/")
			if row, err := strconv.Atoi(index); err == nil && row >= 0 && row < len(o.Rows) {
				return Find(o.Rows[row], cell)
			}
		}
	}
	return Option{}, false
}

// Apply makes one setting.
func Apply(options []Option, s report.Setting) error {
	o, ok := Find(options, s.Key)
	if !ok {
		return Errorf(s.Key, "there is no option %q", s.Key)
	}
	if s.Append && o.Get() != "" {
		s.Text = o.Get() + "\n" + s.Text
	}
	if err := o.Set(s.Text); err != nil {
		return Errorf(s.Key, "%s: %w", o.Label, err)
	}
	return nil
}

// Validate returns the first fault among the options that apply.
func Validate(options []Option) error {
	for _, o := range options {
		if o.Off != "" || o.Shortcut {
			continue
		}
		if o.Required && o.Get() == "" {
			return Errorf(o.Key, "the option %q (%s) is needed", o.Label, o.Key)
		}
		if o.Check != nil {
			if err := o.Check(); err != nil {
				return Errorf(o.Key, "%s (%s): %w", o.Label, o.Key, err)
			}
		}
		for i, row := range o.Rows {
			if err := Validate(row); err != nil {
				return Errorf(o.Key, "%s, row %d: %w", o.Label, i+1, err)
			}
		}
	}
	return nil
}

// Use is a series or an analysis that an option names.
type Use struct {
	Key, Name  string
	IsAnalysis bool
}

// Uses lists what the options that apply name, in order.
func Uses(options []Option) []Use {
	var uses []Use
	for _, o := range options {
		if o.Off != "" || o.Shortcut {
			continue
		}
		for _, name := range o.names() {
			uses = append(uses, Use{o.Key, name, o.Type == AnalysisListType})
		}
		for _, row := range o.Rows {
			for _, use := range Uses(row) {
				use.Key = o.Key
				uses = append(uses, use)
			}
		}
	}
	return uses
}

// Rename replaces every name of a series or analysis with what rename returns, in disabled options too.
func Rename(options []Option, rename func(Use) string) error {
	for _, o := range options {
		if o.Shortcut {
			continue
		}
		err := o.rename(func(name string) string { return rename(Use{o.Key, name, o.Type == AnalysisListType}) })
		if err != nil {
			return err
		}
		for _, row := range o.Rows {
			if err := Rename(row, rename); err != nil {
				return err
			}
		}
	}
	return nil
}

func (o Option) names() []string {
	switch {
	case o.Notation && o.Check() == nil: // Otherwise its fault is the thing to tell, and not a name that it lacks.
		return formula.Names(o.Get())
	case o.holdsNames():
		return Lines(o.Get())
	}
	return nil
}

func (o Option) rename(rename func(string) string) error {
	if o.Follow != nil {
		o.Follow(rename)
	}
	if o.Notation {
		return o.Set(formula.Rename(o.Get(), rename))
	}
	if !o.holdsNames() {
		return nil
	}
	names := Lines(o.Get())
	for i := range names {
		names[i] = rename(names[i])
	}
	return o.Set(strings.Join(names, "\n"))
}

func (o Option) holdsNames() bool {
	return o.Type == SeriesType || o.Type == SeriesListType || o.Type == AnalysisListType
}

// Table lists the options that apply, with their values.
func Table(options []Option) report.Table {
	labels, values, keys := report.Texts("Option"), report.Texts("Value"), report.Texts("Key")
	for _, o := range options {
		if o.Off != "" || o.Shortcut || o.Value() == "" {
			continue
		}
		for _, line := range o.wording() {
			labels.Text = append(labels.Text, o.Label)
			values.Text = append(values.Text, line)
			keys.Text = append(keys.Text, o.Key)
		}
	}
	return report.Table{Title: "Specification", Columns: []report.Column{labels, values, keys}}
}

// wording is the value as a reader is shown it: a line for each row, or else one line.
func (o Option) wording() []string {
	if len(o.Rows) == 0 {
		items := Lines(o.Value())
		for i := range items {
			items[i] = o.ItemLabel(items[i])
		}
		return []string{strings.Join(items, ", ")}
	}
	lines := make([]string, len(o.Rows))
	for i, row := range o.Rows {
		var cells []string
		for _, cell := range row {
			if cell.Off == "" && cell.Value() != "" {
				cells = append(cells, cell.Label+": "+cell.wording()[0])
			}
		}
		lines[i] = strings.Join(cells, "; ")
	}
	return lines
}

// ItemLabel is the label of the choice with this value, or else the value itself.
func (o Option) ItemLabel(value string) string { return labelOf(o.Items, value) }
