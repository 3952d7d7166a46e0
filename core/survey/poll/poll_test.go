package poll

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// tableOne is the paper's Table 1. It prints no first sample size; the text says about 1,500.
func tableOne() []Poll {
	sizes := []float64{1500, 1503, 1482, 1490, 1497, 1530}
	var polls []Poll
	for t, y := range []float64{.27, .30, .30, .30, .32, .31} {
		polls = append(polls, Poll{float64(1972 + t), y, y * (1 - y) / sizes[t]})
	}
	return polls
}

func filter(t *testing.T, polls []Poll, evolution float64, rule Gain) []Step {
	t.Helper()
	steps, err := Filter(polls, evolution, rule)
	if err != nil {
		t.Fatal(err)
	}
	return steps
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.8g, want %.8g", what, got, want)
	}
}

func TestTableOne(t *testing.T) {
	steps := filter(t, tableOne(), .01*.01, ConstantVariance)
	for i, want := range [][3]float64{
		{.716, .632, .289}, {.706, .572, .295}, {.710, .562, .298}, {.688, .555, .310}, {.715, .560, .310},
	} {
		near(t, "q", steps[i+1].Q, want[0], 5e-4)
		near(t, "gain", steps[i+1].Gain, want[1], 5e-4)
		near(t, "estimate", steps[i+1].Estimate, want[2], 5e-4)
	}
	near(t, "first exact gain", filter(t, tableOne(), .01*.01, Exact)[1].Gain, .624, 5e-4)
}

func irregularPolls(rng *rand.Rand, n int, evolution float64) []Poll {
	polls := make([]Poll, n)
	var now, truth float64
	for t := range polls {
		gap, variance := float64(1+rng.IntN(20)), 0.5+4*rng.Float64()
		now, truth = now+gap, truth+math.Sqrt(evolution*gap)*rng.NormFloat64()
		polls[t] = Poll{now, truth + math.Sqrt(variance)*rng.NormFloat64(), variance}
	}
	return polls
}

// errorCovariance is that of the polls about the true value at the last of them.
func errorCovariance(polls []Poll, evolution float64) *mat.SymDense {
	n := len(polls)
	v := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			v.SetSym(i, j, evolution*(polls[n-1].Time-polls[j].Time))
		}
		v.SetSym(i, i, v.At(i, i)+polls[i].Variance)
	}
	return v
}

func TestExactGainIsGeneralisedLeastSquares(t *testing.T) {
	polls := irregularPolls(rand.New(rand.NewPCG(1, 1)), 12, 0.1)
	var inverse mat.Dense
	if err := inverse.Inverse(errorCovariance(polls, 0.1)); err != nil {
		t.Fatal(err)
	}
	variance, estimate := 1/mat.Sum(&inverse), 0.0
	for i, p := range polls {
		estimate += variance * mat.Sum(inverse.RowView(i)) * p.Value
	}
	last := filter(t, polls, 0.1, Exact)[11]
	near(t, "estimate", last.Estimate, estimate, 1e-10)
	near(t, "variance", last.Variance, variance, 1e-10)
	near(t, "equation 2.7", last.Variance, last.Gain*polls[11].Variance, 1e-12)
}

func TestVarianceIsTrueForEveryRule(t *testing.T) {
	polls := irregularPolls(rand.New(rand.NewPCG(2, 2)), 12, 0.1)
	for _, rule := range []Gain{Exact, ConstantVariance, SteadyState} {
		steps := filter(t, polls, 0.1, rule)
		weights, left := mat.NewVecDense(12, nil), 1.0
		for i := 11; i >= 0; i-- {
			weights.SetVec(i, left*steps[i].Gain)
			left *= 1 - steps[i].Gain
		}
		near(t, string(rule), steps[11].Variance, mat.Inner(weights, errorCovariance(polls, 0.1), weights), 1e-10)
	}
}

func TestMSERatio(t *testing.T) {
	for q, reduction := range map[float64]float64{2: .27, 1: .38, .25: .61, .05: .80} {
		near(t, "reduction", 1-MSERatio(q, q), reduction, .005)
		near(t, "ratio at the true q", MSERatio(q, q), SteadyGain(q), 1e-12)
		if MSERatio(q/2, q) <= MSERatio(q, q) || MSERatio(2*q, q) <= MSERatio(q, q) {
			t.Errorf("the true q = %g is not the best", q)
		}
	}
}

func TestNoEvolutionGivesThePooledMean(t *testing.T) {
	polls := tableOne()
	pooled := polls[0]
	for _, p := range polls[1:] {
		pooled = Pool(pooled, p)
	}
	last := filter(t, polls, 0, Exact)[5]
	near(t, "estimate", last.Estimate, pooled.Value, 1e-14)
	near(t, "variance", last.Variance, pooled.Variance, 1e-18)
}

func TestLikeliestEvolutionFindsTheTruth(t *testing.T) {
	best, lower, upper, err := LikeliestEvolution(irregularPolls(rand.New(rand.NewPCG(3, 3)), 1000, 0.1))
	if err != nil || !(lower < 0.1 && 0.1 < upper && lower < best && best < upper && upper < 2*lower) {
		t.Errorf("got %g in %g to %g, %v", best, lower, upper, err)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	for name, c := range map[string]struct {
		polls     []Poll
		evolution float64
		rule      Gain
	}{
		"no polls":       {nil, 1, Exact},
		"no variance":    {[]Poll{{1, 1, 0}}, 1, Exact},
		"no value":       {[]Poll{{1, math.NaN(), 1}}, 1, Exact},
		"same date":      {[]Poll{{1, 1, 1}, {1, 2, 1}}, 1, Exact},
		"negative":       {tableOne(), -1, Exact},
		"unknown rule":   {tableOne(), 1, "other"},
		"steady at zero": {tableOne(), 0, SteadyState},
	} {
		if _, err := Filter(c.polls, c.evolution, c.rule); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
