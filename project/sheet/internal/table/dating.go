package table

import (
	"fmt"
	"math"
	"regexp"
	"time"

	"benchdesk/core/series"
	"benchdesk/project/sheet/internal/ask"
	"benchdesk/project/sheet/internal/period"
)

// endedHeading says that the dates under it are the ends of what the figures cover.
var endedHeading = regexp.MustCompile(`(?i)\b(ended|ending|y/?e|as at|(year|months) to)\b`)

// stamps is what the dates of a series' figures have in common.
type stamps struct {
	// month is counted from 1 within the period.
	month int
	// atEnd says that they all end their month, and atStart that they begin it or have no day.
	atEnd, atStart bool
	// row holds the first of them.
	row int
}

// date keeps years and quarters that are not those of the calendar at the month in which they end.
// Where the dates leave that open, the figures stay in the calendar periods, with a doubt.
func (t *table) date(s *Series, g *group, v variable, resolved period.Resolved) {
	if t.Former || t.Plain || t.Dated == InCalendar || s.Freq() >= series.Monthly || v.freq != 0 {
		return
	}
	length := 12 / int(s.Freq())
	common, found := t.stampsOf(g, v, resolved, length)
	ended := endedHeading.MatchString(t.heading)
	if !found {
		t.dateYears(s, g)
		return
	}
	if t.Freq != 0 && t.Dated == "" { // The user has said which periods the dates mean.
		return
	}
	switch {
	case t.Dated == AtStart:
		t.keepAtEnds(s, common.month+length-1, common.row)
	case t.Dated == AtEnd, common.atEnd, ended:
		t.keepAtEnds(s, common.month, common.row)
	case common.month == length || common.month == 1:
	case common.atStart || s.Freq() == series.Annual:
		noun := s.Freq().Noun()
		t.doubt(s, []string{string(InCalendar), string(AtEnd), string(AtStart)},
			"%s was taken for a calendar %s, but the %[2]s may end or start in that month",
			t.quote(common.row, t.column), noun)
	}
}

func (t *table) stampsOf(g *group, v variable, resolved period.Resolved, length int) (common stamps, found bool) {
	const lateDay = 28
	for _, o := range g.observations {
		stamp := resolved.Stamps[o.label]
		if !isValue(t.view.At(int(o.row), v.slots[0].index)) {
			continue
		}
		if stamp.Month.IsZero() {
			return stamps{}, false
		}
		month := (stamp.Month.Position()-1)%length + 1
		if !found {
			common, found = stamps{month, true, true, int(o.row)}, true
		}
		if month != common.month {
			return stamps{}, false
		}
		common.atEnd = common.atEnd && stamp.Day >= lateDay
		common.atStart = common.atStart && stamp.Day <= 1
	}
	return common, found
}

// dateYears deals with years under a heading such as "Year ended June", and with labels such as FY2020.
func (t *table) dateYears(s *Series, g *group) {
	first, _ := g.ends()
	l := t.labels[first.label]
	month := 0
	if l.Form == period.Year && !l.Fiscal && endedHeading.MatchString(t.heading) {
		month = period.MonthIn(t.heading)
	}
	switch {
	case month > 0:
		t.keepAtEnds(s, month, int(first.row))
	case !l.Unsure:
	case t.Dated == AtEnd:
		s.Start = s.Start.Add(-int(s.Freq()))
		t.note(fmt.Sprintf("Fiscal years are named by the year in which they start: %s is in %d.",
			t.quote(t.labelRows[0], t.column), t.labels[0].Year-1))
	case t.Dated == "":
		t.doubt(s, []string{string(AtStart), string(AtEnd)},
			"%s was taken for the fiscal year that starts in %d, but it may end then",
			t.quote(int(first.row), t.column), l.Year)
	}
}

func (t *table) doubt(s *Series, answers []string, format string, args ...any) {
	s.Doubt = &ask.Question{Key: ask.Dated, Answers: answers, Cause: fmt.Sprintf(format, args...)}
	t.assume(s.Doubt)
}

// keepAtEnds moves each figure to the given month of its period, which may lie in the next.
// The series becomes quarterly if those months all end a quarter, and else monthly.
func (t *table) keepAtEnds(s *Series, month, row int) {
	every := s.Freq()
	length := 12 / int(every)
	if month == length {
		return
	}
	f := series.Monthly
	if month%3 == 0 {
		f = series.Quarterly
	}
	end := func(p series.Period) series.Period { return p.First(series.Monthly).Add(month - 1).First(f) }
	kept := series.Missing(series.Span{From: end(s.Start), To: end(s.End())})
	for i, x := range s.Values {
		if !math.IsNaN(x) {
			kept.Values[i*int(f/every)] = x
		}
	}
	t.valueCount += kept.Len() - s.Len()
	s.Series, s.Covers = kept, length
	t.assume(&ask.Question{
		Key: ask.Dated, Answers: []string{string(AtEnd), string(InCalendar)},
		Cause: fmt.Sprintf("%s is a %s that ends in %s, so each figure was kept at its last %s, with gaps between",
			t.quote(row, t.column), every.Noun(), time.Month(kept.Start.Last(series.Monthly).Position()), f.Noun()),
	})
}
