// Command disaggregationbands prints the tables of docs/evidence/disaggregation-bands.md: how often the 95% band of
// each method, with its default settings, holds the true values.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

func main() {
	sets := flag.Int("sets", 2000, "simulated data sets for each row")
	flag.Parse()
	ctx := context.Background()
	fmt.Println("| Method | Simulated truth |" + heading)
	for _, d := range designs {
		printRow(ctx, d.preset, d.truth, simulate(d, *sets))
	}
	fmt.Println("\n| Method | Extrapolated year |" + heading)
	calm := realCases(1979, 1985, 1991, 1997, 2003, 2008, 2013, 2018)
	for _, preset := range []string{
		"chow-lin", "fernandez", "fernandez-trend", "litterman", "denton", "cholette-dagum", "growth-rates",
		"chow-lin-log", "fernandez-log", "dynamic", "pro-rata", "uniform", "spline",
	} {
		printRow(ctx, preset, "Up to 2019", calm)
	}
	for _, preset := range []string{"chow-lin", "fernandez", "litterman", "denton"} {
		printRow(ctx, preset, "2020 or 2021", realCases(2019, 2020))
	}
}

const heading = " Band, inside | Band, extrapolated | 1.96 std, inside | 1.96 std, extrapolated | Width |\n" +
	"|---|---|---|---|---|---|---|"

func printRow(ctx context.Context, preset, label string, cases []trial) {
	s, err := measure(ctx, preset, cases)
	if err != nil {
		log.Fatalf("%s: %v", preset, err)
	}
	width := ""
	if s.widths > 0 {
		width = words.Fixed(math.Exp(s.logWidth/s.widths), 2)
	}
	fmt.Printf("| `%s` | %s | %v | %v | %v | %v | %s |\n",
		preset, label, s.inside.band, s.outside.band, s.inside.plain, s.outside.plain, width)
}

// trial is a series whose true path is known. Its totals are given up to a year before the indicator ends.
type trial struct {
	truth, indicator series.Series
	aggregation      series.Aggregation
}

// share counts the periods that a band holds.
type share struct{ held, all int }

func (s *share) add(held bool) {
	s.all++
	if held {
		s.held++
	}
}

func (s share) percent() float64 { return 100 * float64(s.held) / float64(s.all) }

func (s share) String() string {
	if s.all == 0 {
		return ""
	}
	return words.Fixed(s.percent(), 1)
}

// coverage sets the band beside the plain one of 1.96 standard deviations.
type coverage struct{ band, plain share }

type score struct {
	inside, outside coverage
	// logWidth sums the logarithm of the band's width over the plain one's, in so many periods inside the totals.
	logWidth, widths float64
}

func measure(ctx context.Context, preset string, cases []trial) (s score, err error) {
	for _, c := range cases {
		totals := c.truth.Aggregate(series.Annual, c.aggregation)
		totals.Values = totals.Values[:totals.Len()-1]
		inputs := kind.Inputs{{Name: "y", Series: totals}, {Name: "x", Series: c.indicator}}
		plain := &disaggregation.Spec{
			Target: "y", Indicators: []string{"x"}, Aggregation: c.aggregation, Frequency: c.truth.Freq().String(),
		}
		spec, err := kind.With(plain, inputs, report.Setting{Key: "preset", Text: preset})
		if err != nil {
			return s, err
		}
		result, err := bench.Disaggregate(ctx, spec.(*disaggregation.Spec).Problem(inputs))
		if err != nil {
			return s, err
		}
		lower, upper, err := result.Band(ctx)
		if err != nil {
			return s, err
		}
		s.add(c.truth, totals.Span(), result, lower, upper)
	}
	return s, nil
}

// add leaves out the periods that a stock gives outright. A missing band counts as a miss.
func (s *score) add(truth series.Series, years series.Span, r *bench.Result, lower, upper series.Series) {
	for t, estimate := range r.Estimate.Values {
		period, width := r.Estimate.Start.Add(t), upper.Values[t]-lower.Values[t]
		if width == 0 {
			continue
		}
		part, value := &s.outside, truth.At(period)
		if years.Contains(period) {
			part = &s.inside
		}
		part.band.add(lower.Values[t] <= value && value <= upper.Values[t])
		half := arith.Z95 * r.Std.Values[t]
		if math.IsNaN(half) {
			continue
		}
		part.plain.add(math.Abs(value-estimate) <= half)
		if years.Contains(period) {
			s.logWidth += math.Log(width / (2 * half))
			s.widths++
		}
	}
}
