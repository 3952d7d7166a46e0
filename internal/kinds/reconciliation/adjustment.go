package reconciliation

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"benchdesk/core/series"
	"benchdesk/internal/kind/arith"
)

// adjustment says how far one series moved.
type adjustment struct {
	place int
	// share is the adjustment in per cent of the absolute value.
	share series.Series
	// largest is the share that is furthest from zero, and typical the mean absolute share.
	largest, typical float64
	when             series.Period
	// growthChange is the root mean square change in the growth rates, in percentage points.
	growthChange float64
	// reversals counts the periods in which a rise became a fall, or a fall a rise.
	reversals int
}

func measure(place int, before, after series.Series) adjustment {
	a := adjustment{place: place, share: arith.Minus(after, before).Combine(before, perCentOf)}
	a.largest, a.when = furthestFromZero(a.share)
	a.typical = meanOfKnown(a.share.Map(math.Abs))
	growthChanges := arith.Minus(after.Growth(1), before.Growth(1))
	a.growthChange = math.Sqrt(meanOfKnown(growthChanges.Map(func(x float64) float64 { return x * x })))
	for t := 1; t < before.Len(); t++ {
		if (before.Values[t]-before.Values[t-1])*(after.Values[t]-after.Values[t-1]) < 0 {
			a.reversals++
		}
	}
	return a
}

func (r *run) measureAdjustments() {
	for i, moves := range r.movable() {
		if moves {
			r.adjustments = append(r.adjustments, measure(i, r.problem.Series[i], r.results[i]))
		}
	}
	// Raking moves parts by the same share, and rounding should not decide their order.
	size := func(a adjustment) float64 { return math.Round(1e8 * math.Abs(a.largest)) }
	slices.SortStableFunc(r.adjustments, func(a, b adjustment) int { return cmp.Compare(size(b), size(a)) })
}

// largestGap is the size of the largest gap in any sum and period.
func (r *run) largestGap(values []series.Series) float64 {
	largest := 0.0
	for _, k := range r.equalities() {
		gap, _ := furthestFromZero(r.gap(r.rules[k], values))
		largest = max(largest, math.Abs(gap))
	}
	return largest
}

// perCentOf is a in per cent of the size of b. It is missing if b alone is zero.
func perCentOf(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	return arith.Quotient(100*a, math.Abs(b))
}

// furthestFromZero returns the value of s with the largest size, and its period.
func furthestFromZero(s series.Series) (value float64, when series.Period) {
	when = s.Start
	for i, x := range s.Values {
		if math.Abs(x) > math.Abs(value) {
			value, when = x, s.Start.Add(i)
		}
	}
	return value, when
}

func meanOfKnown(s series.Series) float64 { return stat.Mean(arith.Present(s.Values), nil) }
