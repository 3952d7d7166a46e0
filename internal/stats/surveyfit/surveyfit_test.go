package surveyfit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
	"benchdesk/core/survey"
)

func quarters(values ...float64) series.Series {
	return series.Series{Start: series.NewPeriod(series.Quarterly, 2000, 1), Values: values}
}

func normal(n int, rng *rand.Rand) series.Series {
	return quarters(make([]float64, n)...).Map(func(float64) float64 { return rng.NormFloat64() })
}

func TestScatterIsOneForSamplingAloneWhateverTheTrendAndSeasonal(t *testing.T) {
	const rho = 0.6
	ar, err := survey.YuleWalker([]float64{rho})
	if err != nil {
		t.Fatal(err)
	}
	y, scaled := normal(4000, rand.New(rand.NewPCG(1, 1))), 0.0
	stdError := series.Missing(y.Span())
	for i, z := range y.Values {
		scaled = rho*scaled + math.Sqrt(1-rho*rho)*z
		stdError.Values[i] = 1 + float64(i%3)
		y.Values[i] = 7*float64(i) + 50*float64(i%4) + stdError.Values[i]*scaled
	}
	y.Values[100], y.Values[200] = 1e9, math.NaN()
	if s := ScatterOf(survey.Wave{Estimate: y, StdError: stdError}, ar); math.Abs(s.Ratio-1) > 0.05 || s.StdError != 2 {
		t.Errorf("got %+v", s)
	}
}

func TestRightStandardErrorsAreSeldomTooLarge(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, n := range []int{5, 12, 24, 60} {
		alarms := 0
		for range 500 {
			y := normal(n, rng)
			s := ScatterOf(survey.Wave{Estimate: y, StdError: series.Constant(y.Span(), 1)}, survey.AR{})
			if s.TooLarge() || s.TooSmall() {
				alarms++
			}
		}
		if alarms > 1 {
			t.Errorf("%d of 500 series of %d quarters are questioned", alarms, n)
		}
	}
}

func TestSpreadHasTheChiSquaredTail(t *testing.T) {
	s := SpreadOf(quarters(2, -2, math.NaN()), quarters(2, 2))
	if want := math.Exp(-8) * (1 + 8); s.Ratio != 2 || math.Abs(s.Tail-want) > 1e-12 {
		t.Errorf("got %+v, want the tail %g", s, want)
	}
	if !s.Misfits(0.01) || s.Misfits(0.001) || SpreadOf(quarters(9, 9)).Misfits(1) {
		t.Error("the significance or the number of residuals is ignored")
	}
}

func TestPooledResidualsKeepUnitVariance(t *testing.T) {
	got := Pooled([]series.Series{quarters(1, 3), quarters(1, math.NaN())}).Values
	if !floats.EqualApprox(got, []float64{math.Sqrt2, 3}, 1e-15) {
		t.Errorf("got %v", got)
	}
}

func TestAGrossErrorCannotHideBehindTheVarianceThatItInflates(t *testing.T) {
	residuals := normal(20, rand.New(rand.NewPCG(3, 3)))
	usual := OutlierLimit(residuals, 1e-4)
	floats.Scale(0.01, residuals.Values)
	gross := math.Sqrt(20)
	residuals.Values[19] = gross
	if limit := OutlierLimit(residuals, 1e-4); limit > gross || Studentised(gross, residuals) < 100 || usual < 3 {
		t.Errorf("the limit is %g with the error, and %g without", limit, usual)
	}
}

func TestStrayTotalsIgnoreADriftingGap(t *testing.T) {
	published := normal(40, rand.New(rand.NewPCG(4, 4)))
	floats.Add(published.Values, floats.Span(make([]float64, 40), 50, 90))
	span := published.Span()
	direct := survey.Wave{Estimate: series.Constant(span, 0), StdError: series.Constant(span, 1)}
	published.Values[0] += 30
	published.Values[39] -= 30
	if got := StrayTotals(published, direct); !slices.Equal(got, []series.Period{published.Start, published.End()}) {
		t.Errorf("got %v", got)
	}
}

func TestTheRegionGrowsWithTheNumberOfFixedParameters(t *testing.T) {
	if !OutsideRegion(1.93, 1, 0.05) || OutsideRegion(1.91, 1, 0.05) || OutsideRegion(2.99, 2, 0.05) {
		t.Error("the limits are not half of chi-squared's 3.84 and 5.99")
	}
}
