package bench

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"
)

// stockSpline passes a cubic spline through the ratios of the stocks to the indicator, or their differences if λ is 0.
// Beyond the stocks it passes through knots that return to the bias at the rate ρ, as in G-Series.
func stockSpline(l *layout, x []float64, c constraints, r *Result) (values, std []float64, err error) {
	for _, b := range l.benchmarks {
		if total := l.total(b); total.From != total.To {
			return nil, nil, refuse(BadTarget,
				"this method is for stocks, and the totals are taken as %ss", l.Aggregation)
		}
	}
	additive := l.Adjustment.Lambda == 0
	knots := map[int]float64{}
	for k, total := range c.totals {
		t := total.From
		knots[t] = c.values[k] / x[t]
		if additive {
			knots[t] = c.values[k] - x[t]
		}
	}
	r.Bias = l.bias(x)
	// The ends are stocks and not locked values, so that a lock by itself moves nothing.
	first, last := l.total(l.benchmarks[0]).To, l.total(l.benchmarks[len(l.benchmarks)-1]).To
	if forecast := c.totals[len(c.totals)-1].To; math.IsNaN(l.Locked.At(l.span.From.Add(forecast))) {
		last = max(last, forecast)
	}
	l.addReturningKnots(knots, first, -1, first, r.Bias)
	l.addReturningKnots(knots, last, 1, len(x)-1-last, r.Bias)

	var times, heights []float64
	for _, t := range slices.Sorted(maps.Keys(knots)) {
		times, heights = append(times, float64(t)), append(heights, knots[t])
	}
	var curve interp.ClampedCubic
	if curve.Fit(times, heights) != nil {
		return nil, nil, refuse(BadTarget, "no spline can be computed; check the size of the figures")
	}
	values = make([]float64, len(x))
	for t := range values {
		values[t] = x[t] * curve.Predict(float64(t))
		if additive {
			values[t] = x[t] + curve.Predict(float64(t))
		}
	}
	return values, nil, nil
}

// addReturningKnots adds knots beyond the one at end, in a direction in which the result has room more periods.
// The first is a year away, so that the spline keeps its slope for a while, unless a ρ near 1 asks for a flat end.
func (l *layout) addReturningKnots(knots map[int]float64, end, direction, room int, bias float64) {
	const flatMonthlyRho = 0.995
	rho, year := l.Adjustment.Rho, int(l.Frequency)
	nearest := year
	if rho > math.Pow(flatMonthlyRho, 12/float64(year)) {
		nearest = 1
	}
	for d := nearest; d <= max(room, nearest)+year; d++ {
		if _, locked := knots[end+direction*d]; !locked {
			knots[end+direction*d] = bias + math.Pow(rho, float64(d))*(knots[end]-bias)
		}
	}
}
