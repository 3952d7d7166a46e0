// Package reconcile adjusts series as little as possible so that parts add up to their totals in every period.
//
// The adjustment of series i in period t is s[i][t] u[i][t], where the scale s says how far that value may
// move. Raking minimises the sum of u², which falls apart into a small sparse problem for each year or
// period. The Denton forms minimise the squared changes of u, by conjugate gradients within the constraints.
// Where raking then breaks a bound or an inequality, that year or period is solved again as a quadratic program.
package reconcile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
)

// Method is what the adjustments keep small.
type Method int

const (
	// Raking keeps levels: an adjustment has the variance alterability × |value|, and periods are independent.
	Raking Method = iota
	// Proportional keeps growth rates: the adjustment as a share of |value| changes little between periods.
	Proportional
	// Additive keeps changes: the adjustment itself changes little between periods.
	Additive
)

// Sum says that some series add up to another. The numbers are places in Problem.Series.
type Sum struct {
	Total int
	Parts []int
}

// Problem is series and the constraints that they must meet.
type Problem struct {
	// Series cover the same periods, without gaps.
	Series []series.Series
	// Alterability has a weight for each series. One with 0 does not move.
	Alterability []float64
	// ByPeriod replaces the alterability of single values.
	ByPeriod map[Cell]float64
	Sums     []Sum
	// Identities are further constraints. Contradictions number them after the Sums.
	Identities []Identity
	// NonNegative keeps every value from going below zero. As with any bound, a value that cannot move is exempt.
	NonNegative bool
	// Kept are spans, ascending and apart, over which every series keeps its sum. They are usually the years.
	Kept []series.Span
	// Totals, if set, replaces those sums. It has, for each kept span, an entry for each series.
	Totals [][]Total
	// Settle is for sums over the kept spans that do not yet add up. The sums to keep are then
	// those that result from reconciling each period on its own, which is the method with a Rho of 0.
	Settle bool
	Method Method
	// Rho is the autocorrelation of the adjustments in the Denton forms. At 1, which needs a kept span,
	// they are the first-difference forms of Denton as Cholette modified them.
	Rho float64
	// EqualWeights gives every series the same weight in the Denton forms.
	// Otherwise the weights are such that series share a gap in proportion to their mean size, as in raking.
	EqualWeights bool
	// Lambda, if set, is the power of |value| that the Denton forms measure an adjustment by.
	// Proportional has 1, and Additive 0.
	Lambda *float64
}

// errScale means that rounding errors kept the constraints from being met.
var errScale = errors.New("the series or their alterabilities differ too much in size to be reconciled accurately")

// Solve returns the reconciled series. If the constraints cannot all hold, the error is Contradictions.
func (p Problem) Solve(ctx context.Context) ([]series.Series, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	t := newTable(p)
	if p.Settle {
		alone := p
		alone.Kept, alone.Settle, alone.Rho = nil, false, 0
		settled, err := alone.Solve(ctx)
		if err != nil {
			return nil, err
		}
		alone.Series = settled
		t.targets = newTable(alone).values
	}
	if err := t.crossedBounds(); err != nil {
		return nil, err
	}
	if err := t.prepare(ctx); err != nil {
		return nil, err
	}
	u := make([]float64, len(t.values))
	if err := t.meetConstraints(u); err != nil {
		return nil, err
	}
	if p.Method != Raking {
		if err := t.smooth(ctx, u); err != nil {
			return nil, err
		}
		if err := t.meetConstraints(u); err != nil {
			return nil, err
		}
	}
	adjustments := floats.MulTo(u, t.scales, u)
	if err := t.balance(ctx, adjustments); err != nil {
		return nil, err
	}
	results := make([]series.Series, t.count)
	for i, s := range p.Series {
		results[i] = series.Series{Start: s.Start, Values: slices.Clone(s.Values)}
		for period := range s.Values {
			results[i].Values[period] += adjustments[period*t.count+i]
		}
	}
	return results, nil
}

func (p Problem) validate() error {
	if len(p.Series) == 0 || p.Series[0].Len() == 0 || len(p.Alterability) != len(p.Series) {
		return errors.New("reconciling needs series with values, and an alterability for each")
	}
	span := p.Series[0].Span()
	for i, s := range p.Series {
		if s.Span() != span || slices.ContainsFunc(s.Values, isNotFinite) {
			return fmt.Errorf("series %d does not have a value in every period of %s, and in no other", i+1, span)
		}
		if c := p.Alterability[i]; c < 0 || isNotFinite(c) {
			return fmt.Errorf("series %d has the alterability %g", i+1, c)
		}
	}
	if err := cmp.Or(p.validateConstraints(), p.validateFreedoms()); err != nil {
		return err
	}
	next := span.From
	for _, kept := range p.Kept {
		kept = kept.In(next.Freq)
		if kept.Len() == 0 || kept.From.Index < next.Index || kept.To.Index > span.To.Index {
			return fmt.Errorf("the kept span %s overlaps another, or lies outside %s", kept, span)
		}
		next = kept.To.Add(1)
	}
	if p.Method != Raking && !(p.Rho >= 0 && p.Rho < 1 || p.Rho == 1 && len(p.Kept) > 0) {
		return fmt.Errorf("rho is %g, but must be from 0 to below 1, or 1 if some totals over time are kept", p.Rho)
	}
	return nil
}

func isNotFinite(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
