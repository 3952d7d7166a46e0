package figure

import (
	"fmt"
	"image/color"
	"slices"

	"benchdesk/charts/internal/canvas"
	"benchdesk/project/report"
)

// swatch is the kind of sample that stands before a name in the legend.
type swatch int

const (
	lineSwatch swatch = iota
	dotSwatch
	blockSwatch
	hatchSwatch
	bestSwatch
	fixedSwatch
)

// Key is the look of everything that has one name.
type Key struct {
	Name   string
	Pen    canvas.Pen
	swatch swatch
	// fixed keys explain something that cannot be switched off.
	fixed bool
}

type keys []Key

func (list keys) find(name string) (Key, bool) {
	i := slices.IndexFunc(list, func(k Key) bool { return k.Name == name })
	if i < 0 {
		return Key{}, false
	}
	return list[i], true
}

// Grey print tells only four colours apart, so each further four lines have dashes of their own.
var dashCycle = [][]float64{nil, {7, 3}, {2, 2.5}, {8, 2.5, 2, 2.5}}

// Keys gives each name among the chart's lines or curves its look. Hiding one does not recolour the others.
func Keys(c *report.Chart, style report.Style, theme Theme) []Key {
	var marks []trace
	for _, panel := range c.Panels {
		for _, line := range panel.Lines {
			marks = append(marks, trace{name: line.Name, mark: line.Mark, role: line.Role})
		}
	}
	if c.Plot != nil {
		marks = curveTraces(c.Plot)
	}
	return theme.keys(marks, style)
}

func (t Theme) keys(traces []trace, style report.Style) keys {
	var list keys
	seen, coloured, greys := map[string]bool{}, 0, 0
	for _, role := range []report.Role{report.Main, report.Normal, report.Muted} {
		for _, tr := range traces {
			if tr.role != role || seen[tr.name] {
				continue
			}
			seen[tr.name] = true
			key := Key{Name: tr.name, swatch: swatchOf(tr.mark), Pen: canvas.Pen{Width: lineWidth(tr)}}
			if role == report.Muted {
				key.Pen.Ink, key.Pen.Dashes = t.muted, dashCycle[greys%len(dashCycle)]
				greys++
			} else {
				key.Pen.Ink, key.Pen.Dashes = t.nth(coloured, key.swatch)
				coloured++
			}
			if tr.mark == report.Dashed {
				key.Pen.Dashes = []float64{5, 3}
			}
			if ink, ok := parseColour(style.Colours[tr.name]); ok {
				key.Pen.Ink = t.adapt(ink)
			}
			list = append(list, key)
		}
	}
	return list
}

func (t Theme) nth(n int, s swatch) (color.NRGBA, []float64) {
	ink, round := t.Palette[n%len(t.Palette)], n/len(t.Palette)%len(dashCycle)
	if s == lineSwatch {
		return ink, dashCycle[(n/4+n/16)%len(dashCycle)] // n/16 keeps the second round of dashes off the same colours.
	}
	paleness := []float64{0, 0.5, 0.25, 0.7}
	return mix(ink, t.Paper, paleness[round]), nil
}

func swatchOf(mark report.Mark) swatch {
	switch mark {
	case report.Points:
		return dotSwatch
	case report.Bars, report.Stacked:
		return blockSwatch
	}
	return lineSwatch
}

func (d *drawing) hidden(name string) bool {
	return name != "" && slices.Contains(d.style.Hidden, name)
}

const (
	swatchWidth = 20
	swatchGap   = 6
	entryGap    = 16
	legendRow   = 17
)

// legend sets its entries in rows above the data. A lone series needs none: the title names it.
func (d *drawing) legend(list keys) {
	list = slices.DeleteFunc(slices.Clone(list), func(k Key) bool { return k.Name == "" })
	if len(list) == 1 && !list[0].fixed && !d.hidden(list[0].Name) && d.room.Top > margin {
		list = nil
	}
	if !d.page.Interactive {
		list = slices.DeleteFunc(list, func(k Key) bool { return !k.fixed && d.hidden(k.Name) })
	}
	style := canvas.TextStyle{Size: bodySize - 0.5, Ink: d.text}
	if len(list) > 10 {
		style.Size = noteSize
	}
	d.room.Top += 5
	rowsLeft, x := max(1, int(d.room.Height()*0.4/legendRow)), d.room.Left
	for i, key := range list {
		name := style.Shorten(key.Name, d.room.Width()-swatchWidth-swatchGap)
		width := swatchWidth + swatchGap + style.Width(name)
		if x > d.room.Left && x+width > d.room.Right {
			x, d.room.Top, rowsLeft = d.room.Left, d.room.Top+legendRow, rowsLeft-1
		}
		box := canvas.Box(x, d.room.Top, x+width, d.room.Top+legendRow)
		if rowsLeft == 0 && i < len(list)-1 {
			more := fmt.Sprintf("and %d more", len(list)-i)
			d.Text(canvas.Pt(x, box.Middle().Y+capMiddle*style.Size), more, d.label(style.Size))
			break
		}
		d.legendEntry(key, name, box, style)
		x += width + entryGap
	}
	if len(list) > 0 {
		d.room.Top += legendRow
	}
	d.room.Top += 4
}

func (d *drawing) legendEntry(key Key, name string, box canvas.Rect, style canvas.TextStyle) {
	y, left := box.Middle().Y, box.Left+swatchWidth+swatchGap
	if !key.fixed {
		d.layout.entries = append(d.layout.entries, target{box, key.Name})
		if d.hidden(key.Name) {
			key.Pen.Ink, style.Ink = faded(d.muted, 0.4), d.muted
			d.Stroke(thin(d.muted), canvas.Segment(left, y+0.5, box.Right, y+0.5))
		}
	}
	sample := canvas.Box(box.Left, y-5, box.Left+swatchWidth, y+5)
	switch key.swatch {
	case lineSwatch:
		d.Stroke(key.Pen, canvas.Segment(sample.Left, y, sample.Right, y))
	case dotSwatch:
		d.Fill(key.Pen.Ink, canvas.Disc(sample.Middle(), 3))
	case blockSwatch:
		d.Fill(key.Pen.Ink, sample.Ring())
	case hatchSwatch:
		d.hatch(sample)
	case bestSwatch:
		d.bestMark(sample.Middle())
	case fixedSwatch:
		d.fixedMark(sample.Middle())
	}
	d.Text(canvas.Pt(left, y+capMiddle*style.Size), name, style)
}
