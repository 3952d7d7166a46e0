package reconciliation

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"benchdesk/core/bench/reconcile"
	"benchdesk/core/series"
	"benchdesk/internal/formula"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// largeAdjustment is the change in a value, in per cent, that suggests a wrong or missing part.
const largeAdjustment = 10

func (r *run) judge() {
	var most adjustment
	if len(r.adjustments) > 0 {
		most = r.adjustments[0]
	}
	r.Report.Figures = append(r.Report.Figures,
		report.Figure{Key: "largest_gap_before", Label: "Largest gap before", Value: r.largestGap(r.problem.Series)},
		report.Figure{Key: "largest_gap_after", Label: "Largest gap after", Value: r.largestGap(r.results)},
		report.Figure{Key: "largest_adjustment", Label: "Largest adjustment, per cent", Value: math.Abs(most.largest)})
	r.Report.Verdict = r.verdict(most)
	r.warnOfRepeats()
	r.warnOfChainLinking()
	r.warnOfLooseLevels()
	r.warnOfSteps()
	r.warnOfFading()
	r.warnOfLargeAdjustment()
	r.warnOfNegatives()
	r.noteZerosAndSigns()
}

// warnOfRepeats finds a series that an identity adds twice. A weight that was typed as such is taken as meant.
func (r *run) warnOfRepeats() {
	for k, u := range r.rules {
		mentions := map[string]int{}
		formula.Rename(u.text, func(name string) string {
			mentions[name]++
			return name
		})
		for _, term := range u.Terms {
			if name := r.names[term.Series]; mentions[name] > 1 && math.Abs(term.Weight) == float64(mentions[name]) {
				r.Report.Add(report.Message{
					Level: report.Warning, Cause: report.SuspectInput, Option: identitiesOption.Key,
					Text: fmt.Sprintf("The series %q is counted more than once in %q.", name, r.ruleName(k)),
				})
				return
			}
		}
	}
}

// warnOfLargeAdjustment passes over a series that is brought to its benchmarks. One that changes sign, as inventories
// do, is measured by its mean size and its alterability, since a share of a value near zero means nothing.
func (r *run) warnOfLargeAdjustment() {
	for _, a := range r.adjustments {
		before, size := r.problem.Series[a.place], math.Abs(a.largest)
		if changesSign(before) {
			moved, _ := furthestFromZero(arith.Minus(r.results[a.place], before))
			usual := meanOfKnown(before.Map(math.Abs)) * max(1, r.problem.Alterability[a.place])
			size = min(size, perCentOf(math.Abs(moved), usual))
		}
		if size > largeAdjustment && !r.benchmarked[a.place] {
			r.Report.Add(report.Message{Level: report.Warning, View: gapsPage.ID, Text: fmt.Sprintf(
				"%q moves by %s%% in %s. Check that no part is missing or counted twice, "+
					"and that all are in the same units.", r.names[a.place], words.Rounded(a.largest, 3), a.when)})
			return
		}
	}
}

func changesSign(s series.Series) bool { return slices.Min(s.Values) < 0 && slices.Max(s.Values) > 0 }

func (r *run) verdict(most adjustment) string {
	verdict := fmt.Sprintf("The parts add up to their totals in every %s", r.span.From.Freq.Noun())
	if r.problem.Identities != nil {
		verdict = fmt.Sprintf("The identities hold in every %s", r.span.From.Freq.Noun())
	}
	if slices.ContainsFunc(r.contacts(), func(c contact) bool { return c.broken != nil }) {
		verdict = "Some bounds are broken. Otherwise " + words.LowerFirst(verdict)
	}
	isSoft := func(total reconcile.Total) bool { return total.Alterability > 0 }
	switch kept := r.keptYears(); {
	case len(kept) > 0 && r.problem.Totals != nil && slices.ContainsFunc(r.problem.Totals[0], isSoft):
		verdict += ". Annual totals could move as far as their alterability lets them."
	case len(r.benchmarked) > 0:
		benchmarked := slices.Sorted(maps.Keys(r.benchmarked))
		verdict += fmt.Sprintf(", and the annual benchmarks of %s are met.", r.named(benchmarked))
	case len(kept) == 1:
		verdict += fmt.Sprintf(", and the totals of %s are kept.", r.years[0])
	case len(kept) > 1:
		verdict += fmt.Sprintf(", and the totals of all %d complete years are kept.", len(kept))
	case r.years != nil:
		verdict += ". Annual totals were free to move."
	case r.spec.keepsAnnualTotals(r.span.From.Freq):
		verdict += ". No year is complete, so there are no annual totals to keep."
	default:
		verdict += "."
	}
	const negligible = 1e-8
	if math.Abs(most.largest) < negligible {
		return verdict + " No adjustment was needed."
	}
	return verdict + fmt.Sprintf(" The largest adjustment is %s%%, to %q in %s.",
		words.Rounded(most.largest, 3), r.names[most.place], most.when)
}

// warnOfNegatives names the series that had no negative value, and now have.
func (r *run) warnOfNegatives() {
	var findings, bounds []string
	someWereNegative := false
	for i, s := range r.results {
		before := r.problem.Series[i].Values
		rounding := 1e-12 * slices.Max(before)
		negatives := s.Where(func(x float64) bool { return x < -rounding })
		if negatives != nil && slices.Min(before) >= 0 {
			findings = append(findings, fmt.Sprintf("%q in %s", r.names[i], series.Describe(negatives)))
			bounds = append(bounds, csvCell(formula.Quote(r.names[i])+" >= 0"))
		}
		someWereNegative = someWereNegative || slices.Min(before) < 0
	}
	if findings == nil {
		return
	}
	fix := nonNegativeOption.Fix("Allow no negative values", "true")
	if someWereNegative { // Those must stay free to be.
		fix = identitiesOption.Fix("Keep them from going negative", strings.Join(bounds, "\n"))
		fix.Settings[0].Append = true
	}
	if r.problem.Method != reconcile.Raking {
		fix.Label += ", by raking"
		fix.Settings = append(fix.Settings, methodOption.Setting(string(Raking)))
	}
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: report.NegativeValues, View: resultPage.ID, Fix: fix,
		Text: "Values have turned negative: " + firstFew(findings) + ".",
	})
}

// csvCell spells text as a cell of a row option.
func csvCell(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

func (r *run) noteZerosAndSigns() {
	if r.problem.Method == reconcile.Additive {
		return
	}
	var zeros, signs []int
	for i, s := range r.problem.Series {
		if r.problem.Alterability[i] == 0 {
			continue
		}
		if slices.Contains(s.Values, 0) {
			zeros = append(zeros, i)
		}
		if changesSign(s) {
			signs = append(signs, i)
		}
	}
	if zeros != nil {
		r.Report.Notef("The zeros in %s stay zero, because values move in proportion to their size.", r.named(zeros))
	}
	if signs != nil && r.problem.Method == reconcile.Proportional {
		fix := criterionOption.Fix("Preserve changes instead", string(Changes))
		if r.spec.Lambda != nil {
			fix = lambdaOption.Fix(fix.Label, "0")
		}
		r.Report.Add(report.Message{
			Level: report.Warning, Option: criterionOption.Key, View: resultPage.ID,
			Text: fmt.Sprintf("The sign changes in %s, where growth rates mean little.", r.named(signs)),
			Fix:  fix,
		})
	}
}

// named lists series for a message, and cuts a long list short.
func (r *run) named(places []int) string {
	names := make([]string, len(places))
	for n, i := range places {
		names[n] = r.names[i]
	}
	return words.QuotedList(names)
}
