package reconcile

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/parallel"
)

// ErrNeedsRaking says that a Denton form breaks a bound or an inequality, which only Raking can enforce.
var ErrNeedsRaking = errors.New("a bound or an inequality is broken, and only raking can enforce it")

// balance changes the adjustments, which are the best for the exact equalities, so that they also meet the
// inequalities and bounds, and allow for totals that may move. Each block is a quadratic program of its own.
func (t *table) balance(ctx context.Context, adjustments []float64) error {
	var programs []*program
	for _, b := range t.blocks {
		own := adjustments[b.offset:][:len(b.scales)]
		if !t.hasSoftTotals(b.year) && !t.breaksLimits(b.offset, own) {
			continue
		}
		if t.Method != Raking {
			return fmt.Errorf("in %s %w", b.span, ErrNeedsRaking)
		}
		p, err := t.newProgram(b.span, b.year)
		if err != nil {
			return err
		}
		programs = append(programs, p)
	}
	infeasible := make([]bool, len(programs))
	err := parallel.For(ctx, len(programs), func(i int) (err error) {
		p := programs[i]
		own := adjustments[p.offset:][:p.values]
		err = p.solve(ctx, own)
		if errors.Is(err, errInfeasible) {
			infeasible[i] = true
			return nil
		}
		for c := range own {
			own[c] = p.variables[c].value()
		}
		return err
	})
	if first := slices.Index(infeasible, true); err == nil && first >= 0 {
		return t.explain(ctx, programs[first])
	}
	return err
}

func (t *table) hasSoftTotals(year int) bool {
	return year != noYear && t.Totals != nil &&
		slices.ContainsFunc(t.Totals[year], func(total Total) bool { return total.variance() > 0 })
}

// breaksLimits reports whether the values from offset on, once adjusted, break a bound or an inequality.
// The Denton forms are allowed rounding errors, since they cannot be cured of them.
func (t *table) breaksLimits(offset int, adjustments []float64) bool {
	slack := tolerance
	if t.Method == Raking {
		slack = 0
	}
	for c, d := range adjustments {
		i, x := c%t.count, t.values[offset+c]
		if t.scales[offset+c] > 0 && max(t.lower[i].value-(x+d), x+d-t.upper[i].value) > slack*math.Abs(x) {
			return true
		}
	}
	for first := 0; first < len(adjustments); first += t.count {
		for _, k := range t.inequalities {
			id := t.constraints[k]
			excess, size := -id.Constant, 0.0
			for _, term := range id.Terms {
				x := term.Weight * (t.values[offset+first+term.Series] + adjustments[first+term.Series])
				excess += x
				size += math.Abs(x)
			}
			if id.Relation == AtLeast {
				excess = -excess
			}
			if excess > slack*size {
				return true
			}
		}
	}
	return false
}

// newProgram has a variable for the adjustment of each value, and a slack for each inequality and each soft total.
func (t *table) newProgram(span series.Span, year int) (*program, error) {
	hasTotal := func(total Total) bool { return !math.IsNaN(total.Sum) }
	s, err := t.shapeOf(span.Len(), slices.Concat(t.equalities, t.inequalities), t.totalled(year, hasTotal))
	if err != nil {
		return nil, err
	}
	p := &program{system: t.newSystem(s, span, year), values: len(s.columns), dropped: make([]bool, len(s.original))}
	p.diagonal = make([]float64, len(s.original))
	for c, column := range s.columns {
		v := variable{column: column, variance: p.scales[c] * p.scales[c]}
		if v.variance > 0 {
			v.lower = t.lower[c%t.count].value - t.values[p.offset+c]
			v.upper = t.upper[c%t.count].value - t.values[p.offset+c]
		}
		for _, a := range column {
			p.diagonal[a.row] += v.variance * a.coefficient * a.coefficient
		}
		p.variables = append(p.variables, v)
	}
	for row := range s.original {
		if slack, ok := t.slackOf(p, row); ok {
			p.variables = append(p.variables, slack)
		}
	}
	for row, d := range p.diagonal {
		if d == 0 { // Nothing in the row can move.
			p.diagonal[row] = max(p.sizes[row], 1)
		}
	}
	return p, nil
}

// slackOf is what a row's values may add up to less than it asks for, if there is any such thing.
func (t *table) slackOf(p *program, row int) (variable, bool) {
	slack := variable{column: []term{{row, 1}}, lower: math.Inf(-1), upper: math.Inf(1)}
	k, isTotal := p.meaning(row)
	if isTotal {
		slack.variance = t.total(p.year, k).variance()
		return slack, slack.variance > 0
	}
	slack.costless = true
	slack.variance = looseness * p.diagonal[row]
	if slack.variance == 0 {
		slack.variance = max(p.sizes[row], 1)
	}
	switch t.constraints[k].Relation {
	case AtMost:
		slack.lower = 0
	case AtLeast:
		slack.upper = 0
	default:
		return variable{}, false
	}
	return slack, true
}
