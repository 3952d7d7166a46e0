package statespace_test

import (
	"fmt"
	"log"
	"math"

	"benchdesk/core/statespace"
)

// A model is a sum of components. Here a random walk is seen through noise, and the third value is missing.
// The figures are made up.
func ExampleRecord() {
	model := statespace.Sum(statespace.LocalLevel(1), statespace.WhiteNoise(2))
	y := []float64{10, 13, math.NaN(), 15}
	history := statespace.Record(model, statespace.Column(y))
	smoother := history.Smooth()
	level := statespace.Row{{State: 0, Weight: 1}}
	for t := range y {
		filtered, _ := history.Filtered(t, level)
		smoothed, variance := smoother.Signal(t, level)
		fmt.Printf("filtered %.2f, smoothed %.2f with variance %.2f\n", filtered, smoothed, variance)
	}
	// Output:
	// filtered 10.00, smoothed 11.69 with variance 1.08
	// filtered 11.80, smoothed 12.54 with variance 0.92
	// filtered 11.80, smoothed 13.15 with variance 1.27
	// filtered 13.77, smoothed 13.77 with variance 1.23
}

// The smoothest quarters that add up to two annual totals are those of a random walk.
func ExampleSmoothTotals() {
	years := []statespace.Total{{From: 0, To: 3, Scale: 1}, {From: 4, To: 7, Scale: 1}}
	totals := statespace.Column([]float64{400, 488})
	quarters, err := statespace.SmoothTotals(statespace.LocalLevel(1), nil, 8, years, totals)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", quarters.Signal.Data)
	// Output: [95.0 97.0 101.0 107.0 115.0 121.0 125.0 127.0]
}
