package smallarea_test

import (
	"bytes"
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/dev/kindtest"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kinds/smallarea"
	"benchdesk/project"
)

var rewriteDivisions = flag.Bool("rewrite-divisions", false,
	"write the simulated data of the nine divisions example again")

// simulateDivisions returns each division's direct estimates with their standard errors, and its true values.
// The truth shares out the real national path of the recession example, smoothed over five months and given
// a seasonal. The shares wander, and the survey error has that example's variance and autocorrelations.
func simulateDivisions(t *testing.T) (surveyed []project.Series, truth []series.Series) {
	const warmUp, drift = 120, 0.008
	const note = "Simulated around the national path of the US Current Population Survey " +
		"(Bureau of Labor Statistics)."
	seasonal := [12]float64{1.11, 1.09, 1.05, 0.96, 0.96, 1.05, 1.04, 0.98, 0.96, 0.93, 0.94, 0.93}
	shares := []float64{5, 15, 16, 5, 16, 6, 11, 6, 20}
	recession := kindtest.Example(t, "recession")
	ar, err := survey.YuleWalker(recession.Analyses[0].Spec.(*smallarea.Spec).ErrorAutocorrelations)
	if err != nil {
		t.Fatal(err)
	}
	span, rng := recession.Series[0].Span(), rand.New(rand.NewPCG(2001, 3))
	national := make([]float64, span.Len())
	for _, s := range recession.Series {
		floats.Add(national, s.Values)
	}
	for range shares {
		truth = append(truth, series.Missing(span))
	}
	for month := range national {
		level := stat.Mean(national[max(month-2, 0):min(month+3, len(national))], nil) * seasonal[month%12]
		for d := range shares {
			shares[d] *= 1 + drift*rng.NormFloat64()
		}
		for d, share := range shares {
			truth[d].Values[month] = level * share / floats.Sum(shares)
		}
	}
	for d, division := range smallarea.CensusDivisions {
		scaled := make([]float64, warmUp+span.Len())
		for i := len(ar.Coefficients); i < len(scaled); i++ {
			scaled[i] = math.Sqrt(ar.NoiseVariance()) * rng.NormFloat64()
			for k, phi := range ar.Coefficients {
				scaled[i] += phi * scaled[i-1-k]
			}
		}
		stdError := truth[d].Map(func(y float64) float64 { return math.Round(10*math.Sqrt(3*y)) / 10 })
		direct := series.Missing(span)
		for month, y := range truth[d].Values {
			direct.Values[month] = math.Round(y + stdError.Values[month]*scaled[warmUp+month])
		}
		surveyed = append(surveyed, project.Series{Name: division.Name(), Note: note, Series: direct},
			project.Series{Name: division.Name() + " SE", Note: note, Series: stdError})
	}
	return surveyed, truth
}

func TestDivisionsExampleIsItsSimulation(t *testing.T) {
	p := kindtest.Example(t, "divisions")
	stored, err := p.Encode()
	if err != nil {
		t.Fatal(err)
	}
	p.Series, _ = simulateDivisions(t)
	if *rewriteDivisions {
		if err := p.Save("../../../assets/examples/55-divisions.benchdesk"); err != nil {
			t.Fatal(err)
		}
	} else if simulated, err := p.Encode(); err != nil || !bytes.Equal(stored, simulated) {
		t.Errorf("the example differs from its simulation (%v): run this test with -rewrite-divisions", err)
	}
}

func TestBenchmarkingBringsTheDivisionsNearerTheTruthIn2001(t *testing.T) {
	r := kindtest.LastReport(t, kindtest.Example(t, "divisions"))
	kindtest.BuildEveryView(t, r)
	_, truth := simulateDivisions(t)
	year := series.Span{From: series.NewPeriod(series.Monthly, 2001, 3), To: series.NewPeriod(series.Monthly, 2002, 2)}
	rootMeanSquare := func(key string) float64 {
		var errors []float64
		for d, division := range smallarea.CensusDivisions {
			estimate, _ := r.Result(division.Name() + "/" + key)
			errors = append(errors, arith.Minus(estimate, truth[d]).Over(year).Values...)
		}
		return math.Sqrt(stat.MomentAbout(2, errors, 0, nil))
	}
	with, without := rootMeanSquare("benchmarked"), rootMeanSquare("unbenchmarked")
	t.Logf("error against the truth: benchmarked %.1f, unbenchmarked %.1f, direct %.1f",
		with, without, rootMeanSquare("direct"))
	if !(with < without) {
		t.Errorf("the error is %g with benchmarking and %g without", with, without)
	}
}

func TestModelsFallBehindIn2001AndTheBenchmarkCorrectsThem(t *testing.T) {
	p := kindtest.Example(t, "recession")
	r := kindtest.LastReport(t, p)
	kindtest.BuildEveryView(t, r)
	t.Log(r.Verdict)
	alone, _ := r.Result("unbenchmarked_total")
	var shortfalls []float64
	for month := range 12 {
		period := series.NewPeriod(series.Monthly, 2001, 3+month)
		var direct, benchmarked float64
		for _, s := range p.Series {
			result, _ := r.Result(s.Name + "/benchmarked")
			direct, benchmarked = direct+s.At(period), benchmarked+result.At(period)
		}
		if !(math.Abs(benchmarked/direct-1) < 1e-9) {
			t.Errorf("in %s the groups add up to %g, not %g", period, benchmarked, direct)
		}
		shortfalls = append(shortfalls, direct/alone.At(period)-1)
	}
	lift := stat.Mean(shortfalls, nil)
	behind := floats.Count(func(x float64) bool { return x > 0 }, shortfalls)
	if behind < 11 || lift < 0.02 || lift > 0.03 {
		t.Errorf("the models are behind in %d months of 12, by %.1f%%", behind, 100*lift)
	}
}
