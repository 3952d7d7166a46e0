package seasonal

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/stats/adjust"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// tellChoices says in plain words what the tests chose, or what was kept, and what was estimated.
func (r *run) tellChoices() {
	switch r.spec.frozen() {
	case freezeModel:
		r.Report.Notef("The model and its outliers are those of the release %q, and are estimated again.",
			r.Source.Release)
	case freezeEverything:
		r.Report.Notef("The factors are those of the release %q, projected after %v. The trend is estimated again.",
			r.Source.Release, r.released.Estimated().To)
	default:
		sentences := slices.DeleteFunc([]string{r.transformChoice(), r.calendarChoice(), r.outlierChoice()},
			func(sentence string) bool { return sentence == "" })
		if len(sentences) > 0 && r.isSeasonal() && !r.fit.Exact {
			r.Report.Add(report.Message{Level: report.Note, View: modelPage.ID, Text: strings.Join(sentences, " ")})
		}
	}
	if gaps := r.problem.Series.Where(math.IsNaN); gaps != nil {
		r.Report.Notef("%q has no figure in %s, so the results there are the model's estimates.",
			r.spec.Series, series.Describe(gaps))
	}
	if r.problem.Holidays != nil && r.fit.Chosen.Days == adjust.NoDays {
		r.Report.Notef("The holidays play no part, since the days of the week have no effect in the model.")
	}
}

func (r *run) transformChoice() string {
	switch barred := r.problem.NotPositive(); {
	case r.problem.Transform != "":
		return ""
	case r.inLogs():
		return "The seasonal swings grow with the level, so the model is in logs."
	case barred != nil:
		return fmt.Sprintf("The model is in levels, since the series is zero or less in %s.", series.Describe(barred))
	}
	return "The seasonal swings keep their size, so the model is in levels."
}

// calendarEffect is one of the three that can be tested.
type calendarEffect struct {
	name            string
	tested, present bool
}

func (r *run) calendarEffects() []calendarEffect {
	asked, chosen := r.problem, r.fit.Chosen
	days := "the days of the week"
	if chosen.Days != adjust.NoDays {
		days = words.LowerFirst(calendarOption.LabelOf(chosen.Days))
	}
	return []calendarEffect{
		{days, asked.Days == "", chosen.Days != adjust.NoDays},
		{"leap years", asked.LeapYear == nil, *chosen.LeapYear},
		{"Easter", asked.EasterDays == nil, *chosen.EasterDays > 0},
	}
}

func (r *run) calendarChoice() string {
	var found, rejected []string
	for _, effect := range r.calendarEffects() {
		if effect.tested && effect.present {
			found = append(found, effect.name)
		} else if effect.tested {
			rejected = append(rejected, effect.name)
		}
	}
	switch {
	case found == nil && rejected == nil:
		return ""
	case found == nil:
		return fmt.Sprintf("The tests find no effect of %s.", words.List(rejected, "or"))
	case rejected == nil:
		return fmt.Sprintf("The tests find effects of %s.", words.List(found, "and"))
	}
	return fmt.Sprintf("The tests find an effect of %s, and none of %s.",
		words.List(found, "and"), words.List(rejected, "or"))
}

func (r *run) outlierChoice() string {
	const mostNamed = 4
	var found []string
	for _, effect := range r.outliers() {
		if effect.Tested {
			found = append(found, "a "+words.LowerFirst(labelOf(effect.Term)))
		}
	}
	switch earlier := len(found) - mostNamed + 1; {
	case !r.problem.FindOutliers:
		return ""
	case found == nil:
		return "The search finds no outlier."
	case earlier > 1:
		found = slices.Insert(found[earlier:], 0, fmt.Sprint(earlier, " earlier outliers"))
	}
	return fmt.Sprintf("The search finds %s. Outliers stay in the adjusted series.", words.List(found, "and"))
}

// outliers lists the effects that are outliers, the earliest first.
func (r *run) outliers() []adjust.Effect {
	isOther := func(e adjust.Effect) bool { return e.Outlier.Period.IsZero() }
	return slices.DeleteFunc(slices.Clone(r.fit.Effects), isOther)
}

func (r *run) hasCalendar() bool {
	return slices.ContainsFunc(r.fit.Effects, func(e adjust.Effect) bool { return e.Component == adjust.Calendar })
}

// removed names what the adjustment takes out.
func (r *run) removed() string {
	names := []string{"the seasons"}
	for _, effect := range r.calendarEffects() {
		if effect.present {
			names = append(names, effect.name)
		}
	}
	for _, name := range r.spec.calendarRegressors() {
		names = append(names, fmt.Sprintf("%q", name))
	}
	return words.List(names, "and")
}
