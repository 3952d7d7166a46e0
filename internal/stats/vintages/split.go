package vintages

import (
	"cmp"
	"context"
	"math"

	"benchdesk/core/bench"
	"benchdesk/core/series"
)

// Split takes the causes of the revision from released to now in turn. Each step is the released problem with more of
// the present data. There is a part for each, and a last one for what is left. The parts add up to the revision.
func Split(ctx context.Context, released, now series.Series, steps ...bench.Problem) ([]series.Series, error) {
	var parts []series.Series
	before := released
	for _, step := range steps {
		result, err := bench.Disaggregate(ctx, step)
		if err != nil {
			return nil, err
		}
		after := cmp.Or(result.Calendar, result).Estimate.Over(released.Span())
		parts = append(parts, Revision(after, before))
		before = after
	}
	return append(parts, Revision(now.Over(released.Span()), before)), nil
}

// KeepForecasts returns a series as it is now, except that over each span it moves as it did then, from the figure
// next to the span. So a series that has only been rebased is returned as it is.
func KeepForecasts(now, then series.Series, spans []series.Span) series.Series {
	kept := now.Over(now.Span())
	for _, span := range spans {
		link := span.From.Add(-1)
		if math.IsNaN(then.At(link)) {
			link = span.To.Add(1)
		}
		factor, shift := 1.0, 0.0
		if then.At(link) > 0 && now.At(link) > 0 {
			factor = now.At(link) / then.At(link)
		} else if gap := now.At(link) - then.At(link); !math.IsNaN(gap) {
			shift = gap
		}
		for i := range span.Len() {
			if p := span.From.Add(i); !math.IsNaN(now.At(p) - then.At(p)) {
				kept.Values[p.Sub(kept.Start)] = factor*then.At(p) + shift
			}
		}
	}
	return kept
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
