package report

import (
	"slices"
	"strings"
)

// JoinNotes joins the notes on some data for the foot of a chart, each once. Several "Source: ..." become one list.
func JoinNotes(notes ...string) string {
	var sources, others []string
	for i, note := range notes {
		source, isSource := strings.CutPrefix(strings.TrimSuffix(note, "."), "Source: ")
		switch {
		case note == "" || slices.Contains(notes[:i], note):
		case isSource && !strings.Contains(source, ". "):
			sources = append(sources, source)
		default:
			others = append(others, note)
		}
	}
	if len(sources) > 0 {
		heading := "Source: "
		if len(sources) > 1 {
			heading = "Sources: "
		}
		others = slices.Insert(others, 0, heading+strings.Join(sources, "; ")+".")
	}
	return strings.Join(others, " ")
}
