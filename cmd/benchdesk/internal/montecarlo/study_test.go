package montecarlo

import (
	"math"
	"reflect"
	"testing"
)

func TestProcessesFollowThePaper(t *testing.T) {
	// The values at t = 25, 100 and 101 of 200.
	for process, want := range map[Process][3]float64{
		Constant: {0.9, 0.9, 0.9}, Sine: {0.2172, 0.1, 0.1018}, FastSine: {0.5, 0.9, 0.8929}, Step: {0.9, 0.9, 0.4}, Ramp: {0.25, 0, 0.01},
	} {
		rho := process.path(200, nil)
		for i, period := range []int{25, 100, 101} {
			if math.Abs(rho[period-1]-want[i]) > 1e-4 {
				t.Errorf("%s at %d is %g, want %g", process, period, rho[period-1], want[i])
			}
		}
	}
}

func TestLoss(t *testing.T) {
	if got, want := loss([][]float64{{1, 3}, {-1, 1}}), (Loss{MSE: 3, StdError: 2, SquaredBias: 2}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestSmootherBeatsFilterBeatsTempering(t *testing.T) {
	result, err := Study{Replications: 25, Particles: 300, Seed: 1, KnownOnly: true}.Run(t.Context(), Case{RandomWalk, 200}, func() {})
	if err != nil {
		t.Fatal(err)
	}
	if tempered, filter, smoother := result.Estimators[1].Rho, result.Estimators[2].Rho, result.Estimators[3].Rho; !(smoother.MSE < filter.MSE && filter.MSE < tempered.MSE) {
		t.Errorf("got %+v", result.Estimators)
	}
}

func TestSeedFixesAStudy(t *testing.T) {
	var results [2]Result
	for i := range results {
		var err error
		if results[i], err = (Study{Replications: 3, Particles: 50, Simulations: 2, Seed: 1}).Run(t.Context(), Case{RandomWalk, 60}, func() {}); err != nil {
			t.Fatal(err)
		}
	}
	if !reflect.DeepEqual(results[0], results[1]) || len(results[0].Estimators) != 9 || len(results[0].Parameters) != 5 {
		t.Errorf("got %+v and %+v", results[0], results[1])
	}
}
