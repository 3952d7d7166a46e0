package surveymodel

import (
	"context"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/project/report"
)

// run is a fitted survey model with its estimates.
type run struct {
	*kind.Job
	spec              *Spec
	fit               *survey.Fit
	model             survey.Model
	direct, directStd series.Series
	outputs           []output
	// residuals are those of each wave, and then of the auxiliary series.
	residuals   []series.Series
	suggestions []survey.Suggestion
	// unsound is set if the model or its standard errors do not fit at all, which no outlier would mend.
	unsound bool
	// benchmarks may be nil. The fit and the model are without them, and unbenchmarked is the signal that they give.
	benchmarks    *benchmarks
	unbenchmarked series.Series
	// bands gives those of the headlines, in their order.
	bands func(context.Context) ([]band, error)
}

const mostSuggestions = 6

func modelSurvey(j *kind.Job, s *Spec) error {
	fit, err := fitSurvey(j.Ctx, s, j.Inputs, j.Project.Names())
	if err != nil {
		return err
	}
	r := &run{Job: j, spec: s, fit: fit, model: fit.Model}
	if err := r.readDirect(); err != nil {
		return err
	}
	if err := r.readBenchmarks(); err != nil {
		return err
	}
	if err := r.estimateComponents(); err != nil {
		return Explain(s, err)
	}
	j.Outcome.Model = Fitted{Spec: s, Fit: fit}
	j.Outcome.Roles = r.roles()
	r.reportParameters()
	r.suggestions, err = r.model.SuggestOutliers(j.Ctx, fit.Values, r.outlierLimit(), mostSuggestions)
	if err != nil {
		return Explain(s, err)
	}
	if err := r.bootstrap(); err != nil {
		return err
	}
	r.offerBands()
	if err := r.sumUp(); err != nil {
		return err
	}
	r.reportBenchmarks()
	if err := r.check(); err != nil {
		return err
	}
	r.views()
	return nil
}

// readDirect takes the survey's own standard errors, unsmoothed, because the model's gain is measured against them.
func (r *run) readDirect() error {
	published := *r.spec
	published.SmoothStdErrors = nil
	model, err := Model(&published, r.Inputs)
	if err != nil {
		return err
	}
	r.direct, r.directStd = model.Direct()
	return nil
}

func (r *run) reportParameters() {
	fit := r.fit
	for k, stdError := range fit.StdErrors() {
		name := fit.Parameters[k].Name
		p := report.Parameter(string(name), fit.Values[k], stdError)
		p.Label = r.spec.ParameterLabel(name)
		switch {
		case !r.estimated(name):
			p.Remark = "fixed"
		case fit.Idle(k):
			p.Value, p.Remark = math.NaN(), "has no effect"
		case fit.Values[k] == 0 && fit.AtBound(k):
			p.Remark = "estimated at zero"
		case fit.AtBound(k):
			p.Remark = "at its bound"
		}
		r.Report.Parameters = append(r.Report.Parameters, p)
	}
	r.addFigure("loglik", "Log-likelihood", fit.LogLikelihood)
	r.addFigure("estimated", "Parameters estimated", float64(len(fit.Free)))
}

func (r *run) addFigure(key, label string, value float64) {
	r.Report.Figures = append(r.Report.Figures, report.Figure{Key: key, Label: label, Value: value})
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
	b := survey.Bootstrap{
		Samples:    *r.spec.Bootstrap,
		Seed:       uint64(bootstrapSeedOption.Of(r.spec.BootstrapSeed)),
		Components: headlines,
	}
	b.Progress = func(done int) { r.Progress("bootstrap", float64(done)/float64(b.Samples)) }
	compute := func() ([]survey.MSE, error) { return r.fitOfErrors().Bootstrap(r.Ctx, b) }
	all, err := kind.Long(r.Job, r.spec.computation(), compute)
	if err != nil {
		return err
	}
	for k, mse := range all {
		o := &r.outputs[k]
		mse = survey.MSE{Filtered: o.filteredShift.addTo(mse.Filtered), Smoothed: o.smoothedShift.addTo(mse.Smoothed)}
		o.mse = mse
		filtered, smoothed := o.keys()
		r.Report.Series = append(r.Report.Series,
			report.Series{Key: filtered + "_mse", Label: o.label + ", filtered, bootstrap MSE", Series: mse.Filtered},
			report.Series{Key: smoothed + "_mse", Label: o.label + ", smoothed, bootstrap MSE", Series: mse.Smoothed})
	}
	return nil
}

func (r *run) estimated(name survey.Name) bool {
	return slices.Contains(r.fit.Free, survey.Index(r.fit.Parameters, name))
}

func (r *run) outlierLimit() float64 { return OutlierLimitOption.Of(r.spec.OutlierLimit) }

func (r *run) waveResiduals() []series.Series { return r.residuals[:len(r.model.Waves)] }
