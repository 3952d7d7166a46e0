// Package charts draws a report's charts in the house style: for the screen, and as PNG, SVG and PDF.
package charts

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"

	"benchdesk/charts/internal/canvas"
	"benchdesk/charts/internal/figure"
	"benchdesk/project/report"
)

// Format is a kind of picture file, spelled as its extension.
type Format string

// The formats. The zero Format means PNG.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

// ParseFormat reads "png", "svg" or "pdf", in either case.
func ParseFormat(text string) (Format, error) {
	if f := Format(strings.ToLower(text)); f == PNG || f == SVG || f == PDF {
		return f, nil
	}
	return "", fmt.Errorf("%q is not a format for charts: use png, svg or pdf", text)
}

// Options say how a chart is written. The zero value gives a PNG as wide as the text of a report, at 300 dpi.
type Options struct {
	Format Format
	// Width and Height are in centimetres. The default is 16 by 9.5, and taller for maps and small multiples.
	Width, Height float64
	// DPI is the resolution of a PNG.
	DPI          int
	DecimalComma bool
}

const (
	cmPerInch          = 2.54
	leastCm, mostCm    = 4, 100
	leastDPI, mostDPI  = 30, 1200
	mostPixels         = 64e6
	reportWidth        = 16
	reportHeight       = 9.5
	printPointsPerUnit = 2.0 / 3 // This sets labels in 8 points.
)

// For fills in the defaults that suit the chart, and checks the rest.
func (o Options) For(c *report.Chart, style report.Style) (Options, error) {
	format, err := ParseFormat(string(cmp.Or(o.Format, PNG)))
	o.Format, o.Width, o.DPI = format, cmp.Or(o.Width, reportWidth), cmp.Or(o.DPI, 300)
	if o.Height == 0 {
		o.Height = suitedHeight(c, style, o.Width)
	}
	width, height := o.Pixels()
	switch {
	case err != nil:
		return o, err
	case !(o.Width >= leastCm && o.Width <= mostCm && o.Height >= leastCm && o.Height <= mostCm):
		return o, fmt.Errorf("the width and the height must be between %d and %d cm", leastCm, mostCm)
	case format != PNG:
	case o.DPI < leastDPI || o.DPI > mostDPI:
		return o, fmt.Errorf("the resolution must be between %d and %d dpi", leastDPI, mostDPI)
	case width*height > mostPixels:
		return o, fmt.Errorf("a picture of %d by %d pixels is too large: lower the size or the resolution",
			width, height)
	}
	return o, nil
}

// suitedHeight grows with the panels, up to the shape of a page.
func suitedHeight(c *report.Chart, style report.Style, width float64) float64 {
	height := reportHeight
	if panels := figure.PanelCount(c, style); panels > 1 {
		height = min(8.5+2.1*math.Sqrt(float64(panels)), 23)
	} else if c.Grid != nil || len(c.Heat) > 12 {
		height = 12
	}
	if width < reportWidth { // The text does not shrink with the width.
		width = (width + reportWidth) / 2
	}
	return min(math.Round(2*height*width/reportWidth)/2, mostCm)
}

// Pixels is the size of the PNG, once For has filled in the defaults.
func (o Options) Pixels() (width, height int) {
	perCm := float64(o.DPI) / cmPerInch
	return int(math.Round(o.Width * perCm)), int(math.Round(o.Height * perCm))
}

// page gives the drawing's units and their size.
// Type keeps its size up to a page's width, and grows on slides and posters.
func (o Options) page() (page figure.Page, pointsPerUnit float64) {
	pointsPerUnit = printPointsPerUnit * max(1, min(o.Width/17, o.Height/reportHeight))
	if o.Width < 10 {
		pointsPerUnit *= 0.875
	}
	perCm := 72 / cmPerInch / pointsPerUnit
	return figure.Page{
		Width:        o.Width * perCm,
		Height:       o.Height * perCm,
		Grain:        0.25,
		Theme:        figure.Light,
		DecimalComma: o.DecimalComma,
	}, pointsPerUnit
}

var errCramped = errors.New("the chart does not fit in this size: make it larger")

// contain turns a panic into an error, so that it fails one chart alone.
func contain(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the chart met an error in the program: %v", cause)
	}
}

// Write draws the chart, as the style has changed it, to w.
func Write(w io.Writer, c *report.Chart, style report.Style, o Options) (err error) {
	defer contain(&err)
	o, err = o.For(c, style)
	if err != nil {
		return err
	}
	if o.Format == PNG {
		picture, err := Image(c, style, o)
		if err != nil {
			return err
		}
		return writePNG(w, picture, o.DPI)
	}
	page, unit := o.page()
	var file interface {
		canvas.Canvas
		Save(io.Writer) error
	}
	if title := figure.Title(c, style); o.Format == SVG {
		file = canvas.NewSVG(page.Width, page.Height, unit, title)
	} else {
		file = canvas.NewPDF(page.Width, page.Height, unit, title)
	}
	file.Fill(page.Theme.Paper, canvas.Box(0, 0, page.Width, page.Height).Ring())
	if figure.Draw(file, page, c, style).Cramped {
		return errCramped
	}
	return file.Save(w)
}

// Image gives the pixels that Write would put in a PNG.
func Image(c *report.Chart, style report.Style, o Options) (_ image.Image, err error) {
	defer contain(&err)
	o.Format = PNG
	o, err = o.For(c, style)
	if err != nil {
		return nil, err
	}
	page, unit := o.page()
	width, height := o.Pixels()
	scale := unit * float64(o.DPI) / 72
	page.Grain = max(page.Grain, 1/scale)
	raster := canvas.NewRaster(width, height, scale, page.Theme.Paper)
	if figure.Draw(raster, page, c, style).Cramped {
		return nil, errCramped
	}
	return raster.Image(), nil
}

// writePNG adds the resolution, from which a word processor takes the picture's size.
func writePNG(w io.Writer, picture image.Image, dpi int) error {
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		return err
	}
	const headerEnd, inMetres = 33, 1
	perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(float64(dpi)*100/cmPerInch)))
	body := slices.Concat([]byte("pHYs"), perMetre, perMetre, []byte{inMetres})
	chunk := binary.BigEndian.AppendUint32(append([]byte{0, 0, 0, 9}, body...), crc32.ChecksumIEEE(body))
	_, err := w.Write(slices.Insert(file.Bytes(), headerEnd, chunk...))
	return err
}
