package seasonal

import (
	"context"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/adjust"
	"benchdesk/project/report"
)

const bandName = "95% band"

// banded lists the results that have a band.
var banded = []string{adjustedKey, trendKey, seasonalKey, calendarKey, irregularKey, growthKey, changeKey}

func (r *run) deferBands() {
	const lower, upper = "_lower", "_upper"
	r.bands = kind.Shared(r.buildBands)
	var keys []string
	for _, key := range banded {
		keys = append(keys, key+lower, key+upper)
	}
	results := slices.Clone(r.Report.Series[:len(banded)])
	r.Defer(keys, func(ctx context.Context) (list []report.Series, err error) {
		bands, err := r.bands(ctx)
		if err != nil {
			return nil, err
		}
		for _, s := range results {
			list = append(list,
				report.Series{Key: s.Key + lower, Label: s.Label + ", lower", Series: bands[s.Key].Lower},
				report.Series{Key: s.Key + upper, Label: s.Label + ", upper", Series: bands[s.Key].Upper})
		}
		return list, nil
	})
}

// percentOn is growth in per cent, which needs a positive base.
func percentOn(now, before float64) float64 {
	if before <= 0 {
		return math.NaN()
	}
	return 100 * (now/before - 1)
}

// buildBands centres each band on the reported figure. What kept factors lag behind the fit counts as error.
func (r *run) buildBands(ctx context.Context) (map[string]report.Band, error) {
	errs, err := r.fit.Errors(ctx)
	if err != nil {
		return nil, err
	}
	c, before := r.final, previous(r.final.Adjusted)
	none := series.Constant(c.Adjusted.Span(), 0)
	around := func(centre series.Series, of adjust.Estimand, lag series.Series) report.Band {
		std := series.Series{Start: none.Start, Values: errs.Of[of]}.Combine(lag, math.Hypot)
		end := func(width float64) series.Series {
			return centre.Combine(std, func(x, std float64) float64 {
				if r.inLogs() {
					return x * math.Exp(width*std)
				}
				return x + width*std
			})
		}
		return report.Band{Name: bandName, Lower: end(-errs.Width), Upper: end(errs.Width)}
	}
	// With the previous figure taken as right, the error of the change is one of the later figure.
	moved := around(c.Adjusted, adjust.OfChange, arith.Minus(r.lag, previous(r.lag)))
	growth := func(now series.Series) series.Series { return now.Combine(before, percentOn) }
	change := func(now series.Series) series.Series { return arith.Minus(now, before) }
	return map[string]report.Band{
		adjustedKey:  around(c.Adjusted, adjust.OfAdjusted, r.lag),
		trendKey:     around(c.Trend, adjust.OfTrend, none),
		seasonalKey:  around(c.Seasonal, adjust.OfSeasonal, r.lag),
		calendarKey:  around(c.Calendar, adjust.OfCalendar, none),
		irregularKey: around(c.Irregular, adjust.OfIrregular, r.lag),
		growthKey:    {Name: bandName, Lower: growth(moved.Lower), Upper: growth(moved.Upper)},
		changeKey:    {Name: bandName, Lower: change(moved.Lower), Upper: change(moved.Upper)},
	}, nil
}
