package chain

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"benchdesk/core/series"
)

// product is a simulated quantity, and its value at drifting prices.
type product struct{ current, volume series.Series }

func simulate(rng *rand.Rand, span series.Span, crosses bool) product {
	p := product{series.Missing(span), series.Missing(span)}
	quantity, price, drift := 500+500*rng.Float64(), 0.5+rng.Float64(), 0.05*rng.NormFloat64()/float64(span.From.Freq)
	for i := range span.Len() {
		quantity *= math.Exp(0.03 * rng.NormFloat64())
		price *= math.Exp(drift + 0.01*rng.NormFloat64())
		p.volume.Values[i] = quantity
		if crosses {
			p.volume.Values[i] = 10 * rng.NormFloat64()
		}
		p.current.Values[i] = price * p.volume.Values[i]
	}
	return p
}

// economy has parts of different spans. One is subtracted, one is given at previous-year prices, one crosses zero.
func economy(rng *rand.Rand, f series.Frequency) (parts []Value, weights []float64) {
	weights = []float64{1, 1, 1, -0.1, 1}
	for i := range weights {
		from := series.NewPeriod(f, 2010, 1).Add(rng.IntN(2 * int(f)))
		to := series.NewPeriod(f, 2017, 1).Add(rng.IntN(2 * int(f)))
		p := simulate(rng, series.Span{From: from, To: to}, i == 4)
		v := FromVolume(p.current, p.volume)
		if i == 1 || i == 4 && rng.IntN(2) == 0 {
			v = FromPrevious(p.current, v.Previous)
		}
		parts = append(parts, v)
	}
	return parts, weights
}

func requireClose(t *testing.T, what string, got, want series.Series) {
	t.Helper()
	want = want.Trim()
	if want.Len() == 0 {
		t.Fatalf("%s: nothing to compare", what)
	}
	for i, x := range want.Values {
		if p := want.Start.Add(i); !(math.Abs(got.At(p)-x) <= 1e-9*max(1, math.Abs(x))) {
			t.Fatalf("%s is %v in %v, want %v", what, got.At(p), p, x)
		}
	}
}

func TestContributionsAddUpToGrowth(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 180 {
		f := []series.Frequency{series.Quarterly, series.Monthly, series.Annual}[trial%3]
		overlap := []Overlap{AnnualOverlap, OneQuarter, OneQuarterBenchmarked}[trial/3%3]
		if f == series.Annual {
			overlap = AnnualOverlap
		}
		parts, weights := economy(rng, f)
		for i := range parts {
			if overlap != AnnualOverlap { // Only whole years have own-year prices to link through.
				parts[i].Mean = parts[i].Mean.Over(series.Span{From: AnnualMeans(parts[i].Own).Start})
			}
		}
		c, err := Link(t.Context(), Sum(parts, weights), overlap)
		if err != nil {
			t.Fatal(trial, err)
		}
		sumOf := func(of func(Value) series.Series) series.Series {
			var list []series.Series
			for _, part := range parts {
				list = append(list, of(part))
			}
			return Weighted(list, weights)
		}
		for _, lag := range []int{1, int(f)} {
			sum := sumOf(func(part Value) series.Series { return c.Contribution(part, lag, Additive) })
			requireClose(t, "the sum of the contributions", sum, c.Index.Growth(lag))
		}
		requireClose(t, "the sum of the annual contributions", sumOf(c.AnnualContribution), c.Annual.Growth(1))
		requireClose(t, "the sum of the portions", sumOf(c.Portion), c.Index)
		requireClose(t, "the annual index", c.Annual, AnnualMeans(c.Index))
	}
}

func TestAVolumeSurvivesUnchainingAndLinking(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	span := series.Span{From: series.NewPeriod(series.Quarterly, 2010, 1), To: series.NewPeriod(series.Quarterly, 2015, 2)}
	for _, overlap := range []Overlap{AnnualOverlap, OneQuarter, OneQuarterBenchmarked} {
		p := simulate(rng, span, false)
		c, err := Link(t.Context(), FromVolume(p.current, p.volume), overlap)
		if err != nil {
			t.Fatal(err)
		}
		first := AnnualMeans(p.volume).Values[0]
		requireClose(t, string(overlap), c.Index, p.volume.Map(func(x float64) float64 { return x / first }))
	}
}

// Under the one-quarter overlap, growth in every quarter compares the quantities at one set of prices.
func TestOneQuarterOverlapIsALaspeyresComparison(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	span := series.Span{From: series.NewPeriod(series.Quarterly, 2010, 1), To: series.NewPeriod(series.Quarterly, 2014, 3)}
	products := []product{simulate(rng, span, false), simulate(rng, span, false)}
	parts := []Value{FromVolume(products[0].current, products[0].volume), FromVolume(products[1].current, products[1].volume)}
	c, err := Link(t.Context(), Sum(parts, []float64{1, 1}), OneQuarter)
	if err != nil {
		t.Fatal(err)
	}
	want := tabulate(span, func(p series.Period) float64 {
		year := series.Span{From: yearOf(p).Add(-1), To: yearOf(p).Add(-1)}
		var change, base float64
		for i, x := range products {
			price := x.current.Total(year, series.Sum) / x.volume.Total(year, series.Sum)
			base += price * x.volume.At(p.Add(-1))
			if i == 0 {
				change = price * (x.volume.At(p) - x.volume.At(p.Add(-1)))
			}
		}
		return 100 * change / base
	})
	requireClose(t, "the contribution", c.Contribution(parts[0], 1, Additive), want)
}

func TestPartsNearZeroKeepASoundPrice(t *testing.T) {
	quarters := func(values ...float64) series.Series {
		return series.Series{Start: series.NewPeriod(series.Quarterly, 2020, 1), Values: values}
	}
	// The sums of the first year give a price of 0.5 over -0.001.
	v := FromVolume(quarters(21, -20.5, 10, -10, 8), quarters(10, -10.001, 5, -5, 4))
	if got := v.Previous.Values[0]; math.Abs(got-4*61.5/30.001) > 1e-12 {
		t.Errorf("4 units are valued at %v", got)
	}
	if _, err := Link(t.Context(), v, AnnualOverlap); !errors.Is(err, ErrCrossesZero) {
		t.Errorf("it was chained: %v", err)
	}
	fresh := FromVolume(quarters(0, 0, 0, 0, 3, 3, 6, 6), quarters(0, 0, 0, 0, 1, 1, 2, 2))
	requireClose(t, "a new industry", fresh.Previous, quarters(math.NaN(), math.NaN(), math.NaN(), math.NaN(), 3, 3, 6, 6))
}
