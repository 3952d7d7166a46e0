package reconcile

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
)

// suspect is one thing that a user could give up: a constraint, a series' total, or a series' being non-negative.
type suspect struct {
	role role
	// place is that of the constraint, or of the series.
	place int
}

type role int

const (
	aConstraint role = iota
	aTotal
	aSign
)

// explain names constraints of an infeasible program that cannot hold together, and of which none can be spared.
// A contradiction within one period is the clearest, so it looks for one first.
func (t *table) explain(ctx context.Context, p *program) error {
	for i := 0; p.year != noYear && i < p.span.Len(); i++ {
		period := p.span.From.Add(i)
		single, err := t.newProgram(series.Span{From: period, To: period}, noYear)
		if err != nil {
			return err
		}
		if errors.Is(single.solve(ctx, nil), errInfeasible) {
			return t.explain(ctx, single)
		}
	}
	p, needed := t.irreducible(ctx, p)
	shortfall, _ := p.shortfall(p.ray)
	c := Contradiction{Span: p.span, Gap: shortfall / floats.Norm(p.ray, math.Inf(1)), Bounded: true}
	lists := [...]*[]int{aConstraint: &c.Sums, aTotal: &c.Kept, aSign: &c.NonNegative}
	for _, s := range needed {
		*lists[s.role] = append(*lists[s.role], s.place)
	}
	return cmp.Or(ctx.Err(), error(Contradictions{c}))
}

// irreducible is the deletion filter of Chinneck and Dravnieks (1991): it gives up each suspect in turn, for good
// if the rest still contradict each other. It returns the program of those that are left.
func (t *table) irreducible(ctx context.Context, p *program) (*program, []suspect) {
	// Each trial is a solution, so a large program leaves later suspects untried. They do contradict each other.
	const mostWork = 2_000_000
	const noise = 1e-7
	needed := t.suspects(p, noise)
	if trial := t.restricted(p, needed); !errors.Is(trial.solve(ctx, nil), errInfeasible) {
		needed = t.suspects(p, 0) // What looked like noise in the proof was part of it.
	}
	trials := mostWork / len(p.variables)
	for i := 0; i < len(needed) && trials > 0; trials-- {
		rest := slices.Delete(slices.Clone(needed), i, i+1)
		trial := t.restricted(p, rest)
		if errors.Is(trial.solve(ctx, nil), errInfeasible) {
			p, needed = trial, rest
		} else {
			i++
		}
	}
	return p, needed
}

// suspects lists what takes part in the proof that a program is infeasible, by more than a share of noise.
func (t *table) suspects(p *program, noise float64) []suspect {
	least := noise * floats.Norm(p.ray, math.Inf(1))
	var list []suspect
	for row, weight := range p.ray {
		if math.Abs(weight) > least {
			list = append(list, p.suspectOf(row))
		}
	}
	for c := range p.values {
		switch i, pull := c%t.count, dot(p.variables[c].column, p.ray); {
		case p.variables[c].variance == 0:
		case pull < -least:
			list = append(list, t.lower[i].suspect(i))
		case pull > least:
			list = append(list, t.upper[i].suspect(i))
		}
	}
	slices.SortFunc(list, func(a, b suspect) int { return cmp.Or(int(a.role-b.role), a.place-b.place) })
	return slices.Compact(list)
}

func (p *program) suspectOf(row int) suspect {
	place, isTotal := p.meaning(row)
	if isTotal {
		return suspect{aTotal, place}
	}
	return suspect{aConstraint, place}
}

func (l limit) suspect(ofSeries int) suspect {
	if l.constraint == nonNegative {
		return suspect{aSign, ofSeries}
	}
	return suspect{aConstraint, l.constraint}
}

// restricted is the program with nothing enforced but these.
func (t *table) restricted(p *program, enforced []suspect) *program {
	isEnforced := map[suspect]bool{}
	for _, s := range enforced {
		isEnforced[s] = true
	}
	trial := *p
	trial.variables, trial.dropped = slices.Clone(p.variables), make([]bool, len(p.dropped))
	for row := range trial.dropped {
		trial.dropped[row] = !isEnforced[p.suspectOf(row)]
	}
	for c := range p.values {
		i, v := c%t.count, &trial.variables[c]
		if v.variance == 0 {
			continue
		}
		if !isEnforced[t.lower[i].suspect(i)] {
			v.lower = math.Inf(-1)
		}
		if !isEnforced[t.upper[i].suspect(i)] {
			v.upper = math.Inf(1)
		}
	}
	return &trial
}

// crossedBounds finds a series whose lower bound lies above its upper one.
func (t *table) crossedBounds() error {
	for i, lower := range t.lower {
		upper := t.upper[i]
		if lower.value <= upper.value+tolerance*math.Abs(upper.value) {
			continue
		}
		c := Contradiction{Span: t.Series[i].Span(), Gap: lower.value - upper.value, Bounded: true}
		c.Sums = []int{upper.constraint}
		if lower.constraint == nonNegative {
			c.NonNegative = []int{i}
		} else {
			c.Sums = append(c.Sums, lower.constraint)
		}
		return Contradictions{c}
	}
	return nil
}
