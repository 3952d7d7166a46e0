package seasonal

import (
	"fmt"
	"math"
	"strconv"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/views"
	"benchdesk/internal/stats/adjust"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// otherModels ends the first warning that the model does not fit.
func (r *run) otherModels() string {
	if r.misfits {
		return ""
	}
	r.misfits = true
	return " The airline model may not suit this series: a program with more models, " +
		"such as JDemetra+ or X-13, may do better."
}

func (r *run) warn(cause report.Cause, view kind.Page, fix *report.Fix, format string, args ...any) {
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: cause, View: view.ID, Fix: fix, Text: fmt.Sprintf(format, args...),
	})
}

// judge gives the warnings and the verdict.
func (r *run) judge() {
	r.assignRoles()
	if !r.isSeasonal() {
		r.leaveAsItIs()
		return
	}
	r.leftovers, r.revisions = r.fit.Leftovers(r.final.Adjusted), r.fit.Revisions()
	seasonsLeft, calendarLeft, recurring := r.warnOfSeasons(), r.warnOfCalendar(), r.warnOfRecurringOutliers()
	left := "No seasonality or calendar effect is left."
	switch {
	case seasonsLeft:
		left = "Some seasonality is left."
	case calendarLeft:
		left = "An effect of the calendar is left."
	case recurring:
		left = "Some seasonality may be left, as outliers."
	}
	r.Report.Verdict = fmt.Sprintf("%q is adjusted for %s, in %s. %s %s",
		r.spec.Series, r.removed(), r.fit.Chosen.Transform, left, r.judgeRevisions())
	r.warnOfModel()
	r.warnOfNewOutlier()
	isNegative := func(v float64) bool { return v < 0 }
	if negative := r.final.Adjusted.Where(isNegative); negative != nil && r.problem.Series.Where(isNegative) == nil {
		r.warn(report.NegativeValues, adjustedPage, transformOption.Fix("Adjust in logs", string(adjust.Logs)),
			"The adjusted series is negative in %s, although the raw one never is.", series.Describe(negative))
	}
}

// assignRoles keeps the check of the inputs from reporting again what the model treats.
func (r *run) assignRoles() {
	roles := &r.Outcome.Roles
	roles.Used = r.problem.Series.Span()
	for _, input := range r.Inputs {
		if input.Name != r.spec.Series {
			roles.Exempt = append(roles.Exempt, input.Name)
		}
	}
	for _, o := range r.fit.Chosen.Outliers {
		span := series.Span{From: o.Period, To: o.Period}
		// An outlier stays in the result, so a typing slip must not pass as one just because the search found it.
		// In the last year the check speaks in any case, and the search only in a note.
		if r.spec.lists(o.Period) {
			roles.Treated = append(roles.Treated, span)
		} else if roles.Used.To.Sub(o.Period) >= int(o.Period.Freq) {
			roles.Shocks = append(roles.Shocks, span)
		}
	}
}

func (r *run) leaveAsItIs() {
	r.Report.Verdict = fmt.Sprintf("%q shows no seasonality, so it is left as it is.", r.spec.Series)
	if r.spec.frozen() != freezeNothing {
		r.Report.Verdict = fmt.Sprintf("%q is left as it is, as it was in the release.", r.spec.Series)
		if r.fit.Before.Below(adjust.ClearP) {
			r.warn(report.BadResiduals, testsPage, chooseAfresh(), "The series now shows seasonality.")
		}
		return
	}
	text := "The tests find no seasonal pattern. The series may be adjusted already, or too short to show one."
	if r.hasCalendar() {
		text += " The calendar effects in its model are not taken out either."
	}
	fix := alwaysOption.Fix("Adjust all the same", "true")
	r.Report.Add(report.Message{Level: report.Note, View: testsPage.ID, Fix: fix, Text: text})
}

// unlessKept gives the remedy, or while the model is kept from a release, that of choosing it again.
func (r *run) unlessKept(fix *report.Fix) *report.Fix {
	if r.spec.frozen() != freezeNothing {
		return chooseAfresh()
	}
	return fix
}

func (r *run) warnOfSeasons() bool {
	where := "adjusted series"
	if !r.leftovers.Whole.Below(adjust.ClearP) {
		where = fmt.Sprintf("last %d years of the adjusted series", adjust.RecentYears)
		if !r.leftovers.Recent.Below(adjust.ClearP) {
			return false
		}
	}
	r.warn(report.BadResiduals, testsPage, r.unlessKept(r.laterStart()),
		"Seasonality is left in the %s. Its pattern may have changed abruptly.%s", where, r.otherModels())
	return true
}

// laterStart is the remedy of keeping to the last years, if the series is much longer.
func (r *run) laterStart() *report.Fix {
	const years = 10
	y := r.problem.Series
	from := y.End().Year() - years
	if from < y.Start.Year()+years/2 {
		return nil
	}
	return startOption.Fix(fmt.Sprint("Start in ", from), series.NewPeriod(y.Freq(), from, 1).String())
}

func (r *run) warnOfCalendar() (left bool) {
	chosen := r.fit.Chosen
	if p := r.leftovers.Days.PValue; p < adjust.ClearP {
		fix := calendarOption.Fix("Allow for trading days", string(adjust.TradingDays))
		if chosen.Series.Freq() == series.Quarterly {
			fix = calendarOption.Fix("Allow for working days", string(adjust.WorkingDays))
		}
		r.warn(report.BadResiduals, testsPage, r.unlessKept(fix),
			"The days of the week still show in the adjusted series (p = %.2g). National holidays may be missing.", p)
		left = true
	}
	if p := r.leftovers.Easter.PValue; p < adjust.ClearP {
		fix := easterOption.Fix("Allow for Easter", strconv.Itoa(adjust.UsualEasterDays))
		r.warn(report.BadResiduals, testsPage, r.unlessKept(fix),
			"Easter still shows in the adjusted series (p = %.2g).", p)
		left = true
	}
	return left
}

// movement spells the size of a change on the model's scale.
func (r *run) movement(size float64) string {
	if r.inLogs() {
		return twoDigits(100*size) + " points"
	}
	return twoDigits(size)
}

func twoDigits(size float64) string { return words.ToPrecision(size, size) }

// judgeRevisions gives the verdict's sentence on them, and warns if they rival the changes themselves.
func (r *run) judgeRevisions() string {
	const rivalling = 0.75
	revisions, what := r.revisions, "change"
	if r.inLogs() {
		what = "growth"
	}
	switch {
	case r.fit.Exact:
		return "The pattern is exact."
	case math.IsNaN(revisions.Mean):
		r.warn(report.OtherCause, kind.Page{}, nil,
			"Under five years of figures give only a rough seasonal pattern. Expect large revisions.")
		return "The series is too short to measure revisions."
	case revisions.Mean > rivalling*revisions.Change:
		r.warn(report.OtherCause, historyPage, nil,
			"First estimates are unreliable: revisions to the %s (%s on average) rival its usual size (%s).",
			what, r.movement(revisions.Mean), r.movement(revisions.Change))
	}
	r.Report.Figures = append(r.Report.Figures, report.Figure{
		Key: "revision_share", Label: "Mean revision over mean change", Value: revisions.Mean / revisions.Change,
	})
	return fmt.Sprintf("Later data have revised the first estimate of %s by %s on average.",
		what, r.movement(revisions.Mean))
}

func (r *run) warnOfModel() {
	if d := r.fit.Decomposition; d.Lowered {
		r.warn(report.ParameterAtBound, modelPage, nil,
			"No decomposition exists for Θ = %.2f, so the nearest that does, with Θ = %.2f, is used.%s",
			r.fit.Model.SeasonalTheta, d.Model.SeasonalTheta, r.otherModels())
	}
	if r.fit.Crowded {
		r.warn(report.BadResiduals, outliersPage, r.laterStart(),
			"The search for outliers stopped at its limit, with %d in the model.%s",
			len(r.fit.Chosen.Outliers), r.otherModels())
	}
}

// warnOfRecurringOutliers finds a change of the pattern that the search took for outliers, and so hid from the tests.
func (r *run) warnOfRecurringOutliers() bool {
	found := map[series.Period]float64{}
	for _, effect := range r.outliers() {
		if o := effect.Outlier; o.Type == adjust.Additive && !r.spec.lists(o.Period) {
			found[o.Period] = effect.Value
		}
	}
	var recurring []series.Period
	for _, o := range r.fit.Chosen.Outliers {
		size, year := found[o.Period], int(o.Period.Freq)
		if size*found[o.Period.Add(-year)] > 0 || size*found[o.Period.Add(year)] > 0 {
			recurring = append(recurring, o.Period)
		}
	}
	if recurring != nil {
		r.warn(report.BadResiduals, outliersPage, r.unlessKept(findOption.Fix("Do not search for outliers", "false")),
			"Like outliers recur a year apart (%s). If the seasonal pattern has changed, or a holiday is missing, "+
				"they should not stay in the adjusted series.", series.Describe(recurring))
	}
	return recurring != nil
}

// warnOfNewOutlier looks at the periods that a kept model has not seen.
func (r *run) warnOfNewOutlier() {
	if r.spec.frozen() == freezeNothing {
		return
	}
	o, found := r.fit.Untreated(r.released.Estimated().To.Add(1))
	if !found {
		return
	}
	roles := &r.Outcome.Roles
	roles.Shocks = append(roles.Shocks, series.Span{From: o.Period, To: o.Period})
	row := report.Setting{Key: outliersOption.Key, Text: fmt.Sprintf("%v,%s", o.Period, o.Type), Append: true}
	fix := &report.Fix{Label: "Treat it as an outlier", Settings: []report.Setting{row}}
	r.warn(report.SuspectInput, adjustedPage, fix,
		"A new figure of %q looks like a %s, which the released model lacks. Check it.",
		r.spec.Series, words.LowerFirst(labelOf(adjust.Term{Outlier: o})))
}

// judgeResiduals adds the shared tests, and to their warning what it means here.
func (r *run) judgeResiduals() {
	if r.fit.Exact || !r.isSeasonal() {
		return
	}
	said := len(r.Report.Messages)
	views.Residuals(r.Job, r.fit.Residuals, max(2-len(r.spec.Fixed), 0))
	if len(r.Report.Messages) > said {
		m := &r.Report.Messages[said]
		m.Text, m.Fix = m.Text+r.otherModels(), r.unlessKept(r.laterStart())
	}
	if r.misfits {
		r.Report.Verdict += " The model does not fit well."
	}
}
