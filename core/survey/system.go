package survey

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/statespace"
)

// System is a model in state space form, ready to be evaluated at many parameter vectors without allocating.
// It is not safe for concurrent use: make one for each goroutine.
type System struct {
	*layout
	model Model
	// Data holds, period by period, the waves and then the auxiliary series. The caller may overwrite
	// its numbers with simulated ones, but not its gaps.
	Data []float64

	form     statespace.Model
	dynamics *dynamics
	loading  *loading
	scorer   *statespace.Scorer
	// waveAR and auxIrregular are places in the parameter vector, or -1.
	waveAR, auxIrregular int

	derivatives statespace.Derivatives
	// byNoise and byStart sum the derivatives by each cell, and byVarying holds those by the varying covariance.
	byNoise, byStart, byVarying []float64
}

// mostCovariances limits the covariances that the smoother keeps, to under a gigabyte.
const mostCovariances = 20_000_000

// ErrTooFewData reports data that the diffuse start uses up.
var ErrTooFewData = errors.New("there are too few estimates for this model")

// System assembles the model. It also fails with statespace.ErrUnidentified or statespace.ErrBarelyIdentified.
func (m Model) System() (*System, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	l := m.layOut()
	if l.states*l.states*m.Span.Len() > mostCovariances {
		return nil, fmt.Errorf("a model of %d states over %d periods needs too much memory: "+
			"use a shorter span, or fewer lags or outliers", l.states, m.Span.Len())
	}
	s := newSystem(m, l)
	observed := floats.Count(func(y float64) bool { return !math.IsNaN(y) }, s.Data)
	if observed <= len(s.diffuse) {
		return nil, fmt.Errorf("%w: it needs %d to get started, and there are %d",
			ErrTooFewData, len(s.diffuse), observed)
	}
	return s, s.prepare()
}

func newSystem(m Model, l *layout) *System {
	s := &System{
		layout:       l,
		model:        m,
		Data:         m.data(),
		loading:      l.loading(m),
		dynamics:     &dynamics{Sparse: statespace.Sparse{Size: l.states, T: l.transition}},
		waveAR:       Index(l.parameters, WaveAR),
		auxIrregular: Index(l.parameters, IrregularSD.Aux()),
	}
	start := statespace.Start{
		Cov:     statespace.NewMatrix(l.states, l.states),
		Diffuse: statespace.NewMatrix(l.states, len(l.diffuse)),
	}
	for k, term := range l.diffuse {
		start.Diffuse.Set(term.State, k, 1/term.Weight)
		start.LogScale -= math.Log(term.Weight)
	}
	for _, e := range l.knownStart {
		start.Cov.Set(e.Row, e.Col, e.Value)
		start.Cov.Set(e.Col, e.Row, e.Value)
	}
	if m.Path != nil {
		s.dynamics.rho = m.Path.Rho
		if m.Path.Basis != nil {
			s.dynamics.rho = make([]float64, m.Span.Len())
		}
	}
	s.form = statespace.Model{Start: start, Dynamics: s.dynamics, Loading: s.loading}
	return s
}

func (s *System) prepare() (err error) {
	s.byNoise = make([]float64, len(s.noise))
	s.byStart = make([]float64, len(s.start))
	s.byVarying = make([]float64, s.model.Span.Len())
	s.derivatives = statespace.Derivatives{
		Disturbance: s.collect,
		Noise:       make([]float64, s.loading.Count()),
		Transition:  make([]float64, len(s.inherited)),
	}
	s.scorer, err = statespace.NewScorer(s.form, s.Data, s.transition, s.inherited)
	return err
}

// Parameters describes the system's parameter vectors.
func (s *System) Parameters() []Parameter { return slices.Clone(s.parameters) }

// At returns the state space model at a parameter vector. The next use of s changes it.
func (s *System) At(values []float64) statespace.Model {
	d := s.dynamics
	d.V = append(d.V[:0], s.knownNoise...)
	for _, c := range s.noise {
		d.V = append(d.V, c.entry(values))
	}
	cov := s.form.Start.Cov
	for _, c := range s.start {
		cov.Set(c.row, c.col, 0)
	}
	for _, c := range s.start {
		cov.Row(c.row)[c.col] += c.entry(values).Value
	}
	for _, place := range s.inherited {
		d.T[place].Value = values[s.waveAR]
	}
	if s.auxIrregular >= 0 {
		s.loading.noise[len(s.model.Waves)] = values[s.auxIrregular] * values[s.auxIrregular]
	}
	if path := s.model.Path; path != nil {
		d.varying = s.varying.entry(values)
		for t := 0; path.Basis != nil && t < len(d.rho); t++ {
			gamma := floats.Dot(path.Basis[t], s.pathPart(values)) // Schiavoni and others (3.7)
			d.rho[t] = math.Tanh(gamma)
		}
	}
	return s.form
}

func (s *System) pathPart(vector []float64) []float64 {
	return vector[len(vector)-len(s.model.Path.Parameters):]
}

func (c cell) entry(values []float64) statespace.Entry {
	product := 1.0
	for _, k := range c.factors {
		product *= values[k]
	}
	return statespace.Entry{Row: c.row, Col: c.col, Value: product}
}

// chainRule adds to the gradient what follows from the derivative by the cell.
func (c cell) chainRule(derivative float64, values, gradient []float64) {
	for i, k := range c.factors {
		product := derivative
		for j, other := range c.factors {
			if j != i {
				product *= values[other]
			}
		}
		gradient[k] += product
	}
}

// derivative is that of the log-likelihood by the cell, counting both sides of the diagonal.
func (c cell) derivative(r []float64, n statespace.Matrix) float64 {
	both := r[c.row]*r[c.col] - n.At(c.row, c.col)
	if c.row == c.col {
		return both / 2
	}
	return both
}

// LogLikelihood is the diffuse log-likelihood, or -Inf where an observation has no variance.
func (s *System) LogLikelihood(values []float64) float64 {
	s.At(values)
	if l := s.scorer.Likelihood(); l.Redundant == 0 && !math.IsNaN(l.Log()) {
		return l.Log()
	}
	return math.Inf(-1)
}

// Score returns the log-likelihood and fills its exact gradient, at less than three times the cost.
func (s *System) Score(values, gradient []float64) float64 {
	clear(gradient)
	logLikelihood := s.LogLikelihood(values)
	if math.IsInf(logLikelihood, -1) {
		return logLikelihood
	}
	clear(s.byNoise)
	s.scorer.Score(&s.derivatives)
	for k, c := range s.noise {
		c.chainRule(s.byNoise[k], values, gradient)
	}
	for k, c := range s.start {
		c.chainRule(s.byStart[k], values, gradient)
	}
	if s.waveAR >= 0 {
		gradient[s.waveAR] += floats.Sum(s.derivatives.Transition)
	}
	if s.auxIrregular >= 0 {
		gradient[s.auxIrregular] += 2 * values[s.auxIrregular] * s.derivatives.Noise[len(s.model.Waves)]
	}
	if path, d := s.model.Path, s.dynamics; path != nil {
		s.varying.chainRule(floats.Dot(s.byVarying, d.rho[:len(s.byVarying)]), values, gradient)
		for t := 0; path.Basis != nil && t < len(d.rho); t++ {
			byGamma := s.byVarying[t] * d.varying.Value * (1 - d.rho[t]*d.rho[t])
			floats.AddScaled(s.pathPart(gradient), byGamma, path.Basis[t])
		}
	}
	return logLikelihood
}

// collect takes the smoother's r and N for the disturbance of period t, or for the start if t is negative.
func (s *System) collect(t int, r []float64, n statespace.Matrix) {
	if t < 0 {
		for k, c := range s.start {
			s.byStart[k] = c.derivative(r, n)
		}
		return
	}
	for k, c := range s.noise {
		s.byNoise[k] += c.derivative(r, n)
	}
	s.byVarying[t] = s.varying.derivative(r, n)
}
