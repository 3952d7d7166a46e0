// Package profile finds confidence intervals from the height of a log-likelihood.
package profile

const bisections = 14

// Interval gives the ends of each stretch over which f is above the cut, in pairs. f is known to be ys at the
// rising points xs, and is bisected between them. A stretch that reaches the first or last point ends there.
func Interval(f func(at []float64) float64, xs, ys []float64, cut float64) []float64 {
	var ends []float64
	if ys[0] > cut {
		ends = append(ends, xs[0])
	}
	for i := 1; i < len(xs); i++ {
		leftInside := ys[i-1] > cut
		if leftInside == (ys[i] > cut) {
			continue
		}
		left, right := xs[i-1], xs[i]
		for range bisections {
			middle := (left + right) / 2
			if inside := f([]float64{middle}) > cut; inside == leftInside {
				left = middle
			} else {
				right = middle
			}
		}
		ends = append(ends, (left+right)/2)
	}
	if len(ends)%2 == 1 {
		ends = append(ends, xs[len(xs)-1])
	}
	return ends
}
