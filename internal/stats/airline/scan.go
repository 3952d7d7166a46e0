package airline

import (
	"math"
	"slices"
)

// Scan gives, for each decay and each period, the t-statistic that a Pulse there would have as one more regressor,
// if var ε = 1. It is 0 for a pulse that adds nothing to the regressors. With x the differenced pulse, e the errors,
// and q the columns of Q,
//
//	t = x' Σ⁻¹ e / √(x' Σ⁻¹ x - Σ (x' W' q)²)
//
// The product of a pulse with any weights follows from that of the next pulse, so the cost is linear in the length.
func (g *Regression) Scan(decays ...float64) [][]float64 {
	work, weights := make([]float64, len(g.fit.residuals)), make([]float64, len(g.Filled))
	setWeights := func(white []float64) {
		copy(work, white)
		clear(weights)
		g.differencing.addTransposed(weights, g.fit.covariance.weigh(work))
	}
	unexplained := g.pulseLengths(decays)
	for j := range g.columns {
		setWeights(g.fit.q(j))
		for d, decay := range decays {
			left, product := unexplained[d][:len(weights)], 0.0
			for t, weight := range slices.Backward(weights) {
				product = weight + decay*product
				left[t] -= product * product
			}
		}
	}
	setWeights(g.fit.residuals)
	statistics := unexplained
	for d, decay := range decays {
		product := 0.0
		for t, left := range slices.Backward(unexplained[d]) {
			product = weights[t] + decay*product
			statistics[d][t] = 0
			if left > 1e-7 {
				statistics[d][t] = product / math.Sqrt(left)
			}
		}
	}
	return statistics
}

// pulseLengths gives x' Σ⁻¹ x for every pulse. Along its diagonals the inverse G of a Toeplitz matrix changes by
// its first column a and its last column b alone (Trench 1964), so each pulse follows from the next:
//
//	G(i+1, j+1) - G(i, j) = (a(i+1) a(j+1) - b(i) b(j)) / a(0)
func (g *Regression) pulseLengths(decays []float64) [][]float64 {
	column := g.fit.covariance.Solve(nil, Pulse(len(g.differences), 0, 0))
	scale := 1 / column[0]
	first := g.differencing.Transposed(column)
	slices.Reverse(column)
	last := g.differencing.Transposed(column)
	lengths := make([][]float64, len(decays))
	for d, decay := range decays {
		lengths[d] = make([]float64, len(first))
		var a, b, sum float64
		for t := len(first) - 1; t >= 0; t-- {
			b = last[t] + decay*b
			sum += b*b - a*a
			a = first[t] + decay*a
			lengths[d][t] = sum * scale
		}
	}
	return lengths
}
