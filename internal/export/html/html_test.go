package html

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/project/report"
)

func showing(id string, content report.Content, err error) *report.View {
	return &report.View{ID: id, Group: id, Title: id, Help: id, Build: func(context.Context) (report.Content, error) { return content, err }}
}

// sample uses its name for every text that a user or a file can set.
func sample(name string) *report.Report {
	s := series.Series{Start: series.NewPeriod(series.Quarterly, 2020, 1), Values: []float64{101.25, -3.5, 104, 108}}
	chart := &report.Chart{Title: name, Source: name, Panels: []report.Panel{{Lines: []report.Line{{Name: name, Series: s}}}}}
	costly := showing("Surface", report.Content{Notes: []string{"The costly view."}}, nil)
	costly.Costly = true
	return &report.Report{
		Name: name, Verdict: name, Inputs: []report.Series{{Key: name, Label: name, Series: s}},
		Series:     []report.Series{{Key: "estimate", Label: name, Series: s, Publish: true}},
		Parameters: []report.Estimate{report.Parameter("ρ", 0.8125, 0.07)},
		Messages:   []report.Message{{Level: report.Warning, Text: name, View: "Tests"}},
		Views: []*report.View{
			showing(name, report.Content{Chart: chart}, nil),
			showing("Tests", report.Content{Notes: []string{name}, Tables: []report.Table{{Title: name, Columns: []report.Column{report.Texts(name, name)}}}}, nil),
			costly,
		},
	}
}

func page(t *testing.T, o Options, reports ...*report.Report) string {
	t.Helper()
	var out strings.Builder
	if err := Write(t.Context(), &out, reports, o); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func wantCounts(t *testing.T, page string, counts map[string]int) {
	t.Helper()
	for text, want := range counts {
		if got := strings.Count(page, text); got != want {
			t.Errorf("%q is there %d times, want %d", text, got, want)
		}
	}
}

func TestPageIsSelfContainedAndItsLinksLeadSomewhere(t *testing.T) {
	got := page(t, Options{DecimalComma: true, Styles: map[string]map[string]report.Style{"B": {"B": {Title: "Chosen title"}}}}, sample("A"), sample("B"))
	wantCounts(t, got, map[string]int{"<svg": 2, "<title>Chosen title": 1, `<td class="n">−3,500`: 4, "src=": 0, "url(": 2, "url(data:": 2, "Latest figures</h3>": 2, "<script": 0, ">Show<": 2, "ZgotmplZ": 0})
	for _, link := range regexp.MustCompile(`href="#?([^"]*)"`).FindAllStringSubmatch(got, -1) {
		wantCounts(t, got, map[string]int{` id="` + link[1] + `"`: 1})
	}
}

func TestTextStaysText(t *testing.T) {
	const name = `</title></style><i onload="x">&amp;😀漢`
	got := page(t, Options{Title: name, Note: name, SeriesNotes: map[string]string{name: name}}, sample(name), sample("B"))
	wantCounts(t, got, map[string]int{"<i ": 0, `onload="`: 0, "</style>": 1, "<h2>&lt;/title&gt;&lt;/style&gt;&lt;i onload=&#34;x&#34;&gt;&amp;amp;😀漢</h2>": 1})
}

func TestFailuresAppearWithTheirMessages(t *testing.T) {
	partial := sample("A")
	partial.Views = append(partial.Views, showing("Revisions", report.Content{}, errors.New("too few years")))
	got := page(t, Options{}, partial, &report.Report{Name: "Long", Waiting: true},
		&report.Report{Name: "Broken", Messages: []report.Message{{Level: report.Failure, Text: "There is a gap."}}})
	wantCounts(t, got, map[string]int{"too few years": 1, "There is a gap.": 2, ">Failed<": 2, ">Not run<": 2, "<svg": 1})
	wantCounts(t, page(t, Options{}), map[string]int{"There are no analyses.": 1})
}

func TestManyAnalysesGetLessEachAndThePageSaysSo(t *testing.T) {
	for count, want := range map[int]map[string]int{
		5:    {"<svg": 5, "The costly view.": 5, "With more than": 0},
		6:    {"<svg": 6, "The costly view.": 0, "With more than 5 ": 1, "Tests</h3>": 6},
		26:   {"<svg": 26, "With more than 25 ": 1, "Tests</h3>": 0, "0.8125": 26},
		1001: {"<svg": 0, "With more than 1000 ": 1, ">Warning<": 1001},
	} {
		reports := make([]*report.Report, count)
		for i := range reports {
			reports[i] = sample(fmt.Sprint("A", i))
		}
		wantCounts(t, page(t, Options{}, reports...), want)
	}
}

func TestWideTablesAreSplitAndHugeOnesCut(t *testing.T) {
	wide := report.Table{}
	for i := range 10 {
		wide.Columns = append(wide.Columns, report.Numbers(fmt.Sprint("c", i), report.Integer, make([]float64, 2500)...))
	}
	wide.Columns[9].Numbers[2499] = 7
	got := newTable(wide, mostOpenRows, false)
	last := got.Parts[len(got.Parts)-1]
	if !slices.Equal(last.Head, []cell{{"c0", true}, {"c8", true}, {"c9", true}}) || last.Rows[len(last.Rows)-1][2].Text != "7" ||
		!got.Folded || !strings.Contains(got.Cut, "last 2000 of 2500") {
		t.Errorf("the last part has %v and %d rows; %q", last.Head, len(last.Rows), got.Cut)
	}
}

func TestProgressRisesAndCancellingWritesNothing(t *testing.T) {
	var fractions []float64
	page(t, Options{Progress: func(f float64) { fractions = append(fractions, f) }}, sample("A"))
	if !slices.IsSorted(fractions) || fractions[len(fractions)-1] != 1 {
		t.Errorf("progress was %v", fractions)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var out bytes.Buffer
	if err := Write(ctx, &out, []*report.Report{sample("A")}, Options{}); !errors.Is(err, context.Canceled) || out.Len() > 0 {
		t.Errorf("error %v, with %d bytes written", err, out.Len())
	}
}
