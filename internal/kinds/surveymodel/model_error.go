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
		function := survey.VarianceFunction{A: gvfAOption.Of(r.GVFA), B: option.Or(r.GVFB, 0)}
		wave.StdError = wave.Estimate.Map(function.StdError)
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
