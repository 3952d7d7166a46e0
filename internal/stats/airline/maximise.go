package airline

import "math"

// Free says which parameters are estimated.
type Free struct{ Theta, SeasonalTheta bool }

// Both leaves neither parameter fixed.
var Both = Free{true, true}

// Count is the number of estimated parameters.
func (f Free) Count() (n int) {
	for _, free := range []bool{f.Theta, f.SeasonalTheta} {
		if free {
			n++
		}
	}
	return n
}

// surface is a log-likelihood, with the variance concentrated out. It is then the same at θ and 1/θ, and so is
// smooth and level at ±1: a search needs no bounds, and folds back whatever crosses them.
type surface func(Model) float64

func (m Model) moved(theta, seasonalTheta float64) Model {
	return Model{m.Period, m.Theta + theta, m.SeasonalTheta + seasonalTheta}
}

func fold(x float64) float64 {
	if math.Abs(x) > 1 {
		return 1 / x
	}
	return x
}

// shape is the gradient and Hessian of a surface. A fixed parameter has no slope, and a curvature of -1.
type shape struct{ x, y, xx, yy, xy float64 }

func (f surface) shapeAt(m Model, height float64, free Free) shape {
	const h = 1e-4
	s := shape{xx: -1, yy: -1}
	var right, up float64
	if free.Theta {
		left := f(m.moved(-h, 0))
		right = f(m.moved(h, 0))
		s.x = (right - left) / (2 * h)
		s.xx = (right - 2*height + left) / (h * h)
	}
	if free.SeasonalTheta {
		down := f(m.moved(0, -h))
		up = f(m.moved(0, h))
		s.y = (up - down) / (2 * h)
		s.yy = (up - 2*height + down) / (h * h)
	}
	if free == Both {
		s.xy = (f(m.moved(h, h)) - right - up + height) / (h * h)
	}
	return s
}

// ascent is Newton's step, taken along each axis of the curvature. Where the surface curves upwards it takes a
// fixed stride, so that a search leaves the level ground at ±1 if that is no peak.
func (s shape) ascent() (x, y float64) {
	const longest, stride = 0.3, 0.15
	along := func(cos, sin float64) {
		slope := cos*s.x + sin*s.y
		curvature := cos*cos*s.xx + 2*cos*sin*s.xy + sin*sin*s.yy
		length := math.Copysign(stride, slope)
		if curvature < 0 {
			length = max(-longest, min(-slope/curvature, longest))
		}
		x += length * cos
		y += length * sin
	}
	sin, cos := 0.0, 1.0
	if s.xy != 0 {
		sin, cos = math.Sincos(math.Atan2(2*s.xy, s.xx-s.yy) / 2)
	}
	along(cos, sin)
	along(-sin, cos)
	return x, y
}

// position is a model with its log-likelihood.
type position struct {
	Model
	height float64
}

// step climbs once, and says how far it went.
func (f surface) step(from position, free Free) (position, float64) {
	const halvings = 12
	x, y := f.shapeAt(from.Model, from.height, free).ascent()
	for range halvings {
		m := Model{from.Period, fold(from.Theta + x), fold(from.SeasonalTheta + y)}
		if height := f(m); height >= from.height {
			return position{m, height}, math.Hypot(x, y)
		}
		if math.Hypot(x, y) < 1e-6 {
			break
		}
		x, y = x/2, y/2
	}
	return from, 0
}

// maximise climbs until a step is shorter than the tolerance. The likelihood of a moving average often has a second
// peak at -1, which is tried too. After each step it calls refit, which may raise the surface and gives its height.
func (f surface) maximise(start Model, free Free, tolerance float64, refit func(position) position) position {
	const mostSteps = 200
	climb := func(p position) position {
		for range mostSteps {
			next, length := f.step(p, free)
			p = refit(next)
			if length < tolerance {
				break
			}
		}
		return p
	}
	best := refit(position{start, f(start)})
	if free.Count() == 0 {
		return best
	}
	best = climb(best)
	try := func(m Model) {
		if height := f(m); height > best.height+1e-6 {
			best = climb(refit(position{m, height}))
		}
	}
	if free.SeasonalTheta {
		try(Model{best.Period, best.Theta, -1})
	}
	if free.Theta {
		try(Model{best.Period, -1, best.SeasonalTheta})
	}
	return best
}
