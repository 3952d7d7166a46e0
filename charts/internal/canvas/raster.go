package canvas

import (
	"image"
	"image/color"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

// Raster is a canvas of pixels.
type Raster struct {
	canvas *vgimg.Canvas
	scale  float64
	height float64
	faces  map[TextStyle]font.Face
}

// NewRaster returns a canvas of so many pixels, with scale pixels to each unit of the drawing.
func NewRaster(width, height int, scale float64, paper color.Color) *Raster {
	const pixelIsPoint = 72
	return &Raster{
		canvas: vgimg.NewWith(
			vgimg.UseWH(vg.Length(width), vg.Length(height)),
			vgimg.UseDPI(pixelIsPoint),
			vgimg.UseBackgroundColor(paper),
		),
		scale: scale, height: float64(height), faces: map[TextStyle]font.Face{},
	}
}

// Image is what has been drawn.
func (r *Raster) Image() image.Image { return r.canvas.Image() }

// Fill implements Canvas.
func (r *Raster) Fill(ink color.NRGBA, rings ...Path) {
	var outline vg.Path
	for _, ring := range rings {
		if len(ring) > 2 {
			outline = r.trace(outline, ring)
			outline.Close()
		}
	}
	r.canvas.SetColor(ink)
	r.canvas.Fill(outline)
}

// Stroke implements Canvas.
func (r *Raster) Stroke(pen Pen, paths ...Path) {
	width := pen.Width * r.scale
	var outline vg.Path
	if allRules(paths) {
		width = max(1, math.Round(width))
		for _, path := range paths {
			outline = r.trace(outline, r.snap(path, width))
		}
	} else {
		for _, path := range paths {
			outline = r.trace(outline, path)
		}
	}
	dashes := make([]vg.Length, len(pen.Dashes))
	for i, dash := range pen.Dashes {
		dashes[i] = vg.Length(dash * r.scale)
	}
	r.canvas.SetColor(pen.Ink)
	r.canvas.SetLineWidth(vg.Length(width))
	r.canvas.SetLineDash(dashes, 0)
	r.canvas.Stroke(outline)
}

func allRules(paths []Path) bool {
	for _, p := range paths {
		if len(p) != 2 || p[0].X != p[1].X && p[0].Y != p[1].Y {
			return false
		}
	}
	return true
}

// snap moves an upright or level rule onto whole pixels, where it is sharp.
func (r *Raster) snap(rule Path, width float64) Path {
	across := func(x float64) float64 { return (math.Round(x*r.scale-width/2) + width/2) / r.scale }
	a, b := rule[0], rule[1]
	if a.Y == b.Y {
		return Segment(a.X, across(a.Y), b.X, across(b.Y))
	}
	return Segment(across(a.X), a.Y, across(b.X), b.Y)
}

func (r *Raster) trace(outline vg.Path, path Path) vg.Path {
	for i, p := range path {
		at := vg.Point{X: vg.Length(p.X * r.scale), Y: vg.Length(r.height - p.Y*r.scale)}
		if i == 0 {
			outline.Move(at)
		} else {
			outline.Line(at)
		}
	}
	return outline
}

// Text implements Canvas.
func (r *Raster) Text(at Point, text string, style TextStyle) {
	key := TextStyle{Size: style.Size, Bold: style.Bold}
	if r.faces[key] == nil {
		options := &opentype.FaceOptions{Size: style.Size * r.scale, DPI: 72}
		r.faces[key], _ = opentype.NewFace(style.typeface().font, options) // It cannot fail.
	}
	drawer := font.Drawer{Dst: r.canvas.Image(), Src: image.NewUniform(style.Ink), Face: unkerned{r.faces[key]}}
	for _, run := range style.runs(at, text) {
		drawer.Dot = fixed.Point26_6{
			X: fixed.Int26_6(run.at.X * r.scale * 64),
			Y: fixed.I(int(math.Round(run.at.Y * r.scale))),
		}
		drawer.DrawString(run.text)
	}
}

// unkerned keeps text at the width that Width measures and that the other formats give it.
type unkerned struct{ font.Face }

func (unkerned) Kern(_, _ rune) fixed.Int26_6 { return 0 }
