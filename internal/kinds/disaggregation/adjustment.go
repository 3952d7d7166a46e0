package disaggregation

import (
	"fmt"
	"math"

	"benchdesk/core/bench"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"

	"gonum.org/v1/gonum/stat"
)

// plausibleGap is the share by which two figures may differ before a mistake of units is suspected.
const plausibleGap = 0.25

// lastTotal is the latest of the target's totals in use.
func (r *run) lastTotal() (last bench.CheckedTotal) {
	for _, total := range r.result.Totals {
		if !total.Period.IsZero() {
			last = total
		}
	}
	return last
}

// checkLevel warns where a method pulls the result to the level of an indicator that is far from the totals.
func (r *run) checkLevel() {
	if len(r.result.Indicators) == 0 {
		return
	}
	x, a, total := r.result.Indicators[0], r.problem.Adjustment, r.result.Totals[0]
	text, fix := "The original Denton method starts from the indicator's own level", option.Fix("Use Denton-Cholette", "method", "denton-cholette")
	switch method := r.problem.Method; {
	case method == bench.CholetteDagum && a.Rho < 1 && !a.EstimateBias && a.Bias == nil:
		total, text, fix = r.lastTotal(), "Without a bias, the extrapolation returns to the indicator's own level", option.Fix("Estimate the bias", "bias", "")
	case method != bench.Denton:
		return
	}
	if level := x.Total(total.Span, total.Aggregation); math.Abs(level-total.Value) > plausibleGap*math.Abs(total.Value) {
		r.warn(report.OtherCause, "ratio", fix, fmt.Sprintf("%s, which in %v is %.6g against a total of %.6g. That makes a false movement.", text, total.Period, level, total.Value))
	}
}

// checkNextRatio names the period that the forecast applies to, which moves on with each new total.
func (r *run) checkNextRatio() {
	forecast := r.problem.Adjustment.NextRatio
	if forecast == 0 || len(r.result.Indicators) == 0 {
		return
	}
	last := r.lastTotal()
	ratio := arith.Quotient(last.Value, r.result.Indicators[0].Total(last.Span, last.Aggregation))
	m := report.Message{View: "ratio", Text: fmt.Sprintf("The ratio to the indicator in %v is your forecast, %.6g.", last.Period.Add(1), forecast)}
	if math.Abs(forecast/ratio-1) > plausibleGap {
		m.Level, m.Text = report.Warning, m.Text+fmt.Sprintf(" That is far from the %.6g of %v.", ratio, last.Period)
	}
	if then := r.Baseline; then != nil {
		old := then.Spec.(*Spec)
		if target, _ := then.Inputs.Lookup(old.Target); option.Or(old.NextRatio, 0) == forecast && target.Trim().End().Index < last.Period.Index {
			m.Level, m.Fix = report.Warning, option.Fix("Drop the forecast", "next_ratio", "")
			m.Text += fmt.Sprintf(" In the release %q it was meant for %v.", then.Release, target.Trim().End().Add(1))
		}
	}
	r.Report.Add(m)
}

// checkAgreement does for the methods without a regression what the coefficient's test does.
func (r *run) checkAgreement() {
	const fewestChanges, weak = 6, 0.3
	if len(r.result.Indicators) == 0 {
		return
	}
	var ours, theirs []float64
	x, totals := r.result.Indicators[0], r.result.Totals
	for k := 1; k < len(totals); k++ {
		if now, before := totals[k], totals[k-1]; now.Period == before.Period.Add(1) {
			ours = append(ours, now.Value-before.Value)
			theirs = append(theirs, x.Total(now.Span, now.Aggregation)-x.Total(before.Span, before.Aggregation))
		}
	}
	if len(ours) < fewestChanges {
		return
	}
	if correlation := stat.Correlation(ours, theirs, nil); correlation < weak {
		how := "is weak: its changes hardly follow"
		if correlation < -weak {
			how = "has the wrong sign: its changes go against"
		}
		r.warn(report.WeakIndicator, "ratio", nil, fmt.Sprintf("The indicator %q %s those of the totals (correlation %.2f).", r.spec.Indicators[0], how, correlation))
	}
}
