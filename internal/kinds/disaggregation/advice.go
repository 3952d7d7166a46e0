package disaggregation

import (
	"fmt"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/internal/stats/vintages"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// advice is what the ranking recommends.
type advice struct {
	text string
	// method is the one to use, which may be the present one.
	method contender
	// overrules says that it should replace both the present method and any that a warning offers.
	overrules bool
}

// changesMethod reports whether a message objects to the present method, and offers another.
func changesMethod(m report.Message) bool {
	keys := []string{presetOption.Key, methodOption.Key, criterionOption.Key, lambdaOption.Key}
	return m.Level == report.Warning && m.Fix != nil && slices.Contains(keys, m.Fix.Settings[0].Key)
}

// objection is the first change of method that a warning offers, or nil.
func (r *run) objection() *report.Fix {
	if i := slices.IndexFunc(r.Report.Messages, changesMethod); i >= 0 {
		return r.Report.Messages[i].Fix
	}
	return nil
}

// advise recommends the best method only if the present one is clearly worse. It is shown beside the warnings,
// so it never says to keep a method to which one of them objects.
func advise(list []contender, objection *report.Fix) advice {
	best := list[0]
	own := slices.IndexFunc(list, contender.isPresent)
	offered := slices.IndexFunc(list, func(c contender) bool {
		return objection != nil && objection.Settings[0] == presetOption.Setting(c.Name)
	})
	switch {
	case offered >= 0 && !list[offered].WorseThan(best.Record):
		text := "A warning offers " + list[offered].Label + ", and no method does clearly better here. Adopt it."
		return advice{text: text, method: list[offered]}
	case own < 0 || list[own].WorseThan(best.Record):
		rivals := "the present method"
		if offered >= 0 {
			rivals += ", and than " + list[offered].Label
		}
		text := fmt.Sprintf("%s does clearly better than %s: it misses the withheld totals by %s%%. "+
			"Consider adopting it.", best.Label, rivals, words.Fixed(best.Forecast.Relative(), 2))
		return advice{text: text, method: best, overrules: true}
	case objection != nil:
		text := "The ranking does not test for the fault that the warning names. Mend that first."
		return advice{text: text, method: list[own]}
	case own == 0:
		return advice{text: "The present method does best here. Keep it.", method: best}
	case list[own].Against(best.Record) == vintages.Undecided:
		text := fmt.Sprintf("%s comes first, with errors of %s%% against the present method's %s%%, "+
			"but there are too few years to tell whether that is chance.",
			best.Label, words.Fixed(best.Score(), 2), words.Fixed(list[own].Score(), 2))
		return advice{text: text, method: list[own]}
	default:
		text := best.Label + " comes first, but its lead over the present method is too small to matter. " +
			"Keep the present one."
		return advice{text: text, method: list[own]}
	}
}

// addAdvice puts the advice among the messages. If it names a method, no other message does.
func (r *run) addAdvice(a advice) {
	message := report.Message{Text: a.text, View: rankingPage.ID}
	if a.overrules {
		message.Level = report.Warning
		message.Fix = a.method.adoption()
		for i, m := range r.Report.Messages {
			if changesMethod(m) {
				r.Report.Messages[i].Fix = nil
			}
		}
	}
	r.Report.Add(message)
}

// losesToPresent reports whether the ranking would call a preset worse than the present method.
func (r *run) losesToPresent(preset Preset) bool {
	count, fewest := r.depth()
	pair := []bench.Problem{r.problemOf(r.spec), r.problemWith(preset)}
	records, _ := vintages.Rank(r.Ctx, pair, count, fewest) // A cancelled run is discarded.
	return len(records) == 2 && records[0].Problem == 0 && records[1].WorseThan(records[0])
}
