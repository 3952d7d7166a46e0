package main

import (
	"math"
	"math/rand/v2"

	"benchdesk/core/series"
	"benchdesk/internal/dev/reference"
)

// design says how quarters are simulated: 20 + 2x + 2u, or x times (2 + 0.02u), where u has unit innovations.
type design struct {
	preset, truth string
	// rho is the autocorrelation of u, or of its changes if it is integrated.
	rho                      float64
	integrated, proportional bool
}

var designs = []design{
	{preset: "fernandez", truth: "Random walk", integrated: true},
	{preset: "denton", truth: "Ratio is a random walk", integrated: true, proportional: true},
	{preset: "growth-rates", truth: "Ratio is a random walk", integrated: true, proportional: true},
	{preset: "pro-rata", truth: "Ratio is a random walk", integrated: true, proportional: true},
	{preset: "chow-lin", truth: "AR(1), rho 0.5", rho: 0.5},
	{preset: "chow-lin", truth: "AR(1), rho 0.9", rho: 0.9},
	{preset: "chow-lin", truth: "Random walk", integrated: true},
	{preset: "litterman", truth: "Changes are AR(1), rho 0.5", rho: 0.5, integrated: true},
	{preset: "litterman", truth: "Random walk", integrated: true},
}

// simulate draws eleven years of quarters for each set. The indicator is a growing random walk.
func simulate(d design, sets int) []trial {
	span := series.Span{From: year(2000), To: year(2010)}.In(series.Quarterly)
	cases := make([]trial, sets)
	for set := range cases {
		random := rand.New(rand.NewPCG(uint64(set), 1))
		x, y := series.Missing(span), series.Missing(span)
		level, walk := 100.0, 0.0
		autoregression := random.NormFloat64() / math.Sqrt(1-d.rho*d.rho)
		for t := range x.Values {
			level *= math.Exp(0.005 + 0.015*random.NormFloat64())
			autoregression = d.rho*autoregression + random.NormFloat64()
			walk += autoregression
			u := autoregression
			if d.integrated {
				u = walk
			}
			x.Values[t] = level
			y.Values[t] = 20 + 2*level + 2*u
			if d.proportional {
				y.Values[t] = level * (2 + 0.02*u)
			}
		}
		cases[set] = trial{y, x, series.Sum}
	}
	return cases
}

func year(y int) series.Period { return series.NewPeriod(series.Annual, y, 1) }

// realCases takes nine pairs of US series over the twenty years that end in each given year, and the year after.
func realCases(lastTotals ...int) (cases []trial) {
	const quarterly, monthly = "us-quarterly.csv", "us-monthly.csv"
	for _, pair := range []struct {
		file, truth, indicator string
		aggregation            series.Aggregation
	}{
		{quarterly, "real_gdp", "industrial_production", series.Average},
		{quarterly, "real_gdp", "payrolls", series.Average},
		{quarterly, "real_consumption", "payrolls", series.Average},
		{quarterly, "real_consumption", "real_gdp", series.Average},
		{quarterly, "real_investment", "industrial_production", series.Average},
		{quarterly, "real_investment", "real_gdp", series.Average},
		{quarterly, "m2_last", "currency_last", series.Last},
		{monthly, "employment", "payrolls", series.Average},
		{monthly, "consumption", "personal_income", series.Average},
	} {
		truth, indicator := reference.US(pair.file, pair.truth), reference.US(pair.file, pair.indicator)
		for _, last := range lastTotals {
			span := series.Span{From: year(last - 19), To: year(last + 1)}
			cases = append(cases, trial{truth.Over(span), indicator.Over(span), pair.aggregation})
		}
	}
	return cases
}
