package bench

import (
	"math"
	"slices"

	"benchdesk/core/statespace"
)

// smooth spreads each column of rows, which are totals of weights times the signal of m, over n periods.
func smooth(
	m statespace.Model, weights []float64, n int, totals []statespace.Total, rows statespace.Matrix,
) (statespace.Spread, error) {
	s, err := statespace.SmoothTotals(m, weights, n, totals, rows)
	if err != nil {
		err = refuse(BadTarget, "this method needs at least %d totals, and has %d", m.Start.Diffuse.Cols, len(totals))
	}
	return s, err
}

// distribute returns base plus weights times the signal of m that meets the constraints.
func distribute(m statespace.Model, base, weights []float64, c constraints) ([]float64, statespace.Spread, error) {
	values := slices.Clone(base)
	s, err := addSignal(values, m, weights, c)
	if err != nil {
		return nil, s, err
	}
	return values, s, refine(values, m, weights, c)
}

func addSignal(values []float64, m statespace.Model, weights []float64, c constraints) (statespace.Spread, error) {
	s, err := smooth(m, weights, len(values), c.totals, statespace.Column(c.gaps(values)))
	for t, signal := range s.Signal.Data {
		values[t] += weightAt(weights, t) * signal
	}
	return s, err
}

func weightAt(weights []float64, t int) float64 {
	if weights == nil {
		return 1
	}
	return weights[t]
}

// refine distributes what rounding has left of the binding totals. That matters when the
// indicator is far larger than the totals, or the periods are many.
func refine(values []float64, m statespace.Model, weights []float64, c constraints) error {
	const rounds, enough = 3, 1e-3 * Tolerance
	for range rounds {
		rest, missed := constraints{c.totals, slices.Clone(c.values)}, false
		for k, gap := range c.gaps(values) {
			if c.totals[k].Variance > 0 {
				rest.values[k] -= gap
			} else if math.Abs(gap) > enough*math.Abs(c.values[k]) {
				missed = true
			}
		}
		if !missed {
			break
		}
		if _, err := addSignal(values, m, weights, rest); err != nil {
			return err
		}
	}
	return nil
}

// differenced is the model whose smoothing is Denton's method.
func differenced(differences int, zeroStart bool) statespace.Model {
	arima := statespace.ARIMA{Differences: differences, ZeroStart: zeroStart}
	m, _ := arima.Model() // It has no autoregression to fail.
	return m
}
