package formula

import (
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/project/report"
)

func decumulate(c call) (Value, error) {
	x := c.arguments[0]
	opening, err := c.openingPosition()
	if err != nil {
		return Value{}, err
	}
	if years := uncumulatedYears(x.Series, opening); years != nil {
		c.say(report.Warning, "The figures of %s do not add up through the year in %s, so they may not be "+
			"year-to-date figures. If their year opens in another month, give its number, as in decumulate(x, 4).",
			c.quote(x.node), series.Describe(years))
	}
	marks := slices.Clone(x.Marks)
	values := c.each(c.node, x.Span(), "it is too large", func(p series.Period) (float64, bool) {
		before := 0.0
		if p.Position() != opening {
			before = x.At(p.Add(-1))
			if basis := x.Marks.At(p.Add(-1)); basis != "" {
				marks = append(marks, report.MarksOf(basis, series.Span{From: p, To: p})...)
			}
		}
		return x.At(p) - before, !math.IsNaN(x.At(p)) && !math.IsNaN(before)
	})
	return Value{values.Trim(), marks}, nil
}

// openingPosition is the place in the calendar year of the period with which the figures start again.
func (c call) openingPosition() (int, error) {
	x, month := c.arguments[0], series.NewPeriod(series.Monthly, 2001, c.periods())
	if x.Freq() == series.Annual {
		return 0, c.fault(c.node, "%s is annual, so it holds no year-to-date figures", c.quote(x.node))
	}
	if x.Freq() == series.Daily && month.Position() > 1 {
		return 0, c.fault(c.node, "%s is daily, so its year can open only in January", c.quote(x.node))
	}
	opening := month.First(x.Freq())
	if opening.First(series.Monthly) != month {
		return 0, c.fault(c.arguments[1].node, "no %s begins in month %d", x.Freq().Noun(), month.Position())
	}
	return opening.Position(), nil
}

// uncumulatedYears lists the years, by their opening, whose figures halve at some point, or grow at less than a quarter
// of the pace of equal parts. A balance, which changes sign, may do either.
func uncumulatedYears(x series.Series, opening int) (years []series.Period) {
	const leastPace = 0.25
	if slices.ContainsFunc(x.Values, func(v float64) bool { return v < 0 }) {
		return nil
	}
	for i, first := range x.Values {
		p := x.Start.Add(i)
		if p.Position() != opening {
			continue
		}
		last, steps, halves := first, 0.0, false
		for next := p.Add(1); next.Position() != opening && !math.IsNaN(x.At(next)); next = next.Add(1) {
			halves = halves || x.At(next) < last/2
			last = x.At(next)
			steps++
		}
		if halves || last < first*(1+leastPace*steps) {
			years = append(years, p.First(series.Annual))
		}
	}
	return years
}
