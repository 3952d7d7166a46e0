package bench

import (
	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// dentonCholette is Denton's method without a term for the time before the first period (Cholette 1984).
func dentonCholette(l *layout, x []float64, c constraints, r *Result) (values, std []float64, err error) {
	m := differenced(l.Adjustment.Differences, false)
	if len(l.Adjustment.Shocks) > 0 && l.traits.isModelBased(l.Adjustment) {
		m, err = l.withShocks(m, len(x))
		if err != nil {
			return nil, nil, err
		}
	}
	return l.followModel(m, x, c, r)
}

// originalDenton takes the adjustment before the first period to be zero (Denton 1971).
func originalDenton(l *layout, x []float64, c constraints, r *Result) (values, std []float64, err error) {
	return l.followModel(differenced(l.Adjustment.Differences, true), x, c, r)
}

func spline(l *layout, x []float64, c constraints, r *Result) (values, std []float64, err error) {
	return l.followModel(cubicSpline(), x, c, r)
}

// followModel lets the difference from x, or the ratio to it, follow the model.
func (l *layout) followModel(m statespace.Model, x []float64, c constraints, r *Result) (y, std []float64, err error) {
	base, weights := x, []float64(nil)
	if l.Adjustment.Proportional {
		weights = x
		if err := l.checkShares(x, c); err != nil {
			return nil, nil, err
		}
	}
	if m.Start.Diffuse.Cols > 0 && (l.Adjustment.Proportional || len(l.x) == 0) {
		base = make([]float64, len(x)) // The diffuse level takes up x, whatever its unit.
	}
	y, s, err := distribute(m, base, weights, c)
	return y, r.stdOf(errorModel{Model: m, weights: weights, totals: c.totals}, s), err
}

// checkShares refuses a total that is to be shared out in proportion to nothing but zeros.
func (l *layout) checkShares(x []float64, c constraints) error {
	for k, total := range c.totals {
		if c.values[k] != 0 && sum(total, x, nil) == 0 {
			return l.refuseZeros(total)
		}
	}
	return nil
}

func (l *layout) refuseZeros(total statespace.Total) error {
	span := series.Span{From: l.span.From.Add(total.From), To: l.span.From.Add(total.To)}
	return refuse(NotProportional, "the indicator %q is zero throughout %v, so that figure cannot be met in proportion",
		l.Indicators[0].Name, span)
}

// cubicSpline is a twice integrated noise in continuous time, whose smoothed level is the natural
// cubic spline through its observations (Wahba 1978).
func cubicSpline() statespace.Model {
	m := statespace.LocalLinearTrend(0, 0)
	m.Dynamics = &statespace.Sparse{
		Size: 2,
		T: []statespace.Entry{
			{Row: 0, Col: 0, Value: 1}, {Row: 0, Col: 1, Value: 1},
			{Row: 1, Col: 1, Value: 1},
		},
		V: []statespace.Entry{
			{Row: 0, Col: 0, Value: 1.0 / 3},
			{Row: 1, Col: 0, Value: 0.5}, {Row: 1, Col: 1, Value: 1},
		},
	}
	return m
}
