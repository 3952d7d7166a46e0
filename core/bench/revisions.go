package bench

import (
	"context"
	"maps"
	"math"
	"slices"

	"benchdesk/core/series"
)

// Until returns the problem as it stood when last was the latest total: later totals are withheld, with
// everything that was learnt from them. The indicators are as they are now.
func (p Problem) Until(last series.Period) Problem {
	end := p.Covered(last).To
	p.Target.Series = p.Target.Over(series.Span{To: last})
	p.Locked, p.Adjustment.NextRatio = series.Series{}, 0
	p.Model.Outliers = slices.DeleteFunc(slices.Clone(p.Model.Outliers), func(o Outlier) bool {
		return p.Subperiods(o.Period).From.Index > end.Index
	})
	p.Model.OutlierSpans = slices.DeleteFunc(slices.Clone(p.Model.OutlierSpans), func(s series.Span) bool {
		return p.Subperiods(s.From).From.Index > end.Index
	})
	a := &p.Adjustment
	a.Extra = slices.DeleteFunc(slices.Clone(a.Extra), func(b Benchmark) bool {
		return b.Span.To.Last(p.Frequency).Index > end.Index
	})
	a.FixedRatios = maps.Clone(a.FixedRatios)
	maps.DeleteFunc(a.FixedRatios, func(period series.Period, _ float64) bool { return period.Index > end.Index })
	a.BenchmarkAlterability = maps.Clone(a.BenchmarkAlterability)
	maps.DeleteFunc(a.BenchmarkAlterability, func(period series.Period, _ float64) bool {
		return period.Index > last.Index
	})
	return p
}

// Vintage is the result of a problem cut off after one of its totals.
type Vintage struct {
	*Result
	// Last is the latest total that was used. Recent is its subperiods, and Ahead those of the next period.
	Last          series.Period
	Recent, Ahead series.Span
	// Withheld is the total of Ahead, or NaN if that is missing.
	Withheld float64
}

// History re-estimates the problem without its last total, its last two, and so on: at most count times,
// while at least fewest totals are left. The vintages come oldest first. If one cannot be estimated,
// History returns the later ones with its error.
func History(ctx context.Context, p Problem, count, fewest int) ([]Vintage, error) {
	l, err := layOut(&p)
	if err != nil {
		return nil, err
	}
	used := l.targetTotals()
	var vintages []Vintage
	for n := len(used) - 1; n >= max(fewest, 1) && len(vintages) < count && err == nil; n-- {
		err = ctx.Err()
		if err != nil {
			return nil, err
		}
		last := used[n-1].Period
		next := last.Add(1)
		if !p.Coverage.IsZero() {
			next = used[n].Period
		}
		v := Vintage{Last: last, Recent: p.Covered(last), Ahead: p.Covered(next), Withheld: p.Target.At(next)}
		v.Result, err = Disaggregate(ctx, p.Until(last))
		if err == nil {
			vintages = append(vintages, v)
		}
	}
	slices.Reverse(vintages)
	return vintages, err
}

// Errors sums up differences between final figures and earlier ones.
type Errors struct {
	count, sum, absolute, percent, squares, level float64
}

// Add counts one pair, unless either is missing.
func (e *Errors) Add(final, earlier float64) {
	if d := final - earlier; !math.IsNaN(d) {
		e.count++
		e.sum += d
		e.absolute += math.Abs(d)
		e.squares += d * d
		e.percent += 100 * math.Abs(d/final)
		e.level += math.Abs(final)
	}
}

// AddSpan counts each period of the span.
func (e *Errors) AddSpan(final, earlier series.Series, span series.Span) {
	for i := range span.Len() {
		e.Add(final.At(span.From.Add(i)), earlier.At(span.From.Add(i)))
	}
}

// Mean is the mean of final less earlier.
func (e Errors) Mean() float64 { return e.sum / e.count }

// MeanAbsolute is the mean size of the differences.
func (e Errors) MeanAbsolute() float64 { return e.absolute / e.count }

// MeanPercent is the mean size of the differences in per cent of the final figures, or NaN if one of those is zero.
func (e Errors) MeanPercent() float64 {
	if math.IsInf(e.percent, 0) {
		return math.NaN()
	}
	return e.percent / e.count
}

// RootMeanSquare is that of the differences.
func (e Errors) RootMeanSquare() float64 { return math.Sqrt(e.squares / e.count) }

// Relative is RootMeanSquare in per cent of the mean size of the final figures, which also serves near zero.
func (e Errors) Relative() float64 { return 100 * e.RootMeanSquare() / (e.level / e.count) }
