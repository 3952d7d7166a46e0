package canvas

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"hash/crc32"
	"html"
	"image/color"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"codeberg.org/go-pdf/fpdf"
)

// SVG is a canvas that writes text as text, with the glyphs that it needs embedded.
type SVG struct {
	width, height, pointsPerUnit float64
	title                        string
	body                         bytes.Buffer
	// letters holds the characters used, by boldness.
	letters map[bool]map[rune]bool
}

// NewSVG returns a canvas of width by height units.
func NewSVG(width, height, pointsPerUnit float64, title string) *SVG {
	return &SVG{
		width:         width,
		height:        height,
		pointsPerUnit: pointsPerUnit,
		title:         title,
		letters:       map[bool]map[rune]bool{false: {}, true: {}},
	}
}

// Fill implements Canvas.
func (s *SVG) Fill(ink color.NRGBA, rings ...Path) {
	if len(rings) > 0 {
		fmt.Fprintf(&s.body, "<path %s d=\"%s\"/>\n", paint("fill", ink), pathData(rings, "Z"))
	}
}

// Stroke implements Canvas.
func (s *SVG) Stroke(pen Pen, paths ...Path) {
	if len(paths) == 0 {
		return
	}
	fmt.Fprintf(&s.body, `<path fill="none" %s stroke-width="%s"`, paint("stroke", pen.Ink), number(pen.Width))
	if len(pen.Dashes) > 0 {
		dashes := number(pen.Dashes[0])
		for _, dash := range pen.Dashes[1:] {
			dashes += " " + number(dash)
		}
		fmt.Fprintf(&s.body, ` stroke-dasharray="%s"`, dashes)
	}
	fmt.Fprintf(&s.body, " d=\"%s\"/>\n", pathData(paths, ""))
}

// Text implements Canvas.
func (s *SVG) Text(at Point, text string, style TextStyle) {
	text = printable(text)
	for _, r := range text {
		if !style.typeface().glyph(r).missing {
			s.letters[style.Bold][r] = true
		}
	}
	extra := ""
	switch style.Align {
	case Centre:
		extra = ` text-anchor="middle"`
	case Right:
		extra = ` text-anchor="end"`
	}
	if style.Bold {
		extra += ` font-weight="bold"`
	}
	fmt.Fprintf(&s.body, "<text x=\"%s\" y=\"%s\" font-size=\"%s\" %s%s>%s</text>\n",
		number(at.X), number(at.Y), number(style.Size), paint("fill", style.Ink), extra, html.EscapeString(text))
}

// Save writes the file. It has no XML declaration, so that it can also stand inside an HTML page.
func (s *SVG) Save(w io.Writer) error {
	// Arial comes first for programs that read one name and no embedded font.
	// The embedded font's name is unique, because charts on one page share names and each has glyphs of its own.
	family := fmt.Sprintf("chart-%08x", crc32.ChecksumIEEE(s.body.Bytes()))
	const cmPerPoint = 2.54 / 72
	cm := s.pointsPerUnit * cmPerPoint
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%scm" height="%scm"`+
		` viewBox="0 0 %s %s" role="img"`+
		` font-family="Arial, %s, 'Liberation Sans', sans-serif" stroke-linejoin="round">`+
		"\n<title>%s</title>\n<style>%s%s</style>\n%s</svg>\n",
		number(s.width*cm), number(s.height*cm), number(s.width), number(s.height), family,
		html.EscapeString(printable(s.title)), s.fontFace(family, false), s.fontFace(family, true), s.body.Bytes())
	return err
}

func (s *SVG) fontFace(family string, bold bool) string {
	if len(s.letters[bold]) == 0 {
		return ""
	}
	letters := string(slices.Sorted(maps.Keys(s.letters[bold])))
	subset := fpdf.UTF8CutFont([]byte(TextStyle{Bold: bold}.typeface().file), letters)
	weight := "normal"
	if bold {
		weight = "bold"
	}
	return fmt.Sprintf("@font-face{font-family:%s;font-weight:%s;src:url(data:font/ttf;base64,%s)}",
		family, weight, base64.StdEncoding.EncodeToString(subset))
}

func paint(attribute string, ink color.NRGBA) string {
	text := fmt.Sprintf(`%s="#%02x%02x%02x"`, attribute, ink.R, ink.G, ink.B)
	if ink.A < 255 {
		text += fmt.Sprintf(` %s-opacity="%s"`, attribute, number(float64(ink.A)/255))
	}
	return text
}

func pathData(paths []Path, end string) []byte {
	var data []byte
	for _, path := range paths {
		command := byte('M')
		for _, p := range path {
			data = append(append(append(append(data, command), number(p.X)...), ' '), number(p.Y)...)
			command = 'L'
		}
		data = append(data, end...)
	}
	return data
}

func number(x float64) string { return strconv.FormatFloat(math.Round(x*100)/100, 'f', -1, 64) }
