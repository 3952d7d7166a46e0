package disaggregation

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// judge writes the verdict, and says what is suspect and what to try.
func (r *run) judge() {
	r.checkTotals()
	r.noteRaggedEnds() // The window shows the first note, and folds the others.
	r.checkCovers()
	r.checkProportion()
	r.checkNegatives()
	r.checkUnits()
	if r.result.Fit != nil {
		r.checkParameters()
		r.checkCoefficients()
	} else if len(r.result.Indicators) > 0 {
		r.checkAgreement()
		r.checkNextRatio()
	}
	for _, check := range r.method.checks {
		check(r)
	}
	if r.result.Unsettled {
		r.warn(report.NotConverged, growthPage.ID, nil,
			"The search for the best growth rates stopped before it had settled. The totals are kept all the same.")
	}
	r.noteCoverage()
}

func (r *run) warn(cause report.Cause, view string, fix *report.Fix, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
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
			miss := words.Significant(total.Result-total.Value, 4)
			broken = append(broken, fmt.Sprintf("%s (by %s)", r.labelOf(total), miss))
		case total.Locked && !total.Kept:
			overruled = append(overruled, r.labelOf(total))
		}
	}
	method := r.spec.Preset().Label
	r.Report.Verdict = method + ": " + totalsKept(binding, len(r.result.Totals)) + " " + r.assumptions()
	if broken != nil {
		r.Report.Verdict = method + ": the totals are not kept. Do not publish these figures."
		r.Report.Add(report.Message{
			Level: report.Failure, Cause: report.BrokenTotals, View: totalsPage.ID,
			Text: "The result misses " + words.FirstOf(broken, mostListed) +
				". The benchmarks contradict each other, or the periods that may move cannot meet them.",
		})
	}
	if overruled != nil {
		r.warn(report.BrokenTotals, totalsPage.ID, nil,
			"The totals of %s have been revised, but their periods are locked and keep the released figures.",
			words.FirstOf(overruled, mostListed))
	}
}

func totalsKept(binding, all int) string {
	switch {
	case all == 1 && binding == 1:
		return "the one total is kept."
	case binding == all:
		return fmt.Sprintf("all %d totals are kept.", all)
	case binding == 0:
		return "every total is locked or may move."
	default:
		return fmt.Sprintf("the binding totals are kept (%d of %d); the rest are locked or may move.", binding, all)
	}
}

// mostListed is the most periods or spans that a message lists.
const mostListed = 5

func rangeOfTotals(result *bench.Result) (lowest, highest float64) {
	lowest, highest = math.Inf(1), math.Inf(-1)
	for _, total := range result.Totals {
		lowest, highest = min(lowest, total.Value), max(highest, total.Value)
	}
	return lowest, highest
}

// oddNegatives lists the periods in which a result is negative although no total is.
func oddNegatives(result *bench.Result) []series.Period {
	lowest, highest := rangeOfTotals(result)
	if lowest < 0 {
		return nil
	}
	return result.Estimate.Where(func(v float64) bool { return v < -1e-12*highest })
}

func (r *run) checkNegatives() {
	if negative := oddNegatives(r.result); negative != nil {
		r.warn(report.NegativeValues, estimatePage.ID, r.positiveMethod(),
			"No total is negative, but the result is, in %s.", series.Describe(negative))
	}
}

// positiveMethod offers a method that stays positive on these data, if there is one.
func (r *run) positiveMethod() *report.Fix {
	lowestTotal, _ := rangeOfTotals(r.result)
	lowestIndicator := math.Inf(1)
	for _, x := range r.result.Indicators {
		lowestIndicator = min(lowestIndicator, slices.Min(x.Values))
	}
	several := len(r.result.Indicators) > 1
	switch {
	case lowestTotal > 0 && (several || lowestIndicator <= 0):
		inLogs := logIndicatorsOption.Setting(strconv.FormatBool(lowestIndicator > 0))
		return fernandezInLogs.fix("Use logarithms, which stay positive", inLogs)
	case lowestTotal > 0:
		return growthRates.fix("Preserve growth rates, which stays positive")
	case !several && lowestIndicator >= 0:
		return proRata.fix("Use pro rata, which stays positive")
	default:
		return nil
	}
}

// noteCoverage says which periods the totals and the indicators leave uncovered.
func (r *run) noteCoverage() {
	out := r.Report
	if len(r.result.Indicators) == 0 {
		where := "within a " + r.totalNoun()
		if r.lastTotal().Span.Len() == 1 {
			where = "between them"
		}
		out.Notef("There is no indicator, so this only smooths the totals: it cannot tell what happened %s.", where)
	}
	r.noteGaps()
	var spans []string
	for _, span := range r.result.Extrapolated() {
		spans = append(spans, span.String())
	}
	if spans != nil {
		out.Notef("Extrapolated, with no total to hold them: %s.", strings.Join(spans, " and "))
	}
	for _, g := range r.guides {
		r.noteAggregation(g)
	}
}
