package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"benchdesk/core/series"
	"benchdesk/internal/stats/adjust"
	"benchdesk/internal/stats/airline"
	"benchdesk/internal/stats/calendar"
	"benchdesk/internal/stats/canonical"
)

type design struct {
	airline.Model
	years int
	// find has outliers searched for, although there are none.
	find bool
}

func designs() (list []design) {
	add := func(period, years int, theta, seasonalTheta float64) {
		m := airline.Model{Period: period, Theta: theta, SeasonalTheta: seasonalTheta}
		list = append(list, design{m, years, false}, design{m, years, true})
	}
	add(12, 5, -0.4, -0.6)
	add(12, 15, -0.4, -0.6)
	add(12, 10, -0.6, -0.9)
	add(4, 6, -0.4, -0.6)
	add(4, 20, 0.2, -0.4)
	return list
}

// integrate draws a series whose differences have these autocovariances.
func integrate(rng *rand.Rand, differencing airline.Polynomial, gamma []float64, n int) []float64 {
	degree := len(differencing) - 1
	covariance := mat.NewSymBandDense(n, degree, nil)
	for i := range n {
		for j := i; j < min(i+len(gamma), n); j++ {
			covariance.SetSymBand(i, j, gamma[j-i])
		}
	}
	var factor mat.Cholesky
	factor.Factorize(covariance)
	upper, shocks, x := factor.RawU(), make([]float64, n), make([]float64, n)
	for t := range x {
		shocks[t] = rng.NormFloat64()
		for lag := range min(t, degree) + 1 {
			x[t] += upper.At(t-lag, t) * shocks[t-lag]
			if lag > 0 {
				x[t] -= differencing[lag] * x[t-lag]
			}
		}
	}
	return x
}

// simulate gives a series, and its true components in the order of the estimands.
func (d design) simulate(rng *rand.Rand) (series.Series, [adjust.OfChange + 1][]float64) {
	n, parts := d.years*d.Period, canonical.Decompose(d.Model)
	start := series.NewPeriod(series.Frequency(d.Period), 2000, 1)
	y := series.Constant(series.Span{From: start, To: start.Add(n - 1)}, 0)
	sum := make(airline.Polynomial, d.Period)
	for i := range sum {
		sum[i] = 1
	}
	var truth [adjust.OfChange + 1][]float64
	for i := range truth {
		truth[i] = make([]float64, n)
	}
	truth[adjust.OfTrend] = integrate(rng, airline.Polynomial{1, -2, 1}, parts.Trend, n)
	pattern, working := integrate(rng, sum, parts.Seasonal, n), calendar.Count(y.Span(), y.Span(), nil).Working()
	for t := range n {
		truth[adjust.OfCalendar][t] = 0.5 * working[t]
		fixed := 8 * math.Sin(2*math.Pi*float64(t)/float64(d.Period))
		truth[adjust.OfSeasonal][t] = fixed + pattern[t] + truth[adjust.OfCalendar][t]
		truth[adjust.OfIrregular][t] = math.Sqrt(parts.Irregular) * rng.NormFloat64()
		truth[adjust.OfAdjusted][t] = truth[adjust.OfTrend][t] + truth[adjust.OfIrregular][t]
		truth[adjust.OfChange][t] = truth[adjust.OfAdjusted][t] - truth[adjust.OfAdjusted][max(t-1, 0)]
		y.Values[t] = truth[adjust.OfAdjusted][t] + truth[adjust.OfSeasonal][t]
	}
	return y, truth
}

// coverage is in per cent: over all periods for the adjusted series, trend, calendar and irregular, and then in the
// last period for the adjusted series and its change.
func (d design) coverage(ctx context.Context, sets int) (shares [6]float64, err error) {
	rng := rand.New(rand.NewPCG(uint64(d.Period), uint64(d.years)))
	for range sets {
		y, truth := d.simulate(rng)
		choices := adjust.Choices{Transform: adjust.Levels, Days: adjust.WorkingDays}
		r, err := adjust.Adjust(ctx, adjust.Problem{Series: y, Choices: choices, FindOutliers: d.find})
		if err != nil {
			return shares, err
		}
		errs, err := r.Errors(ctx)
		if err != nil {
			return shares, err
		}
		last := y.Len() - 1
		score := func(column int, of adjust.Estimand, t int, estimate, weight float64) {
			if math.Abs(estimate-truth[of][t]) <= errs.Width*errs.Of[of][t] {
				shares[column] += 100 * weight / float64(sets)
			}
		}
		for t, each := 0, 1/float64(y.Len()); t <= last; t++ {
			score(0, adjust.OfAdjusted, t, r.Adjusted.Values[t], each)
			score(1, adjust.OfTrend, t, r.Trend.Values[t], each)
			score(2, adjust.OfCalendar, t, r.Calendar.Values[t], each)
			score(3, adjust.OfIrregular, t, r.Irregular.Values[t], each)
		}
		score(4, adjust.OfAdjusted, last, r.Adjusted.Values[last], 1)
		score(5, adjust.OfChange, last, r.Adjusted.Values[last]-r.Adjusted.Values[last-1], 1)
	}
	return shares, nil
}

func printCoverage(ctx context.Context, sets int) error {
	if sets == 0 {
		return nil
	}
	fmt.Println("| Series | θ, Θ | Outliers | Adjusted | Trend | Calendar | Irregular | Latest | Latest change |")
	fmt.Println("|---|---|---|--:|--:|--:|--:|--:|--:|")
	for _, d := range designs() {
		shares, err := d.coverage(ctx, sets)
		if err != nil {
			return err
		}
		search := "not sought"
		if d.find {
			search = "sought"
		}
		fmt.Printf("| %d years, %v | %g, %g | %s |",
			d.years, series.Frequency(d.Period), d.Theta, d.SeasonalTheta, search)
		for _, share := range shares {
			fmt.Printf(" %.0f |", share)
		}
		fmt.Println()
	}
	return nil
}
