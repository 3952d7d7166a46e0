package bench

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"benchdesk/core/series"
)

// Movement says how closely the growth of a result follows that of its indicator, in percentage points.
type Movement struct {
	MeanAbsolute, RootMeanSquare, Largest float64
	LargestIn                             series.Period
	Correlation                           float64
	// SameDirection is the percentage of periods in which both rise or both fall.
	SameDirection float64
	// AtJoins is MeanAbsolute over the first subperiods of the totals alone, where pro rata makes its steps.
	AtJoins float64
}

// Movement compares the result's growth on the previous period with the indicator's.
func (r *Result) Movement(indicator series.Series) Movement {
	ours, theirs := r.Estimate.Growth(1), indicator.Growth(1)
	var all, joins Errors
	var xs, ys []float64
	var m Movement
	for i, y := range ours.Values {
		x := theirs.At(ours.Start.Add(i))
		if math.IsNaN(x - y) {
			continue
		}
		all.Add(y, x)
		xs, ys = append(xs, x), append(ys, y)
		if math.Abs(x-y) >= m.Largest {
			m.Largest, m.LargestIn = math.Abs(x-y), ours.Start.Add(i)
		}
		if x*y > 0 || x == y {
			m.SameDirection += 100
		}
	}
	for _, total := range r.Totals {
		joins.Add(ours.At(total.Span.From), theirs.At(total.Span.From))
	}
	m.MeanAbsolute = all.MeanAbsolute()
	m.RootMeanSquare = all.RootMeanSquare()
	m.AtJoins = joins.MeanAbsolute()
	m.SameDirection /= all.count
	m.Correlation = stat.Correlation(xs, ys, nil)
	if xs == nil {
		m.Largest = math.NaN()
	}
	return m
}
