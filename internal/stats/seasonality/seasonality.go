// Package seasonality tests whether a series has a seasonal pattern.
package seasonality

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/core/diagnostics"
)

// Evidence holds two tests of the changes from one period to the next. Both are NaN for under three years.
type Evidence struct {
	// Stable is the F-test that the changes differ by month or quarter.
	Stable diagnostics.Test
	// Moving is Maravall's QS, which finds a positive correlation with the changes of one and two years before.
	Moving diagnostics.Test
}

// Below reports whether either p-value is below p.
func (e Evidence) Below(p float64) bool { return e.Stable.PValue < p || e.Moving.PValue < p }

// Test takes a series, or its logarithm, which may have gaps. So that neither a shock nor a smooth cycle decides,
// extreme changes are drawn in, and the correlation of neighbouring changes is filtered out.
func Test(z []float64, period int) Evidence {
	none := diagnostics.Test{Statistic: math.NaN(), PValue: math.NaN()}
	if len(present(z)) < 3*period {
		return Evidence{none, none}
	}
	changes := filtered(z, 1)
	tame(changes)
	within, _ := lessMeans(changes, period)
	x := filtered(changes, autocorrelation(within, 1))

	around, _ := lessMeans(x, 1)
	within, groups := lessMeans(x, period)
	n := float64(len(present(x)))
	total, left := product(around, 0), product(within, 0)
	if groups < 2 || n <= groups || !(total > 1e-24*product(z, 0)) {
		return Evidence{none, none}
	}
	var e Evidence
	e.Stable.Statistic = (total - left) / (groups - 1) / (left / (n - groups))
	e.Stable.PValue = distuv.Beta{Alpha: (n - groups) / 2, Beta: (groups - 1) / 2}.CDF(min(left/total, 1))
	for lag := period; lag <= 2*period && float64(lag) < n; lag += period {
		r := autocorrelation(around, lag)
		if r <= 0 {
			break
		}
		e.Moving.Statistic += n * (n + 2) * r * r / (n - float64(lag))
	}
	e.Moving.PValue = math.Exp(-e.Moving.Statistic / 2) // The chi-squared law with two degrees of freedom.
	return e
}

func present(x []float64) []float64 { return slices.DeleteFunc(slices.Clone(x), math.IsNaN) }

// filtered is x(t) - weight x(t-1).
func filtered(x []float64, weight float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)-1), x[1:], -weight, x[:len(x)-1])
}

// tame lets no value lie further from the middle 80% of them than that is wide.
func tame(x []float64) {
	sorted := present(x)
	if len(sorted) == 0 {
		return
	}
	slices.Sort(sorted)
	tail := len(sorted) / 10
	low, high := sorted[tail], sorted[len(sorted)-1-tail]
	if reach := high - low; reach > 0 {
		for t := range x {
			x[t] = max(low-reach, min(x[t], high+reach))
		}
	}
}

// lessMeans subtracts the mean of each month or quarter, and counts those that have one.
func lessMeans(x []float64, period int) (deviations []float64, groups float64) {
	deviations = slices.Clone(x)
	for first := range period {
		sum, count := 0.0, 0.0
		for t := first; t < len(x); t += period {
			if !math.IsNaN(x[t]) {
				sum += x[t]
				count++
			}
		}
		for t := first; t < len(x); t += period {
			deviations[t] -= sum / count
		}
		groups += min(count, 1)
	}
	return deviations, groups
}

// product is Σ x(t) x(t-lag), over the pairs without a gap.
func product(x []float64, lag int) (sum float64) {
	for t := lag; t < len(x); t++ {
		if term := x[t] * x[t-lag]; !math.IsNaN(term) {
			sum += term
		}
	}
	return sum
}

func autocorrelation(x []float64, lag int) float64 {
	return product(x, lag) / max(product(x, 0), math.SmallestNonzeroFloat64)
}
