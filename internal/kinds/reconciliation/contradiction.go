package reconciliation

import (
	"cmp"
	"fmt"
	"slices"

	"benchdesk/core/bench/reconcile"
	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// explain words the largest contradiction, says where the others are, and offers a way out.
func (r *run) explain(found reconcile.Contradictions) error {
	worst := slices.MaxFunc(found, func(a, b reconcile.Contradiction) int { return cmp.Compare(a.Gap, b.Gap) })
	sums := slices.Concat(worst.Sums, worst.Against)
	if sums == nil && len(worst.Kept) == 1 && !worst.Bounded {
		const text = "the constraints contradict each other. In %s %s misses its benchmark by %s, " +
			"and all its values are fixed or zero"
		_, weight := r.aggregation.Covers(worst.Span)
		return benchmarksOption.Errorf(text, r.spanName(worst.Span), r.named(worst.Kept),
			words.Rounded(worst.Gap*weight, 6)).WithFix(r.letMove(worst.Kept))
	}
	hasIdentity := slices.ContainsFunc(sums, func(k int) bool { return r.rules[k].text != "" })
	amongSums := sums != nil && !hasIdentity || len(sums) == 1 && r.rules[sums[0]].hasTotal
	if worst.Bounded || !amongSums || len(r.benchmarked) > 0 {
		return r.explainAny(worst, sums)
	}
	text := "the constraints contradict each other. In " + r.spanName(worst.Span) + " " + r.conflict(worst) + "."
	if len(found) > 1 {
		text += " " + r.otherGaps(found, worst.Kept != nil)
	}
	gaps := r.annualGaps(r.rules[sums[0]])
	switch {
	case len(sums) == 1 && gaps.chainLinked():
		return totalsOption.Errorf("%s %s Otherwise correct the data", text, gaps.describeChainLinking())
	case worst.Kept == nil:
		fix := r.letMove(r.totalsOf(sums))
		return totalsOption.Errorf("%s Correct the data, or let more series move", text).WithFix(fix)
	case len(sums) == 1 && gaps.persistent():
		// So are those of chain-linked volumes whose reference year lies outside the span.
		return totalsOption.Errorf("%s The gap persists from year to year. %s "+
			"Otherwise look for a missing part, or correct the annual totals", text, volumesAdvice)
	}
	fix := keepTotalsOption.Fix("Let annual totals move", "false")
	return keepTotalsOption.Errorf("%s Correct the annual totals, or let them move", text).WithFix(fix)
}

// otherGaps says which totals and periods the contradictions concern.
func (r *run) otherGaps(found reconcile.Contradictions, byYear bool) string {
	var starts []series.Period
	var sums []int
	for _, c := range found {
		start := c.Span.From
		if byYear {
			start = start.First(series.Annual)
		}
		starts = append(starts, start)
		sums = slices.Concat(sums, c.Sums, c.Against)
	}
	totals := r.totalsOf(sums)
	slices.Sort(totals)
	return fmt.Sprintf("That is the largest of %d such gaps, which concern %s in %s.",
		len(found), r.named(slices.Compact(totals)), series.Describe(slices.Compact(starts)))
}

// totalsOf lists the totals of those rules that have one.
func (r *run) totalsOf(rules []int) []int {
	var places []int
	for _, k := range rules {
		if r.rules[k].hasTotal {
			places = append(places, r.rules[k].total())
		}
	}
	return places
}

// spanName calls a kept span by its year.
func (r *run) spanName(span series.Span) string {
	if i := slices.Index(r.problem.Kept, span); i >= 0 && span.Len() > 1 {
		return r.years[i].String()
	}
	return span.String()
}

func (r *run) conflict(c reconcile.Contradiction) string {
	gap := words.Rounded(c.Gap, 6)
	sums := slices.Concat(c.Sums, c.Against)
	totals := r.totalsOf(sums)
	side := "above"
	if c.Sums == nil {
		side = "below"
	}
	switch {
	case len(sums) == 1 && len(c.Kept) >= len(r.rules[sums[0]].Terms):
		_, weight := r.aggregation.Covers(c.Span)
		return fmt.Sprintf("the annual total of %s is %s %s that of its parts",
			r.named(totals), words.Rounded(c.Gap*weight, 6), side)
	case c.Kept != nil:
		return fmt.Sprintf("the sums for %s and the annual totals of %s disagree by %s, "+
			"because too many values are fixed or zero", r.named(slices.Compact(totals)), r.named(c.Kept), gap)
	case len(sums) == 1:
		return fmt.Sprintf("%s is %s %s the sum of its parts, and they are all fixed or zero",
			r.named(totals), gap, side)
	case c.Sums == nil || c.Against == nil:
		return fmt.Sprintf("%s are together %s %s the values that cannot move", r.named(totals), gap, side)
	}
	return fmt.Sprintf("the sums for %s ask for %s more than those for %s, from the same parts",
		r.named(r.totalsOf(c.Sums)), gap, r.named(r.totalsOf(c.Against)))
}

// letMove offers to let the last of some fixed totals move.
func (r *run) letMove(totals []int) *report.Fix {
	for _, i := range slices.Backward(totals) {
		if r.problem.Alterability[i] > 0 {
			continue
		}
		name := r.names[i]
		change := alterabilityOption.Setting(csvCell(name) + ",1")
		change.Append = true
		for row, given := range r.spec.Alterability {
			if given.Series == name && given.Period.IsZero() {
				change = report.Setting{Key: option.CellKey(alterabilityOption.Key, row, valueCell.Key), Text: "1"}
			}
		}
		return &report.Fix{Label: fmt.Sprintf("Let %q move", name), Settings: []report.Setting{change}}
	}
	return nil
}
