package disaggregation

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kind/views"
	"benchdesk/internal/words"
	"benchdesk/project/report"

	"gonum.org/v1/gonum/floats"
)

// judge writes the verdict, and says what is suspect and what to try.
func (r *run) judge() {
	r.checkTotals()
	r.checkSigns()
	r.checkAggregation()
	if r.result.Fit != nil {
		r.checkParameters()
		r.checkCoefficients()
	} else {
		r.checkAgreement()
		r.checkNextRatio()
		r.checkLevel()
	}
	if r.result.Unsettled {
		r.warn(report.NotConverged, "growth", nil, "The search for the best growth rates stopped before it had settled. The totals are kept all the same.")
	}
	r.noteCoverage()
}

func (r *run) warn(cause report.Cause, view string, fix *report.Fix, text string) {
	r.Report.Add(report.Message{Level: report.Warning, Cause: cause, View: view, Fix: fix, Text: text})
}

func (r *run) checkTotals() {
	var broken, overruled []string
	binding := 0
	for _, total := range r.result.Totals {
		switch {
		case total.Binds() && total.Kept:
			binding++
		case total.Binds():
			broken = append(broken, fmt.Sprintf("%s (by %.4g)", total.Label(), total.Result-total.Value))
		case total.Locked && !total.Kept:
			overruled = append(overruled, total.Label())
		}
	}
	method := r.spec.Preset().Label
	switch all := len(r.result.Totals); {
	case broken != nil:
		r.Report.Verdict = method + ": the totals are not kept. Do not publish these figures."
		r.Report.Add(report.Message{Level: report.Failure, Cause: report.BrokenTotals, View: "totals",
			Text: "The result misses " + someOf(broken) + ". The benchmarks contradict each other, or the periods that may move cannot meet them."})
	case all == 1 && binding == 1:
		r.Report.Verdict = method + ": the one total is kept."
	case binding == all:
		r.Report.Verdict = fmt.Sprintf("%s: all %d totals are kept.", method, all)
	case binding == 0:
		r.Report.Verdict = method + ": every total is locked or may move."
	default:
		r.Report.Verdict = fmt.Sprintf("%s: the binding totals are kept (%d of %d); the rest are locked or may move.", method, binding, all)
	}
	if overruled != nil {
		r.warn(report.BrokenTotals, "totals", nil, "The totals of "+someOf(overruled)+" have been revised, but their periods are locked and keep the released figures.")
	}
}

// someOf joins the first few items of a list.
func someOf(items []string) string {
	const most = 5
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}

func (r *run) checkSigns() {
	lowest, highest, lowestIndicator := math.Inf(1), math.Inf(-1), math.Inf(1)
	for _, total := range r.result.Totals {
		lowest, highest = min(lowest, total.Value), max(highest, total.Value)
	}
	for _, x := range r.result.Indicators {
		lowestIndicator = min(lowestIndicator, slices.Min(x.Values))
	}
	if r.problem.IsProportional() && len(r.result.Indicators) == 1 {
		r.checkProportion(lowest < 0 && highest > 0)
	}
	negative := r.result.Estimate.Where(func(v float64) bool { return v < -1e-12*highest })
	if lowest < 0 || negative == nil {
		return
	}
	var fix *report.Fix
	switch several := len(r.result.Indicators) > 1; {
	case lowest > 0 && (several || lowestIndicator <= 0):
		fix = &report.Fix{Label: "Use logarithms, which stay positive", Settings: []report.Setting{
			{Key: "preset", Text: "fernandez-log"}, {Key: "log_indicators", Text: fmt.Sprint(lowestIndicator > 0)},
		}}
	case lowest > 0:
		fix = option.Fix("Preserve growth rates, which stays positive", "preset", "growth-rates")
	case !several && lowestIndicator >= 0:
		fix = option.Fix("Use pro rata, which stays positive", "preset", "pro-rata")
	}
	r.warn(report.NegativeValues, "estimate", fix, "No total is negative, but the result is, in "+series.Describe(negative)+".")
}

// checkProportion warns of what a proportional method gets through, but not well.
func (r *run) checkProportion(totalsChangeSign bool) {
	if zeros := r.result.Indicators[0].Where(func(v float64) bool { return v == 0 }); zeros != nil {
		r.warn(report.OtherCause, "estimate", r.additiveForm(), "The indicator is zero in "+series.Describe(zeros)+", so this proportional method leaves the result at zero there.")
	}
	if totalsChangeSign {
		totals := r.result.Totals
		change := slices.IndexFunc(totals, func(t bench.CheckedTotal) bool { return t.Value*totals[0].Value < 0 })
		r.warn(report.OtherCause, "ratio", r.additiveForm(), "The totals change sign in "+totals[max(change, 0)].Label()+", where a proportional method turns the indicator's movement upside down.")
	}
}

// checkAggregation notices totals that are the size of one period of their indicator, not of their sum.
func (r *run) checkAggregation() {
	if r.problem.Aggregation != series.Sum || len(r.result.Indicators) != 1 {
		return
	}
	var totals, means float64
	for _, total := range r.result.Totals {
		totals, means = totals+total.Value, means+r.result.Indicators[0].Total(total.Span, series.Average)
	}
	if ratio := totals / means; ratio > 0.8 && ratio < 1.25 {
		r.warn(report.OtherCause, "ratio", option.Fix("Treat the totals as averages", "aggregation", "average"), fmt.Sprintf(
			"The indicator adds up to %.1f times the totals, near the number of %ss in a %s. If these are annual rates or an index, the totals are averages, not sums.",
			float64(r.result.Totals[0].Span.Len())/ratio, r.problem.Frequency.Noun(), r.problem.Target.Freq().Noun()))
	}
}

func (r *run) checkParameters() {
	fit, model := r.result.Fit, r.problem.Model
	view := "likelihood"
	if len(fit.Parameters) > 1 {
		view = "likelihood-map"
	}
	for _, p := range fit.Parameters {
		if !p.AtBound {
			continue
		}
		text, fix := fmt.Sprintf("The estimate of %s is at its bound, %.4g.", p.Name, p.Value), (*report.Fix)(nil)
		if model.Residuals == bench.IMA22 {
			text = "The moving average is at the edge of the range that is searched, where it is barely invertible."
		} else if model.Residuals == bench.AR1 && p.Value == model.Upper {
			text, fix = text+" The residuals wander like a random walk.", option.Fix("Use Fernandez", "preset", "fernandez")
		} else if model.Residuals == bench.AR1 && p.Value == 0 {
			text += " That can leave steps from one " + r.problem.Target.Freq().Noun() + " to the next, which Fernandez avoids."
			fix = option.Fix("Use Fernandez", "preset", "fernandez")
		}
		if !slices.ContainsFunc(r.Report.Messages, func(m report.Message) bool { return m.Text == text }) {
			r.warn(report.ParameterAtBound, view, fix, text)
		}
	}
	if rho := r.spec.Rho; rho != nil && slices.Equal(model.Residuals.Parameters(), []string{"rho"}) && model.Objective != bench.FixedParameters {
		fix := &report.Fix{Label: "Fix rho at " + words.Number(*rho), Settings: append(fixedAt([]float64{*rho}), report.Setting{Key: "rho"})}
		r.warn(report.OtherCause, "fit", fix, "The option rho belongs to Cholette-Dagum, so this regression has estimated its own.")
	}
	if fit.Rival != nil {
		r.Report.Add(report.Message{Level: report.Note, View: view, Text: fmt.Sprintf(
			"The likelihood has a second peak at %s, only %.2f lower.", strings.Trim(fmt.Sprintf("%.3g", fit.Rival.At), "[]"), math.Abs(fit.LogLikelihood-fit.Rival.Value))})
	}
	if fit.Exact {
		r.Report.Notef("The regressors give the totals exactly, so there are no residuals to model.")
	}
}

func (r *run) checkCoefficients() {
	fit := r.result.Fit
	for i, x := range r.problem.Indicators {
		c := fit.Coefficients[slices.IndexFunc(fit.Coefficients, func(c bench.Coefficient) bool { return c.Name == bench.CoefficientName(x.Name) })]
		switch {
		case fit.Exact && r.isRoundingError(c, r.result.Indicators[i]):
			r.warn(report.WeakIndicator, "fit", nil, fmt.Sprintf("The indicator %q plays no part: the totals are met exactly without it. Denton's method would keep its movement.", x.Name))
		case c.PValue > views.DoubtfulP:
			r.warn(report.WeakIndicator, "fit", nil, fmt.Sprintf("The indicator %q is weak: its coefficient could well be zero (p = %.2f).", x.Name, c.PValue))
		case c.Value < 0:
			r.warn(report.WeakIndicator, "fit", nil, fmt.Sprintf("The indicator %q has a negative coefficient, so the result falls when it rises. Is that intended?", x.Name))
		}
	}
}

// isRoundingError reports whether an indicator's effect is lost in the digits of the result.
func (r *run) isRoundingError(c bench.Coefficient, x series.Series) bool {
	effect, result := math.Abs(c.Value)*floats.Norm(x.Values, 1), floats.Norm(r.result.Estimate.Values, 1)
	if r.inLogs() {
		if result = float64(x.Len()); r.problem.Model.LogIndicators {
			effect = math.Abs(c.Value) * result
		}
	}
	return effect <= bench.Tolerance*result
}

func (r *run) noteCoverage() {
	out, estimate := r.Report, r.result.Estimate
	if len(r.result.Indicators) == 0 {
		out.Notef("There is no indicator, so this only smooths the totals: it cannot tell what happened within a %s.", r.problem.Target.Freq().Noun())
	}
	if left := r.result.LeftOut; left != nil {
		m := report.Message{View: "totals", Text: fmt.Sprintf("The totals of %s are left out, because the indicators cover only %v.", series.Describe(left), estimate.Span())}
		if left[len(left)-1].Index > r.result.Totals[0].Period.Index {
			m.Level = report.Warning // The latest figures are going unused.
		}
		out.Add(m)
	}
	if gaps := r.problem.Target.Trim().Where(math.IsNaN); gaps != nil {
		out.Notef("There is no total for %s, so the result is an interpolation there.", series.Describe(gaps))
	}
	var spans []string
	for _, span := range r.result.Extrapolated() {
		spans = append(spans, span.String())
		if r.problem.Method == bench.Dynamic && span.From.Index < r.result.Totals[0].Span.From.Index {
			r.warn(report.OtherCause, "estimate", nil, "The dynamic model is not made to run backwards: before the first total it only returns to its long-run path, and its band is too narrow.")
		}
	}
	if spans != nil {
		out.Notef("Extrapolated, with no total to hold them: %s.", strings.Join(spans, " and "))
	}
	for _, x := range r.problem.Indicators {
		if x.Freq() != r.problem.Frequency {
			out.Notef("The %v indicator %q was aggregated to %ss, by %s.", x.Freq(), x.Name, r.problem.Frequency.Noun(), r.problem.Aggregation)
		} else if len(r.problem.Indicators) > 1 && x.Trim().End().Index > estimate.End().Index {
			out.Notef("The indicator %q goes on to %v, but the result ends with the shortest indicator.", x.Name, x.Trim().End())
		}
	}
}
