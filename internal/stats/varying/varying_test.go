package varying

import (
	"math"
	"testing"
)

func TestConstancyPaysForEachModelTried(t *testing.T) {
	// With two degrees of freedom the p-value is exp(-gain).
	if got := ConstancyPValue([]Alternative{{3, 2}, {-1, 7}}); math.Abs(got-2*math.Exp(-3)) > 1e-14 {
		t.Errorf("got %g", got)
	}
	if got := ConstancyPValue(nil); !math.IsNaN(got) {
		t.Errorf("no model gives %g", got)
	}
}

func TestScoresSkipMissingTruths(t *testing.T) {
	truth := []float64{1, math.NaN(), 3}
	if got := MeanSquaredError([]float64{2, 9, 0}, truth); got != 5 {
		t.Errorf("the mean squared error is %g", got)
	}
	if got := Coverage([]float64{0, 0, 0}, []float64{2, 2, 2}, truth); got != 50 {
		t.Errorf("the coverage is %g", got)
	}
}

func TestABriefRecoveryDoesNotCutASpell(t *testing.T) {
	if from, to := SpellBelow([]float64{0.4, 0.9, 0.9, 0.1, 0.6, 0.1, 0.2, 0.9}, 0.5, 5); from != 3 || to != 6 {
		t.Errorf("got %d to %d", from, to)
	}
}
