package pf

import (
	"testing"

	"benchdesk/core/pf/internal/lanes"
	"benchdesk/core/survey"
	"benchdesk/internal/dev/simulated"
)

func dutch(t testing.TB) (Model, simulated.Panel) {
	t.Helper()
	panel := must(simulated.NewPanel(1))(t)
	return Model{Survey: panel.Model, Varying: survey.SlopeCorrelation}, panel
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// BenchmarkDutchParticleFilter runs 5,000 particles over 195 months of the 43-state model,
// on as many cores as -cpu says.
// Give -cpu one number at a time: with a list, the testing package makes its first run on the last number.
func BenchmarkDutchParticleFilter(b *testing.B) {
	m, panel := dutch(b)
	walk, sampling := Walk{Values: panel.Values, Rho: 0.6, GammaSD: 0.081}, Sampling{Particles: 5000, Seed: 1}
	for _, path := range lanes.Paths() {
		b.Run(path.Name, func(b *testing.B) {
			b.ReportAllocs()
			operations := 0.0
			for b.Loop() {
				operations = float64(must(m.filter(b.Context(), walk, sampling, path))(b).Operations)
			}
			b.ReportMetric(operations/float64(sampling.Particles*m.Survey.Span.Len()), "flop/step")
			b.ReportMetric(operations*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
		})
	}
}

// BenchmarkPeak is the most that one core can do on each path. The filter's GFLOP/s at -cpu 1 is a share of it.
func BenchmarkPeak(b *testing.B) {
	for _, path := range lanes.Paths() {
		b.Run(path.Name, func(b *testing.B) {
			operations := 0
			for b.Loop() {
				operations += path.Spin(100_000)
			}
			b.ReportMetric(float64(operations)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
		})
	}
}

// BenchmarkDutchIndirectInference estimates all 13 static parameters from 5 simulations. It includes
// the constant and spline fits from which the search starts.
func BenchmarkDutchIndirectInference(b *testing.B) {
	m, _ := dutch(b)
	for b.Loop() {
		constant := must(m.Constant(b.Context()))(b)
		spline := must(m.Spline(b.Context(), constant, m.EvenKnots(4)))(b)
		inferred := must(m.Infer(b.Context(), spline, constant.Value(m.Varying), Inference{Simulations: 5, Seed: 1}))(b)
		if !inferred.Converged() {
			b.Errorf("the search did not converge: %+v", inferred.Matches)
		}
		b.ReportMetric(float64(inferred.Rounds), "rounds")
	}
}
