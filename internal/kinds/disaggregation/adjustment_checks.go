package disaggregation

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/report"

	"gonum.org/v1/gonum/stat"
)

// plausibleGap is the share by which two figures may differ before a mistake of units is suspected.
const plausibleGap = 0.25

// checkProportion warns of what a proportional method gets through, but not well.
func (r *run) checkProportion() {
	if !r.problem.IsProportional() || len(r.result.Indicators) != 1 {
		return
	}
	// Closed days are what daily weights are for.
	weighsDays := r.problem.Frequency == series.Daily && (r.problem.Calendar != 0 || isSparse(r.guides[0].given))
	if zeros := r.result.Indicators[0].Where(func(v float64) bool { return v == 0 }); zeros != nil && !weighsDays {
		r.warn(report.OtherCause, estimatePage.ID, r.additiveForm(),
			"The indicator %q is zero in %s, so this proportional method leaves the result at zero there.",
			r.spec.Indicators[0], series.Describe(zeros))
	}
	if lowest, highest := rangeOfTotals(r.result); lowest < 0 && highest > 0 {
		totals := r.result.Totals
		change := slices.IndexFunc(totals, func(t bench.CheckedTotal) bool { return t.Value*totals[0].Value < 0 })
		r.warn(report.OtherCause, ratioPage.ID, r.withoutRatios(),
			"The totals change sign in %s, where a proportional method turns the indicator's movement upside down.",
			r.labelOf(totals[max(change, 0)]))
	}
}

// checkStraightLine warns where the natural spline goes beyond the periods of its totals, unless a forecast holds it.
func checkStraightLine(r *run) {
	first, last := r.result.Totals[0], r.lastTotal()
	var outside []string
	for _, span := range r.result.Extrapolated() {
		runsOn := span.To.Index > last.Span.To.Index && r.problem.Adjustment.NextRatio == 0
		if runsOn || span.From.Index < first.Span.From.Index {
			outside = append(outside, span.String())
		}
	}
	if outside == nil {
		return
	}
	fix := stockSpline.fix("Use the spline for stocks")
	if !r.problem.Adjustment.Proportional {
		fix.Settings = append(fix.Settings, lambdaOption.Setting("0"))
	}
	if !r.problem.Aggregation.IsStock() {
		fix = methodOption.Fix("Use Denton-Cholette", string(bench.DentonCholette))
	}
	r.warn(report.OtherCause, estimatePage.ID, fix,
		"Beyond the totals, in %s, the natural spline runs on in a straight line, however steep. "+
			"That can take the result far off.",
		strings.Join(outside, " and "))
}

func checkStartingLevel(r *run) {
	fix := methodOption.Fix("Use Denton-Cholette", string(bench.DentonCholette))
	r.checkLevel(r.result.Totals[0], "The original Denton method starts from", fix)
}

func checkUnbiasedLevel(r *run) {
	if a := r.problem.Adjustment; a.Rho < 1 && !a.EstimateBias && a.Bias == nil {
		fix := biasOption.Fix("Estimate the bias", "")
		r.checkLevel(r.lastTotal(), "Without a bias, the extrapolation returns to", fix)
	}
}

// checkLevel warns where a method pulls the result to the level of an indicator that is far from a total.
func (r *run) checkLevel(total bench.CheckedTotal, pull string, fix *report.Fix) {
	if len(r.result.Indicators) == 0 {
		return
	}
	level := indicatorTotal(r.result, total)
	if math.Abs(level-total.Value) > plausibleGap*math.Abs(total.Value) {
		r.warn(report.OtherCause, ratioPage.ID, fix,
			"%s the indicator's own level, which in %v is %s against a total of %s. That makes a false movement.",
			pull, total.Period, words.Significant(level, 6), words.Significant(total.Value, 6))
	}
}

// indicatorTotal aggregates the first indicator as a total does.
func indicatorTotal(result *bench.Result, total bench.CheckedTotal) float64 {
	return result.Indicators[0].Total(total.Span, total.Aggregation)
}

// checkNextRatio names the period that the forecast applies to, which moves on with each new total.
func (r *run) checkNextRatio() {
	forecast := r.problem.Adjustment.NextRatio
	if forecast == 0 {
		return
	}
	last := r.lastTotal()
	ratio := arith.Quotient(last.Value, indicatorTotal(r.result, last))
	m := report.Message{View: ratioPage.ID}
	m.Text = fmt.Sprintf("The ratio to the indicator in %s is your forecast, %s.",
		r.after(last.Period), words.Significant(forecast, 6))
	if math.Abs(forecast/ratio-1) > plausibleGap {
		m.Level = report.Warning
		m.Text += fmt.Sprintf(" That is far from the %s of %v.", words.Significant(ratio, 6), last.Period)
	}
	if then := r.Baseline; then != nil {
		old := then.Spec.(*Spec)
		target, _ := then.Inputs.Lookup(old.Target)
		lastThen := target.Trim().End()
		if option.Or(old.NextRatio, 0) == forecast && lastThen.Index < last.Period.Index {
			m.Level = report.Warning
			m.Fix = nextRatioOption.Fix("Drop the forecast", "")
			m.Text += fmt.Sprintf(" In the release %q it was meant for %s.", then.Release, r.after(lastThen))
		}
	}
	r.Report.Add(m)
}

// after names the total that follows that of a period.
func (r *run) after(period series.Period) string {
	if r.problem.Coverage.IsZero() {
		return period.Add(1).String()
	}
	return "the " + r.totalNoun() + " after " + period.String()
}

// changes lists how the totals and those of the indicator move from each total to the one that adjoins it.
func changes(result *bench.Result) (totals, indicator []float64) {
	for k, now := range result.Totals[1:] {
		before := result.Totals[k]
		if !now.Period.IsZero() && now.Span.From == before.Span.To.Add(1) {
			totals = append(totals, now.Value-before.Value)
			indicator = append(indicator, indicatorTotal(result, now)-indicatorTotal(result, before))
		}
	}
	return totals, indicator
}

// checkAgreement does for the methods without a regression what the coefficient's test does.
func (r *run) checkAgreement() {
	const fewestChanges, weak = 6, 0.3
	totals, indicator := changes(r.result)
	if len(totals) < fewestChanges {
		return
	}
	if correlation := stat.Correlation(totals, indicator, nil); correlation < weak {
		how := "is weak: its changes hardly follow"
		if correlation < -weak {
			how = "has the wrong sign: its changes go against"
		}
		r.warn(report.WeakIndicator, ratioPage.ID, nil, "The indicator %q %s those of the totals (correlation %s).",
			r.spec.Indicators[0], how, words.Fixed(correlation, 2))
	}
}
