// Package pf estimates a correlation that varies over time between the trends of a survey and of an
// auxiliary series, after Schiavoni, Koopman, Palm, Smeekes and van den Brakel (2021).
//
// The correlation is rho = tanh(gamma). A value dated t belongs to the disturbances from t to t+1.
package pf

import (
	"context"
	"errors"
	"math"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/parallel"
)

// gammaLimit bounds gamma at the spline's knots and at the start of a random walk. It is a correlation
// of 0.995; beyond it the likelihood is so flat that an estimate could lie anywhere.
const gammaLimit = 3.0

// Values gives static parameters by name.
type Values = map[survey.Name]float64

// Model is a survey model with an auxiliary series.
type Model struct {
	Survey survey.Model
	// Varying is survey.SlopeCorrelation or survey.LevelCorrelation.
	Varying survey.Name
	// Fixed holds the parameters that are not estimated.
	Fixed Values
	// Workers is the most goroutines to use, or 0 for one a core. It changes no result.
	Workers int
}

func (m Model) workers() int {
	if m.Workers > 0 {
		return m.Workers
	}
	return parallel.Workers()
}

// Overlap is the periods that both the survey and the auxiliary series reach. Only they tell of the correlation.
func (m Model) Overlap() series.Span {
	direct, _ := m.Survey.Direct()
	overlap, auxiliary := direct.Trim().Span(), m.Survey.Auxiliary.Over(m.Survey.Span).Trim().Span()
	overlap.From.Index = max(overlap.From.Index, auxiliary.From.Index)
	overlap.To.Index = min(overlap.To.Index, auxiliary.To.Index)
	return overlap
}

// Constant fits a correlation that does not vary, by maximum likelihood.
func (m Model) Constant(ctx context.Context) (*survey.Fit, error) {
	if survey.Index(m.Survey.Parameters(), m.Varying) < 0 {
		return nil, errors.New("the model has no such correlation: " +
			"it needs an auxiliary series, and a trend with that disturbance")
	}
	return m.Survey.Fit(ctx, survey.Search{Fixed: m.Fixed}, series.Period{})
}

// ValuesOf returns a fit's parameters by name.
func ValuesOf(fit *survey.Fit) Values {
	values := Values{}
	for k, p := range fit.Parameters {
		values[p.Name] = fit.Values[k]
	}
	return values
}

// along assembles the model with a known path of the correlation, which it reads at each use.
func (m Model) along(rho []float64) (*survey.System, error) {
	m.Survey.Path = &survey.Path{Of: m.Varying, Rho: rho}
	return m.Survey.System()
}

func vector(s *survey.System, values Values) []float64 {
	var v []float64
	for _, p := range s.Parameters() {
		v = append(v, values[p.Name])
	}
	return v
}

// States runs the Kalman filter and smoother along a path of the correlation (algorithm 2, step 10).
func (m Model) States(values Values, rho []float64) (*survey.Estimates, error) {
	s, err := m.along(rho)
	if err != nil {
		return nil, err
	}
	return s.Estimate(vector(s, values)), nil
}

func boundedGamma(rho, limit float64) float64 { return min(max(math.Atanh(rho), -limit), limit) }
