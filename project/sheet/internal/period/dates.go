package period

import (
	"fmt"
	"slices"
	"time"

	"benchdesk/core/series"
	"benchdesk/project/sheet/internal/ask"
)

// Order is the order of day, month and year in a date such as 01/02/23.
type Order string

// The orders.
const (
	DayFirst   Order = "dmy"
	MonthFirst Order = "mdy"
	YearFirst  Order = "ymd"
)

var orders = []Order{DayFirst, MonthFirst, YearFirst}

// inOrder reads a Loose label as a Date, or as None if there is no such day.
func (l Label) inOrder(order Order) Label {
	year, month, day := l.Year, l.N, l.Day
	switch {
	case order == MonthFirst:
		month, day = day, month
	case order == YearFirst && !l.Short:
		return Label{}
	case order == YearFirst:
		year, day = day, year
	}
	d := date(year, month, day)
	d.Short = l.Short && d.Form != None
	return d
}

func (l Label) time() time.Time {
	return time.Date(l.Year, time.Month(l.N), l.Day, 0, 0, 0, 0, time.UTC)
}

func timesOf(labels []Label) []time.Time {
	var times []time.Time
	for _, l := range labels {
		if l.Form == Date {
			times = append(times, l.time())
		}
	}
	return times
}

// reading is the dates of a column in one order.
type reading struct {
	order   Order
	times   []time.Time
	spacing spacing
}

func (r *resolver) settleOrder() error {
	loose := r.withForm(Loose)
	if len(loose) == 0 {
		return nil
	}
	readings, err := r.possibleReadings(loose)
	if err != nil {
		return err
	}
	chosen := readings[0]
	if !r.agree(readings) {
		regular := slices.DeleteFunc(slices.Clone(readings), func(x reading) bool {
			return !x.spacing.regular || r.Freq != 0 && x.spacing.freq != r.Freq
		})
		if slices.ContainsFunc(regular, func(x reading) bool { return !x.spacing.loose }) {
			regular = slices.DeleteFunc(regular, func(x reading) bool { return x.spacing.loose })
		}
		if len(regular) == 0 || !r.agree(regular) {
			return r.askOrder(readings)
		}
		chosen = regular[0]
		r.note("The dates are evenly spaced only in the order %s, so they were read so.", orderWords[chosen.order])
	}
	r.Resolved.Order = chosen.order
	for _, i := range loose {
		r.Labels[i] = r.Labels[i].inOrder(chosen.order)
	}
	return nil
}

var orderWords = map[Order]string{
	DayFirst: "day, month, year", MonthFirst: "month, day, year", YearFirst: "year, month, day",
}

// possibleReadings lists the orders in which every label is a date.
func (r *resolver) possibleReadings(loose []int) ([]reading, error) {
	candidates := orders
	if r.Column.Order != "" {
		candidates = []Order{r.Column.Order}
	}
	var readings []reading
	var misfits []int
	for _, order := range candidates {
		if at := slices.IndexFunc(loose, func(i int) bool { return r.Labels[i].inOrder(order).Form == None }); at >= 0 {
			misfits = append(misfits, loose[at])
			continue
		}
		labels := slices.Clone(r.Labels)
		for _, i := range loose {
			labels[i] = labels[i].inOrder(order)
		}
		addCentury(labels)
		times := timesOf(labels)
		readings = append(readings, reading{order, times, spacingOf(times)})
		if r.Labels[loose[0]].Mark == '.' {
			break // Those who write dates with points put the day first.
		}
	}
	switch {
	case len(readings) > 0:
		return readings, nil
	case len(candidates) == 1:
		return nil, fmt.Errorf("%s is not a date in the order %s", r.Describe(misfits[0]), orderWords[candidates[0]])
	}
	return nil, fmt.Errorf("the dates have no one order: %s cannot have the day first, "+
		"and %s cannot have the month first",
		r.Describe(misfits[0]), r.Describe(misfits[1]))
}

// agree reports whether all the readings give the same periods, as 01/04/2020 and 01/04/2021 do.
func (r *resolver) agree(readings []reading) bool {
	periodOf := func(x reading, i int) series.Period {
		if r.Freq != 0 {
			return series.PeriodOf(r.Freq, x.times[i])
		}
		return series.PeriodOf(x.spacing.freq, x.times[i])
	}
	for _, other := range readings[1:] {
		for i := range other.times {
			if periodOf(other, i) != periodOf(readings[0], i) {
				return false
			}
		}
	}
	return true
}

func (r *resolver) askOrder(readings []reading) error {
	loose := r.withForm(Loose)
	telling := slices.IndexFunc(loose, func(i int) bool { return r.Labels[i].Day != r.Labels[i].N })
	example := loose[max(0, telling)]
	var answers []string
	for _, x := range readings {
		answers = append(answers, string(x.order))
	}
	return ask.New(ask.DateOrder, answers,
		"%s can be read in more than one order of day and month, and no other date settles it", r.Describe(example))
}

// spacing is what a set of dates says of its frequency.
type spacing struct {
	freq series.Frequency
	// regular dates fill most of their span. loose ones do so from anywhere in their periods.
	regular, loose bool
	// doubt is why freq is no more than a guess, or "".
	doubt string
}

var coarseFrequencies = []series.Frequency{series.Annual, series.HalfYearly, series.Quarterly, series.Monthly}

// choices lists the frequencies that the dates may have: the guess and the finer ones.
func (s spacing) choices() []series.Frequency {
	all := append(slices.Clone(coarseFrequencies), series.Daily)
	return all[slices.Index(all, s.freq):]
}

func spacingOf(times []time.Time) spacing {
	times = slices.CompactFunc(slices.SortedFunc(slices.Values(times), time.Time.Compare), time.Time.Equal)
	n := len(times)
	if n == 1 {
		return spacing{freq: series.Annual, doubt: "there is only one"}
	}
	months, _ := coverage(times, series.Monthly)
	anchored := anchoredDays(times)
	switch _, days := coverage(times, series.Daily); {
	case months < n && (4*min(months, anchored) >= 3*n || 10*months >= 9*n):
		doubt := fmt.Sprintf("most have a month to themselves, but %s has two", sharedMonth(times))
		return spacing{freq: series.Monthly, doubt: doubt}
	case months < n:
		weekly := step(times, series.Daily) == 7
		return spacing{freq: series.Daily, regular: 5*n >= 3*days || weekly && 7*n >= days*4/5}
	case anchored == n:
		return anchoredSpacing(times)
	}
	return looseSpacing(times)
}

// anchoredSpacing is for dates that all have the same day of the month.
func anchoredSpacing(times []time.Time) spacing {
	months := step(times, series.Monthly)
	divides := func(f series.Frequency) bool { return months%(12/int(f)) == 0 }
	f := coarseFrequencies[slices.IndexFunc(coarseFrequencies, divides)]
	_, span := coverage(times, f)
	if loose := looseSpacing(times); span > len(times) && loose.regular && loose.freq < f {
		doubt := fmt.Sprintf("there is one in each %s, but they are unevenly spaced", loose.freq.Noun())
		return spacing{freq: loose.freq, doubt: doubt}
	}
	return spacing{freq: f, regular: 5*len(times) >= 4*span}
}

// looseSpacing is for dates anywhere in their periods: the finest frequency that they nearly fill.
func looseSpacing(times []time.Time) spacing {
	n, guess := len(times), series.Monthly
	for _, f := range slices.Backward(coarseFrequencies) {
		filled, span := coverage(times, f)
		if filled < n {
			break
		}
		guess = f
		if 5*n < 4*span {
			continue
		}
		// A few dates a week apart can straddle the end of a month.
		if _, days := coverage(times, series.Daily); n >= 3 && days*int(f) >= 250*(n-1) {
			return spacing{freq: f, regular: true, loose: true}
		}
	}
	return spacing{freq: guess, doubt: "they are few or unevenly spaced"}
}

// coverage counts the periods that hold one of the sorted times, and those from the first to the last.
func coverage(times []time.Time, f series.Frequency) (filled, span int) {
	var previous series.Period
	for _, t := range times {
		if p := series.PeriodOf(f, t); p != previous {
			filled, previous = filled+1, p
		}
	}
	return filled, previous.Sub(series.PeriodOf(f, times[0])) + 1
}

// step is the greatest common divisor of the distances between the times, in periods.
func step(times []time.Time, f series.Frequency) int {
	divisor := 0
	for _, t := range times {
		for rest := series.PeriodOf(f, t).Sub(series.PeriodOf(f, times[0])); rest != 0; {
			divisor, rest = rest, divisor%rest
		}
	}
	return divisor
}

// anchoredDays counts the times on the commonest day of the month. Last days count as one day.
func anchoredDays(times []time.Time) int {
	var counts [32]int
	for _, t := range times {
		counts[t.Day()]++
		if t.AddDate(0, 0, 1).Day() == 1 {
			counts[0]++
		}
	}
	return slices.Max(counts[:])
}

func sharedMonth(times []time.Time) series.Period {
	for i := 1; ; i++ {
		if month := series.PeriodOf(series.Monthly, times[i]); month == series.PeriodOf(series.Monthly, times[i-1]) {
			return month
		}
	}
}

// Coarser is the lower frequency that three or more periods of one frequency fill evenly and with no gap, or 0.
func Coarser(periods []series.Period) series.Frequency {
	times := make([]time.Time, len(periods))
	for i, p := range periods {
		times[i] = p.Date()
	}
	slices.SortFunc(times, time.Time.Compare)
	if len(times) < 3 || anchoredDays(times) < len(times) {
		return 0
	}
	months := step(times, series.Monthly)
	for _, f := range coarseFrequencies {
		filled, span := coverage(times, f)
		if f < periods[0].Freq && months == 12/int(f) && filled == len(times) && span == filled {
			return f
		}
	}
	return 0
}
