// Package grid turns the bytes of a file into sheets of cells. It knows nothing of periods or series.
package grid

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"benchdesk/internal/words"
)

// The limits on a file. One that reaches them all is still read within 4 GB of memory.
const (
	MaxBytes = 500 << 20
	MaxCells = 50 * million
	maxRows  = 10 * million

	million = 1_000_000
)

// ErrTooLarge is the error for a file above MaxBytes.
var ErrTooLarge = errors.New("it holds more than 500 MB, which is the limit: split it, or download fewer series")

// Kind is what a workbook says of a cell. Every cell of a text file is Text.
type Kind uint8

const (
	// Text is as it was typed.
	Text Kind = iota
	// Number is spelled as strconv.ParseFloat reads it.
	Number
	// Percent is a Number that the workbook shows multiplied by 100.
	Percent
	// Date is spelled 2006-01-02.
	Date
)

// Cell is the contents of a cell, with no space around it.
type Cell struct {
	Text string
	Kind Kind
}

// Grid is one sheet. A cell costs four bytes beside its text, so that files near the limits fit in memory.
type Grid struct {
	// Name is the name of the sheet, or "" for a text file.
	Name string
	// Separator is that of a text file, or 0.
	Separator byte

	text strings.Builder
	// cells holds, for each cell, where its text ends, and its Kind in the two lowest bits.
	cells []uint32
	// starts holds the index in cells at which each row begins.
	starts        []uint32
	height, width int
	// before is what the earlier sheets of the file have used of the limits.
	before usage

	indents map[cellPlace]int
	merges  []merge
	// tallestMerge is the most rows that a merge has below its first.
	tallestMerge int
}

// usage counts towards MaxCells and MaxBytes.
type usage struct{ cells, bytes int }

const kindBits = 2

// put sets a cell. Cells come in reading order.
func (g *Grid) put(row, column int, cell Cell) error {
	text := trim(cell.Text)
	if text != "" {
		g.height, g.width = row+1, max(g.width, column+1)
	}
	if row >= maxRows {
		return fmt.Errorf("its rows are more than %d million, which is the limit: split it", maxRows/million)
	}
	if max(len(g.cells)+1, g.height*g.width) > MaxCells-g.before.cells {
		return g.tooManyCells(row, column)
	}
	if g.before.bytes+g.text.Len()+len(text) >= MaxBytes {
		return ErrTooLarge
	}
	for len(g.starts) <= row {
		g.starts = append(g.starts, uint32(len(g.cells)))
	}
	index := int(g.starts[row]) + column
	if row < len(g.starts)-1 || index < len(g.cells) {
		return fmt.Errorf("cell %s is stored out of order, so the file is damaged", Ref(row, column))
	}
	for len(g.cells) < index {
		g.cells = append(g.cells, uint32(g.text.Len())<<kindBits)
	}
	if len(text) < len(cell.Text) && text != "" {
		g.indent(row, column, utf8.RuneCountInString(cell.Text[:strings.Index(cell.Text, text)]))
	}
	g.text.WriteString(text)
	g.cells = append(g.cells, uint32(g.text.Len())<<kindBits|uint32(cell.Kind))
	return nil
}

func (g *Grid) tooManyCells(row, column int) error {
	if max(len(g.cells)+1, g.height*g.width) <= MaxCells {
		return fmt.Errorf("the sheets have more than %d million cells, which is the limit: read one sheet at a time",
			MaxCells/million)
	}
	return fmt.Errorf("the cells up to %s are more than %d million, which is the limit: "+
		"delete stray cells far from the table, or split it", Ref(row, max(column, g.width-1)), MaxCells/million)
}

func trim(text string) string {
	visible := func(b byte) bool { return b > ' ' && b < unicode.MaxASCII }
	if text == "" || visible(text[0]) && visible(text[len(text)-1]) {
		return text
	}
	return strings.TrimFunc(text, func(c rune) bool { return unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) })
}

func (g *Grid) rowLength(row int) int {
	if row+1 < len(g.starts) {
		return int(g.starts[row+1] - g.starts[row])
	}
	return len(g.cells) - int(g.starts[row])
}

func (g *Grid) at(row, column int) Cell {
	if column >= g.rowLength(row) {
		return Cell{}
	}
	index, from := int(g.starts[row])+column, uint32(0)
	if index > 0 {
		from = g.cells[index-1] >> kindBits
	}
	return Cell{g.text.String()[from : g.cells[index]>>kindBits], Kind(g.cells[index] & (1<<kindBits - 1))}
}

// View is a rectangle of a grid, perhaps turned so that its rows are the sheet's columns.
// So one reader serves tables that run down and tables that run across.
type View struct {
	Rows, Columns int
	Turned        bool

	grid      *Grid
	top, left int
}

// All views the whole sheet.
func (g *Grid) All() View { return View{Rows: g.height, Columns: g.width, grid: g} }

var rangePattern = regexp.MustCompile(`^([A-Z]{1,4})(\d{0,9}):([A-Z]{1,4})(\d{0,9})$`)

// Range views cells such as A5:F80. A5:F runs to the last row, and A:F takes whole columns.
func (g *Grid) Range(cells string) (View, error) {
	m := rangePattern.FindStringSubmatch(strings.ToUpper(strings.NewReplacer("$", "", " ", "").Replace(cells)))
	if m == nil {
		return View{}, fmt.Errorf("%q is not a range of cells: "+
			"write it as A5:F80, or A5:F to read to the last row", cells)
	}
	top, _ := strconv.Atoi(m[2])
	bottom, err := strconv.Atoi(m[4])
	if err != nil {
		bottom = g.height
	}
	top, left := max(top-1, 0), columnIndex(m[1])
	rows, columns := min(bottom, g.height)-top, min(columnIndex(m[3])+1, g.width)-left
	return View{Rows: max(rows, 0), Columns: max(columns, 0), grid: g, top: top, left: left}, nil
}

// RunsOn reports whether numbers stand right below or right beside a view that is not turned.
func (v View) RunsOn(isValue func(Cell) bool) bool {
	below, beside := v.top+v.Rows, v.left+v.Columns
	for c := v.left; c < beside && below < v.grid.height; c++ {
		if isValue(v.grid.at(below, c)) {
			return true
		}
	}
	for r := v.top; r < below; r++ {
		if isValue(v.grid.at(r, beside)) {
			return true
		}
	}
	return false
}

// Turn swaps rows and columns.
func (v View) Turn() View {
	return View{v.Columns, v.Rows, !v.Turned, v.grid, v.left, v.top}
}

// Slice views the columns from, up to but not including to.
func (v View) Slice(from, to int) View {
	v.left, v.Columns = v.left+from, to-from
	return v
}

// At returns a cell of the view.
func (v View) At(row, column int) Cell {
	if v.Turned {
		return v.grid.at(v.left+column, v.top+row)
	}
	return v.grid.at(v.top+row, v.left+column)
}

// Fields counts the fields of a line of a text file, empty ones too. The view must not be turned.
func (v View) Fields(row int) int { return min(v.grid.rowLength(v.top+row)-v.left, v.Columns) }

// Ref names a cell as the spreadsheet does.
func (v View) Ref(row, column int) string {
	if v.Turned {
		return Ref(v.left+column, v.top+row)
	}
	return Ref(v.top+row, v.left+column)
}

// RowName is "row 3", or "column C" if the view is turned.
func (v View) RowName(row int) string {
	if v.Turned {
		return "column " + words.ColumnLetters(v.top+row)
	}
	return "row " + strconv.Itoa(v.top+row+1)
}

// ColumnName is "column C", or "row 3" if the view is turned.
func (v View) ColumnName(column int) string { return v.Turn().RowName(column) }

// Ref names the cell in a row and a column, both counted from 0.
func Ref(row, column int) string { return words.ColumnLetters(column) + strconv.Itoa(row+1) }

func columnIndex(letters string) int {
	n := 0
	for _, c := range letters {
		n = 26*n + int(c-'A') + 1
	}
	return n - 1
}

// position is the inverse of Ref. What is missing is -1.
func position(ref string) (row, column int) {
	letters := strings.TrimRight(ref, "0123456789")
	number, _ := strconv.Atoi(ref[len(letters):])
	return number - 1, columnIndex(letters)
}
