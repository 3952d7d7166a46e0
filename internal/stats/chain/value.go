// Package chain links volume measures from year to year, and splits their growth into contributions.
//
// Volumes do not add up, but values at the prices of one year do. So everything starts from a Value, and a total is
// the chain of the sum of its parts' Values. In the comments a bar is the mean over a year, and t lies in year y.
package chain

import (
	"math"
	"slices"

	"benchdesk/core/series"
)

// Value is a part or a total at the prices that add up.
type Value struct {
	// Mean is annual: the mean per period, at current prices, of each complete year.
	Mean series.Series
	// Previous is at the average prices of the previous year, and Own at those of its own year.
	Previous, Own series.Series
	// Crosses says that it changes sign, and so cannot be chained.
	Crosses bool
}

// FromVolume unchains a volume of any reference year or unit: PYP(t) = V(t) CP̄(y−1) / V̄(y−1).
// The current prices have its frequency, or are annual means.
func FromVolume(current, volume series.Series) Value {
	v := Value{Mean: AnnualMeans(current), Crosses: crossesZero(current) || crossesZero(volume)}
	prices := Prices(current, volume)
	v.Previous = byYear(volume, prices, 1, times)
	v.Own = v.revalue(volume, prices)
	return v
}

// FromPrevious takes values at previous-year prices. Own is as if all periods of a year had the same mix of products.
func FromPrevious(current, previous series.Series) Value {
	v := Value{Mean: AnnualMeans(current), Previous: previous, Crosses: crossesZero(current) || crossesZero(previous)}
	v.Own = v.revalue(previous, Prices(current, previous))
	if previous.Freq() == series.Annual {
		v.Own = current
	}
	return v
}

// Prices is value over quantity in each complete year. Where the figures cross zero their sums can cancel, so their
// sizes are summed instead. A year without any quantity takes the price of the next that has one, or of the last.
func Prices(current, quantity series.Series) series.Series {
	quantity = quantity.Aggregate(current.Freq(), series.Average)
	if crossesZero(current) || crossesZero(quantity) {
		current, quantity = current.Map(math.Abs), quantity.Map(math.Abs)
	}
	values, quantities := AnnualMeans(current), AnnualMeans(quantity)
	prices := values.Combine(quantities, over)
	known := prices.Trim()
	fallback := 1.0
	if known.Len() > 0 {
		fallback = known.At(known.End())
	}
	for i, price := range slices.Backward(prices.Values) {
		if quantities.At(prices.Start.Add(i)) == 0 {
			prices.Values[i] = fallback
		} else if !math.IsNaN(price) {
			fallback = price
		}
	}
	return prices.Trim()
}

// revalue gives quantities the prices of their own year, so that they add up to the year at current prices.
// The remainder is zero unless the figures cross zero.
func (v Value) revalue(quantity, prices series.Series) series.Series {
	own := byYear(quantity, prices, 0, times)
	remainder := v.Mean.Combine(AnnualMeans(own), func(mean, got float64) float64 { return mean - got })
	return byYear(own, remainder, 0, func(x, r float64) float64 { return x + r })
}

// Sum adds up values with their weights, over the periods that they share.
func Sum(parts []Value, weights []float64) Value {
	add := func(field func(Value) series.Series) series.Series {
		list := make([]series.Series, len(parts))
		for i, part := range parts {
			list[i] = field(part)
		}
		return Weighted(list, weights)
	}
	total := Value{
		Mean:     add(func(v Value) series.Series { return v.Mean }),
		Previous: add(func(v Value) series.Series { return v.Previous }),
		Own:      add(func(v Value) series.Series { return v.Own }),
	}
	both := series.Series{Values: slices.Concat(total.Mean.Values, total.Previous.Values)}
	total.Crosses = crossesZero(both)
	return total
}

// Weighted is the weighted sum of series, over the periods that they share.
func Weighted(list []series.Series, weights []float64) series.Series {
	sum := series.Constant(list[0].Span(), 0)
	for i, s := range list {
		sum = sum.Combine(s, func(total, x float64) float64 { return total + weights[i]*x })
	}
	return sum.Trim()
}

// AnnualMeans has the complete years alone.
func AnnualMeans(s series.Series) series.Series {
	return s.Aggregate(series.Annual, series.Average).Trim()
}

// byYear combines each period with the annual figure of so many years before.
func byYear(s, annual series.Series, lag int, f func(x, yearly float64) float64) series.Series {
	return tabulate(s.Span(), func(t series.Period) float64 { return f(s.At(t), annual.At(yearOf(t).Add(-lag))) })
}

func tabulate(span series.Span, f func(t series.Period) float64) series.Series {
	s := series.Missing(span)
	for i := range s.Values {
		s.Values[i] = f(span.From.Add(i))
	}
	return s.Trim()
}

func yearOf(t series.Period) series.Period { return t.First(series.Annual) }

func crossesZero(s series.Series) bool {
	return slices.ContainsFunc(s.Values, func(x float64) bool { return x > 0 }) &&
		slices.ContainsFunc(s.Values, func(x float64) bool { return x < 0 })
}

func times(a, b float64) float64 { return a * b }

// over is a quotient that is missing, and not infinite, where the divisor is zero.
func over(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}
