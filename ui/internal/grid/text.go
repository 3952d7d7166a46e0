package grid

import (
	"encoding/csv"
	"math"
	"strings"
	"unicode/utf8"

	"fyne.io/fyne/v2"

	"benchdesk/internal/words"
	"benchdesk/project/report"
	"benchdesk/project/sheet"
)

// ruler measures text by adding up its characters, as shaping every cell of a long table would take seconds.
// It misses only kerning, which the padding absorbs.
type ruler struct {
	size  float32
	style fyne.TextStyle
	ascii [utf8.RuneSelf]float32
	other map[rune]float32
}

func newRuler(size float32, style fyne.TextStyle) *ruler {
	return &ruler{size: size, style: style, other: map[rune]float32{}}
}

func (r *ruler) advance(c rune) float32 {
	if c < utf8.RuneSelf && r.ascii[c] > 0 {
		return r.ascii[c]
	}
	width, known := r.other[c]
	if !known {
		width = fyne.MeasureText(printable(string(c)), r.size, r.style).Width
		r.other[c] = width
	}
	if c < utf8.RuneSelf {
		r.ascii[c] = width
	}
	return width
}

// printable turns tabs and other control characters into spaces.
func printable(text string) string {
	return strings.Map(func(c rune) rune { return max(c, ' ') }, text)
}

// widest is the width of the longest line among the texts.
func (r *ruler) widest(texts ...string) (most float32) {
	for _, text := range texts {
		var width float32
		for _, c := range text {
			if c == '\n' {
				width = 0
				continue
			}
			width += r.advance(c)
			most = max(most, width)
		}
	}
	return most
}

// wrap breaks text at spaces, or inside a word that is wider than the room.
func (r *ruler) wrap(text string, room float32) []string {
	var lines []string
	for text != "" {
		var line string
		line, text = r.firstLine(text, room)
		lines = append(lines, line)
	}
	return lines
}

func (r *ruler) firstLine(text string, room float32) (line, rest string) {
	var width float32
	space := 0
	for i, c := range text {
		if c == '\n' {
			return text[:i], text[i+1:]
		}
		if c == ' ' {
			space = i
		}
		width += r.advance(c)
		if width > room && space > 0 {
			return text[:space], text[space+1:]
		} else if width > room && i > 0 {
			return text[:i], text[i:]
		}
	}
	return text, ""
}

// exact spells a number with every digit.
func exact(x float64, comma bool) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return ""
	}
	return withMark(words.Number(x), comma)
}

func withMark(number string, comma bool) string {
	if comma {
		return strings.Replace(number, ".", ",", 1)
	}
	return number
}

// exactCells shows every digit, so that a typed number never looks altered. Zeros line up a few decimals.
func exactCells(numbers []float64, comma bool) []string {
	const mostAligned = 6
	cells, decimals := make([]string, len(numbers)), 0
	for i, x := range numbers {
		cells[i] = exact(x, false)
		_, fraction, _ := strings.Cut(cells[i], ".")
		if len(fraction) <= mostAligned && !strings.Contains(fraction, "e") {
			decimals = max(decimals, len(fraction))
		}
	}
	for i, cell := range cells {
		whole, fraction, _ := strings.Cut(cell, ".")
		if cell != "" && len(fraction) < decimals && !strings.Contains(cell, "e") {
			cell = whole + "." + fraction + strings.Repeat("0", decimals-len(fraction))
		}
		cells[i] = withMark(cell, comma)
	}
	return cells
}

// fullText is what a cell holds, unrounded.
func fullText(c report.Column, row int, comma bool) (text string, isNumber bool) {
	switch {
	case row == headerRow:
		return c.Name, false
	case row < len(c.Styles):
		return printedText(c, row, comma)
	case row < len(c.Numbers):
		return exact(c.Numbers[row], comma), true
	case row < len(c.Text):
		return c.Text[row], false
	}
	return "", false
}

// clipboardText spells a range as Excel does: tabs between cells, and a line end after each row.
func clipboardText(table report.Table, from, to Cell, comma bool) string {
	var out strings.Builder
	writer := csv.NewWriter(&out)
	writer.Comma, writer.UseCRLF = '\t', true
	record := make([]string, to.Column-from.Column+1)
	for row := from.Row; row <= to.Row; row++ {
		for i := range record {
			text, isNumber := fullText(table.Columns[from.Column+i], row, comma)
			record[i] = text
			if !isNumber {
				record[i] = sheet.Literal(text)
			}
		}
		_ = writer.Write(record) // A builder cannot fail.
	}
	writer.Flush()
	return out.String()
}

// splitClipboard reads a range copied from Excel.
// An empty line is a row with an empty cell, which a CSV reader would skip.
func splitClipboard(text string) [][]string {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	var rows [][]string
	for line := range strings.SplitSeq(strings.TrimSuffix(text, "\n"), "\n") {
		rows = append(rows, strings.Split(line, "\t"))
	}
	return rows
}
