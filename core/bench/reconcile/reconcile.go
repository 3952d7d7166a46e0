// Package reconcile adjusts series as little as possible so that parts add up to their totals in every period.
//
// The adjustment of series i in period t is s[i][t] u[i][t], where the scale s says how far that value may
// move. Raking minimises the sum of u², which falls apart into a small sparse problem for each year or
// period. The Denton forms minimise the squared changes of u, by conjugate gradients within the constraints.
package reconcile

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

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
	Sums         []Sum
	// Kept are spans, ascending and apart, over which every series keeps its sum. They are usually the years.
	Kept []series.Span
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
	results := make([]series.Series, t.count)
	for i, s := range p.Series {
		results[i] = series.Series{Start: s.Start, Values: slices.Clone(s.Values)}
		for period := range s.Values {
			results[i].Values[period] += t.scales[period*t.count+i] * u[period*t.count+i]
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
	for k, sum := range p.Sums {
		members := slices.Sorted(slices.Values(append([]int{sum.Total}, sum.Parts...)))
		unknown := members[0] < 0 || members[len(members)-1] >= len(p.Series)
		if unknown || len(slices.Compact(members)) <= len(sum.Parts) {
			return fmt.Errorf("sum %d names a series twice, or one that does not exist", k+1)
		}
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

// table holds the values of a problem and their scales, a period after another.
type table struct {
	Problem
	count          int
	start          series.Period
	values, scales []float64
	// targets have the sums that the kept spans must have.
	targets []float64
	blocks  []*block
}

func newTable(p Problem) *table {
	count, periods := len(p.Series), p.Series[0].Len()
	t := &table{
		Problem: p,
		count:   count,
		start:   p.Series[0].Start,
		values:  make([]float64, count*periods),
		scales:  make([]float64, count*periods),
	}
	t.targets = t.values
	for i, s := range p.Series {
		size := 0.0
		for _, x := range s.Values {
			size += math.Abs(x) / float64(periods)
		}
		if p.EqualWeights {
			size = 1
		}
		for period, x := range s.Values {
			t.values[period*count+i] = x
			t.scales[period*count+i] = math.Sqrt(p.Alterability[i]) * p.Method.scale(math.Abs(x), size)
		}
	}
	return t
}

// scale is the standard deviation of the adjustment to a value of a series with the given mean size.
func (m Method) scale(value, size float64) float64 {
	switch {
	case m == Additive:
		return math.Sqrt(size)
	case m == Proportional && value > 0:
		return value / math.Sqrt(size)
	}
	return math.Sqrt(value)
}
