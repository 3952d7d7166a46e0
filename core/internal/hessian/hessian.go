// Package hessian gives the standard errors of maximum likelihood estimates, from finite differences at the maximum.
// A cost is minus a log-likelihood, so its Hessian is the observed information.
package hessian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
)

// Hessian holds second derivatives with each parameter measured in its own step, since gonum takes one step for all.
type Hessian struct {
	scaled *mat.SymDense
	steps  []float64
}

// OfCost takes central differences of the cost at x. No parameter moves by more than its step, which keeps it
// within its bounds; fd.Hessian would move it by two.
func OfCost(cost func(x []float64) float64, x, steps []float64) Hessian {
	h := Hessian{mat.NewSymDense(len(x), nil), steps}
	moved := make([]float64, len(x))
	at := func(i int, di float64, j int, dj float64) float64 {
		copy(moved, x)
		moved[i] += di * steps[i]
		moved[j] += dj * steps[j]
		return cost(moved)
	}
	second := &fd.Settings{Formula: fd.Central2nd, Step: 1, OriginKnown: true, OriginValue: at(0, 0, 0, 0)}
	mixed := &fd.Settings{Formula: fd.Central, Step: 1}
	for i := range x {
		along := func(d float64) float64 { return at(i, d, i, 0) }
		h.scaled.SetSym(i, i, fd.Derivative(along, 0, second))
		for j := range i {
			across := func(di, dj []float64) float64 { return at(i, di[0], j, dj[0]) }
			h.scaled.SetSym(i, j, fd.CrossLaplacian(across, []float64{0}, []float64{0}, mixed))
		}
	}
	return h
}

// OfGradient takes one-sided differences of the cost's exact gradient at x, which needs one evaluation a parameter.
// A negative step keeps a parameter below its upper bound.
func OfGradient(gradient func(dst, x []float64), x, steps []float64) Hessian {
	n := len(x)
	moved := make([]float64, n)
	scaledGradient := func(dst, d []float64) {
		for i := range moved {
			moved[i] = x[i] + d[i]*steps[i]
		}
		gradient(dst, moved)
		for i := range dst {
			dst[i] *= steps[i]
		}
	}
	jacobian := mat.NewDense(n, n, nil)
	fd.Jacobian(jacobian, scaledGradient, make([]float64, n), &fd.JacobianSettings{Formula: fd.Forward, Step: 1})
	return Hessian{mat.NewSymDense(n, jacobian.RawMatrix().Data), steps} // It reads the upper triangle.
}

// StdErrors are the roots of the diagonal of the inverse. All are NaN unless the Hessian is positive definite.
func (h Hessian) StdErrors() []float64 {
	stdErrors := slices.Repeat([]float64{math.NaN()}, len(h.steps))
	var factor mat.Cholesky
	var covariance mat.SymDense
	if factor.Factorize(h.scaled) && factor.InverseTo(&covariance) == nil {
		for i, step := range h.steps {
			stdErrors[i] = math.Abs(step) * math.Sqrt(covariance.At(i, i))
		}
	}
	return stdErrors
}

// Root returns R such that R R' is the inverse, or nil unless the Hessian is positive definite.
func (h Hessian) Root() mat.Matrix {
	var factor mat.Cholesky
	var inverse mat.TriDense
	if !factor.Factorize(h.scaled) || inverse.InverseTri(factor.RawU()) != nil {
		return nil
	}
	var root mat.Dense
	root.Mul(mat.NewDiagDense(len(h.steps), h.steps), &inverse)
	return &root
}
