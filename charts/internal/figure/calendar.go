package figure

import (
	"math"
	"strconv"

	"benchdesk/charts/internal/canvas"
	"benchdesk/core/series"
)

// Time is measured in days from 1970. A period fills its stretch of the axis, and its value stands in the middle.

func startOf(p series.Period) float64 {
	if p.Freq == series.Daily {
		return float64(p.Index)
	}
	return float64(p.First(series.Daily).Index)
}

func daysOf(p series.Period) extent { return extent{startOf(p), startOf(p.Add(1))} }

// spanDays is the stretch that a span covers. An end that is not set is taken from whole.
func spanDays(span series.Span, whole extent) extent {
	if !span.From.IsZero() {
		whole.low = startOf(span.From)
	}
	if !span.To.IsZero() {
		whole.high = startOf(span.To.Add(1))
	}
	return whole
}

func periodAt(day float64, f series.Frequency) series.Period {
	return series.Period{Freq: series.Daily, Index: int(math.Floor(day))}.First(f)
}

// periodName spells a period for a reader: 2001, 2001 H1, 2001 Q1, Mar 2001 or 5 Mar 2001.
func periodName(p series.Period) string {
	switch p.Freq {
	case series.Daily:
		return p.Date().Format("2 Jan 2006")
	case series.Monthly:
		return p.Date().Format("Jan 2006")
	case series.Quarterly:
		return strconv.Itoa(p.Year()) + " Q" + strconv.Itoa(p.Position())
	case series.HalfYearly:
		return strconv.Itoa(p.Year()) + " H" + strconv.Itoa(p.Position())
	}
	return p.String()
}

func spanName(s series.Span) string {
	switch {
	case s.From.IsZero():
		return "to " + periodName(s.To)
	case s.To.IsZero():
		return "from " + periodName(s.From)
	case s.From == s.To:
		return periodName(s.From)
	}
	return periodName(s.From) + " to " + periodName(s.To)
}

// stride is a distance between labelled ticks: so many periods of a frequency.
type stride struct {
	freq  series.Frequency
	count int
}

var strides = []stride{
	{series.Daily, 1}, {series.Daily, 7}, {series.Daily, 14},
	{series.Monthly, 1}, {series.Quarterly, 1}, {series.Monthly, 3},
	{series.HalfYearly, 1}, {series.Monthly, 6},
	{series.Annual, 1}, {series.Annual, 2}, {series.Annual, 5},
	{series.Annual, 10}, {series.Annual, 20}, {series.Annual, 50},
	{series.Annual, 100}, {series.Annual, 200}, {series.Annual, 500}, {series.Annual, 1000}, {series.Annual, 2000},
}

func (s stride) days() float64 { return 365.25 * float64(s.count) / float64(s.freq) }

// suits reports whether the stride's labels name periods that data of the frequency have.
func (s stride) suits(data series.Frequency) bool {
	return s.freq == series.Annual || s.freq == data || s.freq == series.Monthly && data == series.Daily
}

// starts reports whether p begins a stride. Weeks begin on the 1st, 8th, 15th and 22nd, so that they meet the months.
func (s stride) starts(p series.Period) bool {
	if s.freq == series.Daily && s.count > 1 {
		day := p.Date().Day()
		return (day-1)%s.count == 0 && day < 29
	}
	return p.Index%s.count == 0
}

func (s stride) label(p series.Period, withYear bool) string {
	switch {
	case withYear || s.freq < series.Monthly:
		return periodName(p)
	case s.freq == series.Daily:
		return p.Date().Format("2 Jan")
	case s.count > 1:
		return periodName(p)
	}
	return p.Date().Format("Jan")
}

// dateAxis is the level axis of a time chart.
type dateAxis struct {
	scale
	data  series.Frequency
	style canvas.TextStyle
	// room is the places that labels may take.
	room extent
}

// ticks fall on calendar boundaries, as closely as their labels allow.
func (a dateAxis) ticks() []tick {
	const mostLabels = 14
	for _, s := range strides {
		tooFine := s.freq != series.Annual && a.size() > 4*366 // Years alone are easier to read.
		if !s.suits(a.data) || tooFine || a.size()/s.days() > mostLabels+0.1 {
			continue
		}
		if ticks, fit := a.labelled(s); fit {
			return append(ticks, s.minorTicks(a.extent, a.data, (a.to-a.from)/a.size())...)
		}
	}
	return nil
}

// labelled ticks each stride, and reports whether the labels stand apart. The first of each year names the year.
func (a dateAxis) labelled(s stride) (ticks []tick, fit bool) {
	year, free := math.MinInt, math.Inf(-1)
	for p := periodAt(a.low, s.freq); startOf(p) <= a.high; p = p.Add(1) {
		if !s.starts(p) {
			continue
		}
		own := daysOf(p)
		shown := extent{max(own.low, a.low), min(own.high, a.high)}
		t := tick{at: own.low, labelAt: own.low}
		switch {
		case s.count == 1: // The label names the stretch between two ticks.
			t.labelAt = shown.middle()
		case s.freq == a.data: // The label names one value, and the tick points at it.
			t.at, t.labelAt = own.middle(), own.middle()
		}
		label := s.label(p, p.Year() != year)
		x, half := a.place(t.labelAt), a.style.Width(label)/2
		sliver := s.count == 1 && shown.size() < own.size() && a.place(shown.high)-a.place(shown.low) < 2*half
		if a.holds(t.labelAt) && !sliver && a.room.holds(x-half) && a.room.holds(x+half) {
			if x-half < free {
				return nil, false
			}
			t.label, year, free = label, p.Year(), x+half+a.style.Size*0.8
		}
		ticks = append(ticks, t)
	}
	return ticks, year != math.MinInt
}

// minorTicks divide a stride where there is room.
func (s stride) minorTicks(days extent, data series.Frequency, perDay float64) []tick {
	const leastGap = 7
	minor := stride{s.freq, 1}
	switch {
	case s.count >= 20:
		minor.count = s.count / 10
	case s.count == 1 && s.freq == series.Annual && data > series.Annual:
		minor.freq = min(data, series.Quarterly)
	case s.count == 1:
		return nil
	}
	if minor.days()*perDay < leastGap {
		return nil
	}
	var ticks []tick
	for p := periodAt(days.low, minor.freq); startOf(p) <= days.high; p = p.Add(1) {
		if at := daysOf(p); minor.starts(p) && s.freq == data {
			ticks = append(ticks, tick{at: at.middle(), minor: true})
		} else if minor.starts(p) {
			ticks = append(ticks, tick{at: at.low, minor: true})
		}
	}
	return ticks
}
