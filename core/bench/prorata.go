package bench

import (
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

func proRata(l *layout, x []float64, c constraints, _ *Result) (values, std []float64, err error) {
	values, err = l.prorate(x, c)
	return values, nil, err
}

func uniform(l *layout, x []float64, c constraints, r *Result) (values, std []float64, err error) {
	if gaps := l.missingTotals(); gaps != nil {
		return nil, nil, refuse(BadTarget, "%q has no value in %s, so there is nothing to share out there",
			l.Target.Name, series.Describe(gaps))
	}
	return proRata(l, x, c, r)
}

// prorate scales x by one ratio for each total. Periods without a total take the ratio before them,
// or the first one. Locked periods keep their values, and the rest of their total is shared out.
func (l *layout) prorate(x []float64, c constraints) ([]float64, error) {
	ratios := slices.Repeat([]float64{math.NaN()}, len(x))
	locked := l.Locked.Over(series.Span{From: l.span.From, To: l.span.From.Add(len(x) - 1)}).Values
	isLocked := func(t int) bool { return l.Locked.Len() > 0 && !math.IsNaN(locked[t]) }
	for k, total := range c.totals {
		rest, open := c.values[k]/total.Scale, 0.0
		for t := total.From; t <= total.To; t++ {
			if isLocked(t) && total.From < total.To {
				rest -= locked[t]
			} else {
				open += x[t]
			}
		}
		if open == 0 && rest != 0 {
			return nil, l.refuseZeros(total)
		}
		for t := l.wholePeriodStart(total); t <= total.To && open != 0; t++ {
			ratios[t] = rest / open
		}
	}
	values := make([]float64, len(x))
	ratio := 0.0
	if first := slices.IndexFunc(ratios, func(v float64) bool { return !math.IsNaN(v) }); first >= 0 {
		ratio = ratios[first]
	}
	for t := range values {
		if !math.IsNaN(ratios[t]) {
			ratio = ratios[t]
		}
		values[t] = ratio * x[t]
		if isLocked(t) {
			values[t] = locked[t]
		}
	}
	return values, nil
}

// wholePeriodStart is where a total's ratio begins to apply: a closing stock speaks for its whole period.
func (l *layout) wholePeriodStart(total statespace.Total) int {
	if l.Aggregation != series.Last {
		return total.From
	}
	end := l.span.From.Add(total.To)
	if l.Coverage.IsZero() {
		return max(l.Subperiods(l.targetPeriod(end)).From.Sub(l.span.From), 0)
	}
	for _, b := range l.benchmarks {
		if b.Span.Contains(end) {
			return max(b.Span.From.Sub(l.span.From), 0)
		}
	}
	return total.From
}
