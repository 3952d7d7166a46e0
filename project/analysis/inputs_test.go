package analysis_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/dev/reference"
	"benchdesk/internal/dev/toy"
	"benchdesk/internal/kind"
	"benchdesk/project"
	"benchdesk/project/analysis"
)

// cumulated adds a series up through years that open in a given quarter.
func cumulated(s series.Series, opening int) series.Series {
	s.Values = slices.Clone(s.Values)
	for i := 1; i < s.Len(); i++ {
		if s.Start.Add(i).Position() != opening {
			s.Values[i] += s.Values[i-1]
		}
	}
	return s
}

func withFormula(t *testing.T, p *project.Project, expression string) *project.Project {
	p, err := p.AddSeries(project.Series{Name: "result", Formula: &project.Formula{Expression: expression}})
	return reopened(t, p, err)
}

func TestYearToDateFiguresPassOnlyWhereTheyAreUndone(t *testing.T) {
	span := series.Span{From: period(t, "2010-Q1"), To: period(t, "2019-Q3")}
	plain := reference.US("us-quarterly.csv", "consumption").Over(span)
	fromApril := series.Span{From: span.From.Add(1), To: span.To}
	mistyped := cumulated(plain, 1)
	mistyped.Values[mistyped.Len()-1] *= 1.15
	p := &project.Project{Series: []project.Series{
		{Name: "plain", Series: plain}, {Name: "ytd", Series: cumulated(plain, 1)},
		{Name: "fiscal", Series: cumulated(plain.Over(fromApril), 2)}, {Name: "mistyped", Series: mistyped},
	}}
	for expression, warning := range map[string]string{
		"decumulate(ytd)":       "",
		"decumulate(2 * ytd)":   "",
		"decumulate(fiscal, 4)": "",
		`annual(ytd, "last")`:   "",
		`annual(ytd, "sum")`:    `"ytd" looks like year-to-date`,
		"growth(ytd)":           `"ytd" looks like year-to-date`,
		"100 * plain + ytd":     `"ytd" looks like year-to-date`,
		"decumulate(ytd) + ytd": `"ytd" looks like year-to-date`,
		"100 * plain + fiscal":  "use decumulate(x, 4)",
		"decumulate(plain)":     "do not add up through the year in 2010 to 2019",
		"decumulate(fiscal)":    "opens in another month",
		"decumulate(mistyped)":  "in 2019-Q3, where its history suggests",
	} {
		t.Run(expression, func(t *testing.T) {
			r := firstReport(t, withFormula(t, p, expression))
			if warning == "" {
				wantFine(t, r)
			} else {
				wantWarning(t, r, warning)
			}
		})
	}
	undone := firstReport(t, withFormula(t, p, "decumulate(fiscal, 4) / plain")).Series[0]
	if off := undone.Where(func(x float64) bool { return x < 1-1e-12 || x > 1+1e-12 }); off != nil {
		t.Errorf("the fiscal year is undone wrongly in %v", off)
	}
}

func TestAnOutlierDoesNotExcuseASlippedDecimalPoint(t *testing.T) {
	quarter := period(t, "2019-Q4")
	k := toy.Kind
	k.Run = func(j *kind.Job) error {
		j.Outcome.Roles.Treated = []series.Span{{From: quarter, To: quarter}}
		return toy.Kind.Run(j)
	}
	kindtest.List(t, k)
	p := payrollsUntil(t, "2019-Q4")
	wantFine(t, firstReport(t, scaleAt(t, p, "2019-Q4", 0.8)))
	wantWarning(t, firstReport(t, scaleAt(t, p, "2019-Q4", 10)), "10 times too large")
}

func TestASeriesThatLosesAPeriodIsBehindAndLeavesTheReleaseShort(t *testing.T) {
	r := newRound(t)
	p, _, err := analysis.Freeze(r.project, "Summer", runAll(t, new(analysis.Runner), r.project))
	r.project = reopened(t, p, err)
	r.publish("a", 1)
	wantWarning(t, r.refresh(), `no longer a figure for 2024-Q2`, `"Summer"`)
	r.publish("a", 2)
	r.refresh()
	r.publish("a", 1)
	r.publish("b", 3)
	r.publish("c", 3)
	wantWarning(t, r.refresh(), `"a" still ends in 2024-Q1`, "2024-Q3")
}

func TestTheOldPartOfASpliceNeedNotGoOn(t *testing.T) {
	r := newRound(t)
	earlier := "period,a\n2023-Q4,100\n2024-Q1,101\n2024-Q2,102\n"
	if err := os.WriteFile(filepath.Join(r.dir, "a.csv"), []byte(earlier), 0o600); err != nil {
		t.Fatal(err)
	}
	r.publish("b", 3)
	r.publish("c", 3)
	wantWarning(t, r.refresh(), `"a" still ends`)
	r.project.Analyses = nil
	wantFine(t, firstReport(t, withFormula(t, r.project, "splice(a, b)")))
	wantWarning(t, firstReport(t, withFormula(t, r.project, "a + b")), `"a" still ends`)
}
