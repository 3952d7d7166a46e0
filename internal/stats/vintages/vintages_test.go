package vintages

import (
	"math"
	"testing"

	"benchdesk/core/bench"
	"benchdesk/core/series"

	"gonum.org/v1/gonum/floats"
)

// doubled is a problem whose twelve annual totals are twice its indicator, which grows by 2% a quarter.
func doubled(method bench.Method, proportional bool) bench.Problem {
	x := series.Series{Start: series.NewPeriod(series.Quarterly, 2000, 1)}
	for t := range 48 {
		x.Values = append(x.Values, 100*math.Pow(1.02, float64(t)))
	}
	return bench.Problem{
		Target:      bench.Named{Name: "y", Series: times(x, 2).Aggregate(series.Annual, series.Sum)},
		Indicators:  []bench.Named{{Name: "x", Series: x}},
		Frequency:   series.Quarterly,
		Aggregation: series.Sum,
		Method:      method,
		Adjustment:  bench.Adjustment{Proportional: proportional, Differences: 1},
	}
}

func times(s series.Series, factor float64) series.Series {
	return s.Map(func(v float64) float64 { return factor * v })
}

func TestTheTrueModelRanksFirstAndAFailingOneDropsOut(t *testing.T) {
	problems := []bench.Problem{
		doubled(bench.DentonCholette, false), doubled("unknown", true), doubled(bench.DentonCholette, true),
	}
	records, err := Rank(t.Context(), problems, 5, 4)
	if err != nil || len(records) != 2 {
		t.Fatalf("got %d records: %v", len(records), err)
	}
	best, other := records[0], records[1]
	if best.Problem != 2 || best.Score() > 1e-9 || len(best.Misses) != 5 {
		t.Errorf("the best is %+v", best)
	}
	if !other.WorseThan(best) || best.WorseThan(other) {
		t.Errorf("the scores are %v and %v", best.Score(), other.Score())
	}
}

func TestSplitGivesEachCauseItsPart(t *testing.T) {
	withIndicators, withTotals := doubled(bench.ProRata, true), doubled(bench.ProRata, true)
	withTotals.Target.Series = times(withTotals.Target.Series, 1.5)
	x := withIndicators.Indicators[0].Series
	c, err := Split(t.Context(), times(x, 2), times(x, 3.25), withIndicators, withTotals)
	if err != nil {
		t.Fatal(err)
	}
	for i, v := range x.Values {
		got := []float64{c[0].Values[i], c[1].Values[i], c[2].Values[i]}
		if !floats.EqualApprox(got, []float64{0, v, v / 4}, 1e-9) {
			t.Fatalf("where the indicator is %v, the parts are %v", v, got)
		}
	}
}

func TestOnlyNearErrorsAreCalledAlike(t *testing.T) {
	missing := func(misses ...float64) *Record {
		r := &Record{Misses: misses}
		r.Revision.Add(100, 100)
		for _, miss := range misses {
			r.Forecast.Add(100, 100-miss)
		}
		return r
	}
	for want, pair := range map[Standing][2]*Record{
		Alike:       {missing(1.1, -1, 1.2), missing(1, 1, -1)},
		Undecided:   {missing(0.5, -8.6, 1), missing(1, 1, -1)},
		Worse:       {missing(5, -5.1, 4.9), missing(1, 1, -1)},
		LittleWorse: {missing(0.05, -0.051, 0.049), missing(0.01, 0.01, -0.01)},
	} {
		if got := pair[0].Against(pair[1]); got != want {
			t.Errorf("%v beside %v is %q, want %q", pair[0].Misses, pair[1].Misses, got, want)
		}
	}
}
