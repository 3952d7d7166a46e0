// Package calendar gives the regressors for working days, leap years and Easter, as JDemetra+ defines them.
package calendar

import (
	"time"

	"benchdesk/core/series"
)

// Weekdays counts the days of each period of a span, by time.Weekday.
type Weekdays [7][]float64

// Count counts the days, with each holiday as a Sunday. What holidays take from a month or quarter on average is
// seasonal, and would also move the level of an adjusted series, so that average over the span usual is put back.
// usual lies within span.
func Count(span, usual series.Span, holidays Holidays) Weekdays {
	var days Weekdays
	for day := range days {
		days[day] = make([]float64, span.Len())
	}
	for _, holiday := range holidays.within(span) {
		t := holiday.First(span.From.Freq).Sub(span.From)
		days[weekday(holiday)][t]--
		days[time.Sunday][t]++
	}
	for _, counts := range days {
		Centre(series.Series{Start: span.From, Values: counts}, usual)
	}
	months, inPeriod := span.In(series.Monthly), int(series.Monthly/span.From.Freq)
	opening := int(weekday(span.From.First(series.Daily)))
	for m := range months.Len() {
		length, t := daysIn(months.From.Add(m)), m/inPeriod
		for i := range 7 {
			days[(opening+i)%7][t] += float64((length - i + 6) / 7)
		}
		opening += length
	}
	return days
}

// daysIn is the length of a month. Only February's needs a date, which is slow to make.
func daysIn(month series.Period) int {
	if position := month.Position(); position != int(time.February) {
		return [...]int{31, 0, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}[position-1]
	}
	return date(month.Year(), time.March, 1).Sub(date(month.Year(), time.February, 1))
}

func weekday(day series.Period) time.Weekday {
	return time.Weekday(((day.Index+int(time.Thursday))%7 + 7) % 7) // Day 0 was a Thursday.
}

// Centre subtracts from each value, in place, the mean of its month or quarter over the span usual.
func Centre(x series.Series, usual series.Span) {
	period := int(x.Freq())
	from, to := usual.From.Sub(x.Start), usual.To.Sub(x.Start)
	for first := from; first < from+period && first <= to; first++ {
		sum, count := 0.0, 0.0
		for t := first; t <= to; t += period {
			sum += x.Values[t]
			count++
		}
		for t := first % period; t < x.Len(); t += period {
			x.Values[t] -= sum / count
		}
	}
}

// Trading gives the counts of Monday to Saturday, each less that of Sunday.
func (w Weekdays) Trading() [][]float64 {
	contrasts := make([][]float64, 6)
	for i := range contrasts {
		contrasts[i] = make([]float64, len(w[time.Sunday]))
		for t, sundays := range w[time.Sunday] {
			contrasts[i][t] = w[i+1][t] - sundays
		}
	}
	return contrasts
}

// Working gives the days from Monday to Friday, less 5/2 times the others.
func (w Weekdays) Working() []float64 {
	contrast := make([]float64, len(w[time.Sunday]))
	for day, weight := range [7]float64{-2.5, 1, 1, 1, 1, 1, -2.5} {
		for t, count := range w[day] {
			contrast[t] += weight * count
		}
	}
	return contrast
}

// LeapYear is 0.75 in a period that holds a February of 29 days, and -0.25 in one that holds any other February.
func LeapYear(span series.Span) []float64 {
	x := make([]float64, span.Len())
	for year := span.From.Year(); year <= span.To.Year(); year++ {
		length := daysIn(series.NewPeriod(series.Monthly, year, int(time.February)))
		addIn(x, span, year, time.February, float64(length)-28.25)
	}
	return x
}

// LongestEaster is the most days before Easter that always lie in March or April.
const LongestEaster = 21

// Easter is each period's share of so many days before Easter Sunday, less a half for March and for April.
func Easter(span series.Span, days int) []float64 {
	x := make([]float64, span.Len())
	for year := span.From.Year(); year <= span.To.Year(); year++ {
		inApril := max(0, min(EasterSunday(year).Sub(date(year, time.April, 1)), days))
		excess := float64(inApril)/float64(days) - 0.5
		addIn(x, span, year, time.March, -excess)
		addIn(x, span, year, time.April, excess)
	}
	return x
}

func addIn(x []float64, span series.Span, year int, month time.Month, value float64) {
	freq := span.From.Freq
	t := series.NewPeriod(freq, year, (int(month)-1)*int(freq)/12+1).Sub(span.From)
	if t >= 0 && t < len(x) {
		x[t] += value
	}
}

// EasterSunday is the Western one, by the Gregorian rule of the golden number and the epact.
func EasterSunday(year int) series.Period {
	golden, century := year%19+1, year/100+1
	droppedLeapDays := 3*century/4 - 12
	moonCorrection := (8*century+5)/25 - 5
	epact := ((11*golden+20+moonCorrection-droppedLeapDays)%30 + 30) % 30
	if epact == 24 || epact == 25 && golden > 11 {
		epact++
	}
	dayOfMarch := 44 - epact
	if dayOfMarch < 21 {
		dayOfMarch += 30
	}
	fullMoon := date(year, time.March, dayOfMarch)
	return fullMoon.Add(7 - int(weekday(fullMoon)))
}

func date(year int, month time.Month, day int) series.Period {
	return series.PeriodOf(series.Daily, time.Date(year, month, day, 0, 0, 0, 0, time.UTC))
}
