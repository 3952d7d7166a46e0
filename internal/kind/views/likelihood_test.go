package views

import (
	"testing"

	"benchdesk/internal/kind/arith"
)

func TestAFixedValueIsMarkedBesideThePeak(t *testing.T) {
	axis := Axis{Name: "rho", Best: 0.9, Values: arith.Evenly(0, 1, 5)}
	hill := func(at []float64) (height float64) {
		for _, x := range at {
			height -= 500 * (x - 0.25) * (x - 0.25)
		}
		return height
	}
	plot := LikelihoodPlot{Axes: []Axis{axis, axis}, Fixed: true, Function: func() Function { return hill }}
	grid, err := plot.grid(t.Context())
	if err != nil || *grid.Fixed != [2]float64{0.9, 0.9} || *grid.Best != [2]float64{0.25, 0.25} {
		t.Errorf("the grid is %+v, with the error %v", grid, err)
	}
	content, err := plot.curve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	drawn := content.Chart.Plot
	fixed, peak := drawn.Curves[1], drawn.Curves[2]
	if fixed.Name != "Fixed value" || fixed.X[0] != 0.9 || peak.X[0] != 0.25 || drawn.Depth < peak.Y[0]-fixed.Y[0] {
		t.Errorf("the marks are %+v and %+v, drawn to a depth of %v", fixed, peak, drawn.Depth)
	}
}
