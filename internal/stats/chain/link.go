package chain

import (
	"context"
	"errors"
	"fmt"
	"math"

	"benchdesk/core/bench"
	"benchdesk/core/series"
)

// Overlap is the way in which one year's prices are linked to the next's.
type Overlap string

// The overlaps. They agree for annual data.
const (
	// AnnualOverlap links through whole years, so that the periods add up to the annual chain.
	AnnualOverlap Overlap = "annual"
	// OneQuarter links through the last period of each year, which leaves no step between years.
	OneQuarter Overlap = "one-quarter"
	// OneQuarterBenchmarked is OneQuarter, benchmarked to the annual chain.
	OneQuarterBenchmarked Overlap = "one-quarter-benchmarked"
)

// The reasons that Link has no result.
var (
	ErrCrossesZero = errors.New("it crosses zero")
	ErrZeroYear    = errors.New("it is zero for a whole year")
	ErrTooShort    = errors.New("it needs current prices for a complete year, and figures for the period after that")
)

// Chain is a chain-linked volume index, which is 1 in its first year.
type Chain struct {
	Index series.Series
	// Annual holds the mean of each complete year. It has the first year even where Index does not.
	Annual series.Series

	value   Value
	overlap Overlap
	// startsAtOwnPrices says that the periods of the first year are valued at that year's prices.
	startsAtOwnPrices bool
}

// Link chains a value for as long as each previous year is complete.
func Link(ctx context.Context, v Value, overlap Overlap) (*Chain, error) {
	if v.Crosses {
		return nil, ErrCrossesZero
	}
	if years := v.Mean.Where(func(x float64) bool { return x == 0 }); years != nil {
		return nil, fmt.Errorf("%w, %v", ErrZeroYear, years[0])
	}
	span := v.linkable()
	if span.Len() == 0 {
		return nil, ErrTooShort
	}
	first := yearOf(span.From)
	c := &Chain{value: v, overlap: overlap, Annual: v.annualChain(first)}
	c.startsAtOwnPrices = overlap != AnnualOverlap || math.IsNaN(v.Previous.At(span.From))
	c.Index = series.Missing(span)
	for i := range c.Index.Values {
		t := span.From.Add(i)
		c.Index.Values[i] = c.valued(v, t) * c.factor(yearOf(t))
		if yearOf(t) != first && math.IsNaN(c.Index.Values[i]) {
			return nil, fmt.Errorf("it has no figure at own-year prices for %v, or that is zero",
				c.linkPeriod(yearOf(t)))
		}
	}
	c.Index = c.Index.Trim()
	if overlap == OneQuarterBenchmarked {
		return c, c.benchmark(ctx)
	}
	if overlap == OneQuarter {
		means := AnnualMeans(c.Index)
		for i := 1; i < c.Annual.Len(); i++ {
			c.Annual.Values[i] = means.At(first.Add(i))
		}
	}
	return c, nil
}

// linkable runs from the first year that the next can be linked to, to the last period that can be linked.
func (v Value) linkable() series.Span {
	none := series.Span{To: series.Period{Index: -1}}
	if v.Mean.Len() == 0 || v.Previous.Len() == 0 {
		return none
	}
	f := v.Previous.Freq()
	first := v.Mean.Start
	first.Index = max(first.Index, yearOf(v.Previous.Start.Add(-1)).Index)
	last := v.Previous.End()
	last.Index = min(last.Index, v.Mean.End().Add(1).Last(f).Index)
	if yearOf(last).Index <= first.Index {
		return none
	}
	return series.Span{From: first.First(f), To: last}
}

// annualChain is A(y) = A(y−1) PYP̄(y) / CP̄(y−1).
func (v Value) annualChain(first series.Period) series.Series {
	chain, previous := series.Series{Start: first, Values: series.Values{1}}, AnnualMeans(v.Previous)
	for y := first.Add(1); ; y = y.Add(1) {
		next := chain.At(y.Add(-1)) * previous.At(y) / v.Mean.At(y.Add(-1))
		if math.IsNaN(next) {
			return chain
		}
		chain.Values = append(chain.Values, next)
	}
}

// valued is the chain's own value, or that of one of its parts, at the prices that the chain uses in t.
func (c *Chain) valued(v Value, t series.Period) float64 {
	if c.startsAtOwnPrices && yearOf(t) == c.Annual.Start {
		return v.Own.At(t)
	}
	return v.Previous.At(t)
}

// factor turns the values of a year into the index.
func (c *Chain) factor(y series.Period) float64 {
	switch {
	case y == c.Annual.Start && c.startsAtOwnPrices:
		return 1 / c.value.Mean.At(y)
	case y == c.Annual.Start:
		return over(1, c.value.Previous.Total(series.Span{From: y, To: y}, series.Average))
	case c.overlap == AnnualOverlap:
		return c.Annual.At(y.Add(-1)) / c.value.Mean.At(y.Add(-1))
	default:
		link := c.linkPeriod(y)
		return over(c.Index.At(link), c.value.Own.At(link))
	}
}

// linkPeriod is the last period before a year.
func (c *Chain) linkPeriod(y series.Period) series.Period { return y.First(c.Index.Freq()).Add(-1) }

// benchmark moves the index to the annual chain by proportional Denton-Cholette, from the second year on.
func (c *Chain) benchmark(ctx context.Context) error {
	later := series.Span{From: c.Annual.Start.Add(1)}
	if c.Annual.Len() < 2 {
		return nil
	}
	result, err := bench.Disaggregate(ctx, bench.Problem{
		Target:      bench.Named{Name: "annual chain", Series: c.Annual.Over(later)},
		Indicators:  []bench.Named{{Name: "index", Series: c.Index.Over(later)}},
		Frequency:   c.Index.Freq(),
		Aggregation: series.Average,
		Method:      bench.DentonCholette,
		Adjustment:  bench.Adjustment{Proportional: true, Differences: 1},
	})
	if err != nil {
		return fmt.Errorf("its index cannot be benchmarked: %w", err)
	}
	copy(c.Index.Values[result.Estimate.Start.Sub(c.Index.Start):], result.Estimate.Values)
	return nil
}
