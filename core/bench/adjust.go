package bench

import (
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// adjust runs the methods that move one indicator, or a flat line, as little as they can.
func adjust(l *layout, r *Result) (err error) {
	x := series.Constant(l.span, 1).Values
	switch {
	case len(l.x) > 1:
		return refuse(BadIndicator,
			"this method adjusts one indicator, and %d are given; choose one, or use a regression method", len(l.x))
	case len(l.x) == 1 && l.Method != Uniform:
		x = l.x[0].Values
		if err := l.checkSigns(); err != nil {
			return err
		}
	}
	c := l.constraints()
	if l.Adjustment.NextRatio != 0 && len(l.x) == 1 {
		x, err = l.forecastRatio(x, &c)
		if err != nil {
			return err
		}
	}
	var values, std []float64
	switch l.Method {
	case DentonCholette, Denton:
		values, std, err = l.followModel(differenced(l.Adjustment.Differences, l.Method == Denton), x, c)
	case Spline:
		values, std, err = l.followModel(cubicSpline(), x, c)
	case CholetteDagum:
		values, std, err = l.choletteDagum(x, c, r)
	case GrowthRates:
		values, err = l.preserveGrowth(x, c, r)
	case ProRata, Uniform:
		values, err = l.prorate(x, c)
	default:
		err = refuse(BadAdjustment, "there is no method %q", l.Method)
	}
	if err != nil {
		return err
	}
	n := l.span.Len()
	r.Estimate = l.series(values[:n])
	r.Std = l.series(std[:min(n, len(std))])
	return nil
}

// IsProportional reports whether the method works on the ratio of the result to its indicator.
func (p *Problem) IsProportional() bool {
	switch p.Method {
	case DentonCholette, Denton, Spline:
		return p.Adjustment.Proportional
	case CholetteDagum:
		return p.Adjustment.Lambda != 0
	default:
		return p.Method == GrowthRates || p.Method == ProRata
	}
}

// checkSigns refuses an indicator that a ratio cannot follow. Pro rata and Cholette-Dagum keep zeros at zero.
func (l *layout) checkSigns() error {
	if !l.IsProportional() {
		return nil
	}
	x, name := l.x[0], l.Indicators[0].Name
	keepsZeros := l.Method == ProRata || l.Method == CholetteDagum && l.Adjustment.Lambda > 0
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
	next := l.lastPeriod().Add(1)
	b := Benchmark{Span: l.Subperiods(next), Aggregation: l.Aggregation}
	if b.Span.From.Index > l.span.To.Index {
		return nil, refuse(BadAdjustment, "a ratio is forecast for %v, but the indicator ends in %v", next, l.span.To)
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

// lastPeriod is the last period of the target that is in use.
func (l *layout) lastPeriod() (last series.Period) {
	for _, b := range l.benchmarks {
		if !b.Period.IsZero() {
			last = b.Period
		}
	}
	return last
}

// followModel lets the difference from x, or the ratio to it, follow the model.
func (l *layout) followModel(m statespace.Model, x []float64, c constraints) (values, std []float64, err error) {
	base, weights := x, []float64(nil)
	if l.Adjustment.Proportional {
		weights = x
	}
	if m.Start.Diffuse.Cols > 0 && (l.Adjustment.Proportional || len(l.x) == 0) {
		base = make([]float64, len(x)) // The diffuse level takes up x, whatever its unit.
	}
	values, s, err := distribute(m, base, weights, c)
	return values, stdOf(s, weights), err
}

// stdOf is the standard deviation of weights times the signal, with the variance estimated from the totals.
func stdOf(s statespace.Spread, weights []float64) []float64 {
	freedom := s.Likelihood.Observations - s.Likelihood.Diffuse
	if freedom == 0 {
		return nil
	}
	std := make([]float64, len(s.Variance))
	for t, variance := range s.Variance {
		std[t] = math.Abs(weightAt(weights, t)) * math.Sqrt(variance*s.Likelihood.SumSquares/float64(freedom))
	}
	return std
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

// prorate scales x by one ratio for each total. Periods without a total take the ratio before them,
// or the first one. Locked periods keep their values, and the rest of their total is shared out.
func (l *layout) prorate(x []float64, c constraints) ([]float64, error) {
	if gaps := l.Target.Trim().Where(math.IsNaN); gaps != nil && l.Method == Uniform {
		return nil, refuse(BadTarget, "%q has no value in %s, so there is nothing to share out there",
			l.Target.Name, series.Describe(gaps))
	}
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
			span := series.Span{From: l.span.From.Add(total.From), To: l.span.From.Add(total.To)}
			return nil, refuse(NotProportional,
				"the indicator is zero throughout %v, so that total cannot be shared out in proportion", span)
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
	low := l.span.From.Add(total.To).First(l.shiftUnit()).Add(-l.Shift).First(l.Target.Freq())
	return max(l.Subperiods(low).From.Sub(l.span.From), 0)
}
