package diagnostics

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Runs tests a sequence of runs by their number, and by the length of the longest.
type Runs struct{ Number, Longest Test }

func countRuns(signs []bool) (number, longest int) {
	length := 0
	for i, sign := range signs {
		if i == 0 || sign != signs[i-1] {
			number++
			length = 0
		}
		length++
		longest = max(longest, length)
	}
	return number, longest
}

// RunsAroundMean counts runs above and below the mean. The number has the normal approximation of Wald and
// Wolfowitz (1940). The longest has the exact chance of so long a run, given how many lie on each side.
func RunsAroundMean(x []float64) Runs {
	mean, above := stat.Mean(x, nil), 0
	signs := make([]bool, len(x))
	for i, v := range x {
		signs[i] = v >= mean
		if signs[i] {
			above++
		}
	}
	if len(x) < 4 || above == 0 || above == len(x) {
		return Runs{undefined, undefined}
	}
	number, longest := countRuns(signs)
	n, pairs := float64(len(x)), 2*float64(above)*float64(len(x)-above)
	z := (float64(number) - pairs/n - 1) / math.Sqrt(pairs*(pairs-n)/(n*n*(n-1)))
	return Runs{
		Number:  Test{float64(number), twoSided(z)},
		Longest: Test{float64(longest), 1 - allRunsShorter(above, len(x)-above, longest)},
	}
}

// allRunsShorter is the chance that a shuffle of a ups and b downs has no run of the given length.
func allRunsShorter(a, b, length int) float64 {
	// up[i][j] is the share of the orders of i ups and j downs that end in an up and have only short runs.
	up, down := make([][]float64, a+1), make([][]float64, a+1)
	for i := range up {
		up[i], down[i] = make([]float64, b+1), make([]float64, b+1)
		for j := range up[i] {
			if i+j == 0 {
				up[0][0], down[0][0] = 1, 1
			}
			for k, chance := 1, 1.0; k < length && k <= i; k++ {
				chance *= float64(i-k+1) / float64(i+j-k+1)
				up[i][j] += chance * down[i-k][j]
			}
			for k, chance := 1, 1.0; k < length && k <= j; k++ {
				chance *= float64(j-k+1) / float64(i+j-k+1)
				down[i][j] += chance * up[i][j-k]
			}
		}
	}
	return min(up[a][b]+down[a][b], 1)
}

// RunsUpAndDown counts runs of rises and of falls. The number has its normal approximation, and the longest
// a Poisson one, from the expected number of runs as long (Levene and Wolfowitz 1944).
func RunsUpAndDown(x []float64) Runs {
	if len(x) < 4 {
		return Runs{undefined, undefined}
	}
	signs := make([]bool, len(x)-1)
	for i := range signs {
		signs[i] = x[i+1] >= x[i]
	}
	number, longest := countRuns(signs)
	n, p := float64(len(x)), float64(longest)
	expected := 2 * (n*(p+1) - (p*p + p - 1)) / math.Gamma(p+3)
	return Runs{
		Number:  Test{float64(number), twoSided((float64(number) - (2*n-1)/3) / math.Sqrt((16*n-29)/90))},
		Longest: Test{p, -math.Expm1(-expected)},
	}
}
