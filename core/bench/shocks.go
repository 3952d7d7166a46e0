package bench

import (
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// isModelBased reports whether the adjustment is a random walk that takes shocks and fixed ratios.
func (t traits) isModelBased(a Adjustment) bool { return t.modelBased && a.Differences == 1 }

// withShocks multiplies the variance of a random walk's step into each period of a shock.
func (l *layout) withShocks(walk statespace.Model, periods int) (statespace.Model, error) {
	variance := slices.Repeat([]float64{1}, periods)
	for _, period := range sortedPeriods(l.Adjustment.Shocks) {
		span, size := l.Subperiods(period), l.Adjustment.Shocks[period]
		if period.Freq > l.Frequency || !l.span.Contains(span.From) {
			return walk, refuse(BadAdjustment,
				"a shock is given for %v, which is not a period of the result (%v)", period, l.span)
		}
		if !(size > 0 && size <= largestShock) {
			return walk, refuse(BadAdjustment,
				"the shock of %v is %g, and must be above 0 and at most a million", period, size)
		}
		for t := max(span.From.Sub(l.span.From), 1); t < min(span.To.Sub(l.span.From)+1, periods); t++ {
			variance[t-1] = size
		}
	}
	walk.Dynamics = unevenWalk{walk.Dynamics, variance}
	return walk, nil
}

// largestShock leaves a step all but free, and the other steps their digits.
const largestShock = 1e6

// placeFixedRatios turns each fixed ratio into a value of the result. A locked value overrules it.
func (l *layout) placeFixedRatios() error {
	ratios := l.Adjustment.FixedRatios
	if len(ratios) == 0 || !l.traits.isModelBased(l.Adjustment) || !l.Adjustment.Proportional || len(l.x) != 1 {
		return nil
	}
	l.fixed = series.Missing(l.span)
	for _, period := range sortedPeriods(ratios) {
		switch x := l.x[0].At(period); {
		case math.IsNaN(x):
			return refuse(BadAdjustment,
				"a ratio is fixed for %v, which is not a %s of the result (%v)", period, l.Frequency.Noun(), l.span)
		case x == 0:
			return refuse(BadAdjustment, "a ratio is fixed for %v, where the indicator is zero", period)
		case math.IsNaN(l.Locked.At(period)):
			l.fixed.Values[period.Sub(l.span.From)] = ratios[period] * x
		}
	}
	for _, b := range l.benchmarks {
		if !l.isLocked(b) && !l.hasOpenPeriod(b) {
			return refuse(BadAdjustment,
				"the fixed ratios leave no period free to meet the total of %s; remove one", b.Label())
		}
	}
	return nil
}

func (l *layout) hasOpenPeriod(b Benchmark) bool {
	counted, _ := b.Aggregation.Covers(b.Span)
	for i := range counted.Len() {
		if p := counted.From.Add(i); math.IsNaN(l.fixed.At(p)) && math.IsNaN(l.Locked.At(p)) {
			return true
		}
	}
	return false
}
