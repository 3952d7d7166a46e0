package table

import (
	"cmp"
	"fmt"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// run is one table.
type run struct {
	*kind.Job
	spec *Spec
	// all has the headings, and lines only the rows of figures.
	all, lines []*line
	freq       series.Frequency
	// release is the one that revisions are measured from, or "".
	release string
	// shown are the periods on the page, and the years before them. The results go back further.
	shown [2]series.Span
}

func tabulate(j *kind.Job, s *Spec) (err error) {
	r := &run{Job: j, spec: s}
	if r.all, err = s.outline(); err != nil {
		return err
	}
	r.lines = slices.DeleteFunc(slices.Clone(r.all), func(l *line) bool { return l.IsHeading() })
	if len(r.lines) == 0 {
		return RowsOption.Errorf("the table has only headings: give some rows a series")
	}
	for _, step := range []func() error{r.chooseFrequency, r.measure, r.chooseSpan, r.round} {
		if err := step(); err != nil {
			return err
		}
	}
	r.publish()
	r.check()
	r.Report.Verdict = r.verdict()
	r.addViews()
	return nil
}

func (r *run) hasYears() bool { return yearsOption.Of(r.spec.Years) && r.freq != series.Annual }

// chooseFrequency takes by default the lowest among the rows, but leaves annual rows to the annual columns.
func (r *run) chooseFrequency() error {
	r.freq = series.Annual
	for _, l := range r.lines {
		if f := r.Series(l.Series).Freq(); f > series.Annual && (f < r.freq || r.freq == series.Annual) {
			r.freq = f
		}
	}
	if r.spec.Frequency != "" {
		if err := r.freq.UnmarshalText([]byte(r.spec.Frequency)); err != nil {
			return frequencyOption.Wrap(err)
		}
	}
	for _, l := range r.lines {
		if err := r.checkFrequency(l); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) checkFrequency(l *line) error {
	if f := r.Series(l.Annual).Freq(); l.Annual != "" && f != series.Annual {
		return RowsOption.Errorf("the row %q takes its years from %q, which is %v", l.Name(), l.Annual, f)
	}
	switch f := r.Series(l.Series).Freq(); {
	case f == series.Daily:
		return RowsOption.Errorf("%q is daily. Derive months or quarters from it, and show those", l.Series)
	case l.Series == "" || f == r.freq:
		return nil
	case f == series.Annual && !r.hasYears():
		return RowsOption.Errorf("%q is annual, but the table is %v and has no years", l.Series, r.freq).
			WithFix(yearsOption.Fix("Add the years", "true"))
	case f < r.freq && f != series.Annual:
		return frequencyOption.Errorf("%q is %v, so it cannot be shown by %s", l.Series, f, r.freq.Noun())
	case f > r.freq && l.aggregation == NoYears && (l.Annual == "" || r.freq != series.Annual):
		return RowsOption.Errorf("%q is %v, and its figures by %s do not follow from that", l.Series, f, r.freq.Noun())
	}
	return nil
}

func (r *run) measure() error {
	for _, l := range r.lines {
		if l.measure == Share && r.wholeOf(l) == nil {
			return shareOfOption.Errorf("shares need a whole: give the table a total, or choose a series here")
		}
		if f := r.Series(r.spec.ShareOf).Freq(); l.measure == Share && r.spec.ShareOf != "" && f < r.freq {
			return shareOfOption.Errorf("%q is %v, so it gives no shares by %s", r.spec.ShareOf, f, r.freq.Noun())
		}
		l.exact = vintage{r, r.Inputs}.measured(l)
	}
	if !revisionsOption.Of(r.spec.Revisions) {
		return nil
	}
	release, released := r.Released()
	if release == "" {
		return revisionsOption.Errorf("there is no release to measure revisions from. Freeze one first").
			WithFix(revisionsOption.Fix("Show the figures themselves", ""))
	}
	r.release = release
	for _, l := range r.lines {
		before := vintage{r, released}.measured(l)
		l.exact = l.exact.combine(before, func(now, then float64) float64 { return now - then })
	}
	return nil
}

// extent is the periods or years in which any row has a figure. It is empty if none has.
func (r *run) extent(by int) series.Span {
	span := series.Span{To: series.Period{Index: -1}}
	for _, l := range r.lines {
		s := l.exact[by]
		if s.Len() > 0 && span.Len() == 0 {
			span = s.Span()
		} else if s.Len() > 0 {
			span.From.Index = min(span.From.Index, s.Start.Index)
			span.To.Index = max(span.To.Index, s.End().Index)
		}
	}
	return span
}

func (r *run) chooseSpan() error {
	const usual = 8
	span := r.extent(byPeriod)
	switch {
	case span.Len() > 0:
	case r.release != "":
		return revisionsOption.Errorf("the release %q holds none of these figures", r.release)
	case !r.spec.To.IsZero():
		return toOption.Errorf("no row has a figure up to %v", r.spec.To)
	default:
		return showOption.Errorf("no row has a figure to show. " +
			"Growth needs positive levels, and a period to compare with")
	}
	first := span.To.Add(1 - option.Or(r.spec.Latest, max(usual, int(r.freq))))
	if !r.spec.From.IsZero() {
		first = r.spec.From.First(r.freq)
	}
	span.From.Index = max(span.From.Index, first.Index)
	if span.Len() == 0 {
		return fromOption.Errorf("the table is to begin in %v, but its figures end in %v", first, span.To)
	}
	r.shown[byPeriod] = span

	years := r.extent(byYear)
	if !r.hasYears() || years.Len() == 0 {
		r.shown[byYear].To.Index = -1
		return nil
	}
	years.From.Index = max(years.From.Index, min(span.From.Year(), years.To.Index))
	r.shown[byYear] = years
	return nil
}

// publish makes results of the printed figures, over all their history unless the table has a fixed start.
func (r *run) publish() {
	r.Outcome.OwnMarks = true
	r.Outcome.Compared = func(string) bool { return false } // The analyses behind the rows measure their revisions.
	r.Outcome.Roles.Used = r.shown[byPeriod]
	for _, input := range r.Inputs {
		if input.Freq() < r.freq { // Annual figures are expected to lag behind.
			r.Outcome.Roles.Exempt = append(r.Outcome.Roles.Exempt, input.Name)
		}
	}
	add := func(l *line, key string, t track, from series.Period) {
		if !r.spec.From.IsZero() {
			t = t.within(series.Span{From: from})
		}
		if t.Len() > 0 {
			result := report.Series{Key: key, Label: l.key, Series: t.Series, Marks: t.marks, Publish: true}
			r.Report.Series = append(r.Report.Series, result)
		}
	}
	for _, l := range r.lines {
		add(l, l.key, l.printed[byPeriod], r.shown[byPeriod].From)
		if r.hasYears() {
			add(l, l.key+yearsSuffix, l.printed[byYear], r.shown[byYear].From)
		}
	}
}

func (r *run) title() string { return cmp.Or(r.spec.Title, r.Report.Name) }

// mainMeasure is the table's own, unless no row shows that.
func (r *run) mainMeasure() Measure {
	shown := showOption.Of(r.spec.Show)
	if slices.ContainsFunc(r.lines, func(l *line) bool { return l.measure == shown }) {
		return shown
	}
	return r.lines[0].measure
}

func (r *run) units() string {
	m := r.mainMeasure()
	units := r.describe(r.lines[slices.IndexFunc(r.lines, func(l *line) bool { return l.measure == m })])
	switch {
	case r.release == "":
		return units
	case m == Level && units != "":
		return fmt.Sprintf("%s: revisions since the release %q", units, r.release)
	case m == Level:
		return fmt.Sprintf("Revisions since the release %q", r.release)
	default:
		return fmt.Sprintf("%s: revisions in points since the release %q", units, r.release)
	}
}

// describe says what a line's figures are.
func (r *run) describe(l *line) string {
	onPrevious := "Per cent change on the previous " + r.freq.Noun()
	switch divisor := divideByOption.Of(r.spec.DivideBy); {
	case l.measure == Growth, l.measure.isGrowth() && r.freq == series.Annual:
		return onPrevious
	case l.measure == AnnualisedGrowth:
		return onPrevious + ", at an annual rate"
	case l.measure == YearlyGrowth:
		return "Per cent change on a year earlier"
	case l.measure == Share:
		return "Per cent of " + r.wholeOf(l).Name()
	case l.measure == Rate && r.spec.hasLevels():
		return "Per cent"
	case l.measure == Rate:
		return cmp.Or(r.spec.Units, "Per cent")
	case r.spec.Units == "" && divisor != 1:
		return "Divided by " + words.Number(divisor)
	default:
		return r.spec.Units
	}
}
