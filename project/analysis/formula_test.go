package analysis_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/toy"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

// chained goes from data through a formula, an analysis and a formula to another analysis.
func chained(t *testing.T, moreSeries string) *project.Project {
	kindtest.List(t, toy.Kind)
	return kindtest.Decode(t, `{"format": 1, "series": [`+moreSeries+`
		{"name": "net", "formula": {"expression": "[Twice/scaled] - x"}},
		{"name": "x", "note": "Invented.", "start": "2020-Q1", "values": [1, 2]},
		{"name": "Twice", "formula": {"operation": "scale", "of": ["x"], "factor": 10}}],
		"analyses": [{"name": "Last", "kind": "toy", "series": "net"},
		{"name": "Twice", "kind": "toy", "series": "Twice"}]}`)
}

func runAll(t *testing.T, runner *analysis.Runner, p *project.Project) []analysis.Result {
	t.Helper()
	results, err := runner.Run(t.Context(), p, analysis.Request{Derived: p.DerivedNames()})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func outline(results []analysis.Result) string {
	var lines []string
	for _, r := range results {
		if r.Status() == report.Failed {
			lines = append(lines, r.Name+" failed")
		} else {
			lines = append(lines, fmt.Sprint(r.Name, " ", r.Series[0].Values))
		}
	}
	return strings.Join(lines, "; ")
}

func reopened(t *testing.T, p *project.Project, err error) *project.Project {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	text, err := p.Encode()
	if err != nil {
		t.Fatal(err)
	}
	return kindtest.Decode(t, string(text))
}

func TestFormulasAndAnalysesFeedEachOther(t *testing.T) {
	p, runner := reopened(t, chained(t, ""), nil), new(analysis.Runner)
	results := runAll(t, runner, p)
	if got := outline(results); got != "Last [38 76]; Twice [20 40]; net [19 38]; Twice [10 20]" {
		t.Error(got)
	}
	if content, err := results[0].Views[0].Content(t.Context()); err != nil || content.Chart.Source != "Invented." {
		t.Errorf("the label of the data does not reach the last chart: %+v, %v", content.Chart, err)
	}
	again := runAll(t, runner, p)
	if !slices.Equal(analysis.Reports(again), analysis.Reports(results)) {
		t.Error("something was worked out twice")
	}
	if reports, err := analysis.Run(t.Context(), p); err != nil || len(reports) != len(p.Analyses) {
		t.Errorf("%d reports that were not asked for: %v", len(reports), err)
	}
}

func TestAFaultyFormulaFailsAloneWithItsCause(t *testing.T) {
	for formula, cause := range map[string]string{
		`{"expression": "x +"}`:                      "at character 4",
		`{"expression": "real x"}`:                   "square brackets",
		`{"expression": "x + y"}`:                    `no series "y"`,
		`{"expression": "Last"}`:                     "that is an analysis",
		`{"expression": "ln(x)"}`:                    "log, exp",
		`{"expression": "x / 0"}`:                    "because the divisor is zero",
		`{"expression": "log(-x)"}`:                  "none for zero or less",
		`{"expression": "decumulate(x, 2)"}`:         "quarter begins in month 2",
		`{"expression": "[Last/nothing]"}`:           `no result "nothing"`,
		`{"expression": "x + annual(x, \"first\")"}`: "is quarterly, but",
		`{"expression": "user + 1"}`:                 `"bad" needs "user" needs "bad"`,
		`{"operation": "sum", "of": ["x", "bad"]}`:   "in a circle",
		`{}`: "empty",
	} {
		p := chained(t, `{"name": "bad", "formula": `+formula+`}, {"name": "user", "formula": {"expression": "bad"}},`)
		results := runAll(t, new(analysis.Runner), reopened(t, p, nil))
		const want = "Last [38 76]; Twice [20 40]; bad failed; user failed; net [19 38]; Twice [10 20]"
		if got := outline(results); got != want {
			t.Errorf("%s: %s", formula, got)
		}
		if text := results[2].Worst().Text; !strings.Contains(text, cause) {
			t.Errorf("%s: %s", formula, text)
		}
	}
}

func TestDerivedSeriesAreReleasedRenamedAndCompared(t *testing.T) {
	p := chained(t, "")
	p, _, err := analysis.Freeze(p, "first", runAll(t, new(analysis.Runner), p))
	p, err = reopened(t, p, err).RenameAnalysis("Twice", "Double [2]")
	p, err = reopened(t, p, err).RenameSeries("net", "net value")
	p, err = reopened(t, p, err).RenameSeries("x", "raw x")
	p = reopened(t, p, err)
	if got := p.FindSeries("net value").Formula.Expression; got != "[Double [2]]/scaled] - [raw x]" {
		t.Error(got)
	}
	if users := p.AnalysisUsers("Double [2]"); !slices.Equal(users.Series, []string{"net value"}) {
		t.Errorf("the analysis is used by %+v", users)
	}
	x := p.FindSeries("raw x").Series
	p, err = p.SetValues("raw x", x.Map(func(v float64) float64 { return 1.5 * v }))
	for _, r := range runAll(t, new(analysis.Runner), reopened(t, p, err)) {
		if got := r.Figure(analysis.LargestRevision); got != 50 {
			t.Errorf("the %s %s is revised by %v%%", r.Kind, r.Name, got)
		}
	}
}

func TestMarksReachTheLastResultAndTheRelease(t *testing.T) {
	p := chained(t, "")
	x := p.FindSeries("x")
	runner := new(analysis.Runner)
	runAll(t, runner, p)
	x.Provisional = report.Marks{{Basis: report.Forecast}}
	x.Provisional[0].From, x.Provisional[0].To = x.End(), x.End()
	results := runAll(t, runner, p)
	p, _, err := analysis.Freeze(p, "first", results)
	if got := reopened(t, p, err).Releases[0].Analyses[0].Results[0].Provisional; !slices.Equal(got, x.Provisional) {
		t.Errorf("the last result is marked %v", got)
	}
}
