package reconciliation

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"benchdesk/core/bench/reconcile"
	"benchdesk/core/series"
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
	r.warnOfChainLinking()
	if math.Abs(most.largest) > largeAdjustment {
		r.Report.Add(report.Message{Level: report.Warning, View: gapsPage.ID, Text: fmt.Sprintf(
			"%q moves by %s%% in %s. Check that no part is missing or counted twice, "+
				"and that all are in the same units.", r.names[most.place], words.Rounded(most.largest, 3), most.when)})
	}
	r.warnOfNegatives()
	r.noteZerosAndSigns()
}

func (r *run) verdict(most adjustment) string {
	verdict := fmt.Sprintf("The parts add up to their totals in every %s", r.span.From.Freq.Noun())
	switch kept := r.keptYears(); {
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
	const mostNamed = 3
	var findings []string
	for i, s := range r.results {
		before := r.problem.Series[i].Values
		rounding := 1e-12 * slices.Max(before)
		negatives := s.Where(func(x float64) bool { return x < -rounding })
		if negatives != nil && slices.Min(before) >= 0 {
			findings = append(findings, fmt.Sprintf("%q in %s", r.names[i], series.Describe(negatives)))
		}
	}
	if findings == nil {
		return
	}
	if len(findings) > mostNamed {
		findings = append(findings[:mostNamed], fmt.Sprintf("and %d more series", len(findings)-mostNamed))
	}
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: report.NegativeValues, View: resultPage.ID,
		Text: "Values have turned negative: " + strings.Join(findings, "; ") +
			". Lower the alterability of such a series, or let its total move.",
	})
}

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
		if slices.Min(s.Values) < 0 && slices.Max(s.Values) > 0 {
			signs = append(signs, i)
		}
	}
	if zeros != nil {
		r.Report.Notef("The zeros in %s stay zero, because values move in proportion to their size.", r.named(zeros))
	}
	if signs != nil && r.problem.Method == reconcile.Proportional {
		r.Report.Add(report.Message{
			Level: report.Warning, Option: criterionOption.Key, View: resultPage.ID,
			Text: fmt.Sprintf("The sign changes in %s, where growth rates mean little.", r.named(signs)),
			Fix:  criterionOption.Fix("Preserve changes instead", string(Changes)),
		})
	}
}

// named lists series for a message, and cuts a long list short.
func (r *run) named(places []int) string {
	const mostNamed = 6
	var names []string
	for _, i := range places {
		names = append(names, strconv.Quote(r.names[i]))
	}
	if len(names) > mostNamed {
		names = append(names[:mostNamed-1], fmt.Sprintf("%d more", len(names)-mostNamed+1))
	}
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}
