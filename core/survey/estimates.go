package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// Component is something that the model estimates in every period. Wave counts from 0, and matters only to
// the bias and the survey error.
type Component struct {
	Part Part
	Wave int
	// Change asks for the change on the previous period, of the signal, the adjusted series or the trend.
	Change bool
}

// Part names a component.
type Part int

// The trend includes level shifts, and the adjusted series is the signal less the seasonal.
const (
	SignalPart Part = iota
	AdjustedPart
	TrendPart
	SlopePart
	SeasonalPart
	IrregularPart
	CoefficientPart
	BiasPart
	ErrorPart
	AuxiliaryTrendPart
	AuxiliarySlopePart
)

// laggedParts is the number of parts, from the first, whose changes are estimated.
const laggedParts = 3

func (l *layout) sum(c Component) sum {
	slope := func(s structure) sum {
		if s.trend == nil || s.slope < 0 {
			return nil
		}
		return sum{{state: s.slope}}
	}
	switch c.Part {
	case SignalPart:
		return l.survey.signal()
	case AdjustedPart:
		return l.survey.adjusted()
	case TrendPart:
		return l.survey.trend
	case SlopePart:
		return slope(l.survey)
	case SeasonalPart:
		return l.survey.seasonal
	case IrregularPart:
		return l.survey.irregular
	case CoefficientPart:
		if l.survey.regression != nil {
			return sum{{state: l.survey.regression[0].state}}
		}
	case BiasPart:
		return l.biases[c.Wave]
	case ErrorPart:
		return l.errors[c.Wave]
	case AuxiliaryTrendPart:
		return l.auxiliary.trend
	case AuxiliarySlopePart:
		return slope(l.auxiliary)
	}
	return nil
}

// Row gives a part in period t as a combination of the states. It is empty if the model has no such part.
func (s *System) Row(part Part, t int) statespace.Row {
	return s.sum(Component{Part: part}).row(t, nil)
}

// Estimate is a series with its standard deviations. Both are missing while the data do not yet fix it.
type Estimate struct{ Mean, Std series.Series }

// Estimates is one run of the filter and the smoother. It is not safe for concurrent use.
type Estimates struct {
	system   *System
	history  *statespace.History
	smoother *statespace.Smoother
	// observations counts those of a period, and firstLag is the state that holds the first part's lag.
	observations, firstLag int
}

// Estimate filters and smooths s.Data. The result holds until the next use of s.
func (s *System) Estimate(values []float64) *Estimates {
	m, data := s.withBenchmarks(s.At(values))
	lagged := &withLags{Dynamics: m.Dynamics}
	for part := range Part(laggedParts) {
		lagged.sums = append(lagged.sums, s.sum(Component{Part: part}))
	}
	m.Dynamics = lagged
	m.Start.Cov = enlarged(m.Start.Cov, laggedParts, laggedParts)
	m.Start.Diffuse = enlarged(m.Start.Diffuse, laggedParts, 0)
	history := statespace.Record(m, data)
	return &Estimates{s, history, history.Smooth(), m.Loading.Count(), lagged.Dynamics.Dim()}
}

func enlarged(m statespace.Matrix, rows, cols int) statespace.Matrix {
	large := statespace.NewMatrix(m.Rows+rows, m.Cols+cols)
	for i := range m.Rows {
		copy(large.Row(i), m.Row(i))
	}
	return large
}

// Has reports whether the model has the component.
func (e *Estimates) Has(c Component) bool { return e.sum(c) != nil }

// sum adds to the layout's components the constant bias, whose state is the last before the lags.
func (e *Estimates) sum(c Component) sum {
	if m := e.system.model; c == (Component{Part: BiasPart}) && m.Biased && m.benchmarks() != nil {
		return sum{{state: e.firstLag - 1}}
	}
	return e.system.sum(c)
}

// Filtered uses the data up to and including each period.
func (e *Estimates) Filtered(c Component) Estimate { return e.series(c, e.history.Filtered) }

// Smoothed uses all the data.
func (e *Estimates) Smoothed(c Component) Estimate { return e.series(c, e.smoother.Signal) }

func (e *Estimates) series(c Component, moments func(int, statespace.Row) (mean, variance float64)) Estimate {
	span, parts := e.system.model.Span, e.sum(c)
	out := Estimate{series.Missing(span), series.Missing(span)}
	var z statespace.Row
	for t := range span.Len() {
		z = parts.row(t, z[:0])
		if c.Change {
			if t == 0 {
				continue
			}
			z = append(z, statespace.Term{State: e.firstLag + int(c.Part), Weight: -1})
		}
		mean, variance := moments(t, z)
		out.Mean.Values[t], out.Std.Values[t] = mean, math.Sqrt(variance)
	}
	return out
}

// OutlierSize gives the effect of the model's outlier i in its first period, and the standard error.
func (e *Estimates) OutlierSize(i int) (size, stdError float64) {
	last := e.system.model.Span.Len() - 1
	size, variance := e.history.Filtered(last, statespace.Row{{State: e.system.outliers[i], Weight: 1}})
	return size, math.Sqrt(variance)
}

// Residuals gives the standardised prediction errors of each wave, and then of the auxiliary series.
// Each is conditional on the earlier periods, and on the waves before it in the same period.
// Those of any benchmarks follow, each in its last period.
func (e *Estimates) Residuals() []series.Series {
	residuals := make([]series.Series, e.observations)
	for i := range residuals {
		residuals[i] = series.Missing(e.system.model.Span)
	}
	for _, in := range e.history.Innovations() {
		if in.Step == statespace.Ordinary {
			residuals[in.Index].Values[in.Period] = in.V[0] / math.Sqrt(in.F)
		}
	}
	return residuals
}

// Likelihood is that of all the periods.
func (e *Estimates) Likelihood() statespace.Likelihood { return e.history.Likelihood }

// withLags adds states that hold the previous period's sums, so that a change is a combination of one state vector.
type withLags struct {
	statespace.Dynamics
	sums []sum
	z    statespace.Row
}

func (r *withLags) Dim() int { return r.Dynamics.Dim() + len(r.sums) }

// inner is the rows of m that belong to the model itself.
func (r *withLags) inner(m statespace.Matrix) statespace.Matrix {
	n := r.Dynamics.Dim()
	return statespace.Matrix{Rows: n, Cols: m.Cols, Data: slices.Clip(m.Data[:n*m.Cols])}
}

func (r *withLags) Advance(t int, dst, src statespace.Matrix) {
	r.Dynamics.Advance(t, r.inner(dst), r.inner(src))
	for k, s := range r.sums {
		kept := dst.Row(r.Dynamics.Dim() + k)
		clear(kept)
		r.z = s.row(t, r.z[:0])
		for _, term := range r.z {
			floats.AddScaled(kept, term.Weight, src.Row(term.State))
		}
	}
}

func (r *withLags) Retreat(t int, dst, src statespace.Matrix) {
	r.Dynamics.Retreat(t, r.inner(dst), r.inner(src))
	for k, s := range r.sums {
		at := r.Dynamics.Dim() + k
		clear(dst.Row(at))
		r.z = s.row(t, r.z[:0])
		for _, term := range r.z {
			floats.AddScaled(dst.Row(term.State), term.Weight, src.Row(at))
		}
	}
}
