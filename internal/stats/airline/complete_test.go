package airline

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
	"benchdesk/internal/dev/reference"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func randomModel(rng *rand.Rand) Model {
	return Model{[]int{1, 2, 4, 12}[rng.IntN(4)], 2*rng.Float64() - 1, 2*rng.Float64() - 1}
}

func simulate(rng *rand.Rand, m Model, n int) []float64 {
	shocks := make([]float64, n)
	for t := range shocks {
		shocks[t] = rng.NormFloat64()
	}
	z, differencing := make([]float64, n), m.Differencing()
	for i, w := range m.factors(m.Theta, m.SeasonalTheta).Apply(shocks) {
		t := i + len(differencing) - 1
		z[t] = w
		for lag := 1; lag < len(differencing); lag++ {
			z[t] -= differencing[lag] * z[t-lag]
		}
	}
	return z
}

// densePrecision is Δ' Σ⁻¹ Δ, with the logarithm of the determinant of Σ.
func densePrecision(m Model, n int) (*mat.Dense, float64) {
	gamma, differencing := m.Autocovariances(), m.Differencing()
	rows := n - len(gamma) + 1
	sigma, delta := mat.NewDense(rows, rows, nil), mat.NewDense(rows, n, nil)
	for i := range rows {
		for lag := range gamma {
			delta.Set(i, i+len(gamma)-1-lag, differencing[lag])
			if i+lag < rows {
				sigma.Set(i, i+lag, gamma[lag])
				sigma.Set(i+lag, i, gamma[lag])
			}
		}
	}
	var weighted, precision mat.Dense
	if err := weighted.Solve(sigma, delta); err != nil {
		panic(err)
	}
	precision.Mul(delta.T(), &weighted)
	logDet, _ := mat.LogDet(sigma)
	return &precision, logDet
}

func TestLikelihoodEqualsTheEnginesAndDenseAlgebra(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 40 {
		m := randomModel(rng)
		if trial%8 == 0 {
			m.SeasonalTheta = -1
		}
		z := simulate(rng, m, 30+rng.IntN(40))
		quick := (&fitted{form: form{start: m}, z: z}).likelihood()(m)
		engine := new(statespace.Filter).Run(m.stateForm(), statespace.Column(z))
		near(t, "the engine's likelihood", engine.Concentrated(), quick.Concentrated(), 1e-7)
		residuals := NewRegression(m, z).Residuals()
		for i, in := range statespace.Record(m.stateForm(), statespace.Column(z)).Innovations()[m.Period+1:] {
			near(t, "an innovation", residuals[i], in.V[0]/math.Sqrt(in.F), 1e-7)
		}
		precision, logDet := densePrecision(m, len(z))
		column := mat.NewVecDense(len(z), z)
		near(t, "the sum of squares", quick.SumSquares, mat.Inner(column, precision, column), 1e-6)
		near(t, "the determinant", quick.LogDet, logDet, 1e-8)
	}
}

func TestPredictionsEqualDenseAlgebra(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 20 {
		const before, n, after = 3, 50, 4
		m := randomModel(rng)
		z := simulate(rng, m, before+n+after)
		unknown := []int{0, 1, 2, before + 1, before + 20, before + 21, 53, 54, 55, 56}
		f := fitted{model: m, z: slices.Clone(z[before : before+n])}
		f.z[1], f.z[20], f.z[21] = math.NaN(), math.NaN(), math.NaN()
		means, variances := f.predict(before, after)
		engineMeans, engineVariances := f.predictByEngine(before, after)

		precision, _ := densePrecision(m, len(z))
		block, pull := mat.NewDense(len(unknown), len(unknown), nil), mat.NewVecDense(len(unknown), nil)
		for _, u := range unknown {
			z[u] = 0
		}
		for i, u := range unknown {
			pull.SetVec(i, -mat.Dot(precision.RowView(u), mat.NewVecDense(len(z), z)))
			for j, v := range unknown {
				block.Set(i, j, precision.At(u, v))
			}
		}
		if err := block.Inverse(block); err != nil {
			t.Fatal(err)
		}
		for i, u := range unknown {
			near(t, "a mean", means[u], mat.Dot(block.RowView(i), pull), 1e-6)
			near(t, "a variance", variances[u], block.At(i, i), 1e-6)
			near(t, "the engine's mean", engineMeans[u], means[u], 1e-6)
			near(t, "the engine's variance", engineVariances[u], variances[u], 1e-6)
		}
	}
}

func TestSearchReachesThePeakOfAGrid(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 30 {
		m := Model{4, 1.4*rng.Float64() - 0.9, -rng.Float64()}
		f := fitted{form: formFor(series.Quarterly, 60), z: simulate(rng, m, 60)}
		f.fit()
		likelihood := f.likelihood()
		for i := range 21 * 21 {
			other := Model{4, float64(i/21)/10 - 1, float64(i%21)/10 - 1}
			if gain := likelihood(other).Concentrated() - f.score; gain > 1e-6 {
				t.Errorf("%v is likelier than %v by %g", other, f.model, gain)
			}
		}
	}
}

func TestAwkwardSeriesHaveClearOutcomes(t *testing.T) {
	gap := math.NaN()
	for _, c := range []struct {
		name, start string
		values      []float64
		next        float64
		says        string
	}{
		{"constant", "2020-Q1", slices.Repeat([]float64{7}, 20), 7, "exact pattern"},
		{"zeros", "2020-Q1", make([]float64, 20), 0, "exact pattern"},
		{"periodic", "2020-Q1", slices.Repeat([]float64{0, -2, 5, 1}, 5), 0, "exact pattern"},
		{"periodic with a gap", "2020-Q1", []float64{3, 1, 4, 2, gap, 1, 4, 2, 3, 1, 4, 2}, 3, "exact pattern"},
		{"doubling", "2020", []float64{1, 2, 4, 8, 16}, 32, "exact pattern"},
		{"huge", "2020", []float64{1e300, 2e300, 3e300}, 4e300, "exact pattern"},
		{"short annual", "2020", []float64{-1, 2, 3, 8}, 11, "random walk with drift in levels"},
		{"one figure", "2020-01", []float64{5}, 5, "too few figures"},
		{"under a year", "2020-01", []float64{5, 9, 6}, 6, "too few figures"},
		{"no second quarter", "2020-Q1", slices.Repeat([]float64{1, gap, 2, 4}, 5), 4, "pattern unknown"},
	} {
		start, _ := series.ParsePeriod(c.start)
		x := series.Series{Start: start, Values: c.values}
		got, err := Complete(x, series.Span{From: start, To: x.End().Add(1)})
		if err != nil || !strings.Contains(got.Description, c.says) {
			t.Errorf("%s: %q, %v", c.name, got.Description, err)
			continue
		}
		near(t, c.name, got.At(got.End()), c.next, 1e-9*math.Abs(c.next))
	}
}

func TestAForecastBelowZeroIsDoubted(t *testing.T) {
	x := series.Series{Start: series.NewPeriod(series.Annual, 2020, 1), Values: []float64{9, 5, 3, 0}}
	got, err := Complete(x, series.Span{From: x.Start, To: x.End().Add(1)})
	if err != nil || !strings.Contains(got.Doubt, "less than zero in 2024") {
		t.Errorf("%q, %v", got.Doubt, err)
	}
}

func TestStandardErrorsCoverWithEstimatedParameters(t *testing.T) {
	const sets, n = 200, 80
	rng := rand.New(rand.NewPCG(4, 4))
	covered, supplied := 0, 0
	for range sets {
		start := series.NewPeriod(series.Quarterly, 2000, 1)
		truth := series.Series{Start: start, Values: simulate(rng, Customary(4), n)}
		x := truth.Over(truth.Span())
		x.Values[n-1], x.Values[n/2] = math.NaN(), math.NaN()
		got, err := Complete(x, truth.Span())
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range got.Supplied {
			supplied++
			if math.Abs(got.At(p)-truth.At(p)) < 1.96*got.StdErrors.At(p) {
				covered++
			}
		}
	}
	near(t, "the coverage", float64(covered)/float64(supplied), 0.95, 0.03)
}

func TestALongHoleIsFilledWithItsSeasons(t *testing.T) {
	truth := housingStarts(30)
	x := truth.Over(truth.Span())
	for i := range fewMissing + 1 {
		x.Values[60+i] = math.NaN()
	}
	got, err := Complete(x, x.Span())
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range got.Supplied {
		near(t, "the figure of "+p.String(), got.At(p), truth.At(p), 2*got.StdErrors.At(p))
		if june := p.Add(5); p.Position() == 1 && got.At(p) > 0.8*got.At(june) {
			t.Errorf("%v has no winter", p)
		}
	}
}

func housingStarts(years int) series.Series {
	end := series.NewPeriod(series.Monthly, 2019, 12)
	return reference.US("us-monthly.csv", "housing_starts_nsa").Over(series.Span{From: end.Add(1 - 12*years), To: end})
}

func BenchmarkForecastOf18YearsOfMonths(b *testing.B) {
	x := housingStarts(18)
	for b.Loop() {
		if _, err := Complete(x, series.Span{From: x.Start, To: x.End().Add(3)}); err != nil {
			b.Fatal(err)
		}
	}
}
