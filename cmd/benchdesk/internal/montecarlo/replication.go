package montecarlo

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/pf"
	"benchdesk/core/survey"
	"benchdesk/internal/stats/varying"
)

// replication is one simulated data set, and the errors of each estimator on it.
type replication struct {
	study      Study
	model      pf.Model
	rho, level []float64
	seed       uint64

	errors   []pathErrors
	inferred *pf.Inferred
}

// pathErrors are estimate less truth, over the periods of the paper's measures.
type pathErrors struct {
	estimator  string
	rho, level []float64
}

// replicate depends only on the study's seed, the case and the number, so a larger study extends a smaller one.
func (s Study) replicate(ctx context.Context, c Case, number int) (*replication, error) {
	stream := uint64(slices.Index(Processes, c.Process))<<56 | uint64(c.Periods)<<32 | uint64(number)
	random := rand.New(rand.NewPCG(rand.NewPCG(s.Seed, stream).Uint64(), stream))
	r := &replication{study: s, rho: c.Process.Path(c.Periods, random)}
	r.model, r.level = varying.Simulate(r.rho, random)
	r.model.Workers = 1
	r.seed = random.Uint64()
	if !s.KnownOnly {
		if err := r.estimated(ctx); err != nil {
			return nil, err
		}
	}
	if c.Process != varying.RandomWalk {
		return r, nil
	}
	return r, r.known(ctx)
}

func (r *replication) estimated(ctx context.Context) error {
	constant, err := r.constant(ctx, r.model, "")
	if err != nil {
		return err
	}
	var best *pf.Spline
	least := math.Inf(1)
	for _, parts := range []int{4, 7} {
		s, err := r.model.Spline(ctx, constant, r.model.EvenKnots(parts))
		if err != nil {
			return err
		}
		if aic, _ := pf.Criteria(s.Fit); aic < least {
			best, least = s, aic
		}
	}
	rho := r.model.SplineCurve(best.Knots, best.Phi)
	for t, gamma := range rho {
		rho[t] = math.Tanh(gamma)
	}
	if err := r.score("spline", best.Values(), rho); err != nil {
		return err
	}
	inference := pf.Inference{Simulations: r.study.Simulations, Seed: r.seed}
	r.inferred, err = r.model.Infer(ctx, best, constant.Value(r.model.Varying), inference)
	if err != nil {
		return err
	}
	return r.filters(ctx, r.inferred.Walk, "")
}

// known is the paper's ideal filter, which is told every static parameter.
func (r *replication) known(ctx context.Context) error {
	const suffix = ", known parameters"
	told := r.model
	told.Fixed = pf.Values{}
	for _, name := range trueSDs {
		told.Fixed[name] = 1
	}
	constant, err := r.constant(ctx, told, suffix)
	if err != nil {
		return err
	}
	walk := pf.Walk{Values: told.Fixed, Rho: constant.Value(told.Varying), GammaSD: varying.TrueStepSD(len(r.rho))}
	return r.filters(ctx, walk, suffix)
}

func (r *replication) constant(ctx context.Context, m pf.Model, suffix string) (*survey.Fit, error) {
	fit, err := m.Constant(ctx)
	if err != nil {
		return nil, err
	}
	rho := slices.Repeat([]float64{fit.Value(m.Varying)}, len(r.rho))
	return fit, r.score("constant"+suffix, pf.ValuesOf(fit), rho)
}

func (r *replication) filters(ctx context.Context, walk pf.Walk, suffix string) error {
	sampling := pf.Sampling{Particles: r.study.Particles, Seed: r.seed}
	plain, err := r.model.Filter(ctx, walk, sampling)
	if err != nil {
		return err
	}
	sampling.Tempered = true
	tempered, err := r.model.Filter(ctx, walk, sampling)
	if err != nil {
		return err
	}
	return errors.Join(
		r.score("tempered filter"+suffix, walk.Values, tempered.Filtered.Rho),
		r.score("filter"+suffix, walk.Values, plain.Filtered.Rho),
		r.score("smoother"+suffix, walk.Values, plain.Smoothed.Rho))
}

// score leaves out the last period, and for the level also the first, which is diffuse.
func (r *replication) score(estimator string, values pf.Values, rho []float64) error {
	states, err := r.model.States(values, rho)
	if err != nil {
		return err
	}
	level := states.Filtered(survey.Component{Part: survey.TrendPart}).Mean.Values
	last := len(rho) - 1
	r.errors = append(r.errors, pathErrors{
		estimator: estimator,
		rho:       floats.SubTo(make([]float64, last), rho[:last], r.rho[:last]),
		level:     floats.SubTo(make([]float64, last-1), level[1:last], r.level[1:last]),
	})
	return nil
}
