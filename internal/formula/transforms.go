package formula

import (
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/stats/daily"
	"benchdesk/project/report"
)

func elementary(name, help string, f func(float64) float64, why string) Function {
	apply := func(c call) (Value, error) {
		x := c.arguments[0]
		values := c.each(c.node, x.Span(), why, func(p series.Period) (float64, bool) {
			return f(x.At(p)), !math.IsNaN(x.At(p))
		})
		return Value{values, x.Marks}, nil
	}
	return Function{
		Name: name, Usage: name + "(x)", Help: help,
		parameters: []parameter{seriesOrNumber}, scalar: f, apply: apply,
	}
}

func lag(c call) (Value, error) {
	const lastYear = 9999
	x, n := c.arguments[0], c.periods()
	lagged := series.Series{Start: x.Start.Add(n), Values: x.Values}
	if lagged.Start.Year() < 1 || lagged.End().Year() > lastYear {
		return Value{}, c.fault(c.node, "%s lies outside the years 1 to %d", c.quote(c.node), lastYear)
	}
	return Value{lagged, x.Marks.Shift(n)}, nil
}

func change(c call) (Value, error) {
	return c.compare("it is too large", func(now, before float64) float64 { return now - before })
}

func growth(c call) (Value, error) {
	return c.compare("the earlier figure is zero or less", func(now, before float64) float64 {
		if before <= 0 {
			return math.NaN()
		}
		return 100 * (now/before - 1)
	})
}

// compare sets each figure against the one so many periods before.
func (c call) compare(why string, f func(now, before float64) float64) (Value, error) {
	x, n := c.arguments[0], c.periods()
	span := series.Span{From: x.Start.Add(n), To: x.End()}
	values := c.each(c.node, span, why, func(p series.Period) (float64, bool) {
		now, before := x.At(p), x.At(p.Add(-n))
		return f(now, before), !math.IsNaN(now) && !math.IsNaN(before)
	})
	return Value{values, slices.Concat(x.Marks, x.Marks.Shift(n))}, nil
}

func aggregating(name string, f series.Frequency) Function {
	return Function{
		Name: name, Usage: name + `(x, "sum")`,
		Help:       "The sum of each " + f.Noun() + `, or its "average", "first" or "last" figure.`,
		parameters: []parameter{aSeries, anAggregation},
		apply:      func(c call) (Value, error) { return c.aggregate(f) },
		role:       ofLastFigure,
	}
}

func (c call) aggregate(f series.Frequency) (Value, error) {
	x := c.arguments[0]
	if f >= x.Freq() {
		return Value{}, c.fault(c.node, "%s is %s, and %s is not a lower frequency", c.quote(x.node), x.Freq(), f)
	}
	low := daily.Aggregate(x.Trim(), f, aggregationOf(c.arguments[1].node))
	if incomplete := low.Where(math.IsNaN); incomplete != nil {
		c.say(report.Note, "%s does not cover all of %s, which therefore has no figure.",
			c.quote(x.node), series.Describe(incomplete))
	}
	low = c.each(c.node, low.Span(), "it is too large", func(p series.Period) (float64, bool) {
		return low.At(p), !math.IsNaN(low.At(p))
	})
	return Value{low.Trim(), x.Marks}, nil
}

func rebase(c call) (Value, error) {
	x := c.arguments[0]
	year := series.NewPeriod(series.Annual, int(c.arguments[1].number), 1)
	mean := daily.Aggregate(x.Series, series.Annual, series.Average).At(year)
	switch {
	case math.IsNaN(mean):
		return Value{}, c.fault(c.arguments[1].node, "%s does not cover all of %v", c.quote(x.node), year)
	case mean <= 0:
		return Value{}, c.fault(c.arguments[1].node, "the mean of %s in %v is not above zero", c.quote(x.node), year)
	}
	values := c.each(c.node, x.Span(), "it is too large", func(p series.Period) (float64, bool) {
		return 100 * x.At(p) / mean, !math.IsNaN(x.At(p))
	})
	return Value{values, x.Marks}, nil
}

func splice(c call) (Value, error) {
	old, recent := c.arguments[0], c.arguments[1]
	if old.Freq() != recent.Freq() {
		return Value{}, c.fault(c.node, "%s is %s, but %s is %s",
			c.quote(old.node), old.Freq(), c.quote(recent.node), recent.Freq())
	}
	both := recent.Combine(old.Series, func(a, b float64) float64 { return a + b }).Trim()
	if both.Len() == 0 {
		return Value{}, c.fault(c.node, "%s and %s have no period in common, so nothing links them",
			c.quote(old.node), c.quote(recent.node))
	}
	link, start := both.Start, recent.Trim().Start
	ratio := recent.At(link) / old.At(link)
	if !(ratio > 0) || !isFinite(ratio) {
		return Value{}, c.fault(c.node,
			"the two series cannot be linked in %v: one is zero, or their signs differ", link)
	}
	earlier := series.Span{From: old.Trim().Start, To: start.Add(-1)}
	if earlier.Len() == 0 {
		c.say(report.Warning, "%s does not begin before %s, so it adds nothing. The old series comes first in splice.",
			c.quote(old.node), c.quote(recent.node))
		return recent.Value, nil
	}
	span := series.Span{From: earlier.From, To: recent.End()}
	values := c.each(c.node, span, "it is too large", func(p series.Period) (float64, bool) {
		x := recent.At(p)
		if earlier.Contains(p) {
			x = ratio * old.At(p)
		}
		return x, !math.IsNaN(x)
	})
	c.say(report.Note, "%s is linked to %s in %v.", c.quote(old.node), c.quote(recent.node), link)
	return Value{values, slices.Concat(old.Marks.Over(earlier), recent.Marks)}, nil
}
