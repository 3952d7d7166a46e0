package areas

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/statespace"
	"benchdesk/core/survey"
)

func gls(t *testing.T, a Area) Estimates {
	t.Helper()
	e, err := a.GLS(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestGLSIsKalmanForIndependentErrors(t *testing.T) {
	a := structuralAreas(1, 60, 12, survey.AR{})[0]
	a.Direct[3], a.Direct[40] = math.NaN(), math.NaN()
	kalman, _, err := a.Optimal()
	if err != nil {
		t.Fatal(err)
	}
	agree(t, gls(t, a), kalman, 1e-9)
}

func TestGLSIsThePrintedFilterAndLosesLittle(t *testing.T) {
	areas := structuralAreas(1, 60, 12, rotating(t))
	got := gls(t, areas[0])
	agree(t, got, printed{areas: areas, kappa: 1e8}.run(t)[0], 1e-4)
	best, _ := optimal(t, areas)
	if ratio := got.Std[59] / best[0].Std[59]; ratio <= 1 || ratio > 1.05 {
		t.Errorf("the GLS filter's standard deviation is %g times the optimal one", ratio)
	}
}

type noisyAuxiliary struct{ statespace.Fixed }

func (l noisyAuxiliary) Load(t, i int, z statespace.Row) (statespace.Row, float64) {
	z, _ = l.Fixed.Load(t, i, z)
	return z, 0.4 * float64(i)
}

// awkwardAreas differ in model and error, end their diffuse phases at different times, and have gaps.
func awkwardAreas(t *testing.T) []Area {
	areas := structuralAreas(5, 30, 4, autoregression(t, 0.5, 0.3, 0.25))
	areas[1].Signal, areas[1].Error = statespace.LocalLevel(0.5), survey.AR{}
	shift := statespace.NewMatrix(30, 1)
	floats.AddConst(1, shift.Data[20:])
	areas[2].Signal, areas[2].Error = statespace.Extend(areas[2].Signal, shift), autoregression(t, 0.7)
	areas[3].Direct[2], areas[3].Direct[15] = math.NaN(), math.NaN()
	// The auxiliary series sees the same diffuse level, besides one of its own.
	areas[4].Signal = statespace.Model{
		Start: statespace.Start{Diffuse: statespace.Identity(2)},
		Dynamics: &statespace.Sparse{
			Size: 2, T: []statespace.Entry{{Value: 1}, {Row: 1, Col: 1, Value: 1}},
			V: []statespace.Entry{{Value: 0.3}, {Row: 1, Col: 1, Value: 0.2}, {Row: 1, Value: 0.1}},
		},
		Loading: noisyAuxiliary{statespace.Fixed{{{Weight: 1}}, {{Weight: 0.5}, {State: 1, Weight: 1}}}},
	}
	areas[4].Auxiliary = areas[3].Direct
	return areas
}

func TestDiffuseStartIsTheLimitOfThePrintedEquations(t *testing.T) {
	for _, w := range []Weighting{Sum, BySize, ByPrecision} {
		areas := awkwardAreas(t)
		h := oneStage(t, areas, w)
		want := printed{areas: areas, weights: h.groups[0].weights, kappa: 1e8}.run(t)
		for s, got := range benchmarked(t, h) {
			agree(t, got, want[s], 1e-4)
		}
	}
}

func TestProperStartGivesThePrintedEquationsExactly(t *testing.T) {
	areas := awkwardAreas(t)
	for s := range areas {
		areas[s].Signal.Start = statespace.Start{Cov: statespace.Identity(areas[s].Signal.Dynamics.Dim())}
	}
	h := oneStage(t, areas, BySize)
	want := printed{areas: areas, weights: h.groups[0].weights}.run(t)
	for s, got := range benchmarked(t, h) {
		agree(t, got, want[s], 1e-10)
	}
}

func TestVectorKernelAgreesWithThePortablePath(t *testing.T) {
	if !hasKernel {
		t.Skip("this processor or build has no vector kernel")
	}
	areas := structuralAreas(7, 30, 12, rotating(t))
	h := oneStage(t, areas, Sum)
	var members []*Area
	for s := range areas {
		members = append(members, &areas[s])
	}
	portable := newFilter(members)
	portable.cov.product.portable = true
	want, err := portable.run(t.Context(), h.groups[0].weights, h.total)
	if err != nil {
		t.Fatal(err)
	}
	for s, got := range benchmarked(t, h) {
		agree(t, got, want[s], 1e-9)
	}
}

// modelFiveOne is the paper's 5.1. An AR(30) stands for its MA(3), whose weights have died out by then.
func modelFiveOne(t *testing.T) []Area {
	theta, rho := []float64{1, 0.55, 0.30, 0.10}, make([]float64, 30)
	for k := 1; k < len(theta); k++ {
		rho[k-1] = floats.Dot(theta[k:], theta[:len(theta)-k]) / floats.Dot(theta, theta)
	}
	var areas []Area
	for _, variances := range [][2]float64{{0.01, 0.30}, {0.88, 0.08}, {1.2, 1.21}} {
		a := Area{
			Signal: statespace.LocalLevel(variances[0]),
			Sample: Sample{Direct: make([]float64, 45), StdError: make([]float64, 45)},
		}
		a.Error = autoregression(t, rho...)
		floats.AddConst(math.Sqrt(variances[1]), a.StdError)
		areas = append(areas, a)
	}
	return areas
}

// The paper's Table 1 does not follow from its model. These figures are from 4.4, D.3 and D.4, worked independently.
func TestModelFiveOne(t *testing.T) {
	areas := modelFiveOne(t)
	f := newFilter([]*Area{&areas[0], &areas[1], &areas[2]})
	for period := range 44 {
		f.observe(period)
		if err := f.constrain(period, []float64{1, 1, 1}, 0); err != nil {
			t.Fatal(err)
		}
		f.cov.flush()
		f.predict(period)
	}
	results := benchmarked(t, oneStage(t, areas, Sum))
	for s, want := range [][2]float64{{0.11295, 0.06221}, {0.07947, 0.04161}, {1.25821, 0.61527}} {
		b := f.blocks[s]
		near(t, "variance", results[s].Std[44]*results[s].Std[44], want[0], 5e-6)
		near(t, "covariance with the survey error", f.cov.row(b.u)[b.x]*b.StdError[44], want[1], 5e-6)
	}
}

func TestSimulationAgreesWithTheVariances(t *testing.T) {
	const paths = 2000
	areas, rng := modelFiveOne(t), rand.New(rand.NewPCG(5, 1))
	var results []Estimates
	var squares [3]float64
	for range paths {
		truth := [3][]float64{areas[0].draw(rng), areas[1].draw(rng), areas[2].draw(rng)}
		results = benchmarked(t, oneStage(t, areas, Sum))
		for s, e := range results {
			squares[s] += square(e.Value[44]-truth[s][44]) / paths
		}
	}
	for s, e := range results {
		near(t, "simulated over theoretical variance", squares[s]/(e.Std[44]*e.Std[44]), 1, 3*math.Sqrt(2.0/paths))
	}
}

func TestLongRunStaysBetweenOptimalAndDirect(t *testing.T) {
	areas := structuralAreas(4, 1680, 12, rotating(t))
	best, _ := optimal(t, areas)
	for s, e := range benchmarked(t, oneStage(t, areas, Sum)) {
		for period, std := range e.Std {
			if !(std >= best[s].Std[period]*(1-1e-9)) {
				t.Fatalf("area %d, period %d: %g is below the optimal %g", s, period, std, best[s].Std[period])
			}
		}
		// In a single period the benchmark's error can outweigh the model's gain.
		if ratio := floats.Sum(e.Std[1560:]) / floats.Sum(areas[s].StdError[1560:]); !(ratio < 1) {
			t.Errorf("area %d ends with %g times the direct estimate's error", s, ratio)
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	inUnit := func(unit float64) []Estimates {
		areas := structuralAreas(3, 40, 4, autoregression(t, 0.5))
		for s := range areas {
			floats.Scale(unit, areas[s].Direct)
			floats.Scale(unit, areas[s].StdError)
			areas[s].Signal = statespace.Sum(statespace.LocalLinearTrend(0, square(0.1*unit)), seasonal(4, 0))
			areas[s].Components = nil
		}
		results := benchmarked(t, oneStage(t, areas, Sum))
		for _, e := range results {
			floats.Scale(1/unit, e.Value)
			floats.Scale(1/unit, e.Std)
		}
		return results
	}
	for s, want := range inUnit(1) {
		agree(t, inUnit(1e-9)[s], want, 1e-9)
		agree(t, inUnit(1e9)[s], want, 1e-9)
	}
}

func TestAreasWithoutErrorKeepTheirValues(t *testing.T) {
	areas := structuralAreas(2, 20, 4, survey.AR{})
	for exact := range areas {
		clear(areas[exact].StdError)
		got := benchmarked(t, oneStage(t, areas, Sum))[exact]
		if !floats.EqualApprox(got.Value, areas[exact].Direct, 1e-10) {
			t.Errorf("area %d moved to %v", exact, got.Value)
		}
	}
	h, err := NewHierarchy(areas, []Group{{Top, []int{0, 1}}}, Sum, areas[0].Direct)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := h.Filter(t.Context()); err == nil {
		t.Error("exact areas met another total")
	}
}

func TestFilterStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := oneStage(t, modelFiveOne(t), Sum).Filter(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func benchmarkSizes(b *testing.B, sizes [][2]int, run func(b *testing.B, h *Hierarchy)) {
	for _, size := range sizes {
		b.Run(fmt.Sprintf("areas=%d/months=%d", size[0], size[1]), func(b *testing.B) {
			run(b, oneStage(b, structuralAreas(size[0], size[1], 12, rotating(b)), Sum))
		})
	}
}

func BenchmarkBenchmarkedFilter(b *testing.B) {
	benchmarkSizes(b, [][2]int{{9, 168}, {51, 168}, {9, 1680}}, func(b *testing.B, h *Hierarchy) {
		for b.Loop() {
			benchmarked(b, h)
		}
	})
}

// BenchmarkProduct runs the same filter with the vector kernel and with gonum's Gemm.
func BenchmarkProduct(b *testing.B) {
	for _, name := range []string{"kernel", "gonum"} {
		b.Run(name, func(b *testing.B) {
			benchmarkSizes(b, [][2]int{{9, 168}, {51, 168}}, func(b *testing.B, h *Hierarchy) {
				var members []*Area
				for s := range h.areas {
					members = append(members, &h.areas[s])
				}
				for b.Loop() {
					f := newFilter(members)
					f.cov.product.portable = name == "gonum"
					if _, err := f.run(b.Context(), h.groups[0].weights, h.total); err != nil {
						b.Fatal(err)
					}
				}
			})
		})
	}
}

// BenchmarkPrintedEquations takes minutes for 51 areas. It also checks that the answers agree.
func BenchmarkPrintedEquations(b *testing.B) {
	benchmarkSizes(b, [][2]int{{9, 168}, {51, 168}}, func(b *testing.B, h *Hierarchy) {
		var want []Estimates
		for b.Loop() {
			want = printed{areas: h.areas, weights: h.groups[0].weights, kappa: 1e8}.run(b)
		}
		for s, got := range benchmarked(b, h) {
			agree(b, got, want[s], 1e-4)
		}
	})
}
