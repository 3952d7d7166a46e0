package slips

import (
	"math"
	"slices"

	"benchdesk/core/series"
)

type figure struct {
	period series.Period
	value  float64
}

// figures are those of a series that are not missing, in order.
type figures []figure

func observed(s series.Series) figures {
	all := make(figures, 0, s.Len())
	for i, x := range s.Values {
		if !math.IsNaN(x) && !math.IsInf(x, 0) {
			all = append(all, figure{s.Start.Add(i), x})
		}
	}
	return all
}

func (fs figures) where(keep func(i int) bool) figures {
	kept := make(figures, 0, len(fs))
	for i, f := range fs {
		if keep(i) {
			kept = append(kept, f)
		}
	}
	return kept
}

func (fs figures) span(from, to int) series.Span {
	return series.Span{From: fs[from].period, To: fs[to].period}
}

// gap counts the periods between figure i and the one before.
func (fs figures) gap(i int) int { return fs[i].period.Sub(fs[i-1].period) }

func (fs figures) find(p series.Period) (i int, found bool) {
	return slices.BinarySearchFunc(fs, p, func(f figure, p series.Period) int { return f.period.Sub(p) })
}

// search gives the position of the first figure in or after a period.
func (fs figures) search(p series.Period) int {
	i, _ := fs.find(p)
	return i
}

func (fs figures) haveOneSign() bool {
	differs := func(f figure) bool { return f.value == 0 || (f.value > 0) != (fs[0].value > 0) }
	return len(fs) > 0 && !slices.ContainsFunc(fs, differs)
}

// resolution is the unit to which the figures are rounded: 1, 0.1 or 0.01, and otherwise 0.
func (fs figures) resolution() float64 {
	for _, perUnit := range []float64{1, 10, 100} {
		isFiner := func(f figure) bool {
			units := f.value * perUnit
			return math.Abs(units-math.Round(units)) > 1e-9*math.Abs(units)
		}
		if !slices.ContainsFunc(fs, isFiner) {
			return 1 / perUnit
		}
	}
	return 0
}

// PeriodsInYear is the length of a year, leap days aside.
func PeriodsInYear(f series.Frequency) int {
	if f == series.Daily {
		return 365
	}
	return int(f)
}

// seasonsOf counts the periods of a year, or the days of a week.
func seasonsOf(f series.Frequency) int {
	if f == series.Daily {
		return 7
	}
	return int(f)
}

func season(p series.Period) int {
	count := seasonsOf(p.Freq)
	return (p.Index%count + count) % count
}

// quantile sorts the values. It is 0 if there are none.
func quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	place := share * float64(len(values)-1)
	below, above := values[int(place)], values[int(math.Ceil(place))]
	return below + (place-math.Floor(place))*(above-below)
}

func median(values []float64) float64 { return quantile(values, 0.5) }

// around gives the bounds of the count positions from lowest up to end that lie nearest to i.
func around(i, count, lowest, end int) (from, to int) {
	from = max(min(i-count/2, end-count), lowest)
	return from, min(from+count, end)
}
