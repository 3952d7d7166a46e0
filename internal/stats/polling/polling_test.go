package polling

import (
	"math"
	"testing"

	"benchdesk/core/survey/poll"
)

func TestShareVarianceFollowsTheUnit(t *testing.T) {
	if got := ShareVariance(40, 100, 600, 1.5); got != 6 {
		t.Errorf("in per cent it is %g", got)
	}
	if got := ShareVariance(0.5, 1, 100, 1); got != 0.0025 {
		t.Errorf("as a proportion it is %g", got)
	}
}

func TestMedianQSkipsTheFirstStep(t *testing.T) {
	if got := MedianQ([]poll.Step{{Q: math.NaN()}, {Q: 9}, {Q: 1}, {Q: 2}, {Q: 4}}); got != 3 {
		t.Errorf("got %g", got)
	}
}

func TestAtBreakEvenTheFilterIsAsGoodAsThePoll(t *testing.T) {
	for _, q := range []float64{0.05, 1, 2} {
		factor := BreakEven(q)
		if ratio := poll.MSERatio(q, q*factor*factor); math.Abs(ratio-1) > 1e-12 {
			t.Errorf("at q = %g the ratio is %g", q, ratio)
		}
	}
}

func TestLeanNeedsFivePolls(t *testing.T) {
	if mean, stdError := Lean([]float64{1, 2, 3, 4, 5}); mean != 3 || math.Abs(stdError-math.Sqrt(0.5)) > 1e-15 {
		t.Errorf("got %g and %g", mean, stdError)
	}
	if _, stdError := Lean([]float64{1, 2, 3, 4}); !math.IsNaN(stdError) {
		t.Errorf("four polls give %g", stdError)
	}
}

func TestScoreSkipsMissingTruths(t *testing.T) {
	polls := []poll.Poll{{Value: 3, Variance: 9}, {Value: 50, Variance: 1}, {Value: 5, Variance: 7}}
	steps := []poll.Step{{Estimate: 3}, {Estimate: 20}, {Estimate: 3}}
	want := Accuracy{Compared: 2, PollMSE: 5, FilterMSE: 1, Bias: 2, BiasStdError: 2}
	if got := Score(polls, steps, []float64{2, math.NaN(), 2}); got != want {
		t.Errorf("got %+v", got)
	}
}
