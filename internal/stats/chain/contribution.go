package chain

import "benchdesk/core/series"

// Formula is a way to split growth under the annual overlap.
type Formula string

// The formulas agree within a year. Across a year end, only the additive one leaves no residual.
const (
	Additive   Formula = "additive"
	Bundesbank Formula = "bundesbank"
)

// Contribution is the part's contribution, in percentage points, to the chain's growth on lag periods before.
// The lag is at most a year. It needs no volume of the part, which may therefore cross zero.
//
// With s the part's share in the total at the prices that the chain uses, it is s(t) I(t) / I(t−lag) less the part's
// share in the base of the comparison. Since both kinds of share sum to 1, the contributions sum to the growth.
func (c *Chain) Contribution(part Value, lag int, formula Formula) series.Series {
	if c.overlap != AnnualOverlap && lag > 1 {
		return c.cumulated(c.Contribution(part, 1, formula), lag)
	}
	return tabulate(c.Index.Span(), func(t series.Period) float64 {
		base := t.Add(-lag)
		baseShare := c.share(part, base)
		if yearOf(base) != yearOf(t) {
			baseShare = c.repricedShare(part, base, formula)
		}
		return 100 * (c.share(part, t)*over(c.Index.At(t), c.Index.At(base)) - baseShare)
	})
}

// AnnualContribution is the part's contribution to the growth of each complete year on the year before.
func (c *Chain) AnnualContribution(part Value) series.Series {
	return tabulate(c.Annual.Span(), func(y series.Period) float64 {
		before := y.Add(-1)
		return 100 * (c.meanShare(part, y)*c.Annual.At(y)/c.Annual.At(before) - c.weight(part, before))
	})
}

// Portion is what the part makes up of the index. Unlike the parts' own volumes, their portions add up.
func (c *Chain) Portion(part Value) series.Series {
	return tabulate(c.Index.Span(), func(t series.Period) float64 { return c.share(part, t) * c.Index.At(t) })
}

func (c *Chain) share(part Value, t series.Period) float64 {
	return over(c.valued(part, t), c.valued(c.value, t))
}

// meanShare is share for a whole year.
func (c *Chain) meanShare(part Value, y series.Period) float64 {
	if c.startsAtOwnPrices && y == c.Annual.Start {
		return c.weight(part, y)
	}
	year := series.Span{From: y, To: y}
	return over(part.Previous.Total(year, series.Sum), c.value.Previous.Total(year, series.Sum))
}

// weight is the part's share in a year at current prices.
func (c *Chain) weight(part Value, y series.Period) float64 {
	return part.Mean.At(y) / c.value.Mean.At(y)
}

// repricedShare is the part's share in a period of the previous year, at the prices that the following year uses.
func (c *Chain) repricedShare(part Value, t series.Period, formula Formula) float64 {
	y := yearOf(t)
	switch {
	case c.overlap != AnnualOverlap:
		return over(part.Own.At(t), c.value.Own.At(t))
	case formula == Bundesbank:
		return over(part.Own.At(t)*c.Annual.At(y)/c.value.Mean.At(y), c.Index.At(t))
	default:
		return c.share(part, t) + c.weight(part, y) - c.meanShare(part, y)
	}
}

// cumulated adds up the changes in level that the contributions of the last lag periods stand for.
func (c *Chain) cumulated(contribution series.Series, lag int) series.Series {
	return tabulate(c.Index.Span(), func(t series.Period) float64 {
		change := 0.0
		for back := range lag {
			change += contribution.At(t.Add(-back)) * c.Index.At(t.Add(-back-1))
		}
		return over(change, c.Index.At(t.Add(-lag)))
	})
}
