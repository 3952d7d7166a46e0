package disaggregation

import (
	"fmt"
	"strings"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/words"
)

// shownDigits is enough to see a level that is wrong.
const shownDigits = 4

// assumptions says how the totals were read, with a figure to check that by, and what was fixed.
func (r *run) assumptions() string {
	text := r.aggregationSentence()
	if calendar := r.problem.Calendar; calendar != 0 {
		text += fmt.Sprintf(" The %ss are made from those %ss.", calendar.Noun(), r.problem.Frequency.Noun())
	}
	fit := r.result.Fit
	if fit == nil || fit.Parameters == nil || r.problem.Model.Objective != bench.FixedParameters {
		return text
	}
	var fixed []string
	for _, p := range fit.Parameters {
		fixed = append(fixed, strings.ReplaceAll(p.Name, "_", " ")+" is fixed at "+words.Rounded(p.Value, shownDigits))
	}
	return text + " " + words.Sentence(strings.Join(fixed, ", and "))
}

func (r *run) aggregationSentence() string {
	last := r.lastTotal()
	counted, _ := last.Aggregation.Covers(last.Span)
	level := words.Significant(r.result.Estimate.Total(counted, series.Average), shownDigits)
	period, total := r.problem.Frequency.Noun(), r.totalNoun()
	switch {
	case last.Span.Len() == 1:
		return fmt.Sprintf("Each is the value of one %s: %s in %v.", period, level, counted)
	case last.Aggregation.IsStock():
		return fmt.Sprintf("The %s %s of each %s equals its total: %s in %v.",
			last.Aggregation, period, total, level, counted)
	case last.Aggregation == series.Average:
		return fmt.Sprintf("The %ss average to the %s: about %s each in %s.", period, total, level, r.labelOf(last))
	default:
		return fmt.Sprintf("The %ss add up to the %s: about %s each in %s.", period, total, level, r.labelOf(last))
	}
}
