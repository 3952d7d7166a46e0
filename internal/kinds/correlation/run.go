package correlation

import (
	"errors"
	"math"
	"slices"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kinds/surveymodel"
)

// run is a correlation analysis: its model, its estimates and what follows from them.
type run struct {
	*kind.Job
	outcome
	spec  *Spec
	model pf.Model
	// span is the periods modelled, and overlap those that both series reach.
	span, overlap series.Span
	// tracks are the estimates of the correlation that were asked for, and alone the model without it.
	tracks []*track
	alone  *track
}

func trackCorrelation(j *kind.Job, s *Spec) error {
	r := &run{Job: j, spec: s}
	if err := r.readModel(); err != nil {
		return err
	}
	candidates, err := r.knotCandidates()
	if err != nil {
		return err
	}
	ends, err := r.endDates()
	if err != nil {
		return err
	}
	j.Outcome.Roles = r.roles()
	estimate := func() (outcome, error) { return r.estimate(candidates) }
	if s.uses(ParticleEstimator) {
		r.outcome, err = kind.Long(j, s.computation(), estimate)
	} else {
		r.outcome, err = estimate()
	}
	if err == nil {
		err = r.followTracks()
	}
	if err != nil {
		return r.explain(err)
	}
	r.publishSeries()
	r.publishParameters()
	r.publishFigures()
	if err := r.judge(); err != nil {
		return err
	}
	r.addViews(ends)
	return nil
}

// roles tells the check of the inputs what the model reads, and what it already allows for.
func (r *run) roles() kind.Roles {
	roles := kind.Roles{Used: r.span, Treated: surveymodel.Treated(r.model.Survey), Exempt: []string{r.spec.Truth}}
	for _, w := range r.spec.Waves {
		roles.Exempt = append(roles.Exempt, w.StdError)
	}
	return roles
}

func (r *run) explain(err error) error {
	if errors.Is(err, pf.ErrTooManyParticles) {
		return particlesOption.Wrap(err)
	}
	return surveymodel.Explain(r.spec.wholeSurvey(), err)
}

// readModel finds whatever is wrong with the model before any long computation is offered.
func (r *run) readModel() error {
	s := r.spec
	if err := s.CheckFixed(pf.GammaSD); err != nil {
		return err
	}
	m, err := surveymodel.Model(s.wholeSurvey(), r.Inputs)
	if err != nil {
		return err
	}
	r.model = pf.Model{Survey: m, Varying: survey.SlopeCorrelation, Fixed: s.Fixed}
	if s.varyingPart() == VaryingLevel {
		r.model.Varying = survey.LevelCorrelation
	}
	r.span = m.Span
	r.overlap = r.model.Overlap()
	if r.overlap.Len() == 0 {
		return surveymodel.AuxiliaryOption.Errorf("%q has no period in common with the survey", s.Auxiliary)
	}
	if survey.Index(m.Parameters(), r.model.Varying) < 0 {
		const text = "this kind of trend has no %s disturbance, so its correlation cannot vary"
		fix := varyingOption.Fix("Use the trend's own disturbance", "")
		return varyingOption.Errorf(text, s.varyingPart()).WithFix(fix)
	}
	if s.averages() && s.tempered() {
		const text = "tempered weights give no likelihood, so they cannot be averaged over the step"
		return resamplingOption.Errorf(text).WithFix(resamplingOption.Fix("Use plain weights", ""))
	}
	if err := r.checkTruth(); err != nil {
		return err
	}
	particles := 1
	if s.uses(ParticleEstimator) {
		particles = r.particles()
	}
	return r.explain(r.model.CheckParticles(particles))
}

func (r *run) checkTruth() error {
	if r.spec.Truth == "" {
		return nil
	}
	truth, f := r.Series(r.spec.Truth), r.span.From.Freq
	outOfRange := slices.ContainsFunc(truth.Values, func(x float64) bool { return math.Abs(x) > 1 })
	if truth.Freq() != f || truth.Over(r.span).Trim().Len() == 0 || outOfRange {
		const text = "%q must be %s, have values from %s, and lie between -1 and 1"
		return truthOption.Errorf(text, r.spec.Truth, f, r.span)
	}
	return nil
}

func (r *run) dated(values []float64) series.Series {
	return series.Series{Start: r.span.From, Values: values}
}

func withoutAuxiliary(m survey.Model) survey.Model {
	m.Auxiliary = series.Series{}
	m.Outliers = slices.DeleteFunc(slices.Clone(m.Outliers), func(o survey.Outlier) bool { return o.Auxiliary })
	return m
}
