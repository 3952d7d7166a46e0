// Package vintages compares disaggregations as they stood at different times: to rank methods by how they fare
// when totals are withheld, and to split a revision into its causes.
package vintages

import (
	"cmp"
	"context"
	"math"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/diagnostics"
	"benchdesk/core/series"
	"benchdesk/internal/parallel"
)

// Record is how one method fares when the last totals are withheld in turn.
type Record struct {
	// Problem is the method's place among the problems that were ranked.
	Problem int
	// Result rests on all the totals.
	Result *bench.Result
	// Forecast compares each withheld total with its extrapolation, and Revision the periods of the
	// last total that was used with their final values.
	Forecast, Revision bench.Errors
	// Misses holds each withheld total less its extrapolation.
	Misses []float64
}

// Score is the sum of the two errors, in per cent.
func (r *Record) Score() float64 { return r.Forecast.Relative() + r.Revision.Relative() }

// Rank returns the records of the problems, the best first. All are judged on the totals that the first can do
// without: at most count, leaving at least fewest. A method that fails on any of those spans drops out.
func Rank(ctx context.Context, problems []bench.Problem, count, fewest int) ([]*Record, error) {
	results := make([]*bench.Result, len(problems))
	histories := make([][]bench.Vintage, len(problems))
	err := parallel.For(ctx, len(problems), func(i int) error {
		result, err := bench.Disaggregate(ctx, problems[i])
		if err == nil {
			results[i] = result
			histories[i], _ = bench.History(ctx, problems[i], count, fewest)
		}
		return ctx.Err()
	})
	rounds := len(histories[0])
	if err != nil || rounds == 0 {
		return nil, err
	}
	var records []*Record
	for i, history := range histories {
		if len(history) < rounds {
			continue
		}
		record := &Record{Problem: i, Result: results[i]}
		for _, v := range history[len(history)-rounds:] {
			record.add(v, problems[i].Aggregation)
		}
		if score := record.Score(); !math.IsNaN(score) && !math.IsInf(score, 0) {
			records = append(records, record)
		}
	}
	slices.SortStableFunc(records, func(a, b *Record) int { return cmp.Compare(a.Score(), b.Score()) })
	return records, nil
}

func (r *Record) add(v bench.Vintage, aggregation series.Aggregation) {
	forecast := v.Estimate.Total(v.Ahead, aggregation)
	r.Forecast.Add(v.Withheld, forecast)
	r.Revision.AddSpan(r.Result.Estimate, v.Estimate, v.Recent)
	r.Misses = append(r.Misses, v.Withheld-forecast)
}

// WorseThan reports whether a method is worse than another by enough to act on: by a tenth of a
// percentage point, and by more than chance in a paired test of the sizes of their misses.
func (r *Record) WorseThan(other *Record) bool {
	const leastGap = 0.1
	return r.Score()-other.Score() >= leastGap && r.missesMoreThan(other)
}

func (r *Record) missesMoreThan(other *Record) bool {
	const chance = 0.1
	var gaps []float64
	for i, miss := range r.Misses {
		if gap := math.Abs(miss) - math.Abs(other.Misses[i]); !math.IsNaN(gap) {
			gaps = append(gaps, gap)
		}
	}
	test := diagnostics.Mean(gaps)
	return test.Statistic > 0 && test.PValue < chance
}

// Standing is what the withheld totals say of a method beside a better one.
type Standing string

// The standings, in the words of the table.
const (
	Alike       Standing = "no real difference"
	Undecided   Standing = "too few years to tell"
	LittleWorse Standing = "worse, by little"
	Worse       Standing = "worse"
)

// Against compares a method with the best. Only errors that are near each other are called alike: a wide gap that
// could be chance is undecided.
func (r *Record) Against(best *Record) Standing {
	const near, unseen = 1.25, 0.005 // Scores are shown to two decimals.
	switch {
	case r.WorseThan(best):
		return Worse
	case r.Score() <= near*best.Score()+unseen:
		return Alike
	case r.missesMoreThan(best):
		return LittleWorse
	default:
		return Undecided
	}
}
