package statespace

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
)

func eachSeed(t *testing.T, seeds int, test func(rng *rand.Rand)) {
	t.Helper()
	for seed := range uint64(seeds) {
		if test(rand.New(rand.NewPCG(seed, 7))); t.Failed() {
			t.Fatalf("with seed %d", seed)
		}
	}
}

func TestFilterAndSmootherEqualDenseGLS(t *testing.T) {
	const n = 14
	eachSeed(t, 40, func(rng *rand.Rand) {
		m, y := randomModel(rng, n)
		history, oracle := Record(m, Column(y)), newJoint(m, y, n)
		sameLikelihood(t, history.Likelihood, oracle.likelihood(t))
		smoother := history.Smooth()
		z := denseRow(randomMatrix(rng, 1, m.Dynamics.Dim()).Data)
		check := func(what string, from *joint, x linear, mean, variance float64) {
			wantMean, wantVariance := from.predict(t, x)
			near(t, what+" mean", mean, wantMean, 1e-6)
			near(t, what+" variance", variance, wantVariance, 1e-6)
		}
		for period := range n {
			mean, variance := smoother.Signal(period, z)
			check("smoothed", oracle, oracle.combine(z, oracle.states[period]), mean, variance)
			mean, variance = smoother.Disturbance(period, z)
			check("disturbance", oracle, oracle.combine(z, oracle.disturbances[period]), mean, variance)
			mean, variance = history.Filtered(period, z)
			if past := newJoint(m, y, period+1); history.State(period).Diffuse.Cols > 0 {
				if !math.IsNaN(mean) {
					t.Errorf("period %d is still diffuse, but has mean %g", period, mean)
				}
			} else if len(past.observed) > 0 {
				check("filtered", past, past.combine(z, past.states[period]), mean, variance)
			}
		}
		for k, taken := range history.Innovations() {
			_, h := m.Loading.Load(taken.Period, taken.Index, nil)
			e := smoother.Errors()[k]
			check("noise", oracle, oracle.noises[k], h*e.U, h-h*h*e.D)
		}
	})
}

func TestAugmentedAndExtendedFormsAgree(t *testing.T) {
	const n, k = 20, 3
	eachSeed(t, 30, func(rng *rand.Rand) {
		m, y := randomModel(rng, n)
		x, data := randomMatrix(rng, len(y), k), NewMatrix(len(y), k+1)
		for i := range y {
			x.Row(i)[0] *= 1e12
			x.Row(i)[1] *= float64(i / (len(y) - 6)) // It is zero until late, as a level shift is.
		}
		data.place(0, 0, Column(y))
		data.place(0, 1, x)
		augmented := Regression{DiffuseEffects: true}
		got, err := augmented.Fit(m, data)
		if err != nil {
			t.Fatal(err)
		}
		extended := Record(Extend(m, x), Column(y))
		sameLikelihood(t, got, extended.Likelihood)
		root := augmented.Root()
		for j, coefficient := range augmented.Coefficients() {
			mean, variance := extended.Filtered(n-1, Row{{m.Dynamics.Dim() + j, 1}})
			near(t, "t-statistic", coefficient/math.Sqrt(variance), mean/math.Sqrt(variance), 1e-7)
			near(t, "variance ratio", dot(root.Row(j), root.Row(j))/variance, 1, 1e-7)
			for i := range y {
				y[i] -= coefficient * x.At(i, j)
			}
		}
		fixed, _ := new(Regression).Fit(m, data)
		sameLikelihood(t, fixed, newJoint(m, y, n).likelihood(t))
	})
}

func TestCollinearRegressorIsNamed(t *testing.T) {
	data := randomMatrix(rand.New(rand.NewPCG(1, 1)), 20, 4)
	for i := range data.Rows {
		data.Set(i, 3, 5+1e6*data.At(i, 2)) // The diffuse level takes up the 5.
	}
	_, err := new(Regression).Fit(LocalLevel(1), data)
	collinear, ok := errors.AsType[*CollinearError](err)
	if !ok || collinear.Regressor != 2 {
		t.Fatalf("got %v", err)
	}
	near(t, "weight of the first", collinear.Weights[0], 0, 1e-9)
	near(t, "weight of the second", collinear.Weights[1], 1, 1e-9)
}

func arimaCases() []*ARIMA {
	return []*ARIMA{
		{}, {AR: []float64{0.8}}, {AR: []float64{-0.5}, ZeroStart: true}, {Differences: 1}, {Differences: 2},
		{AR: []float64{0.6}, Differences: 1}, {AR: []float64{0.6}, Differences: 1, ZeroStart: true},
		{MA: []float64{-1.2, 0.35}, Differences: 2}, {AR: []float64{0.6, 0, 0, 0.4, -0.24}},
		{AR: []float64{0.5, -0.3}, MA: []float64{0.4, 0.2, -0.3}, Differences: 1},
	}
}

// TestARIMAFollowsItsEquation writes the process out from a long run of shocks, without any state form.
func TestARIMAFollowsItsEquation(t *testing.T) {
	const n, burnIn = 12, 400
	y := randomMatrix(rand.New(rand.NewPCG(2, 2)), n, 1).Data
	for _, a := range arimaCases() {
		past, unknown := burnIn, a.Differences
		if a.ZeroStart {
			past, unknown = 0, 0
		}
		psi := psiWeights(nil, a.AR, a.MA, past+n)
		oracle := &joint{values: y}
		for period := range n {
			o := linear{shocks: make([]float64, past+n), diffuse: make([]float64, unknown)}
			for s := range past + period + 1 {
				o.shocks[s] = psi[past+period-s]
			}
			for d := range unknown {
				o.diffuse[d] = math.Pow(float64(period), float64(d))
			}
			oracle.observed = append(oracle.observed, o)
		}
		for range a.Differences {
			for period := 1; period < n; period++ {
				axpy(oracle.observed[period].shocks, 1, oracle.observed[period-1].shocks)
			}
		}
		oracle.states = [][]linear{oracle.observed}
		m, err := a.Model()
		if err != nil {
			t.Fatal(err)
		}
		sameLikelihood(t, new(Filter).Run(m, Column(y)), oracle.likelihood(t))
	}
	if _, err := (&ARIMA{AR: []float64{0.5, 0.6}}).Model(); !errors.Is(err, ErrNotStationary) {
		t.Errorf("an explosive process gave %v", err)
	}
}

func TestCumulatorEqualsDenseSums(t *testing.T) {
	const n = 24
	totals := []Total{{2, 5, 1, 0}, {6, 8, 1.0 / 3, 0}, {4, 11, 1, 0.5}, {12, 12, 1, 0}, {15, 20, 1, 0}, {7, 17, 2, 0}}
	eachSeed(t, 3, func(rng *rand.Rand) {
		m := Sum(LocalLinearTrend(rng.Float64(), rng.Float64()), WhiteNoise(1))
		weights, rows := randomMatrix(rng, n, 1).Data, randomMatrix(rng, len(totals), 1)
		oracle := newJoint(m, make([]float64, n), 0)
		z, _ := m.Loading.Load(0, 0, nil)
		for k, total := range totals {
			sum := oracle.zero()
			for period := total.From; period <= total.To; period++ {
				signal := oracle.combine(z, oracle.states[period])
				sum = oracle.combine(Row{{0, 1}, {1, total.Scale * weights[period]}}, []linear{sum, signal})
			}
			sum.shocks[len(sum.shocks)-1] = math.Sqrt(total.Variance)
			oracle.observed, oracle.values = append(oracle.observed, sum), append(oracle.values, rows.At(k, 0))
		}
		c := NewCumulator(n, totals)
		history := Record(c.Wrap(m, weights), c.Spread(rows))
		sameLikelihood(t, history.Likelihood, oracle.likelihood(t))
		smoother := history.Smooth()
		for period := range n {
			mean, variance := smoother.Signal(period, z)
			wantMean, wantVariance := oracle.predict(t, oracle.combine(z, oracle.states[period]))
			near(t, "mean", mean, wantMean, 1e-7)
			near(t, "variance", variance, wantVariance, 1e-7)
		}
	})
}

func TestStridesEqualSinglePeriodsAndDoNotAllocate(t *testing.T) {
	totals := []Total{
		{3, 6, 1, 0}, {7, 10, 1, 0}, {11, 13, 0.25, 0}, {18, 21, 1, 0},
		{22, 22, 1, 0}, {26, 26, 1, 0}, {27, 33, 1, 0},
	}
	rows := randomMatrix(rand.New(rand.NewPCG(3, 3)), len(totals), 3)
	c := NewCumulator(36, totals)
	for _, a := range arimaCases() {
		var fast, slow Regression
		var got, want Likelihood
		strider := NewStrider(totals, rows)
		m, _ := a.Model()
		wrapped, data := c.Wrap(m, nil), c.Spread(rows)
		if allocations := testing.AllocsPerRun(2, func() {
			m, _ := a.Model()
			got, _ = strider.Fit(&fast, m)
			want, _ = slow.Fit(wrapped, data)
		}); allocations > 0 {
			t.Errorf("%v allocations", allocations)
		}
		sameLikelihood(t, got, want)
		near(t, "coefficient", fast.Coefficients()[1], slow.Coefficients()[1], 1e-9)
	}
}

func TestMaximiseFindsEveryPeak(t *testing.T) {
	square := func(x float64) float64 { return x * x }
	axis := []float64{-1, -0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.75, 1}
	twin := Maximise(func(x []float64) float64 {
		return max(1-9*square(x[0]+0.5), 1.1-math.Cosh(12*(x[0]-0.63))+1)
	}, axis)
	if len(twin) != 2 {
		t.Fatalf("got %v", twin)
	}
	near(t, "the narrow, higher peak", twin[0].At[0], 0.63, 1e-6)
	near(t, "the broad peak", twin[1].At[0], -0.5, 1e-6)
	near(t, "a bound", Maximise(func(x []float64) float64 { return x[0] }, axis)[0].At[0], 1, 0)
	beside := Maximise(func(x []float64) float64 { return -square(x[0] - 0.99) }, axis)
	near(t, "beside a bound", beside[0].At[0], 0.99, 1e-6)
	ridge := Maximise(func(x []float64) float64 { return x[1] - 50*square(x[0]-0.3*x[1]) }, axis, axis)[0]
	near(t, "along a ridge", ridge.At[0], 0.3, 1e-5)
	near(t, "to its bound", ridge.At[1], 1, 0)
	if peaks := Maximise(func([]float64) float64 { return math.NaN() }, axis); peaks != nil {
		t.Errorf("got %v", peaks)
	}
}

func TestScalarSmootherEqualsTheGeneralOne(t *testing.T) {
	const n = 36
	totals := []Total{
		{3, 6, 1, 0}, {7, 10, 1, 0}, {11, 13, 0.25, 0}, {18, 21, 1, 0},
		{22, 22, 1, 0}, {26, 26, 1, 0}, {27, 33, 1, 0},
	}
	rows := randomMatrix(rand.New(rand.NewPCG(4, 4)), len(totals), 3)
	for _, a := range []*ARIMA{
		{}, {AR: []float64{0.999}}, {AR: []float64{-0.5}, ZeroStart: true}, {Differences: 1, ZeroStart: true},
	} {
		m, _ := a.Model()
		general := m
		general.Start.Mean = []float64{0} // A stated mean takes the general path.
		for _, weights := range [][]float64{nil, randomMatrix(rand.New(rand.NewPCG(5, 5)), n, 1).Data} {
			got, _ := SmoothTotals(m, weights, n, totals, rows)
			want, _ := SmoothTotals(general, weights, n, totals, rows)
			sameLikelihood(t, got.Likelihood, want.Likelihood)
			for i := range want.Signal.Data {
				near(t, "mean", got.Signal.Data[i], want.Signal.Data[i], 1e-10)
				near(t, "variance", got.Variance[i/3], want.Variance[i/3], 1e-10)
			}
			var fast, slow Regression
			got.Likelihood, _ = fast.FitTotals(m, weights, n, totals, rows)
			want.Likelihood, _ = slow.FitTotals(general, weights, n, totals, rows)
			sameLikelihood(t, got.Likelihood, want.Likelihood)
		}
	}
}
