package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"benchdesk/project/sheet/internal/ask"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/number"
)

// column is what the cells of one column show, in the rows of a table.
type column struct {
	index                 int
	values, texts, filled int
	// Each of these is the first row that has such a cell, or -1: a number that needs a decimal point,
	// one that needs a decimal comma, one that reads both ways, a percentage, and a number that is none.
	point, comma, either, percent, plain int
	mark                                 Decimal
	// last is the latest cell that is not empty, and changes counts those that differ from the one before.
	last        grid.Cell
	lastReading number.Reading
	changes     int
	// err is why the numbers cannot be read.
	err error
	// As a key, a literal column's empty cell is a key of its own, not that above. A joined one has "code: label".
	literal, joined bool
}

func readNumber(cell grid.Cell) number.Reading {
	switch cell.Kind {
	case grid.Text:
		return number.Parse(cell.Text)
	case grid.Number, grid.Percent:
		x, err := strconv.ParseFloat(cell.Text, 64)
		if cell.Kind == grid.Percent && err == nil {
			x = number.Shift(x, 2)
		}
		if err == nil && !math.IsNaN(x) && !math.IsInf(x, 0) {
			return number.Reading{Status: number.Value, Point: x, Comma: x, Percent: cell.Kind == grid.Percent}
		}
	}
	return number.Reading{}
}

// survey reads every cell once, row by row as the grid lies in memory.
func (t *table) survey() []*column {
	columns := make([]*column, t.view.Columns)
	for c := range columns {
		columns[c] = &column{index: c, point: -1, comma: -1, either: -1, percent: -1, plain: -1}
	}
	for _, r := range t.rows {
		for c, col := range columns {
			cell := t.view.At(int(r.row), c)
			if cell.Text == "" || t.owns(c) {
				continue
			}
			if cell != col.last { // Columns of keys repeat themselves.
				col.last, col.lastReading = cell, readNumber(cell)
				col.changes++
			}
			col.observe(int(r.row), col.lastReading)
			t.crosses += count(isCross(cell.Text))
		}
	}
	for _, c := range columns {
		// With no numbers among them, marks such as * and u are flags and not missing values.
		if c.values == 0 && c.texts < c.filled && columnHas(t.view, c.index, t.first, isFlagMark) {
			c.texts = c.filled
		}
	}
	return columns
}

func isFlagMark(cell grid.Cell) bool { return cell.Text == "*" || cell.Text == "u" }

func (c *column) observe(row int, r number.Reading) {
	remember := func(first *int, applies bool) {
		if applies && *first < 0 {
			*first = row
		}
	}
	c.filled++
	switch r.Status {
	case number.Unreadable:
		c.texts++
	case number.Value:
		c.values++
		remember(&c.point, math.IsNaN(r.Comma))
		remember(&c.comma, math.IsNaN(r.Point))
		remember(&c.either, r.Point < r.Comma || r.Point > r.Comma)
		remember(&c.percent, r.Percent)
		remember(&c.plain, !r.Percent && r.Point != 0)
	}
}

// settleMarks chooses the decimal mark of each column: by its own numbers, else by those of the other columns.
// A column that contradicts itself has a fault, but one that the file leaves open is a question.
func (t *table) settleMarks(columns []*column, official bool) error {
	var points, commas bool
	for _, c := range columns {
		points, commas = points || c.point >= 0, commas || c.comma >= 0
	}
	for _, c := range columns {
		c.mark = t.Decimal
		switch {
		case c.mark != "":
		case c.point >= 0 && c.comma >= 0:
			c.err = ask.New(ask.Decimal, decimalAnswers, "%s has a decimal point, but %s has a decimal comma",
				t.quote(c.point, c.index), t.quote(c.comma, c.index))
		case c.comma >= 0:
			c.mark = Comma
		case c.point >= 0:
			c.mark = Point
		case c.either >= 0:
			if err := t.borrowMark(c, points, commas, official); err != nil {
				return err
			}
		}
		if t.Found.Decimal == "" {
			t.Found.Decimal = c.mark
		}
		if c.percent >= 0 && c.plain >= 0 && t.Percent == "" && c.err == nil {
			c.err = ask.New(ask.Percent, []string{string(Points), string(Fraction)},
				"cell %s is a percentage, but cell %s in the same series is not, so their scales may differ",
				t.view.Ref(c.percent, c.index), t.view.Ref(c.plain, c.index))
		}
	}
	return nil
}

var decimalAnswers = []string{string(Point), string(Comma)}

// borrowMark settles a column whose numbers are all like 1,234. Official layouts, and files with commas between
// their fields, have decimal points.
func (t *table) borrowMark(c *column, points, commas, official bool) error {
	example := readNumber(t.view.At(c.either, c.index))
	withPoint := math.Abs(example.Point) < math.Abs(example.Comma)
	switch {
	case commas && !points:
		c.mark = Comma
	case points && !commas, !commas && withPoint && (official || t.grid.Separator == ','):
		c.mark = Point
	default:
		return ask.New(ask.Decimal, decimalAnswers,
			"%s is %v if the decimal mark is a point and %v if it is a comma, and no other number settles it",
			t.quote(c.either, c.index), example.Point, example.Comma)
	}
	if withPoint != (c.mark == Point) {
		t.list("Read as thousands, going by the decimal mark of the other series", t.quote(c.either, c.index))
	}
	return nil
}

const flagsNote = "Values read without their flags"

// value reads a cell, giving NaN if it is missing.
func (t *table) value(row int, c *column) (float64, error) {
	cell := t.view.At(row, c.index)
	r := readNumber(cell)
	x := r.Point
	if c.mark == Comma {
		x = r.Comma
	}
	switch {
	case t.MissingCode != "" && t.isMissingCode(cell, x):
		return math.NaN(), nil
	case r.Status == number.Missing && number.IsDash(cell.Text):
		return t.dash(row, c), nil
	case r.Status == number.Missing:
		return math.NaN(), nil
	case r.Status == number.Unreadable || math.IsNaN(x):
		return math.NaN(), t.unreadable(row, c, r)
	case r.Percent && t.Percent == Fraction:
		x = number.Shift(x, -2)
	case r.Percent && t.Percent == "":
		t.note("Percentages keep the figure shown: 4.1% is 4.1, not 0.041.")
		t.Found.Percent = Points
	}
	if r.Flagged {
		t.list(flagsNote, t.quote(row, c.index))
	}
	if r.Bracketed {
		x = t.bracketed(x, row, c)
	}
	if x < 0 && isLikeMissingCode(x) {
		t.list("Read as numbers, though they may be a code for missing values", t.quote(row, c.index))
	}
	return x, nil
}

// isMissingCode also takes -999.00 for -999. x is the number in the cell.
func (t *table) isMissingCode(cell grid.Cell, x float64) bool {
	code, err := strconv.ParseFloat(strings.Replace(t.MissingCode, ",", ".", 1), 64)
	return cell.Text == t.MissingCode || err == nil && x == code && readNumber(cell).Status == number.Value
}

func (t *table) unreadable(row int, c *column, r number.Reading) error {
	cell := t.view.At(row, c.index)
	if isCross(cell.Text) && t.crosses > 1 || t.Legend.meaning(cell.Text) == Missing {
		t.list("Marks that were read as missing", t.quote(row, c.index))
		return nil
	}
	if t.Unreadable == Skip {
		t.unread += count(strings.ContainsAny(cell.Text, digits))
		t.list("Unreadable, and taken as missing", t.quote(row, c.index))
		return nil
	}
	cause := fmt.Sprintf("%q is not a number", shorten(cell.Text))
	switch {
	case cell.Text == grid.NoValue:
		cause = "its formula has no stored value: open the workbook in Excel and save it"
	case cell.Kind == grid.Date:
		cause = fmt.Sprintf("it holds the date %s, not a number", cell.Text)
	case r.Status == number.Value:
		cause += " with a decimal " + string(c.mark)
	}
	return ask.New(ask.Unreadable, []string{string(Skip)}, "cell %s: %s", t.view.Ref(row, c.index), cause)
}
