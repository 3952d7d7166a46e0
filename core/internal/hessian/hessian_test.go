package hessian

import (
	"math"
	"testing"
)

// both differentiates x'Ax/2, where A has the rows (a, b) and (b, c), in the two ways.
func both(a, b, c float64) map[string]Hessian {
	cost := func(x []float64) float64 { return (a*x[0]*x[0] + 2*b*x[0]*x[1] + c*x[1]*x[1]) / 2 }
	gradient := func(dst, x []float64) {
		dst[0] = a*x[0] + b*x[1]
		dst[1] = b*x[0] + c*x[1]
	}
	x, steps := []float64{0.3, -0.2}, []float64{0.01, -0.002}
	return map[string]Hessian{"cost": OfCost(cost, x, steps), "gradient": OfGradient(gradient, x, steps)}
}

func TestAQuadraticGivesTheRootsOfItsInverse(t *testing.T) {
	const a, b, c = 4.0, 3.0, 9.0
	want := []float64{math.Sqrt(c / (a*c - b*b)), math.Sqrt(a / (a*c - b*b))}
	for name, h := range both(a, b, c) {
		for i, got := range h.StdErrors() {
			if !(math.Abs(got-want[i]) < 1e-9) {
				t.Errorf("from the %s, standard error %d is %g, want %g", name, i, got, want[i])
			}
		}
	}
}

func TestThereAreNoStdErrorsAtASaddleOrWhereTheCostIsUndefined(t *testing.T) {
	for _, c := range []float64{-1, math.NaN()} {
		for name, h := range both(4, 0, c) {
			if got := h.StdErrors(); !math.IsNaN(got[0]) || !math.IsNaN(got[1]) {
				t.Errorf("from the %s with curvature %g: got %v", name, c, got)
			}
		}
	}
}
