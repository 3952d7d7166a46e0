package survey

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// keptDraws is the most draws that thin keeps. Each then costs a run of the smoother.
const keptDraws = 48

// departure is a draw with its distance from the estimated parameters.
type departure struct {
	draw
	// size sums the squared distances of the free parameters, each over its posterior mean.
	size float64
	// mainly is the place, among the free parameters, of the one that adds most to size.
	mainly int
}

// thin picks a few draws to stand for all. The error of an estimate grows with the distance of the parameters from
// their estimates, so distant draws are picked more often and weigh less. The sample is systematic, along a list
// in which like draws are neighbours.
func (f *Fit) thin(draws []draw) []draw {
	departures := f.departures(draws)
	slices.SortStableFunc(departures, func(a, b departure) int {
		return cmp.Or(cmp.Compare(a.mainly, b.mainly), cmp.Compare(a.size, b.size))
	})
	// Half of the picks go by weight alone, and half by weight times size, whose mean is the number of parameters.
	favour := func(d departure) float64 { return (1 + d.size/float64(len(f.Free))) / 2 }
	var kept []draw
	var cumulative, picked, total float64
	for _, d := range departures {
		cumulative += d.weight * favour(d)
		if due := math.Round(cumulative * keptDraws); due > picked {
			weight := (due - picked) / favour(d)
			kept = append(kept, draw{d.values, weight})
			total += weight
			picked = due
		}
	}
	for i := range kept {
		kept[i].weight /= total
	}
	return kept
}

func (f *Fit) departures(draws []draw) []departure {
	squares, means := make([][]float64, len(draws)), make([]float64, len(f.Free))
	for i, d := range draws {
		for _, k := range f.Free {
			distance := d.values[k] - f.Values[k]
			squares[i] = append(squares[i], distance*distance)
		}
		floats.AddScaled(means, d.weight, squares[i])
	}
	departures := make([]departure, len(draws))
	for i, d := range draws {
		floats.Div(squares[i], means)
		departures[i] = departure{d, floats.Sum(squares[i]), floats.MaxIdx(squares[i])}
	}
	return departures
}
