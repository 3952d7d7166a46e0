// Package varying holds the statistics of a correlation that varies over time, on top of the estimators of core/pf.
package varying

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Alternative is a model that nests the constant correlation.
type Alternative struct {
	// Gain is its log-likelihood less the constant's, and Freedom counts the parameters that it adds.
	Gain    float64
	Freedom int
}

// ConstancyPValue is the least p-value of the likelihood ratio tests, times their number (Bonferroni).
// It is NaN if there are none.
func ConstancyPValue(tried []Alternative) float64 {
	if len(tried) == 0 {
		return math.NaN()
	}
	least := 1.0
	for _, a := range tried {
		p := distuv.ChiSquared{K: float64(a.Freedom)}.Survival(2 * max(a.Gain, 0))
		least = min(least, float64(len(tried))*p)
	}
	return least
}

// MeanSquaredError skips the periods whose truth is missing.
func MeanSquaredError(estimate, truth []float64) float64 {
	var sum, count float64
	for t, x := range truth {
		if !math.IsNaN(x) {
			sum += (estimate[t] - x) * (estimate[t] - x)
			count++
		}
	}
	return sum / count
}

// Coverage is the per cent of the known truths that lie in the band.
func Coverage(lower, upper, truth []float64) float64 {
	var covered, count float64
	for t, x := range truth {
		if !math.IsNaN(x) {
			count++
		}
		if lower[t] <= x && x <= upper[t] {
			covered++
		}
	}
	return 100 * covered / count
}

// SpellBelow is the stretch around a period that falls furthest short of the threshold in all, so that a brief
// recovery does not cut it.
func SpellBelow(values []float64, threshold float64, around int) (from, to int) {
	reach := func(step int) int {
		end := around
		var shortfall, most float64
		for t := around; t >= 0 && t < len(values); t += step {
			shortfall += threshold - values[t]
			if shortfall > most {
				end, most = t, shortfall
			}
		}
		return end
	}
	return reach(-1), reach(1)
}
