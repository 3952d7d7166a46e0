package airline

import (
	"math"
	"slices"
)

// Scan gives, for each decay and each period, the t-statistic that a Pulse there would have as one more regressor,
// if var ε = 1. It is 0 for a pulse that adds nothing to the regressors. The cost is linear in the length.
//
// With x the differenced pulse, e the errors, and q the columns of Q,
//
//	t = x' Σ⁻¹ e / √(x' Σ⁻¹ x - Σ (x' W' q)²)
func (g *Regression) Scan(decays ...float64) [][]float64 {
	c, n := &g.fit.covariance, len(g.Filled)
	work, weights := make([]float64, len(g.fit.residuals)), make([]float64, n)
	setWeights := func(white []float64) {
		copy(work, white)
		clear(weights)
		g.differencing.addTransposed(weights, c.weigh(work))
	}
	whole := g.pulseLengths(decays)
	explained := make([]float64, len(decays)*n)
	for j := range g.columns {
		setWeights(g.fit.q(j))
		for d, decay := range decays {
			sums, product := explained[d*n:][:n], 0.0
			for t := n - 1; t >= 0; t-- {
				product = weights[t] + decay*product
				sums[t] += product * product
			}
		}
	}
	setWeights(g.fit.residuals)
	statistics := make([][]float64, len(decays))
	for d, decay := range decays {
		statistics[d] = pulseProducts(weights, decay)[:n]
		for t, length := range whole[d] {
			if left := length - explained[d*n+t]; left > 1e-7 {
				statistics[d][t] /= math.Sqrt(left)
			} else {
				statistics[d][t] = 0
			}
		}
	}
	return statistics
}

// pulseProducts gives the inner product of the weights with the pulse at each period, and at the one after the last.
func pulseProducts(weights []float64, decay float64) []float64 {
	products := make([]float64, len(weights)+1)
	for t := len(weights) - 1; t >= 0; t-- {
		products[t] = weights[t] + decay*products[t+1]
	}
	return products
}

// pulseLengths gives x' Σ⁻¹ x for every pulse. Along its diagonals the inverse G of a Toeplitz matrix changes by
// its first column a and its last column b alone (Trench 1964), so each pulse follows from the next:
//
//	G(i+1, j+1) - G(i, j) = (a(i+1) a(j+1) - b(i) b(j)) / a(0)
func (g *Regression) pulseLengths(decays []float64) [][]float64 {
	column := g.fit.covariance.Solve(Pulse(len(g.differences), 0, 0))
	corner := column[0]
	first := g.differencing.Transposed(column)
	slices.Reverse(column)
	last := g.differencing.Transposed(column)
	lengths := make([][]float64, len(decays))
	for d, decay := range decays {
		a, b := pulseProducts(first, decay), pulseProducts(last, decay)
		lengths[d] = make([]float64, len(first))
		sum := 0.0
		for t := len(first) - 1; t >= 0; t-- {
			sum += b[t]*b[t] - a[t+1]*a[t+1]
			lengths[d][t] = sum / corner
		}
	}
	return lengths
}
