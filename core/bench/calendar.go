package bench

import (
	"math"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// errorModel says that the errors of an adjustment are weights times the signal of a model, given its totals.
type errorModel struct {
	statespace.Model
	weights []float64
	totals  []statespace.Total
	// periods and variance are set once the totals have been smoothed. variance scales the model's own.
	periods  int
	variance float64
}

// stdOf is the standard deviation of weights times the signal, with the variance estimated from the totals.
func (r *Result) stdOf(m errorModel, s statespace.Spread) []float64 {
	r.freedom = s.Likelihood.Observations - s.Likelihood.Diffuse
	if r.freedom == 0 {
		return nil
	}
	m.periods, m.variance = len(s.Variance), s.Likelihood.SumSquares/float64(r.freedom)
	if r.problem.Calendar != 0 {
		r.errors = &m
	}
	std := make([]float64, m.periods)
	for t, variance := range s.Variance {
		std[t] = math.Abs(weightAt(m.weights, t)) * math.Sqrt(variance*s.Likelihood.SumSquares/float64(r.freedom))
	}
	return std
}

// stdOfSums gives the standard deviations of further totals, which follow one another without overlap.
// A cumulator carries each in the state, so that the covariances of its periods count.
func (m *errorModel) stdOfSums(sums []statespace.Total) []float64 {
	summing := statespace.NewCumulator(m.periods, sums).Wrap(m.Model, m.weights)
	carrying := summing
	carrying.Loading = m.Loading
	observed := statespace.NewCumulator(m.periods, m.totals)
	zeros := statespace.NewMatrix(len(m.totals), 1) // Variances do not depend on the figures.
	smoother := statespace.Record(observed.Wrap(carrying, m.weights), observed.Spread(zeros)).Smooth()
	std := make([]float64, len(sums))
	for k, total := range sums {
		z, _ := summing.Loading.Load(total.To, 0, nil)
		_, variance := smoother.Signal(total.To, z)
		std[k] = math.Sqrt(m.variance * variance)
	}
	return std
}

// calendarize aggregates the result to the calendar's periods (Quenneville, Picard and Fortier 2013).
func (l *layout) calendarize(r *Result) error {
	if l.traits.regression || l.Calendar >= l.Frequency {
		return refuse(BadFrequency, "only the methods that adjust one indicator can go on to longer periods")
	}
	estimate := r.Estimate.Aggregate(l.Calendar, l.Aggregation).Trim()
	if estimate.Len() == 0 {
		return refuse(BadIndicator, "the indicators run from %v, which holds no whole %s", l.span, l.Calendar.Noun())
	}
	r.Calendar = &Result{Estimate: estimate, Std: series.Missing(estimate.Span()), problem: r.problem, detail: r}
	if r.errors == nil {
		return nil
	}
	sums := make([]statespace.Total, estimate.Len())
	for i := range sums {
		p := estimate.Start.Add(i)
		sums[i] = l.total(Benchmark{Span: series.Span{From: p, To: p}.In(l.Frequency), Aggregation: l.Aggregation})
	}
	r.Calendar.Std.Values = r.errors.stdOfSums(sums)
	return nil
}
