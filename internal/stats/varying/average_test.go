package varying

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
)

// normalRun has one period, in which gamma is normal.
func normalRun(logLikelihood, mean, sd float64) *pf.Particles {
	path := pf.Path{
		Rho: series.Values{math.Tanh(mean)}, Gamma: series.Values{mean},
		Lower: series.Values{mean - bandScore*sd}, Upper: series.Values{mean + bandScore*sd},
	}
	return &pf.Particles{
		Filtered: path, Smoothed: path, LogLikelihood: logLikelihood,
		EffectiveSize: series.Values{100}, Survivors: series.Values{10},
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func TestMixtureAgreesWithItsDraws(t *testing.T) {
	// The likelihoods are 6 to 1 and the steps 1 to 2, so the weights are 3 to 1.
	runs := []*pf.Particles{normalRun(-5000+math.Log(6), 1, 0.1), normalRun(-5000, 0, 0.5)}
	mixture, steps := mix(runs, []float64{0.1, 0.2})
	near(t, "the first weight", steps[0].Weight, 0.75, 1e-9)
	near(t, "the mean step", MeanStep(steps), 0.125, 1e-9)
	near(t, "the log-likelihood", mixture.LogLikelihood, -5000+math.Log(6.0/3+2.0/3), 1e-9)
	near(t, "rho", mixture.Smoothed.Rho[0], 0.75*math.Tanh(1), 1e-9)
	near(t, "the effective size", mixture.EffectiveSize[0], 160, 1e-6)

	random := rand.New(rand.NewPCG(1, 1))
	draws := make([]float64, 100_000)
	for i := range draws {
		draws[i] = 1 + 0.1*random.NormFloat64()
		if i%4 == 0 {
			draws[i] = 0.5 * random.NormFloat64()
		}
	}
	slices.Sort(draws)
	near(t, "the lower end", mixture.Smoothed.Lower[0], draws[2500], 0.015)
	near(t, "the upper end", mixture.Smoothed.Upper[0], draws[97_500], 0.005)
}

func TestARunWithAllTheWeightKeepsItsBand(t *testing.T) {
	skewed := normalRun(0, 1, 0.3)
	skewed.Filtered.Upper[0] = 3
	mixture, _ := mix([]*pf.Particles{skewed, normalRun(-1000, -2, 0)}, []float64{0.1, 0.2})
	near(t, "the lower end", mixture.Filtered.Lower[0], skewed.Filtered.Lower[0], 1e-6)
	near(t, "the upper end", mixture.Filtered.Upper[0], 3, 1e-6)
}

func TestConstantIntervalEndsWhereTheTestRejects(t *testing.T) {
	m, _ := Simulate(Moderate.Path(200, nil), rand.New(rand.NewPCG(1, 1)))
	fit, err := m.Constant(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	lower, upper := ConstantInterval(fit, m.Varying)
	for _, end := range []float64{lower, upper} {
		held, err := m.Survey.Fit(t.Context(), survey.Search{Fixed: pf.Values{m.Varying: end}}, series.Period{})
		if err != nil {
			t.Fatal(err)
		}
		near(t, "the fall of the likelihood", fit.LogLikelihood-held.LogLikelihood, SignificantGain, 0.01)
	}
	if rho := fit.Value(m.Varying); !(lower < rho && rho < upper) {
		t.Errorf("%g is not between %g and %g", rho, lower, upper)
	}
}
