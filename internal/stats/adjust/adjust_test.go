package adjust

import (
	"math"
	"slices"
	"testing"

	"benchdesk/core/series"
	"benchdesk/internal/dev/reference"
)

func usMonths(name string, years, lastYear int) series.Series {
	end := series.NewPeriod(series.Monthly, lastYear, 12)
	return reference.US("us-monthly.csv", name).Over(series.Span{From: end.Add(1 - 12*years), To: end})
}

func solve(t testing.TB, p Problem) *Result {
	t.Helper()
	r, err := Adjust(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func same(t *testing.T, what string, got, want series.Series, tolerance float64) {
	t.Helper()
	for i, x := range want.Values {
		if p := want.Start.Add(i); !(math.Abs(got.At(p)/x-1) <= tolerance) {
			t.Fatalf("%s in %v is %.12g, want %.12g", what, p, got.At(p), x)
		}
	}
}

func TestPlantedEffectsAreFound(t *testing.T) {
	p := Problem{Series: usMonths("housing_starts_nsa", 18, 2019), FindOutliers: true}
	span := p.Series.Span()
	planted := []Outlier{
		{Additive, span.From.Add(30)}, {Temporary, span.From.Add(120)}, {LevelShift, span.From.Add(170)},
	}
	multiply := func(term Term, size float64) {
		for i, x := range term.values {
			p.Series.Values[i] *= math.Exp(size * x)
		}
	}
	for _, o := range planted {
		multiply(outlierTerm(o, span), 0.8)
	}
	maker := p.termMaker(span, span)
	multiply(maker.days(WorkingDays)[0], 0.02)
	multiply(maker.easter(UsualEasterDays)[0], 0.3)
	p.Series.Values[100] = math.NaN()
	c := solve(t, p).Chosen
	crash := Outlier{LevelShift, series.NewPeriod(series.Monthly, 2008, 11)}
	want := slices.Insert(planted, 1, crash)
	if c.Transform != Logs || c.Days != WorkingDays || *c.EasterDays == 0 || !slices.Equal(c.Outliers, want) {
		t.Errorf("%v, %v, Easter %d, %v", c.Transform, c.Days, *c.EasterDays, c.Outliers)
	}
}

func TestTheChosenModelAndItsFactorsGiveTheSameFigures(t *testing.T) {
	found := solve(t, Problem{Series: usMonths("payrolls_nsa", 18, 2021), FindOutliers: true})
	same(t, "the adjusted series", solve(t, found.Chosen).Adjusted, found.Adjusted, 1e-9)
	same(t, "the series by its own factors", found.Apply(found.Factors).Adjusted, found.Adjusted, 1e-12)
}

func TestUnitsDoNotMatter(t *testing.T) {
	y := usMonths("housing_starts_nsa", 12, 2000)
	for _, transform := range []Transform{"", Levels} {
		p := Problem{Series: y, Choices: Choices{Transform: transform}, FindOutliers: true}
		want := solve(t, p).Adjusted
		for _, unit := range []float64{1e-9, 1e12} {
			p.Series = y.Map(func(v float64) float64 { return v * unit })
			got := solve(t, p).Adjusted.Map(func(v float64) float64 { return v / unit })
			same(t, "the adjusted series", got, want, 1e-6)
		}
	}
}

func TestAGapIsEstimatedWithAWiderError(t *testing.T) {
	y := usMonths("housing_starts_nsa", 10, 2019)
	truth := y.Values[60]
	y.Values[60] = math.NaN()
	r := solve(t, Problem{Series: y, Choices: Choices{Transform: Logs}})
	errs, err := r.Errors(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	atGap, beside := errs.Of[OfAdjusted][60], errs.Of[OfAdjusted][59]
	if miss := math.Abs(math.Log(r.Complete.Values[60] / truth)); miss > errs.Width*atGap || atGap < 1.5*beside {
		t.Errorf("the gap is missed by %g, with an error of %g beside %g", miss, atGap, beside)
	}
}
