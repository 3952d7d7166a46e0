package seasonal_test

import (
	"slices"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kind"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

// nextRound freezes a release, saves and opens the project, and gives it new data and a choice of what to keep.
func nextRound(t *testing.T, p *project.Project, keep string, y series.Series) *project.Project {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	results, err := new(analysis.Runner).Run(t.Context(), p, analysis.Request{})
	must(err)
	p, _, err = analysis.Freeze(p, "before "+y.End().String(), results)
	must(err)
	text, err := p.Encode()
	must(err)
	p, err = kindtest.Decode(t, string(text)).SetValues("y", y)
	must(err)
	p.Analyses[0].Spec, err = kind.With(p.Analyses[0].Spec, p, report.Setting{Key: "freeze", Text: keep})
	must(err)
	return p
}

const withCalendar = `"calendar": "working-days", "easter_days": 8, "holidays": ["4 July", "25 December"]`

func TestKeepingEverythingUsesTheProjectedFactorsRoundAfterRound(t *testing.T) {
	p := adjusting(t, housing("2005-03", "2017-12"), withCalendar)
	released := kindtest.LastReport(t, p)
	for _, end := range []string{"2018-03", "2018-06", "2019-12"} {
		y := housing("2005-03", end)
		p = nextRound(t, p, "everything", y)
		r := kindtest.LastReport(t, p)
		same(t, "a released figure", result(t, r, "adjusted"), result(t, released, "adjusted"), 1e-12)
		since := series.Span{From: period("2018-01"), To: y.End()}
		factors := result(t, released, "projected_seasonal")
		same(t, "a new figure", times(result(t, r, "adjusted"), factors), y.Over(since), 1e-12)
		message(t, r, "projected after 2017-12")
	}
	kindtest.BuildEveryView(t, kindtest.LastReport(t, p))
	p = nextRound(t, p, "everything", housing("2005-03", "2020-01"))
	r := kindtest.LastReport(t, p)
	if remedies := kindtest.Remedies(t, p, r, message(t, r, "run from 2005-03 to 2019-12")); len(remedies) != 1 {
		t.Errorf("%v", remedies)
	}
}

func TestKeepingTheModelEstimatesItAgainAndWarnsOfANewOutlier(t *testing.T) {
	first := adjusting(t, housing("2005-01", "2018-12"), withCalendar)
	released := kindtest.LastReport(t, first)
	unchanged := kindtest.LastReport(t, nextRound(t, first, "model", housing("2005-01", "2018-12")))
	same(t, "the adjusted series", result(t, unchanged, "adjusted"), result(t, released, "adjusted"), 1e-9)

	p := nextRound(t, first, "model", with(housing("2005-01", "2019-06"), 60, "2019-05"))
	r := kindtest.LastReport(t, p)
	sameName := func(a, b report.Estimate) bool { return a.Name == b.Name }
	if r.Figure("outliers") == 0 || !slices.EqualFunc(r.Coefficients, released.Coefficients, sameName) ||
		r.Parameters[0].Value == released.Parameters[0].Value {
		t.Errorf("%v and %v, after %v and %v", r.Parameters, r.Coefficients, released.Parameters, released.Coefficients)
	}
	if remedies := kindtest.Remedies(t, p, r, message(t, r, "one-off in 2019-05")); len(remedies) != 1 {
		t.Errorf("%v", remedies)
	}
}

func TestKeptFactorsFollowARename(t *testing.T) {
	y := housing("2005-01", "2018-06")
	first := adjusting(t, housing("2005-01", "2017-12"), `"regressors": [{"series": "x0"}]`,
		us("payrolls_nsa", "2005-01", "2019-12"))
	p := nextRound(t, first, "everything", y)
	want := result(t, kindtest.LastReport(t, p), "adjusted")
	for _, name := range []string{"y", "x0"} {
		renamed, err := p.RenameSeries(name, "new "+name)
		if err != nil {
			t.Fatal(err)
		}
		same(t, "with "+name+" renamed, the figure", result(t, kindtest.LastReport(t, renamed), "adjusted"), want, 1e-12)
	}
}
