package seasonal

import (
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/stats/adjust"
	"benchdesk/project/report"
)

// freeze says what is taken from a release.
type freeze string

const (
	freezeNothing    freeze = "none"
	freezeModel      freeze = "model"
	freezeEverything freeze = "everything"
)

// A release holds the seasonal pattern under this name. Its coefficients name the effects and outliers of the model,
// and the rest of the model's form is listed with them.
const (
	patternName    = "pattern"
	logsName       = "logs"
	seasonalName   = "is_seasonal"
	easterDaysName = "easter_days"
)

func (s *Spec) frozen() freeze { return freezeOption.Of(s.Freeze) }

// SourceRelease implements kind.ReleaseUser.
func (s *Spec) SourceRelease() (name string, used bool) {
	return s.Release, s.frozen() != freezeNothing
}

func chooseAfresh() *report.Fix { return freezeOption.Fix("Choose the model afresh", "") }

// takeFromRelease puts the released model in place of the choices, and if everything is kept its parameters too.
func (r *run) takeFromRelease() error {
	source, p := r.Source, &r.problem
	switch {
	case r.spec.frozen() == freezeNothing:
		return nil
	case source == nil && r.spec.Release != "":
		return releaseOption.Errorf("there is no release %q that holds this analysis", r.spec.Release)
	case source == nil:
		return releaseOption.Errorf("no release holds this analysis yet, so there is nothing to keep; " +
			"freeze a release first").WithFix(chooseAfresh())
	}
	released := adjust.Factors{Pattern: source.Result(patternName), Coefficients: byName(source.Coefficients)}
	if then := source.Spec.(*Spec).Series; then != r.spec.Series || released.Pattern.Freq() != p.Series.Freq() {
		return freezeOption.Errorf("the release %q adjusted the %v series %q, so its model does not apply",
			source.Release, released.Pattern.Freq(), then).WithFix(chooseAfresh())
	}
	r.released = released
	r.keepModel()
	if r.spec.frozen() == freezeModel {
		return nil
	}
	parameters := byName(source.Parameters)
	p.Theta, p.SeasonalTheta = new(parameters[thetaOption.Key]), new(parameters[seasonalThetaOption.Key])
	return r.checkFactors()
}

func byName(values []kind.Value) map[string]float64 {
	named := map[string]float64{}
	for _, v := range values {
		named[v.Name] = v.Value
	}
	return named
}

func (r *run) keepModel() {
	p, held := &r.problem, r.released.Coefficients
	has := func(name string) bool {
		_, ok := held[name]
		return ok
	}
	p.Transform, p.Days, p.FindOutliers = adjust.Levels, adjust.NoDays, false
	if held[logsName] == 1 {
		p.Transform = adjust.Logs
	}
	if has(adjust.WorkingDaysName) {
		p.Days = adjust.WorkingDays
	} else if has(adjust.TradingDayNames[0]) {
		p.Days = adjust.TradingDays
	}
	p.LeapYear, p.EasterDays = new(has(adjust.LeapYearName)), new(int(held[easterDaysName]))
	p.Seasonal = new(held[seasonalName] == 1)
	for _, c := range r.Source.Coefficients {
		// One that is listed takes the place of the released one of its period.
		o, ok := adjust.OutlierNamed(c.Name)
		if ok && p.Series.Span().Contains(o.Period) && !r.spec.lists(o.Period) {
			p.Outliers = append(p.Outliers, o)
		}
	}
}

func (s *Spec) lists(period series.Period) bool {
	return slices.ContainsFunc(s.Outliers, func(o adjust.Outlier) bool { return o.Period == period })
}

// checkFactors makes sure that the released factors can adjust the present series.
func (r *run) checkFactors() error {
	then, span, covered := r.Source.Spec.(*Spec), r.problem.Series.Span(), r.released.Pattern.Span()
	reestimate := freezeOption.Fix("Keep only the model and outliers", string(freezeModel))
	if !covered.Contains(span.From) || !covered.Contains(span.To) {
		return freezeOption.Errorf("the factors of the release %q run from %v, and the series from %v",
			r.Source.Release, covered, span).WithFix(reestimate)
	}
	if !slices.Equal(then.calendarRegressors(), r.spec.calendarRegressors()) {
		return freezeOption.Errorf("the release %q had other calendar regressors, so its factors do not apply",
			r.Source.Release).WithFix(reestimate)
	}
	estimated := r.released.Estimated()
	for _, x := range r.problem.Regressors {
		if x.Component == adjust.Calendar && x.Freq() == span.From.Freq && x.Over(estimated).Where(math.IsNaN) != nil {
			return regressorsOption.Errorf("the regressor %q must cover %v, as it did in the release",
				x.Name, estimated).WithFix(reestimate)
		}
	}
	return nil
}

func (s *Spec) calendarRegressors() (names []string) {
	for _, x := range s.Regressors {
		if regressorComponentCell.Of(x.Component) == adjust.Calendar {
			names = append(names, x.Series)
		}
	}
	slices.Sort(names)
	return names
}

// leaveForRelease hands over what a later round needs to keep the model, or everything.
func (r *run) leaveForRelease() {
	out, chosen := &r.Outcome, r.fit.Chosen
	out.Held = kind.Inputs{{Name: patternName, Series: r.factors.Pattern}}
	for _, c := range r.Report.Coefficients {
		out.Coefficients = append(out.Coefficients, kind.Value{Name: c.Name, Value: c.Value})
	}
	flag := map[bool]float64{true: 1}
	out.Coefficients = append(out.Coefficients,
		kind.Value{Name: logsName, Value: flag[r.inLogs()]},
		kind.Value{Name: seasonalName, Value: flag[*chosen.Seasonal]},
		kind.Value{Name: easterDaysName, Value: float64(*chosen.EasterDays)})
}
