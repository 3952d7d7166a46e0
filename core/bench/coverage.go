package bench

import (
	"math"
	"slices"

	"benchdesk/core/series"
)

// Coverage says which time the figures of a target stand for, if that is not just the calendar's years, quarters or
// months. The target then has each figure at the period in which it ends, and missing values between: a year that ends
// in June is a figure in the second quarter that covers four. Shift plays no part, and the result may be of any
// frequency whose periods fit the figures.
type Coverage struct {
	// Periods is the number of the target's periods that end with each figure.
	Periods int
	// From, if it is set, is where the first figure starts. Each later one starts after the one before it.
	From series.Period
}

// IsZero reports whether each figure stands for its own period in the usual way.
func (c Coverage) IsZero() bool { return c == Coverage{} }

// dates is the span of the target's periods that the figure of a period covers, under a Coverage.
func (p *Problem) dates(period series.Period) series.Span {
	if p.Coverage.From.IsZero() {
		return series.Span{From: period.Add(1 - p.Coverage.Periods), To: period}
	}
	for before := period.Add(-1); before.Index >= p.Target.Start.Index; before = before.Add(-1) {
		if !math.IsNaN(p.Target.At(before)) {
			return series.Span{From: before.Add(1), To: period}
		}
	}
	return series.Span{From: p.Coverage.From.First(period.Freq), To: period}
}

// Covered is the span of result periods that the target's figure of a period stands for.
func (p *Problem) Covered(period series.Period) series.Span {
	if p.Coverage.IsZero() {
		return p.Subperiods(period)
	}
	return p.dates(period).In(p.Frequency)
}

// checkCoverage wants the figures to fit the periods of the result, and to overlap only if the method allows it.
func (l *layout) checkCoverage() error {
	var before series.Period
	for _, period := range l.Target.Where(func(v float64) bool { return !math.IsNaN(v) }) {
		dates := l.dates(period)
		whole := dates.In(l.Frequency).In(period.Freq)
		startFits := whole.From == dates.From || l.Aggregation == series.Last
		endFits := whole.To == dates.To || l.Aggregation == series.First
		switch {
		case dates.Len() == 0:
			return refuse(BadCoverage, "the first figure of %q is dated %v, so it cannot start in %v",
				l.Target.Name, period, dates.From)
		case !startFits || !endFits:
			return refuse(BadFrequency, "the figure of %q dated %v covers %v, which is not whole %ss; "+
				"it needs a %v result", l.Target.Name, period, dates, l.Frequency.Noun(), period.Freq)
		case !before.IsZero() && dates.From.Index <= before.Index && !l.traits.overlapping && !l.Aggregation.IsStock():
			return refuse(BadCoverage, "the figures of %q dated %v and %v overlap, which this method does not allow; "+
				"Denton's does", l.Target.Name, before, period)
		}
		before = period
	}
	return nil
}

// targetTotals lists the benchmarks that come from the target, without the extra ones that follow them.
func (l *layout) targetTotals() []Benchmark {
	if extra := slices.IndexFunc(l.benchmarks, func(b Benchmark) bool { return b.Period.IsZero() }); extra >= 0 {
		return l.benchmarks[:extra]
	}
	return l.benchmarks
}

// nextSpan is that of the first total still to come. Under a Coverage it follows the last as that followed its own.
func (l *layout) nextSpan() series.Span {
	totals := l.targetTotals()
	last := totals[len(totals)-1]
	if l.Coverage.IsZero() {
		return l.Subperiods(last.Period.Add(1))
	}
	step := last.Span.Len()
	if len(totals) > 1 {
		step = last.Span.To.Sub(totals[len(totals)-2].Span.To)
	}
	return series.Span{From: last.Span.From.Add(step), To: last.Span.To.Add(step)}
}

// missingTotals lists the periods, between the first total and the last, that have none.
func (l *layout) missingTotals() []series.Period {
	if l.Coverage.IsZero() {
		return l.Target.Trim().Where(math.IsNaN)
	}
	var missing []series.Period
	totals := l.targetTotals()
	for k, total := range totals[1:] {
		for p := totals[k].Span.To.Add(1); p.Index < total.Span.From.Index; p = p.Add(1) {
			missing = append(missing, p)
		}
	}
	return missing
}
