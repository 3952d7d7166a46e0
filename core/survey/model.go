// Package survey separates the signal in a repeated survey from its sampling error: the structural models of the
// US Bureau of Labor Statistics, the rotating panel of Schiavoni and others (2021), and polls.
package survey

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
)

// Model is a survey's data and the form of its signal:
//
//	wave j    = signal + bias j + standard error j x scaled error j
//	signal    = level + seasonal + irregular + coefficient x regressor + outliers
//	auxiliary = its own level + seasonal + irregular + outliers
type Model struct {
	// Span is the periods modelled. The series may cover more or fewer.
	Span  series.Span
	Waves []Wave
	// Error is the scaled error of a single wave.
	Error AR
	// WaveLag is the number of periods between a panel's interviews, when there are several waves.
	WaveLag             int
	Trend               Trend
	Seasonal, Irregular bool
	// Regressor and Auxiliary may be empty.
	Regressor, Auxiliary series.Series
	Outliers             []Outlier
	// Decay is the share of a temporary outlier that is left after each period.
	Decay float64
	// Path, if set, makes one correlation vary by period.
	Path *Path
	// Benchmarks inform the estimates of the components. The likelihood that is maximised is the survey's alone.
	Benchmarks []Benchmark
	// Biased sets every wave off from the signal by one unknown constant, which the benchmarks reveal.
	// It is then the first wave's BiasPart. Without benchmarks it has no effect.
	Biased bool
}

// Wave is the estimates from one interview of a rotating panel, or from the whole sample.
// With an empty StdError it has no survey error.
type Wave struct{ Estimate, StdError series.Series }

// Trend says which of the level and the slope have disturbances.
type Trend string

// A smooth trend has no level disturbance, and a level has no slope.
const (
	LocalLinear Trend = "local-linear"
	Smooth      Trend = "smooth"
	LocalLevel  Trend = "level"
)

// Shape is the course of an outlier's effect.
type Shape string

// An additive outlier lasts one period, and a level shift for ever.
const (
	Additive   Shape = "additive"
	Temporary  Shape = "temporary"
	LevelShift Shape = "level-shift"
)

// Outlier is an effect of unknown size on the signal, or on the auxiliary series.
type Outlier struct {
	Shape  Shape
	Period series.Period
	// Until, if set, makes a temporary effect keep its size up to that period and then end, instead of decaying.
	Until     series.Period
	Auxiliary bool
}

// String gives, for instance, "level shift 2020-04".
func (o Outlier) String() string {
	words := map[Shape]string{Additive: "additive outlier ", Temporary: "temporary change ", LevelShift: "level shift "}
	text := words[o.Shape] + o.Period.String()
	if !o.Until.IsZero() {
		text += " to " + o.Until.String()
	}
	if o.Auxiliary {
		text += " (auxiliary)"
	}
	return text
}

// effect is the outlier's regression variable.
func (o Outlier) effect(span series.Span, decay float64) []float64 {
	x := make([]float64, span.Len())
	first := o.Period.Sub(span.From)
	for t := max(first, 0); t < len(x); t++ {
		switch {
		case o.Shape == LevelShift, t == first:
			x[t] = 1
		case o.Shape == Additive:
		case o.Until.IsZero():
			x[t] = math.Pow(decay, float64(t-first))
		case t <= o.Until.Sub(span.From):
			x[t] = 1
		}
	}
	return x
}

// Path is a correlation that varies by period. The value dated t belongs to the disturbances from t to t+1.
type Path struct {
	// Of is LevelCorrelation or SlopeCorrelation, which then is no parameter of the model.
	Of Name
	// Rho is a known path, a value for each period. It is read at each evaluation, so the caller may change it.
	Rho []float64
	// Basis, if set instead, gives rho(t) = tanh(sum over k of Basis[t][k] x Parameters[k]).
	Basis [][]float64
	// Parameters follow the model's own in the parameter vector.
	Parameters []Parameter
}

// Until returns the model as it stood in a period, without the later data and outliers.
func (m Model) Until(last series.Period) Model {
	m.Span.To = last
	m.Outliers = slices.DeleteFunc(slices.Clone(m.Outliers), func(o Outlier) bool { return o.Period.Sub(last) > 0 })
	return m
}

// WithSmoothStdErrors replaces each standard error by the root mean square of all the waves' over the year up to
// its period. A standard error from a small sample rises and falls with its estimate, and the model then
// trusts the low estimates and blames the high ones on sampling. Only past periods count, so that
// new data revise no filtered estimate.
func (m Model) WithSmoothStdErrors() Model {
	smooth := series.Missing(m.Span)
	for t := range smooth.Values {
		to := m.Span.From.Add(t)
		pastYear := series.Span{From: to.Add(1 - int(to.Freq)), To: to}
		var year series.Series
		for _, w := range m.Waves {
			if w.StdError.Len() > 0 {
				year.Values = append(year.Values, w.StdError.Over(pastYear).Values...)
			}
		}
		smooth.Values[t] = rootMeanSquare(year)
	}
	m.Waves = slices.Clone(m.Waves)
	for j, w := range m.Waves {
		if w.StdError.Len() > 0 {
			m.Waves[j].StdError = smooth
		}
	}
	return m
}

// Direct is the mean of the waves that have a value, and its standard error. The waves of one period
// are separate samples.
func (m Model) Direct() (estimate, stdError series.Series) {
	estimate, stdError = series.Missing(m.Span), series.Missing(m.Span)
	for t := range estimate.Values {
		var count, sum, variance float64
		for _, w := range m.Waves {
			p := m.Span.From.Add(t)
			if y := w.Estimate.At(p); !math.IsNaN(y) {
				count++
				sum += y
				if w.StdError.Len() > 0 {
					variance += w.StdError.At(p) * w.StdError.At(p)
				}
			}
		}
		estimate.Values[t] = sum / count
		stdError.Values[t] = math.Sqrt(variance) / count
	}
	return estimate, stdError
}

// data lists, period by period, the waves and then the auxiliary series if there is one.
func (m Model) data() []float64 {
	var y []float64
	for t := range m.Span.Len() {
		p := m.Span.From.Add(t)
		for _, w := range m.Waves {
			y = append(y, w.Estimate.At(p))
		}
		if m.Auxiliary.Len() > 0 {
			y = append(y, m.Auxiliary.At(p))
		}
	}
	return y
}

// mostWaves bounds the start of a panel's errors, whose terms grow with the cube of the number of waves.
const mostWaves = 120

func (m Model) check() error {
	switch f := m.Span.From.Freq; {
	case len(m.Waves) == 0 || m.Span.Len() == 0:
		return errors.New("a survey model needs estimates")
	case len(m.Waves) > mostWaves:
		return fmt.Errorf("there are %d waves, and at most %d can be used", len(m.Waves), mostWaves)
	case !slices.Contains([]Trend{LocalLinear, Smooth, LocalLevel}, m.Trend):
		return fmt.Errorf("%q is not a kind of trend", m.Trend)
	case m.Seasonal && (f == series.Annual || f == series.Daily):
		return fmt.Errorf("%s series can have no seasonal", f)
	case len(m.Waves) > 1 && m.WaveLag < 1:
		return errors.New("the lag between waves must be at least one period")
	}
	for t := range m.Span.Len() {
		p := m.Span.From.Add(t)
		if m.Regressor.Len() > 0 && math.IsNaN(m.Regressor.At(p)) {
			return fmt.Errorf("the regressor has no value in %s", p)
		}
		for j, w := range m.Waves {
			if w.StdError.Len() > 0 && !math.IsNaN(w.Estimate.At(p)) && !(w.StdError.At(p) >= 0) {
				return fmt.Errorf("wave %d has a missing or negative standard error in %s", j+1, p)
			}
		}
	}
	if err := m.checkBenchmarks(); err != nil {
		return err
	}
	return m.checkPath()
}

func (m Model) checkPath() error {
	switch p := m.Path; {
	case p == nil:
	case m.Auxiliary.Len() == 0:
		return errors.New("a correlation needs an auxiliary series")
	case !slices.Contains(m.correlations(), p.Of):
		return fmt.Errorf("a %s trend has no %s", m.Trend, p.Of)
	case max(len(p.Rho), len(p.Basis)) < m.Span.Len():
		return errors.New("the correlation's path is shorter than the data")
	}
	return nil
}

func (m Model) correlations() []Name {
	return map[Trend][]Name{
		LocalLinear: {LevelCorrelation, SlopeCorrelation},
		Smooth:      {SlopeCorrelation},
		LocalLevel:  {LevelCorrelation},
	}[m.Trend]
}
