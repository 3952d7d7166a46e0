package canvas

import "math"

// Point is a place on a canvas.
type Point struct{ X, Y float64 }

// Pt is shorthand for a Point.
func Pt(x, y float64) Point { return Point{x, y} }

// Towards returns the point that share of the way from p to q.
func (p Point) Towards(q Point, share float64) Point {
	switch share { // Exactly, so that the pieces of a path meet.
	case 0:
		return p
	case 1:
		return q
	}
	return Point{p.X + share*(q.X-p.X), p.Y + share*(q.Y-p.Y)}
}

// Path is points joined by straight lines.
type Path []Point

// Segment is the path from one point to another.
func Segment(x0, y0, x1, y1 float64) Path { return Path{{x0, y0}, {x1, y1}} }

// Disc is a ring with enough corners to look round at the size of a marker.
func Disc(centre Point, radius float64) Path {
	const corners = 16
	ring := make(Path, corners)
	for i := range ring {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / corners)
		ring[i] = Point{centre.X + radius*cos, centre.Y + radius*sin}
	}
	return ring
}

// Rect is an upright rectangle.
type Rect struct{ Left, Top, Right, Bottom float64 }

// Box is shorthand for a Rect.
func Box(left, top, right, bottom float64) Rect { return Rect{left, top, right, bottom} }

// Width is negative if the rectangle is empty.
func (r Rect) Width() float64 { return r.Right - r.Left }

// Height is negative if the rectangle is empty.
func (r Rect) Height() float64 { return r.Bottom - r.Top }

// Middle is the centre of the rectangle.
func (r Rect) Middle() Point { return Point{(r.Left + r.Right) / 2, (r.Top + r.Bottom) / 2} }

// Contains counts the edge as inside.
func (r Rect) Contains(p Point) bool {
	return p.X >= r.Left && p.X <= r.Right && p.Y >= r.Top && p.Y <= r.Bottom
}

// Overlaps reports whether the two share any area.
func (r Rect) Overlaps(s Rect) bool {
	return r.Left < s.Right && s.Left < r.Right && r.Top < s.Bottom && s.Top < r.Bottom
}

// Inset moves every edge inwards.
func (r Rect) Inset(by float64) Rect {
	return Rect{r.Left + by, r.Top + by, r.Right - by, r.Bottom - by}
}

// Clamp returns the point of the rectangle that is nearest to p.
func (r Rect) Clamp(p Point) Point {
	return Point{min(max(p.X, r.Left), r.Right), min(max(p.Y, r.Top), r.Bottom)}
}

// Ring is the outline, which ends where it starts.
func (r Rect) Ring() Path {
	return Path{{r.Left, r.Top}, {r.Right, r.Top}, {r.Right, r.Bottom}, {r.Left, r.Bottom}, {r.Left, r.Top}}
}

// Clip returns the pieces of the path that lie inside the rectangle.
func (r Rect) Clip(path Path) []Path {
	var pieces []Path
	joined := false
	for i := 1; i < len(path); i++ {
		a, b := path[i-1], path[i]
		enter, leave := crossing(a.X, b.X, r.Left, r.Right, 0, 1)
		enter, leave = crossing(a.Y, b.Y, r.Top, r.Bottom, enter, leave)
		if !(enter < leave) {
			joined = false
			continue
		}
		if !joined {
			pieces = append(pieces, Path{a.Towards(b, enter)})
		}
		pieces[len(pieces)-1] = append(pieces[len(pieces)-1], a.Towards(b, leave))
		joined = leave == 1
	}
	return pieces
}

// crossing narrows the shares of the way from a to b to those between low and high (Liang and Barsky 1984).
func crossing(a, b, low, high, enter, leave float64) (float64, float64) {
	if a == b {
		if a < low || a > high {
			return 1, 0
		}
		return enter, leave
	}
	s, t := (low-a)/(b-a), (high-a)/(b-a)
	return max(enter, min(s, t)), min(leave, max(s, t))
}

// Thin keeps the highest and the lowest point of each column of the given width, and both ends.
// No peak is lost, and the cost of drawing no longer grows with the length of the series.
func (p Path) Thin(column float64) Path {
	if len(p) < 3 || float64(len(p)) < 2*math.Abs(p[len(p)-1].X-p[0].X)/column {
		return p
	}
	kept := Path{p[0]}
	for i := 1; i < len(p)-1; {
		top, bottom, x := i, i, math.Floor(p[i].X/column)
		for ; i < len(p)-1 && math.Floor(p[i].X/column) == x; i++ {
			if p[i].Y < p[top].Y {
				top = i
			}
			if p[i].Y > p[bottom].Y {
				bottom = i
			}
		}
		kept = append(kept, p[min(top, bottom)])
		if top != bottom {
			kept = append(kept, p[max(top, bottom)])
		}
	}
	return append(kept, p[len(p)-1])
}

// Grown moves each side of a small convex ring outwards by about so much.
func (p Path) Grown(by float64) Path {
	area := 0.0
	for i, a := range p {
		b := p[(i+1)%len(p)]
		area += a.X*b.Y - b.X*a.Y
	}
	grown := append(make(Path, 0, len(p)), p...)
	for i, a := range p {
		j := (i + 1) % len(p)
		dx, dy := p[j].X-a.X, p[j].Y-a.Y
		if length := math.Sqrt(dx*dx + dy*dy); length > 1e-9 {
			push := math.Copysign(by, area) / length
			grown[i] = Point{grown[i].X + dy*push, grown[i].Y - dx*push}
			grown[j] = Point{grown[j].X + dy*push, grown[j].Y - dx*push}
		}
	}
	return grown
}
