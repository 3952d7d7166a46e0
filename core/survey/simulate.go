package survey

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/statespace"
)

// Simulate draws data like s.Data, with the same gaps and standard errors, and returns them with the true signal.
// The diffuse states start at zero, which changes neither the likelihood nor the error of any estimate.
// Every call takes as many draws from rng, whatever the parameters.
func (s *System) Simulate(values []float64, rng *rand.Rand) (data, signal []float64) {
	m := s.At(values)
	state, next := statespace.NewMatrix(s.states, 1), statespace.NewMatrix(s.states, 1)
	noise := statespace.NewMatrix(s.states, s.states)
	root := semidefiniteRoot(m.Start.Cov)
	draws := make([]float64, s.states)
	disturb := func() {
		for i := range draws {
			draws[i] = rng.NormFloat64()
			state.Data[i] += floats.Dot(root.Row(i)[:i+1], draws[:i+1])
		}
	}
	var z statespace.Row
	whole := s.survey.signal()
	for t := range s.model.Span.Len() {
		disturb()
		z = whole.row(t, z[:0])
		signal = append(signal, z.Dot(state.Data))
		for i := range m.Loading.Count() {
			var h float64
			z, h = m.Loading.Load(t, i, z[:0])
			y := z.Dot(state.Data) + math.Sqrt(h)*rng.NormFloat64()
			if math.IsNaN(s.Data[len(data)]) {
				y = math.NaN()
			}
			data = append(data, y)
		}
		m.Dynamics.Advance(t, next, state)
		state, next = next, state
		if t == 0 || s.model.Path != nil {
			clear(noise.Data)
			m.Dynamics.AddNoise(t, noise, 0)
			root = factorInPlace(noise)
		}
	}
	return data, signal
}

func semidefiniteRoot(v statespace.Matrix) statespace.Matrix {
	root := statespace.NewMatrix(v.Rows, v.Cols)
	copy(root.Data, v.Data)
	return factorInPlace(root)
}

// factorInPlace leaves the Cholesky factor in the lower triangle. Unlike gonum's, it allows variances of zero.
func factorInPlace(v statespace.Matrix) statespace.Matrix {
	for i := range v.Rows {
		row := v.Row(i)
		first := 0 // The factor keeps the zeros with which a row begins.
		for first < i && row[first] == 0 {
			first++
		}
		for j := first; j < i; j++ {
			if pivot := v.At(j, j); pivot > 0 {
				row[j] = (row[j] - floats.Dot(row[:j], v.Row(j)[:j])) / pivot
			} else {
				row[j] = 0
			}
		}
		row[i] = math.Sqrt(max(row[i]-floats.Dot(row[:i], row[:i]), 0))
	}
	return v
}
