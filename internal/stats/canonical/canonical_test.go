package canonical

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"benchdesk/internal/stats/airline"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s is %.12g, want %.12g", what, got, want)
	}
}

func randomModel(rng *rand.Rand) airline.Model {
	period := []int{2, 4, 12}[rng.IntN(3)]
	return airline.Model{Period: period, Theta: 2*rng.Float64() - 1, SeasonalTheta: 1.5*rng.Float64() - 1}
}

func TestComponentsAddUpAndTouchZero(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	lowered := 0
	for range 200 {
		m := randomModel(rng)
		d := Decompose(m)
		if d.Irregular < 0 || d.Lowered && m.SeasonalTheta < 0 {
			t.Fatalf("%v gives %+v", m, d)
		}
		if d.Lowered {
			lowered++
		}
		whole := d.Model.Autocovariances()
		bend, sum := secondDifference.Autocovariances(), yearlySum(m.Period).Autocovariances()
		leastTrend, leastSeasonal := math.Inf(1), math.Inf(1)
		for i := range 2001 {
			cos := math.Cos(math.Pi * float64(i) / 2000)
			trend, seasonal := spectrum(d.Trend, cos), spectrum(d.Seasonal, cos)
			overTrend, overSeasonal := spectrum(bend, cos), spectrum(sum, cos)
			got := trend*overSeasonal + seasonal*overTrend + d.Irregular*overTrend*overSeasonal
			near(t, "the spectrum", got, spectrum(whole, cos), 1e-9)
			leastTrend, leastSeasonal = min(leastTrend, trend), min(leastSeasonal, seasonal)
		}
		near(t, "the least of the trend's spectrum", leastTrend, 5e-5, 5e-5+1e-9)
		near(t, "the least of the seasonal's", leastSeasonal, 5e-5, 5e-5+1e-9)
	}
	if lowered == 0 {
		t.Error("no model lacked a decomposition")
	}
}

// precision is Δ' Σ⁻¹ Δ.
func precision(t *testing.T, differencing airline.Polynomial, gamma []float64, n int) *mat.Dense {
	rows := n - len(differencing) + 1
	sigma, delta := mat.NewDense(rows, rows, nil), mat.NewDense(rows, n, nil)
	for i := range rows {
		for lag, weight := range differencing {
			delta.Set(i, i+len(differencing)-1-lag, weight)
		}
		for j := range rows {
			sigma.Set(i, j, at(gamma, i-j))
		}
	}
	var weighted, p mat.Dense
	if err := weighted.Solve(sigma, delta); err != nil {
		t.Fatal(err)
	}
	p.Mul(delta.T(), &weighted)
	return &p
}

func TestSmootherAndExtractorEqualTheDenseFormulas(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 40 {
		d := Decompose(randomModel(rng))
		s := d.Model.Period
		u := make([]float64, 3*s+rng.IntN(40))
		for i := 1; i < len(u); i++ {
			u[i] = u[i-1] + rng.NormFloat64()
		}
		n, e := len(u), d.Extractor(len(u)+5)
		ofAdjusted := precision(t, secondDifference, e.adjusted, n)
		whole := precision(t, d.Model.Differencing(), d.Model.Autocovariances(), n)
		var errs mat.Dense
		errs.Add(precision(t, yearlySum(s), d.Seasonal, n), ofAdjusted)
		if err := errs.Inverse(&errs); err != nil {
			t.Fatal(err)
		}
		var pulled, want, noise mat.VecDense
		pulled.MulVec(ofAdjusted, mat.NewVecDense(n, u))
		want.MulVec(&errs, &pulled)
		noise.MulVec(whole, mat.NewVecDense(n, u))

		seasonal, irregular := e.Extract(u, s)
		means, variances := d.Smooth(append(slices.Clone(u), slices.Repeat([]float64{math.NaN()}, s)...))
		for i := range seasonal {
			near(t, "the seasonal of the two", seasonal[i], means.Seasonal[i], 1e-7)
		}
		for i, v := 0, d.Irregular; i < n; i++ {
			near(t, "the seasonal", means.Seasonal[i], want.AtVec(i), 1e-6)
			near(t, "its variance", variances.Seasonal[i], errs.At(i, i), 1e-6)
			near(t, "the irregular", means.Irregular[i], v*noise.AtVec(i), 1e-7)
			near(t, "the extractor's irregular", irregular[i], v*noise.AtVec(i), 1e-7)
			near(t, "its variance", variances.Irregular[i], v-v*v*whole.At(i, i), 1e-7)
			near(t, "the trend", means.Trend[i], u[i]-seasonal[i]-irregular[i], 1e-7)
			if i > 0 {
				change := errs.At(i, i) + errs.At(i-1, i-1) - 2*errs.At(i, i-1)
				near(t, "the variance of a change", variances.Change[i], change, 1e-6)
			}
		}
		for i, first := range e.FirstChanges(u, n-2) {
			then, _ := e.Extract(u[:n-1+i], 0)
			near(t, "a first change", first, then[n-2+i]-then[n-3+i], 1e-8)
		}
	}
}
