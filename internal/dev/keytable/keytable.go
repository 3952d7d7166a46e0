// Package keytable writes the reference's page of keys for a kind of analysis, from the kind's options.
package keytable

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
)

// Generated warns an editor away from a generated page.
const Generated = "<!-- Written by `make docs` from the code. Do not edit. -->"

// Header is the first two lines of a Markdown table.
func Header(titles ...string) string {
	return Row(titles...) + strings.Repeat("|---", len(titles)) + "|\n"
}

// Row is one line of a Markdown table.
func Row(cells ...string) string {
	var line strings.Builder
	for _, cell := range cells {
		line.WriteString("| " + strings.ReplaceAll(cell, "|", `\|`) + " ")
	}
	return line.String() + "|\n"
}

// Page has a table for each section of the kind's form.
func Page(k kind.Kind) (string, error) {
	entries, err := describe(k)
	if err != nil {
		return "", fmt.Errorf("%s: %w", k.Label, err)
	}
	var page strings.Builder
	fmt.Fprintf(&page, "# Keys of `\"kind\": %q`\n\n%s\n\n", k.Key, Generated)
	fmt.Fprintf(&page, "**%s.** %s See [how to read these tables](../README.md#keys-and-flags).\n", k.Label, k.Help)

	var groups []string
	for _, e := range entries {
		if !slices.Contains(groups, e.Group) {
			groups = append(groups, e.Group)
		}
	}
	for _, group := range groups {
		fmt.Fprintf(&page, "\n## %s\n\n", cmp.Or(group, "Main options"))
		page.WriteString(Header("Key", "In the window", "Type or choices", "Default", "Meaning"))
		for _, e := range entries {
			if e.Group == group {
				page.WriteString(e.rows())
			}
		}
	}
	return page.String(), nil
}

// entry is an option with what the specification adds to its description.
type entry struct {
	option.Option
	// path is the key, after those of the objects or lists that hold it.
	path string
	// stored is the type of the option's field, or nil if that is not known.
	stored reflect.Type
	// variesWith lists the keys whose values change the default.
	variesWith []string
}

// rows is the entry's own row, and one for each of its cells.
func (e entry) rows() string {
	key := code(e.path)
	if e.Shortcut {
		key += " (no key of the file: it sets others)"
	}
	meaning := e.Help
	if e.Hidden {
		meaning += " *Unused in an empty analysis: " + e.Off + "*"
	}
	text := Row(key, e.Label, e.typeWords(), e.defaultWords(), meaning)
	if e.isListOfTexts() {
		return text
	}
	for _, cell := range e.Blank {
		text += entry{Option: cell, path: e.path + "[]." + cell.Key, stored: fieldType(e.stored, cell.Key)}.rows()
	}
	return text
}

// isListOfTexts reports whether each row is stored as the text of its one cell.
func (e entry) isListOfTexts() bool { return e.stored == reflect.TypeFor[[]string]() }

func (e entry) typeWords() string {
	switch e.Type {
	case option.ChoiceType:
		return e.choices()
	case option.ChoicesType:
		return "A list of any of " + e.choices()
	case option.FlagType:
		return "`true` or `false`"
	case option.SeriesType:
		return "Series name"
	case option.SeriesListType:
		return "List of series names"
	case option.AnalysisListType:
		if e.Single {
			return "Name of a " + strings.ReplaceAll(code(e.Kind), "\n", "` or `") + " analysis"
		}
		return "List of names of " + code(e.Kind) + " analyses"
	case option.RowsType:
		if e.isListOfTexts() {
			return "List, each a text"
		}
		return "List of rows"
	default:
		words := storedWords(e.stored)
		return strings.ToUpper(words[:1]) + words[1:]
	}
}

func (e entry) choices() string {
	words := make([]string, len(e.Items))
	for i, item := range e.Items {
		words[i] = code(item.Value) + " " + item.Label
		if item.Value == "" {
			words[i] = "(not set) " + item.Label
		}
	}
	return strings.Join(words, "; ")
}

func (e entry) defaultWords() string {
	if e.Shortcut {
		return ""
	}
	if e.Required && e.Off != "" {
		return "Required where it applies"
	}
	if e.Required {
		return "Required"
	}
	values := option.Lines(e.Default)
	for i, value := range values {
		if hasItem(e.Items, value) {
			values[i] = code(value)
		}
	}
	words := strings.Join(values, ", ")
	if len(e.variesWith) > 0 {
		words = cmp.Or(words, "none") + "; varies with `" + strings.Join(e.variesWith, "`, `") + "`"
	}
	return words
}

func hasItem(items []option.Item, value string) bool {
	return slices.ContainsFunc(items, func(item option.Item) bool { return item.Value == value })
}

func code(text string) string { return "`" + text + "`" }
