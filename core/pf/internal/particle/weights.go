package particle

import (
	"math"
	"math/rand/v2"
)

// normalise turns log weights into weights that add to one. It returns the log of their former
// average, which is NaN if any is NaN or none is finite, and the effective sample size.
func normalise(weights []float64) (logAverage, effectiveSize float64) {
	largest := math.Inf(-1)
	for _, w := range weights {
		if w > largest {
			largest = w
		}
	}
	var sum, squares float64
	for m, w := range weights {
		w = math.Exp(w - largest)
		weights[m] = w
		sum += w
		squares += w * w
	}
	scale := 1 / sum
	for m := range weights {
		weights[m] *= scale
	}
	return largest + math.Log(sum/float64(len(weights))), sum * sum / squares
}

// temper raises the weights to the power ln(sqrt(M-1) / CV) of section 3.2, where CV² = M / ESS - 1.
func temper(weights []float64, effectiveSize float64) {
	n := float64(len(weights))
	variation := n/effectiveSize - 1
	if variation < 1e-12 { // The weights are equal but for rounding.
		return
	}
	// At a power of zero, when one particle has all the weight, those with none must stay without.
	power := max(math.Log((n-1)/variation)/2, math.SmallestNonzeroFloat64)
	for m, w := range weights {
		weights[m] = power * math.Log(w)
	}
	normalise(weights)
}

// stratify draws one ancestor from each M-th of the cumulative weights (Kitagawa 1996).
func stratify(ancestors []int32, weights []float64, random *rand.Rand) {
	n := float64(len(weights))
	source, reached := 0, weights[0]*n
	for m := range ancestors {
		for point := float64(m) + random.Float64(); reached < point && source < len(weights)-1; {
			source++
			reached += weights[source] * n
		}
		ancestors[m] = int32(source)
	}
}

// Summary describes the particles of one period.
type Summary struct {
	// Rho and Gamma are means. Rho is not the tanh of Gamma.
	Rho, Gamma float64
	// Lower and Upper are the 2.5% and 97.5% points of gamma.
	Lower, Upper float64
}

func summarise(gamma, rho, weights []float64) Summary {
	var s Summary
	least, most := math.Inf(1), math.Inf(-1)
	for m, w := range weights {
		s.Rho += w * rho[m]
		s.Gamma += w * gamma[m]
		if gamma[m] < least {
			least = gamma[m]
		}
		if gamma[m] > most {
			most = gamma[m]
		}
	}
	s.Lower, s.Upper = least, most
	if most-least < 1e-12 {
		return s
	}
	// A histogram finds the points to a 512th of the range, far within their sampling error, without a sort.
	var bins [512]float64
	width := (most - least) / float64(len(bins))
	for m, w := range weights {
		bins[min(int((gamma[m]-least)/width), len(bins)-1)] += w
	}
	s.Lower = min(least+width*quantile(bins[:], 0.025), s.Gamma)
	s.Upper = max(least+width*quantile(bins[:], 0.975), s.Gamma)
	return s
}

// quantile is the point, counted in bins, below which the share of the weight lies.
func quantile(bins []float64, share float64) float64 {
	for i, w := range bins {
		if w >= share {
			return float64(i) + share/w
		}
		share -= w
	}
	return float64(len(bins))
}
