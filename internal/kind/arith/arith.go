// Package arith holds the small sums that the checks and views of every kind need. NaN is a missing value.
package arith

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
)

// Z95 is the half-width of a normal 95% interval, in standard deviations.
const Z95 = 1.959963984540054

// IsKnown reports whether x is not missing.
func IsKnown(x float64) bool { return !math.IsNaN(x) }

// Present returns a copy without the missing values.
func Present(values []float64) []float64 { return slices.DeleteFunc(slices.Clone(values), math.IsNaN) }

// Quotient is a over b, and missing where b is zero.
func Quotient(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}

// Minus is a less b.
func Minus(a, b series.Series) series.Series {
	return a.Combine(b, func(x, y float64) float64 { return x - y })
}

// BeyondRounding is x, or 0 where x is only the rounding of numbers of the given size,
// which a reader would take for a finding.
func BeyondRounding(x, size float64) float64 {
	if math.Abs(x) < 1e-9*math.Abs(size) {
		return 0
	}
	return x
}

// Evenly returns n equally spaced values, both ends included.
func Evenly(from, to float64, n int) []float64 { return floats.Span(make([]float64, n), from, to) }
