package table

import (
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
)

// refuseMisdated catches quarters or months that stand before the total of their year. A year is taken to hold for
// the periods after it, which dates those a year early; the totals of the same line give that away.
func refuseMisdated(same []*Series) {
	i := slices.IndexFunc(same, func(x *Series) bool { return x.Freq() == series.Annual })
	if i < 0 {
		return
	}
	totals := same[i].Series
	earlier := series.Series{Start: totals.Start.Add(-1), Values: totals.Values}
	for _, x := range same {
		if x.Freq() <= series.Annual || x.Freq() == series.Daily {
			continue
		}
		// A long series that is rounded to few digits meets the odd total by chance.
		least := max(2, x.Len()/int(x.Freq())/2)
		if yearsMet(x.Series, earlier) >= least && yearsMet(x.Series, totals) == 0 {
			x.Err = fmt.Errorf("the %ss add up to the total that follows them, so they would be dated a year early: "+
				"write the year beside each", x.Freq().Noun())
			x.Series = series.Series{}
		}
	}
}

// yearsMet counts the totals that the periods sum or average to, within the rounding of published figures.
func yearsMet(periods, totals series.Series) int {
	const rounding = 1e-3
	sums := periods.Aggregate(series.Annual, series.Sum)
	misses := sums.Combine(totals, func(sum, total float64) float64 {
		return min(math.Abs(sum/total-1), math.Abs(sum/float64(periods.Freq())/total-1))
	})
	return len(misses.Where(func(miss float64) bool { return miss < rounding }))
}
