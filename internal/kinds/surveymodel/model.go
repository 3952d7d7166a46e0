package surveymodel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/companion"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

// fitSurvey estimates the model that a specification describes. It adds nothing to any report.
func fitSurvey(ctx context.Context, s *Spec, c kind.Catalog) (*survey.Fit, error) {
	if err := s.CheckFixed(); err != nil {
		return nil, err
	}
	model, err := Model(s, c)
	if err != nil {
		return nil, err
	}
	if err := needStdErrors(s, c); err != nil {
		return nil, err
	}
	fit, err := model.Fit(ctx, survey.Search{Fixed: s.Fixed}, FitEnd(s, model))
	return fit, Explain(s, err)
}

// needStdErrors refuses a wave without standard errors, and offers those that the catalog seems to have.
func needStdErrors(s *Spec, c kind.Catalog) error {
	first := slices.IndexFunc(s.Waves, func(w Wave) bool { return w.StdError == "" })
	if first < 0 || s.StdErrors == FromFunction {
		return nil
	}
	err := option.Errorf("waves", "%q needs standard errors (std_error): choose their series, or a variance function under Survey error", s.Waves[first].Estimate)
	if panel := laterWaves(s, c.Names()); panel != nil && companion.StdError.Of(s.Waves[0].Estimate, c.Names()) != "" {
		err.Fix = panel
		return err
	}
	fix := &report.Fix{}
	for j, w := range s.Waves {
		if name := companion.StdError.Of(w.Estimate, c.Names()); w.StdError == "" && name != "" {
			fix.Settings = append(fix.Settings, report.Setting{Key: option.CellKey("waves", j, "std_error"), Text: name})
			fix.Label, err.Fix = "Use "+fix.Settings[0].Text, fix
		}
	}
	if len(fix.Settings) > 1 {
		fix.Label += " and the like"
	}
	return err
}

// FitEnd is the last period on which the parameters are estimated.
func FitEnd(s *Spec, m survey.Model) series.Period {
	end := cmp.Or(s.FitUntil, m.Span.To).Last(m.Span.To.Freq)
	end.Index = min(end.Index, m.Span.To.Index)
	return end
}

// Explain puts an error of the fit in the user's words, beside its likely cause.
func Explain(s *Spec, err error) error {
	key := "waves"
	if !s.FitUntil.IsZero() {
		key = "fit_until"
	}
	switch {
	case errors.Is(err, survey.ErrTooFewData):
		return &option.Error{Key: key, Err: err}
	case errors.Is(err, survey.ErrNoVariance):
		return fmt.Errorf("%w: free one of the standard deviations that are fixed at zero", err)
	case errors.Is(err, statespace.ErrBarelyIdentified) && s.Regressor != "":
		return option.Errorf("regressor", "in the first periods %q is so nearly a straight line that its coefficient cannot be told from the trend: choose a later first period", s.Regressor)
	case errors.Is(err, statespace.ErrUnidentified) && len(s.Outliers) > 0:
		return option.Errorf("outliers", "the data cannot tell every outlier from the others, the trend and the seasonal: remove any that overlap or lie at the very start")
	case errors.Is(err, statespace.ErrUnidentified) && s.Regressor != "":
		return option.Errorf("regressor", "%q cannot be told from the trend and the seasonal: it is constant, a straight line or a fixed seasonal pattern", s.Regressor)
	case errors.Is(err, statespace.ErrUnidentified):
		return option.Errorf(key, "the data cannot fix the trend and the seasonal: each series needs a value in every season, and at least one more")
	}
	return err
}

// surveyReader gathers the series of a survey model, and checks them.
type surveyReader struct {
	*Spec
	catalog kind.Catalog
	model   survey.Model
	freq    series.Frequency
}

// Model builds the model of a valid specification. A wave that names no standard errors has no survey error.
func Model(s *Spec, c kind.Catalog) (survey.Model, error) {
	r := &surveyReader{Spec: s, catalog: c, model: survey.Model{
		WaveLag: option.Or(s.WaveLag, 1), Trend: cmp.Or(s.Trend, survey.LocalLinear),
		Seasonal: option.Or(s.Seasonal, true), Irregular: option.Or(s.Irregular, true),
	}}
	for _, step := range []func() error{r.readEstimates, r.readRelated, r.chooseSpan, r.checkRelated, r.readStdErrors, r.readAutocorrelations, r.readOutliers} {
		if err := step(); err != nil {
			return survey.Model{}, err
		}
	}
	return r.model, nil
}

// read returns a series of the survey's frequency. For "" it is empty.
func (r *surveyReader) read(key, name string) (series.Series, error) {
	if name == "" {
		return series.Series{}, nil
	}
	s, _ := r.catalog.Lookup(name)
	if s = s.Trim(); s.Len() == 0 {
		return s, option.Errorf(key, "there are no values of %q", name)
	}
	if r.freq = cmp.Or(r.freq, s.Freq()); s.Freq() != r.freq {
		return s, option.Errorf(key, "%q is %s, but the survey is %s", name, s.Freq(), r.freq)
	}
	return s, nil
}

func (r *surveyReader) weighted(s series.Series) series.Series {
	if len(r.Waves) == 1 || r.WaveFactor == nil {
		return s
	}
	return s.Map(func(x float64) float64 { return x * *r.WaveFactor })
}

func (r *surveyReader) readEstimates() error {
	for j, w := range r.Waves {
		estimate, err := r.read("waves", w.Estimate)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(r.Waves[:j], func(earlier Wave) bool { return earlier.Estimate == w.Estimate }) {
			return option.Errorf("waves", "%q is given for two waves", w.Estimate)
		}
		r.model.Waves = append(r.model.Waves, survey.Wave{Estimate: r.weighted(estimate)})
	}
	switch {
	case r.freq == series.Daily:
		return option.Errorf("waves", "%q is daily, and a survey model needs months or quarters: for irregular dates use a poll analysis", r.Waves[0].Estimate)
	case r.freq == series.Annual && r.model.Seasonal:
		return &option.Error{Key: "seasonal", Err: fmt.Errorf("%q is annual, so it has no seasons", r.Waves[0].Estimate), Fix: option.Fix("Switch off the seasonal", "seasonal", "false")}
	}
	r.model.Decay = option.Or(r.OutlierDecay, math.Pow(MonthlyDecay, 12/float64(r.freq)))
	return nil
}

func (r *surveyReader) readRelated() (err error) {
	for _, w := range r.Waves {
		if key := map[string]string{r.Regressor: "regressor", r.Auxiliary: "auxiliary"}[w.Estimate]; key != "" {
			return option.Errorf(key, "%q is the survey itself, so it cannot also be the %s series", w.Estimate, key)
		}
	}
	if r.Regressor != "" && r.Regressor == r.Auxiliary {
		return option.Errorf("regressor", "%q can be the regressor or the auxiliary series, but not both", r.Regressor)
	}
	if r.model.Regressor, err = r.read("regressor", r.Regressor); err != nil {
		return err
	}
	r.model.Auxiliary, err = r.read("auxiliary", r.Auxiliary)
	return err
}

// chooseSpan runs from the first estimate to the last period in which the estimates or the related series are known.
func (r *surveyReader) chooseSpan() error {
	const forecastYears = 10
	m := &r.model
	surveyed := m.Waves[0].Estimate.Span()
	for _, w := range m.Waves {
		surveyed.From.Index, surveyed.To.Index = min(surveyed.From.Index, w.Estimate.Start.Index), max(surveyed.To.Index, w.Estimate.End().Index)
	}
	known := math.MaxInt
	for _, s := range []series.Series{m.Auxiliary, m.Regressor} {
		if s.Len() > 0 {
			known = min(known, s.End().Index)
		}
	}
	if m.Span = surveyed; known != math.MaxInt {
		m.Span.To.Index = max(known, surveyed.To.Index)
	}
	asked := series.Span{From: r.Start, To: r.End}.In(r.freq)
	if !asked.From.IsZero() {
		m.Span.From.Index = max(asked.From.Index, surveyed.From.Index)
	}
	if !asked.To.IsZero() && asked.To.Sub(m.Span.To) > forecastYears*int(r.freq) {
		return option.Errorf("end", "%s is more than %d years after the data, which end in %s", r.End, forecastYears, m.Span.To)
	}
	switch m.Span.To = cmp.Or(asked.To, m.Span.To); {
	case m.Span.From.Sub(surveyed.To) > 0:
		return option.Errorf("start", "the estimates end in %s, before the first period %s", surveyed.To, r.Start)
	case m.Span.Len() == 0:
		return option.Errorf("end", "the last period %s is before the first, %s", r.End, m.Span.From)
	case FitEnd(r.Spec, *m).Sub(m.Span.From) < 0:
		return option.Errorf("fit_until", "%s is before the first period, %s", r.FitUntil, m.Span.From)
	}
	return nil
}

func (r *surveyReader) checkRelated() error {
	m := &r.model
	if r.Regressor != "" {
		if gaps := m.Regressor.Over(m.Span).Where(math.IsNaN); gaps != nil {
			return option.Errorf("regressor", "the regressor %q has no value in %s: fill it in, shorten the span, or use it as the auxiliary series, which may have gaps",
				r.Regressor, series.Describe(gaps))
		}
	}
	if r.Auxiliary != "" {
		x := m.Auxiliary.Over(m.Span).Trim()
		if x.Len() == 0 {
			return option.Errorf("auxiliary", "%q has no value from %s", r.Auxiliary, m.Span)
		}
		if x.Where(func(v float64) bool { return math.Abs(v-x.Values[0]) > 0 }) == nil {
			return option.Errorf("auxiliary", "%q never changes from %s, so it can tell nothing", r.Auxiliary, m.Span)
		}
	}
	return nil
}

func (r *surveyReader) readStdErrors() error {
	for j, w := range r.Waves {
		wave, key, source := &r.model.Waves[j], "waves", fmt.Sprintf("%q", w.StdError)
		switch {
		case r.StdErrors == FromFunction:
			key, source = "gvf_b", "the variance function"
			wave.StdError = wave.Estimate.Map(survey.VarianceFunction{A: option.Or(r.GVFA, 0), B: option.Or(r.GVFB, 0)}.StdError)
		case w.StdError == "":
			continue
		case w.StdError == w.Estimate:
			return option.Errorf(key, "%q is given as its own standard error", w.Estimate)
		default:
			stdError, err := r.read(key, w.StdError)
			if err != nil {
				return err
			}
			wave.StdError = r.weighted(stdError)
		}
		lacking := slices.DeleteFunc(wave.Estimate.Over(r.model.Span).Where(arith.IsKnown), func(p series.Period) bool { return wave.StdError.At(p) >= 0 })
		if len(lacking) > 0 {
			return option.Errorf(key, "%s gives %q a missing or negative standard error in %s", source, w.Estimate, series.Describe(lacking))
		}
	}
	if option.Or(r.SmoothStdErrors, false) {
		r.model = r.model.WithSmoothStdErrors()
	}
	return nil
}

func (r *surveyReader) readAutocorrelations() (err error) {
	if len(r.Waves) > 1 {
		return nil
	}
	const longest = 120
	key, rho := "error_autocorrelations", r.ErrorAutocorrelations
	switch r.ErrorModel {
	case RotationErrors:
		key = "error_model"
		rho, err = r.impliedAutocorrelations()
	case PanelErrors:
		key = "panels"
		rho, err = r.panelAutocorrelations()
	default:
		if len(rho) > longest {
			err = fmt.Errorf("there are %d autocorrelations, and at most %d can be used", len(rho), longest)
		}
	}
	if err == nil {
		r.model.Error, err = survey.YuleWalker(rho)
	}
	if err != nil {
		return &option.Error{Key: key, Err: err}
	}
	return nil
}

func (r *surveyReader) impliedAutocorrelations() ([]float64, error) {
	rotation, err := survey.ParseRotation(cmp.Or(r.Rotation, "4-8-4"))
	if err != nil {
		return nil, err
	}
	model := survey.RotationModel{Rotation: rotation, Share: option.Or(r.RotationShare, 0)}
	if copy(model.AR[:], r.RotationAR); len(r.RotationMA) > 0 {
		model.MA = r.RotationMA
	}
	return model.Autocorrelations(option.Or(r.ErrorOrder, max(rotation.Reach(), len(model.AR))))
}

func (r *surveyReader) panelAutocorrelations() ([]float64, error) {
	rotation, err := survey.ParseRotation(cmp.Or(r.Rotation, fmt.Sprint(len(r.Panels))))
	if err != nil {
		return nil, err
	}
	var panels [][]float64
	for _, name := range r.Panels {
		panel, err := r.read("panels", name)
		if err != nil {
			return nil, err
		}
		panels = append(panels, panel.Over(r.model.Span).Values)
	}
	return rotation.PseudoErrorAutocorrelations(panels, option.Or(r.ErrorOrder, rotation.Reach()))
}

func (r *surveyReader) readOutliers() error {
	for i, row := range r.Outliers {
		o := survey.Outlier{Shape: cmp.Or(row.Type, survey.Additive), Period: row.Period, Auxiliary: row.Series == InAuxiliary}
		if o.Shape == survey.Temporary {
			o.Until = row.Until
		}
		if fault := r.outlierFault(o); fault != "" {
			rest := surveyOptionText(&Spec{Outliers: slices.Delete(slices.Clone(r.Outliers), i, i+1)}, "outliers")
			return &option.Error{Key: "outliers", Err: fmt.Errorf("the %s %s", o, fault), Fix: option.Fix("Remove it", "outliers", rest)}
		}
		if o.Period.Sub(r.model.Span.From) >= 0 && o.Period.Sub(r.model.Span.To) <= 0 {
			r.model.Outliers = append(r.model.Outliers, o)
		}
	}
	return nil
}

// outlierFault says why an outlier cannot be estimated, or gives "". One that the chosen span cuts off is no fault.
func (r *surveyReader) outlierFault(o survey.Outlier) string {
	m := r.model
	affected, _ := m.Direct()
	if o.Auxiliary {
		affected = m.Auxiliary.Over(m.Span)
	}
	switch known := affected.Trim().Span(); {
	case o.Period.Freq != r.freq || !o.Until.IsZero() && o.Until.Freq != r.freq:
		return fmt.Sprintf("must be dated by %s, as in %s", r.freq.Noun(), m.Span.To)
	case o.Auxiliary && r.Auxiliary == "":
		return "needs an auxiliary series"
	case !o.Until.IsZero() && o.Until.Sub(o.Period) < 0:
		return "ends before it begins"
	case slices.Contains(m.Outliers, o):
		return "is listed twice"
	case !r.Start.IsZero() && o.Period.Sub(m.Span.From) < 0, !r.End.IsZero() && o.Period.Sub(m.Span.To) > 0:
		return ""
	case !known.Contains(o.Period):
		return fmt.Sprintf("lies outside the data, which run from %s", known)
	case o.Shape == survey.LevelShift && o.Period == known.From:
		return "is in the first period, where it cannot be told from the level"
	case o.Shape == survey.Additive && math.IsNaN(affected.At(o.Period)):
		return "is in a period that has no value"
	}
	return ""
}
