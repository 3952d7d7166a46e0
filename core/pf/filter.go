package pf

import (
	"context"
	"errors"
	"fmt"
	"math"

	"benchdesk/core/pf/internal/bank"
	"benchdesk/core/pf/internal/lanes"
	"benchdesk/core/pf/internal/particle"
	"benchdesk/core/series"
)

// MaxParticles is the most that Filter takes.
const MaxParticles = 100_000

// maxBytes is the memory beyond which an office computer would begin to swap.
const maxBytes = 2e9

// ErrTooManyParticles reports a run that would not fit in memory.
var ErrTooManyParticles = errors.New("too many particles")

// Walk is the model in which gamma is a random walk (equation 3.5).
type Walk struct {
	Values Values `json:"values"`
	// Rho is the correlation about which the walk sets out, and GammaSD the standard deviation of its steps.
	Rho     float64 `json:"rho"`
	GammaSD float64 `json:"gamma_sd"`
}

// Sampling says how to run the particle filter.
type Sampling struct {
	Particles int
	// Tempered follows the paper: it starts within a step of Walk.Rho, sharpens the weights before
	// resampling, and reports the tanh of the mean of gamma in place of the mean of rho.
	Tempered bool
	Seed     uint64
	// Progress, if set, is told the fraction done.
	Progress func(fraction float64)
}

// Path is an estimate for every period. Lower and Upper enclose 95% of gamma, so their tanh does of rho.
type Path struct {
	Rho   series.Values `json:"rho"`
	Gamma series.Values `json:"gamma"`
	Lower series.Values `json:"lower"`
	Upper series.Values `json:"upper"`
}

// Particles is what the particle filter and smoother found.
type Particles struct {
	// Filtered uses the data up to t+1, the first that show the disturbance dated t; Smoothed uses all.
	// The last value of each is a prediction.
	Filtered Path `json:"filtered"`
	Smoothed Path `json:"smoothed"`
	// EffectiveSize is the effective number of particles after each period's data have weighed them.
	EffectiveSize series.Values `json:"effective_size"`
	// Survivors counts the particles of each period that have descendants at the end. The smoother rests on them.
	Survivors series.Values `json:"survivors"`
	// LogLikelihood sums the logs of the average weights. It is comparable with that of a survey.Fit,
	// unless the weights were tempered.
	LogLikelihood float64 `json:"loglik"`
}

// Filter runs the Rao-Blackwellised bootstrap filter (algorithm 2), and smooths by tracing ancestors.
func (m Model) Filter(ctx context.Context, walk Walk, sampling Sampling) (*Particles, error) {
	r, err := m.filter(ctx, walk, sampling, lanes.Fastest())
	if cause, ok := errors.AsType[particle.DensityError](err); ok {
		period := m.Survey.Span.From.Add(cause.Period)
		return nil, fmt.Errorf("with these parameters the data of %s are impossible", period)
	}
	if err != nil {
		return nil, err
	}
	p := &Particles{
		Filtered:      newPath(r.Filtered, sampling.Tempered),
		Smoothed:      newPath(r.Smoothed, sampling.Tempered),
		EffectiveSize: r.EffectiveSize,
	}
	for t, density := range r.LogDensity {
		p.LogLikelihood += density
		p.Survivors = append(p.Survivors, float64(r.Survivors[t]))
	}
	return p, nil
}

func (m Model) filter(ctx context.Context, walk Walk, sampling Sampling, path *lanes.Path) (*particle.Result, error) {
	if !(walk.GammaSD >= 0 && walk.GammaSD <= gammaLimit) || !(math.Abs(walk.Rho) <= 1) {
		return nil, fmt.Errorf("the walk needs a correlation from -1 to 1, and a standard deviation from 0 to %g",
			gammaLimit)
	}
	model, err := m.bank(walk.Values, sampling.Particles)
	if err != nil {
		return nil, err
	}
	limit := gammaLimit
	if walk.GammaSD == 0 {
		limit = 20 // The walk need not find its way back, and tanh(20) rounds to 1.
	}
	// The constant estimate tells of the walk's mean, from which its start is sqrt(T/3) steps away.
	spread := walk.GammaSD * math.Sqrt(float64(m.Survey.Span.Len())/3)
	if sampling.Tempered {
		spread = walk.GammaSD
	}
	return particle.Run(ctx, model, particle.Settings{
		Particles: sampling.Particles,
		Start:     boundedGamma(walk.Rho, limit),
		Spread:    spread,
		Step:      walk.GammaSD,
		Tempered:  sampling.Tempered,
		Seed:      sampling.Seed,
		Workers:   m.workers(),
		Path:      path,
		Progress:  sampling.Progress,
	})
}

// CheckParticles says whether Filter would refuse this number, so that a caller can know before a long estimation.
func (m Model) CheckParticles(particles int) error {
	_, err := m.bank(nil, particles)
	return err
}

func (m Model) bank(values Values, particles int) (*bank.Model, error) {
	if particles < 1 || particles > MaxParticles {
		return nil, fmt.Errorf("the number of particles must be from 1 to %d", MaxParticles)
	}
	s, err := m.along(make([]float64, m.Survey.Span.Len()))
	if err != nil {
		return nil, err
	}
	model := bank.NewModel(s.At(vector(s, values)), s.Data, s.Pair(m.Varying))
	if need := particle.Bytes(model, particles); need > maxBytes {
		return nil, fmt.Errorf("%w: with this model %d would need %.1f GB of memory, so use at most %.0f",
			ErrTooManyParticles, particles, need/1e9, math.Floor(maxBytes/need*float64(particles)))
	}
	return model, nil
}

func newPath(summaries []particle.Summary, tempered bool) Path {
	var p Path
	for _, s := range summaries {
		if tempered {
			s.Rho = math.Tanh(s.Gamma)
		}
		p.Rho = append(p.Rho, s.Rho)
		p.Gamma = append(p.Gamma, s.Gamma)
		p.Lower = append(p.Lower, s.Lower)
		p.Upper = append(p.Upper, s.Upper)
	}
	return p
}
