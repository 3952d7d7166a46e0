package statespace

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"
)

// Peak is a local maximum.
type Peak struct {
	At    []float64
	Value float64
}

// Maximise searches a box of one or two dimensions for every peak of f, and returns them, the highest
// first. axes gives each dimension's grid, from its lower bound to its upper: a likelihood can have
// two peaks, or its peak at a bound, so every peak of the grid is refined.
// f returns -Inf or NaN where it has no value. If it has none anywhere, there are no peaks.
func Maximise(f func(x []float64) float64, axes ...[]float64) []Peak {
	defined := func(x []float64) float64 {
		if value := f(x); !math.IsNaN(value) {
			return value
		}
		return math.Inf(-1)
	}
	var peaks []Peak
	if len(axes) == 1 {
		peaks = searchLine(defined, axes[0])
	} else {
		peaks = searchPlane(defined, axes[0], axes[1])
	}
	sortPeaks(peaks)
	return peaks
}

func sortPeaks(peaks []Peak) {
	slices.SortStableFunc(peaks, func(a, b Peak) int { return cmp.Compare(b.Value, a.Value) })
}

type point struct{ x, value float64 }

func searchLine(f func([]float64) float64, axis []float64) []Peak {
	at := make([]float64, 1)
	evaluate := func(x float64) point {
		at[0] = x
		return point{x, f(at)}
	}
	grid := make([]point, len(axis))
	for i, x := range axis {
		grid[i] = evaluate(x)
	}
	var peaks []Peak
	for i, p := range grid {
		left, right := grid[max(i-1, 0)], grid[min(i+1, len(grid)-1)]
		if math.IsInf(p.value, -1) || i > 0 && p.value <= left.value || p.value < right.value {
			continue
		}
		atBound := i == 0 || i == len(grid)-1
		if !atBound {
			p = brent(evaluate, left, p, right)
		} else if inside := evaluate(p.x + 1e-4*(left.x+right.x-2*p.x)); inside.value > p.value {
			p = brent(evaluate, left, inside, right)
		}
		// On a plateau that reaches a bound, rounding error must not pick the answer.
		level := func(q point) bool { return q.value > p.value-tie }
		if all(grid[:i+1], level) {
			p = grid[0]
		} else if all(grid[i:], level) {
			p = grid[len(grid)-1]
		}
		peaks = append(peaks, Peak{[]float64{p.x}, p.value})
	}
	return peaks
}

// tie is the difference in a log-likelihood that is only rounding error.
const tie = 1e-9

func all(points []point, test func(point) bool) bool {
	return !slices.ContainsFunc(points, func(p point) bool { return !test(p) })
}

// brent climbs from best, which lies between and above its neighbours, by parabolas and golden
// sections (Brent 1973, chapter 5).
func brent(evaluate func(float64) point, left, best, right point) point {
	const golden, rounds = 0.3819660112501051, 100
	tolerance := 2e-7 * (right.x - left.x)
	second, third := left, right
	step, earlier := right.x-left.x, right.x-left.x
	for range rounds {
		if right.x-left.x < 4*tolerance {
			break
		}
		move := vertex(best, second, third) - best.x
		parabolic := math.Abs(move) < earlier/2 && best.x+move > left.x && best.x+move < right.x
		if parabolic && math.Abs(move) < tolerance {
			break
		}
		earlier = step
		if !parabolic {
			wider := right.x - best.x
			if wider < best.x-left.x {
				wider = left.x - best.x
			}
			move = golden * wider
			earlier = math.Abs(wider)
		}
		step = math.Abs(move)
		tried := evaluate(best.x + move)
		if tried.value > best.value {
			best, tried = tried, best
		}
		if tried.x < best.x {
			left = tried
		} else {
			right = tried
		}
		if tried.value >= second.value {
			second, third = tried, second
		} else if tried.value >= third.value {
			third = tried
		}
	}
	return best
}

// vertex is the top of the parabola through three points, or NaN.
func vertex(a, b, c point) float64 {
	r := (a.x - b.x) * (a.value - c.value)
	q := (a.x - c.x) * (a.value - b.value)
	return a.x - ((a.x-b.x)*r-(a.x-c.x)*q)/(2*(r-q))
}

func searchPlane(f func([]float64) float64, xs, ys []float64) []Peak {
	const mostStarts = 4
	grid := NewMatrix(len(xs), len(ys))
	for i, x := range xs {
		for j, y := range ys {
			grid.Set(i, j, f([]float64{x, y}))
		}
	}
	var starts []Peak
	for i := range xs {
		for j := range ys {
			if isGridPeak(grid, i, j) {
				starts = append(starts, Peak{[]float64{float64(i), float64(j)}, grid.At(i, j)})
			}
		}
	}
	sortPeaks(starts)
	var peaks []Peak
	for _, start := range starts[:min(len(starts), mostStarts)] {
		peaks = append(peaks, nelderMead(f, start.At, xs, ys))
	}
	return peaks
}

func isGridPeak(grid Matrix, i, j int) bool {
	for a := max(i-1, 0); a <= min(i+1, grid.Rows-1); a++ {
		for b := max(j-1, 0); b <= min(j+1, grid.Cols-1); b++ {
			if grid.At(a, b) > grid.At(i, j) {
				return false
			}
		}
	}
	return !math.IsInf(grid.At(i, j), -1)
}

// nelderMead searches in units of grid steps, mirrored at the bounds, and then tries the bounds themselves.
func nelderMead(f func([]float64) float64, start []float64, axes ...[]float64) Peak {
	place := func(steps []float64) []float64 {
		return []float64{alongAxis(axes[0], steps[0]), alongAxis(axes[1], steps[1])}
	}
	problem := optimize.Problem{Func: func(steps []float64) float64 { return -f(place(steps)) }}
	for _, size := range []float64{0.5, 0.02} {
		settings := optimize.Settings{
			FuncEvaluations: 600,
			Converger:       &optimize.FunctionConverge{Absolute: 1e-11, Iterations: 20},
		}
		result, _ := optimize.Minimize(problem, start, &settings, &optimize.NelderMead{SimplexSize: size})
		if result != nil {
			start = result.X
		}
	}
	peak := Peak{place(start), f(place(start))}
	for d, axis := range axes {
		for _, bound := range []float64{axis[0], axis[len(axis)-1]} {
			at := slices.Clone(peak.At)
			at[d] = bound
			if value := f(at); value > peak.Value-tie {
				peak = Peak{at, value}
			}
		}
	}
	return peak
}

func alongAxis(axis []float64, steps float64) float64 {
	last := len(axis) - 1
	steps = math.Abs(math.Remainder(steps, 2*float64(last)))
	i := min(int(steps), last-1)
	return axis[i] + (steps-float64(i))*(axis[i+1]-axis[i])
}
