package correlation

import (
	"math"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/varying"
	"benchdesk/internal/words"
)

// The costs of the stages, in units of one particle, as measured on the 43-state model.
const (
	fitCost        = 800
	splineCost     = 400
	simulationCost = 400
)

// estimation fills an outcome stage by stage, and reports its progress.
type estimation struct {
	*run
	found outcome
	// done and total are costs.
	done, total int
}

// begin starts a stage, and returns the function that reports on it.
func (e *estimation) begin(stage string, cost int) func(fraction float64) {
	from := float64(e.done)
	e.done += cost
	progress := func(fraction float64) { e.Progress(stage, (from+float64(cost)*fraction)/float64(e.total)) }
	progress(0)
	return progress
}

func (r *run) estimate(candidates []knotCandidate) (outcome, error) {
	e := &estimation{run: r, total: 2*fitCost + splineCost*len(candidates) + r.walkCost()}
	constant, err := e.fitConstant()
	if err != nil {
		return outcome{}, err
	}
	spline, err := e.fitSplines(constant, candidates)
	if err == nil && r.spec.uses(ParticleEstimator) {
		err = e.filter(constant, spline)
	}
	return e.found, err
}

func (r *run) walkCost() int {
	switch {
	case r.spec.averages():
		return len(varying.StepSDs) * r.particles()
	case r.spec.infers():
		return simulationCost*r.simulations() + r.particles()
	case r.spec.uses(ParticleEstimator):
		return r.particles()
	}
	return 0
}

func (r *run) particles() int { return r.spec.particles().Of(r.spec.Particles) }

func (r *run) simulations() int { return simulationsOption.Of(r.spec.Simulations) }

func (r *run) seed() uint64 { return uint64(seedOption.Of(r.spec.Seed)) }

// fitConstant also fits the two models that it is compared with: no correlation, and no auxiliary series.
func (e *estimation) fitConstant() (*survey.Fit, error) {
	e.begin("constant correlation", fitCost)
	constant, err := e.model.Constant(e.Ctx)
	if err != nil {
		return nil, err
	}
	e.found.Constant = summariseFit("Constant", constant)
	e.found.Constant.StdErrors = pf.Values{}
	for k, stdError := range constant.StdErrors() {
		if arith.IsKnown(stdError) && !math.IsInf(stdError, 0) {
			e.found.Constant.StdErrors[constant.Parameters[k].Name] = stdError
		}
	}
	fixed := constant.Fixed()
	fixed[e.model.Varying] = 0
	unrelated, err := e.model.Survey.Fit(e.Ctx, survey.Search{Fixed: fixed, From: constant}, series.Period{})
	if err != nil {
		return nil, err
	}
	e.found.Unrelated = unrelated.LogLikelihood
	e.begin("survey alone", fitCost)
	alone, err := withoutAuxiliary(e.model.Survey).Fit(e.Ctx, survey.Search{Fixed: e.model.Fixed}, series.Period{})
	if err != nil {
		return nil, err
	}
	e.found.Alone = summariseFit("Survey alone", alone)
	return constant, nil
}

// fitSplines returns the best by the criterion, or nil if there are no candidates.
func (e *estimation) fitSplines(constant *survey.Fit, candidates []knotCandidate) (*pf.Spline, error) {
	var best *pf.Spline
	for i, c := range candidates {
		e.begin(words.LowerFirst(c.label), splineCost)
		s, err := e.model.Spline(e.Ctx, constant, c.knots)
		if err != nil {
			return nil, err
		}
		fit := summariseFit(c.label, s.Fit)
		fit.Values = s.Values()
		fit.Knots, fit.Phi = s.Knots, s.Phi
		e.found.Splines = append(e.found.Splines, fit)
		if best == nil || e.criterion(fit) < e.criterion(e.found.spline()) {
			best, e.found.Chosen = s, i
		}
	}
	return best, nil
}

func (e *estimation) criterion(fit fitSummary) float64 {
	if criterionOption.Of(e.spec.Criterion) == AIC {
		return fit.AIC
	}
	return fit.BIC
}

// filter finds the random walk's parameters, and runs the particle filter and smoother.
func (e *estimation) filter(constant *survey.Fit, spline *pf.Spline) (err error) {
	walk := pf.Walk{Values: pf.ValuesOf(constant), Rho: constant.Value(e.model.Varying)}
	walk.GammaSD = e.spec.Fixed[pf.GammaSD]
	delete(walk.Values, e.model.Varying)
	e.found.Walk = &pf.Inferred{Walk: walk}
	if e.spec.infers() {
		e.found.Walk, err = e.model.Infer(e.Ctx, spline, walk.Rho, pf.Inference{
			Simulations: e.simulations(),
			Alone:       e.spec.Inference == InferAlone,
			Seed:        e.seed(),
			Progress:    e.begin("indirect inference", simulationCost*e.simulations()),
		})
		if err != nil {
			return err
		}
	}
	sampling := pf.Sampling{Particles: e.particles(), Tempered: e.spec.tempered(), Seed: e.seed()}
	sampling.Progress = e.begin("particle filter", e.total-e.done)
	if e.spec.averages() {
		e.found.Particles, e.found.Steps, err = varying.Average(e.Ctx, e.model, walk, sampling)
		e.found.Walk.GammaSD = varying.MeanStep(e.found.Steps)
	} else {
		e.found.Particles, err = e.model.Filter(e.Ctx, e.found.Walk.Walk, sampling)
	}
	if err == nil && e.found.Walk.GammaSD > 0 {
		shorten(e.found.Particles)
	}
	return err
}
