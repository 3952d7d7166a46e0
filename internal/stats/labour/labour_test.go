package labour

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"benchdesk/core/series"
	"benchdesk/core/survey"
)

var measures = map[string]Measure{"rate": Rate, "labour force": Force}

func months(n int) series.Span {
	from := series.NewPeriod(series.Monthly, 2020, 1)
	return series.Span{From: from, To: from.Add(n - 1)}
}

// Both errors have the same autocorrelation, so the joint covariance matrix is a Kronecker product, scaled.
func TestVariancesEqualDenseAlgebra(t *testing.T) {
	const autocorrelation = 0.6
	span := months(2)
	x := []float64{50, 65, 900, 880}
	count := func(level, std []float64) Count {
		change := math.Sqrt(std[0]*std[0] + std[1]*std[1] - 2*autocorrelation*std[0]*std[1])
		dated := func(v ...float64) series.Series { return series.Series{Start: span.From, Values: v} }
		return Count{Estimate{dated(level...), dated(std...)}, dated(math.NaN(), change)}
	}
	for _, c := range []struct {
		correlation float64
		std         []float64
		// The errors of a change have just the given correlation only if the two parts keep their proportion.
		tolerance float64
	}{
		{0, []float64{4, 6, 15, 11}, 1e-7},
		{-0.4, []float64{4, 4.4, 15, 16.5}, 0.02},
		{0.7, []float64{4, 4.4, 15, 16.5}, 0.02},
	} {
		var covariance mat.Dense
		covariance.Kronecker(
			mat.NewDense(2, 2, []float64{1, c.correlation, c.correlation, 1}),
			mat.NewDense(2, 2, []float64{1, autocorrelation, autocorrelation, 1}))
		covariance.Apply(func(i, j int, v float64) float64 { return v * c.std[i] * c.std[j] }, &covariance)
		counts := Counts{span, count(x[:2], c.std[:2]), count(x[2:], c.std[2:]), c.correlation}
		for name, measure := range measures {
			at := func(x []float64, period int) float64 {
				value, _, _ := measure(x[period], x[2+period])
				return value
			}
			check := func(what string, got Estimate, f func([]float64) float64, tolerance float64) {
				g := mat.NewVecDense(4, fd.Gradient(nil, f, x, &fd.Settings{Formula: fd.Central, Step: 1e-3}))
				want := math.Sqrt(mat.Inner(g, &covariance, g))
				if got.Value.Values[1] != f(x) || !(math.Abs(got.Std.Values[1]/want-1) < tolerance) {
					t.Errorf("%s, %s at %g: got %v, want %g with %g", name, what, c.correlation, got, f(x), want)
				}
			}
			check("level", counts.Level(measure), func(x []float64) float64 { return at(x, 1) }, 1e-7)
			change := func(x []float64) float64 { return at(x, 1) - at(x, 0) }
			check("change", counts.Change(measure, 1), change, c.tolerance)
		}
	}
}

// Two surveys are simulated with all their disturbances correlated, and each is fitted and smoothed on its own.
func TestStatedVariancesHoldInSimulation(t *testing.T) {
	const replications = 100
	span := months(240)
	errorModel, err := survey.YuleWalker([]float64{0.4})
	if err != nil {
		t.Fatal(err)
	}
	system, err := survey.Model{
		Span: span, Trend: survey.LocalLevel, Error: errorModel,
		Waves: []survey.Wave{{Estimate: series.Constant(span, 0), StdError: series.Constant(span, 1)}},
	}.System()
	if err != nil {
		t.Fatal(err)
	}
	smooth := func(data []float64, level, scale float64) Count {
		copy(system.Data, data)
		fit, err := system.Fit(t.Context(), survey.Search{Start: map[survey.Name]float64{survey.LevelSD: 1}})
		if err != nil {
			t.Fatal(err)
		}
		e := system.Estimate(fit.Values)
		signal, change := e.Smoothed(survey.Component{}), e.Smoothed(survey.Component{Change: true})
		scaled := func(x float64) float64 { return scale * x }
		value := signal.Mean.Map(func(x float64) float64 { return level + scale*x })
		return Count{Estimate{value, signal.Std.Map(scaled)}, change.Std.Map(scaled)}
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for _, correlation := range []float64{0, -0.5} {
		stated, actual := map[string]float64{}, map[string]float64{}
		for range replications {
			dataU, trueU := system.Simulate([]float64{0.5}, rng)
			dataE, trueE := system.Simulate([]float64{0.5}, rng)
			exactU, exactE := series.Missing(span), series.Missing(span)
			own := math.Sqrt(1 - correlation*correlation)
			for i := range dataE {
				dataE[i] = correlation*dataU[i] + own*dataE[i]
				exactU.Values[i] = 200 + 5*trueU[i]
				exactE.Values[i] = 2000 + 20*(correlation*trueU[i]+own*trueE[i])
			}
			counts := Counts{span, smooth(dataU, 200, 5), smooth(dataE, 2000, 20), correlation}
			truth := counts
			truth.Unemployed.Value, truth.Employed.Value = exactU, exactE
			add := func(name string, got, want Estimate) {
				for i := 1; i < span.Len(); i++ {
					stated[name] += got.Std.Values[i] * got.Std.Values[i]
					miss := got.Value.Values[i] - want.Value.Values[i]
					actual[name] += miss * miss
				}
			}
			for name, measure := range measures {
				add(name, counts.Level(measure), truth.Level(measure))
				add(name+", change", counts.Change(measure, 1), truth.Change(measure, 1))
			}
		}
		for name := range stated {
			ratio := stated[name] / actual[name]
			t.Logf("%s, correlation %g: stated over true variance %.3f", name, correlation, ratio)
			if !(math.Abs(ratio-1) < 0.1) {
				t.Fail()
			}
		}
	}
}
