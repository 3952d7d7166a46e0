package surveymodel

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
)

func (r *reader) readStdErrors() error {
	for j, w := range r.Waves {
		if err := r.readStdError(w, &r.model.Waves[j]); err != nil {
			return err
		}
	}
	if SmoothStdErrorsOption.Of(r.SmoothStdErrors) {
		r.model = r.model.WithSmoothStdErrors()
	}
	return nil
}

func (r *reader) readStdError(names Wave, wave *survey.Wave) error {
	from, source := WavesOption, strconv.Quote(names.StdError)
	switch {
	case r.StdErrors == FromFunction:
		from, source = gvfBOption, "the variance function"
		implied, err := r.impliedStdErrors(wave.Estimate)
		if err != nil {
			return err
		}
		if r.GVFBSeries != "" {
			from = gvfBSeriesOption
		}
		wave.StdError = implied
	case names.StdError == "":
		return nil
	case names.StdError == names.Estimate:
		return from.Errorf("%q is given as its own standard error", names.Estimate)
	default:
		given, err := r.read(from, names.StdError)
		if err != nil {
			return err
		}
		wave.StdError = r.grossedUp(r.asStdErrors(given, names.Estimate))
	}
	estimated := wave.Estimate.Over(r.model.Span).Where(arith.IsKnown)
	lacking := slices.DeleteFunc(estimated, func(p series.Period) bool { return wave.StdError.At(p) >= 0 })
	if len(lacking) > 0 {
		return from.Errorf("%s gives %q a missing or negative standard error in %s",
			source, names.Estimate, series.Describe(lacking))
	}
	return nil
}

// impliedStdErrors applies the variance function of each period (equations 11 and 12 of the BLS paper).
func (r *reader) impliedStdErrors(estimate series.Series) (series.Series, error) {
	b, err := r.readCoefficient(gvfBSeriesOption, r.GVFBSeries, estimate)
	if err != nil {
		return series.Series{}, err
	}
	population, err := r.readCoefficient(gvfPopulationOption, r.GVFPopulation, estimate)
	if err != nil {
		return series.Series{}, err
	}
	stdErrors := series.Missing(estimate.Span())
	for t, y := range estimate.Values {
		function := survey.VarianceFunction{A: gvfAOption.Of(r.GVFA), B: option.Or(r.GVFB, 0)}
		if b != nil {
			function.B = b[t]
		}
		if population != nil {
			if p := estimate.Start.Add(t); y > population[t] && r.model.Span.Contains(p) {
				return series.Series{}, gvfPopulationOption.Errorf(
					"in %s the estimate exceeds the population %q: give both in the same units", p, r.GVFPopulation)
			}
			function.A = -function.B / population[t]
		}
		stdErrors.Values[t] = function.StdError(y)
	}
	return stdErrors, nil
}

// readCoefficient gives a positive value for each estimate, from a series whose periods may be longer.
// For "" it is nil.
func (r *reader) readCoefficient(from option.About, name string, estimate series.Series) ([]float64, error) {
	if name == "" {
		return nil, nil
	}
	given, _ := r.catalog.Lookup(name)
	switch {
	case given.Len() == 0:
		return nil, from.Errorf("there are no values of %q", name)
	case given.Freq() > r.freq:
		return nil, from.Errorf("%q is %s, but the survey is %s", name, given.Freq(), r.freq)
	}
	values := make([]float64, estimate.Len())
	var lacking []series.Period
	for t, y := range estimate.Values {
		p := estimate.Start.Add(t)
		values[t] = given.At(series.PeriodOf(given.Freq(), p.Date()))
		if arith.IsKnown(y) && r.model.Span.Contains(p) && !(values[t] > 0) {
			lacking = append(lacking, p)
		}
	}
	if lacking != nil {
		return nil, from.Errorf("%q has no positive value for %s", name, series.Describe(lacking))
	}
	return values, nil
}

// asStdErrors converts a series of variances or coefficients of variation, if that is what the user gave.
func (r *reader) asStdErrors(given series.Series, estimates string) series.Series {
	i := slices.IndexFunc(readings, func(as reading) bool { return as.source == StdErrorsOption.Of(r.StdErrors) })
	if i < 0 {
		return given
	}
	estimate, _ := r.catalog.Lookup(estimates)
	return estimate.Combine(given, readings[i].stdError)
}

func (r *reader) readAutocorrelations() error {
	if r.hasWaves() {
		return nil
	}
	from, autocorrelations := AutocorrelationsOption, r.typedAutocorrelations
	switch r.ErrorModel {
	case RotationErrors:
		from, autocorrelations = errorModelOption.About, r.impliedAutocorrelations
	case PanelErrors:
		from, autocorrelations = panelsOption, r.panelAutocorrelations
	}
	rho, err := autocorrelations()
	if err != nil {
		return from.Wrap(err)
	}
	r.model.Error, err = survey.YuleWalker(rho)
	if err != nil {
		return from.Wrap(err)
	}
	return nil
}

func (r *reader) typedAutocorrelations() ([]float64, error) {
	if count := len(r.ErrorAutocorrelations); count > mostLags {
		return nil, fmt.Errorf("there are %d autocorrelations, and at most %d can be used", count, mostLags)
	}
	return r.ErrorAutocorrelations, nil
}

func (r *reader) impliedAutocorrelations() ([]float64, error) {
	rotation, err := survey.ParseRotation(cmp.Or(r.Rotation, usualRotation))
	if err != nil {
		return nil, err
	}
	model := survey.RotationModel{Rotation: rotation, Share: option.Or(r.RotationShare, 0)}
	copy(model.AR[:], r.RotationAR)
	if len(r.RotationMA) > 0 {
		model.MA = r.RotationMA
	}
	return model.Autocorrelations(option.Or(r.ErrorOrder, max(rotation.Reach(), len(model.AR))))
}

func (r *reader) panelAutocorrelations() ([]float64, error) {
	consecutive := strconv.Itoa(len(r.Panels))
	rotation, err := survey.ParseRotation(cmp.Or(r.Rotation, consecutive))
	if err != nil {
		return nil, err
	}
	var panels [][]float64
	for _, name := range r.Panels {
		panel, err := r.read(panelsOption, name)
		if err != nil {
			return nil, err
		}
		panels = append(panels, panel.Over(r.model.Span).Values)
	}
	return rotation.PseudoErrorAutocorrelations(panels, option.Or(r.ErrorOrder, rotation.Reach()))
}
