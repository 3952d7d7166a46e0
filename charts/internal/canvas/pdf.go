package canvas

import (
	"image/color"
	"io"

	"codeberg.org/go-pdf/fpdf"
)

// PDF is a canvas of one page, whose text can be searched and copied.
type PDF struct {
	page  *fpdf.Fpdf
	scale float64
	// loaded says which weights are embedded, by boldness.
	loaded map[bool]bool
}

// NewPDF returns a canvas of width by height units.
func NewPDF(width, height, pointsPerUnit float64, title string) *PDF {
	paperSize := fpdf.SizeType{Wd: width * pointsPerUnit, Ht: height * pointsPerUnit}
	page := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: paperSize})
	page.SetTitle(basicPlane(printable(title)), true)
	page.SetCreator("Benchdesk", false)
	page.SetCatalogSort(true)
	page.SetAutoPageBreak(false, 0)
	page.AddPage()
	page.SetLineJoinStyle("round")
	return &PDF{page, pointsPerUnit, map[bool]bool{}}
}

// basicPlane drops the characters that fpdf cannot encode.
func basicPlane(text string) string {
	var kept []rune
	for _, r := range text {
		if r <= 0xffff {
			kept = append(kept, r)
		}
	}
	return string(kept)
}

// Fill implements Canvas.
func (p *PDF) Fill(ink color.NRGBA, rings ...Path) {
	p.setInk(ink)
	p.trace(rings, "F")
}

// Stroke implements Canvas.
func (p *PDF) Stroke(pen Pen, paths ...Path) {
	dashes := make([]float64, len(pen.Dashes))
	for i, dash := range pen.Dashes {
		dashes[i] = dash * p.scale
	}
	p.setInk(pen.Ink)
	p.page.SetLineWidth(pen.Width * p.scale)
	p.page.SetDashPattern(dashes, 0)
	p.trace(paths, "D")
}

func (p *PDF) setInk(ink color.NRGBA) {
	r, g, b := int(ink.R), int(ink.G), int(ink.B)
	p.page.SetFillColor(r, g, b)
	p.page.SetDrawColor(r, g, b)
	p.page.SetTextColor(r, g, b)
	if alpha, _ := p.page.GetAlpha(); alpha != float64(ink.A)/255 {
		p.page.SetAlpha(float64(ink.A)/255, "Normal")
	}
}

func (p *PDF) trace(paths []Path, operation string) {
	for _, path := range paths {
		for i, at := range path {
			if i == 0 {
				p.page.MoveTo(at.X*p.scale, at.Y*p.scale)
			} else {
				p.page.LineTo(at.X*p.scale, at.Y*p.scale)
			}
		}
	}
	if len(paths) > 0 {
		p.page.DrawPath(operation)
	}
}

// Text implements Canvas.
func (p *PDF) Text(at Point, text string, style TextStyle) {
	const family = "LiberationSans"
	weight := ""
	if style.Bold {
		weight = "B"
	}
	if !p.loaded[style.Bold] {
		p.loaded[style.Bold] = true
		p.page.AddUTF8FontFromBytes(family, weight, []byte(style.typeface().file))
	}
	p.page.SetFont(family, weight, style.Size*p.scale)
	p.setInk(style.Ink)
	for _, run := range style.runs(at, text) {
		p.page.Text(run.at.X*p.scale, run.at.Y*p.scale, run.text)
	}
}

// Save writes the file.
func (p *PDF) Save(w io.Writer) error { return p.page.Output(w) }
