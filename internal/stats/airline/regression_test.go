package airline

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"benchdesk/core/statespace"
)

// withRegressors is a random regression with two gaps and two regressors, and its data as the engine takes them.
func withRegressors(rng *rand.Rand) (*Regression, statespace.Matrix) {
	const n = 60
	m := randomModel(rng)
	z := simulate(rng, m, n)
	z[3], z[40] = math.NaN(), math.NaN()
	g, data := NewRegression(m, z), statespace.NewMatrix(n, 3)
	columns := [][]float64{z, simulate(rng, m, n), Pulse(n, 25, 0.7)}
	for j, column := range columns {
		for t, x := range column {
			data.Set(t, j, x)
		}
	}
	g.Add(columns[1])
	g.Add(Pulse(n, 10, 1))
	g.Add(columns[2])
	g.Keep(func(j int) bool { return j != 3 })
	return g, data
}

func TestRegressionWithGapsEqualsTheEngines(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for range 20 {
		g, data := withRegressors(rng)
		var engine statespace.Regression
		want, err := engine.Fit(g.Model().stateForm(), data)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "the likelihood", g.Likelihood().Concentrated(), want.Concentrated(), 1e-7)
		for j, beta := range engine.Coefficients() {
			near(t, "a coefficient", g.Coefficients()[2+j], beta, 1e-7)
			variance := engine.Root().SquaredNorm(Pulse(2, j, 0))
			near(t, "its error", g.StdErrors()[2+j], math.Sqrt(g.Variance()*variance), 1e-7)
		}
	}
}

func TestScanEqualsAddingEachPulse(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for range 8 {
		g, _ := withRegressors(rng)
		decays := []float64{0, 0.7, 1}
		for d, statistics := range g.Scan(decays...) {
			for at, got := range statistics {
				other, want := g.Copy(), 0.0
				if other.Add(Pulse(len(g.Filled), at, decays[d])) {
					want = other.Coefficients()[4] / other.StdErrors()[4] * math.Sqrt(other.Variance())
				}
				near(t, "a t-statistic", got, want, 1e-5)
			}
		}
	}
}

func TestATestLeavesTheFitAndEqualsTheSquareOfT(t *testing.T) {
	g, _ := withRegressors(rand.New(rand.NewPCG(7, 7)))
	before, x := slices.Clone(g.Coefficients()), Pulse(len(g.Filled), 30, 1)
	test := g.Test(x, x)
	near(t, "a coefficient", g.Coefficients()[3], before[3], 1e-12)
	g.Add(x)
	near(t, "F", test.Statistic, math.Pow(g.Coefficients()[4]/g.StdErrors()[4], 2), 1e-9)
}
