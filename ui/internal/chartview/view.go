// Package chartview shows a chart in the window, and lets the user read, restyle and export it.
package chartview

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"benchdesk/core/series"
	"benchdesk/project/report"
	"benchdesk/ui/internal/look"
)

// View is a chart under its toolbar.
type View struct {
	widget.BaseWidget
	// OnStyle is called with the style to save, whenever the user changes it.
	OnStyle func(report.Style)
	// OnPick is called with a fix that the user has clicked for and then accepted.
	OnPick func(report.Fix)
	// Inline draws on the calling goroutine instead of in the background, for tests and screenshots.
	Inline bool

	window       fyne.Window
	chart        *report.Chart
	style        report.Style
	decimalComma bool
	name         name
	// zoom is the span that the wheel has chosen, or nil. It is not saved.
	zoom *series.Span

	toolbar        *toolbar
	picture        *picture
	toolsElsewhere bool
}

type name struct{ analysis, viewID string }

// New returns an empty view, whose dialogs open in the window.
func New(window fyne.Window) *View {
	v := &View{window: window}
	v.toolbar, v.picture = newToolbar(v), newPicture(v)
	v.ExtendBaseWidget(v)
	v.toolbar.update()
	return v
}

// CreateRenderer implements fyne.Widget.
func (v *View) CreateRenderer() fyne.WidgetRenderer {
	if v.toolsElsewhere {
		return widget.NewSimpleRenderer(v.picture)
	}
	return widget.NewSimpleRenderer(look.Border(v.toolbar.content, nil, nil, nil, v.picture))
}

// TakeTools leaves the toolbar for the caller to place. Call it before the view is shown.
func (v *View) TakeTools() fyne.CanvasObject {
	v.toolsElsewhere = true
	return v.toolbar.content
}

// ToolsWidth is what the toolbar needs to show its buttons, and its hint or Reset.
func (v *View) ToolsWidth() float32 {
	t := v.toolbar
	spare := fyne.MeasureText(t.hint.Text, theme.CaptionTextSize(), fyne.TextStyle{}).Width
	if t.reset.Hidden {
		spare = max(spare, t.reset.MinSize().Width)
	}
	return t.row.MinSize().Width + spare
}

// SetChart shows a chart, or nothing if it is nil. A new estimate of the same chart keeps the zoom.
func (v *View) SetChart(c *report.Chart, style report.Style) {
	if c == nil || v.chart == nil || c.Title != v.chart.Title || style.Span != v.style.Span {
		v.zoom = nil
	}
	v.chart, v.style = c, style
	v.changed()
}

// SetName says whose chart comes next, which names its exported file.
func (v *View) SetName(analysis, viewID string) {
	if next := (name{analysis, viewID}); next != v.name {
		v.name, v.zoom = next, nil
	}
}

// SetDecimalComma chooses the decimal mark, on screen and in exports.
func (v *View) SetDecimalComma(on bool) {
	if on != v.decimalComma {
		v.decimalComma = on
		v.changed()
	}
}

// HasChart reports whether there is anything to edit, copy or export.
func (v *View) HasChart() bool { return v.chart != nil }

// shown is the style with the zoom, which exports follow too.
func (v *View) shown() report.Style {
	style := v.style
	if v.zoom != nil {
		style.Span = *v.zoom
	}
	return style
}

func (v *View) changed() {
	v.toolbar.update()
	v.picture.redraw()
}

func (v *View) restyle(style report.Style) {
	v.SetChart(v.chart, style)
	if v.OnStyle != nil {
		v.OnStyle(style)
	}
}

func (v *View) setZoom(span series.Span) {
	if span == v.shown().Span {
		return
	}
	v.zoom = &span
	if span == v.style.Span {
		v.zoom = nil
	}
	v.changed()
}

func (v *View) isSurface() bool { return v.chart != nil && v.chart.Grid != nil && v.chart.Grid.Surface }

func (v *View) isTurned() bool { return v.isSurface() && (v.style.Turn != 0 || v.style.Tilt != 0) }

func (v *View) isEnlarged() bool {
	return v.chart != nil && len(v.chart.Panels) > 1 && v.style.Panel != "" &&
		slices.ContainsFunc(v.chart.Panels, func(p report.Panel) bool { return p.Title == v.style.Panel })
}

// resetView undoes zooming, turning and the enlargement of a panel.
func (v *View) resetView() {
	v.setZoom(v.style.Span)
	if style := v.style; v.isTurned() || v.isEnlarged() {
		style.Turn, style.Tilt, style.Panel = 0, 0, ""
		v.restyle(style)
	}
}

func (v *View) toggle(name string) {
	style := v.style
	style.Hidden = slices.DeleteFunc(slices.Clone(style.Hidden), func(hidden string) bool { return hidden == name })
	if len(style.Hidden) == len(v.style.Hidden) {
		style.Hidden = append(style.Hidden, name)
	}
	v.restyle(style)
}

func (v *View) showPanel(title string) {
	if style := v.style; style.Panel != title {
		style.Panel = title
		v.restyle(style)
	}
}

// latest runs one job at a time in the background. Of those that arrive meanwhile, only the last is run.
// A job returns what is then to be done on the UI goroutine.
type latest struct {
	busy bool
	next func() (apply func())
}

func (l *latest) run(inline bool, job func() (apply func())) {
	switch {
	case inline:
		job()()
	case l.busy:
		l.next = job
	default:
		l.busy = true
		go func() {
			apply := job()
			fyne.Do(func() {
				apply()
				next := l.next
				l.busy, l.next = false, nil
				if next != nil {
					l.run(false, next)
				}
			})
		}()
	}
}
