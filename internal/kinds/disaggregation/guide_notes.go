package disaggregation

import (
	"fmt"
	"math"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/daily"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// filling is the remedy that forecasts what the indicators lack, or nil if that is done already.
func (r *run) filling(label string) *report.Fix {
	if r.spec.fills() {
		return nil
	}
	return fillOption.Fix(label, string(forecastFill))
}

// fillingGaps is nil unless an indicator has a gap.
func (r *run) fillingGaps() *report.Fix {
	hasGaps := func(x bench.Named) bool { return x.Trim().Where(math.IsNaN) != nil }
	if !slices.ContainsFunc(r.problem.Indicators, hasGaps) {
		return nil
	}
	return r.filling("Fill the gap by a model")
}

// noteLeftOut names the totals that the indicators do not cover.
func (r *run) noteLeftOut() {
	left := r.result.LeftOut
	if left == nil {
		return
	}
	m := report.Message{View: totalsPage.ID, Fix: r.filling("Backcast the indicator")}
	m.Text = fmt.Sprintf("The totals of %s are left out, because the indicators cover only %v.",
		series.Describe(left), r.result.Estimate.Span())
	if left[len(left)-1].Index > r.result.Totals[0].Period.Index {
		m.Level = report.Warning // The latest figures are going unused.
		m.Fix = r.filling("Forecast the indicator")
	}
	r.Report.Add(m)
}

// noteRaggedEnds says which figures go unused, and which were supplied.
func (r *run) noteRaggedEnds() {
	for _, g := range r.guides {
		r.noteUnused(g)
		r.noteSupplied(g)
	}
	r.noteLeftOut()
}

func (r *run) noteAggregation(g guide) {
	f := r.problem.Frequency
	how := g.given.Freq().String()
	switch g.rhythm {
	case daily.Weekly:
		how = "weekly"
	case daily.WorkingDays:
		how = "working-day"
	case daily.EveryDay:
	}
	switch {
	case g.rhythm != daily.EveryDay && f == series.Daily:
		r.Report.Notef("The %s indicator %q counts as zero on the days that have no figure.", how, g.Name)
	case g.rhythm != daily.EveryDay && !g.aggregation.IsStock():
		r.Report.Notef("The %s indicator %q was averaged over the figures dated in each %s.", how, g.Name, f.Noun())
	case g.given.Freq() != f:
		r.Report.Notef("The %s indicator %q was aggregated to %ss, by %s.", how, g.Name, f.Noun(), g.aggregation)
	}
}

// noteUnused names the figures of an indicator that come after the end of the result.
func (r *run) noteUnused(g guide) {
	end, next := g.given.End(), r.published.Estimate.End().Add(1)
	unused := series.Span{From: next.First(end.Freq), To: end}
	if unused.Len() == 0 {
		return
	}
	if g.givenIn(next.Freq).End().Index >= next.Index {
		r.Report.Add(report.Message{Fix: r.filling("Forecast the shorter indicators"), Text: fmt.Sprintf(
			"The indicator %q goes on to %v, but the result ends with the shortest indicator.", g.Name, end)})
		return
	}
	r.Report.Add(report.Message{Fix: r.filling("Forecast the rest of " + next.String()), Text: fmt.Sprintf(
		"The indicator %q ends in %v, so %v is incomplete and is left out: the figures of %v are not used.",
		g.Name, end, next, unused)})
}

func (r *run) noteSupplied(g guide) {
	c := g.completion
	if g.resting == nil {
		return
	}
	supplied := series.Describe(c.Supplied)
	if len(c.Supplied) == 1 {
		supplied += " (" + words.Significant(c.At(c.Supplied[0]), shownDigits) + ")"
	}
	r.Report.Notef("Missing figures of %q were supplied for %s, by %s. The result rests on them in %s.",
		g.Name, supplied, c.Description, series.Describe(g.resting))
	given := len(arith.Present(g.givenIn(c.Freq()).Values))
	switch {
	case c.Doubt != "":
		r.warn(report.WeakIndicator, estimatePage.ID, nil, "Look at the figures supplied for %q. %s", g.Name, c.Doubt)
	case len(c.Supplied) > given:
		r.warn(report.WeakIndicator, estimatePage.ID, nil,
			"Most of the indicator %q is a model's work: %d figures are supplied, and %d are given.",
			g.Name, len(c.Supplied), given)
	}
}

// ownMarks are the periods that lie outside the totals, or rest on figures that this analysis supplied.
func (r *run) ownMarks() report.Marks {
	marks := report.MarksOf(report.Extrapolated, r.result.Extrapolated()...)
	for _, g := range r.guides {
		marks = append(marks, forecastMarks(g.resting)...)
	}
	return marks.Over(r.published.Estimate.Span())
}

// marks are those of the estimate. By the time that views are built, they include what the inputs passed on.
func (r *run) marks() report.Marks { return r.Report.Series[0].Marks }

func forecastsAmong(marks report.Marks) report.Marks {
	return slices.DeleteFunc(slices.Clone(marks), func(m report.Provisional) bool { return m.Basis != report.Forecast })
}

// forecastNotes says where the band leaves out the error of a forecast.
func (r *run) forecastNotes() []string {
	var spans []string
	for _, span := range forecastsAmong(r.marks()).Spans() {
		spans = append(spans, span.String())
	}
	if spans == nil {
		return nil
	}
	when := words.FirstOf(spans, mostListed)
	return []string{"In " + when + " the result rests on forecast figures. The band and the standard " +
		"deviation take those as known, so they are too narrow there."}
}
