package surveymodel

import (
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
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
	Benchmarking
}

// Wave names the estimates of one interview, or of the whole sample, and their standard errors.
type Wave struct {
	Estimate string `json:"estimate,omitempty"`
	StdError string `json:"std_error,omitempty"`
}

const (
	signalSection      option.Section = "Signal"
	spanSection        option.Section = "Span"
	uncertaintySection option.Section = "Uncertainty"
)

// The options that kinds which build on a survey model refer to.
var (
	WavesOption = option.Top.About("waves", "Survey estimates",
		"One row for the whole sample, or a row for each wave of a rotating panel, the first interview first.")
	WaveLagOption = option.Integer(option.Top.About("wave_lag", "Lag between waves",
		"The periods from one interview of a household to its next."), 1, option.Between(1, 24))
	WaveFactorOption = option.Number(option.Top.About("wave_factor", "Multiply waves by",
		"Each wave must estimate the whole population: if five waves add up to it, type 5."),
		1, option.Between(0.001, 1000))
	TrendOption = option.Choice(option.Top.About("trend", "Trend",
		"A smooth trend changes only through its slope; a level has no slope."),
		survey.LocalLinear, []option.Item{
			option.Labelled(survey.LocalLinear, "Level and slope"),
			option.Labelled(survey.Smooth, "Smooth"),
			option.Labelled(survey.LocalLevel, "Level only"),
		})
	AuxiliaryOption = option.Top.About("auxiliary", "Auxiliary series",
		"A series such as benefit claims, whose trend moves with the survey's.")
	RegressorOption = signalSection.About("regressor", "Regressor",
		"A series that explains part of the signal, with a coefficient that may drift.")

	StartOption = spanSection.About("start", "First period", "Earlier data are left out.")
	EndOption   = spanSection.About("end", "Last period",
		"Later data are left out; a period beyond the data gives forecasts.")
	FitUntilOption = spanSection.About("fit_until", "Fit until",
		"Estimate the parameters on the data up to this period, and keep them after it.")
)

var (
	estimateCell = option.Top.About("estimate", "Estimate", "The direct estimates.")
	stdErrorCell = option.Top.About("std_error", "Std. error", "Its design standard errors.")

	seasonalOption = option.Flag(option.Top.About("seasonal", "Seasonal",
		"Switch off if the estimates are already seasonally adjusted."), true)
	irregularOption = option.Flag(signalSection.About("irregular", "Irregular",
		"Allow real movements that last one period, besides the survey error."), true)

	likelihoodXOption = uncertaintySection.About("likelihood_x", "Likelihood over",
		"The parameter of the likelihood curve and map.")
	likelihoodYOption = uncertaintySection.About("likelihood_y", "Map also over",
		"The second parameter of the likelihood map.")
	bootstrapOption = uncertaintySection.About("bootstrap", "Bootstrap samples",
		"Refit to this many simulated surveys, say 300, to add the uncertainty of the parameters to the errors.")
	bootstrapSeedOption = option.Integer(uncertaintySection.About("bootstrap_seed", "Seed",
		"The same seed gives the same samples."), 1, option.NonNegative)
)

// The reasons that several options have for not applying.
const (
	oneWave     = "There is only one wave."
	noAuxiliary = "There is no auxiliary series."
)

// Options implements kind.Spec.
func (s *Spec) Options(kind.Catalog) []option.Option {
	x, y := s.likelihoodAxes()
	return append(slices.Concat(s.ModelOptions(), s.benchmarkOptions()),
		OutlierLimitOption.Bind(&s.OutlierLimit),
		s.axisOption(likelihoodXOption, &s.LikelihoodX, x),
		s.axisOption(likelihoodYOption, &s.LikelihoodY, y).When(y != "", "The model has one parameter."),
		option.OptionalInteger(bootstrapOption, &s.Bootstrap, "none", option.Between(20, 100000)),
		bootstrapSeedOption.Bind(&s.BootstrapSeed).When(s.Bootstrap != nil, "There is no bootstrap."),
	)
}

// ModelOptions describes the model and its estimation, for kinds that build on a survey model.
func (s *Spec) ModelOptions() []option.Option {
	return slices.Concat(s.signalOptions(), s.errorOptions(), s.outlierOptions(), s.spanOptions(), s.fixedOptions())
}

func (s *Spec) signalOptions() []option.Option {
	return []option.Option{
		s.waveRows(),
		WaveLagOption.Bind(&s.WaveLag).Only(s.hasWaves(), oneWave),
		WaveFactorOption.Bind(&s.WaveFactor).Only(s.hasWaves(), oneWave),
		TrendOption.Bind(&s.Trend),
		seasonalOption.Bind(&s.Seasonal),
		option.Series(AuxiliaryOption, &s.Auxiliary),
		irregularOption.Bind(&s.Irregular),
		option.Series(RegressorOption, &s.Regressor),
	}
}

func (s *Spec) waveRows() option.Option {
	cells := func(w *Wave) []option.Option {
		return []option.Option{
			option.Series(estimateCell, &w.Estimate).Require(),
			option.Series(stdErrorCell, &w.StdError).
				When(s.StdErrors != FromFunction, "The variance function gives the standard errors."),
		}
	}
	return option.Rows(WavesOption, &s.Waves, cells).Require()
}

func (s *Spec) spanOptions() []option.Option {
	return []option.Option{
		option.Period(StartOption, &s.Start, "first estimate"),
		option.Period(EndOption, &s.End, "last of the data"),
		option.Period(FitUntilOption, &s.FitUntil, "last period"),
	}
}

// hasWaves reports whether the survey is a rotating panel, given wave by wave.
func (s *Spec) hasWaves() bool { return len(s.Waves) > 1 }

// computation leaves out the options that do not change the bootstrap, so that changing them keeps its result.
func (s *Spec) computation() kind.Spec {
	computed := *s
	computed.LikelihoodX, computed.LikelihoodY, computed.OutlierLimit = "", "", nil
	return &computed
}
