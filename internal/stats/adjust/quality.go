package adjust

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/diagnostics"
	"benchdesk/core/series"
	"benchdesk/internal/stats/airline"
	"benchdesk/internal/stats/seasonality"
)

// RecentYears is the stretch at the end of a series that is tested on its own.
const RecentYears = 5

// Leftovers tests an adjusted series for what should have gone.
type Leftovers struct {
	Whole, Recent seasonality.Evidence
	Days, Easter  diagnostics.Test
}

// Linear puts a series of the same span on the model's scale, and takes out the effects that an adjusted one keeps.
func (r *Result) Linear(y series.Series) []float64 {
	z := slices.Clone(r.Chosen.Transform.Apply(y).Values)
	for _, effect := range r.Effects {
		if effect.Component != Calendar {
			floats.AddScaled(z, -effect.Value, effect.values)
		}
	}
	return z
}

// WithoutOutliers takes them out of a series of the same span.
func (r *Result) WithoutOutliers(y series.Series) series.Series {
	z := slices.Clone(r.Chosen.Transform.Apply(y).Values)
	for _, effect := range r.Effects {
		if effect.source == InOutliers {
			floats.AddScaled(z, -effect.Value, effect.values)
		}
	}
	return r.Chosen.Transform.undo(y.Start, z)
}

// Noise is the irregular on the model's scale, without outliers or other effects. It is missing in the gaps.
func (r *Result) Noise() series.Series {
	return series.Series{Start: r.Complete.Start, Values: r.withGaps(r.parts.noise)}
}

// Leftovers tests a version of the adjusted series. The calendar is tested with the errors that it should have:
// those of exponential smoothing with drift.
func (r *Result) Leftovers(adjusted series.Series) Leftovers {
	s, z := r.search, r.Linear(adjusted)
	given := r.withGaps(z)
	left := Leftovers{
		Whole:  seasonality.Test(given, s.period()),
		Recent: seasonality.Test(given[max(len(z)-RecentYears*s.period(), 0):], s.period()),
	}
	left.Days = diagnostics.Test{Statistic: math.NaN(), PValue: math.NaN()}
	left.Easter = left.Days
	if g := airline.NewRegression(airline.Model{Period: 1, Theta: r.Model.Theta, SeasonalTheta: -1}, z); !g.Exact() {
		days := TradingDays
		if adjusted.Freq() == series.Quarterly {
			days = WorkingDays
		}
		left.Days = g.Test(valuesOf(s.days(days))...)
		left.Easter = g.Test(valuesOf(s.easter(UsualEasterDays))...)
	}
	return left
}

// Revisions says how much the first estimate of a change in the adjusted series was later revised, on the model's
// scale, with the parameters and effects taken as known. It is NaN for a series of under five years.
type Revisions struct {
	Span series.Span
	// Mean is the mean size of the revisions in the span, and Change that of all the series' changes.
	Mean, Change float64
}

// Revisions looks at the two years before the last, whose figures have had a year or more to settle.
func (r *Result) Revisions() Revisions {
	period, p := r.search.period(), r.parts
	n := len(p.linear)
	from, to := max(n-3*period, FewestYears*period), n-period
	start := r.Complete.Start
	revisions := Revisions{Span: series.Span{From: start.Add(from), To: start.Add(to - 1)}}
	if to-from < period {
		return Revisions{Mean: math.NaN(), Change: math.NaN()}
	}
	for i, first := range r.extractor.FirstChanges(p.linear[:to], from) {
		t := from + i
		revisions.Mean += math.Abs(p.pattern[t]-p.pattern[t-1]-first) / float64(to-from)
	}
	for t := 1; t < n; t++ {
		revisions.Change += math.Abs(p.linear[t]-p.linear[t-1]-p.pattern[t]+p.pattern[t-1]) / float64(n-1)
	}
	return revisions
}

// Untreated is the strongest outlier from a period on that the model lacks, if there is one.
func (r *Result) Untreated(from series.Period) (Outlier, bool) { return r.search.strongest(from) }
