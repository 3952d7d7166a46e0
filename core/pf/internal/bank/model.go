// Package bank runs many Kalman filters on one model, which differ only in the correlation of two
// state disturbances. Filters lie across the lanes of the processor's vectors.
// Equation numbers are those of Schiavoni and others (2021).
package bank

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/statespace"
)

// Model is a state space model and its data, with one correlation left open.
type Model struct {
	// transition holds the rows of T, and noise is V at a correlation of zero.
	transition []statespace.Row
	noise      statespace.Matrix
	pair       [2]int
	mean       []float64
	variance   statespace.Matrix
	periods    []period
}

type period struct {
	observations []observation
	// constant is the part of the log density that all filters share.
	constant float64
}

// observation is y = z' alpha + noise of variance h.
type observation struct {
	y, h float64
	z    statespace.Row
	// gain is set if the observation fixes a diffuse element.
	gain []float64
}

// NewModel takes a model whose dynamics are the same in every period, whose rows name a state at
// most once, and in which the disturbances of the pair of states are not correlated.
//
// The diffuse gains do not depend on the disturbances, so one run of the engine gives them for all filters.
func NewModel(m statespace.Model, data []float64, pair [2]int) *Model {
	n, count := m.Dynamics.Dim(), m.Loading.Count()
	b := &Model{
		transition: make([]statespace.Row, n), noise: statespace.NewMatrix(n, n), pair: pair,
		mean: make([]float64, n), variance: statespace.NewMatrix(n, n), periods: make([]period, len(data)/count),
	}
	copy(b.mean, m.Start.Mean)
	copy(b.variance.Data, m.Start.Cov.Data)
	m.Dynamics.AddNoise(0, b.noise, 0)
	dense := statespace.NewMatrix(n, n)
	m.Dynamics.Advance(0, dense, statespace.Identity(n))
	for i := range n {
		for j, weight := range dense.Row(i) {
			if weight != 0 {
				b.transition[i] = append(b.transition[i], statespace.Term{State: j, Weight: weight})
			}
		}
	}
	b.periods[0].constant = m.Start.LogScale
	for _, taken := range statespace.Record(m, statespace.Column(data)).Innovations() {
		p, o := &b.periods[taken.Period], observation{y: data[taken.Period*count+taken.Index]}
		o.z, o.h = m.Loading.Load(taken.Period, taken.Index, nil)
		if taken.Step == statespace.Diffuse {
			o.gain = floats.ScaleTo(make([]float64, n), 1/taken.FInf, taken.MInf)
			p.constant -= math.Log(taken.FInf) / 2
		}
		p.observations = append(p.observations, o)
	}
	return b
}

// Size gives the number of states and of periods.
func (m *Model) Size() (states, periods int) { return len(m.transition), len(m.periods) }
