package workbook

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// sheet is a worksheet whose rows are made only when it is written.
type sheet struct {
	name string
	// about describes the sheet in the contents.
	about  string
	widths []float64
	// frozenRows and frozenColumns stay in sight, and repeat on every printed page.
	frozenRows, frozenColumns int
	// page marks a sheet that is read as a page: it has no grid, and is printed one page wide.
	page bool
	// wide turns a page on its side.
	wide bool
	// list marks a sheet that is one list, which can be filtered and is printed one page wide.
	list bool
	// alarms is a range in which the word for a broken check turns red.
	alarms string
	// breaks are the rows at which a printed page begins.
	breaks []int
	charts []placedChart
	blocks []block
	// length is the number of rows in the blocks.
	length int
}

// block is rows that are made on demand.
type block struct {
	count int
	row   func(i int) row
}

func (s *sheet) addRows(count int, row func(i int) row) {
	s.blocks, s.length = append(s.blocks, block{count, row}), s.length+count
}

func (s *sheet) add(r row) { s.addRows(1, func(int) row { return r }) }

// rows yields the rows with their numbers. A row's cells may be reused for the next.
func (s *sheet) rows(yield func(int, row) bool) {
	at := 0
	for _, b := range s.blocks {
		for i := range b.count {
			if at++; !yield(at, b.row(i)) {
				return
			}
		}
	}
}

type row struct {
	cells []cell
	// height is in points, or 0 for the usual one.
	height float64
	// through is the column to which the last cell is widened, or 0.
	through int
}

// cell holds text, or a number, or nothing. Beside a formula, that is the formula's present value.
type cell struct {
	text     string
	number   float64
	isNumber bool
	formula  string
	style
}

func text(s string, l look) cell { return cell{text: s, style: style{look: l}} }

func number(x float64, format string) cell {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return cell{}
	}
	return cell{number: x, isNumber: true, style: style{look: figure, format: format}}
}

func (c cell) from(formula string) cell {
	c.formula = formula
	return c
}

func (c cell) onTop() cell {
	c.top = true
	return c
}

func (c cell) as(l look) cell {
	c.look = l
	return c
}

// area is a rectangle of cells, counted from 1.
type area struct {
	sheet                    *sheet
	left, top, right, bottom int
}

func (s *sheet) at(column, row int) area { return area{s, column, row, column, row} }

// String is the area's address in a formula on any sheet.
func (a area) String() string { return "'" + a.sheet.name + "'!" + a.local() }

func (a area) local() string {
	if a.left == a.right && a.top == a.bottom {
		return address(a.left, a.top)
	}
	return address(a.left, a.top) + ":" + address(a.right, a.bottom)
}

// fixed is the address in the form that charts need.
func (a area) fixed() string {
	corner := func(column, row int) string { return "$" + columnName(column) + "$" + strconv.Itoa(row) }
	return "'" + a.sheet.name + "'!" + corner(a.left, a.top) + ":" + corner(a.right, a.bottom)
}

// link leads to the area's first cell. The caption is the program's own text, or a sheet's name.
func (a area) link(caption string) cell {
	return text(caption, linked).from(`HYPERLINK("#` + a.sheet.at(a.left, a.top).String() + `","` + caption + `")`)
}

func address(column, row int) string { return columnName(column) + strconv.Itoa(row) }

func columnName(column int) string {
	name, _ := excelize.ColumnNumberToName(column) // The layout keeps within the sheet.
	return name
}

// sheetName cuts text to what a sheet's name, and a link to it, can hold.
func sheetName(text string) string {
	text = characterCode.ReplaceAllString(text, " $1")
	text = strings.Join(strings.FieldsFunc(text, func(c rune) bool {
		return !unicode.IsPrint(c) || strings.ContainsRune(` :\/?*[]'"#%!`, c)
	}), " ")
	units := 0
	for i, c := range text {
		units += utf16.RuneLen(c)
		if units > excelize.MaxSheetNameLength {
			return strings.TrimSpace(text[:i])
		}
	}
	return text
}

// continued names the sheets of a table too large for one: "Checks", "Checks 2" and so on.
func continued(name string, index int) string {
	if index == 0 {
		return name
	}
	return name + " " + strconv.Itoa(index+1)
}

// lineHeight is the height in points of a row of one line.
const lineHeight = 15

// lines estimates the lines that text takes when wrapped to a width. Excel does not fit merged cells itself.
func lines(text string, width float64) int {
	const lettersPerUnit = 1.12 // A unit is a digit of 11 points, and the text has 10.
	count, room := 0, max(int(lettersPerUnit*width)-1, 1)
	for paragraph := range strings.SplitSeq(text, "\n") {
		count++
		used := 0
		for _, word := range strings.Fields(paragraph) {
			size := utf8.RuneCountInString(word)
			if used > 0 && used+size > room {
				count, used = count+1, 0
			}
			count += (size - 1) / room
			used += (size-1)%room + 2
		}
	}
	return count
}

// fitted makes the row as high as its text needs in columns of these widths.
func (r row) fitted(widths []float64) row {
	most := 1
	for i, c := range r.cells {
		if !c.look.wraps() {
			continue
		}
		width := widths[i]
		if i == len(r.cells)-1 && r.through > len(r.cells) {
			width = total(widths[i:r.through])
		}
		most = max(most, lines(c.text, width))
	}
	if most > 1 {
		r.height = min(float64(most*lineHeight), excelize.MaxRowHeight)
	}
	return r
}

func total(values []float64) (sum float64) {
	for _, x := range values {
		sum += x
	}
	return sum
}

func (s *sheet) gap() { s.add(row{}) }

// line adds cells, the last of which runs to the page's right edge.
func (s *sheet) line(cells ...cell) {
	s.add(row{cells: cells, through: len(s.widths)}.fitted(s.widths))
}

// paragraph adds text across the page, if there is any.
func (s *sheet) paragraph(words string, l look) {
	words = strings.TrimSpace(words)
	if words != "" {
		s.line(text(words, l))
	}
}

func (s *sheet) heading(words string, l look) {
	s.add(row{cells: []cell{text(words, l)}, height: 1.6 * looks[l].size, through: len(s.widths)})
}
