package chartview

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"benchdesk/charts"
	"benchdesk/project/report"
)

// drag is how things stood when a drag began. Measuring from there keeps rounding from adding up.
type drag struct {
	from   charts.Point
	layout *charts.Layout
	style  report.Style
}

func point(p fyne.Position) charts.Point { return charts.Point{X: float64(p.X), Y: float64(p.Y)} }

// ready reports whether the picture on screen is of the view's chart.
func (p *picture) ready() bool { return p.drawn.Layout != nil && p.of == p.view.chart }

// MouseIn implements desktop.Hoverable.
func (p *picture) MouseIn(e *desktop.MouseEvent) { p.MouseMoved(e) }

// MouseMoved implements desktop.Hoverable.
func (p *picture) MouseMoved(e *desktop.MouseEvent) {
	p.pointer = new(point(e.Position))
	p.read()
}

// MouseOut implements desktop.Hoverable.
func (p *picture) MouseOut() {
	p.pointer = nil
	p.read()
}

// read moves the cursor, which needs no new drawing.
func (p *picture) read() {
	if p.pointer != nil && p.drag == nil && p.ready() {
		if reading, ok := p.drawn.Read(*p.pointer); ok {
			p.cursor.show(reading, p.Size())
			return
		}
	}
	p.cursor.layer.Hide()
}

// Cursor implements desktop.Cursorable: a hand where a click or a drag does something.
func (p *picture) Cursor() desktop.Cursor {
	if p.pointer == nil || !p.ready() {
		return desktop.DefaultCursor
	}
	picks := (p.of.Pick != nil || p.of.PickPeriod != nil) && p.cursor.layer.Visible()
	if picks || p.view.isSurface() || p.drawn.LegendAt(*p.pointer) != "" || p.drawn.PanelAt(*p.pointer) != "" {
		return desktop.PointerCursor
	}
	return desktop.DefaultCursor
}

// Tapped implements fyne.Tappable.
func (p *picture) Tapped(e *fyne.PointEvent) {
	if !p.ready() {
		return
	}
	at := point(e.Position)
	if name := p.drawn.LegendAt(at); name != "" {
		p.view.toggle(name)
	} else if title := p.drawn.PanelAt(at); title != "" {
		p.view.showPanel(title)
	} else if reading, ok := p.drawn.Read(at); ok && p.of.Pick != nil && len(p.of.Panels) == 0 {
		p.offer(p.of.Pick(reading.X, reading.Y), e.AbsolutePosition)
	} else if ok && p.of.PickPeriod != nil {
		p.offer(p.of.PickPeriod(reading.Period), e.AbsolutePosition)
	}
}

// offer asks first, so that a stray click does not change the model.
func (p *picture) offer(fix report.Fix, at fyne.Position) {
	if len(fix.Settings) == 0 || p.view.OnPick == nil {
		return
	}
	accept := fyne.NewMenuItem(fix.Label, func() { p.view.OnPick(fix) })
	p.MouseOut()
	widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", accept), p.view.window.Canvas(), at.AddXY(6, 6))
}

// TappedSecondary implements fyne.SecondaryTappable.
func (p *picture) TappedSecondary(e *fyne.PointEvent) {
	v := p.view
	if !v.HasChart() {
		return
	}
	items := []*fyne.MenuItem{fyne.NewMenuItem("Edit chart…", v.ShowEdit), fyne.NewMenuItem("Export…", v.ShowExport)}
	if CanCopy {
		items = append(items, fyne.NewMenuItem("Copy", v.Copy))
	}
	p.MouseOut()
	widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", items...), v.window.Canvas(), e.AbsolutePosition)
}

// Scrolled implements fyne.Scrollable.
func (p *picture) Scrolled(e *fyne.ScrollEvent) {
	if !p.ready() || e.Scrolled.DY == 0 {
		return
	}
	const notch, perNotch = 25, 0.8 // A touchpad sends fractions of a notch.
	notches := min(max(float64(e.Scrolled.DY)/notch, -3), 3)
	if span, ok := p.drawn.Zoom(point(e.Position), math.Pow(perNotch, notches)); ok {
		p.view.setZoom(span)
	}
}

// Dragged implements fyne.Draggable.
func (p *picture) Dragged(e *fyne.DragEvent) {
	if !p.ready() {
		return
	}
	v, at := p.view, point(e.Position)
	if p.drag == nil {
		p.drag = &drag{point(e.Position.Subtract(e.Dragged)), p.drawn.Layout, v.style}
		p.read()
	}
	p.pointer = &at
	dx, dy := at.X-p.drag.from.X, at.Y-p.drag.from.Y
	if v.isSurface() {
		const degreesPerUnit = 0.4
		v.SetChart(v.chart, charts.Turned(p.drag.style, dx*degreesPerUnit, dy*degreesPerUnit))
	} else if span, ok := p.drag.layout.Pan(p.drag.from, dx); ok {
		v.setZoom(span)
	}
}

// DragEnd implements fyne.Draggable. A turn is saved once, at its end.
func (p *picture) DragEnd() {
	turned := p.drag != nil && p.view.isSurface()
	p.drag = nil
	if turned {
		p.view.restyle(p.view.style)
	}
}
