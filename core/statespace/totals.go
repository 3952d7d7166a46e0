package statespace

// Spread is the signal of a model in every period, given its totals.
type Spread struct {
	// Signal has a row for each period, and a column for each column of the totals.
	Signal     Matrix
	Variance   []float64
	Likelihood Likelihood
}

// SmoothTotals spreads each column of rows, which are totals of weights times the signal of m, over the periods.
// Nil weights are all 1. The loading of m is the same in every period.
func SmoothTotals(m Model, weights []float64, periods int, totals []Total, rows Matrix) (Spread, error) {
	s := Spread{Signal: NewMatrix(periods, rows.Cols), Variance: make([]float64, periods)}
	if process, ok := asAutoregression(m); ok && exactAndInOrder(totals) && process.setWeights(weights) {
		process.smooth(&s, totals, rows)
		return s, nil
	}
	c := NewCumulator(periods, totals)
	history := Record(c.Wrap(m, weights), c.Spread(rows))
	s.Likelihood = history.Likelihood
	if s.Likelihood.Unresolved > 0 {
		return s, ErrUnidentified
	}
	smoother := history.Smooth()
	z, _ := m.Loading.Load(0, 0, nil)
	for t := range periods {
		s.Variance[t] = smoother.signals(t, z, s.Signal.Row(t))
	}
	return s, nil
}

// FitTotals equals Fit on the cumulated model. The arguments are those of SmoothTotals.
func (g *Regression) FitTotals(
	m Model, weights []float64, periods int, totals []Total, rows Matrix,
) (Likelihood, error) {
	if process, ok := asAutoregression(m); ok && exactAndInOrder(totals) && process.setWeights(weights) {
		return g.solve(process.whiten(g, totals, rows, make([]float64, rows.Cols)))
	}
	c := NewCumulator(periods, totals)
	return g.Fit(c.Wrap(m, weights), c.Spread(rows))
}

func exactAndInOrder(totals []Total) bool {
	for k, total := range totals {
		if total.Variance > 0 || k > 0 && total.From <= totals[k-1].To {
			return false
		}
	}
	return true
}
