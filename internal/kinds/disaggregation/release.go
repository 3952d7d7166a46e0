package disaggregation

import (
	"maps"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
)

// freeze says what is taken from a release instead of being estimated.
type freeze string

const (
	freezeNothing      freeze = "none"
	freezeParameters   freeze = "parameters"
	freezeCoefficients freeze = "coefficients"
)

func (s *Spec) frozen() freeze {
	if !s.method().key.IsRegression() {
		return freezeNothing
	}
	return freezeOption.Of(s.Freeze)
}

func (s *Spec) usesRelease() bool { return s.frozen() != freezeNothing || !s.LockUntil.IsZero() }

// SourceRelease implements kind.ReleaseUser.
func (s *Spec) SourceRelease() (name string, used bool) { return s.Release, s.usesRelease() }

// takeFromRelease freezes parameters and locks periods, as the specification asks.
func (r *run) takeFromRelease() error {
	source, s := r.Source, r.spec
	switch {
	case !s.usesRelease():
		return nil
	case source == nil && s.Release != "":
		return releaseOption.Errorf("there is no release %q that holds this analysis", s.Release)
	case source == nil:
		return releaseOption.Errorf(
			"no release holds this analysis yet, so there is nothing to keep or lock; freeze a release first")
	}
	if then, now := source.Result(estimateKey).Freq(), s.ResultFrequency(r.Inputs); then != now {
		return releaseOption.Errorf("the release %q is %v, and the result is %v", source.Release, then, now)
	}
	released := source.Result(solvedKey(r.problem))
	if released.Freq() != r.problem.Frequency {
		return releaseOption.Errorf("the release %q was not made from %ss as this result is, so it cannot be locked to",
			source.Release, r.problem.Frequency.Noun())
	}
	if !s.LockUntil.IsZero() {
		end := r.problem.Subperiods(s.LockUntil).To
		if !released.Span().Contains(end) {
			return lockOption.Errorf("the release %q runs from %v, so it cannot lock the figures up to %v",
				source.Release, released.Span(), end)
		}
		r.problem.Locked = released.Over(series.Span{To: end})
		r.Report.Notef("The figures up to %v are locked to the release %q.", end, source.Release)
	}
	if s.frozen() == freezeNothing {
		return nil
	}
	return r.freeze(source)
}

func (r *run) freeze(source *kind.Vintage) error {
	m, then := &r.problem.Model, source.Spec.(*Spec).Problem(source.Inputs)
	unfreeze := freezeOption.Fix("Estimate afresh", "")
	if !sameModel(then, r.problem) {
		return freezeOption.Errorf("the release %q used another model, so its estimates do not apply",
			source.Release).WithFix(unfreeze)
	}
	m.Objective = bench.FixedParameters
	m.Parameters = source.ParameterValues()
	switch {
	case r.spec.frozen() == freezeParameters && m.Parameters == nil:
		r.Report.Notef("This model has no parameter to keep from the release %q, "+
			"and its coefficients are estimated afresh.", source.Release)
	case r.spec.frozen() == freezeParameters:
		r.Report.Notef("The parameters are those of the release %q, whatever is set under Estimation.", source.Release)
	case !sameRegressors(then, r.problem) || source.Spec.(*Spec).atAnnualRates() != r.spec.atAnnualRates():
		return freezeOption.Errorf("the release %q used other regressors, so its coefficients do not apply",
			source.Release).WithFix(unfreeze)
	default:
		r.freezeCoefficients(source)
	}
	return nil
}

func sameModel(a, b bench.Problem) bool {
	return a.Method == b.Method && a.Model.Residuals == b.Model.Residuals &&
		(a.Model.Logs == bench.NoLogs) == (b.Model.Logs == bench.NoLogs)
}

func sameRegressors(a, b bench.Problem) bool {
	return slices.Equal(indicatorNames(a), indicatorNames(b)) && a.Aggregation == b.Aggregation &&
		a.Model.Constant == b.Model.Constant && a.Model.Trend == b.Model.Trend &&
		a.Model.LogIndicators == b.Model.LogIndicators
}

func indicatorNames(p bench.Problem) (sorted []string) {
	for _, x := range p.Indicators {
		sorted = append(sorted, x.Name)
	}
	slices.Sort(sorted)
	return sorted
}

func (r *run) freezeCoefficients(source *kind.Vintage) {
	m := &r.problem.Model
	m.Known = map[string]float64{}
	maps.Copy(m.Known, r.spec.FixedCoefficients)
	m.TrendOrigin = source.TrendOrigin
	for _, c := range source.Coefficients {
		// A constant beside a unit root is only the level before the first period, which moves with the span.
		isStart := c.Name == bench.ConstantName && m.Residuals.UnitRoots() > 0 && !r.spec.inTwoSteps()
		if c.Name != bench.StartName && !isStart {
			m.Known[c.Name] = c.Value
		}
	}
	r.Report.Notef("The parameters and coefficients are those of the release %q, whatever is set under Estimation.",
		source.Release)
}

// leaveOutcome hands over what a release needs, and what a comparison with one needs.
func (r *run) leaveOutcome() {
	r.Outcome.Causes = &kind.Causes{
		Help: "The causes are taken in turn: indicators, any forecasts of them, totals, and then parameters and " +
			"specification. The parts add up.",
		Build: r.causeContent,
	}
	if r.problem.Calendar != 0 {
		r.Outcome.Held = kind.Inputs{{Name: detailKey, Series: r.result.Estimate}}
	}
	fit := r.result.Fit
	if fit == nil {
		return
	}
	r.Outcome.TrendOrigin = fit.TrendOrigin
	for _, c := range fit.Coefficients {
		r.Outcome.Coefficients = append(r.Outcome.Coefficients, kind.Value{Name: c.Name, Value: c.Value, Held: c.Known})
	}
}
