package disaggregation

import (
	"errors"
	"math"

	"benchdesk/core/bench"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kind/views"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// run is a solved disaggregation, on which its checks and views work.
type run struct {
	*kind.Job
	spec    *Spec
	problem bench.Problem
	result  *bench.Result
}

func disaggregate(j *kind.Job, s *Spec) (err error) {
	r := &run{Job: j, spec: s, problem: s.Problem(j.Inputs)}
	if err := r.takeFromRelease(); err != nil {
		return err
	}
	if r.result, err = bench.Disaggregate(j.Ctx, r.problem); err != nil {
		return r.explain(err)
	}
	r.leaveOutcome()
	r.results()
	r.judge()
	r.resultViews()
	r.indicatorViews()
	if r.result.Fit != nil {
		r.modelViews()
	}
	r.revisionViews()
	return r.rankingViews()
}

func (r *run) results() {
	out, result := r.Report, r.result
	out.Series = []report.Series{
		{Key: "estimate", Label: "Estimate", Series: result.Estimate, Publish: true},
		{Key: "std", Label: "Standard deviation", Series: result.Std},
	}
	out.Totals = make([]report.Total, 0, len(result.Totals))
	for _, total := range result.Totals {
		if total.Binds() {
			out.Totals = append(out.Totals, report.Total{Key: "estimate", Span: total.Span, Aggregation: total.Aggregation, Value: total.Value})
		}
	}
	if r.problem.Method == bench.CholetteDagum {
		out.Figures = append(out.Figures, report.Figure{Key: "bias", Label: "Bias", Value: result.Bias})
	}
	if result.Fit != nil {
		r.fitResults(result.Fit)
	}
}

func (r *run) fitResults(fit *bench.Fit) {
	out := r.Report
	out.Figures = []report.Figure{
		{Key: "observations", Label: "Totals estimated on", Value: float64(fit.Likelihood.Observations)},
		{Key: "loglik", Label: "Log-likelihood", Value: fit.LogLikelihood},
		{Key: "loglik_paper", Label: "Log-likelihood as in Palate (2005)", Value: fit.LogLikelihood - float64(fit.Likelihood.Diffuse)*math.Log(2*math.Pi)/2},
		{Key: "aic", Label: "AIC", Value: fit.AIC},
		{Key: "bic", Label: "BIC", Value: fit.BIC},
		{Key: "ssq", Label: "Sum of squares", Value: fit.Likelihood.SumSquares},
		{Key: "sigma2_divisor", Label: "Its divisor", Value: float64(fit.Divisor)},
		{Key: "sigma2", Label: "Innovation variance", Value: fit.Sigma2},
		{Key: "standard_error", Label: "Standard error", Value: math.Sqrt(fit.Sigma2)},
		{Key: "prediction_error_variance", Label: "Prediction error variance of the last total", Value: fit.PredictionVariance},
	}
	for _, p := range fit.Parameters {
		estimate := report.Parameter(p.Name, p.Value, p.StdError)
		switch {
		case r.spec.Frozen() != FreezeNothing:
			estimate.Remark = "from the release"
		case r.problem.Model.Objective == bench.FixedParameters:
			estimate.Remark = "fixed"
		case fit.Exact:
			estimate.Remark = "arbitrary: the fit is exact"
		case p.AtBound:
			estimate.Remark = "at its bound"
		}
		estimate.Label = views.Symbol(estimate.Name)
		out.Parameters = append(out.Parameters, estimate)
	}
	for _, c := range fit.Coefficients {
		estimate := report.Estimate{Name: c.Name, Value: c.Value, StdError: c.StdError, PValue: c.PValue}
		if c.Known {
			estimate.Remark = "from the release"
		}
		out.Coefficients = append(out.Coefficients, estimate)
	}
	if r.inLogs() {
		out.Series = append(out.Series, report.Series{Key: "std_log", Label: "Standard deviation of the logarithm", Series: fit.StdLog})
	}
	if r.problem.Model.Logs == bench.ApproximateLogs {
		out.Series = append(out.Series, report.Series{Key: "before_adjustment", Label: "Before the Denton step", Series: fit.Unadjusted})
	}
}

func (r *run) inLogs() bool {
	return r.result.Fit != nil && r.problem.Model.Logs != bench.NoLogs
}

// explain sets an error beside the option that can mend it, with the remedy if there is a clear one.
func (r *run) explain(err error) error {
	input, ok := errors.AsType[*bench.InputError](err)
	if !ok {
		return err
	}
	explained := &option.Error{Err: err}
	switch input.Reason {
	case bench.BadTarget:
		explained.Key = "target"
	case bench.BadIndicator:
		explained.Key = "indicators"
	case bench.BadFrequency:
		explained.Key = "frequency"
	case bench.BadParameters:
		explained.Key = "objective"
	case bench.BadOutlier:
		explained.Key = "outliers"
	case bench.BadAdjustment:
		explained.Key = "method"
	case bench.BadLock:
		explained.Key = "lock_until"
	case bench.Swapped:
		if explained.Key = "target"; len(r.spec.Indicators) == 1 {
			explained.Fix = &report.Fix{Label: "Swap them", Settings: []report.Setting{
				{Key: "target", Text: r.spec.Indicators[0]}, {Key: "indicators", Text: r.spec.Target}, {Key: "frequency"},
			}}
		}
	case bench.TooFewToEstimate:
		explained.Key, explained.Fix = "target", r.fixUsualParameters()
	case bench.NotProportional:
		explained.Key, explained.Fix = "indicators", r.additiveForm()
	case bench.NotPositive:
		if explained.Key, explained.Fix = "preset", r.additiveForm(); r.problem.Method.IsRegression() {
			explained.Key, explained.Fix = "log", option.Fix("Drop the logarithms", "log", "none")
		}
	case bench.NoConvergence:
		explained.Key, explained.Fix = "log", option.Fix("Use approximate logarithms", "log", "approximate")
	}
	return explained
}

func (r *run) additiveForm() *report.Fix {
	const label = "Use the additive form"
	switch r.problem.Method {
	case bench.CholetteDagum:
		return &report.Fix{Label: label, Settings: []report.Setting{{Key: "lambda", Text: "0"}, {Key: "bias"}}}
	case bench.DentonCholette, bench.Denton, bench.Spline:
		return option.Fix(label, "criterion", "additive")
	default:
		return option.Fix(label, "preset", "denton-additive")
	}
}

// fixUsualParameters offers a rho of 0.9 a month, the usual choice when it cannot be estimated.
func (r *run) fixUsualParameters() *report.Fix {
	if kind := r.problem.Model.Residuals; kind != bench.AR1 && kind != bench.RWAR1 {
		return option.Fix("Use Fernandez, which has no parameter", "preset", "fernandez")
	}
	rho := math.Round(1000*math.Pow(0.9, 12/float64(r.problem.Frequency))) / 1000
	return &report.Fix{Label: "Fix rho at " + words.Number(rho), Settings: fixedAt([]float64{rho})}
}

func fixedAt(parameters []float64) []report.Setting {
	return []report.Setting{{Key: "objective", Text: "fixed"}, {Key: "parameter", Text: option.FormatNumbers(parameters)}, {Key: "freeze"}}
}
