package surveymodel

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/core/survey"
	"benchdesk/project/report"
)

var (
	signal         = survey.Component{Part: survey.SignalPart}
	adjusted       = survey.Component{Part: survey.AdjustedPart}
	trend          = survey.Component{Part: survey.TrendPart}
	signalChange   = survey.Component{Part: survey.SignalPart, Change: true}
	adjustedChange = survey.Component{Part: survey.AdjustedPart, Change: true}
	trendChange    = survey.Component{Part: survey.TrendPart, Change: true}
	auxiliaryTrend = survey.Component{Part: survey.AuxiliaryTrendPart}
	surveyBias     = survey.Component{Part: survey.BiasPart}

	// headlines are the components that get published. Every model has them, and they are its first outputs.
	headlines = []survey.Component{signal, adjusted, trend, signalChange, adjustedChange, trendChange}
)

// output is one component, estimated both ways.
type output struct {
	survey.Component
	key, label         string
	filtered, smoothed survey.Estimate
	// mse is empty without a bootstrap.
	mse survey.MSE

	filteredShift, smoothedShift shift
}

// possibleOutputs names every component that a model of so many waves may have, in the order of the results.
func possibleOutputs(waves int) []output {
	var list []output
	add := func(key, label string, c survey.Component) {
		list = append(list, output{Component: c, key: key, label: label})
	}
	add("smoothed", "Signal", signal)
	add("adjusted", "Seasonally adjusted", adjusted)
	add("trend", "Trend", trend)
	add("change", "Change in the signal", signalChange)
	add("adjusted_change", "Change, seasonally adjusted", adjustedChange)
	add("trend_change", "Change in the trend", trendChange)
	add("slope", "Slope", survey.Component{Part: survey.SlopePart})
	add("seasonal", "Seasonal", survey.Component{Part: survey.SeasonalPart})
	add("irregular", "Irregular", survey.Component{Part: survey.IrregularPart})
	add("coefficient", "Coefficient", survey.Component{Part: survey.CoefficientPart})
	add("aux_trend", "Auxiliary trend", auxiliaryTrend)
	add("aux_slope", "Auxiliary slope", survey.Component{Part: survey.AuxiliarySlopePart})
	if waves == 1 {
		add("survey_error", "Survey error", survey.Component{Part: survey.ErrorPart})
		add("bias", "Survey bias", surveyBias)
		return list
	}
	addWaves := func(noun string, part survey.Part) {
		for w := range waves {
			key, label := fmt.Sprintf("wave%d_%s", w+1, noun), fmt.Sprintf("Wave %d %s", w+1, noun)
			add(key, label, survey.Component{Part: part, Wave: w})
		}
	}
	addWaves("error", survey.ErrorPart)
	addWaves("bias", survey.BiasPart)
	return list
}

// keys names the filtered and the smoothed estimates in the results.
func (o output) keys() (filtered, smoothed string) {
	if o.Component == signal {
		return "filtered", o.key
	}
	return "filtered_" + o.key, o.key
}

// estimateComponents runs the filter and the smoother, and reports every component that the model has.
func (r *run) estimateComponents() error {
	system, err := r.model.System()
	if err != nil {
		return err
	}
	e := system.Estimate(r.fit.Values)
	if e.Likelihood().Redundant > 0 {
		return survey.ErrNoVariance
	}
	r.residuals, r.unbenchmarked = e.Residuals(), e.Smoothed(signal).Mean
	plain := e
	if r.benchmarks != nil {
		e, err = r.benchmarks.estimate()
		if err != nil {
			return err
		}
	}
	for _, o := range possibleOutputs(len(r.model.Waves)) {
		if !e.Has(o.Component) {
			continue
		}
		if err := r.Ctx.Err(); err != nil {
			return err
		}
		o.filtered, o.smoothed = e.Filtered(o.Component), e.Smoothed(o.Component)
		if r.benchmarksAreOwn() {
			o.filtered.Std, o.filteredShift = shifted(o.filtered, plain.Filtered(o.Component))
			o.smoothed.Std, o.smoothedShift = shifted(o.smoothed, plain.Smoothed(o.Component))
		}
		r.outputs = append(r.outputs, o)
		r.Report.Series = append(r.Report.Series, o.results()...)
	}
	r.Report.Series = append(r.Report.Series,
		report.Series{Key: "direct", Label: "Direct estimate", Series: r.direct},
		report.Series{Key: "direct_std", Label: "Direct estimate, SD", Series: r.directStd})
	if r.benchmarksAreOwn() {
		e = plain
	}
	for i, o := range r.model.Outliers {
		size, stdError := e.OutlierSize(i)
		r.Report.Coefficients = append(r.Report.Coefficients, report.Estimate{
			Name: o.String(), Value: size, StdError: stdError,
			PValue: 2 * distuv.UnitNormal.Survival(math.Abs(size/stdError)),
		})
	}
	return nil
}

func (o output) results() []report.Series {
	filtered, smoothed := o.keys()
	isSignal := o.Component == signal
	isLevel := slices.Contains(headlines, o.Component) && !o.Change
	return []report.Series{
		{Key: filtered, Label: o.label + ", filtered", Series: o.filtered.Mean, Publish: isSignal},
		{Key: filtered + "_std", Label: o.label + ", filtered, SD", Series: o.filtered.Std, Publish: isSignal},
		{Key: smoothed, Label: o.label + ", smoothed", Series: o.smoothed.Mean, Publish: isLevel},
		{Key: smoothed + "_std", Label: o.label + ", smoothed, SD", Series: o.smoothed.Std, Publish: isSignal},
	}
}

// output returns the estimates of a component. They are empty if the model has none.
func (r *run) output(c survey.Component) output {
	if i := slices.IndexFunc(r.outputs, func(o output) bool { return o.Component == c }); i >= 0 {
		return r.outputs[i]
	}
	return output{}
}

// outputsOf lists the model's estimates of a part: one for each wave that has it, or at most one.
func (r *run) outputsOf(part survey.Part) []output {
	return slices.DeleteFunc(slices.Clone(r.outputs), func(o output) bool { return o.Part != part || o.Change })
}
