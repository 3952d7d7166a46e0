package survey

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// objective returns a cost at x and fills its gradient. The cost is +Inf where it does not exist.
type objective func(x, gradient []float64) float64

// boundedBFGS minimises within a box by damped BFGS steps projected on to it. gonum's minimisers have no bounds,
// and cannot begin from the curvature that an earlier search has learnt.
type boundedBFGS struct {
	cost         objective
	lower, upper []float64
	tolerance    float64

	x, gradient []float64
	value       float64
	// curvature approximates the Hessian, row by row.
	curvature []float64

	step, next, nextGradient, product, factor []float64
	free                                      []int
}

const (
	maxSteps = 400
	// longestStep limits the change of any coordinate in one step.
	longestStep = 1.5
	// A search has converged when it expects to gain less than its tolerance, which is at least settled,
	// or can gain nothing and expects less than stalled.
	settled = 1e-9
	stalled = 1e-4
)

func newBoundedBFGS(cost objective, lower, upper []float64) *boundedBFGS {
	n := len(lower)
	vector := func() []float64 { return make([]float64, n) }
	return &boundedBFGS{
		cost: cost, lower: lower, upper: upper,
		x: vector(), gradient: vector(), curvature: make([]float64, n*n),
		step: vector(), next: vector(), nextGradient: vector(), product: vector(), factor: make([]float64, n*n),
	}
}

// run descends from start, with the given curvature or none, and reports whether it converged.
func (b *boundedBFGS) run(ctx context.Context, start, curvature []float64) bool {
	for i, x := range start {
		b.x[i] = min(max(x, b.lower[i]), b.upper[i])
	}
	b.value = b.cost(b.x, b.gradient)
	if math.IsInf(b.value, 1) {
		return false
	}
	b.resetCurvature()
	copy(b.curvature, curvature)
	fresh := curvature == nil
	for steps := 0; steps < maxSteps && ctx.Err() == nil; steps++ {
		gain := b.direction()
		switch {
		case gain < b.tolerance:
			return true
		case b.lineSearch():
			fresh = false
		case fresh:
			return gain < stalled
		default:
			b.resetCurvature()
			fresh = true
		}
	}
	return false
}

// resetCurvature makes it diagonal. Far below its peak, a likelihood in a log variance curves about as much as
// it slopes.
func (b *boundedBFGS) resetCurvature() {
	clear(b.curvature)
	for i, g := range b.gradient {
		b.curvature[i*len(b.x)+i] = max(math.Abs(g), 2)
	}
}

// direction sets the Newton step of the coordinates that no bound holds, and returns the gain that it promises.
func (b *boundedBFGS) direction() float64 {
	blocked := func(i int, move float64) bool {
		return b.x[i] <= b.lower[i] && move <= 0 || b.x[i] >= b.upper[i] && move >= 0
	}
	b.free = b.free[:0]
	for i, g := range b.gradient {
		if !blocked(i, -g) {
			b.free = append(b.free, i)
		}
	}
	for {
		if !b.solve() {
			b.resetCurvature()
			b.solve()
		}
		count := len(b.free)
		b.free = slices.DeleteFunc(b.free, func(i int) bool { return blocked(i, b.step[i]) })
		if len(b.free) == count {
			return -floats.Dot(b.step, b.gradient) / 2
		}
	}
}

// solve sets step = -curvature^-1 gradient over the free coordinates, by elimination without allocating.
// It reports whether the curvature is positive definite.
func (b *boundedBFGS) solve() bool {
	n := len(b.x)
	copy(b.factor, b.curvature)
	clear(b.step)
	for _, i := range b.free {
		b.step[i] = -b.gradient[i]
	}
	for _, k := range b.free {
		pivot := b.factor[k*n : (k+1)*n]
		if !(pivot[k] > 0) {
			return false
		}
		b.step[k] /= pivot[k]
		floats.Scale(1/pivot[k], pivot)
		for _, i := range b.free {
			if row := b.factor[i*n : (i+1)*n]; i != k {
				b.step[i] -= row[k] * b.step[k]
				floats.AddScaled(row, -row[k], pivot)
			}
		}
	}
	return true
}

// lineSearch shortens the step until the cost falls enough (Armijo's rule), and then moves.
// It reports whether it could.
func (b *boundedBFGS) lineSearch() bool {
	length := min(1, longestStep/floats.Norm(b.step, math.Inf(1)))
	for range 25 {
		expected := 0.0
		for i, x := range b.x {
			b.next[i] = min(max(x+length*b.step[i], b.lower[i]), b.upper[i])
			expected += b.gradient[i] * (b.next[i] - x)
		}
		if expected >= 0 { // The box has bent the step uphill.
			length /= 2
			continue
		}
		if expected > -settled/10 {
			break
		}
		value := b.cost(b.next, b.nextGradient)
		if value <= b.value+1e-4*expected {
			b.updateCurvature()
			b.x, b.next = b.next, b.x
			b.gradient, b.nextGradient = b.nextGradient, b.gradient
			b.value = value
			return true
		}
		// The least of the parabola through the two costs and the slope.
		length *= min(max(-expected/(2*(value-b.value-expected)), 0.1), 0.5)
	}
	return false
}

// updateCurvature is the BFGS update for the move to next, with Powell's damping to keep the curvature positive:
//
//	B += y y' / s'y - B s (B s)' / s'B s
//
// It overwrites step and gradient.
func (b *boundedBFGS) updateCurvature() {
	n := len(b.x)
	s := floats.SubTo(b.step, b.next, b.x)
	y := floats.SubTo(b.gradient, b.nextGradient, b.gradient)
	bs := b.product
	for i := range bs {
		bs[i] = floats.Dot(b.curvature[i*n:(i+1)*n], s)
	}
	sbs, sy := floats.Dot(s, bs), floats.Dot(s, y)
	if sy < 0.2*sbs {
		weight := 0.8 * sbs / (sbs - sy)
		floats.Scale(weight, y)
		floats.AddScaled(y, 1-weight, bs)
		sy = 0.2 * sbs
	}
	for i := range n {
		row := b.curvature[i*n : (i+1)*n]
		floats.AddScaled(row, y[i]/sy, y)
		floats.AddScaled(row, -bs[i]/sbs, bs)
	}
}
