package particle

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"benchdesk/core/pf/internal/bank"
	"benchdesk/core/pf/internal/lanes"
	"benchdesk/core/statespace"
)

// walks is two random walks seen without noise, so that each change is a bivariate normal draw.
func walks(changes ...[2]float64) *bank.Model {
	data := []float64{5, -3}
	for i, change := range changes {
		data = append(data, data[2*i]+change[0], data[2*i+1]+change[1])
	}
	m := statespace.Sum(statespace.LocalLevel(1), statespace.LocalLevel(1))
	m.Loading = statespace.Fixed{{{State: 0, Weight: 1}}, {{State: 1, Weight: 1}}}
	return bank.NewModel(m, data, [2]int{0, 1})
}

func settings(particles int, step float64) Settings {
	return Settings{
		Particles: particles, Start: 0.3, Spread: step, Step: step, Seed: 7, Workers: 1, Path: lanes.Fastest(),
	}
}

func run(t *testing.T, m *bank.Model, s Settings) *Result {
	t.Helper()
	r, err := Run(t.Context(), m, s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.6g, and should be %.6g", what, got, want)
	}
}

// Without noise gamma is a hidden Markov chain, so sums over a grid give its filter and smoother exactly.
func TestFilterAndSmootherMatchAHiddenMarkovChain(t *testing.T) {
	changes := [][2]float64{{1.2, 1.1}, {-0.8, -1}, {1.5, -1.2}, {0.3, 0.1}, {-1.4, 0.9}, {1, 1.3}}
	const points, step = 401, 0.4
	gamma := func(i int) float64 { return (float64(i) - 200) / 40 }
	normal := func(x, sd float64) float64 { return math.Exp(-x*x/(2*sd*sd)) / (sd * math.Sqrt(2*math.Pi)) }
	over := func(f func(i int) float64) (values []float64, sum float64) {
		for i := range points {
			values = append(values, f(i))
			sum += values[i]
		}
		return values, sum
	}
	spread := func(p []float64) []float64 {
		next, _ := over(func(i int) float64 {
			_, sum := over(func(j int) float64 { return p[j] * normal(gamma(i)-gamma(j), step) / 40 })
			return sum
		})
		return next
	}
	density := func(n, i int) float64 {
		rho := math.Tanh(gamma(i))
		return normal(changes[n][0], 1) * normal(changes[n][1]-rho*changes[n][0], math.Sqrt(1-rho*rho))
	}
	check := func(what string, got Summary, weight func(i int) float64) {
		_, total := over(weight)
		_, rho := over(func(i int) float64 { return weight(i) * math.Tanh(gamma(i)) })
		_, inside := over(func(i int) float64 {
			return weight(i) * min(max(min(gamma(i)-got.Lower, got.Upper-gamma(i))*40+0.5, 0), 1)
		})
		near(t, what+" mean", got.Rho, rho/total, 0.01)
		near(t, what+" share in the band", inside/total, 0.95, 0.006)
	}

	r := run(t, walks(changes...), settings(100_000, step))
	prior, _ := over(func(i int) float64 { return normal(gamma(i)-0.3, step*math.Sqrt2) / 40 })
	filtered := make([][]float64, len(changes))
	for n := range changes {
		_, average := over(func(i int) float64 { return prior[i] * density(n, i) })
		filtered[n], _ = over(func(i int) float64 { return prior[i] * density(n, i) / average })
		near(t, "log density", r.LogDensity[n+1], math.Log(average), 0.02)
		check("filtered", r.Filtered[n], func(i int) float64 { return filtered[n][i] })
		prior = spread(filtered[n])
	}
	check("predicted", r.Filtered[len(changes)], func(i int) float64 { return prior[i] })
	later, _ := over(func(int) float64 { return 1 })
	for n := len(changes) - 1; n >= 0; n-- {
		check("smoothed", r.Smoothed[n], func(i int) float64 { return filtered[n][i] * later[i] })
		later, _ = over(func(i int) float64 { return later[i] * density(n, i) })
		later = spread(later)
	}
}

func noise(periods int) *bank.Model {
	random := rand.New(rand.NewPCG(1, 2))
	changes := make([][2]float64, periods)
	for i := range changes {
		changes[i] = [2]float64{random.NormFloat64(), random.NormFloat64()}
	}
	return walks(changes...)
}

func TestSeedFixesTheResultWhateverTheWorkers(t *testing.T) {
	m, s := noise(40), settings(1001, 0.2)
	want := run(t, m, s)
	for _, s.Workers = range []int{2, 3, 16} {
		if !reflect.DeepEqual(run(t, m, s), want) {
			t.Errorf("%d workers change the result", s.Workers)
		}
	}
	for _, s.Path = range lanes.Paths() {
		near(t, s.Path.Name+" smoothed rho", run(t, m, s).Smoothed[20].Rho, want.Smoothed[20].Rho, 1e-10)
	}
	s.Seed++
	if run(t, m, s).Filtered[20] == want.Filtered[20] {
		t.Error("another seed gives the same result")
	}
}

func TestCancellingStopsWithinThePeriod(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s, periods := settings(500, 0.1), 0
	s.Progress = func(float64) {
		periods++
		cancel()
	}
	if _, err := Run(ctx, noise(40), s); !errors.Is(err, context.Canceled) || periods != 1 {
		t.Errorf("got %v after %d periods", err, periods)
	}
}

func TestAWildObservationLeavesOneParticleAndNoNaN(t *testing.T) {
	s := settings(500, 0.1)
	for _, s.Tempered = range []bool{false, true} {
		r := run(t, walks([2]float64{1, 1}, [2]float64{3000, -3000}, [2]float64{1, 1}), s)
		near(t, "the effective size", r.EffectiveSize[2], 1, 1e-9)
		near(t, "the survivors", float64(r.Survivors[0]), 1, 0)
		near(t, "the last rho", r.Filtered[3].Rho, 0, 1)
	}
	_, err := Run(t.Context(), walks([2]float64{1, 1}, [2]float64{1e200, 0}), s)
	if !errors.Is(err, DensityError{2}) {
		t.Errorf("an impossible observation gave %v", err)
	}
}

func TestTemperingUsesThePapersPower(t *testing.T) {
	weights := []float64{0.1, 0.2, 0.3, 0.4}
	temper(weights, 1/0.3)
	cv := math.Sqrt((0.36 + 0.04 + 0.04 + 0.36) / 4)
	near(t, "the ratio of two weights", weights[1]/weights[0], math.Pow(2, math.Log(math.Sqrt(3)/cv)), 1e-12)
}
