package varying

import (
	"math"
	"testing"
)

func TestProcessesFollowThePaper(t *testing.T) {
	// The values at t = 25, 100 and 101 of 200.
	for process, want := range map[Process][3]float64{
		Constant: {0.9, 0.9, 0.9},
		Sine:     {0.2172, 0.1, 0.1018},
		FastSine: {0.5, 0.9, 0.8929},
		Break:    {0.9, 0.9, 0.4},
		Ramp:     {0.25, 0, 0.01},
	} {
		rho := process.Path(200, nil)
		for i, period := range []int{25, 100, 101} {
			if math.Abs(rho[period-1]-want[i]) > 1e-4 {
				t.Errorf("%s at %d is %g, want %g", process, period, rho[period-1], want[i])
			}
		}
	}
}
