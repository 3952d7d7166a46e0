package figure

import (
	"math"
	"slices"

	"benchdesk/charts/internal/canvas"
	"benchdesk/project/report"
)

func curveTraces(p *report.Plot) []trace {
	traces := make([]trace, len(p.Curves))
	for n, curve := range p.Curves {
		count := min(len(curve.X), len(curve.Y))
		t := trace{
			name:  curve.Name,
			mark:  curve.Mark,
			role:  curve.Role,
			y:     curve.Y[:count],
			cells: make([]extent, count),
		}
		half := 0.0
		if t.isBars() || t.mark == report.Steps {
			half = leastGap(curve.X) / 2
		}
		for i, x := range curve.X[:count] {
			t.cells[i] = extent{x - half, x + half}
		}
		traces[n] = t
	}
	return traces
}

// leastGap is the least distance between neighbours, or 1 if there are none.
func leastGap(values []float64) float64 {
	gaps := noValues
	for i := 1; i < len(values); i++ {
		if values[i] != values[i-1] {
			gaps.add(math.Abs(values[i] - values[i-1]))
		}
	}
	if gaps.empty() {
		return 1
	}
	return gaps.low
}

// widths is the range of the cells that have values, and whether they all stand at whole numbers.
func widths(traces []trace) (e extent, whole bool) {
	e, whole = noValues, true
	for _, t := range traces {
		for i, cell := range t.cells {
			if x := cell.middle(); finite(t.y[i]) && finite(x) {
				e.add(cell.low, cell.high)
				whole = whole && (x == math.Round(x) || len(t.cells) <= 2)
			}
		}
	}
	return e, whole && e.size() > 2
}

func (d *drawing) drawPlot(p *report.Plot) {
	traces := curveTraces(p)
	looks := d.keys(traces, d.style)
	d.legend(append(slices.Clip(looks), Key{Name: p.RuleName, Pen: d.rulePen(), fixed: true}))
	xs, whole := widths(traces)
	traces = slices.DeleteFunc(traces, func(t trace) bool { return d.hidden(t.name) })
	stack(traces)
	ys := heights(traces, xs)
	if ys.empty() {
		d.notice(d.room, noData, bodySize)
		return
	}
	if p.Depth > 0 {
		ys.low = max(ys.low, ys.high-p.Depth)
	}
	xs.add(p.XRules...)
	ys.addRules(p.YRules)

	const size = bodySize - 0.5
	area := d.axisTitle(p.XLabel)
	ys, ticks := d.valueAxis(ys, area.Height(), false)
	area.Left += widest(ticks, d.label(size)) + labelGap
	if !d.fits(area) {
		return
	}
	f := newFrame(area, xs.opened(), ys)
	f.x.log = xs.low > 0 && slices.ContainsFunc(p.Curves, func(c report.Curve) bool { return geometric(c.X) })
	leastStep := 0.0
	if whole {
		leastStep = 1
	}
	d.gridLines(f, ticks)
	d.valueLabels(f, ticks, size)
	d.rules(f, p.XRules, p.YRules)
	d.traces(f, traces, looks, 1)
	foot := d.numberTicks(f.x, leastStep, d.label(size))
	if p.XNames != nil {
		foot = nil
		for i, name := range p.XNames {
			foot = append(foot, tick{at: float64(i + 1), labelAt: float64(i + 1), label: name})
		}
	}
	d.foot(f, foot, size, extent{0, d.page.Width})
	d.layout.frames = append(d.layout.frames, readable{f, d.plotReader(f, p.XLabel, traces, looks)})
}

// axisTitle names the level axis at the foot of the room, and returns what is left above the axis's labels.
func (d *drawing) axisTitle(title string) canvas.Rect {
	area := canvas.Box(d.room.Left, d.room.Top+6, d.room.Right-margin, d.room.Bottom-footHeight(bodySize))
	if title != "" {
		style := d.label(bodySize).Aligned(canvas.Centre)
		d.Text(canvas.Pt(d.room.Middle().X+margin, d.room.Bottom-3), style.Shorten(title, area.Width()-margin), style)
		area.Bottom -= bodySize * leading
	}
	return area
}
