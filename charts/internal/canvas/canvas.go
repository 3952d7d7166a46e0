// Package canvas draws shapes and Unicode text alike as pixels, SVG and PDF.
//
// Pixels come from gonum/plot's vgimg.
// Its SVG embeds fonts whole and its PDF has no Greek, so those two are written here.
package canvas

import "image/color"

// Canvas is a surface whose origin is at the top left, with y growing downwards.
type Canvas interface {
	// Fill paints the inside of closed rings. A ring that runs the other way round is a hole.
	Fill(ink color.NRGBA, rings ...Path)
	Stroke(pen Pen, paths ...Path)
	// Text writes one line. Its baseline passes through at.
	Text(at Point, text string, style TextStyle)
}

// Pen is the way a path is stroked.
type Pen struct {
	Ink   color.NRGBA
	Width float64
	// Dashes are the lengths of stroke and gap in turn, or nil for a solid line.
	Dashes []float64
}

// TextStyle is the way a line of text is set.
type TextStyle struct {
	Size  float64
	Bold  bool
	Ink   color.NRGBA
	Align Align
}

// Align is the share of a line's width that lies to the left of its anchor.
type Align float64

// The alignments.
const (
	Left   Align = 0
	Centre Align = 0.5
	Right  Align = 1
)

// Aligned returns the style with another alignment.
func (s TextStyle) Aligned(a Align) TextStyle {
	s.Align = a
	return s
}
