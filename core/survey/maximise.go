package survey

import (
	"context"
	"math"
	"slices"

	"benchdesk/internal/parallel"
)

// maximiser searches for the greatest likelihood, over the coordinates of the free parameters.
type maximiser struct {
	system *System
	free   []int
	// rates holds the derivative of each value by its coordinate.
	values, gradient, rates []float64
	bfgs                    *boundedBFGS
	best                    *Fit
}

func (s *System) newMaximiser(search Search) *maximiser {
	n := len(s.parameters)
	m := &maximiser{system: s, values: make([]float64, n), gradient: make([]float64, n), rates: make([]float64, n)}
	var lower, upper []float64
	for k, p := range s.parameters {
		if value, held := search.Fixed[p.Name]; held {
			m.values[k] = value
			continue
		}
		m.free = append(m.free, k)
		lower = append(lower, p.coordinate(p.Lower))
		upper = append(upper, p.coordinate(p.Upper))
	}
	m.bfgs = newBoundedBFGS(m.cost, lower, upper)
	m.bfgs.tolerance = max(search.Tolerance, settled)
	m.best = &Fit{
		Model: s.model, Parameters: s.parameters, Values: slices.Clone(m.values), Free: m.free, Fitted: s.model.Span,
		LogLikelihood: math.Inf(-1), OtherPeak: math.Inf(-1),
	}
	return m
}

func (m *maximiser) cost(x, gradient []float64) float64 {
	for i, k := range m.free {
		m.values[k], m.rates[k] = m.system.parameters[k].value(x[i])
	}
	logLikelihood := m.system.Score(m.values, m.gradient)
	for i, k := range m.free {
		gradient[i] = -m.gradient[k] * m.rates[k]
	}
	return -logLikelihood
}

func (m *maximiser) coordinates(values []float64) []float64 {
	x := make([]float64, len(m.free))
	for i, k := range m.free {
		x[i] = m.system.parameters[k].coordinate(values[k])
	}
	return x
}

func (m *maximiser) run(ctx context.Context, search Search) error {
	if search.From != nil || search.Start != nil {
		m.searchFrom(ctx, search.starts(m.system.parameters, 0), search.From.curvatureFor(m.best))
	} else if err := m.searchFromColdStarts(ctx, search); err != nil {
		return err
	}
	for _, name := range m.system.model.correlations() {
		m.restartAtBoundary(ctx, name)
	}
	return nil
}

// searchFromColdStarts gives each cold start a system of its own, and compares their ends in order.
func (m *maximiser) searchFromColdStarts(ctx context.Context, search Search) error {
	var ends [coldStarts]*boundedBFGS
	var converged [coldStarts]bool
	err := parallel.For(ctx, coldStarts, func(attempt int) error {
		s, err := m.system.model.System()
		if err != nil {
			return err
		}
		copy(s.Data, m.system.Data)
		own := s.newMaximiser(search)
		ends[attempt] = own.bfgs
		converged[attempt] = own.bfgs.run(ctx, own.coordinates(search.starts(s.parameters, attempt)), nil)
		return nil
	})
	if err != nil {
		return err
	}
	for attempt, end := range ends {
		m.keep(end, converged[attempt])
	}
	return nil
}

func (search Search) starts(parameters []Parameter, attempt int) []float64 {
	values := make([]float64, len(parameters))
	for k, p := range parameters {
		values[k] = search.start(p, attempt)
	}
	return values
}

func (search Search) start(p Parameter, attempt int) float64 {
	value, given := search.Start[p.Name]
	if !given {
		value = p.starts[attempt]
		if search.From != nil && Index(search.From.Parameters, p.Name) >= 0 {
			value = search.From.Value(p.Name)
		}
	}
	if p.axis == paired { // Zero can be a saddle.
		return max(value, p.Scale/10)
	}
	return value
}

// curvatureFor is the part of f's curvature that belongs to the other's free parameters, or nil if f lacks any.
func (f *Fit) curvatureFor(other *Fit) []float64 {
	if f == nil || f.curvature == nil {
		return nil
	}
	places := make([]int, len(other.Free))
	for i, k := range other.Free {
		places[i] = slices.Index(f.Free, Index(f.Parameters, other.Parameters[k].Name))
		if places[i] < 0 {
			return nil
		}
	}
	var part []float64
	for _, i := range places {
		for _, j := range places {
			part = append(part, f.curvature[i*len(f.Free)+j])
		}
	}
	return part
}

// restartAtBoundary tries again when one of two correlated disturbances has vanished. The correlation then has no
// effect, so the search cannot see that the disturbance would pay with the other sign.
func (m *maximiser) restartAtBoundary(ctx context.Context, correlation Name) {
	parameters, sd := m.system.parameters, correlation.disturbance()
	start, vanished := slices.Clone(m.best.Values), false
	for _, k := range m.free {
		p := parameters[k]
		if p.axis == paired && (p.Name == sd || p.Name == sd.Aux()) && start[k] < p.Scale/1000 {
			start[k], vanished = p.Scale, true
		}
	}
	if !vanished {
		return
	}
	k := Index(parameters, correlation)
	if !slices.Contains(m.free, k) {
		m.searchFrom(ctx, start, nil)
		return
	}
	for _, rho := range []float64{0.9, -0.9} {
		start[k] = rho
		m.searchFrom(ctx, start, nil)
	}
}

func (m *maximiser) searchFrom(ctx context.Context, start, curvature []float64) {
	converged := m.bfgs.run(ctx, m.coordinates(start), curvature)
	m.keep(m.bfgs, converged)
}

// keep takes the end of a search if that is the best so far.
func (m *maximiser) keep(end *boundedBFGS, converged bool) {
	const distinct, same = 0.05, 1e-7
	best, logLikelihood := m.best, -end.value
	if converged && math.Abs(logLikelihood-best.LogLikelihood) > distinct {
		best.OtherPeak = max(best.OtherPeak, min(logLikelihood, best.LogLikelihood))
	}
	if !(logLikelihood > best.LogLikelihood+same) {
		best.Converged = best.Converged || converged && logLikelihood > best.LogLikelihood-stalled
		return
	}
	best.LogLikelihood, best.Converged, best.curvature = logLikelihood, converged, slices.Clone(end.curvature)
	for i, k := range m.free {
		p := m.system.parameters[k]
		switch {
		case end.x[i] <= end.lower[i]+1e-7:
			best.Values[k] = p.Lower
		case end.x[i] >= end.upper[i]-1e-7:
			best.Values[k] = p.Upper
		default:
			best.Values[k], _ = p.value(end.x[i])
		}
	}
}
