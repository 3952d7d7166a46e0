package slips

import (
	"math"
	"slices"

	"benchdesk/core/series"
)

// withYearToDate adds the finding that a series ends in year-to-date figures, and drops those that this explains.
func withYearToDate(all figures, found []Finding) []Finding {
	if !all.haveOneSign() || all[0].period.Freq == series.Daily || all[0].period.Freq == series.Annual {
		return found
	}
	freq := all[0].period.Freq
	for opening := 1; opening <= int(freq); opening++ {
		from, ok := cumulatedFrom(splitIntoYears(all, opening), found)
		if !ok {
			continue
		}
		found = slices.DeleteFunc(found, func(f Finding) bool {
			isLikeCumulating := !f.Kind.IsSlip() || f.Kind == Decimal && f.Span.From.Position() == opening
			return f.Span.From.Index >= from.period.Index && isLikeCumulating
		})
		span := series.Span{From: from.period, To: all[len(all)-1].period}
		return append(found, Finding{Kind: YearToDate, Span: span, Value: from.value, Expected: math.NaN()})
	}
	return found
}

// splitIntoYears gives the unbroken runs of figures that begin at this position in the calendar and last up to a year.
func splitIntoYears(all figures, opening int) (years []figures) {
	for i, f := range all {
		if f.period.Position() != opening {
			continue
		}
		end := i + 1
		for end < len(all) && end-i < int(f.period.Freq) && all.gap(end) == 1 {
			end++
		}
		years = append(years, all[i:end])
	}
	return years
}

// rise is the ratio of the year's figure number n, counted from 1, to its first.
func (fs figures) rise(n int) float64 { return fs[n-1].value / fs[0].value }

// looksCumulated reports whether a year's figures rise throughout, and roughly in step with their number.
func (fs figures) looksCumulated() bool {
	const leastPace = 0.5
	for n := 2; n <= len(fs); n++ {
		if fs.rise(n) <= fs.rise(n-1) {
			return false
		}
	}
	return fs.rise(len(fs))-1 >= leastPace*float64(len(fs)-1)
}

// cumulatedFrom gives the first figure of the last years, if those are cumulated and the earlier ones clearly not.
func cumulatedFrom(years []figures, found []Finding) (first figure, ok bool) {
	start := len(years)
	for start > 0 && years[start-1].looksCumulated() {
		start--
	}
	if start == len(years) || len(years[start]) < 2 {
		return figure{}, false
	}
	year, earlier := years[start], years[max(start-comparedYears, 0):start]
	first, n := year[0], len(year)
	isRepeated := start+1 < len(years) && len(years[start+1]) > 1
	if len(earlier) == 0 || !isRepeated && first.period.Position() != 1 {
		return first, isRepeated
	}
	var rises []float64
	for _, other := range earlier {
		if len(other) >= n {
			rises = append(rises, other.rise(n))
		}
	}
	const leastContrast, beyondPrecedent = 0.6, 1.2
	contrast := year.rise(n) / median(rises)
	standsOut := contrast > leastContrast*float64(n) && year.rise(n) > beyondPrecedent*quantile(rises, 1)
	if n > 2 {
		return first, standsOut && rises != nil
	}
	// One rise tells little, unless it is odd in itself and about a doubling.
	isOdd := slices.ContainsFunc(found, func(f Finding) bool { return f.Span.From == year[1].period })
	return first, isOdd && math.Abs(contrast-2) < 0.4
}
