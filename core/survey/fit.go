package survey

import (
	"context"
	"errors"
	"math"
	"slices"

	"benchdesk/core/internal/hessian"
	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// Search says how to maximise a likelihood. With neither From nor Start it sets out from several
// places, and keeps the highest peak.
type Search struct {
	// Fixed holds parameters that are not estimated. Names that the model lacks are ignored.
	Fixed map[Name]float64
	// From is an earlier fit to start from, matched by name. If it estimated all the free parameters,
	// the search also reuses its curvature, and takes a few steps only.
	From *Fit
	// Start gives starting values, ahead of those in From.
	Start map[Name]float64
	// Tolerance, if set, ends a search when it expects to gain less log-likelihood than this, instead of 1e-9.
	Tolerance float64
}

// Fit is a model with values for its parameters. It is read-only.
type Fit struct {
	Model      Model
	Parameters []Parameter
	Values     []float64
	// Free lists the places of the parameters that were estimated.
	Free []int
	// LogLikelihood is that of the periods in Fitted.
	LogLikelihood float64
	Fitted        series.Span
	Converged     bool
	// OtherPeak is the log-likelihood of the best lower peak that the search met, or -Inf.
	OtherPeak float64

	curvature []float64
}

// ErrNoVariance reports parameters under which an observation is known before it is made.
var ErrNoVariance = errors.New("with these parameters the model leaves no room for the data to vary")

// Fit estimates the parameters on the data up to and including a period, or on all if that is zero.
func (m Model) Fit(ctx context.Context, search Search, until series.Period) (*Fit, error) {
	sample := m
	if !until.IsZero() && until.Sub(m.Span.To) < 0 {
		sample = m.Until(until)
	}
	s, err := sample.System()
	if err != nil {
		return nil, err
	}
	fit, err := s.Fit(ctx, search)
	if err != nil {
		return nil, err
	}
	fit.Model = m
	return fit, nil
}

// Fit maximises the likelihood of s.Data.
func (s *System) Fit(ctx context.Context, search Search) (*Fit, error) {
	m := s.newMaximiser(search)
	if len(m.free) == 0 {
		m.best.LogLikelihood, m.best.Converged = s.LogLikelihood(m.values), true
	} else if err := m.run(ctx, search); err != nil {
		return nil, err
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case math.IsInf(m.best.LogLikelihood, -1):
		return nil, ErrNoVariance
	}
	return m.best, nil
}

// Value is that of the named parameter, or 0 if the model has none.
func (f *Fit) Value(name Name) float64 {
	if k := Index(f.Parameters, name); k >= 0 {
		return f.Values[k]
	}
	return 0
}

// Fixed returns the parameters that were not estimated.
func (f *Fit) Fixed() map[Name]float64 {
	fixed := map[Name]float64{}
	for k, p := range f.Parameters {
		if !slices.Contains(f.Free, k) {
			fixed[p.Name] = f.Values[k]
		}
	}
	return fixed
}

// AtBound reports whether the parameter in place k has its least or greatest value.
func (f *Fit) AtBound(k int) bool {
	return f.Values[k] <= f.Parameters[k].Lower || f.Values[k] >= f.Parameters[k].Upper
}

// Idle reports whether the parameter in place k is a correlation of a disturbance that is zero, and so has no effect.
func (f *Fit) Idle(k int) bool {
	p := f.Parameters[k]
	return p.axis == correlation && f.Value(p.Name.disturbance())*f.Value(p.Name.disturbance().Aux()) == 0
}

// Sample assembles the model over the periods that were fitted.
func (f *Fit) Sample() (*System, error) { return f.Model.Until(f.Fitted.To).System() }

// StdErrors gives the parameters' standard errors, from differences of the exact score. There are none (NaN) for
// those that are fixed, idle or at a bound, nor for any if the likelihood is flat in some direction.
func (f *Fit) StdErrors() []float64 {
	const step = 1e-4
	stdErrors := slices.Repeat([]float64{math.NaN()}, len(f.Values))
	held := f.Fixed()
	for _, k := range f.Free {
		if f.AtBound(k) || f.Idle(k) {
			held[f.Parameters[k].Name] = f.Values[k]
		}
	}
	if len(held) == len(f.Values) {
		return stdErrors
	}
	s, err := f.Sample()
	if err != nil {
		return stdErrors
	}
	m := s.newMaximiser(Search{Fixed: held})
	x := m.coordinates(f.Values)
	steps := slices.Repeat([]float64{step}, len(x))
	for i := range x {
		if x[i]+step > m.bfgs.upper[i] {
			steps[i] = -step
		}
	}
	gradient := func(dst, x []float64) { m.cost(x, dst) }
	for i, stdError := range hessian.OfGradient(gradient, x, steps).StdErrors() {
		k := m.free[i]
		_, derivative := s.parameters[k].value(x[i])
		stdErrors[k] = stdError * derivative // the delta method
	}
	return stdErrors
}

// Signal returns the fitted model without the survey error and the waves' biases, for filters that keep the survey
// error outside the state. Its first observation is the signal itself, without noise; the auxiliary series, if there
// is one, is the second. Model.Direct gives the estimates and their standard errors, and Model.Error their
// autoregression.
func (f *Fit) Signal() statespace.Model {
	m := f.Model
	direct, _ := m.Direct()
	m.Waves = []Wave{{Estimate: direct}}
	s := newSystem(m, m.layOut())
	values := make([]float64, len(s.parameters))
	for k, p := range s.parameters {
		values[k] = f.Value(p.Name)
	}
	return s.At(values)
}
