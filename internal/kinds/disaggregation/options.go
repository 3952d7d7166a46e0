package disaggregation

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
)

// labelled pairs each value with the label that follows it.
func labelled(pairs ...string) (items []option.Item) {
	for i := 0; i < len(pairs); i += 2 {
		items = append(items, option.Item{Value: pairs[i], Label: pairs[i+1]})
	}
	return items
}

var (
	frequencyItems   = labelled("half-yearly", "Half-years", "quarterly", "Quarters", "monthly", "Months", "daily", "Days")
	aggregationItems = labelled("sum", "Sums (flows)", "average", "Averages (rates, indices)", "first", "First values (opening stocks)", "last", "Last values (closing stocks)")
	methodItems      = labelled("regression", "Regression", "dynamic", "Dynamic regression", "denton-cholette", "Denton-Cholette", "denton", "Original Denton",
		"cholette-dagum", "Cholette-Dagum", "growth-rates", "Growth-rate preservation", "pro-rata", "Pro rata", "uniform", "Uniform", "spline", "Cubic spline")
	residualItems = labelled("ar1", "AR(1)", "rw", "Random walk", "rwar1", "Random walk with AR(1)", "rw2", "Double random walk", "sar1", "Seasonal AR(1)",
		"ima11", "IMA(1,1)", "ima22", "IMA(2,2)", "local-level", "Local level", "local-linear-trend", "Local linear trend")
	logItems        = labelled("none", "None", "approximate", "Approximate", "exact", "Exact")
	startItems      = labelled("stationary", "Stationary", "diffuse", "Diffuse (unknown)", "zero", "Zero")
	objectiveItems  = labelled("ml", "Maximum likelihood", "ssq", "Least sum of squares", "fixed", "Fixed values")
	scaleItems      = labelled("innovation", "Unit innovations", "correlation", "Correlation matrix")
	effectItems     = labelled("fixed", "Fixed unknown", "diffuse", "Diffuse")
	divisorItems    = labelled("unbiased", "Unbiased", "ml", "Maximum likelihood")
	criterionItems  = labelled("proportional", "Proportional", "additive", "Additive")
	differenceItems = labelled("1", "First", "2", "Second")
	eventItems      = labelled("additive", "Outlier", "level-shift", "Level shift")
	freezeItems     = labelled("none", "Nothing", "parameters", "Parameters", "coefficients", "Parameters and coefficients")
	monthItems      = labelled("1", "January", "2", "February", "3", "March", "4", "April", "5", "May", "6", "June",
		"7", "July", "8", "August", "9", "September", "10", "October", "11", "November", "12", "December")
)

// section makes the descriptions of the options in one group of the form.
type section string

func (s section) about(key, label, help string) option.About {
	return option.About{Key: key, Label: label, Help: help, Group: string(s)}
}

// asChoice offers a number as a list.
func asChoice(o option.Option, items []option.Item) option.Option {
	o.Type, o.Items = option.ChoiceType, items
	return o
}

// Options implements kind.Spec.
func (d *Spec) Options(c kind.Catalog) []option.Option {
	var top section
	frequency := "As the indicators"
	if _, known := c.Lookup(d.Target); known {
		frequency = d.defaultFrequency(c).String()
	}
	options := append(make([]option.Option, 0, 40),
		option.Series(top.about("target", "Totals", "The annual or quarterly series to spread out."), &d.Target).Require(),
		option.SeriesList(top.about("indicators", "Indicators", "More frequent series that move like it."), &d.Indicators).
			When(d.Method != bench.Uniform, "The uniform method uses no indicator."),
		option.Choice(top.about("aggregation", "The totals are", "How a total follows from its quarters or months."), series.Sum, aggregationItems).Bind(&d.Aggregation),
		option.Choice(top.about("frequency", "Result in", "Indicators that are more frequent are aggregated."), frequency, frequencyItems).Bind(&d.Frequency),
		d.presetOption(),
		option.Choice(section("Model").about("method", "Family", "Regressions take any indicators; the others adjust one."), d.defaultMethod(), methodItems).Bind(&d.Method),
	)
	add := func(more []option.Option, apply bool, otherwise string) {
		for i := range more {
			options = append(options, more[i].Only(apply, otherwise))
		}
	}
	const forRegressions = "It applies to the regression methods."
	add(d.modelOptions(), d.method().IsRegression(), forRegressions)
	add(d.estimationOptions(), d.method().IsRegression(), forRegressions)
	options = append(options, d.adjustmentOptions()...)
	add(d.choletteOptions(c), d.method() == bench.CholetteDagum, "It applies to Cholette-Dagum.")
	return append(options, d.laterOptions(c)...)
}

func (d *Spec) modelOptions() []option.Option {
	const model section = "Model"
	residuals := d.residuals()
	start := option.Choice(model.about("initialisation", "Start", "What is assumed of the residuals before the first period."), "stationary", startItems).Bind(&d.Initialisation)
	if residuals.UnitRoots() > 0 {
		start = option.Choice(start.About, "diffuse", startItems[1:]).Bind(&d.Initialisation)
	}
	return []option.Option{
		option.Choice(model.about("residuals", "Residuals", "How the part that the indicators do not explain moves."), bench.AR1, residualItems).Bind(&d.Residuals).
			When(d.method() != bench.Dynamic, "The dynamic method has AR(1) residuals."),
		option.Flag(model.about("constant", "Constant", "Add a constant to the regression."), d.diffuseRoots() == 0).Bind(&d.Constant).
			When(d.diffuseRoots() == 0, "The unknown starting level is the constant."),
		option.Flag(model.about("trend", "Linear trend", "Add a straight line, for totals that outgrow their indicator."), false).Bind(&d.Trend).
			When(d.diffuseRoots() < 2, "The unknown starting slope is the trend."),
		option.Choice(model.about("log", "Logarithms", "Logs keep the result positive and its swings in proportion."), bench.NoLogs, logItems).Bind(&d.Log),
		option.Flag(model.about("log_indicators", "Indicators in logs", "Their coefficients are then elasticities."), true).Bind(&d.LogIndicators).
			When(d.Log != "" && d.Log != bench.NoLogs, "The model is not in logs."),
		start.When(!residuals.IsStructural(), "Structural residuals start diffuse."),
		option.Rows(model.about("outliers", "Outliers and level shifts", "A one-off event or a lasting break, in the period you choose."), &d.Outliers,
			func(o *RegressionOutlier) []option.Option {
				return []option.Option{
					option.Period(option.About{Key: "period", Label: "Period"}, &o.Period, "such as 2020-Q2").Require(),
					option.Choice(option.About{Key: "type", Label: "Type"}, bench.Additive, eventItems).Bind(&o.Type),
				}
			}),
	}
}

func (d *Spec) estimationOptions() []option.Option {
	const estimation section = "Estimation"
	const none = "These residuals have no parameter."
	residuals, objective := d.residuals(), d.objective()
	names := residuals.Parameters()
	bound := func(o option.Option) option.Option {
		return o.When(names != nil, none).When(objective != bench.FixedParameters, "The parameters are fixed.").
			When(!residuals.IsStructural(), "Shares are sought from 0 to 1.")
	}
	return []option.Option{
		option.Choice(estimation.about("objective", "Parameters from", "How rho or the other parameters are chosen."), d.defaultObjective(), objectiveItems).Bind(&d.Objective).When(names != nil, none),
		option.Numbers(estimation.about("parameter", "Fixed values", "The values of "+strings.Join(names, " and ")+", with a space between."), &d.Parameter, "", option.AnyNumber).
			When(names != nil, none).When(objective == bench.FixedParameters, "The parameters are estimated.").Require(),
		bound(option.OptionalNumber(estimation.about("lower_bound", "Lower bound", "A negative rho makes the result zigzag."), &d.LowerBound, words.Number(d.defaultLowerBound()), option.Range{Min: -1, Max: 1})),
		bound(option.OptionalNumber(estimation.about("upper_bound", "Upper bound", "The highest value that is tried."), &d.UpperBound, words.Number(widestRho), option.Range{Min: -1, Max: 1})),
		option.Choice(estimation.about("ssq_scale", "Sum of squares uses", "Unit innovations favour a rho near 1."), "innovation", scaleItems).Bind(&d.SSQScale).
			When(objective == bench.LeastSquares, "The sum of squares is not the objective.").When(residuals == bench.AR1, "It applies to AR(1) residuals."),
		option.Choice(estimation.about("regression_effects", "Coefficients are", "Diffuse allows in the likelihood for their being estimated."), "fixed", effectItems).Bind(&d.RegressionEffects).
			When(d.method() != bench.Dynamic, "The dynamic regressors depend on rho, so they are fixed."),
		option.Choice(estimation.about("variance_divisor", "Variance estimate", "Unbiased allows for the coefficients in standard errors."), "unbiased", divisorItems).Bind(&d.VarianceDivisor),
		option.Period(estimation.about("estimation_from", "Estimate from", "Earlier totals are kept, but do not shape the model."), &d.EstimationFrom, "the first total"),
		option.Period(estimation.about("estimation_to", "Estimate to", "Later totals are kept, but do not shape the model."), &d.EstimationTo, "the last total"),
	}
}

func (d *Spec) adjustmentOptions() []option.Option {
	const model section = "Model"
	method := d.method()
	denton := method == bench.DentonCholette || method == bench.Denton
	ratio := option.OptionalNumber(model.about("next_ratio", "Next year's ratio", "Your forecast of the next total divided by its indicator."), &d.NextRatio, "", option.AnyNumber)
	ratio.Check = func() error {
		if option.Or(d.NextRatio, 1) == 0 {
			return errors.New("a ratio of 0 is no forecast; leave it empty")
		}
		return nil
	}
	return []option.Option{
		option.Choice(model.about("criterion", "Adjustment", "Keep the ratio to the indicator smooth, or the difference."), d.defaultCriterion(), criterionItems).Bind(&d.Criterion).
			Only(denton || method == bench.Spline, "It applies to Denton's methods and the spline."),
		asChoice(option.OptionalInteger(model.about("differences", "Differences", "Second differences are smoother, and extrapolate a slope."), &d.Differences, "1", option.Range{Min: 1, Max: 2}), differenceItems).
			Only(denton, "It applies to Denton's methods."),
		ratio.Only(!method.IsRegression() && method != bench.Uniform, "It applies to the methods that adjust one indicator.").
			When(len(d.Indicators) == 1, "It needs an indicator."),
	}
}

func (d *Spec) choletteOptions(c kind.Catalog) []option.Option {
	const model, benchmarks section = "Model", "Alterability"
	bias := option.Text(model.about("bias", "Bias", "Where extrapolation leads: estimated, none, or a number."), &d.Bias, string(estimatedBias))
	bias.Check = func() error {
		_, err := d.Bias.number()
		return err
	}
	return []option.Option{
		option.OptionalNumber(model.about("rho", "Rho", "Near 1 keeps the movement; lower returns sooner to the bias."), &d.Rho, words.Number(d.defaultRho(c)), option.Range{Min: 0, Max: 1}),
		option.OptionalNumber(model.about("lambda", "Lambda", "1 adjusts in proportion, and 0 by equal amounts."), &d.Lambda, "1", option.Range{Min: -3, Max: 3}),
		bias,
		byPeriod(benchmarks.about("indicator_alterability", "Of the indicator", "Period=value pairs, such as 2012-Q1=0 to hold a quarter still."), &d.IndicatorAlterability),
		byPeriod(benchmarks.about("benchmark_alterability", "Of the totals", "Pairs such as 2016=0.5; above 0, a total need not be met."), &d.BenchmarkAlterability),
		option.Rows(benchmarks.about("extra_benchmarks", "Extra benchmarks", "Further sums over any spans. They may overlap the totals."), &d.ExtraBenchmarks,
			func(b *ExtraBenchmark) []option.Option {
				return []option.Option{
					option.Period(option.About{Key: "from", Label: "From"}, &b.From, "").Require(),
					option.Period(option.About{Key: "to", Label: "To"}, &b.To, "").Require(),
					option.OptionalNumber(option.About{Key: "value", Label: "Sum"}, &b.Value, "", option.AnyNumber).Require(),
					option.OptionalNumber(option.About{Key: "alterability", Label: "Alterability"}, &b.Alterability, "0", option.NonNegative),
				}
			}),
	}
}

// byPeriod binds non-negative numbers by period, typed as 2015=0.5; 2016=2.
func byPeriod(about option.About, field *map[series.Period]float64) option.Option {
	check := func() error {
		for period, x := range *field {
			if x < 0 {
				return fmt.Errorf("the value for %v is negative", period)
			}
		}
		return nil
	}
	get := func() string {
		var pairs []string
		for period, x := range maps.All(*field) {
			pairs = append(pairs, period.String()+"="+words.Number(x))
		}
		slices.Sort(pairs)
		return strings.Join(pairs, "; ")
	}
	set := func(text string) error {
		*field = map[series.Period]float64{}
		for _, pair := range strings.Fields(strings.ReplaceAll(text, ";", " ")) {
			name, value, found := strings.Cut(strings.TrimSuffix(pair, ","), "=")
			if !found {
				return fmt.Errorf("%q is not a pair such as 2015=0.5", pair)
			}
			period, err := series.ParsePeriod(strings.ToUpper(name))
			if err != nil {
				return err
			}
			if (*field)[period], err = option.ParseNumber(value); err != nil {
				return err
			}
		}
		return check()
	}
	return option.Option{About: about, Type: option.TextType, Get: get, Set: set, Check: check}
}

func (d *Spec) laterOptions(c kind.Catalog) []option.Option {
	const data, history, release section = "Fiscal years and true values", "Revision history", "Published figures"
	target, _ := c.Lookup(d.Target)
	frequency := d.frequency(c)
	fiscal := asChoice(option.OptionalInteger(data.about("fiscal_start", "Years start in", "The total dated 2023 runs from this month of 2023."), &d.FiscalStart, "1", option.Range{Min: 1, Max: 12}), monthItems)
	inRange := fiscal.Check
	fiscal.Check = func() error {
		if month := option.Or(d.FiscalStart, 1); (month-1)*int(min(frequency, series.Monthly))%12 != 0 {
			return fmt.Errorf("month %d does not begin a %s", month, frequency.Noun())
		}
		return inRange()
	}
	const noModel = "This method has no parameters to hold."
	return []option.Option{
		fiscal.When(target.Freq() <= series.Annual, "It applies to annual totals."),
		option.Series(data.about("actual", "True values", "A series to draw beside the result. It plays no part in it."), &d.Actual),
		option.OptionalInteger(history.about("revisions", "Re-estimations", "How many of the last totals are withheld in turn."), &d.Revisions, strconv.Itoa(DefaultRevisions), option.Range{Min: 1, Max: 200}),
		option.OptionalInteger(history.about("revision_minimum", "Fewest totals", "No re-estimation uses fewer than this."), &d.RevisionMinimum, strconv.Itoa(DefaultRevisionMinimum), option.Range{Min: 1, Max: 100_000}),
		option.Flag(history.about("revision_reestimate", "Re-estimate parameters", "Otherwise they keep their values from all the data."), true).Bind(&d.RevisionReestimate).
			When(d.method().IsRegression(), noModel),
		option.Choice(release.about("freeze", "Keep from the release", "Use the released estimates until the next annual round."), FreezeNothing, freezeItems).Bind(&d.Freeze).
			When(d.method().IsRegression(), noModel),
		option.Period(release.about("lock_until", "Lock until", "Released figures up to this period stay exactly as they are."), &d.LockUntil, ""),
		option.Text(release.about("release", "Release", "The name of the release to keep or lock from."), &d.Release, "the latest").
			When(d.UsesRelease(), "Nothing is kept or locked."),
	}
}

// UsesRelease reports whether the result depends on a release.
func (d *Spec) UsesRelease() bool {
	return d.Frozen() != FreezeNothing || !d.LockUntil.IsZero()
}

// Frozen says what is taken from the release.
func (d *Spec) Frozen() Freeze {
	if d.Freeze == "" || !d.method().IsRegression() {
		return FreezeNothing
	}
	return d.Freeze
}
