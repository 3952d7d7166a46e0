package diagnostics

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"
)

func sample() []float64 {
	x := make([]float64, 40)
	for i := range x {
		t := float64(i)
		x[i] = math.Sin(t*t*0.7) + 0.6*math.Cos(t*0.5)
		if i%13 == 5 {
			x[i] += 2.5
		}
	}
	return x
}

// The expected figures come from gretl 2022c (Doornik-Hansen), SciPy 1.10 (the moments and the
// periodogram) and statsmodels 0.13.5 (the rest), on the same sample.
func TestAgainstOtherPrograms(t *testing.T) {
	x := sample()
	_, power := Periodogram(x)
	partial := PartialAutocorrelations(Autocorrelations(x, 3))
	for name, c := range map[string][2]Test{
		"mean":           {Mean(x), {0.36731804433118015, 0.008808039125975458}},
		"skewness":       {Skewness(x), {0.2722831026233092, 0.42914878173410176}},
		"kurtosis":       {Kurtosis(x), {3.229643219187432, 0.4344635649328471}},
		"Doornik-Hansen": {DoornikHansen(x), {1.5678382840682, 0.45661296892655}},
		"Ljung-Box":      {LjungBox(x, 8, 1), {3.8520719174561258, 0.7966495583408992}},
		"squares":        {LjungBoxSquares(x, 8), {1.9612994031776916, 0.9821753903273707}},
		"runs":           {{PValue: RunsAroundMean(x).Number.PValue}, {PValue: 0.4764003376132423}},
		"Durbin-Watson":  {{Statistic: DurbinWatson(x).Statistic}, {Statistic: 1.7689490404641237}},
		"partial":        {{partial[1], partial[2]}, {-0.24940400831639808, -0.07160971326230443}},
		"periodogram":    {{Statistic: power[2]}, {Statistic: 0.5791119020189969}},
	} {
		if got, want := c[0], c[1]; !(math.Abs(got.Statistic-want.Statistic)+math.Abs(got.PValue-want.PValue) < 1e-10) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestLongestRunEqualsEnumeration(t *testing.T) {
	const n, ups, length = 12, 5, 4
	short, all := 0.0, 0.0
	for pattern := range uint(1 << n) {
		if bits.OnesCount(pattern) != ups {
			continue
		}
		signs := make([]bool, n)
		for i := range signs {
			signs[i] = pattern>>i&1 == 1
		}
		if _, longest := countRuns(signs); longest < length {
			short++
		}
		all++
	}
	if got := allRunsShorter(ups, n-ups, length); math.Abs(got-short/all) > 1e-12 {
		t.Errorf("got %g, want %g", got, short/all)
	}
}

func TestUpAndDownRunsMatchSimulation(t *testing.T) {
	const trials = 20000
	rng := rand.New(rand.NewPCG(1, 1))
	x := make([]float64, 50)
	var rejected, long, claimed float64
	for range trials {
		for i := range x {
			x[i] = rng.Float64()
		}
		runs := RunsUpAndDown(x)
		if runs.Number.PValue < 0.05 {
			rejected++
		}
		if runs.Longest.Statistic >= 5 {
			long++
		}
		if runs.Longest.Statistic == 5 {
			claimed = runs.Longest.PValue
		}
	}
	if math.Abs(rejected/trials-0.05) > 0.015 || math.Abs(long/trials-claimed) > 0.01 {
		t.Errorf("rejected %g; runs of five %g, claimed %g", rejected/trials, long/trials, claimed)
	}
}
