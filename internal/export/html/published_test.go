package html

import (
	"regexp"
	"strings"
	"testing"

	"benchdesk/project/report"
)

func TestAPublishedTableKeepsItsLookAndEscapesItsWords(t *testing.T) {
	const name = "<b>"
	table := report.Table{Title: name, Units: name, Notes: []string{name}, Columns: []report.Column{
		{Text: []string{name}, Styles: []report.CellStyle{{Indent: 1, Bold: true}}},
		{Name: "2024", Numbers: []float64{-1234.5}, Styles: []report.CellStyle{{Decimals: 2, Mark: "e"}}},
	}}
	tags := regexp.MustCompile(`(<[^>]*>|\n)+`)
	for markup, figure := range map[string]string{
		string(published(table, false)): "−1,234.50",
		string(published(table, true)):  "−1\u00a0234,50",
		Fragment(table, true):           "-1234,50",
	} {
		want := "|&lt;b&gt;|&lt;b&gt;|2024|\u00a0\u00a0\u00a0&lt;b&gt;|" + figure + "|e|&lt;b&gt;|"
		if got := tags.ReplaceAllString(markup, "|"); got != want || strings.Count(markup, boldStyle) != 2 {
			t.Errorf("%q", markup)
		}
	}
}
