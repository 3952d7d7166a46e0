// Package labour gives the labour force and the unemployment rate, with their errors, from estimates of the
// unemployed and the employed. The errors are those of the delta method.
package labour

import (
	"math"

	"benchdesk/core/series"
)

// Measure gives a function of the two counts, and its derivative by each.
type Measure func(unemployed, employed float64) (value, byUnemployed, byEmployed float64)

// Force is the labour force.
func Force(unemployed, employed float64) (value, byUnemployed, byEmployed float64) {
	return unemployed + employed, 1, 1
}

// Rate is the unemployed in per cent of the labour force. It is missing unless that is positive.
func Rate(unemployed, employed float64) (value, byUnemployed, byEmployed float64) {
	force := unemployed + employed
	if force <= 0 {
		force = math.NaN()
	}
	return 100 * unemployed / force, 100 * employed / (force * force), -100 * unemployed / (force * force)
}

// Estimate is a series with its standard deviations.
type Estimate struct{ Value, Std series.Series }

// Count is the estimate of a level. ChangeStd is the standard deviation of its change, and serves Change alone.
type Count struct {
	Estimate
	ChangeStd series.Series
}

// Counts are the two counts over a span, with the correlation between their errors.
type Counts struct {
	Span                 series.Span
	Unemployed, Employed Count
	Correlation          float64
}

// Level estimates the measure in each period.
func (c Counts) Level(measure Measure) Estimate {
	return c.each(func(p series.Period) (float64, float64) {
		value, byUnemployed, byEmployed := c.at(measure, p)
		return value, c.combined(byUnemployed*c.Unemployed.Std.At(p), byEmployed*c.Employed.Std.At(p))
	})
}

// Change estimates the measure's change over lag periods, which must be the lag of the counts' ChangeStd.
func (c Counts) Change(measure Measure, lag int) Estimate {
	return c.each(func(p series.Period) (float64, float64) {
		now, byUnemployed, byEmployed := c.at(measure, p)
		before, byUnemployedBefore, byEmployedBefore := c.at(measure, p.Add(-lag))
		return now - before, c.combined(
			c.Unemployed.weightedChangeStd(p, lag, byUnemployed, byUnemployedBefore),
			c.Employed.weightedChangeStd(p, lag, byEmployed, byEmployedBefore))
	})
}

func (c Counts) at(measure Measure, p series.Period) (value, byUnemployed, byEmployed float64) {
	return measure(c.Unemployed.Value.At(p), c.Employed.Value.At(p))
}

func (c Counts) each(estimate func(series.Period) (value, std float64)) Estimate {
	e := Estimate{series.Missing(c.Span), series.Missing(c.Span)}
	for t := range e.Value.Values {
		if value, std := estimate(c.Span.From.Add(t)); !math.IsNaN(value) {
			e.Value.Values[t], e.Std.Values[t] = value, std
		}
	}
	return e
}

// combined is the standard deviation of the sum of the two counts' parts, whose own are given with their signs.
func (c Counts) combined(a, b float64) float64 {
	return math.Sqrt(max(a*a+b*b+2*c.Correlation*a*b, 0))
}

// weightedChangeStd is the standard deviation of now × error(p) - before × error(p - lag), with the sign of now.
// The covariance of the two errors is the one that the standard deviation of the plain change implies.
func (c Count) weightedChangeStd(p series.Period, lag int, now, before float64) float64 {
	std, stdBefore, change := c.Std.At(p), c.Std.At(p.Add(-lag)), c.ChangeStd.At(p)
	variance := now*before*change*change + (now-before)*(now*std*std-before*stdBefore*stdBefore)
	return math.Copysign(math.Sqrt(max(variance, 0)), now)
}
