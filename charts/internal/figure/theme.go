package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"benchdesk/charts/internal/canvas"
)

// Theme is the colours of a chart.
type Theme struct {
	Paper                         color.NRGBA
	text, note, axis, grid, muted color.NRGBA
	// Palette alternates dark and light, so that neighbours differ in grey print and without red-green vision.
	Palette []color.NRGBA
	// event is warm and pale, unlike any band.
	event color.NRGBA
	// peak, slope and floor colour the heights of a map.
	peak, slope, floor color.NRGBA
}

// Light is the theme of every export, and Dark its counterpart on screen.
var (
	Light = Theme{
		Paper: rgb(0xffffff), text: rgb(0x1c2127), note: rgb(0x555d68),
		axis: rgb(0x6b737d), grid: rgb(0xe1e4e8), muted: rgb(0x8d959f),
		event: rgb(0xf5edd9),
		Palette: []color.NRGBA{
			rgb(0x12437a), rgb(0xe8801f), rgb(0x0f8174), rgb(0x86c3ee),
			rgb(0x6e1236), rgb(0x8a6fdb), rgb(0xdcb827), rgb(0x33302e),
		},
		peak: rgb(0x1d5596), slope: rgb(0x7db8d9), floor: rgb(0xf3f7f4),
	}
	Dark = Theme{
		Paper: rgb(0x171718), text: rgb(0xeceef1), note: rgb(0xaeb4bd),
		axis: rgb(0x8d949e), grid: rgb(0x34373c), muted: rgb(0x858c96),
		event: rgb(0x38331f),
		Palette: []color.NRGBA{
			rgb(0x7db9ff), rgb(0xf08c2e), rgb(0x2aa896), rgb(0xdcecf9),
			rgb(0xe0689f), rgb(0x9a83de), rgb(0xeed557), rgb(0xb8ada4),
		},
		peak: rgb(0xb5dcff), slope: rgb(0x3572ab), floor: rgb(0x222a33),
	}
)

// PaletteNames describes the colours of the light palette.
var PaletteNames = []string{"Navy", "Orange", "Teal", "Sky blue", "Claret", "Violet", "Gold", "Charcoal"}

// Sizes, in the units of the drawing: a pixel of the screen at 100%, or two thirds of a point in print.
const (
	titleSize = 15.5
	bodySize  = 12
	noteSize  = 10.5
	leading   = 1.3
	// capMiddle is the drop from the middle of a digit to its baseline, as a share of the font size.
	capMiddle = 0.35
	hairline  = 0.8
	tickSize  = 5
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

// parseColour reads "#rrggbb".
func parseColour(text string) (color.NRGBA, bool) {
	var hex uint32
	_, err := fmt.Sscanf(text, "#%06x", &hex)
	return rgb(hex), err == nil && len(text) == len("#rrggbb")
}

// adapt gives a house colour its counterpart in this theme, so that navy is not drawn on black.
func (t Theme) adapt(ink color.NRGBA) color.NRGBA {
	if i := slices.Index(Light.Palette, ink); i >= 0 {
		return t.Palette[i]
	}
	return ink
}

func mix(a, b color.NRGBA, share float64) color.NRGBA {
	channel := func(x, y uint8) uint8 { return uint8(math.Round(float64(x) + share*(float64(y)-float64(x)))) }
	return color.NRGBA{channel(a.R, b.R), channel(a.G, b.G), channel(a.B, b.B), 255}
}

func faded(ink color.NRGBA, opacity float64) color.NRGBA {
	ink.A = uint8(255 * opacity)
	return ink
}

// height is the colour of a map that share of the way from its floor to its peak.
func (t Theme) height(share float64) color.NRGBA {
	share = min(max(share, 0), 1)
	if share < 0.55 {
		return mix(t.floor, t.slope, share/0.55)
	}
	return mix(t.slope, t.peak, (share-0.55)/0.45)
}

func (t Theme) label(size float64) canvas.TextStyle { return canvas.TextStyle{Size: size, Ink: t.note} }

func thin(ink color.NRGBA) canvas.Pen { return canvas.Pen{Ink: ink, Width: hairline} }
