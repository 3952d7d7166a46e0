package pf

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"benchdesk/core/pf/internal/spline"
	"benchdesk/core/survey"
)

// Spline is a fit in which gamma is a natural cubic spline (equation 3.7).
type Spline struct {
	Fit *survey.Fit
	// Knots count periods from the first, and Phi is gamma at each.
	Knots []int
	Phi   []float64
}

// EvenKnots cuts the Overlap into equal parts: 4 gives the five knots at the quartiles.
func (m Model) EvenKnots(parts int) []int {
	overlap, origin := m.Overlap(), m.Survey.Span.From
	return spline.Even(parts, overlap.From.Sub(origin), overlap.To.Sub(origin))
}

// errKnots reports knots that do not rise within the span.
var errKnots = errors.New("the knots must be two or more different periods of the span, in order")

func knotName(j int) survey.Name { return survey.Name("phi" + strconv.Itoa(j+1)) }

// Spline fits by maximum likelihood. It sets out from the constant fit, with and without its correlation.
func (m Model) Spline(ctx context.Context, constant *survey.Fit, knots []int) (*Spline, error) {
	if len(knots) < 2 || knots[0] < 0 || knots[len(knots)-1] >= m.Survey.Span.Len() ||
		!slices.IsSorted(knots) || len(slices.Compact(slices.Clone(knots))) < len(knots) {
		return nil, errKnots
	}
	s, err := m.splineSystem(knots)
	if err != nil {
		return nil, err
	}
	var best *survey.Fit
	for _, gamma := range []float64{boundedGamma(constant.Value(m.Varying), gammaLimit), 0} {
		fit, err := s.Fit(ctx, survey.Search{Fixed: m.Fixed, From: constant, Start: flat(len(knots), gamma)})
		if err != nil {
			return nil, err
		}
		if best == nil || fit.LogLikelihood > best.LogLikelihood {
			best = fit
		}
	}
	return &Spline{best, knots, phi(best, len(knots))}, nil
}

func flat(knots int, gamma float64) Values {
	values := Values{}
	for j := range knots {
		values[knotName(j)] = gamma
	}
	return values
}

func phi(fit *survey.Fit, knots int) []float64 { return fit.Values[len(fit.Values)-knots:] }

func (m Model) splineSystem(knots []int) (*survey.System, error) {
	path := &survey.Path{Of: m.Varying, Basis: spline.Basis(knots, m.Survey.Span.Len())}
	for j := range knots {
		knot := survey.Parameter{Name: knotName(j), Scale: 1, Lower: -gammaLimit, Upper: gammaLimit}
		path.Parameters = append(path.Parameters, knot)
	}
	m.Survey.Path = path
	return m.Survey.System()
}

// Values returns the static parameters, without the knots.
func (s *Spline) Values() Values {
	values := ValuesOf(s.Fit)
	for j := range s.Knots {
		delete(values, knotName(j))
	}
	return values
}

// SplineCurve gives gamma in every period, from its values at the knots of a Spline.
func (m Model) SplineCurve(knots []int, phi []float64) []float64 {
	var gamma []float64
	for _, weights := range spline.Basis(knots, m.Survey.Span.Len()) {
		gamma = append(gamma, floats.Dot(weights, phi))
	}
	return gamma
}

// Criteria gives AIC and BIC per period, as in the paper's footnote 4 but for the count of diffuse
// states, which is the same for every fit of one model.
func Criteria(fit *survey.Fit) (aic, bic float64) {
	periods, size := float64(fit.Fitted.Len()), float64(len(fit.Free))
	aic = (-2*fit.LogLikelihood + 2*size) / periods
	bic = (-2*fit.LogLikelihood + math.Log(periods)*size) / periods
	return aic, bic
}

// knotVariance is Var(phi), the statistic that tells of gamma's standard deviation.
func knotVariance(fit *survey.Fit, knots int) float64 { return stat.Variance(phi(fit, knots), nil) }
