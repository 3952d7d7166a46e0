package charts

import (
	"image"
	"image/color"
	"math"

	"benchdesk/charts/internal/canvas"
	"benchdesk/charts/internal/figure"
	"benchdesk/project/report"
)

// Screen is the part of a window that a chart fills.
type Screen struct {
	// Width and Height are in the window's units, each of which is Scale pixels.
	Width, Height, Scale float64
	// Background chooses between the light and the dark colours. Nil is white.
	Background   color.Color
	DecimalComma bool
}

type (
	// Point is a place in a Picture, in the window's units.
	Point = canvas.Point
	// Layout says what a Picture has at each point.
	Layout = figure.Layout
	// Reading is the values at a point of a Picture.
	Reading = figure.Reading
)

// Picture is a chart drawn for the screen.
type Picture struct {
	Image image.Image
	*Layout
}

// Draw draws the chart for the screen. It is safe for concurrent use.
func Draw(c *report.Chart, style report.Style, s Screen) (_ Picture, err error) {
	defer contain(&err)
	theme := figure.Light
	if s.Background != nil {
		if color.GrayModel.Convert(s.Background).(color.Gray).Y < 128 {
			theme = figure.Dark
		}
		theme.Paper = color.NRGBAModel.Convert(s.Background).(color.NRGBA)
	}
	pixelsAcross := max(1, int(math.Round(s.Width*s.Scale)))
	pixelsDown := max(1, int(math.Round(s.Height*s.Scale)))
	raster := canvas.NewRaster(pixelsAcross, pixelsDown, s.Scale, theme.Paper)
	page := figure.Page{
		Width:        s.Width,
		Height:       s.Height,
		Grain:        1 / s.Scale,
		Theme:        theme,
		DecimalComma: s.DecimalComma,
		Interactive:  true,
	}
	layout := figure.Draw(raster, page, c, style)
	return Picture{raster.Image(), layout}, nil
}

// Turned returns the style with a surface turned and tilted by so many more degrees.
func Turned(style report.Style, turn, tilt float64) report.Style {
	style.Turn = math.Round(math.Remainder(style.Turn+turn, 360))
	style.Tilt = math.Round(figure.LimitTilt(style.Tilt + tilt))
	return style
}

// Swatch is a named colour.
type Swatch struct {
	Name   string
	Colour color.NRGBA
}

// Swatches gives the colours in which the chart's lines are exported, in the order of the legend.
func Swatches(c *report.Chart, style report.Style) []Swatch {
	var list []Swatch
	for _, key := range figure.Keys(c, style, figure.Light) {
		if key.Name != "" {
			list = append(list, Swatch{key.Name, key.Pen.Ink})
		}
	}
	return list
}

// Palette lists the house colours by name.
func Palette() []Swatch {
	var list []Swatch
	for i, ink := range figure.Light.Palette {
		list = append(list, Swatch{figure.PaletteNames[i], ink})
	}
	return list
}
