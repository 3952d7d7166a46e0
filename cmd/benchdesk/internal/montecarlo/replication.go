package montecarlo

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/pf"
	"benchdesk/core/survey"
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
	r := &replication{study: s, rho: c.Process.path(c.Periods, random)}
	r.model, r.level = simulate(r.rho, random)
	r.seed = random.Uint64()
	if !s.KnownOnly {
		if err := r.estimated(ctx); err != nil {
			return nil, err
		}
	}
	if c.Process != RandomWalk {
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
	r.inferred, err = r.model.Infer(ctx, best, constant.Value(r.model.Varying), pf.Inference{Simulations: r.study.Simulations, Seed: r.seed})
	if err != nil {
		return err
	}
	return r.filters(ctx, r.inferred.Walk, "")
}

// known is the paper's ideal filter, which is told every static parameter.
func (r *replication) known(ctx context.Context) error {
	const suffix = ", known parameters"
	told := r.model
	told.Fixed = trueValues
	constant, err := r.constant(ctx, told, suffix)
	if err != nil {
		return err
	}
	return r.filters(ctx, pf.Walk{Values: trueValues, Rho: constant.Value(told.Varying), GammaSD: gammaSD(len(r.rho))}, suffix)
}

func (r *replication) constant(ctx context.Context, m pf.Model, suffix string) (*survey.Fit, error) {
	fit, err := m.Constant(ctx)
	if err != nil {
		return nil, err
	}
	return fit, r.score("constant"+suffix, pf.ValuesOf(fit), slices.Repeat([]float64{fit.Value(m.Varying)}, len(r.rho)))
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
	for i, path := range []pf.Path{tempered.Filtered, plain.Filtered, plain.Smoothed} {
		if err := r.score([]string{"tempered filter", "filter", "smoother"}[i]+suffix, walk.Values, path.Rho); err != nil {
			return err
		}
	}
	return nil
}

// score leaves out the last period, and for the level also the first, which is diffuse.
func (r *replication) score(estimator string, values pf.Values, rho []float64) error {
	states, err := r.model.States(values, rho)
	if err != nil {
		return err
	}
	level, last := states.Filtered(survey.Component{Part: survey.TrendPart}).Mean.Values, len(rho)-1
	r.errors = append(r.errors, pathErrors{
		estimator, floats.SubTo(make([]float64, last), rho[:last], r.rho[:last]), floats.SubTo(make([]float64, last-1), level[1:last], r.level[1:last]),
	})
	return nil
}
