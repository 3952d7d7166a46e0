package montecarlo

import (
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/integrate"

	"benchdesk/internal/stats/varying"
)

func TestLoss(t *testing.T) {
	if got, want := loss([][]float64{{1, 3}, {-1, 1}}), (Loss{MSE: 3, StdError: 2, SquaredBias: 2}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestSmootherBeatsFilterBeatsTempering(t *testing.T) {
	study := Study{Replications: 25, Particles: 300, Seed: 1, KnownOnly: true}
	result, err := study.Run(t.Context(), Case{varying.RandomWalk, 200}, func() {})
	if err != nil {
		t.Fatal(err)
	}
	tempered, filter, smoother := result.Estimators[1].Rho, result.Estimators[2].Rho, result.Estimators[3].Rho
	if !(smoother.MSE < filter.MSE && filter.MSE < tempered.MSE) {
		t.Errorf("got %+v", result.Estimators)
	}
}

func TestSeedFixesAStudy(t *testing.T) {
	study := Study{Replications: 3, Particles: 50, Simulations: 2, Seed: 1}
	var results [2]Result
	for i := range results {
		var err error
		results[i], err = study.Run(t.Context(), Case{varying.RandomWalk, 60}, func() {})
		if err != nil {
			t.Fatal(err)
		}
	}
	first := results[0]
	if !reflect.DeepEqual(first, results[1]) || len(first.Estimators) != 9 || len(first.Parameters) != 5 {
		t.Errorf("got %+v and %+v", results[0], results[1])
	}
}

func TestFanHoldsTheQuantilesOfTheEstimates(t *testing.T) {
	var errors [][]float64
	for i := range 200 {
		errors = append(errors, []float64{float64(200 - i)})
	}
	f := fanOf([]float64{1000, 0}, errors)
	got := []float64{f.lower95[0], f.lower80[0], f.median[0], f.upper80[0], f.upper95[0]}
	if want := []float64{1005, 1020, 1100, 1180, 1195}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDensityLosesNothingBelowZero(t *testing.T) {
	curve := density("", []float64{0, 0, 0.02, 0.1, 0.3})
	if area := integrate.Trapezoidal(curve.X, curve.Y); curve.X[0] != 0 || math.Abs(area-1) > 0.005 {
		t.Errorf("the area from %g is %g", curve.X[0], area)
	}
}
