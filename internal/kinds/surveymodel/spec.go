package surveymodel

import (
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
)

// Spec is a structural model of a repeated survey, with its survey error.
type Spec struct {
	Waves      []Wave       `json:"waves,omitempty"`
	WaveLag    *int         `json:"wave_lag,omitempty"`
	WaveFactor *float64     `json:"wave_factor,omitempty"`
	Trend      survey.Trend `json:"trend,omitempty"`
	Seasonal   *bool        `json:"seasonal,omitempty"`
	Irregular  *bool        `json:"irregular,omitempty"`
	Auxiliary  string       `json:"auxiliary,omitempty"`
	Regressor  string       `json:"regressor,omitempty"`
	SurveyError

	Outliers     []Outlier `json:"outliers,omitempty"`
	OutlierDecay *float64  `json:"outlier_decay,omitempty"`
	OutlierLimit *float64  `json:"outlier_limit,omitempty"`

	Start       series.Period           `json:"start,omitzero"`
	End         series.Period           `json:"end,omitzero"`
	FitUntil    series.Period           `json:"fit_until,omitzero"`
	Fixed       map[survey.Name]float64 `json:"fixed,omitempty"`
	LikelihoodX survey.Name             `json:"likelihood_x,omitempty"`
	LikelihoodY survey.Name             `json:"likelihood_y,omitempty"`
	Bootstrap   *int                    `json:"bootstrap,omitempty"`
	// BootstrapSeed is not "seed", which the correlation kind has for its own draws.
	BootstrapSeed *int `json:"bootstrap_seed,omitempty"`
}

// Wave names the estimates of one interview, or of the whole sample, and their standard errors.
type Wave struct {
	Estimate string `json:"estimate,omitempty"`
	StdError string `json:"std_error,omitempty"`
}

// Outlier is an effect of unknown size that begins in a known period.
type Outlier struct {
	Type   survey.Shape  `json:"type,omitempty"`
	Period series.Period `json:"period,omitzero"`
	Until  series.Period `json:"until,omitzero"`
	Series OutlierSeries `json:"series,omitempty"`
}

// OutlierSeries says which series an outlier is in.
type OutlierSeries string

// An outlier is in the survey unless it says otherwise.
const (
	InSurvey    OutlierSeries = "survey"
	InAuxiliary OutlierSeries = "auxiliary"
)

// The defaults of a survey model that are numbers.
const (
	DefaultOutlierLimit = 3.5
	// MonthlyDecay is the share of a temporary change that is left after a month.
	MonthlyDecay = 0.7
)

// computation leaves out the options that do not change the bootstrap, so that changing them keeps its result.
func (s *Spec) computation() kind.Spec {
	computed := *s
	computed.LikelihoodX, computed.LikelihoodY, computed.OutlierLimit = "", "", nil
	return &computed
}

// Options implements kind.Spec.
func (s *Spec) Options(kind.Catalog) []option.Option {
	const group = "Uncertainty"
	x, y := s.LikelihoodAxes()
	return append(s.ModelOptions(),
		option.OptionalNumber(option.About{Key: "outlier_limit", Label: "Suggest above", Group: "Outliers",
			Help: "An outlier is suggested when its t-value is at least this large."},
			&s.OutlierLimit, words.Number(DefaultOutlierLimit), option.Range{Min: 2, Max: 100}),
		s.axisOption(option.About{Key: "likelihood_x", Label: "Likelihood over", Group: group, Help: "The parameter of the likelihood curve and map."}, &s.LikelihoodX, x),
		s.axisOption(option.About{Key: "likelihood_y", Label: "Map also over", Group: group, Help: "The second parameter of the likelihood map."},
			&s.LikelihoodY, y).When(y != "", "The model has one parameter."),
		option.OptionalInteger(option.About{Key: "bootstrap", Label: "Bootstrap samples", Group: group,
			Help: "Refit to this many simulated surveys, say 300, to add the uncertainty of the parameters to the errors."},
			&s.Bootstrap, "none", option.Range{Min: 20, Max: 100000}),
		option.OptionalInteger(option.About{Key: "bootstrap_seed", Label: "Seed", Group: group, Help: "The same seed gives the same samples."},
			&s.BootstrapSeed, "1", option.NonNegative).When(s.Bootstrap != nil, "There is no bootstrap."),
	)
}

// ModelOptions describes the model and its estimation, for kinds that build on a survey model.
func (s *Spec) ModelOptions() []option.Option {
	return slices.Concat(s.commonOptions(), s.signalOptions(), s.errorOptions(), s.outlierOptions(), s.spanOptions(), s.fixedOptions())
}

var trendItems = []option.Item{
	{Value: string(survey.LocalLinear), Label: "Level and slope"},
	{Value: string(survey.Smooth), Label: "Smooth"},
	{Value: string(survey.LocalLevel), Label: "Level only"},
}

func (s *Spec) commonOptions() []option.Option {
	waves := option.Rows(option.About{Key: "waves", Label: "Survey estimates",
		Help: "One row for the whole sample, or a row for each wave of a rotating panel, the first interview first."},
		&s.Waves, func(w *Wave) []option.Option {
			stdError := option.Series(option.About{Key: "std_error", Label: "Std. error", Help: "Its design standard errors."}, &w.StdError)
			return []option.Option{
				option.Series(option.About{Key: "estimate", Label: "Estimate", Help: "The direct estimates."}, &w.Estimate).Require(),
				stdError.When(s.StdErrors != FromFunction, "The variance function gives the standard errors."),
			}
		}).Require()
	return []option.Option{
		waves,
		option.OptionalInteger(option.About{Key: "wave_lag", Label: "Lag between waves", Help: "The periods from one interview of a household to its next."},
			&s.WaveLag, "1", option.Range{Min: 1, Max: 24}).Only(len(s.Waves) > 1, "There is only one wave."),
		option.OptionalNumber(option.About{Key: "wave_factor", Label: "Multiply waves by",
			Help: "Each wave must estimate the whole population: if five waves add up to it, type 5."},
			&s.WaveFactor, "1", option.Range{Min: 0.001, Max: 1000}).Only(len(s.Waves) > 1, "There is only one wave."),
		option.Choice(option.About{Key: "trend", Label: "Trend", Help: "A smooth trend changes only through its slope; a level has no slope."},
			survey.LocalLinear, trendItems).Bind(
			&s.Trend),

		option.Flag(option.About{Key: "seasonal", Label: "Seasonal", Help: "Switch off if the estimates are already seasonally adjusted."},
			true).Bind(
			&s.Seasonal),

		option.Series(option.About{Key: "auxiliary", Label: "Auxiliary series",
			Help: "A series such as benefit claims, whose trend moves with the survey's."}, &s.Auxiliary),
	}
}

func (s *Spec) signalOptions() []option.Option {
	const group = "Signal"
	return []option.Option{
		option.Flag(option.About{Key: "irregular", Label: "Irregular", Group: group,
			Help: "Allow real movements that last one period, besides the survey error."}, true).Bind(
			&s.Irregular),

		option.Series(option.About{Key: "regressor", Label: "Regressor", Group: group,
			Help: "A series that explains part of the signal, with a coefficient that may drift."}, &s.Regressor),
	}
}

var (
	shapeItems = []option.Item{
		{Value: string(survey.Additive), Label: "Additive"},
		{Value: string(survey.Temporary), Label: "Temporary"},
		{Value: string(survey.LevelShift), Label: "Level shift"},
	}
	outlierSeriesItems = []option.Item{{Value: string(InSurvey), Label: "Survey"}, {Value: string(InAuxiliary), Label: "Auxiliary"}}
)

func (s *Spec) outlierOptions() []option.Option {
	const group = "Outliers"
	return []option.Option{
		option.Rows(option.About{Key: "outliers", Label: "Outliers", Group: group, Help: "Real shocks, whose sizes the model estimates."},
			&s.Outliers, func(o *Outlier) []option.Option {
				return []option.Option{
					option.Choice(option.About{Key: "type", Label: "Type", Help: "Additive lasts one period, temporary fades, and a level shift stays."},
						survey.Additive, shapeItems).Bind(
						&o.Type),

					option.Period(option.About{Key: "period", Label: "Period", Help: "When it begins, as in 2020-04 or 2020-Q2."}, &o.Period, "").Require(),
					option.Period(option.About{Key: "until", Label: "Until", Help: "If set, the effect keeps its size up to this period and then ends."},
						&o.Until, "fades").Only(o.Type == survey.Temporary, "Only a temporary change has an end."),
					option.Choice(option.About{Key: "series", Label: "In", Help: "The series that it affects."},
						InSurvey, outlierSeriesItems).Bind(
						&o.Series).
						Only(s.Auxiliary != "" || o.Series == InAuxiliary, "There is no auxiliary series."),
				}
			}),
		option.OptionalNumber(option.About{Key: "outlier_decay", Label: "Decay", Group: group, Help: "The share of a temporary change that is left after each period."},
			&s.OutlierDecay, "0.7 a month", option.Range{Min: 0.01, Max: 0.99}),
	}
}

func (s *Spec) spanOptions() []option.Option {
	const group = "Span"
	return []option.Option{
		option.Period(option.About{Key: "start", Label: "First period", Group: group, Help: "Earlier data are left out."}, &s.Start, "first estimate"),
		option.Period(option.About{Key: "end", Label: "Last period", Group: group, Help: "Later data are left out; a period beyond the data gives forecasts."},
			&s.End, "last of the data"),
		option.Period(option.About{Key: "fit_until", Label: "Fit until", Group: group,
			Help: "Estimate the parameters on the data up to this period, and keep them after it."}, &s.FitUntil, "last period"),
	}
}
