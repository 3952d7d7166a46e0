package grid

import (
	"image/color"
	"math"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"

	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// Sizes in a table for publication: a step of indent in ems and in spaces, and a mark as a share of the text's size.
const (
	indentEms    = 1.1
	indentSpaces = 3
	markScale    = 0.75
)

func (l *layout) styleOf(c Cell) report.CellStyle {
	if styles := l.table.Columns[c.Column].Styles; c.Row >= 0 && c.Row < len(styles) {
		return styles[c.Row]
	}
	return report.CellStyle{}
}

func (l *layout) indentOf(c Cell) float32 {
	return float32(l.styleOf(c).Indent) * indentEms * l.textSize
}

func (l *layout) rulerOf(c Cell) *ruler {
	if l.styleOf(c).Bold {
		return l.bold
	}
	return l.plain
}

func (l *layout) styledWidth(column int) (width float32) {
	for row, text := range l.cells(column) {
		c := Cell{row, column}
		width = max(width, l.indentOf(c)+l.rulerOf(c).widest(text))
	}
	return width
}

// paintMark raises a mark in the padding after its figure, so that the digits still line up.
func (s *surface) paintMark(mark string, at fyne.Position, ink color.Color) {
	if mark == "" {
		return
	}
	l, text := s.grid.layout, s.texts.next()
	*text = canvas.Text{Text: mark, TextSize: markScale * l.textSize, Color: ink}
	text.Move(at.AddXY(1, -1))
	text.Resize(fyne.NewSize(l.pad, markScale*l.lineHeight))
	s.objects = append(s.objects, text)
}

// printedText is a cell with its indent or its decimals, in a spelling that a spreadsheet reads.
func printedText(c report.Column, row int, comma bool) (text string, isNumber bool) {
	if c.Numbers == nil {
		return strings.Repeat(" ", indentSpaces*c.Styles[row].Indent) + c.Text[row], false
	}
	if math.IsNaN(c.Numbers[row]) {
		return "", true
	}
	return withMark(words.Fixed(c.Numbers[row], c.Styles[row].Decimals), comma), true
}

// PublishedText spells all of a table for publication for the clipboard.
// Its marks get columns of their own, so that the figures stay numbers.
func PublishedText(t report.Table, comma bool) string {
	var body report.Table
	for _, c := range t.Columns {
		body.Columns = append(body.Columns, c)
		var marks report.Column
		for _, style := range c.Styles {
			marks.Text = append(marks.Text, style.Mark)
		}
		if strings.Join(marks.Text, "") != "" {
			body.Columns = append(body.Columns, marks)
		}
	}
	lines := func(texts ...string) string {
		texts = slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return text == "" })
		list := report.Table{Columns: []report.Column{report.Texts("", texts...)}}
		return clipboardText(list, Cell{}, Cell{len(texts) - 1, 0}, comma)
	}
	last := Cell{body.Rows() - 1, len(body.Columns) - 1}
	return lines(t.Title, t.Units) + clipboardText(body, Cell{headerRow, 0}, last, comma) + lines(t.Notes...)
}
