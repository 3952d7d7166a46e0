package correlation

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/parallel"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

const (
	usualEndDates, mostEndDates = 5, 24
	// shownYears is how far back the real-time panels reach before the first end date.
	shownYears = 2
)

// endDates lists the last periods of the real-time exercise. The end of the data is always among them.
func (r *run) endDates() ([]series.Period, error) {
	if len(r.spec.RealTime) > mostEndDates {
		return nil, realTimeOption.Errorf("there are %d end dates, and at most %d can be drawn",
			len(r.spec.RealTime), mostEndDates)
	}
	ends := []series.Period{r.span.To}
	for _, date := range r.spec.RealTime {
		if !r.span.Contains(date.First(r.span.To.Freq)) {
			return nil, realTimeOption.Errorf("the end date %s lies outside the data, which run from %s", date, r.span)
		}
		ends = append(ends, date.Last(r.span.To.Freq))
	}
	for i := 1; len(r.spec.RealTime) == 0 && i <= usualEndDates; i++ {
		// Year ends in the later half, so that each fit has enough data.
		year := r.overlap.To.Add(-i * r.overlap.Len() / (2 * usualEndDates)).Year()
		ends = append(ends, series.NewPeriod(series.Annual, year, 1).Last(r.span.To.Freq))
	}
	ends = slices.DeleteFunc(ends, func(p series.Period) bool { return !r.span.Contains(p) })
	slices.SortFunc(ends, series.Period.Sub)
	return slices.Compact(ends), nil
}

// vintage is what the constant model and the survey alone gave, refitted to the data up to an end date.
type vintage struct {
	end             series.Period
	rho             float64
	constant, alone *track
}

// realTime is section 5 of Schiavoni and others. The particle filter looks only backwards and keeps
// its static parameters, as in the paper, so the one run serves every end date.
type realTime struct {
	*run
	ends []series.Period
	// skipped says which end dates have too few data.
	skipped []string
}

func (r *run) addRealTimeViews(ends []series.Period) {
	exercise := &realTime{run: r, ends: ends}
	refit := kind.Shared(exercise.refit)
	add := func(id, title, help string, draw func([]vintage) report.Chart) {
		r.View(kind.Page{ID: "real-time-" + id, Group: realTimeGroup, Title: title, Help: help, Costly: true},
			func(ctx context.Context) (report.Content, error) {
				vintages, err := refit(ctx)
				if err != nil {
					return report.Content{}, err
				}
				chart := draw(vintages)
				chart.Title = fmt.Sprintf("%s: %s in real time", r.Report.Name, words.LowerFirst(title))
				return report.Content{Chart: &chart, Notes: exercise.skipped}, nil
			})
	}
	add("correlation", "Correlation",
		"The constant correlation, refitted to the data up to each end date, is slow to show a change. "+
			"The particle filter keeps the static parameters of the whole span.",
		exercise.refittedChart)
	addPanels := func(id, title, help string, part statePart, of stateMeasure) {
		add(id, title, "Each panel has only the data up to its date. "+help,
			func(vintages []vintage) report.Chart { return exercise.panels(vintages, part, of) })
	}
	first := r.shownParts()[0]
	addPanels("pull", "Pull", "The pull is the "+words.LowerFirst(first.label)+" less that of the survey alone: "+
		"a long swing to one side suggests that the auxiliary series leads it astray.", first, statePull)
	for _, part := range r.shownParts() {
		addPanels(part.key, part.label,
			"The constant model and the survey alone are refitted for each.", part, stateMean)
		addPanels(part.key+"-variance", part.label+" variance",
			"A constant correlation that is too high claims too small a variance.", part, stateVariance)
	}
}

// refit computes the vintages that have enough data.
func (e *realTime) refit(ctx context.Context) ([]vintage, error) {
	vintages, faults := make([]vintage, len(e.ends)), make([]error, len(e.ends))
	err := parallel.For(ctx, len(e.ends), func(i int) error {
		vintages[i], faults[i] = e.fitUntil(ctx, e.ends[i])
		return nil
	})
	// The last end date has all the data, which have been fitted before.
	if err := cmp.Or(err, faults[len(faults)-1]); err != nil {
		return nil, err
	}
	var fitted []vintage
	for i, fault := range faults {
		if fault == nil {
			fitted = append(fitted, vintages[i])
		} else {
			note := fmt.Sprintf("The end date %s is left out: %v.", e.ends[i], e.explain(fault))
			e.skipped = append(e.skipped, note)
		}
	}
	return fitted, nil
}

// fitUntil searches afresh, so that nothing of the later data reaches it through its starting values.
func (e *realTime) fitUntil(ctx context.Context, end series.Period) (v vintage, err error) {
	m := e.model
	m.Survey = m.Survey.Until(end)
	constant, alone := e.Constant.Values, e.Alone.Values
	if end != e.span.To {
		fit, err := m.Constant(ctx)
		if err != nil {
			return v, err
		}
		constant = pf.ValuesOf(fit)
		fit, err = withoutAuxiliary(m.Survey).Fit(ctx, survey.Search{Fixed: m.Fixed}, series.Period{})
		if err != nil {
			return v, err
		}
		alone = pf.ValuesOf(fit)
	}
	v = vintage{end, constant[m.Varying], &track{label: "Constant"}, &track{label: e.alone.label}}
	v.constant.states, err = e.statesAlong(m, constant, series.Constant(m.Survey.Span, v.rho).Values)
	if err != nil {
		return v, err
	}
	v.alone.states, err = e.statesAlone(m.Survey, alone)
	return v, err
}

// refittedChart is Figure B.2, with the particle filter's path beside it.
func (e *realTime) refittedChart(vintages []vintage) report.Chart {
	constant := series.Missing(series.Span{From: e.ends[0], To: e.span.To})
	for _, v := range vintages {
		constant.Values[v.end.Sub(constant.Start)] = v.rho
	}
	panel := report.Panel{Rules: []float64{0}}
	if t := e.findTrack(filteredTrack); t != nil {
		// The newest estimate at an end date is that of the disturbance which leads into it.
		known := func(s series.Series) series.Series {
			return series.Series{Start: s.Start.Add(1), Values: s.Values[:s.Len()-1]}
		}
		panel.Lines = append(panel.Lines, report.Line{Name: t.label, Series: known(t.rho), Role: report.Main})
		lower, upper := t.band()
		panel.Bands = []report.Band{{Name: "95% band", Of: t.label, Lower: known(lower), Upper: known(upper)}}
	}
	panel.Lines = append(panel.Lines, report.Line{Name: "Constant, refitted", Series: constant, Mark: report.Points})
	if truth := e.Series(e.spec.Truth); truth.Len() > 0 {
		panel.Lines = append(panel.Lines, report.Line{Name: "Truth", Series: truth.Over(e.span), Role: report.Muted})
	}
	return report.Chart{Units: "Correlation as estimated at each date", Panels: []report.Panel{panel}}
}

// panels is one of Figures B.3 to B.8.
func (e *realTime) panels(vintages []vintage, part statePart, of stateMeasure) report.Chart {
	from := vintages[0].end.Add(1 - shownYears*int(e.span.From.Freq))
	from.Index = min(max(from.Index, e.settled().From.Index), vintages[0].end.Index)
	var chart report.Chart
	for _, v := range vintages {
		panel := report.Panel{Title: "Up to " + v.end.String()}
		add := func(t *track, role report.Role, mark report.Mark) {
			shown := of(t.states[part.Part], v.alone.states[part.Part]).Over(series.Span{From: from, To: v.end})
			panel.Lines = append(panel.Lines, report.Line{Name: t.label, Series: shown, Role: role, Mark: mark})
		}
		if t := e.findTrack(filteredTrack); t != nil {
			add(t, report.Main, report.Solid)
		}
		add(v.constant, report.Normal, report.Dashed)
		add(v.alone, report.Muted, report.Solid)
		chart.Panels = append(chart.Panels, panel)
	}
	return chart
}
