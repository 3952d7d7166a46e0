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

	GVFBSeries    string `json:"gvf_b_series,omitempty"`
	GVFPopulation string `json:"gvf_population,omitempty"`
}

// StdErrorSource is where standard errors come from.
type StdErrorSource string

// Standard errors are a series, follow from a series of variances or coefficients of variation, or follow from the
// estimates by a generalised variance function.
const (
	FromSeries    StdErrorSource = "series"
	fromVariances StdErrorSource = "variances"
	fromCVs       StdErrorSource = "cv-percent"
	FromFunction  StdErrorSource = "function"
)

// ErrorModel is where the survey error's autocorrelations come from.
type ErrorModel string

// Autocorrelations are typed, implied by a rotation pattern, or estimated from the panels' pseudo-errors.
const (
	TypedErrors    ErrorModel = "typed"
	RotationErrors ErrorModel = "rotation"
	PanelErrors    ErrorModel = "panels"
)

const (
	// usualRotation is the pattern of the US Current Population Survey.
	usualRotation = "4-8-4"
	// mostLags is the longest autoregression that may stand in for the survey error.
	mostLags = 120
)

const errorSection option.Section = "Survey error"

// The options of the survey error that kinds which build on a survey model refer to.
var (
	StdErrorsOption = option.Choice(errorSection.About("std_errors", "Standard errors",
		"A variance function gives an estimate y the variance a y² + b y."),
		FromSeries, []option.Item{
			option.Labelled(FromSeries, "From a series"),
			option.Labelled(fromVariances, "From variances"),
			option.Labelled(fromCVs, "From CVs, in per cent"),
			option.Labelled(FromFunction, "Variance function"),
		})
	SmoothStdErrorsOption = option.Flag(errorSection.About("smooth_std_errors", "Smooth standard errors",
		"Average the variances over the waves and the past year, "+
			"if small samples make them rise and fall with the estimates."), false)
	AutocorrelationsOption = errorSection.About("error_autocorrelations", "At lags 1, 2, …",
		"Type them with spaces between, as in 0.4 0.15.")
)

var (
	gvfAOption = option.Number(errorSection.About("gvf_a", "Coefficient a", "Usually small and negative."),
		0, option.AnyNumber)
	gvfBOption = errorSection.About("gvf_b", "Coefficient b",
		"In the estimates' units: divide a published b by 1000 for thousands.")
	gvfBSeriesOption = errorSection.About("gvf_b_series", "Series of b",
		"For a b that changes with the sample and its design. It may be annual.")
	gvfPopulationOption = errorSection.About("gvf_population", "Population",
		"A series in the estimates' units. Coefficient a is then minus b over the population.")

	errorModelOption = option.Choice(errorSection.About("error_model", "Autocorrelations",
		"Households that stay in the sample make one period's error resemble the next."),
		TypedErrors, []option.Item{
			option.Labelled(TypedErrors, "Typed"),
			option.Labelled(RotationErrors, "From a rotation pattern"),
			option.Labelled(PanelErrors, "From panel estimates"),
		})
	panelsOption = errorSection.About("panels", "Panel estimates",
		"The estimates from the first interview, the second, and so on, in that order.")
	rotationOption = errorSection.About("rotation", "Rotation pattern",
		"The periods in, out of and in the sample again, as in 4-8-4; or 5 for five in a row.")
	rotationShareOption = errorSection.About("rotation_share", "MA share",
		"The share of the error's variance, from 0 to 1, that follows the overlap of households.")
	rotationMAOption = errorSection.About("rotation_ma", "MA coefficients",
		"One for each interview after the first; ones follow the overlap exactly.")
	rotationAROption = errorSection.About("rotation_ar", "AR(2) coefficients",
		"The slow decay that is left because new households are neighbours of the old.")
	errorOrderOption = errorSection.About("error_order", "Lags kept",
		"The order of the autoregression that stands in for the survey error.")
)

func (s *Spec) errorOptions() []option.Option {
	const (
		fromSeries = "The standard errors are a series."
		fromWaves  = "With several waves, the model estimates how their errors are related."
	)
	function := s.StdErrors == FromFunction
	options := []option.Option{
		StdErrorsOption.Bind(&s.StdErrors),
		gvfAOption.Bind(&s.GVFA).Only(function, fromSeries).When(s.GVFPopulation == "", "The population gives a."),
		option.OptionalNumber(gvfBOption, &s.GVFB, "", option.NonNegative).Require().Only(function, fromSeries).
			When(s.GVFBSeries == "", "A series gives b."),
		option.Series(gvfBSeriesOption, &s.GVFBSeries).Only(function, fromSeries),
		option.Series(gvfPopulationOption, &s.GVFPopulation).Only(function, fromSeries).
			Only(len(s.Waves) > 0, "A population belongs to one survey."),
		SmoothStdErrorsOption.Bind(&s.SmoothStdErrors),
	}
	for _, o := range s.autocorrelationOptions() {
		options = append(options, o.When(!s.hasWaves(), fromWaves))
	}
	return options
}

func (s *SurveyError) autocorrelationOptions() []option.Option {
	const elsewhere = "The autocorrelations come from elsewhere."
	rotation, panels := s.ErrorModel == RotationErrors, s.ErrorModel == PanelErrors
	return []option.Option{
		errorModelOption.Bind(&s.ErrorModel),
		option.Numbers(AutocorrelationsOption, &s.ErrorAutocorrelations, "none", option.Between(-1, 1)).
			Only(!rotation && !panels, elsewhere),
		option.SeriesList(panelsOption, &s.Panels).Require().Only(panels, elsewhere),
		s.patternField().Only(rotation || panels, elsewhere),
		option.OptionalNumber(rotationShareOption, &s.RotationShare, "", option.Between(0, 1)).Require().
			Only(rotation, elsewhere),
		option.Numbers(rotationMAOption, &s.RotationMA, "all 1", option.AnyNumber).Only(rotation, elsewhere),
		s.arField().Only(rotation, elsewhere),
		option.OptionalInteger(errorOrderOption, &s.ErrorOrder, "longest overlap", option.Between(1, mostLags)).
			Only(rotation || panels, elsewhere),
	}
}

func (s *SurveyError) patternField() option.Option {
	o := option.Text(rotationOption, &s.Rotation, usualRotation)
	if s.ErrorModel == PanelErrors {
		o.Default = "consecutive"
	}
	o.Check = func() error {
		if s.Rotation == "" {
			return nil
		}
		_, err := survey.ParseRotation(s.Rotation)
		return err
	}
	return o
}

func (s *SurveyError) arField() option.Option {
	o := option.Numbers(rotationAROption, &s.RotationAR, "0 0", option.AnyNumber)
	o.Check = func() error {
		if len(s.RotationAR) > 2 {
			return errors.New("an AR(2) has at most two coefficients")
		}
		return nil
	}
	return o
}
