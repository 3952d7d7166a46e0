package workbook

import (
	"math"
	"strings"

	"github.com/xuri/excelize/v2"

	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// style is the look of a cell and the format of its number.
type style struct {
	look   look
	format string
	// top puts the text at the top of a high row.
	top bool
	// indent, bold and ruled serve tables for publication. A ruled cell has a line under it.
	indent      int
	bold, ruled bool
}

type look int

const (
	plain look = iota
	// label is aligned left even if it is a number, as a year is.
	label
	// figure is a number, or text that stands among numbers.
	figure
	// printed is a figure of a table for publication, whose format leaves room for a mark.
	printed
	wrapped
	strong
	aside
	warned
	failed
	linked
	header
	numberHeader
	caption
	section
	title
)

const (
	fontFamily = "Arial"
	ink        = "1F2933"
	grey       = "5F6B76"
	navy       = "12437A"
	alarmRed   = "B3261E"
)

var looks = [...]struct {
	size         float64
	bold, wrap   bool
	colour, fill string
	align        string
}{
	plain:        {},
	label:        {align: "left"},
	figure:       {align: "right"},
	printed:      {align: "right"},
	wrapped:      {wrap: true},
	strong:       {wrap: true, bold: true},
	aside:        {wrap: true, colour: grey},
	warned:       {wrap: true, bold: true, colour: "9A5B00"},
	failed:       {wrap: true, bold: true, colour: alarmRed},
	linked:       {colour: "0563C1"},
	header:       {wrap: true, bold: true, colour: "FFFFFF", fill: navy, align: "left"},
	numberHeader: {wrap: true, bold: true, colour: "FFFFFF", fill: navy, align: "right"},
	caption:      {bold: true, colour: navy},
	section:      {size: 13, bold: true, colour: navy},
	title:        {size: 18, bold: true, colour: navy},
}

func (l look) wraps() bool { return looks[l].wrap }

func levelLook(level report.Level) look {
	return [...]look{report.Note: wrapped, report.Warning: warned, report.Failure: failed}[level]
}

func (s style) forExcel() *excelize.Style {
	l := looks[s.look]
	e := &excelize.Style{
		Font:      &excelize.Font{Family: fontFamily, Size: max(l.size, 10), Bold: l.bold || s.bold, Color: l.colour},
		Alignment: &excelize.Alignment{Horizontal: l.align, Vertical: "center", WrapText: l.wrap},
	}
	if l.align == "right" && s.look != printed {
		e.Alignment.Indent = 1
	}
	if s.indent > 0 {
		e.Alignment.Horizontal, e.Alignment.Indent = "left", s.indent
	}
	if s.ruled {
		e.Border = []excelize.Border{{Type: "bottom", Color: navy, Style: 1}}
	}
	if s.look == linked {
		e.Font.Underline = "single"
	}
	if l.fill != "" {
		e.Fill, e.Alignment.Vertical = solid(l.fill), "bottom"
	}
	if s.top {
		e.Alignment.Vertical = "top"
	}
	if s.look == figure && s.format != "" && !strings.Contains(s.format, "E") {
		// LibreOffice drops the indent of some numbers, so their margin is part of their format. It cannot follow an exponent.
		const margin = "_)_)"
		s.format, e.Alignment.Indent = strings.ReplaceAll(s.format, ";", margin+";")+margin, 0
	}
	if s.format != "" {
		e.CustomNumFmt = &s.format
	}
	return e
}

func solid(colour string) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
}

const (
	wholeFormat      = "#,##0"
	scientificFormat = "0.0E+00"
)

// columnFormat is the number format that shows a column as the window does, or "" if each cell has its own.
func columnFormat(c report.Column) string {
	if c.Format == report.Probability {
		return `[<0.001]"<0.001";0.000`
	}
	if decimals := c.Decimals(); decimals >= 0 {
		return decimalFormat(decimals)
	}
	return ""
}

func decimalFormat(decimals int) string {
	if decimals == 0 {
		return wholeFormat
	}
	return wholeFormat + "." + strings.Repeat("0", decimals)
}

// formatted is a number in the given format, or to six digits if that is "".
func formatted(x float64, format string) cell {
	if format != "" {
		return number(x, format)
	}
	if size := math.Abs(x); size >= 1e15 || size < 1e-4 && size != 0 {
		return number(x, "0.00000E+00")
	}
	_, fraction, _ := strings.Cut(words.Significant(x, 6), ".")
	return number(x, decimalFormat(len(fraction)))
}
