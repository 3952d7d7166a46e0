package grid

import (
	"math"
	"slices"
	"sort"
	"strings"

	"fyne.io/fyne/v2"

	"benchdesk/project/report"
)

// Sizes in ems, the size of the text.
const (
	padding     = 0.65
	rowPadding  = 0.25
	leastText   = 12
	leastHeader = 7
	roomyText   = 20
	widestText  = 34
	editWidth   = 10
)

// layout is where the cells of a table lie, and the text that they show.
type layout struct {
	table         report.Table
	columns       []column
	plain, bold   *ruler
	textSize      float32
	lineHeight    float32
	pad, barRoom  float32
	comma, exact  bool
	fittedToWidth float32
	// lefts and tops hold the edges, the far one too. tops starts with the header.
	lefts, tops []float32
}

type column struct {
	// cells is filled when the column first comes into view.
	cells []string
	// natural is the width without wrapping; least is as far as wrapping may narrow it.
	natural, least, width float32
	numeric               bool
}

func newLayout(table report.Table, textSize float32, comma, exact bool) *layout {
	l := &layout{
		table: table, columns: make([]column, len(table.Columns)), textSize: textSize, comma: comma, exact: exact,
		plain: newRuler(textSize, fyne.TextStyle{}), bold: newRuler(textSize, fyne.TextStyle{Bold: true}),
		lineHeight: ceil(fyne.MeasureText("0", textSize, fyne.TextStyle{}).Height),
		pad:        ceil(padding * textSize),
		barRoom:    textSize,
	}
	for i := range l.columns {
		l.measure(i)
	}
	return l
}

func ceil(x float32) float32 { return float32(math.Ceil(float64(x))) }

func (l *layout) measure(i int) {
	const linesOfText, linesOfHeader = 6, 3
	source, c, em := l.table.Columns[i], &l.columns[i], l.textSize
	c.numeric = source.Numbers != nil
	header, body := l.bold.widest(source.Name), l.plain.widest(l.widestCells(i)...)
	if source.Styles != nil {
		body = l.styledWidth(i)
	}
	least := body
	if !c.numeric {
		least = min(body, max(leastText*em, min(body/linesOfText, widestText*em)))
	} else if l.exact {
		body, least = max(body, editWidth*em), max(body, editWidth*em)
	}
	longestWord := min(l.bold.widest(strings.Fields(source.Name)...), roomyText*em)
	least = max(least, min(header, max(leastHeader*em, longestWord, min(header/linesOfHeader, widestText*em))))
	c.natural, c.least = ceil(max(header, body))+2*l.pad, ceil(least)+2*l.pad
}

// widestCells spares formatting a whole column of numbers:
// its extremes and one fraction fix its decimals and its width.
func (l *layout) widestCells(i int) []string {
	c := l.table.Columns[i]
	if c.Numbers == nil || c.Styles != nil || l.exact || c.Decimals() < 0 {
		return l.cells(i)
	}
	var low, high, fraction float64
	for _, x := range c.Numbers {
		if math.IsInf(x, 0) {
			return l.cells(i)
		}
		if !math.IsNaN(x) {
			low, high = min(low, x), max(high, x)
			if x != math.Trunc(x) {
				fraction = x
			}
		}
	}
	c.Numbers = []float64{low, high, fraction}
	return c.Display(l.comma)
}

func (l *layout) cells(i int) []string {
	c, source := &l.columns[i], l.table.Columns[i]
	switch {
	case c.cells != nil:
	case l.exact && source.Numbers != nil:
		c.cells = exactCells(source.Numbers, l.comma)
	default:
		c.cells = source.Display(l.comma)
	}
	return c.cells
}

// lines is the text of a cell, wrapped to its column.
func (l *layout) lines(c Cell) []string {
	room := l.columns[c.Column].width - 2*l.pad
	if c.Row == headerRow {
		return l.bold.wrap(l.table.Columns[c.Column].Name, room)
	}
	if cells := l.cells(c.Column); c.Row < len(cells) {
		return l.rulerOf(c).wrap(cells[c.Row], room-l.indentOf(c))
	}
	return nil
}

func (l *layout) naturalWidth() float32 { return l.widthUnder(math.MaxFloat32) + l.barRoom }

func (c column) widthUnder(limit float32) float32 { return max(c.least, min(c.natural, limit)) }

func (l *layout) widthUnder(limit float32) (total float32) {
	for _, c := range l.columns {
		total += c.widthUnder(limit)
	}
	return total
}

// fit wraps the widest columns until the table fits the width. If it cannot fit, they keep a comfortable width.
func (l *layout) fit(width float32) {
	if l.tops != nil && width == l.fittedToWidth {
		return
	}
	l.fittedToWidth = width
	room := width - l.barRoom
	limit := float32(sort.Search(int(width), func(limit int) bool { return l.widthUnder(float32(limit+1)) > room }))
	cramped := l.widthUnder(0) > room
	lefts := make([]float32, len(l.columns)+1)
	for i := range l.columns {
		c := &l.columns[i]
		c.width = c.widthUnder(limit)
		if cramped && !c.numeric && (i > 0 || width == 0) {
			c.width = c.widthUnder(roomyText * l.textSize)
		}
		lefts[i+1] = lefts[i] + c.width
	}
	if !slices.Equal(lefts, l.lefts) {
		l.lefts = lefts
		l.stackRows()
	}
}

func (l *layout) stackRows() {
	rows := l.table.Rows()
	counts := make([]int, 1+rows)
	for i, c := range l.columns {
		counts[0] = max(counts[0], len(l.lines(Cell{headerRow, i})))
		for row, text := range l.table.Columns[i].Text {
			if row < rows && (c.width < c.natural || strings.Contains(text, "\n")) {
				counts[1+row] = max(counts[1+row], len(l.lines(Cell{row, i})))
			}
		}
	}
	l.tops = make([]float32, 1, len(counts)+1)
	for i, count := range counts {
		l.tops = append(l.tops, l.tops[i]+l.rowHeight(max(count, 1)))
	}
}

func (l *layout) rowHeight(lines int) float32 {
	return float32(lines)*l.lineHeight + 2*ceil(rowPadding*l.textSize)
}

func (l *layout) top(row int) float32 { return l.tops[row+1] }

func (l *layout) size() fyne.Size {
	return fyne.NewSize(l.lefts[len(l.columns)], l.top(l.table.Rows()))
}

// cellAt ignores freezing. Beyond an edge it gives the row or column just outside the table.
func (l *layout) cellAt(p fyne.Position) Cell {
	before := func(edges []float32, x float32) int {
		return sort.Search(len(edges), func(i int) bool { return edges[i] > x }) - 1
	}
	return Cell{before(l.tops, p.Y) - 1, before(l.lefts, p.X)}
}
