package daily

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"benchdesk/core/series"
)

// days has, on each day of the span that is due, the number of that day in its month.
func days(t *testing.T, from, to string, due func(series.Period) bool, absent ...string) series.Series {
	first, err := series.ParsePeriod(from)
	last, err2 := series.ParsePeriod(to)
	if err != nil || err2 != nil {
		t.Fatal(err, err2)
	}
	s := series.Missing(series.Span{From: first, To: last})
	for i := range s.Values {
		if day := first.Add(i); due(day) && !slices.Contains(absent, day.String()) {
			s.Values[i] = float64(day.Date().Day())
		}
	}
	return s
}

func TestMonthsOfWeeksAndWorkingDays(t *testing.T) {
	saturday := func(p series.Period) bool { return p.Date().Weekday() == 6 }
	weekday := func(p series.Period) bool { return !isWeekend(p) }
	always := func(series.Period) bool { return true }
	nan := math.NaN()
	for name, c := range map[string]struct {
		s    series.Series
		how  series.Aggregation
		want []float64
	}{
		"five and four Saturdays": {days(t, "2022-01-01", "2022-02-26", saturday), series.Average, []float64{15, 15.5}},
		"last week to come":       {days(t, "2022-01-01", "2022-02-19", saturday), series.Sum, []float64{75, nan}},
		"late first week":         {days(t, "2022-01-08", "2022-02-26", saturday), series.Sum, []float64{nan, 62}},
		"a week absent": {
			days(t, "2022-01-01", "2022-02-26", saturday, "2022-01-15"), series.Sum, []float64{nan, 62},
		},
		"month ends on Saturday": {days(t, "2022-03-01", "2022-04-29", weekday), series.Last, []float64{31, 29}},
		"last day to come":       {days(t, "2022-03-01", "2022-04-28", weekday), series.Last, []float64{31, nan}},
		"holidays": {
			days(t, "2024-01-02", "2024-02-29", weekday, "2024-02-01"), series.First, []float64{2, 2},
		},
		"every day but one": {
			days(t, "2022-01-01", "2022-02-28", always, "2022-02-09"), series.Average, []float64{16, nan},
		},
	} {
		got := Aggregate(c.s, series.Monthly, c.how)
		if fmt.Sprintf("%.9f", got.Values) != fmt.Sprintf("%.9f", c.want) {
			t.Errorf("%s: got %v, want %v", name, got.Values, c.want)
		}
	}
}
