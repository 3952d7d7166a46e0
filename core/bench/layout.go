package bench

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// longestResult bounds the periods of a result, as the periods of any series are bounded.
const longestResult = 100_000

// layout is a problem set out on the periods of its result.
type layout struct {
	*Problem
	traits traits
	span   series.Span
	// x holds the indicators over the span.
	x          []series.Series
	benchmarks []Benchmark
	leftOut    []series.Period
	// fixed holds the values that fixed ratios give.
	fixed series.Series
}

func layOut(p *Problem) (*layout, error) {
	l := &layout{Problem: p, traits: methods[p.Method]}
	if l.traits.solve == nil {
		return nil, refuse(BadAdjustment, "there is no method %q", p.Method)
	}
	if err := l.checkFrequencies(); err != nil {
		return nil, err
	}
	if err := l.alignIndicators(); err != nil {
		return nil, err
	}
	if l.span.Len() > longestResult {
		return nil, refuse(BadFrequency, "the result would have %d periods, and the limit is %d",
			l.span.Len(), longestResult)
	}
	if err := l.placeBenchmarks(); err != nil {
		return nil, err
	}
	return l, l.placeFixedRatios()
}

func (l *layout) checkFrequencies() error {
	low := l.Target.Freq()
	if l.Target.Trim().Len() == 0 {
		return refuse(BadTarget, "%q has no values", l.Target.Name)
	}
	for i, x := range l.Indicators {
		switch {
		case x.Freq() < low && l.Coverage.IsZero():
			return refuse(Swapped, "the totals %q are %v and the indicator %q is %v, so the two seem to be swapped",
				l.Target.Name, low, x.Name, x.Freq())
		case x.Freq() == low && l.Coverage.IsZero():
			return refuse(BadIndicator, "the indicator %q is %v, like the totals %q; it must have a higher frequency",
				x.Name, low, l.Target.Name)
		case x.Freq() < l.Frequency:
			return refuse(BadFrequency, "the indicator %q is %v, so it cannot give a %v result",
				x.Name, x.Freq(), l.Frequency)
		case slices.ContainsFunc(l.Indicators[:i], func(other Named) bool { return other.Name == x.Name }):
			return refuse(BadIndicator, "the indicator %q is listed twice", x.Name)
		}
	}
	if !l.Coverage.IsZero() {
		return l.checkCoverage()
	}
	if l.Frequency <= low {
		return refuse(BadFrequency, "%q is %v already, so the result needs a higher frequency than %v",
			l.Target.Name, low, l.Frequency)
	}
	return nil
}

// Subperiods is the span of result periods that a period stands for. Those of the target's frequency are shifted.
func (p *Problem) Subperiods(period series.Period) series.Span {
	span := series.Span{From: period, To: period}
	if p.Shift != 0 && p.Coverage.IsZero() && period.Freq == p.Target.Freq() {
		span = span.In(p.shiftUnit())
		span.From, span.To = span.From.Add(p.Shift), span.To.Add(p.Shift)
	}
	return span.In(p.Frequency)
}

// targetPeriod is the period of the target in which one of the result lies. It does not apply under a Coverage.
func (p *Problem) targetPeriod(period series.Period) series.Period {
	return period.First(p.shiftUnit()).Add(-p.Shift).First(p.Target.Freq())
}

func (p *Problem) shiftUnit() series.Frequency { return min(p.Frequency, series.Monthly) }

// alignIndicators sets the span to what all the indicators cover, or to the target's if there is none.
func (l *layout) alignIndicators() error {
	target := l.Target.Trim()
	l.span = series.Span{From: l.Covered(target.Start).From, To: l.Covered(target.End()).To}
	if l.Calendar != 0 {
		l.span = l.span.In(l.Calendar).In(l.Frequency)
	}
	for i, indicator := range l.Indicators {
		x := indicator.Trim()
		if gaps := x.Where(math.IsNaN); gaps != nil {
			return refuse(BadIndicator, "the indicator %q has no value in %s; fill the gap, or use another indicator",
				indicator.Name, series.Describe(gaps))
		}
		if x.Freq() != l.Frequency {
			x = x.Aggregate(l.Frequency, l.Aggregation).Trim()
		}
		if i == 0 {
			l.span = x.Span()
		}
		l.span.From.Index = max(l.span.From.Index, x.Start.Index)
		l.span.To.Index = min(l.span.To.Index, x.End().Index)
		if l.span.Len() == 0 {
			return refuse(BadIndicator, "the indicator %q leaves no %s that every indicator covers",
				indicator.Name, l.Frequency.Noun())
		}
		l.x = append(l.x, x)
	}
	for i, x := range l.x {
		from := l.span.From.Sub(x.Start)
		l.x[i] = series.Series{Start: l.span.From, Values: x.Values[from : from+l.span.Len()]}
	}
	return nil
}

// reaches reports whether the result has every period that counts in the benchmark.
func (l *layout) reaches(b Benchmark) bool {
	counted, _ := b.Aggregation.Covers(b.Span)
	return counted.From.Index >= l.span.From.Index && counted.To.Index <= l.span.To.Index
}

func (l *layout) placeBenchmarks() error {
	l.benchmarks = make([]Benchmark, 0, l.Target.Len())
	for i, value := range l.Target.Values {
		if math.IsNaN(value) {
			continue
		}
		period := l.Target.Start.Add(i)
		b := Benchmark{Period: period, Span: l.Covered(period), Aggregation: l.Aggregation, Value: value}
		if l.reaches(b) {
			l.benchmarks = append(l.benchmarks, b)
		} else {
			l.leftOut = append(l.leftOut, period)
		}
	}
	if len(l.benchmarks) == 0 {
		return refuse(BadIndicator, "the totals %q run from %v and the indicators from %v, so no %s is covered",
			l.Target.Name, l.Target.Trim().Span(), l.span, l.Target.Freq().Noun())
	}
	if l.traits.alterable {
		return l.placeAlterable()
	}
	return nil
}

func (l *layout) placeAlterable() error {
	for _, period := range sortedPeriods(l.Adjustment.BenchmarkAlterability) {
		k := slices.IndexFunc(l.benchmarks, func(b Benchmark) bool { return b.Period == period })
		if k < 0 {
			return refuse(BadAdjustment,
				"an alterability is given for the total of %v, which is not among the totals in use", period)
		}
		l.benchmarks[k].Alterability = l.Adjustment.BenchmarkAlterability[period]
	}
	for _, b := range l.Adjustment.Extra {
		given := b.Span
		b.Span, b.Aggregation = given.In(l.Frequency), cmp.Or(b.Aggregation, series.Sum)
		if b.Span.Len() == 0 || !l.reaches(b) {
			return refuse(BadAdjustment,
				"the extra benchmark for %v does not lie within the result, which runs from %v", given, l.span)
		}
		l.benchmarks = append(l.benchmarks, b)
	}
	return nil
}

func sortedPeriods(m map[series.Period]float64) []series.Period {
	return slices.SortedFunc(maps.Keys(m), func(a, b series.Period) int {
		return cmp.Or(cmp.Compare(a.Freq, b.Freq), a.Sub(b))
	})
}

// constraints are benchmarks in the engine's terms.
type constraints struct {
	totals []statespace.Total
	values []float64
}

func newConstraints(room int) constraints {
	return constraints{make([]statespace.Total, 0, room), make([]float64, 0, room)}
}

func (c *constraints) add(total statespace.Total, value float64) {
	c.totals = append(c.totals, total)
	c.values = append(c.values, value)
}

func (l *layout) total(b Benchmark) statespace.Total {
	counted, weight := b.Aggregation.Covers(b.Span)
	return statespace.Total{
		From: counted.From.Sub(l.span.From), To: counted.To.Sub(l.span.From),
		Scale: weight, Variance: math.Abs(b.Value) * b.Alterability,
	}
}

// isLocked reports whether every period that counts in the benchmark is locked.
func (l *layout) isLocked(b Benchmark) bool {
	return l.Locked.Len() > 0 && !math.IsNaN(l.Locked.Total(b.Span, b.Aggregation))
}

// constraints lists what the result must meet: locked and fixed values, and the benchmarks that they leave open.
func (l *layout) constraints() constraints {
	c := newConstraints(len(l.benchmarks))
	for _, known := range []series.Series{l.Locked, l.fixed} {
		for i, value := range known.Values {
			if t := known.Start.Add(i).Sub(l.span.From); t >= 0 && t < l.span.Len() && !math.IsNaN(value) {
				c.add(statespace.Total{From: t, To: t, Scale: 1}, value)
			}
		}
	}
	for _, b := range l.benchmarks {
		if !l.isLocked(b) {
			c.add(l.total(b), b.Value)
		}
	}
	return c
}

// sum aggregates weights times values over a total. Nil weights are all 1.
func sum(total statespace.Total, values, weights []float64) float64 {
	s := 0.0
	if weights == nil {
		for _, v := range values[total.From : total.To+1] {
			s += v
		}
	} else {
		for t := total.From; t <= total.To; t++ {
			s += weights[t] * values[t]
		}
	}
	return total.Scale * s
}

// gaps is what the values lack to meet each constraint.
func (c constraints) gaps(values []float64) []float64 {
	gaps := make([]float64, len(c.totals))
	for k, total := range c.totals {
		gaps[k] = c.values[k] - sum(total, values, nil)
	}
	return gaps
}

func (l *layout) series(values []float64) series.Series {
	return series.Series{Start: l.span.From, Values: values}
}
