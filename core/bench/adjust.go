package bench

import (
	"context"
	"slices"

	"benchdesk/core/series"
)

// An adjuster moves x as little as it can to meet the constraints. std is nil if it has no model of its errors.
type adjuster func(l *layout, x []float64, c constraints, r *Result) (values, std []float64, err error)

// adjusting makes the solver of a method that moves one indicator, or a flat line.
func adjusting(adjust adjuster) solver {
	return func(_ context.Context, l *layout, r *Result) error {
		x, err := l.preliminary()
		if err != nil {
			return err
		}
		c := l.constraints()
		if l.Adjustment.NextRatio != 0 && len(l.x) == 1 {
			x, err = l.forecastRatio(x, &c)
			if err != nil {
				return err
			}
		}
		values, std, err := adjust(l, x, c, r)
		if err != nil {
			return err
		}
		n := l.span.Len()
		r.Estimate = l.series(values[:n])
		r.Std = l.series(std[:min(n, len(std))])
		return nil
	}
}

// preliminary is the series to adjust.
func (l *layout) preliminary() ([]float64, error) {
	switch {
	case len(l.x) > 1:
		return nil, refuse(BadIndicator,
			"this method adjusts one indicator, and %d are given; choose one, or use a regression method", len(l.x))
	case len(l.x) == 0 || l.traits.flat:
		return series.Constant(l.span, 1).Values, nil
	default:
		return l.x[0].Values, l.checkSigns()
	}
}

// checkSigns refuses an indicator that a ratio cannot follow.
func (l *layout) checkSigns() error {
	if !l.traits.proportional.holds(l.Adjustment) {
		return nil
	}
	x, name := l.x[0], l.Indicators[0].Name
	keepsZeros := l.traits.keepsZeros.holds(l.Adjustment)
	if zeros := x.Where(func(v float64) bool { return v == 0 }); zeros != nil && !keepsZeros {
		return refuse(NotProportional, "the indicator %q is zero in %s, which a proportional method cannot follow",
			name, series.Describe(zeros))
	}
	positive := slices.IndexFunc(x.Values, func(v float64) bool { return v > 0 })
	negative := slices.IndexFunc(x.Values, func(v float64) bool { return v < 0 })
	if positive >= 0 && negative >= 0 {
		return refuse(NotProportional, "the indicator %q changes sign in %v, which a proportional method cannot follow",
			name, x.Start.Add(max(positive, negative)))
	}
	return nil
}

// forecastRatio adds a total for the period after the last one. Where the indicator does not reach
// its end, it is continued for this purpose at its latest growth on a year earlier.
func (l *layout) forecastRatio(x []float64, c *constraints) ([]float64, error) {
	b := Benchmark{Span: l.nextSpan(), Aggregation: l.Aggregation}
	if b.Span.From.Index > l.span.To.Index {
		return nil, refuse(BadAdjustment, "a ratio is forecast for %v, but the indicator ends in %v",
			b.Span, l.span.To)
	}
	if l.isLocked(b) {
		return x, nil
	}
	total, year := l.total(b), int(l.Frequency)
	x = slices.Clone(x)
	for t := len(x); t <= total.To; t++ {
		if t > year && x[t-1-year] != 0 {
			x = append(x, x[t-1]*x[t-year]/x[t-1-year])
		} else {
			x = append(x, x[t-1])
		}
	}
	c.add(total, l.Adjustment.NextRatio*sum(total, x, nil))
	return x, nil
}
