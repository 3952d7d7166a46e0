package profile

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestTwoPeaksGiveTwoStretches(t *testing.T) {
	f := func(at []float64) float64 { return math.Cos(at[0]) }
	xs := floats.Span(make([]float64, 20), -2, 7)
	var ys []float64
	for _, x := range xs {
		ys = append(ys, math.Cos(x))
	}
	want := []float64{-math.Pi / 3, math.Pi / 3, 5 * math.Pi / 3, 7}
	if got := Interval(f, xs, ys, 0.5); len(got) != len(want) || !floats.EqualApprox(got, want, 1e-4) {
		t.Errorf("got %v, want %v", got, want)
	}
}
