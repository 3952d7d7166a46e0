// Package daily aggregates daily series that have a figure once a week, or only on working days.
package daily

import (
	"math"
	"slices"
	"time"

	"benchdesk/core/series"
)

// Rhythm is how often a daily series has a figure.
type Rhythm int

// A series of no clear rhythm counts as one of every day, so that its gaps stay gaps.
const (
	EveryDay Rhythm = iota
	WorkingDays
	Weekly
)

const week = 7

// RhythmOf tells the rhythm from the usual distance between figures, and from those at weekends.
func RhythmOf(s series.Series) Rhythm {
	const mostAtWeekends = 0.05
	days := observed(s)
	if s.Freq() != series.Daily || len(days) < 3 {
		return EveryDay
	}
	var steps []int
	atWeekends := 0
	for i, day := range days {
		if i > 0 {
			steps = append(steps, day.Sub(days[i-1]))
		}
		if isWeekend(day) {
			atWeekends++
		}
	}
	slices.Sort(steps)
	switch usual := steps[len(steps)/2]; {
	case usual == week:
		return Weekly
	case usual == 1 && s.Trim().Len() > week && float64(atWeekends) <= mostAtWeekends*float64(len(days)):
		return WorkingDays
	}
	return EveryDay
}

func observed(s series.Series) []series.Period {
	return s.Where(func(x float64) bool { return !math.IsNaN(x) })
}

func isWeekend(day series.Period) bool {
	weekday := day.Date().Weekday()
	return weekday == time.Saturday || weekday == time.Sunday
}

// Aggregate changes s to the lower frequency f. Weekly and working-day figures are aggregated over those that are
// dated in each period. A period that they do not span, or in which one is clearly absent, is missing.
func Aggregate(s series.Series, f series.Frequency, a series.Aggregation) series.Series {
	rhythm := RhythmOf(s)
	if rhythm == EveryDay {
		return s.Aggregate(f, a)
	}
	whole := s.Trim().Span()
	low := series.Missing(s.Span().In(f))
	for i := range low.Values {
		p := low.Start.Add(i)
		part := s.Over(series.Span{From: p, To: p})
		if rhythm.spans(part, whole) {
			low.Values[i] = total(part, a)
		}
	}
	return low
}

func total(part series.Series, a series.Aggregation) float64 {
	figures := series.Series{Start: part.Start, Values: slices.DeleteFunc(slices.Clone(part.Values), math.IsNaN)}
	return figures.Total(figures.Span(), a)
}

// spans reports whether a period has all the figures that are due in it. whole is the span of all the data.
func (r Rhythm) spans(part series.Series, whole series.Span) bool {
	// Holidays move a weekly figure by a few days, and can close a market for a week and its weekends.
	const longestStep = 11
	days := observed(part)
	if len(days) == 0 {
		return false
	}
	for i := 1; i < len(days); i++ {
		if days[i].Sub(days[i-1]) > longestStep {
			return false
		}
	}
	first, last := days[0], days[len(days)-1]
	before := series.Span{From: part.Start, To: first.Add(-1)}
	after := series.Span{From: last.Add(1), To: part.End()}
	if r == Weekly {
		return before.Len() < week && after.Len() < week
	}
	// Where the data begin, up to two days may be holidays. Where they end, the days may simply be yet to come.
	return before.Len() < longestStep && after.Len() < longestStep &&
		(first != whole.From || workingDays(before) <= 2) && (last != whole.To || workingDays(after) == 0)
}

func workingDays(span series.Span) (count int) {
	for i := range span.Len() {
		if !isWeekend(span.From.Add(i)) {
			count++
		}
	}
	return count
}
