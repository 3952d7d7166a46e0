package formula

import (
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/stats/airline"
	"benchdesk/project/report"
)

// forecast adds periods after the last figure. Gaps stay as they are.
func forecast(c call) (Value, error) {
	x := c.arguments[0].Trim()
	future := series.Span{From: x.End().Add(1), To: x.End().Add(c.periods())}
	return c.complete(future, "forecast")
}

func fill(c call) (Value, error) {
	return c.complete(c.arguments[0].Trim().Span(), "filled")
}

// complete supplies the figures that the first argument lacks in the span, marks them and names the model.
func (c call) complete(span series.Span, done string) (Value, error) {
	x := c.arguments[0]
	completion, err := airline.Complete(x.Series, span)
	if err != nil {
		return Value{}, c.fault(x.node, "%s %v", c.quote(x.node), err)
	}
	whole := x.Over(series.Span{From: x.Trim().Start, To: span.To})
	if len(completion.Supplied) == 0 {
		return Value{whole, x.Marks}, nil
	}
	marks := slices.Clone(x.Marks)
	for _, p := range completion.Supplied {
		whole.Values[p.Sub(whole.Start)] = completion.At(p)
		marks = append(marks, report.MarksOf(report.Forecast, series.Span{From: p, To: p})...)
	}
	name := c.quote(x.node)
	c.say(report.Note, "%s is %s in %s by %s.",
		name, done, series.Describe(completion.Supplied), completion.Description)
	if completion.Doubt != "" {
		c.say(report.Warning, "Check what was %s for %s. %s", done, name, completion.Doubt)
	}
	if gaps := whole.Where(math.IsNaN); gaps != nil {
		c.say(report.Note, "%s still has gaps in %s, which fill would close.", name, series.Describe(gaps))
	}
	return Value{whole, marks}, nil
}
