package correlation

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
)

// correlationOutcome is all that is estimated. The project keeps it, so its JSON form must stay readable.
type correlationOutcome struct {
	Constant correlationFit `json:"constant"`
	// Unrelated is the log-likelihood with the correlation fixed at zero.
	Unrelated float64 `json:"unrelated"`
	// Alone is the model without the auxiliary series.
	Alone   correlationFit   `json:"alone"`
	Splines []correlationFit `json:"splines,omitempty"`
	Chosen  int              `json:"chosen,omitempty"`
	// Walk has no matches and no grid if gamma's step was fixed.
	Walk      *pf.Inferred  `json:"walk,omitempty"`
	Particles *pf.Particles `json:"particles,omitempty"`
}

// correlationFit is a fit by maximum likelihood.
type correlationFit struct {
	Label         string    `json:"label"`
	Values        pf.Values `json:"values"`
	StdErrors     pf.Values `json:"std_errors,omitempty"`
	LogLikelihood float64   `json:"loglik"`
	AIC           float64   `json:"aic"`
	BIC           float64   `json:"bic"`
	Converged     bool      `json:"converged"`
	Knots         []int     `json:"knots,omitempty"`
	Phi           []float64 `json:"phi,omitempty"`
}

func newCorrelationFit(label string, fit *survey.Fit) correlationFit {
	f := correlationFit{Label: label, Values: pf.ValuesOf(fit), LogLikelihood: fit.LogLikelihood, Converged: fit.Converged}
	f.AIC, f.BIC = pf.Criteria(fit)
	return f
}

type knotCandidate struct {
	label string
	knots []int
}

// periodsPerKnot is the fewest with which a spline is fitted.
const periodsPerKnot = 4

func (r *run) knotCandidates() ([]knotCandidate, error) {
	s := r.spec
	if !s.FitsSpline() {
		return nil, nil
	}
	choice := cmp.Or(s.Knots, BestKnots)
	var candidates []knotCandidate
	if choice == BestKnots || choice == QuartileKnots {
		candidates = append(candidates, knotCandidate{"Spline, quartiles", r.model.EvenKnots(4)})
	}
	if choice == SeptileKnots || choice == BestKnots && r.overlap.Len() >= 8*periodsPerKnot {
		candidates = append(candidates, knotCandidate{"Spline, septiles", r.model.EvenKnots(7)})
	}
	if choice == DatedKnots || choice == BestKnots && len(s.KnotDates) > 0 {
		knots := r.model.EvenKnots(1)
		for _, date := range s.KnotDates {
			p := date.First(r.span.From.Freq)
			if !r.overlap.Contains(p) {
				return nil, option.Errorf("knot_dates", "the knot %s lies outside the periods that both series reach, %s", date, r.overlap)
			}
			knots = append(knots, p.Sub(r.span.From))
		}
		slices.Sort(knots)
		candidates = append(candidates, knotCandidate{"Spline, your dates", slices.Compact(knots)})
	}
	for _, c := range candidates {
		if need := periodsPerKnot * max(len(c.knots), 2); r.overlap.Len() < need {
			return nil, &option.Error{
				Key: "knots", Err: fmt.Errorf("a spline with %d knots needs %d periods, and the two series share %d", len(c.knots), need, r.overlap.Len()),
				Fix: option.Fix("Estimate a constant correlation", "estimators", string(ConstantEstimator)),
			}
		}
	}
	return candidates, nil
}

// stages reports progress through pieces of work whose costs are known roughly.
type stages struct {
	job         *kind.Job
	done, total float64
}

// next begins a stage, and returns the function that reports on it.
func (s *stages) next(name string, cost float64) func(fraction float64) {
	from := s.done
	s.done += cost
	report := func(fraction float64) { s.job.Progress(name, (from+cost*fraction)/s.total) }
	report(0)
	return report
}

// The costs of the stages, in units of one particle, as measured on the 43-state model.
const (
	fitCost        = 800
	splineCost     = 400
	simulationCost = 400
)

func (r *run) estimateAll(candidates []knotCandidate) (o correlationOutcome, err error) {
	simulations, seed := option.Or(r.spec.Simulations, DefaultSimulations), uint64(option.Or(r.spec.Seed, DefaultDrawSeed))
	work := &stages{job: r.Job, total: float64(2*fitCost + splineCost*len(candidates))}
	if r.spec.Infers() {
		work.total += float64(simulationCost * simulations)
	}
	if r.spec.Uses(ParticleEstimator) {
		work.total += float64(r.particles())
	}
	constant, err := r.fitConstant(work, &o)
	if err != nil {
		return o, err
	}
	spline, err := r.fitSplines(work, constant, candidates, &o)
	if err != nil || !r.spec.Uses(ParticleEstimator) {
		return o, err
	}
	rho := constant.Value(r.model.Varying)
	o.Walk = &pf.Inferred{Walk: pf.Walk{Values: pf.ValuesOf(constant), Rho: rho, GammaSD: r.spec.Fixed[pf.GammaSD]}}
	delete(o.Walk.Values, r.model.Varying)
	if r.spec.Infers() {
		o.Walk, err = r.model.Infer(r.Ctx, spline, rho, pf.Inference{
			Simulations: simulations, Alone: r.spec.Inference == InferAlone, Seed: seed,
			Progress: work.next("indirect inference", float64(simulationCost*simulations)),
		})
		if err != nil {
			return o, err
		}
	}
	o.Particles, err = r.model.Filter(r.Ctx, o.Walk.Walk, pf.Sampling{
		Particles: r.particles(), Tempered: r.tempered(), Seed: seed, Progress: work.next("particle filter", float64(r.particles())),
	})
	if err == nil && o.Walk.GammaSD > 0 {
		shorten(o.Particles)
	}
	return o, err
}

func (r *run) fitConstant(work *stages, o *correlationOutcome) (*survey.Fit, error) {
	work.next("constant correlation", fitCost)
	constant, err := r.model.Constant(r.Ctx)
	if err != nil {
		return nil, err
	}
	o.Constant = newCorrelationFit("Constant", constant)
	o.Constant.StdErrors = pf.Values{}
	for k, stdError := range constant.StdErrors() {
		if arith.IsKnown(stdError) && !math.IsInf(stdError, 0) {
			o.Constant.StdErrors[constant.Parameters[k].Name] = stdError
		}
	}
	fixed := constant.Fixed()
	fixed[r.model.Varying] = 0
	unrelated, err := r.model.Survey.Fit(r.Ctx, survey.Search{Fixed: fixed, From: constant}, series.Period{})
	if err != nil {
		return nil, err
	}
	o.Unrelated = unrelated.LogLikelihood
	work.next("survey alone", fitCost)
	alone, err := withoutAuxiliary(r.model.Survey).Fit(r.Ctx, survey.Search{Fixed: r.model.Fixed}, series.Period{})
	if err != nil {
		return nil, err
	}
	o.Alone = newCorrelationFit("Survey alone", alone)
	return constant, nil
}

func (r *run) fitSplines(work *stages, constant *survey.Fit, candidates []knotCandidate, o *correlationOutcome) (best *pf.Spline, err error) {
	for i, c := range candidates {
		work.next(words.LowerFirst(c.label), splineCost)
		s, err := r.model.Spline(r.Ctx, constant, c.knots)
		if err != nil {
			return nil, err
		}
		fit := newCorrelationFit(c.label, s.Fit)
		fit.Values, fit.Knots, fit.Phi = s.Values(), s.Knots, s.Phi
		if o.Splines = append(o.Splines, fit); best == nil || r.criterion(fit) < r.criterion(o.Splines[o.Chosen]) {
			best, o.Chosen = s, i
		}
	}
	return best, nil
}

func (r *run) criterion(fit correlationFit) float64 {
	if r.spec.Criterion == AIC {
		return fit.AIC
	}
	return fit.BIC
}

// shorten drops digits far below the particles' sampling error, which would only swell the project file.
func shorten(p *pf.Particles) {
	round := func(values series.Values, scale float64) {
		for i, x := range values {
			values[i] = math.Round(x*scale) / scale
		}
	}
	for _, path := range []pf.Path{p.Filtered, p.Smoothed} {
		for _, values := range []series.Values{path.Rho, path.Gamma, path.Lower, path.Upper} {
			round(values, 1e4)
		}
	}
	round(p.EffectiveSize, 10)
}
