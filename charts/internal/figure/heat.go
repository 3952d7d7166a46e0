package figure

import (
	"fmt"
	"image/color"
	"math"

	"benchdesk/charts/internal/canvas"
	"benchdesk/project/report"
)

// drawHeat gives each series a row, from the top, as far as there is room, and each period a cell in it.
func (d *drawing) drawHeat(rows []report.Series) {
	const leastHeight, mostHeight, footHeight = noteSize * 1.15, 26.0, 2 * noteSize
	style, all := d.label(noteSize), len(rows)
	rows = rows[:max(0, min(all, int((d.room.Height()-2*footHeight)/leastHeight)))]
	largest, labelWidth := 0.0, 0.0
	for _, row := range rows {
		labelWidth = min(max(labelWidth, style.Width(row.Label)), d.room.Width()/3)
		for _, x := range row.Values {
			if finite(x) {
				largest = max(largest, math.Abs(x))
			}
		}
	}
	d.heatKey(largest)
	area := d.room
	area.Left += labelWidth + labelGap
	height := min((area.Height()-2*footHeight)/float64(max(len(rows), 1)), mostHeight)
	area.Bottom = area.Top + height*float64(len(rows))
	if !d.fits(area) {
		return
	}
	span := rows[0].Span()
	width := area.Width() / float64(span.Len())
	for i, row := range rows {
		top := area.Top + height*float64(i)
		at := canvas.Pt(d.room.Left, top+height/2+capMiddle*noteSize)
		d.Text(at, style.Shorten(row.Label, labelWidth), style)
		for t := range span.Len() {
			left := area.Left + width*float64(t)
			cell := canvas.Box(left, top, left+width-min(1, width/10), top+height-1)
			d.Fill(d.heat(row.At(span.From.Add(t))/largest), cell.Ring())
		}
	}
	labelRoom := style.Width(span.From.String()) + 2*labelGap
	for t := 0; t < span.Len(); t += heatStep(labelRoom/width, int(span.From.Freq)) {
		if left := area.Left + width*float64(t); left+labelRoom-2*labelGap <= d.page.Width {
			d.Stroke(thin(d.axis), canvas.Segment(left, area.Bottom, left, area.Bottom+3))
			d.Text(canvas.Pt(left, area.Bottom+1.4*noteSize), span.From.Add(t).String(), style)
		}
	}
	if len(rows) < all {
		note := fmt.Sprintf("The first %d of %d series", len(rows), all)
		d.Text(canvas.Pt(area.Left, area.Bottom+footHeight+1.2*noteSize), note, style)
	}
}

// heatStep is the number of periods between labels that need so many: whole years, unless they need little.
func heatStep(needed float64, perYear int) int {
	step := int(math.Ceil(needed))
	if step == 1 {
		return 1
	}
	return (step + perYear - 1) / perYear * perYear
}

// heat is the colour of a share of the largest size, from -1 to 1. The square root lets small ones show.
func (d *drawing) heat(share float64) color.NRGBA {
	switch {
	case share > 0:
		return faded(d.Palette[0], math.Sqrt(share))
	case share < 0:
		return faded(d.Palette[1], math.Sqrt(-share))
	}
	return faded(d.grid, 0.25)
}

// heatKey stands at the right of the room.
func (d *drawing) heatKey(largest float64) {
	const step = 18
	if largest == 0 {
		return
	}
	style := d.label(noteSize)
	left := d.room.Right - step - max(style.Width(d.significant(-largest, 2)), style.Width(d.significant(-largest/4, 2)))
	d.room.Right = left - labelGap
	for k, share := range []float64{1, 0.25, 0, -0.25, -1} {
		top := d.room.Top + step*float64(k)
		d.Fill(d.heat(share), canvas.Box(left, top, left+step-5, top+step-1).Ring())
		d.Text(canvas.Pt(left+step, top+step/2+capMiddle*noteSize), d.significant(share*largest, 2), style)
	}
}
