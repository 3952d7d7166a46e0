package pf

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/pf/internal/lanes"
	"benchdesk/core/series"
	"benchdesk/core/survey"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, and should be %.12g", what, got, want)
	}
}

var unitValues = Values{
	survey.LevelSD: 1, survey.IrregularSD: 0.5,
	survey.LevelSD.Aux(): 1, survey.IrregularSD.Aux(): 0.5,
}

// localLevels simulates a bivariate local level model along a path.
func localLevels(t *testing.T, rho []float64, seed uint64) Model {
	y := series.Series{Start: series.NewPeriod(series.Quarterly, 1980, 1), Values: make([]float64, len(rho))}
	x := y.Over(y.Span())
	m := Model{
		Survey: survey.Model{
			Span: y.Span(), Waves: []survey.Wave{{Estimate: y}}, Auxiliary: x,
			Trend: survey.LocalLevel, Irregular: true,
		},
		Varying: survey.LevelCorrelation,
	}
	s := must(m.along(rho))(t)
	data, _ := s.Simulate(vector(s, unitValues), rand.New(rand.NewPCG(seed, 0)))
	for i := range rho {
		y.Values[i], x.Values[i] = data[2*i], data[2*i+1]
	}
	return m
}

func TestWithoutStepsTheFilterIsTheKalmanFilter(t *testing.T) {
	panel, truth := dutch(t)
	// The other model has everything that the panel lacks: gaps, a late start, a regressor, outliers and an AR error.
	other, span := panel, panel.Survey.Span
	wave := panel.Survey.Waves[0]
	wave.Estimate = wave.Estimate.Over(span)
	wave.Estimate.Values[3], wave.Estimate.Values[100], wave.Estimate.Values[194] = math.NaN(), math.NaN(), math.NaN()
	other.Varying, other.Survey = survey.LevelCorrelation, survey.Model{
		Span: span, Waves: []survey.Wave{wave}, Error: must(survey.YuleWalker([]float64{0.5, 0.3, 0.1}))(t),
		Trend: survey.LocalLinear, Seasonal: true, Irregular: true, Decay: 0.7,
		Auxiliary: panel.Survey.Auxiliary.Over(series.Span{From: span.From.Add(30), To: span.To}),
		Regressor: panel.Survey.Waves[1].Estimate,
		Outliers: []survey.Outlier{
			{Shape: survey.LevelShift, Period: span.From.Add(150)},
			{Shape: survey.Temporary, Period: span.From.Add(60), Auxiliary: true},
		},
	}
	values := truth.Values
	values[survey.LevelSD], values[survey.LevelSD.Aux()], values[survey.IrregularSD] = 4000, 2000, 3000
	values[survey.RegressorSD], values[survey.SlopeCorrelation] = 0.001, 0.4
	for _, m := range []Model{panel, other} {
		for _, rho := range []float64{0.85, -1} {
			want := must(m.States(values, slices.Repeat([]float64{rho}, span.Len())))(t).Likelihood().Log()
			for _, path := range lanes.Paths() {
				r := must(m.filter(t.Context(), Walk{Values: values, Rho: rho}, Sampling{Particles: 11}, path))(t)
				near(t, path.Name+" log-likelihood", floats.Sum(r.LogDensity), want, 1e-9*math.Abs(want))
				near(t, path.Name+" rho", r.Filtered[120].Rho, rho, 1e-12)
			}
		}
	}
}

// Over four periods the data depend on three values of gamma, so a grid can take in every path.
func TestFilterMatchesIntegrationOverAGrid(t *testing.T) {
	const step, points = 0.5, 33
	m := localLevels(t, []float64{0.9, 0.9, 0.9, 0.9}, 3)
	copy(m.Survey.Waves[0].Estimate.Values, []float64{0, 2.1, 0.2, 1.9})
	copy(m.Survey.Auxiliary.Values, []float64{0, -1.8, 0.3, 2.5})
	rho := make([]float64, 4)
	s := must(m.along(rho))(t)
	values := vector(s, unitValues)
	deviations := [3]float64{step * math.Sqrt(4.0/3+1), step, step}
	var total float64
	var means [3]float64
	for code := range points * points * points {
		gamma, weight := math.Atanh(0.3), 1.0
		for n, digits := 0, code; n < 3; n, digits = n+1, digits/points {
			z := float64(digits%points-points/2) / 3
			gamma, weight = gamma+deviations[n]*z, weight*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)/3
			rho[n] = math.Tanh(gamma)
		}
		weight *= math.Exp(s.LogLikelihood(values))
		total += weight
		floats.AddScaled(means[:], weight, rho[:3])
	}
	p := must(m.Filter(t.Context(), Walk{unitValues, 0.3, step}, Sampling{Particles: MaxParticles, Seed: 1}))(t)
	near(t, "the log-likelihood", p.LogLikelihood, math.Log(total), 0.01)
	near(t, "the last filtered rho", p.Filtered.Rho[2], means[2]/total, 0.007)
	for n, mean := range means {
		near(t, "smoothed rho", p.Smoothed.Rho[n], mean/total, 0.007)
	}
}

func TestSplineFindsItsKnots(t *testing.T) {
	knots, want := []int{0, 1000, 2000, 3000}, []float64{1, 0, -0.8, 0.5}
	m := localLevels(t, make([]float64, 3001), 1)
	m = localLevels(t, series.Series{Values: m.SplineCurve(knots, want)}.Map(math.Tanh).Values, 1)
	constant := must(m.Constant(t.Context()))(t)
	s := must(m.Spline(t.Context(), constant, knots))(t)
	if !floats.EqualApprox(s.Phi, want, 0.25) {
		t.Errorf("the knots are %v", s.Phi)
	}
	along := series.Series{Values: m.SplineCurve(knots, s.Phi)}.Map(math.Tanh).Values
	states := must(m.States(s.Values(), along))(t)
	near(t, "the likelihood along the curve", states.Likelihood().Log(), s.Fit.LogLikelihood, 1e-6)
	if _, err := m.Spline(t.Context(), constant, []int{0, 5, 5, 3000}); !errors.Is(err, errKnots) {
		t.Errorf("a repeated knot gave %v", err)
	}
}

func TestIndirectInference(t *testing.T) {
	m := localLevels(t, series.Series{Values: floats.Span(make([]float64, 200), 1.5, -0.5)}.Map(math.Tanh).Values, 2)
	m.Fixed, m.Workers = Values{survey.IrregularSD: 0.5}, 1
	constant := must(m.Constant(t.Context()))(t)
	s := must(m.Spline(t.Context(), constant, m.EvenKnots(4)))(t)
	rho, how := constant.Value(m.Varying), Inference{Simulations: 3, Seed: 5}
	got := must(m.Infer(t.Context(), s, rho, how))(t)
	if !got.Converged() || got.GammaSD == 0 || len(got.Matches) != 4 || got.Values[survey.IrregularSD] != 0.5 {
		t.Fatalf("got %+v", got)
	}

	// The same draws, fitted afresh at the estimate, give the data's statistics.
	sim := must(m.newSimulator(s, rho, how.Simulations, how.Seed))(t)
	mu := must(sim.mean(t.Context(), append(vector(sim.replicates[0].truth, got.Values), got.GammaSD)))(t)
	for k, want := range append(slices.Clone(s.Fit.Values[:4]), math.Sqrt(knotVariance(s.Fit, 5))) {
		near(t, "a simulated statistic", mu[k], want, 1.01*Tolerance*max(want, 0.5))
	}

	m.Workers = 3
	if !reflect.DeepEqual(must(m.Infer(t.Context(), s, rho, how))(t), got) {
		t.Error("the number of workers changes the estimate")
	}
	how.Alone = true
	alone := must(m.Infer(t.Context(), s, rho, how))(t)
	if !reflect.DeepEqual(alone.Values, s.Values()) || alone.GammaSD == 0 {
		t.Errorf("alone, it gave %+v", alone.Walk)
	}
	ctx, cancel := context.WithCancel(t.Context())
	how.Progress = func(float64) { cancel() }
	if _, err := m.Infer(ctx, s, rho, how); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
}

func TestParticlesAreLimitedByMemory(t *testing.T) {
	m, _ := dutch(t)
	if err := m.CheckParticles(MaxParticles); err != nil {
		t.Error(err)
	}
	m.Survey.WaveLag = 12
	if !errors.Is(m.CheckParticles(MaxParticles), ErrTooManyParticles) {
		t.Error("79 states were accepted")
	}
}
