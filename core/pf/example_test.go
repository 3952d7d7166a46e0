package pf_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
)

// Two simulated random walks move together for 100 months, and then against each other.
// The particle smoother finds the change.
func ExampleModel_Filter() {
	start := series.NewPeriod(series.Monthly, 2000, 1)
	y := series.Series{Start: start, Values: make([]float64, 200)}
	x := series.Series{Start: start, Values: make([]float64, 200)}
	random := rand.New(rand.NewPCG(1, 2))
	for t := 1; t < y.Len(); t++ {
		rho := 0.8
		if t > 100 {
			rho = -0.8
		}
		shock := random.NormFloat64()
		y.Values[t] = y.Values[t-1] + shock
		x.Values[t] = x.Values[t-1] + rho*shock + math.Sqrt(1-rho*rho)*random.NormFloat64()
	}

	model := pf.Model{
		Survey: survey.Model{
			Span:      y.Span(),
			Waves:     []survey.Wave{{Estimate: y}},
			Auxiliary: x,
			Trend:     survey.LocalLevel,
		},
		Varying: survey.LevelCorrelation,
	}
	// The parameters are taken as known here. Model.Infer estimates them.
	walk := pf.Walk{Values: pf.Values{survey.LevelSD: 1, survey.LevelSD.Aux(): 1}, GammaSD: 0.15}
	particles, err := model.Filter(context.Background(), walk, pf.Sampling{Particles: 5000, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, t := range []int{50, 150} {
		fmt.Printf("%v: correlation %.1f\n", start.Add(t), particles.Smoothed.Rho[t])
	}
	// Output:
	// 2004-03: correlation 0.8
	// 2012-07: correlation -0.8
}
