package figure

import (
	"image/color"
	"math"
	"slices"

	"benchdesk/charts/internal/canvas"
	"benchdesk/project/report"
)

// trace is a line or a curve, ready to draw.
type trace struct {
	name string
	mark report.Mark
	role report.Role
	// cells are the stretches of the level axis that the values belong to.
	cells []extent
	y     []float64
	// base is where each stacked bar starts.
	base []float64
}

func (t trace) isBars() bool { return t.mark == report.Bars || t.mark == report.Stacked }

// ends gives the foot and the head of the bar for value i.
func (t trace) ends(i int) (float64, float64) {
	if t.base == nil {
		return 0, t.y[i]
	}
	return t.base[i], t.base[i] + t.y[i]
}

// stack piles up stacked bars that share a cell, negatives downwards.
func stack(traces []trace) {
	type pile struct {
		cell     extent
		negative bool
	}
	heights := map[pile]float64{}
	for n, t := range traces {
		if t.mark != report.Stacked {
			continue
		}
		traces[n].base = make([]float64, len(t.y))
		for i, y := range t.y {
			if p := (pile{t.cells[i], y < 0}); finite(y) {
				traces[n].base[i] = heights[p]
				heights[p] += y
			}
		}
	}
}

// heights is the range of the values whose cells reach into the window.
func heights(traces []trace, window extent) extent {
	e := noValues
	for _, t := range traces {
		for i, y := range t.y {
			cell := t.cells[i]
			switch {
			case !finite(y) || !window.holds(cell.middle()) && (cell.high <= window.low || cell.low >= window.high):
			case t.isBars():
				e.add(t.ends(i))
			default:
				e.add(y)
			}
		}
	}
	return e
}

func lineWidth(t trace) float64 {
	switch {
	case t.role == report.Muted:
		return 1
	case t.role == report.Main || t.mark == report.Steps:
		return 2.1
	}
	return 1.5
}

// traces draws bars first and the main result last. weight scales the strokes, which are finer in small panels.
func (d *drawing) traces(f frame, traces []trace, looks keys, weight float64) {
	var beside []string // Bars share each cell; all stacked bars take one place.
	placeOf := func(t trace) string {
		if t.mark == report.Stacked {
			return "\x00"
		}
		return t.name
	}
	for _, t := range traces {
		if t.isBars() && !slices.Contains(beside, placeOf(t)) {
			beside = append(beside, placeOf(t))
		}
	}
	traces = slices.Clone(traces)
	slices.SortStableFunc(traces, func(a, b trace) int { return layer(a) - layer(b) })
	for _, t := range traces {
		key, _ := looks.find(t.name)
		pen := key.Pen
		pen.Width = max(0.7, lineWidth(t)*weight)
		switch t.mark {
		case report.Bars, report.Stacked:
			d.bars(f, t, pen.Ink, slices.Index(beside, placeOf(t)), len(beside))
		case report.Points:
			d.dots(f, t, pen.Ink, weight)
		case report.Steps:
			d.steps(f, t, pen)
		default:
			d.line(f, t, pen)
		}
	}
}

func layer(t trace) int {
	if t.isBars() {
		return 0
	}
	if t.mark == report.Points && t.role != report.Muted {
		return 4
	}
	switch t.role {
	case report.Muted:
		return 1
	case report.Main:
		return 3
	default:
		return 2
	}
}

// line breaks at gaps, unless it is Joined. A value between two gaps becomes a dot, or it would not be seen.
// It does not lean towards values outside the span, which may not be for publication.
func (d *drawing) line(f frame, t trace, pen canvas.Pen) {
	var pieces, dots []canvas.Path
	var path canvas.Path
	shown := 0
	finish := func() {
		if len(path) == 1 && f.Inset(-0.5).Contains(path[0]) {
			dots = append(dots, canvas.Disc(path[0], pen.Width*0.6+0.9))
		}
		for _, piece := range f.Inset(-0.5).Clip(path) {
			pieces, shown = append(pieces, piece.Thin(d.page.Grain)), shown+len(piece)
		}
		path = path[:0]
	}
	for i, y := range t.y {
		if x := t.cells[i].middle(); finite(y) && finite(x) && (f.x.holds(x) || t.mark == report.Joined) {
			path = append(path, f.point(x, y))
		} else if t.mark != report.Joined {
			finish()
		}
	}
	finish()
	if float64(shown) > 1.5*f.Width() { // A heavy pen would blot out the detail.
		pen.Width = max(0.7, pen.Width/2)
	}
	d.Stroke(pen, pieces...)
	d.Fill(pen.Ink, dots...)
}

func (d *drawing) steps(f frame, t trace, pen canvas.Pen) {
	var strokes []canvas.Path
	for i, y := range t.y {
		if finite(y) {
			left, right := f.point(t.cells[i].low, y), f.point(t.cells[i].high, y)
			grow := max(0, 2-(right.X-left.X)) / 2
			strokes = append(strokes, f.Inset(-0.5).Clip(canvas.Segment(left.X-grow, left.Y, right.X+grow, right.Y))...)
		}
	}
	d.Stroke(pen, strokes...)
}

func (d *drawing) dots(f frame, t trace, ink color.NRGBA, weight float64) {
	var centres canvas.Path
	for i, y := range t.y {
		if p := f.point(t.cells[i].middle(), y); f.Inset(-0.5).Contains(p) {
			centres = append(centres, p)
		}
	}
	radius := min(max(0.35*f.Width()/float64(len(centres)), 1.7), 3.4) * max(weight, 0.6)
	var discs []canvas.Path
	taken := map[[2]int]bool{}
	for _, p := range centres {
		if spot := [2]int{int(p.X / d.page.Grain), int(p.Y / d.page.Grain)}; !taken[spot] {
			taken[spot], discs = true, append(discs, canvas.Disc(p, radius))
		}
	}
	for batch := range slices.Chunk(discs, 64) { // The rasteriser slows down on rows that hold many shapes.
		d.Fill(ink, batch...)
	}
}

// bars draws the place-th of so many bars that stand side by side in each cell.
func (d *drawing) bars(f frame, t trace, ink color.NRGBA, place, places int) {
	widest := f.Width() / 6
	var boxes []canvas.Rect
	for i, y := range t.y {
		if !finite(y) || !finite(t.cells[i].low) {
			continue
		}
		left, right := f.x.place(t.cells[i].low), f.x.place(t.cells[i].high)
		width := min((right-left)*0.8/float64(places), widest)
		left = (left+right)/2 + width*(float64(place)-float64(places)/2)
		foot, head := t.ends(i)
		a := f.Clamp(canvas.Pt(left, f.y.place(max(foot, head))))
		b := f.Clamp(canvas.Pt(left+max(width, d.page.Grain), f.y.place(min(foot, head))))
		if n := len(boxes) - 1; n >= 0 && math.Abs(a.X-boxes[n].Left) < d.page.Grain {
			boxes[n].Top, boxes[n].Bottom = min(boxes[n].Top, a.Y), max(boxes[n].Bottom, b.Y)
		} else if b.X > a.X {
			boxes = append(boxes, canvas.Box(a.X, a.Y, b.X, b.Y))
		}
	}
	rings := make([]canvas.Path, len(boxes))
	for i, box := range boxes {
		rings[i] = box.Ring()
	}
	for batch := range slices.Chunk(rings, 64) {
		d.Fill(ink, batch...)
	}
}

// band shades between two traces of the same cells, wherever both have a value.
func (d *drawing) band(f frame, lower, upper trace, ink color.NRGBA, joined bool) {
	var rings []canvas.Path
	var low, high canvas.Path
	sides := canvas.Box(f.Left, math.Inf(-1), f.Right, math.Inf(1))
	finish := func() {
		if len(low) == 1 { // An interval between two gaps is a short bar.
			low = canvas.Segment(low[0].X-2, low[0].Y, low[0].X+2, low[0].Y)
			high = canvas.Segment(high[0].X-2, high[0].Y, high[0].X+2, high[0].Y)
		}
		back := slices.Concat(sides.Clip(low)...).Thin(d.page.Grain)
		slices.Reverse(back)
		if ring := append(slices.Concat(sides.Clip(high)...).Thin(d.page.Grain), back...); len(ring) > 2 {
			for i, p := range ring {
				ring[i] = f.Clamp(p)
			}
			rings = append(rings, ring)
		}
		low, high = low[:0], high[:0]
	}
	for i, cell := range lower.cells {
		if finite(lower.y[i]) && finite(upper.y[i]) && (joined || f.x.holds(cell.middle())) {
			low = append(low, f.point(cell.middle(), lower.y[i]))
			high = append(high, f.point(cell.middle(), upper.y[i]))
		} else if !joined {
			finish()
		}
	}
	finish()
	d.Fill(ink, rings...)
}

// hatch marks an area as extrapolated, in a way that survives grey print.
func (d *drawing) hatch(area canvas.Rect) {
	const gap = 5
	var strokes []canvas.Path
	for x := area.Left - area.Height(); x < area.Right; x += gap {
		strokes = append(strokes, area.Clip(canvas.Segment(x, area.Bottom, x+area.Height(), area.Top))...)
	}
	d.Stroke(canvas.Pen{Ink: faded(d.axis, 0.38), Width: 0.7}, strokes...)
}

func (d *drawing) bestMark(at canvas.Point) {
	d.Fill(d.Paper, canvas.Disc(at, 5.2))
	d.Fill(d.Palette[1], canvas.Disc(at, 3.8))
}

// fixedMark is a ring, so that the peak's dot shows where the two meet.
func (d *drawing) fixedMark(at canvas.Point) {
	d.Fill(d.Paper, canvas.Disc(at, 7.4))
	d.Fill(d.Palette[0], canvas.Disc(at, 6.2))
	d.Fill(d.Paper, canvas.Disc(at, 4))
}
