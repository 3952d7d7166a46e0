package slips

import (
	"math"

	"benchdesk/core/series"
)

const (
	// comparedYears is how many other years say what is usual for a season.
	comparedYears = 6
	// nearbyChanges is how many changes say how large a surprise is usual.
	nearbyChanges = 48
	// upperShare is the quantile of their sizes that is used, and upperNormal its value for a standard normal.
	upperShare, upperNormal = 0.8, 1.28
)

// history holds how far each change of a series is from the usual one for its season.
type history struct {
	figures figures
	inLogs  bool
	// surprise[i] belongs to the change into figure i, so the first is 0.
	surprise []float64
	// unmatched marks the changes whose season has been seen in no other year.
	unmatched []bool
	// typical is the median size of the surprises.
	typical    float64
	resolution float64
	// stepwise is set if the series mostly stands still, as a tariff does. Its figures are then only the new ones.
	stepwise bool
}

func newHistory(all figures, inLogs bool) *history {
	h := &history{figures: all, inLogs: inLogs, resolution: all.resolution()}
	moves := all.where(func(i int) bool { return i == 0 || all[i].value != all[i-1].value })
	if 2*len(moves) < len(all) {
		h.figures, h.stepwise = moves, true
	}
	h.surprise, h.unmatched = make([]float64, len(h.figures)), make([]bool, len(h.figures))
	if len(h.figures) > 1 {
		h.measureSurprises()
	}
	return h
}

func (h *history) change(from, to int) float64 {
	if h.inLogs {
		return math.Log(math.Abs(h.figures[to].value)) - math.Log(math.Abs(h.figures[from].value))
	}
	return h.figures[to].value - h.figures[from].value
}

// appendCounterparts adds the changes between the same two seasons as that into figure i, a year before and after.
// They serve for a change across a gap. The seasons of daily figures come back after a week.
func (h *history) appendCounterparts(changes []float64, i int) []float64 {
	cycle := seasonsOf(h.figures[i].period.Freq)
	for _, shift := range []int{-cycle, cycle} {
		from, hasFrom := h.figures.find(h.figures[i-1].period.Add(shift))
		to, hasTo := h.figures.find(h.figures[i].period.Add(shift))
		if hasFrom && hasTo {
			changes = append(changes, h.change(from, to))
		}
	}
	return changes
}

// without is what figure i would be without a surprise.
func (h *history) without(surprise float64, i int) float64 {
	if h.inLogs {
		return h.figures[i].value / math.Exp(surprise)
	}
	return h.figures[i].value - surprise
}

func (h *history) measureSurprises() {
	// Changes are alike if they end in the same season and span as many periods.
	type likeness struct{ season, gap int }
	groups := map[likeness][]int{}
	changes, scratch := make([]float64, len(h.figures)), make([]float64, 0, len(h.figures))
	for i := 1; i < len(h.figures); i++ {
		changes[i] = h.change(i-1, i)
		scratch = append(scratch, changes[i]/float64(h.figures.gap(i)))
		key := likeness{season(h.figures[i].period), h.figures.gap(i)}
		groups[key] = append(groups[key], i)
	}
	const fewestForMedian = 3
	drift := 0.0
	if len(scratch) >= fewestForMedian && !h.stepwise {
		drift = median(scratch)
	}
	for key, group := range groups {
		for k, i := range group {
			alike := scratch[:0]
			from, to := around(k, comparedYears+1, 0, len(group))
			for _, other := range group[from:to] {
				if other != i {
					alike = append(alike, changes[other])
				}
			}
			if len(alike) >= fewestForMedian {
				h.surprise[i] = changes[i] - median(alike)
				continue
			}
			if len(alike) == 0 {
				alike = h.appendCounterparts(alike, i)
			}
			// With so few, either of two changes may be the odd one, so each gets the benefit of the doubt.
			h.surprise[i] = changes[i] - nearest(changes[i], append(alike, drift*float64(key.gap)))
			hasSeasons := h.figures[i].period.Freq != series.Annual && !h.stepwise
			h.unmatched[i] = hasSeasons && len(alike) == 0
		}
	}
	h.typical = median(sizes(h.surprise[1:]))
}

func nearest(x float64, candidates []float64) float64 {
	best := candidates[0]
	for _, c := range candidates {
		if math.Abs(c-x) < math.Abs(best-x) {
			best = c
		}
	}
	return best
}

func sizes(values []float64) []float64 {
	list := make([]float64, len(values))
	for i, x := range values {
		list[i] = math.Abs(x)
	}
	return list
}

// limit is passed by a surprise of at least this size, as a share of the level, and this many standard deviations.
type limit struct{ size, deviations float64 }

// Real series have long tails, so the limits are wide. They narrow for a surprise that would do more harm,
// and for the recent and the latest figures, which are few, and which are the ones that each round revises or adds.
var (
	pastLimits   = []limit{{0.05, 10}, {0.18, 6.5}, {1.8, 4.5}}
	recentLimits = []limit{{0.05, 10}, {0.18, 4.5}}
	latestLimits = []limit{{0.02, 7}, {0.15, 4.5}, {1.8, 3.5}}
)

// oddness is 1 or more if the change into figure i passes a limit.
func (h *history) oddness(i int) float64 {
	const ampleHistory, ordinary, beyondAnySeason = 12, 3, 1.1
	size := math.Abs(h.surprise[i])
	if size == 0 || len(h.figures) > ampleHistory && size < ordinary*h.typical {
		return 0
	}
	limits := h.limitsAt(i)
	deviations := size / h.deviation(i)
	if !h.inLogs {
		// Near zero any move is large beside the level, so its size is no further evidence.
		size, limits = size/h.level(i), limits[:1]
	}
	if h.unmatched[i] && size < beyondAnySeason {
		return 0
	}
	oddness := 0.0
	for _, l := range limits {
		oddness = max(oddness, min(size/l.size, deviations/l.deviations))
	}
	return oddness
}

// limitsAt takes as the latest figures the last three, within a year, and as recent the last eight.
func (h *history) limitsAt(i int) []limit {
	const latest, recent = 3, 8
	last, later := h.figures[len(h.figures)-1].period, len(h.figures)-1-i
	switch {
	case later < latest && last.Sub(h.figures[i].period) < PeriodsInYear(last.Freq):
		return latestLimits
	case later < recent:
		return recentLimits
	}
	return pastLimits
}

// level is the usual size of the figures near figure i.
func (h *history) level(i int) float64 {
	from, to := around(i, nearbyChanges, 0, len(h.figures))
	var near []float64
	for k := from; k < to; k++ {
		if k != i {
			near = append(near, math.Abs(h.figures[k].value))
		}
	}
	return quantile(near, upperShare)
}

// deviation is a robust standard deviation for the surprise at figure i. Its neighbours are left out,
// because one wrong figure spoils two changes.
func (h *history) deviation(i int) float64 {
	from, to := around(i, nearbyChanges, 1, len(h.figures))
	var near []float64
	for k := from; k < to; k++ {
		if k < i-1 || k > i+1 {
			near = append(near, math.Abs(h.surprise[k]))
		}
	}
	n := float64(len(near))
	// A short history may be calm by chance, so it is widened by what any series might do.
	const unknownSeries = 0.1
	doubt := unknownSeries / math.Pow(n+1, 1.5)
	rounding := h.resolution
	if h.inLogs {
		rounding /= max(math.Abs(h.figures[i].value), math.Abs(h.figures[i-1].value))
	} else {
		doubt *= 2 * h.level(i)
	}
	usual := quantile(near, upperShare) / upperNormal * (1 + 1/(n+1))
	return max(usual, h.seasonalDeviation(i), rounding) + doubt
}

// seasonalDeviation is the usual size of a surprise at this time of year, which is larger where the weather or
// a moving holiday plays a part.
func (h *history) seasonalDeviation(i int) float64 {
	const fewestYears, leewayInDays = 2, 10
	p := h.figures[i].period
	if p.Freq == series.Annual {
		return 0
	}
	leeway := 0
	if p.Freq == series.Daily {
		leeway = leewayInDays
	}
	var largest []float64
	for distance := 1; distance <= comparedYears && len(largest) < comparedYears; distance++ {
		for _, years := range []int{-distance, distance} {
			then := p.Add(years * PeriodsInYear(p.Freq))
			from, to := max(h.figures.search(then.Add(-leeway)), 1), h.figures.search(then.Add(leeway+1))
			if from < to {
				largest = append(largest, quantile(sizes(h.surprise[from:to]), 1))
			}
		}
	}
	if len(largest) < fewestYears {
		return 0
	}
	return median(largest)
}

// reachesZero reports whether the figures are so small or so erratic that a zero among them is no surprise.
func (h *history) reachesZero() bool {
	const erratic, fewUnits = 0.5, 8
	levels := make([]float64, len(h.figures))
	for i, f := range h.figures {
		levels[i] = math.Abs(f.value)
	}
	isSmall := quantile(levels, 0.1) < fewUnits*h.resolution
	return isSmall || quantile(sizes(h.surprise), upperShare)/upperNormal > erratic
}
