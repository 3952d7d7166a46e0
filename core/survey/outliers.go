package survey

import (
	"context"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// Shocks holds, for each period, the t-value that an outlier of one shape would have if it were added there.
// It is missing where the model could not tell such an outlier from what it already has.
type Shocks struct {
	Shape     Shape
	Auxiliary bool
	series.Series
}

// Shocks gives the standardised smoothed disturbances r / sqrt(N) (de Jong and Penzer 1998), for each shape and series.
// Each shape is the response to a shock in a state that has no variance, so one pass of the smoother tests all periods.
func (m Model) Shocks(values []float64) ([]Shocks, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	l := m.layOut()
	shapes := []Shape{Additive, LevelShift, Temporary}
	var shocks []Shocks
	var states []int
	for _, s := range []*structure{&l.survey, &l.auxiliary} {
		if s.trend == nil {
			continue
		}
		additive, temporary := l.addState(), l.addState()
		l.link(temporary, temporary, m.Decay)
		s.shocks = append(s.shocks, weighted{state: additive}, weighted{state: temporary})
		states = append(states, additive, s.level, temporary)
		for _, shape := range shapes {
			shocks = append(shocks, Shocks{shape, s == &l.auxiliary, series.Missing(m.Span)})
		}
	}
	s := newSystem(m, l)
	if err := s.prepare(); err != nil {
		return nil, err
	}
	if math.IsInf(s.LogLikelihood(values), -1) {
		return nil, ErrNoVariance
	}
	// Information that is this far below that of the later periods is rounding error.
	const negligible = 1e-7
	largest := make([]float64, len(states))
	s.derivatives.Disturbance = func(t int, r []float64, n statespace.Matrix) {
		for k, state := range states {
			information := n.At(state, state)
			largest[k] = max(largest[k], information)
			additive := k - k%len(shapes) // The first shape of the same series sets the scale.
			if t+1 < m.Span.Len() && information > negligible*largest[additive] {
				shocks[k].Values[t+1] = r[state] / math.Sqrt(information)
			}
		}
	}
	s.scorer.Score(&s.derivatives)
	return shocks, nil
}

// Suggestion is an outlier that the data call for.
type Suggestion struct {
	Outlier
	T float64
}

// SuggestOutliers returns at most count outliers whose t-values reach the limit, the largest first. Each is
// sought with the earlier ones in the model, so that one shock is not reported in several shapes and periods.
// The parameters keep their values throughout.
func (m Model) SuggestOutliers(ctx context.Context, values []float64, limit float64, count int) ([]Suggestion, error) {
	var found []Suggestion
	for len(found) < count && ctx.Err() == nil {
		shocks, err := m.Shocks(values)
		if err != nil {
			return nil, err
		}
		var best Suggestion
		for _, s := range shocks {
			for t, value := range s.Values {
				// In the last period the shapes are alike, and the mildest is kept.
				if math.Abs(value) > math.Abs(best.T)*(1+1e-6) {
					best = Suggestion{Outlier{Shape: s.Shape, Period: s.Start.Add(t), Auxiliary: s.Auxiliary}, value}
				}
			}
		}
		if math.Abs(best.T) < limit {
			break
		}
		found = append(found, best)
		m.Outliers = append(slices.Clip(m.Outliers), best.Outlier)
	}
	return found, ctx.Err()
}
