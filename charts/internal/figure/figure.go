// Package figure lays a chart out in the house style, draws it on a canvas, and says what lies at each point.
package figure

import (
	"cmp"
	"strings"

	"benchdesk/charts/internal/canvas"
	"benchdesk/project/report"
)

// Page is where a chart is drawn.
type Page struct {
	Width, Height float64
	// Grain is the least width that can be told apart. Longer series are thinned to it.
	Grain        float64
	Theme        Theme
	DecimalComma bool
	// Interactive keeps hidden series in the legend, where a click brings them back.
	Interactive bool
}

// drawing is the state of one call of Draw.
type drawing struct {
	canvas.Canvas
	Theme
	numerals
	page  Page
	style report.Style
	// room is the part of the page that is still free.
	room   canvas.Rect
	layout *Layout
}

const margin = 10

// Draw draws the chart as the style has changed it.
func Draw(on canvas.Canvas, page Page, c *report.Chart, style report.Style) *Layout {
	d := &drawing{
		Canvas: on, Theme: page.Theme, numerals: numerals{page.DecimalComma}, page: page, style: style,
		room: canvas.Box(0, 0, page.Width, page.Height).Inset(margin), layout: &Layout{},
	}
	d.heading(Title(c, style), canvas.TextStyle{Size: titleSize, Bold: true, Ink: d.text}, 3)
	d.heading(units(c, style), d.label(bodySize), 2)
	d.footnote(cmp.Or(style.Source, c.Source))
	switch {
	case c.Grid != nil:
		d.drawGrid(c.Grid)
	case c.Heat != nil:
		d.drawHeat(c.Heat)
	case c.Plot != nil:
		d.drawPlot(c.Plot)
	default:
		d.drawPanels(c)
	}
	return d.layout
}

// Title is the chart's title, with the name of the panel if one of several is shown large.
func Title(c *report.Chart, style report.Style) string {
	title := strings.TrimSpace(cmp.Or(style.Title, c.Title))
	if panels := shownPanels(c, style); len(panels) == 1 && panels[0].Title != "" && panels[0].Title != title {
		if title == "" {
			return panels[0].Title
		}
		return title + " – " + panels[0].Title
	}
	return title
}

// units never lets the units of the levels stand over growth rates.
func units(c *report.Chart, style report.Style) string {
	if style.Growth && c.HasLevels() {
		return growthUnits(finest(c.Panels), style.Yearly)
	}
	return cmp.Or(style.Units, c.Units)
}

func (d *drawing) heading(text string, style canvas.TextStyle, mostLines int) {
	for _, line := range style.Wrap(text, d.room.Width(), mostLines) {
		d.Text(canvas.Pt(d.room.Left, d.room.Top+style.Size*0.9), line, style)
		d.room.Top += style.Size * leading
	}
}

// footnote makes its type smaller before it cuts anything, because the note may say that the data are simulated.
func (d *drawing) footnote(text string) {
	style, most := d.label(noteSize), d.page.Height*0.3
	wrap := func(spare int) []string { return style.Wrap(text, d.room.Width(), int(most/style.Size/leading)+spare) }
	for style.Size > 8 && len(wrap(1)) > len(wrap(0)) {
		style.Size -= 0.5
	}
	lines := wrap(0)
	if len(lines) == 0 {
		return
	}
	d.room.Bottom -= float64(len(lines)) * style.Size * leading
	for i, line := range lines {
		d.Text(canvas.Pt(d.room.Left, d.room.Bottom+style.Size*(1.05+float64(i)*leading)), line, style)
	}
	d.room.Bottom -= 7
}

// notice stands in for data that cannot be drawn.
func (d *drawing) notice(area canvas.Rect, text string, size float64) {
	style := d.label(size).Aligned(canvas.Centre)
	d.Text(area.Middle(), style.Shorten(text, area.Width()), style)
}

const (
	noData = "No values to show"
	noRoom = "Too small to draw"
)

// fits says so on the page if the area is too small for data.
func (d *drawing) fits(area canvas.Rect) bool {
	if area.Width() < 12 || area.Height() < 8 {
		d.notice(d.room, noRoom, noteSize)
		d.layout.Cramped = true
		return false
	}
	return true
}
