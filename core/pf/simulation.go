package pf

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"benchdesk/core/survey"
	"benchdesk/internal/parallel"
)

// simulator gives the mean of the statistics mu over simulated data sets (algorithm 1, steps 4 to 14).
// A vector tau holds the static parameters and then gamma's standard deviation; mu holds the spline
// model's estimates of the former, and then the square root of the mean of Var(phi).
type simulator struct {
	model      Model
	knots      int
	centre     float64
	replicates []*replicate
}

// replicate is one simulated data set. It draws the same numbers for every tau (common random numbers).
type replicate struct {
	seed [2]uint64
	// steps is a random walk with unit steps, less its mean.
	steps, rho []float64
	truth      *survey.System
	spline     *survey.System
	// search starts from the replicate's last fit.
	search survey.Search
}

func (m Model) newSimulator(s *Spline, rho float64, simulations int, seed uint64) (*simulator, error) {
	sim := &simulator{model: m, knots: len(s.Knots), centre: boundedGamma(rho, gammaLimit)}
	random, periods := rand.New(rand.NewPCG(seed, 1)), m.Survey.Span.Len()
	for range simulations {
		r := &replicate{
			seed:   [2]uint64{random.Uint64(), random.Uint64()},
			steps:  make([]float64, periods),
			rho:    make([]float64, periods),
			search: survey.Search{Fixed: m.Fixed, From: s.Fit, Start: flat(sim.knots, sim.centre)},
		}
		for t := 1; t < periods; t++ {
			r.steps[t] = r.steps[t-1] + random.NormFloat64()
		}
		floats.AddConst(-stat.Mean(r.steps, nil), r.steps)
		var err error
		r.truth, err = m.along(r.rho)
		if err != nil {
			return nil, err
		}
		r.spline, err = m.splineSystem(s.Knots)
		if err != nil {
			return nil, err
		}
		sim.replicates = append(sim.replicates, r)
	}
	return sim, nil
}

// mean refits every replicate at tau. They are summed in order, so the cores do not affect the result.
func (s *simulator) mean(ctx context.Context, tau []float64) ([]float64, error) {
	err := parallel.ForWorkers(ctx, s.model.workers(), len(s.replicates), func(_, i int) error {
		return s.replicates[i].refit(ctx, tau, s.centre)
	})
	if err != nil {
		return nil, err
	}
	mu, last := make([]float64, len(tau)), len(tau)-1
	for _, r := range s.replicates {
		floats.Add(mu[:last], r.search.From.Values[:last])
		mu[last] += knotVariance(r.search.From, s.knots)
	}
	floats.Scale(1/float64(len(s.replicates)), mu)
	mu[last] = math.Sqrt(mu[last])
	return mu, nil
}

func (r *replicate) refit(ctx context.Context, tau []float64, centre float64) error {
	last := len(tau) - 1
	for t, step := range r.steps {
		r.rho[t] = math.Tanh(centre + tau[last]*step)
	}
	data, _ := r.truth.Simulate(tau[:last], rand.New(rand.NewPCG(r.seed[0], r.seed[1])))
	copy(r.spline.Data, data)
	fit, err := r.spline.Fit(ctx, r.search)
	r.search.From, r.search.Start = fit, nil
	return err
}

// searches returns where each replicate's next fit would start, and resume goes back to that.
func (s *simulator) searches() []survey.Search {
	searches := make([]survey.Search, len(s.replicates))
	for i, r := range s.replicates {
		searches[i] = r.search
	}
	return searches
}

func (s *simulator) resume(searches []survey.Search) {
	for i, search := range searches {
		s.replicates[i].search = search
	}
}
