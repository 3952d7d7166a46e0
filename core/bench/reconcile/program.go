package reconcile

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// program minimises Σ (d - centre)² / variance over its variables d, within their bounds, such that A d = gaps.
//
// For multipliers λ the best d is centre + variance × A'λ, clipped to its bounds. So it is the dual function of λ
// that is maximised. That is concave and piecewise quadratic, with the gradient gaps - A d, and Newton's method with
// an exact line search ends once it has found which bounds bind. Each step is one sparse factorisation.
type program struct {
	*system
	// variables are the adjustments of the values, of which there are so many, and then the slacks.
	variables []variable
	values    int
	// diagonal is that of A V A' over the values, with V the variances.
	diagonal []float64
	// dropped rows are not enforced.
	dropped []bool
	// ray is the direction in which the dual rose without end, once solve has found the program infeasible.
	ray []float64
}

type variable struct {
	column                 []term
	variance, lower, upper float64
	// unclipped is centre + variance × A'λ.
	centre, unclipped float64
	// A costless variable is the slack of an inequality. It is only loosely held to its centre, and the centre
	// follows it until it no longer pulls: the proximal point method.
	costless bool
}

func (v *variable) clip(x float64) float64 { return max(v.lower, min(x, v.upper)) }

func (v *variable) value() float64 { return v.clip(v.unclipped) }

const (
	// looseness is the variance of a costless slack, as a multiple of that of its row.
	looseness = 1e6
	// damping, as a share of the diagonal, keeps the factorisation whole when rows follow from others or lose
	// all their free variables. It alters the steps, but not the point that they lead to.
	damping = 1e-11
)

var errInfeasible = errors.New("the constraints cannot all hold")

// solve starts from adjustments that are the best for some of the rows, or from nil.
func (p *program) solve(ctx context.Context, start []float64) error {
	const mostSteps, patience, accuracy = 300, 4, 1e-14
	for c := range p.variables {
		v := &p.variables[c]
		v.centre, v.unclipped = 0, 0
		if c < len(start) {
			v.unclipped = start[c]
		}
	}
	least, idle := math.Inf(1), 0
	for range mostSteps {
		gradient, miss := p.gradient()
		idle++
		if miss < least/2 {
			least, idle = miss, 0
		}
		// Constraints that agree only within the tolerance leave a miss that no step reduces.
		settled := miss <= accuracy || miss <= tolerance && idle >= patience
		if err := ctx.Err(); err != nil || settled && !p.recentre() {
			return err
		}
		if settled {
			least = math.Inf(1)
			continue
		}
		step := p.newtonStep(gradient)
		if p.provesInfeasible(step) {
			p.ray = step
			return errInfeasible
		}
		p.advance(step, floats.Dot(step, gradient))
	}
	return fmt.Errorf("in %s %w", p.span, errScale)
}

// gradient is what each row lacks. miss is the largest of those, as a share of its row's size.
func (p *program) gradient() (gradient []float64, miss float64) {
	gradient, sizes := slices.Clone(p.gaps), slices.Clone(p.sizes)
	for c := range p.variables {
		d := p.variables[c].value()
		for _, a := range p.variables[c].column {
			gradient[a.row] -= a.coefficient * d
			sizes[a.row] += math.Abs(a.coefficient * d)
		}
	}
	for row, dropped := range p.dropped {
		if dropped {
			gradient[row] = 0
		}
	}
	return gradient, largestShare(gradient, sizes)
}

// recentre moves the centre of each costless slack to its value, and reports whether any had far to go.
func (p *program) recentre() (moved bool) {
	const negligible = 1e-14 * looseness
	for c := p.values; c < len(p.variables); c++ {
		v := &p.variables[c]
		shift := v.value() - v.centre
		if v.costless && math.Abs(shift) > negligible*p.sizes[v.column[0].row] {
			v.centre += shift
			v.unclipped += shift
			moved = true
		}
	}
	return moved
}

// newtonStep solves A V A' step = gradient, where V has the variances of the variables within their bounds.
func (p *program) newtonStep(gradient []float64) []float64 {
	scales := make([]float64, len(p.variables))
	for c, v := range p.variables {
		if v.unclipped >= v.lower && v.unclipped <= v.upper {
			scales[c] = math.Sqrt(v.variance)
		}
	}
	f := p.gram(scales)
	for c := p.values; c < len(scales); c++ {
		f.diagonal[p.variables[c].column[0].row] += scales[c] * scales[c]
	}
	floats.AddScaled(f.diagonal, damping, p.diagonal)
	f.decompose(func(row int, pivot float64) bool { return p.dropped[row] || !(pivot > 0) })
	step := slices.Clone(gradient)
	f.solve(step)
	return step
}

// provesInfeasible is Farkas's test: the rows, weighted by the step, ask for more than the bounds can give.
func (p *program) provesInfeasible(step []float64) bool {
	shortfall, size := p.shortfall(step)
	return shortfall > tolerance*size
}

// shortfall is by how much they do so. A variable with no bound is taken to stop far beyond any figure in the rows,
// because the step leaves it out only up to rounding.
func (p *program) shortfall(step []float64) (shortfall, size float64) {
	reach := 1000 * slices.Max(p.sizes)
	for row, weight := range step {
		shortfall += weight * p.gaps[row]
		size += math.Abs(weight) * p.sizes[row]
	}
	for c := range p.variables {
		v := &p.variables[c]
		pull := dot(v.column, step)
		shortfall -= pull * v.clip(math.Copysign(reach, pull))
	}
	return shortfall, size
}

// advance goes as far along the step as the dual rises, and at most all the way. slope is its rise at the start.
func (p *program) advance(step []float64, slope float64) {
	const bisections, rounding = 90, 1e-9
	pulls := make([]float64, len(p.variables))
	for c, v := range p.variables {
		pulls[c] = dot(v.column, step)
	}
	length := 1.0
	if p.flattening(pulls, length) > (1+rounding)*slope {
		short := 0.0
		for range bisections {
			if middle := (short + length) / 2; p.flattening(pulls, middle) < slope {
				short = middle
			} else {
				length = middle
			}
		}
	}
	for c := range p.variables {
		p.variables[c].unclipped += length * p.variables[c].variance * pulls[c]
	}
}

// flattening is how much of its slope the dual has lost after the given length of a step.
func (p *program) flattening(pulls []float64, length float64) (lost float64) {
	for c := range p.variables {
		v := &p.variables[c]
		lost += pulls[c] * (v.clip(v.unclipped+length*v.variance*pulls[c]) - v.value())
	}
	return lost
}
