package surveymodel

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

// run is a fitted survey model with its estimates.
type run struct {
	*kind.Job
	spec              *Spec
	fit               *survey.Fit
	model             survey.Model
	direct, directStd series.Series
	outputs           []surveyOutput
	residuals         []series.Series
	suggestions       []survey.Suggestion
}

// surveyOutput is one component, estimated both ways.
type surveyOutput struct {
	survey.Component
	key, label         string
	filtered, smoothed survey.Estimate
	// mse is empty without a bootstrap.
	mse survey.MSE
}

// Fitted is a survey model as other analyses take it.
type Fitted struct {
	Spec *Spec
	Fit  *survey.Fit
}

// Specification implements kind.Model.
func (f Fitted) Specification() kind.Spec { return f.Spec }

const mostSuggestions = 6

func modelSurvey(j *kind.Job, s *Spec) error {
	fit, err := fitSurvey(j.Ctx, s, catalogWithNames{j.Inputs, j.Project})
	if err != nil {
		return err
	}
	r := &run{Job: j, spec: s, fit: fit, model: fit.Model}
	published := *s
	published.SmoothStdErrors = nil // The model's gain is measured against the survey's own standard errors.
	plain, err := Model(&published, j.Inputs)
	if err != nil {
		return err
	}
	r.direct, r.directStd = plain.Direct()
	if err := r.extract(); err != nil {
		return Explain(s, err)
	}
	j.Outcome.Model = Fitted{Spec: s, Fit: fit}
	r.parameters()
	if r.suggestions, err = r.model.SuggestOutliers(j.Ctx, fit.Values, r.outlierLimit(), mostSuggestions); err != nil {
		return Explain(s, err)
	}
	if err := r.bootstrap(); err != nil {
		return err
	}
	r.sumUp()
	r.judge()
	r.views()
	return nil
}

// catalogWithNames has the values of an analysis's inputs, and the names of all the project's series.
type catalogWithNames struct {
	kind.Inputs
	all kind.Catalog
}

func (c catalogWithNames) Names() []string { return c.all.Names() }

func (r *run) components() []surveyOutput {
	var list []surveyOutput
	add := func(key, label string, c survey.Component) {
		list = append(list, surveyOutput{Component: c, key: key, label: label})
	}
	add("", "Signal", survey.Component{Part: survey.SignalPart})
	add("adjusted", "Seasonally adjusted", survey.Component{Part: survey.AdjustedPart})
	add("trend", "Trend", survey.Component{Part: survey.TrendPart})
	add("change", "Change in the signal", survey.Component{Part: survey.SignalPart, Change: true})
	add("adjusted_change", "Change, seasonally adjusted", survey.Component{Part: survey.AdjustedPart, Change: true})
	add("trend_change", "Change in the trend", survey.Component{Part: survey.TrendPart, Change: true})
	add("slope", "Slope", survey.Component{Part: survey.SlopePart})
	add("seasonal", "Seasonal", survey.Component{Part: survey.SeasonalPart})
	add("irregular", "Irregular", survey.Component{Part: survey.IrregularPart})
	add("coefficient", "Coefficient", survey.Component{Part: survey.CoefficientPart})
	add("aux_trend", "Auxiliary trend", survey.Component{Part: survey.AuxiliaryTrendPart})
	add("aux_slope", "Auxiliary slope", survey.Component{Part: survey.AuxiliarySlopePart})
	if len(r.model.Waves) == 1 {
		add("survey_error", "Survey error", survey.Component{Part: survey.ErrorPart})
		return list
	}
	for w := range r.model.Waves {
		add(fmt.Sprintf("wave%d_error", w+1), fmt.Sprintf("Wave %d error", w+1), survey.Component{Part: survey.ErrorPart, Wave: w})
	}
	for w := range r.model.Waves {
		add(fmt.Sprintf("wave%d_bias", w+1), fmt.Sprintf("Wave %d bias", w+1), survey.Component{Part: survey.BiasPart, Wave: w})
	}
	return list
}

// keys names the filtered and the smoothed estimates in the results.
func (o surveyOutput) keys() (filtered, smoothed string) {
	if o.key == "" {
		return "filtered", "smoothed"
	}
	return "filtered_" + o.key, o.key
}

// extract runs the filter and the smoother, and reports every component that the model has.
func (r *run) extract() error {
	system, err := r.model.System()
	if err != nil {
		return err
	}
	e := system.Estimate(r.fit.Values)
	if e.Likelihood().Redundant > 0 {
		return survey.ErrNoVariance
	}
	for _, o := range r.components() {
		if !e.Has(o.Component) {
			continue
		}
		if err := r.Ctx.Err(); err != nil {
			return err
		}
		o.filtered, o.smoothed = e.Filtered(o.Component), e.Smoothed(o.Component)
		r.outputs = append(r.outputs, o)
		filtered, smoothed := o.keys()
		main := !o.Change && o.Part <= survey.TrendPart
		r.addEstimate(filtered, o.label+", filtered", o.filtered, o.key == "", o.key == "")
		r.addEstimate(smoothed, o.label+", smoothed", o.smoothed, main, o.key == "")
	}
	r.addEstimate("direct", "Direct estimate", survey.Estimate{Mean: r.direct, Std: r.directStd}, false, false)
	r.residuals = e.Residuals()
	for i, o := range r.model.Outliers {
		size, stdError := e.OutlierSize(i)
		r.Report.Coefficients = append(r.Report.Coefficients,
			report.Estimate{Name: o.String(), Value: size, StdError: stdError, PValue: 2 * distuv.UnitNormal.Survival(math.Abs(size/stdError))})
	}
	return nil
}

func (r *run) addEstimate(key, label string, e survey.Estimate, publish, publishStd bool) {
	r.Report.Series = append(r.Report.Series,
		report.Series{Key: key, Label: label, Series: e.Mean, Publish: publish},
		report.Series{Key: key + "_std", Label: label + ", SD", Series: e.Std, Publish: publishStd})
}

// output returns the component with this key. It is empty if the model has none.
func (r *run) output(key string) surveyOutput {
	if i := slices.IndexFunc(r.outputs, func(o surveyOutput) bool { return o.key == key }); i >= 0 {
		return r.outputs[i]
	}
	return surveyOutput{}
}

func (r *run) parameters() {
	fit := r.fit
	for k, stdError := range fit.StdErrors() {
		p := report.Parameter(string(fit.Parameters[k].Name), fit.Values[k], stdError)
		switch {
		case !slices.Contains(fit.Free, k):
			p.Remark = "fixed"
		case fit.Idle(k):
			p.Value, p.Remark = math.NaN(), "has no effect"
		case fit.Values[k] == 0 && fit.AtBound(k):
			p.Remark = "estimated at zero"
		case fit.AtBound(k):
			p.Remark = "at its bound"
		}
		p.Label = r.spec.ParameterLabel(survey.Name(p.Name))
		r.Report.Parameters = append(r.Report.Parameters, p)
	}
	r.Report.Figures = append(r.Report.Figures,
		report.Figure{Key: "loglik", Label: "Log-likelihood", Value: fit.LogLikelihood},
		report.Figure{Key: "estimated", Label: "Parameters estimated", Value: float64(len(fit.Free))})
}

// bootstrap adds mean squared errors for the signal, the adjusted series, the trend and their changes.
func (r *run) bootstrap() error {
	if r.spec.Bootstrap == nil {
		return nil
	}
	if len(r.fit.Free) == 0 {
		r.Report.Notef("There is no bootstrap, because every parameter is fixed.")
		return nil
	}
	b := survey.Bootstrap{Samples: *r.spec.Bootstrap, Seed: uint64(option.Or(r.spec.BootstrapSeed, 1))}
	b.Progress = func(done int) { r.Progress("bootstrap", float64(done)/float64(b.Samples)) }
	for _, o := range r.outputs {
		if o.Part <= survey.TrendPart {
			b.Components = append(b.Components, o.Component)
		}
	}
	all, err := kind.Long(r.Job, r.spec.computation(), func() ([]survey.MSE, error) { return r.fit.Bootstrap(r.Ctx, b) })
	if err != nil {
		return err
	}
	for k, mse := range all {
		o := &r.outputs[k]
		o.mse = mse
		filtered, smoothed := o.keys()
		r.Report.Series = append(r.Report.Series,
			report.Series{Key: filtered + "_mse", Label: o.label + ", filtered, bootstrap MSE", Series: mse.Filtered},
			report.Series{Key: smoothed + "_mse", Label: o.label + ", smoothed, bootstrap MSE", Series: mse.Smoothed})
	}
	return nil
}

func (r *run) outlierLimit() float64 {
	return option.Or(r.spec.OutlierLimit, DefaultOutlierLimit)
}
