package canvas

import (
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"

	"benchdesk/assets/fonts"
)

// typeface is one weight of the house font.
type typeface struct {
	file   string
	font   *sfnt.Font
	glyphs sync.Map // of rune to glyph
}

// glyph holds a character's measures, as shares of the font size.
// The ink's top and bottom are negative above the baseline.
type glyph struct {
	missing bool
	advance float64
	ink     Rect
}

var regular, bold = loadOnce(fonts.Regular), loadOnce(fonts.Bold)

func loadOnce(file string) func() *typeface {
	return sync.OnceValue(func() *typeface {
		parsed, _ := sfnt.ParseReaderAt(strings.NewReader(file)) // The file is embedded, and every test draws with it.
		return &typeface{file: file, font: parsed}
	})
}

func (s TextStyle) typeface() *typeface {
	if s.Bold {
		return bold()
	}
	return regular()
}

func (t *typeface) glyph(r rune) glyph {
	if known, ok := t.glyphs.Load(r); ok {
		return known.(glyph)
	}
	const em = 1024
	g := glyph{missing: true, advance: 1} // A viewer of SVG may find it in a font of square characters.
	if index, err := t.font.GlyphIndex(nil, r); err == nil && index != 0 {
		box, advance, err := t.font.GlyphBounds(nil, index, em*64, font.HintingNone)
		share := func(x fixed.Int26_6) float64 { return float64(x) / 64 / em }
		inkBox := Rect{share(box.Min.X), share(box.Min.Y), share(box.Max.X), share(box.Max.Y)}
		g = glyph{err != nil, share(advance), inkBox}
	}
	t.glyphs.Store(r, g)
	return g
}

// printable composes accents where Unicode can, and turns characters that no format may hold into spaces.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, norm.NFC.String(text))
}

// Width measures one line of text.
func (s TextStyle) Width(text string) float64 {
	face, width := s.typeface(), 0.0
	for _, r := range printable(text) {
		width += face.glyph(r).advance
	}
	return width * s.Size
}

// run is characters that follow one another from a point on their baseline.
type run struct {
	at   Point
	text string
}

// runs sets a line. Each combining accent, such as the hat of an estimate, is placed over the ink of its letter.
func (s TextStyle) runs(at Point, text string) []run {
	const accentGap = 0.06
	at.X -= float64(s.Align) * s.Width(text)
	face, runs, open := s.typeface(), []run{}, false
	var base Rect // The last letter's ink, measured from the pen.
	for _, r := range printable(text) {
		g := face.glyph(r)
		if g.missing {
			r = '□'
		} else if unicode.Is(unicode.Mn, r) {
			lift := 0.0
			if g.ink.Bottom < 0 {
				lift = base.Top - accentGap - g.ink.Bottom
				base.Top = g.ink.Top + lift
			}
			overBase := Point{at.X + s.Size*(base.Middle().X-g.ink.Middle().X), at.Y + s.Size*lift}
			runs = append(runs, run{overBase, string(r)})
			open = false
			continue
		}
		if !open {
			runs = append(runs, run{at: at})
		}
		runs[len(runs)-1].text += string(r)
		at.X += g.advance * s.Size
		base, open = Rect{g.ink.Left - g.advance, g.ink.Top, g.ink.Right - g.advance, g.ink.Bottom}, !g.missing
	}
	return runs
}

// fitting is the number of bytes of text, in whole characters, that fit in the width.
func (s TextStyle) fitting(text string, width float64) int {
	face := s.typeface()
	for i, r := range text {
		width -= face.glyph(r).advance * s.Size
		if width < -1e-6 {
			return i
		}
	}
	return len(text)
}

// Shorten ends text with an ellipsis if it is wider than the width.
func (s TextStyle) Shorten(text string, width float64) string {
	text = printable(text)
	if s.fitting(text, width) == len(text) {
		return text
	}
	return strings.TrimSpace(text[:s.fitting(text, width-s.Width("…"))]) + "…"
}

// Wrap breaks text at line ends and spaces, and inside a word only if it must. The last line allowed is shortened.
func (s TextStyle) Wrap(text string, width float64, mostLines int) []string {
	var lines []string
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		if len(lines) >= mostLines-1 {
			return append(lines, s.Shorten(text, width))
		}
		paragraph, _, _ := strings.Cut(text, "\n")
		end := s.fitting(paragraph, max(width, 2*s.Size))
		if end < len(paragraph) {
			if space := strings.LastIndexByte(paragraph[:end+1], ' '); space > 0 {
				end = space
			}
		}
		lines, text = append(lines, strings.TrimSpace(text[:end])), text[end:]
	}
	return lines
}
