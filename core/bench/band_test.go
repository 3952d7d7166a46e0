package bench

import (
	"math"
	"testing"

	"benchdesk/core/series"
)

func bandOf(t *testing.T, p Problem) (r *Result, lower, upper series.Series) {
	t.Helper()
	r = solve(t, p)
	lower, upper, err := r.Band(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return r, lower, upper
}

func TestEveryMethodHasABandWithWidthExceptAtItsStocks(t *testing.T) {
	for _, a := range []series.Aggregation{series.Sum, series.Last} {
		for name, p := range variants(simulated(3, series.Annual, series.Quarterly, a, 10, 2)) {
			r, lower, upper := bandOf(t, p)
			for i, estimate := range r.Estimate.Values {
				period := r.Estimate.Start.Add(i)
				known := a == series.Last && period.Position() == 4 && !math.IsNaN(p.Target.At(period.First(1)))
				low, high := lower.Values[i], upper.Values[i]
				if known && (low != estimate || high != estimate) || !known && !(low < estimate && estimate < high) {
					t.Fatalf("%s, %s, %v: %v lies in %v to %v", name, a, period, estimate, low, high)
				}
			}
		}
	}
}

func TestWithoutParametersTheBandIsStudentsTTimesTheStandardDeviation(t *testing.T) {
	all := variants(simulated(4, series.Annual, series.Quarterly, series.Sum, 10, 0))
	// Ten totals leave 8 degrees of freedom to Fernandez with one indicator, and 9 to Denton.
	for name, quantile := range map[string]float64{"rw": 2.306004135, "denton-cholette": 2.262157163} {
		r, _, upper := bandOf(t, all[name])
		for i, std := range r.Std.Values {
			if got := (upper.Values[i] - r.Estimate.Values[i]) / std; math.Abs(got-quantile) > 1e-6 {
				t.Fatalf("%s: the band is %v standard deviations wide, want %v", name, got, quantile)
			}
		}
	}
}

func TestChowLinsBandEqualsTheAverageOfSeparateFits(t *testing.T) {
	p := simulated(5, series.Annual, series.Quarterly, series.Sum, 10, 0)
	r, _, upper := bandOf(t, p)
	squares, weights := make([]float64, r.Estimate.Len()), 0.0
	for j := range 20 {
		q := p
		q.Model.Objective, q.Model.DiffuseEffects = FixedParameters, true
		q.Model.Parameters = []float64{math.Sin((float64(j) + 0.5) * math.Pi / 40)}
		fixed := solve(t, q)
		weight := math.Exp(fixed.Fit.LogLikelihood - r.Fit.LogLikelihood)
		weights += weight
		for i, std := range fixed.Std.Values {
			distance := fixed.Estimate.Values[i] - r.Estimate.Values[i]
			squares[i] += weight * (std*std + distance*distance)
		}
	}
	for i, square := range squares {
		got, want := upper.Values[i]-r.Estimate.Values[i], 2.306004135*math.Sqrt(square/weights)
		if math.Abs(got/want-1) > 1e-3 {
			t.Fatalf("period %d: the half-width is %v, want %v", i, got, want)
		}
	}
}

func TestALockedValueKeepsItsErrorAndItsDistanceFromTheFreeOne(t *testing.T) {
	p := variants(simulated(6, series.Annual, series.Quarterly, series.Sum, 10, 0))["rw"]
	free := solve(t, p)
	p.Locked = free.Estimate.Over(series.Span{To: free.Estimate.Start})
	p.Locked.Values[0] += 3 * free.Std.Values[0]
	r, _, upper := bandOf(t, p)
	got, want := upper.Values[0]-r.Estimate.Values[0], 2.306004135*math.Sqrt(10)*free.Std.Values[0]
	if math.Abs(got/want-1) > 1e-6 {
		t.Errorf("the half-width is %v, want %v", got, want)
	}
}

func TestThereIsNoBandWhereTheTotalsCannotShowTheError(t *testing.T) {
	exact := simulated(7, series.Annual, series.Quarterly, series.Sum, 10, 0)
	exact.Target.Series = exact.Indicators[0].Aggregate(series.Annual, series.Sum).Trim()
	single := simulated(7, series.Annual, series.Quarterly, series.Sum, 1, 0)
	for name, p := range map[string]Problem{
		"exact regression": exact,
		"exact ratio":      variants(exact)["pro-rata"],
		"one total":        variants(single)["denton-cholette"],
	} {
		if _, lower, upper := bandOf(t, p); lower.Trim().Len()+upper.Trim().Len() > 0 {
			t.Errorf("%s: the band runs from %v", name, lower.Values)
		}
	}
}

func BenchmarkBandOfChowLin(b *testing.B) {
	p := simulated(1, series.Annual, series.Quarterly, series.Sum, 30, 2)
	b.Run("estimate", func(b *testing.B) {
		for b.Loop() {
			solve(b, p)
		}
	})
	b.Run("band", func(b *testing.B) {
		r := solve(b, p)
		for b.Loop() {
			if _, _, err := r.Band(b.Context()); err != nil {
				b.Fatal(err)
			}
		}
	})
}
