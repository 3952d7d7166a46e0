package survey

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// simulated returns the model with data drawn from it, and its parameter vector.
func simulated(m Model, named map[Name]float64, seed uint64) (Model, []float64) {
	s := ok(m.System())
	var values []float64
	for _, p := range s.Parameters() {
		values = append(values, named[p.Name])
	}
	data, _ := s.Simulate(values, rand.New(rand.NewPCG(seed, 0)))
	column := func(i int) series.Series {
		out := series.Missing(m.Span)
		for t := range out.Values {
			out.Values[t] = data[t*len(data)/out.Len()+i]
		}
		return out
	}
	m.Waves = slices.Clone(m.Waves)
	for j := range m.Waves {
		m.Waves[j].Estimate = column(j)
	}
	if m.Auxiliary.Len() > 0 {
		m.Auxiliary = column(len(m.Waves))
	}
	return m, values
}

// dutch is the 43-state model of Schiavoni and others, simulated from their Table 2 with assumed standard errors.
func dutch() (Model, []float64) {
	span := spanOf(series.Monthly, 195)
	wave := Wave{series.Constant(span, 0), series.Constant(span, 30000)}
	m := Model{
		Span: span, Waves: slices.Repeat([]Wave{wave}, 5), WaveLag: 3,
		Trend: Smooth, Seasonal: true, Auxiliary: wave.Estimate,
	}
	return simulated(m, map[Name]float64{
		SlopeSD: 2719.916, SeasonalSD: 0.016, BiasSD: 3778.169, WaveAR: 0.378, SlopeCorrelation: 0.851,
		WaveSD(1): 1.335, WaveSD(2): 1.309, WaveSD(3): 1.199, WaveSD(4): 1.234, WaveSD(5): 1.219,
		SlopeSD.Aux(): 3422.074, SeasonalSD.Aux(): 0.019, IrregularSD.Aux(): 1499.447,
	}, 1)
}

func quarterly(n int, named map[Name]float64, seed uint64) (Model, []float64) {
	span := spanOf(series.Quarterly, n)
	return simulated(Model{
		Span: span, Waves: []Wave{{series.Constant(span, 0), series.Constant(span, 1)}},
		Error: ok(YuleWalker([]float64{0.4, 0.15})),
		Trend: LocalLinear, Seasonal: true, Irregular: true, Decay: 0.5,
	}, named, seed)
}

func fitted(t *testing.T, m Model, search Search) *Fit {
	t.Helper()
	fit, err := m.Fit(t.Context(), search, series.Period{})
	if err != nil || !fit.Converged {
		t.Fatalf("no convergence: %v", err)
	}
	return fit
}

func TestDutchModelRecoversItsParameters(t *testing.T) {
	m, truth := dutch()
	s, fit := ok(m.System()), fitted(t, m, Search{})
	if s.states != 43 {
		t.Errorf("%d states", s.states)
	}
	general := new(statespace.Filter).Run(s.At(truth), statespace.Column(s.Data))
	near(t, "the likelihood of the general filter", s.LogLikelihood(truth), general.Log(), 1e-11)
	for k, stdError := range fit.StdErrors() {
		if truth[k] > 0.1 && !(math.Abs(fit.Values[k]-truth[k]) < 3.5*stdError) {
			t.Errorf("%s is %g with standard error %g, and truly %g",
				fit.Parameters[k].Name, fit.Values[k], stdError, truth[k])
		}
	}
	held := fitted(t, m, Search{From: fit, Fixed: map[Name]float64{SlopeCorrelation: 0.5}})
	if held.Value(SlopeCorrelation) != 0.5 || held.LogLikelihood >= fit.LogLikelihood {
		t.Errorf("a fixed correlation gave %v", held.Values)
	}
	near(t, "a warm start", fitted(t, m, Search{From: held}).LogLikelihood, fit.LogLikelihood, 1e-9)
}

func TestFitIsTheSameInAnyUnit(t *testing.T) {
	for seed := range uint64(4) {
		m, _ := quarterly(60, map[Name]float64{LevelSD: 1, SlopeSD: 0.2, SeasonalSD: 0.1}, seed)
		x, _ := quarterly(60, map[Name]float64{LevelSD: 1, SlopeSD: 0.3, IrregularSD: 1}, seed+9)
		related := []*series.Series{&m.Regressor, &m.Auxiliary}[seed%2]
		estimate := func(unit, other float64) (*Fit, Estimate) {
			in := func(s series.Series, unit float64) series.Series {
				return s.Map(func(x float64) float64 { return x * unit })
			}
			*related = in(x.Waves[0].Estimate, other)
			scaled := m
			scaled.Waves = []Wave{{in(m.Waves[0].Estimate, unit), in(m.Waves[0].StdError, unit)}}
			fit := fitted(t, scaled, Search{})
			return fit, ok(scaled.System()).Estimate(fit.Values).Smoothed(Component{Part: AdjustedPart})
		}
		want, wantAdjusted := estimate(1, 1)
		for _, units := range [][2]float64{{1e-6, 1e-6}, {1e-6, 1e12}, {1e3, 0.01}, {1e12, 1e-6}, {1e12, 1e12}} {
			got, adjusted := estimate(units[0], units[1])
			near(t, units, got.Value(SlopeSD)/units[0], want.Value(SlopeSD), 1e-3)
			for period, mean := range wantAdjusted.Mean.Values {
				near(t, units, adjusted.Mean.Values[period]/units[0], mean, 1e-3)
				near(t, units, adjusted.Std.Values[period]/units[0], wantAdjusted.Std.Values[period], 1e-3)
			}
		}
	}
}

func TestVariancesAtZeroAreExactAndNoNearbyValueIsBetter(t *testing.T) {
	zeros := 0
	for seed := range uint64(10) {
		m, _ := quarterly(48, map[Name]float64{LevelSD: 0.7}, seed)
		s, fit := ok(m.System()), fitted(t, m, Search{})
		for k, p := range fit.Parameters {
			if fit.Values[k] == 0 {
				zeros++
			}
			for _, step := range []float64{-0.1, 0.01, 0.1, 1} {
				moved := slices.Clone(fit.Values)
				moved[k] += step * p.Scale
				if s.LogLikelihood(moved) > fit.LogLikelihood+1e-7 {
					t.Errorf("seed %d: %s is not at the peak", seed, p.Name)
				}
			}
		}
	}
	if zeros < 10 {
		t.Errorf("only %d of 30 variances that are truly zero were estimated so", zeros)
	}
}

func TestSimulatedErrorsHaveTheStatedVariance(t *testing.T) {
	const draws = 400
	for name, m := range variedModels() {
		s, last := ok(m.System()), m.Span.Len()-1
		if s.states > 24 {
			continue
		}
		values, _ := someValues(s)
		rng, errs := rand.New(rand.NewPCG(5, 6)), make([]float64, draws)
		for i := range errs {
			data, signal := s.Simulate(values, rng)
			history := statespace.Record(s.At(values), statespace.Column(data))
			mean, variance := history.Filtered(last, s.Row(SignalPart, last))
			errs[i] = 1
			if variance > 1e-9 {
				errs[i] = (mean - signal[last]) * (mean - signal[last]) / variance
			} else {
				near(t, name, mean, signal[last], 1e-8)
			}
		}
		near(t, name, stat.Mean(errs, nil), 1, 3.5*math.Sqrt2/math.Sqrt(draws))
	}
}

func TestSignalModelLeavesOutTheSurveyError(t *testing.T) {
	m, _ := quarterly(30, map[Name]float64{LevelSD: 1}, 1)
	fixed := map[Name]float64{LevelSD: 1, SlopeSD: 0.2, SeasonalSD: 0.1, IrregularSD: 0.5}
	signal := fitted(t, m, Search{Fixed: fixed}).Signal()
	m.Waves[0].StdError = series.Series{}
	o := newOracle(m, fixed)
	filtered := new(statespace.Filter).Run(signal, statespace.Column(o.y))
	near(t, "likelihood", filtered.Log(), o.solve(t, len(o.y)).logLikelihood(), 1e-9)
}

func TestPlantedOutliersAreSuggestedOnceEach(t *testing.T) {
	var m Model
	var values []float64
	alarms := 0
	for seed := range uint64(100) {
		m, values = quarterly(80, map[Name]float64{LevelSD: 0.2, SlopeSD: 0.05}, seed)
		alarms += len(ok(m.SuggestOutliers(t.Context(), values, 3.5, 8)))
	}
	// 240 tests at 3.5 would give 0.11 a series if they were independent.
	if t.Logf("%d suggestions in 100 clean series", alarms); alarms > 20 {
		t.Fail()
	}
	planted := []Outlier{
		{Shape: Additive, Period: m.Span.From.Add(20)},
		{Shape: LevelShift, Period: m.Span.From.Add(40)},
		{Shape: Temporary, Period: m.Span.From.Add(60)},
	}
	for _, o := range planted {
		floats.AddScaled(m.Waves[0].Estimate.Values, 12, o.effect(m.Span, m.Decay))
	}
	found := ok(m.SuggestOutliers(t.Context(), values, 3.5, 8))
	for _, o := range planted {
		if len(found) != 3 || !slices.ContainsFunc(found, func(s Suggestion) bool { return s.Outlier == o }) {
			t.Errorf("want the %s among three, got %v", o, found)
		}
	}
}

// The model's own variance ignores that the parameters were estimated, and so falls short of the true error.
func TestBootstrapComesNearerTheTrueErrorThanTheModel(t *testing.T) {
	const surveys, samples = 150, 12
	span := spanOf(series.Quarterly, 20)
	m := Model{Span: span, Waves: []Wave{{series.Constant(span, 0), series.Constant(span, 1)}}, Trend: LocalLevel}
	s, rng := ok(m.System()), rand.New(rand.NewPCG(7, 8))
	var actual, naive, corrected float64
	for seed := range uint64(surveys) {
		data, _ := s.Simulate([]float64{0.5}, rng)
		m.Waves[0].Estimate.Values = data
		fit, system := fitted(t, m, Search{}), ok(m.System())
		own := system.Estimate(fit.Values).Smoothed(Component{})
		best := system.Estimate([]float64{0.5}).Smoothed(Component{})
		// Given the data, the error is that at the true parameters plus the distance from the estimate there.
		distance := floats.Distance(own.Mean.Values, best.Mean.Values, 2)
		actual += floats.Dot(best.Std.Values, best.Std.Values) + distance*distance
		naive += floats.Dot(own.Std.Values, own.Std.Values)
		mse := ok(fit.Bootstrap(t.Context(), Bootstrap{Samples: samples, Seed: seed, Components: []Component{{}}}))
		corrected += floats.Sum(mse[0].Smoothed.Values)
	}
	t.Logf("over the true mean squared error: model %.3f, bootstrap %.3f", naive/actual, corrected/actual)
	if naive > 0.9*actual || math.Abs(corrected-actual) > (actual-naive)/2 {
		t.Fail()
	}
}

func TestBootstrapIgnoresTheNumberOfCoresAndCanBeCancelled(t *testing.T) {
	m, _ := quarterly(30, map[Name]float64{LevelSD: 1}, 1)
	fit, b := fitted(t, m, Search{}), Bootstrap{Samples: 14, Seed: 1, Components: []Component{{}}}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := ok(fit.Bootstrap(t.Context(), b))
	runtime.GOMAXPROCS(3)
	if !slices.Equal(one[0].Smoothed.Values, ok(fit.Bootstrap(t.Context(), b))[0].Smoothed.Values) {
		t.Error("three cores gave another result")
	}
	ctx, cancel := context.WithCancel(t.Context())
	b.Progress = func(int) { cancel() }
	if _, err := fit.Bootstrap(ctx, b); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkDutchLikelihood(b *testing.B) {
	m, values := dutch()
	s := ok(m.System())
	for b.Loop() {
		s.LogLikelihood(values)
	}
}

func BenchmarkDutchScore(b *testing.B) {
	m, values := dutch()
	s, gradient := ok(m.System()), make([]float64, len(values))
	for b.Loop() {
		s.Score(values, gradient)
	}
}

func BenchmarkDutchFit(b *testing.B) {
	m, values := dutch()
	s := ok(m.System())
	first := ok(s.Fit(b.Context(), Search{}))
	b.Run("cold", func(b *testing.B) {
		for b.Loop() {
			ok(s.Fit(b.Context(), Search{}))
		}
	})
	b.Run("warm on new data", func(b *testing.B) {
		rng := rand.New(rand.NewPCG(2, 0))
		for b.Loop() {
			data, _ := s.Simulate(values, rng)
			copy(s.Data, data)
			ok(s.Fit(b.Context(), Search{From: first}))
		}
	})
	b.Run("estimates", func(b *testing.B) {
		for b.Loop() {
			s.Estimate(values).Smoothed(Component{})
		}
	})
}

func TestSmoothStdErrorsPoolTheWavesAndThePastYear(t *testing.T) {
	span := spanOf(series.HalfYearly, 3)
	wave := func(stdErrors ...float64) Wave {
		return Wave{series.Constant(span, 1), series.Series{Start: span.From, Values: stdErrors}}
	}
	m := Model{Span: span, Waves: []Wave{wave(1, 5, 13), wave(7, 5, math.NaN())}}
	for period, variance := range []float64{25, 25, 73} {
		near(t, period, m.WithSmoothStdErrors().Waves[1].StdError.Values[period], math.Sqrt(variance), 1e-15)
	}
	near(t, "the original", m.Waves[0].StdError.Values[0], 1, 0)
}
