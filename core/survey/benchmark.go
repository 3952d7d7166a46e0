package survey

import (
	"fmt"
	"math"
	"math/rand/v2"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// Benchmark is the sum of the signal over some periods, known from outside the survey (Durbin and Quenneville 1997).
// With a StdError of zero it is exact. One that is not wholly within the model's span is not used.
type Benchmark struct {
	Span            series.Span
	Total, StdError float64
}

func (m Model) checkBenchmarks() error {
	for _, b := range m.Benchmarks {
		switch f := m.Span.From.Freq; {
		case b.Span.From.Freq != f || b.Span.To.Freq != f || b.Span.Len() == 0:
			return fmt.Errorf("the benchmark from %s does not cover %s periods", b.Span, f)
		case math.IsNaN(b.Total) || !(b.StdError >= 0):
			return fmt.Errorf("the benchmark from %s lacks a total or a standard error", b.Span)
		}
	}
	return nil
}

// benchmarks lists those that are used.
func (m Model) benchmarks() (within []Benchmark) {
	for _, b := range m.Benchmarks {
		if m.Span.Contains(b.Span.From) && m.Span.Contains(b.Span.To) {
			within = append(within, b)
		}
	}
	return within
}

// simulateBenchmarks draws benchmarks like the model's for another signal.
func (m Model) simulateBenchmarks(signal []float64, rng *rand.Rand) []Benchmark {
	drawn, truth := m.benchmarks(), series.Series{Start: m.Span.From, Values: signal}
	for k, b := range drawn {
		drawn[k].Total = truth.Total(b.Span, series.Sum) + b.StdError*rng.NormFloat64()
	}
	return drawn
}

// withBenchmarks gives the survey's state space form and its data, joined by any benchmarks.
// They add a cumulator of the signal to the state, and then the bias.
func (s *System) withBenchmarks(m statespace.Model) (statespace.Model, statespace.Matrix) {
	benchmarks, span := s.model.benchmarks(), s.model.Span
	if benchmarks == nil {
		return m, statespace.Column(s.Data)
	}
	totals, values := make([]statespace.Total, len(benchmarks)), make([]float64, len(benchmarks))
	for k, b := range benchmarks {
		from, to := b.Span.From.Sub(span.From), b.Span.To.Sub(span.From)
		totals[k] = statespace.Total{From: from, To: to, Scale: 1, Variance: b.StdError * b.StdError}
		values[k] = b.Total
	}
	cumulator := statespace.NewCumulator(span.Len(), totals)
	m.Loading = &loading{sums: []sum{s.survey.signal()}, noise: []float64{0}}
	joint := cumulator.Wrap(m, nil)
	own, lanes := s.loading.Count(), joint.Loading.Count()
	joint.Loading = stacked{s.loading, joint.Loading}

	spread := cumulator.Spread(statespace.Column(values)).Data
	var data []float64
	for t := range span.Len() {
		data = append(data, s.Data[t*own:(t+1)*own]...)
		data = append(data, spread[t*lanes:(t+1)*lanes]...)
	}
	if s.model.Biased {
		isWave := statespace.NewMatrix(len(data), 1)
		for i := range data {
			if i%(own+lanes) < len(s.model.Waves) {
				isWave.Data[i] = 1
			}
		}
		joint = statespace.Extend(joint, isWave)
	}
	return joint, statespace.Column(data)
}

// stacked has in each period the observations of one loading, and then those of another.
type stacked struct{ first, second statespace.Loading }

func (s stacked) Count() int { return s.first.Count() + s.second.Count() }

func (s stacked) Load(t, i int, z statespace.Row) (statespace.Row, float64) {
	if i < s.first.Count() {
		return s.first.Load(t, i, z)
	}
	return s.second.Load(t, i-s.first.Count(), z)
}
