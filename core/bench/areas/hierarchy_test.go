package areas

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
	"benchdesk/core/survey"
)

// threeStages has two divisions (7, 8) of three states (0 to 5), and state 0 has a metro area and a balance (9, 6).
var threeStages = []Group{{Top, []int{7, 8}}, {7, []int{0, 1, 2}}, {8, []int{3, 4, 5}}, {0, []int{9, 6}}}

// staged gives each parent the sample of its members.
func staged(t *testing.T, areas []Area, groups []Group, w Weighting) *Hierarchy {
	t.Helper()
	for k := len(groups) - 1; k > 0; k-- {
		var samples []Sample
		for _, s := range groups[k].Members {
			samples = append(samples, areas[s].Sample)
		}
		var err error
		areas[groups[k].Parent].Sample, err = w.Combine(samples)
		if err != nil {
			t.Fatal(err)
		}
	}
	h, err := NewHierarchy(areas, groups, w, nil)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func TestEveryStageMeetsItsConstraint(t *testing.T) {
	for _, w := range []Weighting{Sum, BySize, ByPrecision} {
		areas := structuralAreas(10, 40, 4, autoregression(t, 0.5, 0.3))
		areas[9].Direct[25], areas[9].StdError[25] = math.NaN(), math.NaN()
		h := staged(t, areas, threeStages, w)
		filtered, smoothed := optimal(t, areas)
		methods := map[string][]series.Values{"pro rata": h.ProRata(filtered), "difference": h.Difference(filtered)}
		history := h.History(smoothed)
		for s, e := range benchmarked(t, h) {
			methods["filter"] = append(methods["filter"], e.Value)
			methods["history"] = append(methods["history"], history[s].Value)
			if floats.HasNaN(e.Std) || floats.HasNaN(history[s].Std) {
				t.Errorf("%s: area %d lacks a standard deviation", w, s)
			}
		}
		for name, estimates := range methods {
			of := func(s int) []float64 { return estimates[s] }
			for k := range threeStages {
				target := h.Benchmark(k, of)
				for period, sum := range h.Aggregate(k, of) {
					if k > 0 || period != 25 {
						near(t, string(w)+", "+name, sum, target[period], 1e-10)
					}
				}
			}
		}
	}
}

func TestWeightsAndSimpleAdjustments(t *testing.T) {
	samples := []Sample{
		{Direct: []float64{10}, StdError: []float64{1}, Size: []float64{100}, Error: autoregression(t, 0.5)},
		{Direct: []float64{20}, StdError: []float64{2}, Size: []float64{300}},
	}
	for w, want := range map[Weighting][3]float64{
		Sum:         {30, 5, 0.1},
		BySize:      {17.5, 37.0 / 16, 0.5 / 37},
		ByPrecision: {12, 0.8, 0.4},
	} {
		whole, err := w.Combine(samples)
		if err != nil {
			t.Fatal(err)
		}
		near(t, string(w)+" estimate", whole.Direct[0], want[0], 1e-12)
		near(t, string(w)+" variance", whole.StdError[0]*whole.StdError[0], want[1], 1e-12)
		near(t, string(w)+" autocorrelation", whole.Error.Autocorrelations[0], want[2], 1e-12)
	}
	walk := statespace.LocalLevel(1)
	h := oneStage(t, []Area{{Sample: samples[0], Signal: walk}, {Sample: samples[1], Signal: walk}}, Sum)
	model := []Estimate{{Value: series.Values{5}}, {Value: series.Values{15}}}
	near(t, "pro rata", h.ProRata(model)[0][0], 7.5, 1e-12)
	near(t, "difference", h.Difference(model)[0][0], 10, 1e-12)
}

// simulateStages returns the simulated over the stated variance, filtered and smoothed, of two divisions
// (6, 7) of three random walks each. A division's model is the true one for the sum of its states.
func simulateStages(t *testing.T, paths int) (filtered, smoothed [8]float64) {
	const periods, from = 40, 10
	rng, groups := rand.New(rand.NewPCG(9, 9)), []Group{{Top, []int{6, 7}}, {6, []int{0, 1, 2}}, {7, []int{3, 4, 5}}}
	areas := make([]Area, 8)
	for s, variance := range []float64{0.1, 0.3, 0.2, 0.5, 0.05, 0.1, 0.6, 0.65} {
		areas[s] = Area{
			Signal: statespace.LocalLevel(variance),
			Sample: Sample{StdError: make([]float64, periods), Error: autoregression(t, 0.5, 0.3)},
		}
		floats.AddConst(1+0.2*float64(s), areas[s].StdError)
	}
	for range paths {
		truth := [8][]float64{6: make([]float64, periods), 7: make([]float64, periods)}
		for s := range 6 {
			truth[s] = areas[s].draw(rng)
			floats.Add(truth[6+s/3], truth[s])
		}
		h := staged(t, areas, groups, Sum)
		_, own := optimal(t, areas)
		history := h.History(own)
		for s, e := range benchmarked(t, h) {
			for p := from; p < periods; p++ {
				filtered[s] += square((e.Value[p]-truth[s][p])/e.Std[p]) / float64(paths*(periods-from))
				standardised := (history[s].Value[p] - truth[s][p]) / history[s].Std[p]
				smoothed[s] += square(standardised) / float64(paths*(periods-from))
			}
		}
	}
	return filtered, smoothed
}

func TestFirstStageVariancesAreExactAndLowerOnesCautious(t *testing.T) {
	filtered, smoothed := simulateStages(t, 1000)
	t.Logf("simulated over stated variance: filtered %.2f, smoothed %.2f", filtered, smoothed)
	for _, ratios := range [][8]float64{filtered, smoothed} {
		for s, ratio := range ratios {
			if s >= 6 {
				near(t, "a division's ratio", ratio, 1, 0.05)
			} else if ratio > 1.05 || ratio < 0.7 {
				t.Errorf("state %d has %.2f times its stated variance", s, ratio)
			}
		}
	}
}

func TestBadHierarchiesAreRefused(t *testing.T) {
	areas := structuralAreas(3, 10, 4, survey.AR{})
	for name, groups := range map[string][]Group{
		"no groups":       nil,
		"left out":        {{Top, []int{0, 1}}},
		"twice":           {{Top, []int{0, 1, 2}}, {0, []int{1}}},
		"no such area":    {{Top, []int{0, 1, 3}}},
		"parent too late": {{0, []int{1, 2}}, {Top, []int{0}}},
		"two tops":        {{Top, []int{0, 1}}, {Top, []int{2}}},
	} {
		if _, err := NewHierarchy(areas, groups, Sum, nil); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	all := []Group{{Top, []int{0, 1, 2}}}
	areas[0].Size[4] = 0
	if _, err := NewHierarchy(areas, all, BySize, nil); err == nil {
		t.Error("a size of zero was accepted")
	}
	areas[0].StdError[4] = math.NaN()
	if _, err := NewHierarchy(areas, all, Sum, nil); err == nil {
		t.Error("a missing standard error was accepted")
	}
}
