package surveymodel

import (
	"cmp"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
)

// mostWaves is ten years of monthly interviews. The memory that a panel needs grows with the cube of its waves.
const mostWaves = 120

// reader gathers the series of a survey model, and checks them.
type reader struct {
	*Spec
	catalog kind.Catalog
	model   survey.Model
	freq    series.Frequency
}

// Model builds the model of a valid specification. A wave that names no standard errors has no survey error.
func Model(s *Spec, c kind.Catalog) (survey.Model, error) {
	r := &reader{Spec: s, catalog: c, model: survey.Model{
		WaveLag:   WaveLagOption.Of(s.WaveLag),
		Trend:     TrendOption.Of(s.Trend),
		Seasonal:  seasonalOption.Of(s.Seasonal),
		Irregular: irregularOption.Of(s.Irregular),
	}}
	steps := []func() error{
		r.readEstimates, r.readRelated, r.chooseSpan, r.checkRegressor, r.checkAuxiliary,
		r.readStdErrors, r.readAutocorrelations, r.readOutliers,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return survey.Model{}, err
		}
	}
	return r.model, nil
}

// read returns a series of the survey's frequency, which the option names. For "" it is empty.
func (r *reader) read(from option.About, name string) (series.Series, error) {
	if name == "" {
		return series.Series{}, nil
	}
	s, _ := r.catalog.Lookup(name)
	s = s.Trim()
	if s.Len() == 0 {
		return s, from.Errorf("there are no values of %q", name)
	}
	r.freq = cmp.Or(r.freq, s.Freq())
	if s.Freq() != r.freq {
		return s, from.Errorf("%q is %s, but the survey is %s", name, s.Freq(), r.freq)
	}
	return s, nil
}

// grossedUp makes a wave's series stand for the whole population.
func (r *reader) grossedUp(s series.Series) series.Series {
	if !r.hasWaves() {
		return s
	}
	factor := WaveFactorOption.Of(r.WaveFactor)
	return s.Map(func(x float64) float64 { return x * factor })
}

func (r *reader) readEstimates() error {
	if len(r.Waves) > mostWaves {
		return WavesOption.Errorf("there are %d waves, and at most %d can be used: a wave is one interview "+
			"of a rotating panel, so give other series an analysis of their own", len(r.Waves), mostWaves)
	}
	for j, w := range r.Waves {
		estimate, err := r.read(WavesOption, w.Estimate)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(r.Waves[:j], func(earlier Wave) bool { return earlier.Estimate == w.Estimate }) {
			return WavesOption.Errorf("%q is given for two waves", w.Estimate)
		}
		r.model.Waves = append(r.model.Waves, survey.Wave{Estimate: r.grossedUp(estimate)})
	}
	switch first := r.Waves[0].Estimate; {
	case r.freq == series.Daily:
		return WavesOption.Errorf("%q is daily, and a survey model needs months or quarters: "+
			"for irregular dates use a poll analysis", first)
	case r.freq == series.Annual && r.model.Seasonal:
		return seasonalOption.Errorf("%q is annual, so it has no seasons", first).
			WithFix(seasonalOption.Fix("Switch off the seasonal", "false"))
	}
	return nil
}

func (r *reader) readRelated() (err error) {
	const itself = "%q is the survey itself, so it cannot also be the %s series"
	for _, w := range r.Waves {
		switch w.Estimate {
		case r.Auxiliary:
			return AuxiliaryOption.Errorf(itself, w.Estimate, "auxiliary")
		case r.Regressor:
			return RegressorOption.Errorf(itself, w.Estimate, "regressor")
		}
	}
	if r.Regressor != "" && r.Regressor == r.Auxiliary {
		return RegressorOption.Errorf("%q can be the regressor or the auxiliary series, but not both", r.Regressor)
	}
	r.model.Regressor, err = r.read(RegressorOption, r.Regressor)
	if err != nil {
		return err
	}
	r.model.Auxiliary, err = r.read(AuxiliaryOption, r.Auxiliary)
	return err
}

// surveyed runs from the first estimate of any wave to the last.
func (r *reader) surveyed() series.Span {
	span := r.model.Waves[0].Estimate.Span()
	for _, w := range r.model.Waves {
		span.From.Index = min(span.From.Index, w.Estimate.Start.Index)
		span.To.Index = max(span.To.Index, w.Estimate.End().Index)
	}
	return span
}

// chooseSpan runs from the first estimate to the last period in which the estimates or the related series are known.
func (r *reader) chooseSpan() error {
	const forecastYears = 10
	m, surveyed := &r.model, r.surveyed()
	m.Span = surveyed
	var relatedEnds []int
	for _, s := range []series.Series{m.Auxiliary, m.Regressor} {
		if s.Len() > 0 {
			relatedEnds = append(relatedEnds, s.End().Index)
		}
	}
	if relatedEnds != nil {
		m.Span.To.Index = max(slices.Min(relatedEnds), surveyed.To.Index)
	}
	asked := series.Span{From: r.Start, To: r.End}.In(r.freq)
	if !asked.From.IsZero() {
		m.Span.From.Index = max(asked.From.Index, surveyed.From.Index)
	}
	if !asked.To.IsZero() && asked.To.Sub(m.Span.To) > forecastYears*int(r.freq) {
		return EndOption.Errorf("%s is more than %d years after the data, which end in %s",
			r.End, forecastYears, m.Span.To)
	}
	m.Span.To = cmp.Or(asked.To, m.Span.To)
	switch {
	case m.Span.From.Sub(surveyed.To) > 0:
		return StartOption.Errorf("the estimates end in %s, before the first period %s", surveyed.To, r.Start)
	case m.Span.Len() == 0:
		return EndOption.Errorf("the last period %s is before the first, %s", r.End, m.Span.From)
	case FitEnd(r.Spec, *m).Sub(m.Span.From) < 0:
		return FitUntilOption.Errorf("%s is before the first period, %s", r.FitUntil, m.Span.From)
	}
	return nil
}

func (r *reader) checkRegressor() error {
	if r.Regressor == "" {
		return nil
	}
	if gaps := r.model.Regressor.Over(r.model.Span).Where(math.IsNaN); gaps != nil {
		return RegressorOption.Errorf("the regressor %q has no value in %s: fill it in, shorten the span, "+
			"or use it as the auxiliary series, which may have gaps", r.Regressor, series.Describe(gaps))
	}
	return nil
}

func (r *reader) checkAuxiliary() error {
	if r.Auxiliary == "" {
		return nil
	}
	span := r.model.Span
	values := arith.Present(r.model.Auxiliary.Over(span).Values)
	if len(values) == 0 {
		return AuxiliaryOption.Errorf("%q has no value from %s", r.Auxiliary, span)
	}
	if slices.Min(values) == slices.Max(values) {
		return AuxiliaryOption.Errorf("%q never changes from %s, so it can tell nothing", r.Auxiliary, span)
	}
	return nil
}
