package chartview

import (
	"image"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"benchdesk/charts"
	"benchdesk/project/report"
)

// picture is the drawn chart, with the cursor on top.
type picture struct {
	widget.BaseWidget
	view    *View
	raster  *canvas.Raster
	cursor  *cursor
	failure *widget.Label
	painter latest

	// screen is what was last asked for.
	screen charts.Screen
	// drawn shows the chart of, which may be a moment behind the view's.
	drawn charts.Picture
	of    *report.Chart

	// pointer is nil while the mouse is elsewhere.
	pointer *charts.Point
	drag    *drag
}

func newPicture(v *View) *picture {
	p := &picture{view: v, cursor: newCursor(), screen: charts.Screen{Scale: 1}}
	p.failure = &widget.Label{
		Wrapping:   fyne.TextWrapWord,
		Alignment:  fyne.TextAlignCenter,
		Importance: widget.DangerImportance,
	}
	p.raster = canvas.NewRaster(p.pixels)
	p.raster.ScaleMode = canvas.ImageScalePixels
	p.ExtendBaseWidget(p)
	return p
}

// pixels answers the painter from the last drawing. Only here does the widget learn the screen's true scale.
func (p *picture) pixels(width, _ int) image.Image {
	if math.Abs(float64(width)-p.screen.Width*p.screen.Scale) > 2 && p.screen.Width > 0 {
		p.screen.Scale = math.Round(100*float64(width)/p.screen.Width) / 100
		p.redraw()
	}
	if p.drawn.Image == nil {
		return image.NewRGBA(image.Rect(0, 0, 1, 1))
	}
	return p.drawn.Image
}

// currentScreen describes the widget as it is now.
func (p *picture) currentScreen() charts.Screen {
	return charts.Screen{
		Width: float64(p.Size().Width), Height: float64(p.Size().Height), Scale: p.screen.Scale,
		Background: theme.ColorForWidget(theme.ColorNameBackground, p), DecimalComma: p.view.decimalComma,
	}
}

func (p *picture) redraw() {
	p.screen = p.currentScreen()
	c, style, screen := p.view.chart, p.view.shown(), p.screen
	if c == nil || screen.Width < 1 || screen.Height < 1 {
		p.show(nil, charts.Picture{}, nil)
		return
	}
	p.painter.run(p.view.Inline, func() func() {
		drawn, err := charts.Draw(c, style, screen)
		return func() {
			if c == p.view.chart {
				p.show(c, drawn, err)
			}
		}
	})
}

func (p *picture) show(c *report.Chart, drawn charts.Picture, err error) {
	p.of, p.drawn, p.failure.Text = c, drawn, ""
	if err != nil {
		p.failure.Text = "This chart cannot be drawn: " + err.Error()
	}
	p.failure.Refresh()
	p.raster.Refresh()
	p.read()
}

// CreateRenderer implements fyne.Widget.
func (p *picture) CreateRenderer() fyne.WidgetRenderer { return pictureRenderer{p} }

type pictureRenderer struct{ p *picture }

func (r pictureRenderer) Objects() []fyne.CanvasObject {
	return []fyne.CanvasObject{r.p.raster, r.p.failure, r.p.cursor.layer}
}

func (r pictureRenderer) MinSize() fyne.Size { return fyne.NewSize(240, 160) }
func (r pictureRenderer) Destroy()           {}

func (r pictureRenderer) Layout(size fyne.Size) {
	for _, object := range r.Objects() {
		object.Resize(size)
	}
	r.Refresh()
}

// Refresh follows a change of size or theme.
func (r pictureRenderer) Refresh() {
	if r.p.currentScreen() != r.p.screen {
		r.p.redraw()
	}
}
