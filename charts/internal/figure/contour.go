package figure

import (
	"image/color"
	"slices"

	"benchdesk/charts/internal/canvas"
	"benchdesk/project/report"
)

func (d *drawing) drawGrid(g *report.Grid) {
	r, ok := newRelief(g)
	if !ok {
		d.notice(d.room, noData, bodySize)
		return
	}
	if !g.Surface && g.Fixed == nil { // A fixed value may lie far from the peak.
		r = r.nearPeak()
	}
	var list keys
	best := "Estimate"
	if g.Fixed != nil {
		best = "Highest likelihood"
		list = append(list, Key{Name: "Fixed value", swatch: fixedSwatch, fixed: true})
	}
	if g.Best != nil {
		list = append(list, Key{Name: best, swatch: bestSwatch, fixed: true})
	}
	if slices.Contains(r.levels, confidenceDrop) && !g.Surface {
		list = append(list, Key{Name: "95% confidence region", Pen: d.confidencePen(), fixed: true})
	}
	d.legend(list)
	d.colourKey(r)
	if g.Surface {
		d.drawSurface(r)
	} else {
		d.drawMap(r)
	}
}

func (d *drawing) confidencePen() canvas.Pen { return canvas.Pen{Ink: d.Palette[1], Width: 1.8} }

// shade is the colour between contour k-1 and contour k.
func (d *drawing) shade(r relief, k int) color.NRGBA {
	if len(r.levels) == 0 {
		return d.slope
	}
	return d.height(1 - float64(k)/float64(len(r.levels)))
}

// colourKey stands at the right of the room.
func (d *drawing) colourKey(r relief) {
	if len(r.levels) == 0 {
		return
	}
	style := d.label(noteSize)
	width := max(style.Width("maximum"), 18+style.Width(d.significant(r.levels[0], 3)))
	left, top := d.room.Right-width, d.room.Top+noteSize
	d.room.Right = left - 8
	d.Text(canvas.Pt(left, top), "Below the", style)
	d.Text(canvas.Pt(left, top+noteSize*1.2), "maximum", style)
	top += noteSize * 2.3
	step := min(max((d.room.Bottom-top-8)/float64(len(r.levels)+1), 1), 22)
	for k, level := range append([]float64{0}, r.levels...) {
		y := top + step*float64(k)
		d.Fill(d.shade(r, k), canvas.Box(left, y, left+13, y+step).Ring())
		if step >= noteSize || k%2 == 0 {
			d.Text(canvas.Pt(left+18, y+capMiddle*noteSize), d.significant(level, 3), style)
		}
	}
	d.Stroke(thin(d.grid), canvas.Box(left, top, left+13, top+step*float64(len(r.levels)+1)).Ring())
}

func (d *drawing) drawMap(r relief) {
	const size = bodySize - 0.5
	d.heading(r.YLabel, d.label(bodySize), 1)
	area := d.axisTitle(r.XLabel)
	if !d.fits(area) {
		return
	}
	y := axisScale(r.Y, area.Bottom, area.Top)
	ticks := d.numberTicks(y, 0, d.label(size/2))
	area.Left += widest(ticks, d.label(size)) + labelGap + 2
	if !d.fits(area) {
		return
	}
	f := frame{area, axisScale(r.X, area.Left, area.Right), y}
	place := func(n node) canvas.Point { return f.point(r.X[n.i], r.Y[n.j]) }
	d.Fill(d.shade(r, len(r.levels)), r.rings(r.deepest, place)...)
	var region []canvas.Path
	for k, level := range slices.Backward(r.levels) {
		rings := r.rings(level, place)
		d.Fill(d.shade(r, k), rings...)
		d.Stroke(canvas.Pen{Ink: faded(d.Paper, 0.7), Width: 0.7}, rings...)
		if level == confidenceDrop {
			region = rings
		}
	}
	d.Stroke(d.confidencePen(), region...)
	rules := []canvas.Path{canvas.Segment(f.Left, f.Top, f.Left, f.Bottom)}
	for _, t := range ticks {
		rules = append(rules, canvas.Segment(f.Left-3, y.place(t.at), f.Left, y.place(t.at)))
	}
	d.Stroke(thin(d.axis), rules...)
	d.valueLabels(f, ticks, size)
	d.foot(f, d.numberTicks(f.x, 0, d.label(size)), size, extent{0, d.page.Width})
	mark := func(at *[2]float64, draw func(canvas.Point)) {
		if at != nil && f.Inset(-1).Contains(f.point(at[0], at[1])) {
			draw(f.point(at[0], at[1]))
		}
	}
	mark(r.Fixed, d.fixedMark)
	mark(r.Best, d.bestMark)
	d.layout.frames = append(d.layout.frames, readable{f, d.mapReader(f, r)})
}
