package correlation

import (
	"math"
	"slices"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/arith"
)

// track is one estimator's path, and the states that the Kalman filter finds along it.
type track struct {
	key, label string
	// values are the static parameters.
	values     pf.Values
	rho, gamma series.Series
	// lower and upper enclose 95% of gamma. Only the particles have them.
	lower, upper series.Series
	states       states
}

// The keys of the tracks.
const (
	constantTrack = "constant"
	splineTrack   = "spline"
	filteredTrack = "filtered"
	smoothedTrack = "smoothed"
	aloneTrack    = "alone"
)

func (r *run) followTracks() (err error) {
	if r.spec.uses(ConstantEstimator) {
		r.tracks = append(r.tracks, r.constantPath())
	}
	if r.spec.uses(SplineEstimator) {
		r.tracks = append(r.tracks, r.splinePath())
	}
	if r.Particles != nil {
		filtered := r.particlePath(filteredTrack, "Particle filter", r.Particles.Filtered)
		smoothed := r.particlePath(smoothedTrack, "Particle smoother", r.Particles.Smoothed)
		if err := r.widenCollapsedBands(filtered, smoothed); err != nil {
			return err
		}
		r.tracks = append(r.tracks, filtered, smoothed)
	}
	for _, t := range r.tracks {
		t.states, err = r.statesAlong(r.model, t.values, t.rho.Values)
		if err != nil {
			return err
		}
	}
	r.alone = &track{key: aloneTrack, label: "Survey alone"}
	r.alone.states, err = r.statesAlone(r.model.Survey, r.Alone.Values)
	return err
}

func (r *run) constantRho() float64 { return r.Constant.Values[r.model.Varying] }

func (r *run) constantPath() *track {
	rho := series.Constant(r.span, r.constantRho())
	gamma := rho.Map(finiteGamma)
	return &track{key: constantTrack, label: "Constant", values: r.Constant.Values, rho: rho, gamma: gamma}
}

func (r *run) splinePath() *track {
	s := r.spline()
	gamma := r.dated(r.model.SplineCurve(s.Knots, s.Phi))
	return &track{key: splineTrack, label: "Spline", values: s.Values, rho: gamma.Map(math.Tanh), gamma: gamma}
}

func (r *run) particlePath(key, label string, p pf.Path) *track {
	return &track{
		key: key, label: label, values: r.Walk.Values,
		rho: r.dated(p.Rho), gamma: r.dated(p.Gamma),
		lower: r.dated(slices.Clone(p.Lower)), upper: r.dated(slices.Clone(p.Upper)),
	}
}

// finiteGamma is missing for a correlation of 1 or -1.
func finiteGamma(rho float64) float64 {
	if math.Abs(rho) >= 1 {
		return math.NaN()
	}
	return math.Atanh(rho)
}

// findTrack returns the track with this key, or nil.
func (r *run) findTrack(key string) *track {
	if i := slices.IndexFunc(r.tracks, func(t *track) bool { return t.key == key }); i >= 0 {
		return r.tracks[i]
	}
	return nil
}

// states are filtered.
type states map[survey.Part]survey.Estimate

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

func (r *run) statesAlong(m pf.Model, values pf.Values, rho []float64) (states, error) {
	e, err := m.States(values, rho)
	if err != nil {
		return nil, err
	}
	return r.filteredStates(e), nil
}

func (r *run) statesAlone(m survey.Model, values pf.Values) (states, error) {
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

func (r *run) filteredStates(e *survey.Estimates) states {
	filtered := states{}
	for _, part := range r.stateParts() {
		filtered[part.Part] = e.Filtered(survey.Component{Part: part.Part})
	}
	return filtered
}

// stateMeasure is what a chart shows of a state, given also its estimate from the survey alone.
type stateMeasure func(e, alone survey.Estimate) series.Series

func stateMean(e, _ survey.Estimate) series.Series { return e.Mean }

func stateVariance(e, _ survey.Estimate) series.Series {
	return e.Std.Combine(e.Mean, func(sd, mean float64) float64 { return arith.BeyondRounding(sd, mean) * sd })
}

func statePull(e, alone survey.Estimate) series.Series {
	return e.Mean.Combine(alone.Mean, func(a, b float64) float64 { return arith.BeyondRounding(a-b, a) })
}
