package slips

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"benchdesk/core/series"
)

func from(start string, values ...float64) series.Series {
	p, err := series.ParsePeriod(start)
	if err != nil {
		panic(err)
	}
	return series.Series{Start: p, Values: values}
}

// simulated grows slowly, with 1% of noise, and is multiplied by the pattern in turn.
func simulated(start string, length int, pattern ...float64) series.Series {
	random := rand.New(rand.NewPCG(1, 2))
	s := from(start, make([]float64, length)...)
	for i := range s.Values {
		s.Values[i] = (1000 + float64(i)) * (1 + 0.01*random.NormFloat64()) * pattern[i%len(pattern)]
	}
	return s
}

// scaled multiplies the figures from position first up to end.
func scaled(s series.Series, first, end int, factor float64) series.Series {
	s.Values = slices.Clone(s.Values)
	for i := first; i < end; i++ {
		s.Values[i] *= factor
	}
	return s
}

func outline(found []Finding) string {
	var parts []string
	for _, f := range found {
		name := []string{"shock", "jump", "decimal", "unit", "zero", "year to date", "part"}[f.Kind]
		parts = append(parts, fmt.Sprint(name, " ", f.Span))
	}
	return strings.Join(parts, "; ")
}

func TestFindings(t *testing.T) {
	gap := math.NaN()
	quarters := simulated("2010-Q1", 40, 0.8, 1, 0.9, 1.5)
	harvest := simulated("2010-Q1", 40, 0, 1, 4, 2)
	crossing := quarters.Map(func(x float64) float64 { return x - 1000 })
	weekdays := simulated("2024-01-01", 400, 1, 1, 1, 1, 2, 0, gap)
	weeks := simulated("2020-01-04", 1400, 1, gap, gap, gap, gap, gap, gap)
	christmas := simulated("2015-01-01", 2000, 1)
	for year := 2015; year < 2020; year++ {
		day := from(fmt.Sprint(year, "-12-25")).Start.Sub(christmas.Start)
		christmas.Values[day] /= 3
	}
	for name, c := range map[string]struct {
		series.Series
		want string
	}{
		"seasonal":          {quarters, ""},
		"latest":            {scaled(quarters, 39, 40, 10), "decimal 2019-Q4"},
		"first":             {scaled(quarters, 0, 1, 0.1), "decimal 2010-Q1"},
		"negative":          {scaled(scaled(quarters, 0, 40, -1), 7, 8, 10), "decimal 2011-Q4"},
		"unit, put right":   {scaled(quarters, 8, 20, 1000), "unit 2012-Q1 to 2014-Q4"},
		"new base":          {scaled(quarters, 30, 40, 0.75), "jump 2017-Q3"},
		"no seasonal peak":  {scaled(quarters, 39, 40, 0.6), "jump 2019-Q4"},
		"shock":             {scaled(scaled(quarters, 21, 23, 0.8), 21, 22, 0.7), "shock 2015-Q2 to 2015-Q3"},
		"slip after shock":  {scaled(scaled(quarters, 21, 40, 0.7), 22, 23, 10), "jump 2015-Q2; decimal 2015-Q3"},
		"wrong sign":        {scaled(quarters, 20, 21, -1), "shock 2015-Q1"},
		"zeros":             {scaled(quarters, 37, 40, 0), "zero 2019-Q2 to 2019-Q4"},
		"seasonal zeros":    {harvest, ""},
		"zero in season":    {scaled(harvest, 38, 39, 0), "zero 2019-Q3"},
		"crossing zero":     {crossing, ""},
		"crossing, slipped": {scaled(crossing, 39, 40, 10), "jump 2019-Q4"},
		"counts":            {from("2020-01", 0, 1, 0, 0, 3, 1, 0, 2, 0, 0, 1, 5, 0, 1, 2, 0, 0, 4), ""},
		"dummy":             {from("2020-Q1", 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0), ""},
		"tariff":            {from("2020-Q1", 50, 50, 50, 50, 55, 55, 55, 55, 55, 62, 62, 62, 62), ""},
		"tariff, new base":  {from("2020-Q1", 50, 50, 50, 51, 51, 51, 51, 52, 52, 52, 52, 80, 80), "jump 2022-Q4"},
		"five years, base":  {from("2015", 100, 104, 106, 150, 155), "jump 2018"},
		"constant, slipped": {from("2020-Q1", 60, 60, 60, 60, 60, 60, 600), "decimal 2021-Q3"},
		"one December":      {scaled(simulated("2020-01", 18, 1), 11, 12, 2), ""},
		"short":             {from("2020", 100, 130, 120), ""},
		"short, slipped":    {from("2020", 100, 103, 1050), "decimal 2022"},
		"census":            {from("2000", 200, gap, gap, gap, 230, gap, 241, gap, gap, 25100), "decimal 2009"},
		"weekdays":          {weekdays, ""},
		"weekdays, slipped": {scaled(weekdays, 399, 400, 10), "decimal 2025-02-03"},
		"weeks":             {scaled(weeks, 700, 701, 0), "zero 2021-12-04"},
		"Christmas":         {christmas, ""},
		"fiscal year to date": {
			from("2020-Q2", 100, 203, 301, 410, 104, 210, 318, 425, 108), "year to date 2020-Q2 to 2022-Q2",
		},
		"last year to date": {
			from("2020-Q1", 100, 103, 101, 110, 104, 106, 105, 115, 108, 219, 328), "year to date 2022-Q1 to 2022-Q3",
		},
	} {
		if got := outline(Find(c.Series)); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestTheIndicatorTellsAPartTotalFromARealFall(t *testing.T) {
	indicator := simulated("2010-Q1", 40, 0.8, 1, 0.9, 1.3)
	totals := indicator.Aggregate(series.Annual, series.Sum)
	fallen := scaled(totals, 9, 10, 0.7)
	for name, c := range map[string]struct {
		totals, indicator series.Series
		want              string
	}{
		"part of a year":    {fallen, indicator, "part 2019"},
		"no indicator":      {fallen, series.Series{}, "part 2019"},
		"both fell":         {fallen, scaled(indicator, 36, 40, 0.7), "jump 2019"},
		"indicator slipped": {totals, scaled(indicator, 38, 40, 1000), ""},
	} {
		if got := outline(FindInTotals(c.totals, c.indicator)); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestWildSeriesGiveFindingsWithinTheirSpan(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	values := []float64{1, 2, 1000, 0, math.NaN(), -1, 1e308, 5e-324, -1e308, math.Inf(1)}
	starts := []string{"2000", "2000-S2", "2000-Q3", "2000-05", "1969-12-25"}
	draw := func() series.Series {
		s, choices := from(starts[random.IntN(len(starts))]), 1+random.IntN(len(values))
		for range random.IntN(30) {
			s.Values = append(s.Values, values[random.IntN(choices)])
		}
		return s
	}
	for range 5000 {
		s := draw()
		for _, f := range FindInTotals(s, draw()) {
			if f.Span.Len() == 0 || !s.Trim().Span().Contains(f.Span.From) || !s.Trim().Span().Contains(f.Span.To) {
				t.Fatalf("%v gives %+v", s, f)
			}
		}
	}
}

func BenchmarkFind(b *testing.B) {
	for _, s := range []series.Series{
		simulated("2000-Q1", 100, 1, 2), simulated("1970-01", 600, 1, 2), simulated("1800-01-01", 100_000, 1),
	} {
		b.Run(fmt.Sprint(s.Len()), func(b *testing.B) {
			for b.Loop() {
				Find(s)
			}
		})
	}
}
