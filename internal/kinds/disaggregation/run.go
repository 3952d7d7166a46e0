package disaggregation

import (
	"cmp"
	"context"
	"math"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/unadjusted"
	"benchdesk/internal/kind/views"
	"benchdesk/project/report"
)

// The keys of the results.
const (
	estimateKey = "estimate"
	stdKey      = "std"
)

// run is a solved disaggregation, on which its checks and views work.
type run struct {
	*kind.Job
	spec    *Spec
	method  method
	problem bench.Problem
	guides  []guide
	result  *bench.Result
	// published is the result, or its aggregate if it is calendarized.
	published *bench.Result
	band      func(context.Context) (report.Band, error)
}

func disaggregate(j *kind.Job, s *Spec) error {
	problem, guides, err := s.prepare(j.Inputs)
	if err != nil {
		return err
	}
	r := &run{Job: j, spec: s, method: s.method(), problem: problem, guides: guides}
	if err := r.takeFromRelease(); err != nil {
		return err
	}
	result, err := bench.Disaggregate(j.Ctx, r.problem)
	if err != nil {
		return r.explain(err)
	}
	if result.Fit != nil {
		if err := r.checkFixedNames(result.Fit); err != nil {
			return err
		}
	}
	result.Indicators = result.Indicators[:min(len(guides), len(result.Indicators))] // Weights are not judged as one.
	r.result, r.published = result, cmp.Or(result.Calendar, result)
	r.leaveOutcome()
	r.Outcome.Roles = r.roles()
	r.results()
	r.deferBand()
	r.judge()
	unadjusted.Check(j, unadjusted.Pairing{
		Target: s.Target, Indicators: s.Indicators, Frequency: r.problem.Frequency,
		TargetOption: targetOption, IndicatorsOption: indicatorsOption,
		OwnSeasons: r.problem.Model.Residuals == bench.SAR1,
	})
	r.resultViews()
	r.indicatorViews()
	if result.Fit != nil {
		r.modelViews()
	}
	r.revisionViews()
	return r.rankingViews()
}

func (r *run) results() {
	out, result, marks := r.Report, r.published, r.ownMarks()
	out.Series = []report.Series{
		{Key: estimateKey, Label: "Estimate", Series: result.Estimate, Publish: true, Marks: marks},
		{Key: stdKey, Label: "Standard deviation", Series: result.Std, Marks: marks},
	}
	out.Totals = make([]report.Total, 0, len(result.Totals))
	for _, total := range result.Totals {
		if total.Binds() {
			kept := report.Total{Key: estimateKey, Span: total.Span, Aggregation: total.Aggregation, Value: total.Value}
			out.Totals = append(out.Totals, kept)
		}
	}
	if result.Fit != nil {
		r.fitResults(result.Fit)
	}
	if r.method.results != nil {
		r.method.results(r)
	}
}

func biasResult(r *run) {
	r.Report.Figures = append(r.Report.Figures, report.Figure{Key: "bias", Label: "Bias", Value: r.result.Bias})
}

func (r *run) fitResults(fit *bench.Fit) {
	const released = "from the release"
	out := r.Report
	out.Figures = fitFigures(fit)
	for _, p := range fit.Parameters {
		estimate := report.Parameter(p.Name, p.Value, p.StdError)
		switch {
		case r.spec.frozen() != freezeNothing:
			estimate.Remark = released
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
		if c.Known && r.spec.frozen() == freezeCoefficients {
			estimate.Remark = released
		} else if c.Known {
			estimate.Remark = "fixed"
		}
		out.Coefficients = append(out.Coefficients, estimate)
	}
	if r.inLogs() {
		stdLog := report.Series{Key: "std_log", Label: "Standard deviation of the logarithm", Series: fit.StdLog}
		out.Series = append(out.Series, stdLog)
	}
	if r.problem.Model.Logs == bench.ApproximateLogs {
		unadjusted := report.Series{Key: "before_adjustment", Label: "Before the Denton step", Series: fit.Unadjusted}
		out.Series = append(out.Series, unadjusted)
	}
}

func fitFigures(fit *bench.Fit) []report.Figure {
	asInPaper := fit.LogLikelihood - float64(fit.Likelihood.Diffuse)*math.Log(2*math.Pi)/2
	return []report.Figure{
		{Key: "observations", Label: "Totals estimated on", Value: float64(fit.Likelihood.Observations)},
		{Key: "loglik", Label: "Log-likelihood", Value: fit.LogLikelihood},
		{Key: "loglik_paper", Label: "Log-likelihood as in Palate (2005)", Value: asInPaper},
		{Key: "aic", Label: "AIC", Value: fit.AIC},
		{Key: "bic", Label: "BIC", Value: fit.BIC},
		{Key: "ssq", Label: "Sum of squares", Value: fit.Likelihood.SumSquares},
		{Key: "sigma2_divisor", Label: "Its divisor", Value: float64(fit.Divisor)},
		{Key: "sigma2", Label: "Innovation variance", Value: fit.Sigma2},
		{Key: "standard_error", Label: "Standard error", Value: math.Sqrt(fit.Sigma2)},
		{
			Key: "prediction_error_variance", Label: "Prediction error variance of the last total",
			Value: fit.PredictionVariance,
		},
	}
}

// problemOf is that of a specification which differs from the present one only in its method. The indicators are
// those that were prepared already.
func (r *run) problemOf(s *Spec) bench.Problem {
	p := s.Problem(r.Inputs)
	if len(p.Indicators) == len(r.problem.Indicators) && p.Frequency == r.problem.Frequency {
		p.Indicators = r.problem.Indicators
	}
	return p
}

func (r *run) inLogs() bool {
	return r.result.Fit != nil && r.problem.Model.Logs != bench.NoLogs
}

// targetTotals lists the totals in use, without the extra benchmarks that follow them.
func (r *run) targetTotals() []bench.CheckedTotal {
	totals := r.result.Totals
	if extra := slices.IndexFunc(totals, func(t bench.CheckedTotal) bool { return t.Period.IsZero() }); extra >= 0 {
		return totals[:extra]
	}
	return totals
}

func (r *run) lastTotal() bench.CheckedTotal {
	totals := r.targetTotals()
	return totals[len(totals)-1]
}

// roles tells the check of inputs for slips what each series is to this analysis.
func (r *run) roles() kind.Roles {
	// The end is left open: a result that ends early may do so because its indicator is stale.
	roles := kind.Roles{Totals: r.spec.Target, Used: series.Span{From: r.result.Estimate.Start}}
	if actual := r.spec.Actual; actual != "" && !slices.Contains(r.spec.indicators(), actual) {
		roles.Exempt = []string{actual}
	}
	// That check sets the two side by side in the calendar's periods.
	if len(r.guides) > 0 && r.problem.Shift == 0 && r.problem.Coverage.IsZero() {
		roles.Indicator = r.problem.Indicators[0].Name
	}
	for _, o := range r.problem.Model.Outliers {
		span := r.problem.Subperiods(o.Period)
		if o.Kind == bench.LevelShift {
			span.To = span.From
		}
		roles.Treated = append(roles.Treated, span)
	}
	roles.Treated = slices.Concat(roles.Treated, r.problem.Model.OutlierSpans, r.shockSpans())
	return roles
}
