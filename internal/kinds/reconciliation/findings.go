package reconciliation

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"benchdesk/core/bench/reconcile"
	"benchdesk/core/series"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// adjustedSeries says how far one series moved.
type adjustedSeries struct {
	place int
	// share is the adjustment in per cent of the absolute value.
	share series.Series
	// largest is the share that is furthest from zero, and typical the mean absolute share.
	largest, typical float64
	when             series.Period
	// growthChange is the root mean square change in the growth rates, in percentage points.
	growthChange float64
	// reversals counts the periods in which a rise became a fall, or a fall a rise.
	reversals int
}

// perCentOf is a in per cent of the size of b. It is missing if b alone is zero.
func perCentOf(a, b float64) float64 {
	switch {
	case a == 0:
		return 0
	case b == 0:
		return math.NaN()
	}
	return 100 * a / math.Abs(b)
}

// furthestFromZero returns the value of s with the largest size, and its period.
func furthestFromZero(s series.Series) (value float64, when series.Period) {
	when = s.Start
	for i, x := range s.Values {
		if math.Abs(x) > math.Abs(value) {
			value, when = x, s.Start.Add(i)
		}
	}
	return value, when
}

// meanOfKnown is the mean of f over the values that are not missing.
func meanOfKnown(s series.Series, f func(float64) float64) float64 {
	sum, count := 0.0, 0.0
	for _, x := range s.Values {
		if !math.IsNaN(x) {
			sum, count = sum+f(x), count+1
		}
	}
	return sum / count
}

func (r *reconciliation) measureAdjustments() {
	for i, before := range r.problem.Series {
		if r.problem.Alterability[i] == 0 {
			continue
		}
		after := r.results[i]
		a := adjustedSeries{place: i, share: arith.Minus(after, before).Combine(before, perCentOf)}
		a.largest, a.when = furthestFromZero(a.share)
		a.typical = meanOfKnown(a.share, math.Abs)
		a.growthChange = math.Sqrt(meanOfKnown(arith.Minus(after.Growth(1), before.Growth(1)), func(x float64) float64 { return x * x }))
		for t := 1; t < before.Len(); t++ {
			if (before.Values[t]-before.Values[t-1])*(after.Values[t]-after.Values[t-1]) < 0 {
				a.reversals++
			}
		}
		r.adjustments = append(r.adjustments, a)
	}
	// Raking moves parts by the same share, and rounding should not decide their order.
	size := func(a adjustedSeries) float64 { return math.Round(1e8 * math.Abs(a.largest)) }
	slices.SortStableFunc(r.adjustments, func(a, b adjustedSeries) int { return cmp.Compare(size(b), size(a)) })
}

// gap is a total less its parts.
func (r *reconciliation) gap(sum reconcile.Sum, values []series.Series) series.Series {
	gap := values[sum.Total].Over(r.span)
	for _, part := range sum.Parts {
		for t, x := range values[part].Values {
			gap.Values[t] -= x
		}
	}
	return gap
}

// largeAdjustment is the change in a value, in per cent, that suggests a wrong or missing part.
const largeAdjustment = 10

func (r *reconciliation) judge() {
	var most adjustedSeries
	if len(r.adjustments) > 0 {
		most = r.adjustments[0]
	}
	var before, after float64
	for _, sum := range r.problem.Sums {
		gap, _ := furthestFromZero(r.gap(sum, r.problem.Series))
		left, _ := furthestFromZero(r.gap(sum, r.results))
		before, after = max(before, math.Abs(gap)), max(after, math.Abs(left))
	}
	r.Report.Figures = append(r.Report.Figures,
		report.Figure{Key: "largest_gap_before", Label: "Largest gap before", Value: before},
		report.Figure{Key: "largest_gap_after", Label: "Largest gap after", Value: after},
		report.Figure{Key: "largest_adjustment", Label: "Largest adjustment, per cent", Value: math.Abs(most.largest)})
	r.Report.Verdict = r.verdict(most)
	if math.Abs(most.largest) > largeAdjustment {
		r.Report.Add(report.Message{Level: report.Warning, View: "gaps", Text: fmt.Sprintf(
			"%q moves by %s%% in %s. Check that no part is missing or counted twice, and that all are in the same units.",
			r.names[most.place], words.Rounded(most.largest, 3), most.when)})
	}
	r.warnOfNegatives()
	r.noteZerosAndSigns()
}

func (r *reconciliation) verdict(most adjustedSeries) string {
	verdict := fmt.Sprintf("The parts add up to their totals in every %s", r.span.From.Freq.Noun())
	switch kept := r.keptYears(); {
	case len(kept) == 1:
		verdict += fmt.Sprintf(", and the totals of %s are kept.", r.years[0])
	case len(kept) > 1:
		verdict += fmt.Sprintf(", and the totals of all %d complete years are kept.", len(kept))
	case r.years != nil:
		verdict += ". Annual totals were free to move."
	case r.spec.KeepsAnnualTotals(r.span.From.Freq):
		verdict += ". No year is complete, so there are no annual totals to keep."
	default:
		verdict += "."
	}
	const negligible = 1e-8
	if math.Abs(most.largest) < negligible {
		return verdict + " No adjustment was needed."
	}
	return verdict + fmt.Sprintf(" The largest adjustment is %s%%, to %q in %s.", words.Rounded(most.largest, 3), r.names[most.place], most.when)
}

// warnOfNegatives names the series that had no negative value, and now have.
func (r *reconciliation) warnOfNegatives() {
	const mostNamed = 3
	var findings []string
	for i, s := range r.results {
		rounding := 1e-12 * slices.Max(r.problem.Series[i].Values)
		if periods := s.Where(func(x float64) bool { return x < -rounding }); periods != nil && slices.Min(r.problem.Series[i].Values) >= 0 {
			findings = append(findings, fmt.Sprintf("%q in %s", r.names[i], series.Describe(periods)))
		}
	}
	if findings == nil {
		return
	}
	if len(findings) > mostNamed {
		findings = append(findings[:mostNamed], fmt.Sprintf("and %d more series", len(findings)-mostNamed))
	}
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: report.NegativeValues, View: "result",
		Text: fmt.Sprintf("Values have turned negative: %s. Lower the alterability of such a series, or let its total move.", strings.Join(findings, "; ")),
	})
}

func (r *reconciliation) noteZerosAndSigns() {
	if r.problem.Method == reconcile.Additive {
		return
	}
	var zeros, signs []int
	for i, s := range r.problem.Series {
		if r.problem.Alterability[i] > 0 && slices.Contains(s.Values, 0) {
			zeros = append(zeros, i)
		}
		if r.problem.Alterability[i] > 0 && slices.Min(s.Values) < 0 && slices.Max(s.Values) > 0 {
			signs = append(signs, i)
		}
	}
	if zeros != nil {
		r.Report.Notef("The zeros in %s stay zero, because values move in proportion to their size.", r.named(zeros))
	}
	if signs != nil && r.problem.Method == reconcile.Proportional {
		r.Report.Add(report.Message{
			Level: report.Warning, Option: "criterion", View: "result", Fix: option.Fix("Preserve changes instead", "criterion", "additive"),
			Text: fmt.Sprintf("The sign changes in %s, where growth rates mean little.", r.named(signs)),
		})
	}
}

// named lists series for a message, and cuts a long list short.
func (r *reconciliation) named(places []int) string {
	const mostNamed = 6
	var words []string
	for _, i := range places {
		words = append(words, strconv.Quote(r.names[i]))
	}
	if len(words) > mostNamed {
		words = append(words[:mostNamed-1], fmt.Sprintf("%d more", len(words)-mostNamed+1))
	}
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " and " + words[last]
}

func (r *reconciliation) totalsOf(sums []int) []int {
	places := make([]int, len(sums))
	for i, k := range sums {
		places[i] = r.problem.Sums[k].Total
	}
	return places
}

// explain words the largest contradiction, says where the others are, and offers a way out.
func (r *reconciliation) explain(found reconcile.Contradictions) error {
	worst := slices.MaxFunc(found, func(a, b reconcile.Contradiction) int { return cmp.Compare(a.Gap, b.Gap) })
	text := "the constraints contradict each other. In " + r.spanName(worst.Span) + " " + r.conflict(worst) + "."
	if len(found) > 1 {
		var starts []series.Period
		var sums []int
		for _, c := range found {
			starts, sums = append(starts, c.Span.From), slices.Concat(sums, c.Sums, c.Against)
			if worst.Kept != nil {
				starts[len(starts)-1] = c.Span.From.First(series.Annual)
			}
		}
		totals := slices.Compact(slices.Sorted(slices.Values(r.totalsOf(sums))))
		text += fmt.Sprintf(" That is the largest of %d such gaps, which concern %s in %s.", len(found), r.named(totals), series.Describe(slices.Compact(starts)))
	}
	if worst.Kept != nil {
		err := option.Errorf("keep_annual_totals", "%s Correct the annual totals, or let them move", text)
		err.Fix = option.Fix("Let annual totals move", "keep_annual_totals", "false")
		return err
	}
	err := option.Errorf("totals", "%s Correct the data, or let more series move", text)
	err.Fix = r.release(r.totalsOf(slices.Concat(worst.Sums, worst.Against)))
	return err
}

// spanName calls a kept span by its year.
func (r *reconciliation) spanName(span series.Span) string {
	if i := slices.Index(r.problem.Kept, span); i >= 0 && span.Len() > 1 {
		return r.years[i].String()
	}
	return span.String()
}

func (r *reconciliation) conflict(c reconcile.Contradiction) string {
	gap, sums := words.Rounded(c.Gap, 6), slices.Concat(c.Sums, c.Against)
	totals, side := r.totalsOf(sums), "above"
	if c.Sums == nil {
		side = "below"
	}
	switch {
	case len(sums) == 1 && len(c.Kept) > len(r.problem.Sums[sums[0]].Parts):
		return fmt.Sprintf("the annual total of %s is %s %s that of its parts", r.named(totals), words.Rounded(c.Gap*r.annualWeight(c.Span), 6), side)
	case c.Kept != nil:
		return fmt.Sprintf("the sums for %s and the annual totals of %s disagree by %s, because too many values are fixed or zero",
			r.named(slices.Compact(totals)), r.named(c.Kept), gap)
	case len(sums) == 1:
		return fmt.Sprintf("%s is %s %s the sum of its parts, and they are all fixed or zero", r.named(totals), gap, side)
	case c.Sums == nil || c.Against == nil:
		return fmt.Sprintf("%s are together %s %s the values that cannot move", r.named(totals), gap, side)
	}
	return fmt.Sprintf("the sums for %s ask for %s more than those for %s, from the same parts",
		r.named(r.totalsOf(c.Sums)), gap, r.named(r.totalsOf(c.Against)))
}

func (r *reconciliation) annualWeight(span series.Span) float64 {
	_, weight := r.aggregation.Covers(span)
	return weight
}

// release offers to let the last of some fixed totals move.
func (r *reconciliation) release(totals []int) *report.Fix {
	for _, i := range slices.Backward(totals) {
		name := r.names[i]
		if r.problem.Alterability[i] > 0 {
			continue
		}
		change := report.Setting{Key: "alterability", Text: `"` + strings.ReplaceAll(name, `"`, `""`) + `",1`, Append: true}
		for row, given := range r.spec.Alterability {
			if given.Series == name {
				change = report.Setting{Key: option.CellKey("alterability", row, "value"), Text: "1"}
			}
		}
		return &report.Fix{Label: fmt.Sprintf("Let %q move", name), Settings: []report.Setting{change}}
	}
	return nil
}
