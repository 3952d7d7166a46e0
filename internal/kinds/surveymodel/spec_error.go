package surveymodel

import (
	"errors"

	"benchdesk/core/survey"
	"benchdesk/internal/kind/option"
)

// SurveyError says where a survey's standard errors and their autocorrelations come from.
type SurveyError struct {
	StdErrors       StdErrorSource `json:"std_errors,omitempty"`
	GVFA            *float64       `json:"gvf_a,omitempty"`
	GVFB            *float64       `json:"gvf_b,omitempty"`
	SmoothStdErrors *bool          `json:"smooth_std_errors,omitempty"`

	ErrorModel            ErrorModel `json:"error_model,omitempty"`
	ErrorAutocorrelations []float64  `json:"error_autocorrelations,omitempty"`
	Rotation              string     `json:"rotation,omitempty"`
	RotationShare         *float64   `json:"rotation_share,omitempty"`
	RotationMA            []float64  `json:"rotation_ma,omitempty"`
	RotationAR            []float64  `json:"rotation_ar,omitempty"`
	Panels                []string   `json:"panels,omitempty"`
	ErrorOrder            *int       `json:"error_order,omitempty"`
}

// StdErrorSource is where standard errors come from.
type StdErrorSource string

// Standard errors are a series, or follow from the estimates by a generalised variance function.
const (
	FromSeries   StdErrorSource = "series"
	FromFunction StdErrorSource = "function"
)

// ErrorModel is where the survey error's autocorrelations come from.
type ErrorModel string

// Autocorrelations are typed, implied by a rotation pattern, or estimated from the panels' pseudo-errors.
const (
	TypedErrors    ErrorModel = "typed"
	RotationErrors ErrorModel = "rotation"
	PanelErrors    ErrorModel = "panels"
)

var (
	stdErrorItems   = []option.Item{{Value: string(FromSeries), Label: "From a series"}, {Value: string(FromFunction), Label: "Variance function"}}
	errorModelItems = []option.Item{
		{Value: string(TypedErrors), Label: "Typed"},
		{Value: string(RotationErrors), Label: "From a rotation pattern"},
		{Value: string(PanelErrors), Label: "From panel estimates"},
	}
)

func errorAbout(key, label, help string) option.About {
	return option.About{Key: key, Label: label, Help: help, Group: "Survey error"}
}

func (s *Spec) errorOptions() []option.Option {
	function := s.StdErrors == FromFunction
	const fromSeries = "The standard errors are a series."
	options := []option.Option{
		option.Choice(errorAbout("std_errors", "Standard errors", "A variance function gives an estimate y the variance a y² + b y."),
			FromSeries, stdErrorItems).Bind(
			&s.StdErrors),

		option.OptionalNumber(errorAbout("gvf_a", "Coefficient a", "Usually small and negative."), &s.GVFA, "0", option.AnyNumber).Only(function, fromSeries),
		option.OptionalNumber(errorAbout("gvf_b", "Coefficient b", "In the estimates' units: divide a published b by 1000 for thousands."),
			&s.GVFB, "", option.NonNegative).Require().Only(function, fromSeries),
		option.Flag(errorAbout("smooth_std_errors", "Smooth standard errors", "Average the variances over the waves and the past year, if small samples make them rise and fall with the estimates."),
			false).Bind(
			&s.SmoothStdErrors),
	}
	for _, o := range s.autocorrelationOptions() {
		options = append(options, o.When(len(s.Waves) <= 1, "With several waves, the model estimates how their errors are related."))
	}
	return options
}

func (s *SurveyError) autocorrelationOptions() []option.Option {
	rotation, panels := s.ErrorModel == RotationErrors, s.ErrorModel == PanelErrors
	const other = "The autocorrelations come from elsewhere."
	pattern := option.Text(errorAbout("rotation", "Rotation pattern", "The periods in, out of and in the sample again, as in 4-8-4; or 5 for five in a row."),
		&s.Rotation, "4-8-4")
	if panels {
		pattern.Default = "consecutive"
	}
	pattern.Check = func() error {
		if s.Rotation == "" {
			return nil
		}
		_, err := survey.ParseRotation(s.Rotation)
		return err
	}
	ar := option.Numbers(errorAbout("rotation_ar", "AR(2) coefficients", "The slow decay that is left because new households are neighbours of the old."),
		&s.RotationAR, "0 0", option.AnyNumber)
	ar.Check = func() error {
		if len(s.RotationAR) > 2 {
			return errors.New("an AR(2) has at most two coefficients")
		}
		return nil
	}
	return []option.Option{
		option.Choice(errorAbout("error_model", "Autocorrelations", "Households that stay in the sample make one period's error resemble the next."),
			TypedErrors, errorModelItems).Bind(
			&s.ErrorModel),

		option.Numbers(errorAbout("error_autocorrelations", "At lags 1, 2, …", "Type them with spaces between, as in 0.4 0.15."),
			&s.ErrorAutocorrelations, "none", option.Range{Min: -1, Max: 1}).Only(!rotation && !panels, other),
		option.SeriesList(errorAbout("panels", "Panel estimates", "The estimates from the first interview, the second, and so on, in that order."),
			&s.Panels).Require().Only(panels, other),
		pattern.Only(rotation || panels, other),
		option.OptionalNumber(errorAbout("rotation_share", "MA share", "The share of the error's variance, from 0 to 1, that follows the overlap of households."),
			&s.RotationShare, "", option.Range{Min: 0, Max: 1}).Require().Only(rotation, other),
		option.Numbers(errorAbout("rotation_ma", "MA coefficients", "One for each interview after the first; ones follow the overlap exactly."),
			&s.RotationMA, "all 1", option.AnyNumber).Only(rotation, other),
		ar.Only(rotation, other),
		option.OptionalInteger(errorAbout("error_order", "Lags kept", "The order of the autoregression that stands in for the survey error."),
			&s.ErrorOrder, "longest overlap", option.Range{Min: 1, Max: 120}).Only(rotation || panels, other),
	}
}
