package vintages

import (
	"context"
	"math"

	"benchdesk/core/bench"
	"benchdesk/core/series"
)

// Causes are the parts of a revision. They add up to it.
type Causes struct {
	Indicators, Benchmarks, Model series.Series
}

// Split takes the causes of the revision from released to now in turn. withIndicators is the released problem with
// the present indicators, and withTotals has the present totals too. What is left is due to the model.
// The indicators go first because a new total needs indicators that cover it.
func Split(ctx context.Context, released, now series.Series, withIndicators, withTotals bench.Problem) (Causes, error) {
	first, err := bench.Disaggregate(ctx, withIndicators)
	if err != nil {
		return Causes{}, err
	}
	second, err := bench.Disaggregate(ctx, withTotals)
	if err != nil {
		return Causes{}, err
	}
	afterIndicators := first.Estimate.Over(released.Span())
	afterTotals := second.Estimate.Over(released.Span())
	return Causes{
		Indicators: Revision(afterIndicators, released),
		Benchmarks: Revision(afterTotals, afterIndicators),
		Model:      Revision(now.Over(released.Span()), afterTotals),
	}, nil
}

// Revision is how far figures have moved, and 0 where that is only rounding.
func Revision(now, then series.Series) series.Series {
	return now.Combine(then, func(x, y float64) float64 {
		if math.Abs(x-y) < bench.Tolerance*math.Abs(x) {
			return 0
		}
		return x - y
	})
}
