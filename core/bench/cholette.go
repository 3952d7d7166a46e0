package bench

import (
	"math"
	"slices"

	"benchdesk/core/statespace"
)

// choletteDagum is the regression-based benchmarking of Dagum and Cholette (2006). The indicator, corrected
// for bias, has errors with standard deviation √alterability |x|^λ and autocorrelation ρ.
func choletteDagum(l *layout, x []float64, c constraints, r *Result) (values, std []float64, err error) {
	a := l.Adjustment
	m, innovation := differenced(1, false), 1.0
	if a.Rho < 1 {
		m, err = (&statespace.ARIMA{AR: []float64{a.Rho}}).Model()
		if err != nil {
			return nil, nil, refuse(BadAdjustment, "rho is %g, and must be above -1", a.Rho)
		}
		innovation = math.Sqrt(1 - a.Rho*a.Rho)
	} else if slices.ContainsFunc(l.benchmarks, func(b Benchmark) bool { return b.Alterability > 0 }) {
		return nil, nil, refuse(BadAdjustment,
			"with rho 1 every benchmark binds; lower rho, or remove the benchmarks' alterability")
	}
	r.Bias = l.bias(x)
	if math.IsNaN(r.Bias) || math.IsInf(r.Bias, 0) || r.Bias == 0 && a.Lambda != 0 {
		return nil, nil, refuse(NotProportional,
			"the bias is zero, or the indicator adds up to zero, which leaves nothing to adjust in proportion")
	}
	corrected, weights := make([]float64, len(x)), make([]float64, len(x))
	for t := range x {
		if a.Lambda == 0 {
			corrected[t] = x[t] + r.Bias
		} else {
			corrected[t] = x[t] * r.Bias
		}
		weights[t] = innovation * math.Pow(math.Abs(corrected[t]), a.Lambda)
	}
	for _, period := range sortedPeriods(a.IndicatorAlterability) {
		span := l.Subperiods(period)
		if period.Freq > l.Frequency || !l.span.Contains(span.From) || !l.span.Contains(span.To) {
			return nil, nil, refuse(BadAdjustment,
				"an alterability is given for %v, which is not a period of the result (%v)", period, l.span)
		}
		for i := range span.Len() {
			weights[span.From.Sub(l.span.From)+i] *= math.Sqrt(a.IndicatorAlterability[period])
		}
	}
	for t, weight := range weights {
		if locked := l.Locked.At(l.span.From.Add(t)); weight == 0 && !math.IsNaN(locked) {
			corrected[t] = locked // The smoother cannot move it there.
		}
	}
	values, s, err := distribute(m, corrected, weights, c)
	return values, r.stdOf(errorModel{Model: m, weights: weights, totals: c.totals}, s), err
}

// bias is added to the indicator if λ is 0, and multiplies it otherwise.
func (l *layout) bias(x []float64) float64 {
	a := l.Adjustment
	var totals, indicator, periods float64
	for _, b := range l.benchmarks {
		total := l.total(b)
		totals += b.Value
		indicator += sum(total, x, nil)
		periods += total.Scale * float64(total.To-total.From+1)
	}
	switch {
	case a.EstimateBias && a.Lambda == 0:
		return (totals - indicator) / periods
	case a.EstimateBias:
		return totals / indicator
	case a.Bias != nil:
		return *a.Bias
	case a.Lambda == 0:
		return 0
	default:
		return 1
	}
}
