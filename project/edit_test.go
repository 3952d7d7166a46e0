package project

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/internal/kinds/reconciliation"
	"benchdesk/internal/kinds/smallarea"
)

var gap = math.NaN()

func derived(name string, operation Operation, of ...string) Series {
	return Series{Name: name, Formula: &Formula{Operation: operation, Of: of}}
}

// sample lists a derived series before its input, which is derived too.
func sample() *Project {
	yearly := derived("yearly", Aggregate, "total")
	yearly.Formula.Frequency, yearly.Formula.Aggregation = series.Annual, series.Sum
	return ok((&Project{
		Series: []Series{
			yearly, derived("total", Sum, "a", "b"),
			newSeries("a", "1989-Q4", 9, 1, 2, 3, 4, 5, gap), newSeries("b", "1990-Q1", 10, 20, 30, 40, 0, 60, 70),
		},
		Analyses: []Analysis{
			{Name: "first", Spec: &disaggregation.Spec{Target: "yearly", Indicators: []string{"a"}}},
			{Name: "second", Spec: &disaggregation.Spec{Target: "yearly", Indicators: []string{"first/estimate", "b"}}},
		},
	}).Settled())
}

func wantValues(t *testing.T, p *Project, want Series) {
	t.Helper()
	if got, _ := p.Lookup(want.Name); !identical(got, want.Series) {
		t.Errorf("%s is %v, want %v", want.Name, got, want.Series)
	}
}

func wantIndicators(t *testing.T, p *Project, analysis string, want ...string) {
	t.Helper()
	if got := p.FindAnalysis(analysis).Spec.(*disaggregation.Spec).Indicators; !slices.Equal(got, want) {
		t.Errorf("%s takes %q, want %q", analysis, got, want)
	}
}

func TestOperations(t *testing.T) {
	p := sample()
	wantValues(t, p, newSeries("total", "1990-Q1", 11, 22, 33, 44, 5, gap))
	wantValues(t, p, newSeries("yearly", "1990", 110))
	wantValues(t, ok(p.AddSeries(derived("x", Difference, "b", "a"))),
		newSeries("x", "1990-Q1", 9, 18, 27, 36, -5, gap))
	ratio, scaled := derived("x", Ratio, "a", "b"), derived("x", Scale, "yearly")
	ratio.Formula.Factor, scaled.Formula.Factor = new(100.0), new(0.5)
	wantValues(t, ok(p.AddSeries(ratio)), newSeries("x", "1990-Q1", 10, 10, 10, 10, gap, gap))
	wantValues(t, ok(p.AddSeries(scaled)), newSeries("x", "1990", 55))
}

func TestDerivedSeriesFollowAnEditAndKeepTheNotes(t *testing.T) {
	p := ok(sample().SetValues("a", newSeries("", "1990-Q1", 0, 0, 0, 1).Series))
	wantValues(t, p, newSeries("yearly", "1990", 101))
	p = ok(ok(p.SetSeriesNote("a", "Simulated.")).AddSeries(derived("x", Sum, "a", "b", "a")))
	if note := p.FindSeries("x").Note; note != "Simulated." {
		t.Errorf("the note is %q", note)
	}
	p = ok(p.SetFormula("x", derived("", Sum, "b", "b").Formula))
	if note := p.FindSeries("x").Note; note != "" {
		t.Errorf("without the simulated input, the note is %q", note)
	}
}

func TestOpeningBringsDerivedSeriesUpToDate(t *testing.T) {
	edited := bytes.Replace(ok(sample().Encode()), []byte("10, 20"), []byte("15, 20"), 1)
	wantValues(t, ok(Decode(edited)), newSeries("yearly", "1990", 115))
}

func TestRefusedEdits(t *testing.T) {
	p := sample()
	failure := func(_ *Project, err error) error { return err }
	for want, err := range map[string]error{
		`"a" needs "total"`:          failure(p.SetFormula("a", derived("", Sum, "total", "b").Formula)),
		`"yearly" is annual`:         failure(p.AddSeries(derived("x", Sum, "a", "yearly"))),
		`needs "c"`:                  failure(p.AddSeries(derived("x", Sum, "a", "c"))),
		"takes two series":           failure(p.AddSeries(derived("x", Ratio, "a"))),
		`needs a "factor"`:           failure(p.AddSeries(derived("x", Scale, "a"))),
		"follows its formula":        failure(p.SetValues("total", p.Series[2].Series)),
		"infinite in 1990-Q1":        failure(p.SetValues("a", newSeries("", "1990-Q1", math.Inf(1)).Series)),
		`already a series named "b"`: failure(p.RenameSeries("a", "b")),
		"already an analysis":        failure(p.DuplicateAnalysis("first", "second")),
		"line break":                 failure(p.RenameAnalysis("first", "a\nb")),
		`no series "c"`:              failure(p.DeleteSeries("a", "c")),
		"would hide the result":      failure(p.RenameSeries("a", "first/estimate")),
		`which "second" uses`:        failure(p.DuplicateSeries("a", "first/estimate")),
	} {
		wantError(t, err, want)
	}
}

func TestRenamesAreFollowedAndLeaveTheOriginal(t *testing.T) {
	p := sample()
	next := ok(ok(p.RenameSeries("a", "first")).RenameAnalysis("first", "one/1"))
	wantIndicators(t, next, "one/1", "first")
	wantIndicators(t, next, "second", "one/1/estimate", "b")
	if formula := next.FindSeries("total").Formula.String(); formula != "first + b" {
		t.Errorf("the formula is %s", formula)
	}
	wantIndicators(t, ok(next.RenameAnalysis("one/1", "x")), "second", "x/estimate", "b")
	if !bytes.Equal(ok(p.Encode()), ok(sample().Encode())) {
		t.Error("the original changed")
	}
}

func TestRenamingAnAnalysisLeavesASeriesThatLooksLikeItsResult(t *testing.T) {
	p := sample()
	p.Series = append(p.Series, newSeries("first/estimate", "1990-Q1", 1))
	wantIndicators(t, ok(p.RenameAnalysis("first", "x")), "second", "first/estimate", "b")
}

func TestDeleteAndWhoUses(t *testing.T) {
	p := sample()
	if got, want := p.SeriesUsers("a"), (Users{[]string{"first"}, []string{"total"}}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
	if got := p.AnalysisUsers("first").Analyses; !slices.Equal(got, []string{"second"}) {
		t.Errorf("got %v", got)
	}
	next := ok(ok(p.DeleteSeries("a")).DeleteAnalyses("second"))
	wantValues(t, next, *p.FindSeries("total"))
	if next.FindSeries("a") != nil || next.FindSeries("total").Formula != nil ||
		next.FindSeries("yearly").Formula == nil || len(next.Analyses) != 1 {
		t.Errorf("got %+v", next)
	}
}

func TestACopyFollowsItsOriginalInTheListAndHasNoSource(t *testing.T) {
	p := sample()
	p.FindSeries("a").Source = &Source{Path: "a.csv", Name: "a"}
	next := ok(p.DuplicateSeries("a", p.FreeSeriesName("a")))
	if !slices.Equal(next.Names(), []string{"yearly", "total", "a", "a 2", "b"}) ||
		next.FindSeries("a 2").Source != nil {
		t.Errorf("got %+v", next.Series)
	}
}

func TestAResultOfAReconciliationFollowsItsSeries(t *testing.T) {
	p := sample()
	p.Analyses[0].Spec = &reconciliation.Spec{Totals: reconciliation.Sums{{Total: "total", Parts: []string{"a", "b"}}}}
	p.Analyses[1].Spec = &disaggregation.Spec{Indicators: []string{"first/a", "first/b"}}
	next := ok(p.RenameSeries("a", "x, \"y\""))
	wantIndicators(t, next, "second", "first/x, \"y\"", "first/b")
	parts := next.Analyses[0].Spec.(*reconciliation.Spec).Totals[0].Parts
	if !slices.Equal(parts, []string{"x, \"y\"", "b"}) {
		t.Errorf("the parts are %q", parts)
	}
}

func TestAResultOfAnAreaFollowsItsSeries(t *testing.T) {
	p := sample()
	p.Analyses[0].Spec = &smallarea.Spec{Estimates: []string{"a", "b"}}
	p.Analyses[1].Spec = &disaggregation.Spec{Indicators: []string{"first/a/benchmarked", "first/b/benchmarked"}}
	wantIndicators(t, ok(p.RenameSeries("a", "x")), "second", "first/x/benchmarked", "first/b/benchmarked")
}

func TestRenamingFindsANameThatJSONEscapes(t *testing.T) {
	const name = `<b> & "c" \ é`
	p := ok(sample().RenameSeries("a", name))
	if got := p.SeriesUsers(name).Analyses; !slices.Equal(got, []string{"first"}) {
		t.Errorf("got %v", got)
	}
	wantIndicators(t, ok(p.RenameSeries(name, "x")), "first", "x")
}
