package bench

import (
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/statespace"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// INSEE's two steps are a regression whose residuals move from total to total, and then additive Denton on those
// residuals. The rules for rho and for extending the residuals are those of the R package disaggR.

func (l *layout) checkTwoSteps() error {
	if m := l.Model; m.Residuals != AR1 && m.Residuals != RWAR1 || m.Logs != NoLogs || m.ZeroStart {
		return refuse(BadParameters, "the two steps work in levels or in differences, without logs or a zero start")
	}
	if gaps := l.missingTotals(); gaps != nil {
		return refuse(BadTarget, "%q has no total for %s, and the two steps need totals without gaps",
			l.Target.Name, series.Describe(gaps))
	}
	return nil
}

func (l *layout) inDifferences() bool { return l.Model.Residuals == RWAR1 }

// constantOfTotals is the regressor whose totals are 1, or in differences rise by 1.
func (l *layout) constantOfTotals(p series.Period) float64 {
	periods := float64(l.Frequency) / float64(l.Target.Freq())
	if !l.Coverage.IsZero() {
		periods = float64(l.benchmarks[0].Span.Len())
	}
	value := 1.0
	if l.Aggregation == series.Sum {
		value /= periods
	}
	if l.inDifferences() {
		value *= float64(p.Sub(l.trendOrigin())+1) / periods
	}
	return value
}

// steps lays the sample out in the time of the residuals' model, in which under two steps each total is one period.
func (e *estimator) steps() []statespace.Total {
	if !e.traits.twoStep {
		return e.sample.totals
	}
	steps := make([]statespace.Total, len(e.sample.totals))
	for k := range steps {
		steps[k] = statespace.Total{From: k, To: k, Scale: 1}
	}
	return steps
}

// iterateRho alternates between the regression and the autocorrelation of its residuals (Prais and Winsten 1954).
// It stops as early as disaggR does, since a tighter rule would give other figures.
func (e *estimator) iterateRho() (float64, error) {
	const mostRounds, settled = 50, 0.001
	rho := 0.0
	for range mostRounds {
		if _, err := e.evaluate([]float64{rho}); err != nil || e.ols.Exact() {
			return rho, err
		}
		before := rho
		rho = autocorrelation(e.sampleResiduals())
		if math.Abs(rho-before) <= settled {
			break
		}
	}
	return rho, nil
}

// sampleResiduals are those of the last evaluation: of the totals, or in differences of their changes.
func (e *estimator) sampleResiduals() []float64 {
	residuals := e.sample.gaps(e.design.effect(e.ols.Coefficients()))
	if !e.inDifferences() {
		return residuals
	}
	last := len(residuals) - 1
	return floats.SubTo(make([]float64, last), residuals[1:], residuals[:last])
}

// autocorrelation centres the values once, and stays short of a unit root.
func autocorrelation(values []float64) float64 {
	const widest = 1 - 1e-6
	centred := slices.Clone(values)
	floats.AddConst(-stat.Mean(values, nil), centred)
	later, earlier := centred[1:], centred[:len(centred)-1]
	rho := floats.Dot(later, earlier) / (floats.Norm(later, 2) * floats.Norm(earlier, 2))
	if math.IsNaN(rho) {
		return 0
	}
	return max(-widest, min(rho, widest))
}

// spreadResiduals is the second step. Its totals are the real ones, and forecast ones wherever the result goes beyond.
func (e *estimator) spreadResiduals(r *Result) error {
	fitted := e.series(e.design.effect(e.ols.Coefficients()))
	r.Fit.RegressionPart = fitted
	outer, err := e.outerResiduals(fitted, r.Fit.Parameters[0].Value)
	if err != nil {
		return err
	}
	wide := *e.layout
	for _, b := range outer {
		wide.span.From.Index = min(wide.span.From.Index, b.Span.From.Index)
		wide.span.To.Index = max(wide.span.To.Index, b.Span.To.Index)
	}
	base := series.Constant(wide.span, 0)
	copy(base.Values[e.span.From.Sub(base.Start):], fitted.Values)
	for i, b := range outer {
		outer[i].Value += base.Total(b.Span, b.Aggregation)
	}
	wide.benchmarks = slices.Concat(e.benchmarks, outer)
	values, _, err := distribute(differenced(1, false), base.Values, nil, wide.constraints())
	r.Estimate = wide.series(values).Over(e.span)
	return err
}

// outerResiduals extends the residuals of the totals over the periods of totals that the result touches beyond them.
func (e *estimator) outerResiduals(fitted series.Series, rho float64) ([]Benchmark, error) {
	const mostGrowth = 1e4
	residuals := slices.Clone(e.benchmarks)
	for k, b := range residuals {
		residuals[k].Value -= fitted.Total(b.Span, b.Aggregation)
	}
	backwards := 0.0
	if rho != 0 {
		backwards = 1 / rho
	}
	last := len(residuals) - 1
	before := e.continueResiduals(residuals[min(1, last)], residuals[0], -1, backwards)
	if math.Pow(math.Abs(backwards), float64(len(before))) > mostGrowth {
		return nil, refuse(BadParameters, "before the first total the two steps divide the residual by rho (%.2g) "+
			"again and again, so it explodes; leave rho at 0, or start the indicators later", rho)
	}
	return append(before, e.continueResiduals(residuals[max(last-1, 0)], residuals[last], 1, rho)...), nil
}

// continueResiduals goes on from the outermost two, multiplying the residual, or its change, by a factor at each step.
func (e *estimator) continueResiduals(inner, b Benchmark, direction int, factor float64) (list []Benchmark) {
	change := b.Value - inner.Value
	for {
		if e.Coverage.IsZero() {
			b.Period = b.Period.Add(direction)
			b.Span = e.Subperiods(b.Period)
		} else {
			step := direction * b.Span.Len()
			b.Span = series.Span{From: b.Span.From.Add(step), To: b.Span.To.Add(step)}
		}
		if b.Span.From.Index > e.span.To.Index || b.Span.To.Index < e.span.From.Index {
			return list
		}
		if e.inDifferences() {
			change *= factor
			b.Value += change
		} else {
			b.Value *= factor
		}
		list = append(list, b)
	}
}
