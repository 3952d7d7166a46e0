//go:build linux

package main

import (
	_ "embed" // for the peer's script
	"encoding/json"
	"fmt"
	"math"

	"benchdesk/core/statespace"
	"benchdesk/core/survey"
	"benchdesk/internal/dev/simulated"
)

//go:embed likelihood.py
var likelihoodScript string

// denseModel is a model as the matrices that statsmodels takes. Z has a block for each period.
type denseModel struct {
	States, Count, Diffuse, Batches int
	T, V, P, Z, H, Y                []float64
}

func densely(m statespace.Model, y []float64) denseModel {
	n, count := m.Dynamics.Dim(), m.Loading.Count()
	t, v, z := statespace.NewMatrix(n, n), statespace.NewMatrix(n, n), statespace.NewMatrix(len(y), n)
	m.Dynamics.Advance(0, t, statespace.Identity(n))
	m.Dynamics.AddNoise(0, v, 0)
	h := make([]float64, count)
	for i := range y {
		var terms statespace.Row
		terms, h[i%count] = m.Loading.Load(i/count, i%count, nil)
		for _, term := range terms {
			z.Row(i)[term.State] += term.Weight
		}
	}
	return denseModel{n, count, m.Start.Diffuse.Cols, batches, t.Data, v.Data, m.Start.Cov.Data, z.Data, h, y}
}

func dutch() {
	panel := must(simulated.NewPanel(1))
	system := must(panel.Model.System())
	panel.Values[survey.SlopeCorrelation] = 0.6
	var values []float64
	for _, p := range system.Parameters() {
		values = append(values, panel.Values[p.Name])
	}
	// Debian's statsmodels belongs to the system's Python, whichever comes first on the path.
	peer := executePeer(must(json.Marshal(densely(system.At(values), system.Data))), "/usr/bin/python3", "-c", likelihoodScript)
	difference, theirs := math.Abs(peer.metric("loglik")-system.LogLikelihood(values)), peer.metric("seconds")
	agree("the Dutch likelihood", difference, 1e-5)
	portable := benchmarkPortable("core/survey", "DutchLikelihood")
	row("One likelihood, 43-state model, 195 months", "statsmodels", theirs, timeOf(func() { system.LogLikelihood(values) }),
		fmt.Sprintf("log-likelihoods agree to %.0e; portable path %s", difference, duration(portable)))

	for _, path := range []string{"avx512", "avx2", "portable"} {
		one := benchmark("core/pf", "DutchParticleFilter/"+path, 1, "-test.benchtime=1x", "-test.count=3")
		if one.seconds == 0 {
			continue // This processor lacks the path.
		}
		two, peak := benchmark("core/pf", "DutchParticleFilter/"+path, 2, "-test.benchtime=1x", "-test.count=3"), benchmark("core/pf", "Peak/"+path, 1)
		row("Particle filter on it, 5,000 particles, "+path, "5,000 of those,", 5000*theirs, one.seconds, fmt.Sprintf(
			"%.2f times more on two cores; %.0f MB; %.0f operations a step, at %.0f%% of this path's peak of %.0f GFLOP/s",
			one.seconds/two.seconds, two.megabytes, one.metric("flop/step"), 100*one.metric("GFLOP/s")/peak.metric("GFLOP/s"), peak.metric("GFLOP/s")))
	}
}

func benchmarkPortable(dir, name string) float64 {
	return execute(nil, "go", "test", "-tags=purego", "-run=-", "-cpu=1", "-bench=^Benchmark"+name+"$", "./"+dir).metric("ns/op") / 1e9
}

func inference() {
	o := benchmark("core/pf", "DutchIndirectInference", 2, "-test.benchtime=1x")
	row("Indirect inference on it, 5 simulations, two cores", "", 0, o.seconds, fmt.Sprintf("%.0f rounds", o.metric("rounds")))
}

// areas relies on the dense benchmark to check that the two agree.
func areas() {
	const dir = "core/bench/areas"
	for _, count := range []int{9, 51} {
		size := fmt.Sprintf("/areas=%d/months=168", count)
		ours, also := benchmark(dir, "BenchmarkedFilter"+size, 1, "-test.count=3").seconds, "answers agree"
		if count == 9 {
			longer := benchmark(dir, "BenchmarkedFilter/areas=9/months=1680", 1, "-test.count=3").seconds
			also += "; ten times the months cost " + digits(longer/ours) + " times as much"
		}
		row(fmt.Sprintf("Benchmarked filter, %d areas, 168 months", count), "the printed equations in gonum,",
			benchmark(dir, "PrintedEquations"+size, 1, "-test.benchtime=1x").seconds, ours, also)
	}
}

func window() {
	timed := func(name string) float64 { return benchmark("ui", name, 2, "-test.count=3").seconds }
	row("Window: an option changed to a new chart, 19 years", "", 0, timed("OptionToChart"), "")
	row("Window: a 60 x 60 likelihood surface, drawn; IMA(2,2), 19 years", "", 0, timed("Surface/gdp"),
		"seasonal AR(1), 60 quarters to months: "+duration(timed("Surface/likelihood")))
}
