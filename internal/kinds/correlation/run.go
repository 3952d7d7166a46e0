package correlation

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// run is a correlation analysis: its model, its estimates and what follows from them.
type run struct {
	*kind.Job
	correlationOutcome
	spec  *Spec
	model pf.Model
	// span is the periods modelled, and overlap those that both series reach.
	span, overlap series.Span
	// tracks are the estimates of the correlation that were asked for, and alone the model without it.
	tracks []*correlationTrack
	alone  *correlationTrack
}

// correlationTrack is one estimator's path, and the states that the Kalman filter finds along it.
type correlationTrack struct {
	key, label string
	rho, gamma series.Series
	// lower and upper enclose 95% of gamma. Only the particles have them.
	lower, upper series.Series
	states       map[survey.Part]survey.Estimate
}

// The keys of the tracks.
const (
	constantTrack = "constant"
	splineTrack   = "spline"
	filteredTrack = "filtered"
	smoothedTrack = "smoothed"
)

// statePart is a state of interest (Figure 6 of Schiavoni and others).
type statePart struct {
	survey.Part
	key, label string
}

func (r *run) stateParts() []statePart {
	parts := []statePart{{survey.SignalPart, "signal", "Signal"}, {survey.TrendPart, "trend", "Trend"}}
	if r.model.Survey.Trend != survey.LocalLevel {
		parts = append(parts, statePart{survey.SlopePart, "slope", "Slope"})
	}
	return parts
}

// shownParts leaves out the signal where there is no survey error, because it is then just the data.
func (r *run) shownParts() []statePart {
	if waves := r.model.Survey.Waves; len(waves) == 1 && waves[0].StdError.Len() == 0 {
		return r.stateParts()[1:]
	}
	return r.stateParts()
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
	estimate := func() (correlationOutcome, error) { return r.estimateAll(candidates) }
	if s.Uses(ParticleEstimator) {
		r.correlationOutcome, err = kind.Long(j, s.computation(), estimate)
	} else {
		r.correlationOutcome, err = estimate()
	}
	if err == nil {
		err = r.followTracks()
	}
	if err != nil {
		return r.explain(err)
	}
	r.results()
	if r.judge(); surveymodel.WarnIfAstray(r.Report, &s.Survey, r.model.Survey, r.tracks[0].states[survey.SignalPart].Mean) {
		r.Report.Verdict = "The model does not follow the survey, so its estimates must not be used."
	}
	r.views(ends)
	return nil
}

func (r *run) explain(err error) error {
	if errors.Is(err, pf.ErrTooManyParticles) {
		return &option.Error{Key: "particles", Err: err}
	}
	model := r.spec.Survey
	model.FitUntil = series.Period{}
	return surveymodel.Explain(&model, err)
}

// readModel finds whatever is wrong with the model before any long computation is offered.
func (r *run) readModel() error {
	s := r.spec
	if err := s.CheckFixed(pf.GammaSD); err != nil {
		return err
	}
	plain := s.Survey
	plain.FitUntil = series.Period{}
	m, err := surveymodel.Model(&plain, r.Inputs)
	if err != nil {
		return err
	}
	r.model, r.span = pf.Model{Survey: m, Varying: survey.SlopeCorrelation, Fixed: s.Fixed}, m.Span
	if r.overlap = r.model.Overlap(); r.overlap.Len() == 0 {
		return option.Errorf("auxiliary", "%q has no period in common with the survey", s.Auxiliary)
	}
	if s.VaryingPart() == VaryingLevel {
		r.model.Varying = survey.LevelCorrelation
	}
	if survey.Index(m.Parameters(), r.model.Varying) < 0 {
		return &option.Error{
			Key: "varying", Err: fmt.Errorf("this kind of trend has no %s disturbance, so its correlation cannot vary", s.VaryingPart()),
			Fix: option.Fix("Use the trend's own disturbance", "varying", ""),
		}
	}
	if truth := r.Series(s.Truth); s.Truth != "" &&
		(truth.Freq() != r.span.From.Freq || truth.Over(r.span).Trim().Len() == 0 || truth.Where(func(x float64) bool { return math.Abs(x) > 1 }) != nil) {
		return option.Errorf("truth", "%q must be %s, have values from %s, and lie between -1 and 1", s.Truth, r.span.From.Freq, r.span)
	}
	particles := 1
	if s.Uses(ParticleEstimator) {
		particles = r.particles()
	}
	return r.explain(r.model.CheckParticles(particles))
}

func (r *run) particles() int { return option.Or(r.spec.Particles, DefaultParticles) }

func (r *run) tempered() bool { return r.spec.Resampling == TemperedWeights }

func (r *run) dated(values []float64) series.Series {
	return series.Series{Start: r.span.From, Values: values}
}

func (r *run) followTracks() (err error) {
	follow := func(t *correlationTrack, values pf.Values) {
		r.tracks = append(r.tracks, t)
		if err == nil {
			t.states, err = r.statesAlong(r.model, values, t.rho.Values)
		}
	}
	if r.spec.Uses(ConstantEstimator) {
		rho := series.Constant(r.span, r.Constant.Values[r.model.Varying])
		follow(&correlationTrack{key: constantTrack, label: "Constant", rho: rho, gamma: rho.Map(finiteGamma)}, r.Constant.Values)
	}
	if r.spec.Uses(SplineEstimator) {
		gamma := r.splineGamma(r.Splines[r.Chosen])
		follow(&correlationTrack{key: splineTrack, label: "Spline", rho: gamma.Map(math.Tanh), gamma: gamma}, r.Splines[r.Chosen].Values)
	}
	if p := r.Particles; p != nil {
		follow(r.particleTrack(filteredTrack, "Particle filter", p.Filtered), r.Walk.Values)
		follow(r.particleTrack(smoothedTrack, "Particle smoother", p.Smoothed), r.Walk.Values)
	}
	if err != nil {
		return err
	}
	r.alone = &correlationTrack{key: "alone", label: "Survey alone"}
	r.alone.states, err = r.statesAlone(r.model.Survey, r.Alone.Values)
	return err
}

func (r *run) splineGamma(s correlationFit) series.Series {
	return r.dated(r.model.SplineCurve(s.Knots, s.Phi))
}

// finiteGamma is missing for a correlation of 1 or -1.
func finiteGamma(rho float64) float64 {
	if math.Abs(rho) >= 1 {
		return math.NaN()
	}
	return math.Atanh(rho)
}

func (r *run) particleTrack(key, label string, p pf.Path) *correlationTrack {
	return &correlationTrack{key: key, label: label, rho: r.dated(p.Rho), gamma: r.dated(p.Gamma), lower: r.dated(p.Lower), upper: r.dated(p.Upper)}
}

// track returns the track with this key, or nil.
func (r *run) track(key string) *correlationTrack {
	if i := slices.IndexFunc(r.tracks, func(t *correlationTrack) bool { return t.key == key }); i >= 0 {
		return r.tracks[i]
	}
	return nil
}

func (r *run) statesAlong(m pf.Model, values pf.Values, rho []float64) (map[survey.Part]survey.Estimate, error) {
	e, err := m.States(values, rho)
	if err != nil {
		return nil, err
	}
	return r.filteredStates(e), nil
}

func (r *run) statesAlone(m survey.Model, values pf.Values) (map[survey.Part]survey.Estimate, error) {
	system, err := withoutAuxiliary(m).System()
	if err != nil {
		return nil, err
	}
	var vector []float64
	for _, p := range system.Parameters() {
		vector = append(vector, values[p.Name])
	}
	return r.filteredStates(system.Estimate(vector)), nil
}

func (r *run) filteredStates(e *survey.Estimates) map[survey.Part]survey.Estimate {
	states := map[survey.Part]survey.Estimate{}
	for _, part := range r.stateParts() {
		states[part.Part] = e.Filtered(survey.Component{Part: part.Part})
	}
	return states
}

func withoutAuxiliary(m survey.Model) survey.Model {
	m.Auxiliary = series.Series{}
	m.Outliers = slices.DeleteFunc(slices.Clone(m.Outliers), func(o survey.Outlier) bool { return o.Auxiliary })
	return m
}

// results lists the series, the correlation by the best estimator first.
func (r *run) results() {
	add := func(key, label string, s series.Series, publish bool) {
		if s.Len() > 0 {
			r.Report.Series = append(r.Report.Series, report.Series{Key: key, Label: label, Series: s, Publish: publish})
		}
	}
	for _, t := range slices.Backward(r.tracks) {
		name := words.LowerFirst(t.label)
		add("rho_"+t.key, "Correlation, "+name, t.rho, true)
		add("rho_"+t.key+"_lower", "Correlation, "+name+", lower 95%", t.lower.Map(math.Tanh), false)
		add("rho_"+t.key+"_upper", "Correlation, "+name+", upper 95%", t.upper.Map(math.Tanh), false)
		add("gamma_"+t.key, "Gamma, "+name, t.gamma, false)
	}
	if r.Particles != nil {
		add("effective_size", "Effective sample size", r.dated(r.Particles.EffectiveSize), false)
	}
	for _, part := range r.stateParts() {
		for _, t := range append(slices.Clip(r.tracks), r.alone) {
			key, label := part.key+"_"+t.key, part.label+", "+words.LowerFirst(t.label)
			add(key, label, t.states[part.Part].Mean, false)
			add(key+"_variance", label+", variance", stateVariance(t.states[part.Part], survey.Estimate{}), false)
		}
	}
	r.parameters()
	r.figures()
}
