package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"benchdesk/internal/kind/option"
	"benchdesk/project/sheet"
)

// override is one use of --for: a reading flag that holds for the sheet or file of one name.
type override struct {
	name, key, value string
	met              bool
}

type overrides []*override

var overridePattern = regexp.MustCompile(`^(.+):([a-z_-]+)=(.+)$`)

func parseOverrides(texts []string) (overrides, error) {
	var list overrides
	for _, text := range texts {
		m := overridePattern.FindStringSubmatch(text)
		if m == nil {
			return nil, usagef("--for %s: write the sheet or file, a flag and its value, "+
				"as in Annual:periods=annual", text)
		}
		o := &override{name: m[1], key: strings.ReplaceAll(m[2], "-", "_"), value: m[3]}
		if err := o.apply(new(sheet.Options)); err != nil {
			return nil, usagef("--for %s: %v", text, err)
		}
		list = append(list, o)
	}
	return list, nil
}

func (o *override) apply(reading *sheet.Options) error {
	setting, ok := option.Find(reading.Options(), o.key)
	if !ok {
		return fmt.Errorf("%q is not a flag for reading files", o.key)
	}
	return setting.Set(o.value)
}

// forFile applies the overrides that name a file. The others may name its sheets.
func (list overrides) forFile(path string, reading sheet.Options) (own sheet.Options, bySheet []sheet.Options) {
	for _, o := range list {
		// parseOverrides has tried each of them.
		switch {
		case o.name == path || o.name == filepath.Base(path):
			_ = o.apply(&reading)
			o.met = true
		case !o.isForFilesOnly():
			bySheet = append(bySheet, sheet.Options{Sheet: o.name})
			_ = o.apply(&bySheet[len(bySheet)-1])
		}
	}
	return reading, bySheet
}

func (o *override) isForFilesOnly() bool {
	return o.key == "sheet" || o.key == "encoding" || o.key == "separator"
}

// meet records the overrides that named a sheet of a file.
func (list overrides) meet(read *sheet.Import) {
	for _, o := range list {
		named := slices.ContainsFunc(read.Sheets, func(s sheet.Sheet) bool { return s.Name == o.name })
		o.met = o.met || named && !o.isForFilesOnly()
	}
}

func (list overrides) checkAllMet() error {
	for _, o := range list {
		switch {
		case o.met:
		case o.isForFilesOnly():
			return usagef("--for: %s holds for a whole file, and no file is called %q", o.key, o.name)
		default:
			return usagef("--for: no sheet or file is called %q", o.name)
		}
	}
	return nil
}

// flagsFor spells the flags that give answers to a question, for the sheet or file of one name, or else for all.
func flagsFor(name string, q *sheet.Question, answers []sheet.Answer) string {
	ways := make([]string, len(answers))
	for i, a := range answers {
		ways[i] = q.Flag() + " " + a.Value
		if name != "" {
			ways[i] = fmt.Sprintf(`--for "%s:%s=%s"`, name, strings.TrimPrefix(q.Flag(), "--"), a.Value)
		}
	}
	return strings.Join(ways, " or ")
}

// remedies name the flags that read what was left out, and those that undo a guess.
func remedies(read *sheet.Import) []string {
	const most = 10
	var lines []string
	add := func(format string, q *sheet.Question, answers []sheet.Answer) {
		name := ""
		if len(read.Sheets) > 1 {
			name = q.Sheet
		}
		if line := fmt.Sprintf(format, flagsFor(name, q, answers)); len(lines) < most && !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	for _, u := range read.Unread {
		if q, ok := errors.AsType[*sheet.Question](u.Err); ok {
			add("To read what was not read, correct the file or use %s.", q, q.Answers)
		}
	}
	for _, q := range read.Assumed {
		add("For another reading, use %s.", q, q.Answers[1:])
	}
	return lines
}
