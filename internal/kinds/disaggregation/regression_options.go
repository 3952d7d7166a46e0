package disaggregation

import (
	"strings"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
)

// start is what is assumed of the residuals before the first period.
type start string

// scale is what a sum of squares is measured against.
type scale string

// effects is how the likelihood treats the coefficients.
type effects string

// divisor is what the sum of squares is divided by to estimate the variance.
type divisor string

const (
	stationaryStart  start   = "stationary"
	diffuseStart     start   = "diffuse"
	zeroStart        start   = "zero"
	innovationScale  scale   = "innovation"
	correlationScale scale   = "correlation"
	fixedEffects     effects = "fixed"
	diffuseEffects   effects = "diffuse"
	unbiasedDivisor  divisor = "unbiased"
	mlDivisor        divisor = "ml"
)

// widestRho keeps the search away from a unit root.
const widestRho = 0.999

// The options of the model.
var (
	residualsOption = option.Choice(
		modelSection.About("residuals", "Residuals", "How the part that the indicators do not explain moves."),
		bench.AR1, []option.Item{
			option.Labelled(bench.AR1, "AR(1)"),
			option.Labelled(bench.RW, "Random walk"),
			option.Labelled(bench.RWAR1, "Random walk with AR(1)"),
			option.Labelled(bench.RW2, "Double random walk"),
			option.Labelled(bench.SAR1, "Seasonal AR(1)"),
			option.Labelled(bench.IMA11, "IMA(1,1)"),
			option.Labelled(bench.IMA22, "IMA(2,2)"),
			option.Labelled(bench.LocalLevel, "Local level"),
			option.Labelled(bench.LocalLinearTrend, "Local linear trend"),
		})
	constantOption = option.Flag(modelSection.About("constant", "Constant", "Add a constant to the regression."), true)
	trendOption    = option.Flag(modelSection.About("trend", "Linear trend",
		"Add a straight line, for totals that outgrow their indicator."), false)
	logOption = option.Choice(
		modelSection.About("log", "Logarithms", "Logs keep the result positive and its swings in proportion."),
		bench.NoLogs, []option.Item{
			option.Labelled(bench.NoLogs, "None"),
			option.Labelled(bench.ApproximateLogs, "Approximate"),
			option.Labelled(bench.ExactLogs, "Exact"),
		})
	logIndicatorsOption = option.Flag(
		modelSection.About("log_indicators", "Indicators in logs", "Their coefficients are then elasticities."), true)
	startOption = option.Choice(
		modelSection.About("initialisation", "Start", "What is assumed of the residuals before the first period."),
		stationaryStart, []option.Item{
			option.Labelled(stationaryStart, "Stationary"),
			option.Labelled(diffuseStart, "Diffuse (unknown)"),
			option.Labelled(zeroStart, "Zero"),
		})
	outliersOption = modelSection.About("outliers", "Outliers and level shifts",
		"A one-off event or a lasting break, in the period you choose.")
	outlierPeriodCell = option.Top.About("period", "Period", "")
	outlierUntilCell  = option.Top.About("until", "Until", "")
	outlierTypeCell   = option.Choice(option.Top.About("type", "Type", ""), bench.Additive, []option.Item{
		option.Labelled(bench.Additive, "Outlier"),
		option.Labelled(bench.LevelShift, "Level shift"),
	})
)

// The options of its estimation.
var (
	objectiveOption = option.Choice(
		estimationSection.About("objective", "Parameters from", "How rho or the other parameters are chosen."),
		bench.MaximumLikelihood, []option.Item{
			option.Labelled(bench.MaximumLikelihood, "Maximum likelihood"),
			option.Labelled(bench.LeastSquares, "Least sum of squares"),
			option.Labelled(bench.FixedParameters, "Fixed values"),
		})
	// The help of parameterOption names the parameters of the residuals in force.
	parameterOption  = estimationSection.About("parameter", "Fixed values", "")
	lowerBoundOption = option.Number(
		estimationSection.About("lower_bound", "Lower bound", "A negative rho makes the result zigzag."),
		-widestRho, option.Between(-1, 1))
	upperBoundOption = option.Number(
		estimationSection.About("upper_bound", "Upper bound", "The highest value that is tried."),
		widestRho, option.Between(-1, 1))
	scaleOption = option.Choice(
		estimationSection.About("ssq_scale", "Sum of squares uses", "Unit innovations favour a rho near 1."),
		innovationScale, []option.Item{
			option.Labelled(innovationScale, "Unit innovations"),
			option.Labelled(correlationScale, "Correlation matrix"),
		})
	effectsOption = option.Choice(estimationSection.About("regression_effects", "Coefficients are",
		"Diffuse allows in the likelihood for their being estimated."),
		fixedEffects, []option.Item{
			option.Labelled(fixedEffects, "Fixed unknown"),
			option.Labelled(diffuseEffects, "Diffuse"),
		})
	divisorOption = option.Choice(estimationSection.About("variance_divisor", "Variance estimate",
		"Unbiased allows for the coefficients in standard errors."),
		unbiasedDivisor, []option.Item{
			option.Labelled(unbiasedDivisor, "Unbiased"),
			option.Labelled(mlDivisor, "Maximum likelihood"),
		})
	estimateFromOption = estimationSection.About("estimation_from", "Estimate from",
		"Earlier totals are kept, but do not shape the model.")
	estimateToOption = estimationSection.About("estimation_to", "Estimate to",
		"Later totals are kept, but do not shape the model.")
)

var regressionOptions = optionGroup{(*Spec).bindRegression, "It applies to the regression methods."}

func (s *Spec) bindRegression(kind.Catalog) []option.Option {
	options := append(s.bindModel(), s.bindEstimation()...)
	for i, o := range options {
		options[i] = o.Only(!s.inTwoSteps() || sharedByTwoSteps(o), "The two steps have no such choice.")
	}
	return options
}

func (s *Spec) bindModel() []option.Option {
	residuals, roots := s.residuals(), s.diffuseRoots()
	starts := startOption
	if residuals.UnitRoots() > 0 {
		starts = starts.WithDefault(diffuseStart)
		starts.Items = starts.Items[1:] // A unit root rules out the stationary start.
	}
	return []option.Option{
		residualsOption.Bind(&s.Residuals).When(!s.method().lagged, "The dynamic method has AR(1) residuals."),
		s.constantOption().Bind(&s.Constant).When(roots == 0, "The unknown starting level is the constant."),
		trendOption.Bind(&s.Trend).When(roots < 2, "The unknown starting slope is the trend."),
		logOption.Bind(&s.Log),
		logIndicatorsOption.Bind(&s.LogIndicators).When(s.inLogs(), "The model is not in logs."),
		starts.Bind(&s.Initialisation).When(!residuals.IsStructural(), "Structural residuals start diffuse."),
		option.Rows(outliersOption, &s.Outliers, func(o *outlier) []option.Option {
			return []option.Option{
				option.Period(outlierPeriodCell, &o.Period, "such as 2020-Q2").Require(),
				outlierTypeCell.Bind(&o.Type),
				option.Period(outlierUntilCell, &o.Until, "").When(o.Type != bench.LevelShift, "A level shift lasts."),
			}
		}),
	}
}

func (s *Spec) bindEstimation() []option.Option {
	const none = "These residuals have no parameter."
	residuals, objective := s.residuals(), s.objective()
	names := residuals.Parameters()
	parameter := parameterOption
	parameter.Help = "The values of " + strings.Join(names, " and ") + ", with a space between."
	whenSought := func(o option.Option) option.Option {
		return o.When(names != nil, none).
			When(objective != bench.FixedParameters, "The parameters are fixed.").
			When(!residuals.IsStructural(), "Shares are sought from 0 to 1.")
	}
	return []option.Option{
		s.objectiveOption().Bind(&s.Objective).When(names != nil, none),
		option.Numbers(parameter, &s.Parameter, "", option.AnyNumber).Require().
			When(names != nil, none).
			When(objective == bench.FixedParameters, "The parameters are estimated."),
		whenSought(s.lowerBoundOption().Bind(&s.LowerBound)),
		whenSought(upperBoundOption.Bind(&s.UpperBound)),
		scaleOption.Bind(&s.SSQScale).
			When(objective == bench.LeastSquares, "The sum of squares is not the objective.").
			When(residuals == bench.AR1, "It applies to AR(1) residuals."),
		effectsOption.Bind(&s.RegressionEffects).
			When(!s.method().lagged, "The dynamic regressors depend on rho, so they are fixed."),
		divisorOption.Bind(&s.VarianceDivisor),
		s.bindFixedCoefficients(),
		option.Period(estimateFromOption, &s.EstimationFrom, "the first total"),
		option.Period(estimateToOption, &s.EstimationTo, "the last total"),
	}
}

func (s *Spec) residuals() bench.Residuals {
	if s.method().lagged || s.inTwoSteps() {
		return bench.AR1
	}
	return residualsOption.Of(s.Residuals)
}

func (s *Spec) inLogs() bool { return logOption.Of(s.Log) != bench.NoLogs }

func (s *Spec) startsAtZero() bool {
	return s.Initialisation == zeroStart && !s.residuals().IsStructural()
}

// diffuseRoots counts the terms that the start takes up: one stands in for the constant, two for the trend too.
func (s *Spec) diffuseRoots() int {
	if s.startsAtZero() {
		return 0
	}
	return s.residuals().UnitRoots()
}

func (s *Spec) constantOption() option.Scalar[bool] {
	if s.diffuseRoots() > 0 {
		return constantOption.WithDefault(false)
	}
	return constantOption
}

func (s *Spec) objectiveOption() option.Enum[bench.Objective] {
	if s.Parameter != nil || s.residuals().Parameters() == nil {
		return objectiveOption.WithDefault(bench.FixedParameters)
	}
	return objectiveOption
}

func (s *Spec) objective() bench.Objective {
	if s.residuals().Parameters() == nil {
		return bench.FixedParameters
	}
	return s.objectiveOption().Of(s.Objective)
}

// lowerBoundOption rules out a negative ρ by default, since it makes the result zigzag.
func (s *Spec) lowerBoundOption() option.Scalar[float64] {
	if r := s.residuals(); r == bench.AR1 || r == bench.RWAR1 || r == bench.SAR1 {
		return lowerBoundOption.WithDefault(0)
	}
	return lowerBoundOption
}

func (s *Spec) model() bench.Model {
	m := bench.Model{
		Residuals:        s.residuals(),
		ZeroStart:        s.startsAtZero(),
		Constant:         constantOption.Of(s.Constant) && s.diffuseRoots() == 0,
		Trend:            trendOption.Of(s.Trend) && s.diffuseRoots() < 2,
		Objective:        s.objective(),
		Lower:            s.lowerBoundOption().Of(s.LowerBound),
		Upper:            upperBoundOption.Of(s.UpperBound),
		CorrelationScale: scaleOption.Of(s.SSQScale) == correlationScale && s.residuals() == bench.AR1,
		DiffuseEffects:   effectsOption.Of(s.RegressionEffects) == diffuseEffects && !s.method().lagged,
		MLDivisor:        divisorOption.Of(s.VarianceDivisor) == mlDivisor,
		Logs:             logOption.Of(s.Log),
		LogIndicators:    logIndicatorsOption.Of(s.LogIndicators),
		Estimation:       series.Span{From: s.EstimationFrom, To: s.EstimationTo},
		Known:            s.FixedCoefficients,
	}
	if m.Residuals.Parameters() != nil {
		m.Parameters = s.Parameter
	}
	for _, o := range s.Outliers {
		if shape := outlierTypeCell.Of(o.Type); shape == bench.Additive && !o.Until.IsZero() {
			m.OutlierSpans = append(m.OutlierSpans, series.Span{From: o.Period, To: o.Until})
		} else {
			m.Outliers = append(m.Outliers, bench.Outlier{Period: o.Period, Kind: shape})
		}
	}
	if s.inTwoSteps() {
		return s.asTwoSteps(m)
	}
	return m
}
