package disaggregation

import (
	"fmt"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
)

// takeFromRelease freezes parameters and locks periods, as the specification asks.
func (r *run) takeFromRelease() error {
	source, s := r.Source, r.spec
	switch {
	case !s.UsesRelease():
		return nil
	case source == nil && s.Release != "":
		return option.Errorf("release", "there is no release %q that holds this analysis", s.Release)
	case source == nil:
		return option.Errorf("release", "no release holds this analysis yet, so there is nothing to keep or lock; freeze a release first")
	case source.Result("estimate").Freq() != r.problem.Frequency:
		return option.Errorf("release", "the release %q is %v, and the result is %v", source.Release, source.Result("estimate").Freq(), r.problem.Frequency)
	}
	if !s.LockUntil.IsZero() {
		released, end := source.Result("estimate"), r.problem.Subperiods(s.LockUntil).To
		if !released.Span().Contains(end) {
			return option.Errorf("lock_until", "the release %q runs from %v, so it cannot lock the figures up to %v", source.Release, released.Span(), end)
		}
		r.problem.Locked = released.Over(series.Span{To: end})
		r.Report.Notef("The figures up to %v are locked to the release %q.", end, source.Release)
	}
	if s.Frozen() == FreezeNothing {
		return nil
	}
	return r.freeze(source)
}

func (r *run) freeze(source *kind.Vintage) error {
	m, then := &r.problem.Model, source.Spec.(*Spec).Problem(source.Inputs)
	unfreeze := option.Fix("Estimate afresh", "freeze", "")
	if then.Method != r.problem.Method || then.Model.Residuals != m.Residuals || (then.Model.Logs == bench.NoLogs) != (m.Logs == bench.NoLogs) {
		return &option.Error{Key: "freeze", Fix: unfreeze, Err: fmt.Errorf("the release %q used another model, so its estimates do not apply", source.Release)}
	}
	m.Objective, m.Parameters = bench.FixedParameters, source.ParameterValues()
	if r.spec.Frozen() != FreezeCoefficients {
		if m.Parameters == nil {
			r.Report.Notef("This model has no parameter to keep from the release %q, and its coefficients are estimated afresh.", source.Release)
		} else {
			r.Report.Notef("The parameters are those of the release %q, whatever is set under Estimation.", source.Release)
		}
		return nil
	}
	if !slices.Equal(slices.Sorted(slices.Values(r.spec.Indicators)), slices.Sorted(slices.Values(source.Spec.(*Spec).Indicators))) ||
		then.Model.Constant != m.Constant || then.Model.Trend != m.Trend || then.Aggregation != r.problem.Aggregation || then.Model.LogIndicators != m.LogIndicators {
		return &option.Error{Key: "freeze", Fix: unfreeze, Err: fmt.Errorf("the release %q used other regressors, so its coefficients do not apply", source.Release)}
	}
	r.Report.Notef("The parameters and coefficients are those of the release %q, whatever is set under Estimation.", source.Release)
	m.Known, m.TrendOrigin = map[string]float64{}, source.TrendOrigin
	for _, c := range source.Coefficients {
		// A constant beside a unit root is only the level before the first period, which moves with the span.
		if c.Name != bench.StartName && (c.Name != bench.ConstantName || m.Residuals.UnitRoots() == 0) {
			m.Known[c.Name] = c.Value
		}
	}
	return nil
}

// SourceRelease implements kind.ReleaseUser.
func (d *Spec) SourceRelease() (name string, used bool) { return d.Release, d.UsesRelease() }

// leaveOutcome hands over what a release needs, and what a comparison with one needs.
func (r *run) leaveOutcome() {
	r.Outcome.Causes = &kind.Causes{
		Help:  "The causes are taken in turn: indicators, then totals, then parameters and specification. The parts add up.",
		Build: r.causeContent,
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
