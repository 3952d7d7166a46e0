package disaggregation

import (
	"fmt"
	"math"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/report"

	"gonum.org/v1/gonum/floats"
)

// checkUnits questions an indicator whose size does not go with that of the totals.
func (r *run) checkUnits() {
	switch {
	case len(r.result.Indicators) != 1:
	case r.mayBeAverages():
		r.askAggregation()
	case isAdditive(r.problem) && inOtherUnits(r.result):
		last := r.lastTotal()
		r.warn(report.SuspectInput, ratioPage.ID, r.scalingMethods(),
			"The indicator %q seems to be in other units than the totals: in %s it comes to %s, against %s. "+
				"An additive method takes its movements as they stand, without scaling them.",
			r.spec.Indicators[0], r.labelOf(last),
			words.Significant(indicatorTotal(r.result, last), shownDigits), words.Significant(last.Value, shownDigits))
	}
}

// mayBeAverages notices sums that are the size of one period of their indicator.
func (r *run) mayBeAverages() bool {
	if r.problem.Aggregation != series.Sum || r.lastTotal().Span.Len() == 1 {
		return false
	}
	var totals, means float64
	for _, total := range r.targetTotals() {
		totals += total.Value
		means += r.result.Indicators[0].Total(total.Span, series.Average)
	}
	ratio := totals / means
	return ratio > 0.8 && ratio < 1.25
}

// askAggregation puts both readings, since the data cannot tell which of the two series is at annual rates.
func (r *run) askAggregation() {
	last, period := r.lastTotal(), r.problem.Frequency.Noun()
	asSum := words.Significant(last.Value/float64(last.Span.Len()), shownDigits)
	asAverage := words.Significant(last.Value, shownDigits)
	readings := AggregationOption.Fix(
		fmt.Sprintf("They are averages: about %s a %s", asAverage, period), string(series.Average))
	if r.totalNoun() == series.Annual.Noun() && !r.spec.atAnnualRates() {
		sums := annualRatesOption.Fix(fmt.Sprintf("They are sums: about %s a %s", asSum, period), "true")
		readings = either(sums, readings)
	}
	r.warn(report.OtherCause, ratioPage.ID, readings,
		"Each total is about the size of one %[1]s of the indicator. If the totals are sums, as taken here, and only "+
			"the indicator is at annual rates, a %[1]s of %[2]s is about %[3]s. If the totals are averages, "+
			"as of an index or of annual rates, it is about %[4]s. Say which.",
		period, r.labelOf(last), asSum, asAverage)
}

// isAdditive reports whether a problem adds to its indicator, with nothing to scale it by.
func isAdditive(p bench.Problem) bool {
	return len(p.Indicators) == 1 && !p.Method.IsRegression() && !p.IsProportional()
}

// inOtherUnits reports whether the totals are several times the size of their indicator's, or a fraction of it.
// Their changes must differ too: a part can move just as its much larger whole does.
func inOtherUnits(result *bench.Result) bool {
	const inLevel, inChange = 3, 2
	var totals, indicator float64
	for _, total := range result.Totals {
		totals += math.Abs(total.Value)
		indicator += math.Abs(indicatorTotal(result, total))
	}
	level := totals / indicator
	change := level
	if ours, theirs := changes(result); len(ours) > 0 {
		change = floats.Norm(ours, 2) / floats.Norm(theirs, 2)
	}
	return level > inLevel && change > inChange || level < 1.0/inLevel && change < 1.0/inChange
}

// checkExtraBenchmarks asks about a sum among totals that are none, unless it is marked as one.
func checkExtraBenchmarks(r *run) {
	if r.problem.Aggregation == series.Sum {
		return
	}
	for i, b := range r.spec.ExtraBenchmarks {
		periods := b.In(r.problem.Frequency).Len()
		if b.Aggregation != "" || periods == 1 {
			continue
		}
		cell := option.About{Key: option.CellKey(extraBenchmarksOption.Key, i, extraAggregationCell.Key)}
		readings := either(
			cell.Fix("It is an average", string(series.Average)),
			cell.Fix("It is a sum", string(series.Sum)))
		r.warn(report.SuspectInput, totalsPage.ID, readings,
			"The extra benchmark for %v is taken as a sum, about %s a %s, although the totals are not sums. "+
				"Is it an average?",
			b.Span, words.Significant(*b.Value/float64(periods), shownDigits), r.problem.Frequency.Noun())
	}
}
