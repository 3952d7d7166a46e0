package figure

import (
	"math"

	"benchdesk/charts/internal/canvas"
)

// extent is the range of some values. Start from noValues.
type extent struct{ low, high float64 }

var noValues = extent{math.Inf(1), math.Inf(-1)}

func (e extent) empty() bool     { return e.low > e.high }
func (e extent) size() float64   { return e.high - e.low }
func (e extent) middle() float64 { return (e.low + e.high) / 2 }

func (e extent) holds(x float64) bool { return x >= e.low && x <= e.high }

func (e *extent) add(values ...float64) {
	for _, x := range values {
		if finite(x) {
			e.low, e.high = min(e.low, x), max(e.high, x)
		}
	}
}

// addRules makes room for reference lines, and keeps all but zero off the edge, where the axis would hide them.
func (e *extent) addRules(rules []float64) {
	e.add(rules...)
	margin := e.size() / 30
	for _, y := range rules {
		if y != 0 {
			e.add(y-margin, y+margin)
		}
	}
}

// opened gives room to values that are all the same but for rounding error.
func (e extent) opened() extent {
	size := max(math.Abs(e.low), math.Abs(e.high))
	switch {
	case e.empty() || size < 1e-290:
		return extent{-1, 1}
	case e.size() <= 1e-11*size:
		return extent{e.low - size/10, e.high + size/10}
	}
	return e
}

// scale maps values to places on the canvas.
type scale struct {
	extent
	from, to float64
	log      bool
}

// place stays finite however far off the scale x lies, because the rasteriser never returns from infinity.
func (s scale) place(x float64) float64 {
	const farthest = 1e7
	share := (x - s.low) / s.size()
	if s.log {
		share = math.Log(x/s.low) / math.Log(s.high/s.low)
	}
	return s.from + (s.to-s.from)*min(max(share, -farthest), farthest)
}

func (s scale) value(place float64) float64 {
	share := (place - s.from) / (s.to - s.from)
	if s.log {
		return s.low * math.Pow(s.high/s.low, share)
	}
	return s.low + share*s.size()
}

// geometric reports whether values rise by a constant ratio over a wide range, and so call for a log scale.
func geometric(values []float64) bool {
	if len(values) < 4 || !(values[0] > 0 && values[len(values)-1] > 20*values[0]) {
		return false
	}
	for i := 2; i < len(values); i++ {
		if !(math.Abs(values[i]/values[i-1]/(values[1]/values[0])-1) < 1e-6) {
			return false
		}
	}
	return true
}

// tick is a mark on an axis. Its label may stand apart from it, in the middle of a period.
type tick struct {
	at, labelAt float64
	label       string
	minor       bool
}

// roundStep is the least of 1, 2 and 5 times a power of ten that is no less than least.
func roundStep(least float64) float64 {
	power := math.Pow10(magnitude(least))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least*(1-1e-9) {
			return factor * power
		}
	}
	return 10 * power
}

// ticksAt marks the multiples of step within e.
func (n numerals) ticksAt(e extent, step float64, compact bool) []tick {
	var values []float64
	for k := math.Ceil(e.low/step - 1e-6); k <= e.high/step+1e-6; k++ {
		values = append(values, k*step)
	}
	if len(values) == 0 {
		return nil
	}
	ticks := make([]tick, len(values))
	for i, label := range n.tickLabels(values, step, compact) {
		ticks[i] = tick{at: values[i], labelAt: values[i], label: label}
	}
	return ticks
}

// valueAxis ticks an upright axis of the given height.
// It widens e to round numbers, unless that wastes much of the height.
func (n numerals) valueAxis(e extent, height float64, compact bool) (extent, []tick) {
	e = e.opened()
	spacing := 33.0
	if compact {
		spacing = 17
	}
	step := roundStep(e.size() / min(max(height/spacing, 1.6), 8))
	wide := extent{math.Floor(e.low/step+1e-6) * step, math.Ceil(e.high/step-1e-6) * step}
	tight, margin := wide, e.size()/25
	if e.low-wide.low > 0.7*step || compact {
		tight.low = max(wide.low, e.low-margin)
	}
	if wide.high-e.high > 0.7*step || compact {
		tight.high = min(wide.high, e.high+margin)
	}
	const leastApart = 10
	for finer := step; finer > e.size()/12; finer = roundStep(finer / 2.5) {
		ticks := n.ticksAt(tight, finer, compact)
		switch last := len(ticks) - 1; {
		case last < 1:
		case height*finer/tight.size() >= leastApart+2:
			return tight, ticks
		case height*(ticks[last].at-ticks[0].at)/tight.size() >= leastApart:
			return tight, []tick{ticks[0], ticks[last]}
		}
	}
	return wide, n.ticksAt(wide, step, compact)
}

// numberTicks ticks a scale as closely as labels of the style allow. No step is less than leastStep.
func (n numerals) numberTicks(s scale, leastStep float64, style canvas.TextStyle) []tick {
	length := math.Abs(s.to - s.from)
	if s.log {
		return n.logTicks(s, length)
	}
	for step := roundStep(max(leastStep, s.size()/min(max(length/50, 5), 11))); ; step = roundStep(step * 1.1) {
		ticks := n.ticksAt(s.extent, step, false)
		if len(ticks) <= 2 || widest(ticks, style)+style.Size < length*step/s.size() {
			return ticks
		}
	}
}

func (n numerals) logTicks(s scale, length float64) []tick {
	perDecade := length / math.Log10(s.high/s.low)
	factors, stride := []float64{1}, int(math.Ceil(55/perDecade))
	if perDecade > 140 {
		factors = []float64{1, 2, 5}
	}
	var ticks []tick
	for power := magnitude(s.low); power <= magnitude(s.high); power++ {
		for _, factor := range factors {
			if x := factor * math.Pow10(power); power%stride == 0 && x >= s.low*(1-1e-9) && x <= s.high*(1+1e-9) {
				ticks = append(ticks, tick{at: x, labelAt: x, label: n.significant(x, 1)})
			}
		}
	}
	return ticks
}

func widest(ticks []tick, style canvas.TextStyle) float64 {
	width := 0.0
	for _, t := range ticks {
		width = max(width, style.Width(t.label))
	}
	return width
}

// frame is the rectangle that holds data, with its scales.
type frame struct {
	canvas.Rect
	x, y scale
}

func newFrame(r canvas.Rect, x, y extent) frame {
	return frame{r, scale{extent: x, from: r.Left, to: r.Right}, scale{extent: y, from: r.Bottom, to: r.Top}}
}

func (f frame) point(x, y float64) canvas.Point { return canvas.Pt(f.x.place(x), f.y.place(y)) }

const labelGap = 6

// valueLabels writes the labels of the upright axis to the left of the frame.
func (d *drawing) valueLabels(f frame, ticks []tick, size float64) {
	for _, t := range ticks {
		labelAt := canvas.Pt(f.Left-labelGap*size/bodySize, f.y.place(t.at)+capMiddle*size)
		d.Text(labelAt, t.label, d.label(size).Aligned(canvas.Right))
	}
}

func (d *drawing) gridLines(f frame, ticks []tick) {
	rules := make([]canvas.Path, len(ticks))
	for i, t := range ticks {
		rules[i] = canvas.Segment(f.Left, f.y.place(t.at), f.Right, f.y.place(t.at))
	}
	d.Stroke(thin(d.grid), rules...)
}

// footHeight is the room that foot needs for its labels.
func footHeight(size float64) float64 { return size * 1.65 }

// foot draws the level axis under the frame. A label that would touch another, or leave the room, is left out.
func (d *drawing) foot(f frame, ticks []tick, size float64, room extent) {
	rules := []canvas.Path{canvas.Segment(f.Left, f.Bottom, f.Right, f.Bottom)}
	style := d.label(size).Aligned(canvas.Centre)
	for _, t := range ticks {
		if x := f.x.place(t.at); x > f.Left-0.01 && x < f.Right+0.01 {
			length := tickSize * size / bodySize
			if t.minor {
				length /= 2
			}
			rules = append(rules, canvas.Segment(x, f.Bottom, x, f.Bottom+length))
		}
		x, half := f.x.place(t.labelAt), style.Width(t.label)/2
		if t.label != "" && room.holds(x-half) && room.holds(x+half) {
			d.Text(canvas.Pt(x, f.Bottom+size*1.45), t.label, style)
			room.low = x + half + size/4
		}
	}
	d.Stroke(thin(d.axis), rules...)
}

func (t Theme) rulePen() canvas.Pen {
	return canvas.Pen{Ink: t.axis, Width: 1, Dashes: []float64{4, 3}}
}

// rules draws reference lines at the values that lie in the frame.
func (d *drawing) rules(f frame, xs, ys []float64) {
	pen := d.rulePen()
	for _, x := range xs {
		if f.x.holds(x) {
			d.Stroke(pen, canvas.Segment(f.x.place(x), f.Top, f.x.place(x), f.Bottom))
		}
	}
	for _, y := range ys {
		if rule := canvas.Segment(f.Left, f.y.place(y), f.Right, f.y.place(y)); f.y.holds(y) && y == 0 {
			d.Stroke(thin(d.axis), rule)
		} else if f.y.holds(y) {
			d.Stroke(pen, rule)
		}
	}
}
