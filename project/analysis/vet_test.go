package analysis_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/dev/toy"
	"benchdesk/internal/kind"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

func mistake(t *testing.T, name string) *project.Project {
	p, err := project.Open(filepath.Join("testdata", name+project.Extension))
	if err != nil {
		t.Fatal(err)
	}
	p.Analyses = p.Analyses[:1]
	return p
}

func wantWarning(t *testing.T, r *report.Report, parts ...string) report.Message {
	t.Helper()
	worst := r.Worst()
	for _, part := range parts {
		if worst.Level != report.Warning || !strings.Contains(worst.Text, part) {
			t.Fatalf("the gravest message of %s should be a warning with %q, among %v", r.Name, part, r.Messages)
		}
	}
	return worst
}

func wantFine(t *testing.T, r *report.Report) {
	t.Helper()
	if r.Status() != report.OK {
		t.Fatalf("%s should be fine: %v", r.Name, r.Messages)
	}
}

func TestAnIndicatorInAnotherUnitIsNamed(t *testing.T) {
	r := kindtest.LastReport(t, mistake(t, "extrapolation-x1000"))
	wantWarning(t, r, `"industrial_production_q"`, "2019-Q3", "1000 times too large")
	kindtest.BuildEveryView(t, r)
}

func TestTheFormulaThatAWarningNamesMendsIt(t *testing.T) {
	for name, c := range map[string]struct {
		says    []string
		formula string
		ending  []float64
	}{
		"rebased-indicator": {[]string{`"x"`, "2024-Q1", "splice"}, "splice(old, new)", []float64{304, 306.1}},
		"year-to-date": {
			[]string{`"x year to date"`, "year-to-date", "decumulate"}, "decumulate([x year to date])",
			[]float64{328, 332, 336, 340},
		},
	} {
		p := mistake(t, name)
		wantWarning(t, kindtest.LastReport(t, p), c.says...)
		p, err := p.AddSeries(project.Series{Name: "mended", Formula: &project.Formula{Expression: c.formula}})
		p = reopened(t, p, err)
		p.Analyses[0], err = p.Analyses[0].With(report.Setting{Key: "indicators", Text: "mended"})
		r := kindtest.LastReport(t, reopened(t, p, err))
		wantFine(t, r)
		got := r.Series[0].Values[r.Series[0].Len()-len(c.ending):]
		if !slices.EqualFunc(got, c.ending, func(a, b float64) bool { return math.Abs(a-b) < 0.05 }) {
			t.Errorf("%s ends in %v", name, got)
		}
	}
}

func period(t *testing.T, text string) series.Period {
	p, err := series.ParsePeriod(text)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// payrollsUntil has an analysis of US payrolls, and another that builds on it.
func payrollsUntil(t *testing.T, end string) *project.Project {
	p := kindtest.Decode(t, `{"format": 1, "analyses": [
		{"name": "A", "kind": "toy", "series": "x"}, {"name": "B", "kind": "toy", "series": "A/scaled"}]}`)
	span := series.Span{From: period(t, "2000-Q1"), To: period(t, end)}
	p.Series = []project.Series{{Name: "x", Series: reference.US("us-quarterly.csv", "payrolls").Over(span)}}
	return p
}

func scaleAt(t *testing.T, p *project.Project, at string, factor float64) *project.Project {
	s := p.Series[0].Map(func(x float64) float64 { return x })
	s.Values[period(t, at).Sub(s.Start)] *= factor
	p, err := p.SetValues(p.Series[0].Name, s)
	return reopened(t, p, err)
}

func firstReport(t *testing.T, p *project.Project) *report.Report {
	return runAll(t, new(analysis.Runner), p)[0].Report
}

func TestAnAcceptedShockIsShownAndLapsesOnlyWithItsFigures(t *testing.T) {
	kindtest.List(t, toy.Kind)
	wantFine(t, firstReport(t, payrollsUntil(t, "2019-Q4")))
	p, runner := payrollsUntil(t, "2020-Q4"), new(analysis.Runner)
	before := runAll(t, runner, p)
	shock := wantWarning(t, before[0].Report, `"x"`, "2020-Q2")
	if inherited := wantWarning(t, before[1].Report, `rests on "A"`, "2020-Q2"); inherited.ID != "" {
		t.Error("a warning is accepted only where it arises")
	}
	if _, err := p.Accept(shock.ID, " "); err == nil {
		t.Error("accepted without a comment")
	}
	p, err := p.Accept(shock.ID, "Lockdown.")
	p = reopened(t, p, err)
	after := runAll(t, runner, p)
	var printed bytes.Buffer
	if err := report.WriteJSON(&printed, analysis.Reports(after)); err != nil {
		t.Fatal(err)
	}
	for _, part := range []string{`Accepted: Lockdown.`, `"id":"` + shock.ID, `was accepted: Lockdown.`} {
		if !strings.Contains(printed.String(), part) || strings.Contains(printed.String(), `"warning"`) {
			t.Errorf("%s is not in %s", part, &printed)
		}
	}
	if after[0].Views[0] != before[0].Views[0] {
		t.Error("accepting a warning ran the analysis again")
	}

	renamed, err := p.RenameSeries("x", "jobs")
	renamed, err = reopened(t, renamed, err).DuplicateAnalysis("A", "Copy")
	for _, r := range runAll(t, runner, reopened(t, renamed, err)) {
		wantFine(t, r.Report)
	}
	for end := period(t, "2021-Q1"); end.Year() < 2023; end = end.Add(1) {
		later := payrollsUntil(t, end.String())
		later.Accepted = p.Accepted
		wantFine(t, firstReport(t, later))
	}
	wantFine(t, firstReport(t, scaleAt(t, p, "2015-Q1", 1.001)))
	wantWarning(t, firstReport(t, scaleAt(t, p, "2020-Q2", 1.001)), "2020-Q2")
	wantWarning(t, firstReport(t, p.Withdraw(shock.ID)), "2020-Q2")
	slipped := firstReport(t, scaleAt(t, p, "2020-Q4", 10))
	wantWarning(t, slipped, "2020-Q4", "10 times too large")
	if len(slipped.Messages) != 2 || slipped.Messages[1].Accepted != "Lockdown." {
		t.Errorf("the new slip should stand beside the accepted shock: %v", slipped.Messages)
	}
}

func TestAKindsWarningRestsOnThePeriodsThatItNames(t *testing.T) {
	for text, survives := range map[string]bool{
		`The data of "x" suggest an outlier in 2009-Q1 (t = 4.2).`: true,
		`The residuals are autocorrelated (p = 0.002).`:            false,
	} {
		t.Run(text, func(t *testing.T) {
			scripted(t, map[float64]report.Message{1: {Level: report.Warning, Text: text}})
			p := payrollsUntil(t, "2018-Q4")
			p, err := p.Accept(firstReport(t, p).Worst().ID, "Seen.")
			wantFine(t, firstReport(t, reopened(t, p, err)))
			wantWarning(t, firstReport(t, scaleAt(t, p, "2009-Q1", 1.001)), text)
			p.Series = payrollsUntil(t, "2019-Q1").Series
			if got := firstReport(t, p).Status(); (got == report.OK) != survives {
				t.Errorf("with a new quarter the status is %s", got)
			}
		})
	}
}

func TestRolesKeepInputsAndPeriodsFromJudgement(t *testing.T) {
	quarter := series.Span{From: period(t, "2020-Q2"), To: period(t, "2020-Q2")}
	for name, roles := range map[string]kind.Roles{
		"exempt":  {Exempt: []string{"x"}},
		"unused":  {Used: series.Span{To: period(t, "2019")}},
		"treated": {Treated: []series.Span{quarter}},
	} {
		t.Run(name, func(t *testing.T) {
			k := toy.Kind
			k.Run = func(j *kind.Job) error {
				j.Outcome.Roles = roles
				return toy.Kind.Run(j)
			}
			kindtest.List(t, k)
			p := payrollsUntil(t, "2022-Q2")
			p.Analyses = p.Analyses[:1]
			wantFine(t, firstReport(t, p))
			if r := firstReport(t, scaleAt(t, p, "2019-Q4", 0)); name != "exempt" {
				wantWarning(t, r, "zero in 2019-Q4")
			}
		})
	}
}

func TestAShockToManySeriesGivesOneWarning(t *testing.T) {
	kindtest.List(t, toy.Kind)
	p := payrollsUntil(t, "2022-Q2")
	var names []string
	for i := range 30 {
		names = append(names, fmt.Sprint("area", i))
		values := p.Series[0].Map(func(x float64) float64 { return x + float64(i) })
		p.Series = append(p.Series, project.Series{Name: names[i], Series: values})
	}
	p.Analyses = nil
	p, err := p.AddSeries(project.Series{Name: "all", Formula: &project.Formula{Expression: strings.Join(names, "+")}})
	r := firstReport(t, reopened(t, p, err))
	p, err = p.Accept(wantWarning(t, r, "30 series", `"area0" in 2020-Q2`).ID, "Lockdown.")
	accepted := firstReport(t, reopened(t, p, err))
	wantFine(t, accepted)
	if len(r.Messages) != 1 || len(accepted.Messages) != 1 {
		t.Errorf("the messages are %v, and then %v", r.Messages, accepted.Messages)
	}
}

// round is a project of three series, each with a file and an analysis of its own.
type round struct {
	*testing.T
	dir     string
	project *project.Project
}

func newRound(t *testing.T) *round {
	kindtest.List(t, toy.Kind)
	var inputs, analyses []string
	r := &round{T: t, dir: t.TempDir()}
	for _, name := range []string{"a", "b", "c"} {
		r.publish(name, 2)
		inputs = append(inputs, strings.ReplaceAll(`{"name": "@", "start": "2024-Q1", "values": [101, 102],
			"source": {"path": "@.csv", "name": "@", "rules": 2}}`, "@", name))
		analyses = append(analyses, strings.ReplaceAll(`{"name": "Of @", "kind": "toy", "series": "@"}`, "@", name))
	}
	r.project = kindtest.Decode(t, fmt.Sprintf(`{"format": 1, "series": [%s], "analyses": [%s]}`,
		strings.Join(inputs, ","), strings.Join(analyses, ",")))
	return r
}

func (r *round) publish(name string, quarters int) {
	text := "period," + name + "\n"
	for q := 1; q <= quarters; q++ {
		text += fmt.Sprintf("2024-Q%d,%d\n", q, 100+q)
	}
	if err := os.WriteFile(filepath.Join(r.dir, name+".csv"), []byte(text), 0o600); err != nil {
		r.Fatal(err)
	}
}

// refresh returns the report on the first series.
func (r *round) refresh() *report.Report {
	refreshed, err := r.project.Refresh(r.Context(), r.dir)
	if err != nil {
		r.Fatal(err)
	}
	r.project = reopened(r.T, refreshed.Project, nil)
	results := runAll(r.T, new(analysis.Runner), r.project)
	wantFine(r.T, results[1].Report)
	return results[0].Report
}

func TestAFailedRefreshWarnsUntilOneSucceeds(t *testing.T) {
	r := newRound(t)
	if err := os.Remove(filepath.Join(r.dir, "a.csv")); err != nil {
		t.Fatal(err)
	}
	wantWarning(t, r.refresh(), `refresh of "a" failed`, "2024-Q2", "a.csv")
	r.publish("a", 2)
	wantFine(t, r.refresh())
}

func TestASeriesThatIsLeftBehindWarnsUntilItGoesOn(t *testing.T) {
	r := newRound(t)
	r.publish("b", 3)
	r.publish("c", 3)
	r.refresh()
	wantWarning(t, r.refresh(), `"a" still ends in 2024-Q2`, "2024-Q3")
	r.publish("a", 3)
	wantFine(t, r.refresh())

	p, _, err := analysis.Freeze(r.project, "Autumn", runAll(t, new(analysis.Runner), r.project))
	p = reopened(t, p, err)
	wantFine(t, firstReport(t, p))
	for i := 1; i < len(p.Series); i++ {
		p.Series[i].Values = append(p.Series[i].Values, 104)
	}
	wantWarning(t, firstReport(t, p), `"a" still ends in 2024-Q3`, "2024-Q4")
}
