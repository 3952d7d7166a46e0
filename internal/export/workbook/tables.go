package workbook

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"benchdesk/project/report"
)

// shelf is a sheet of tables side by side, so that the headings of them all are frozen at once.
type shelf struct {
	*sheet
	mostColumns int
	columns     []shelved
}

// shelved is a column on a shelf. The zero value is the gap between two tables.
type shelved struct {
	report.Column
	title, format string
}

// shelfTop is the number of rows above the values: the title and the headings.
const shelfTop = 2

func (b *book) newShelf(name, about string) *shelf {
	return &shelf{sheet: &sheet{name: name, about: about, frozenRows: shelfTop}, mostColumns: b.columns}
}

// put adds a table and returns the area of its values, or false if the sheet has no room for it.
func (s *shelf) put(title string, t report.Table) (area, bool) {
	if len(s.columns)+len(t.Columns) >= s.mostColumns {
		return area{}, false
	}
	place := area{s.sheet, len(s.columns) + 1, shelfTop + 1, len(s.columns) + len(t.Columns), shelfTop + t.Rows()}
	for _, c := range t.Columns {
		format := columnFormat(c)
		s.columns, s.widths = append(s.columns, shelved{c, "", format}), append(s.widths, columnWidth(c, format))
	}
	s.columns[place.left-1].title = title
	// The title may run over the gap, but not into the next table.
	const leastGap, boldness, widest = 3, 1.1, 100
	gap := boldness*float64(utf8.RuneCountInString(title)) - total(s.widths[place.left-1:])
	s.columns, s.widths = append(s.columns, shelved{}), append(s.widths, min(max(leastGap, gap), widest))
	return place, true
}

// close makes the rows, and returns the sheet unless it is empty.
func (s *shelf) close() []*sheet {
	if len(s.columns) == 0 {
		return nil
	}
	titles, head, longest := make([]cell, len(s.columns)), make([]cell, len(s.columns)), 0
	for i, c := range s.columns {
		titles[i], longest = text(c.title, caption), max(longest, c.Len())
		if c.Name != "" || c.Len() > 0 {
			head[i] = headingCell(c.Column)
		}
	}
	s.add(row{cells: titles})
	s.add(row{cells: head}.fitted(s.widths))
	cells := make([]cell, len(s.columns))
	s.addRows(longest, func(at int) row {
		for i, c := range s.columns {
			cells[i] = tableCell(c.Column, c.format, at)
		}
		return row{cells: cells}
	})
	return []*sheet{s.sheet}
}

func headingCell(c report.Column) cell {
	if c.Numbers != nil {
		return text(c.Name, numberHeader)
	}
	return text(c.Name, header)
}

func tableCell(c report.Column, format string, row int) cell {
	switch {
	case row < len(c.Numbers):
		return formatted(c.Numbers[row], format)
	case row < len(c.Text):
		return labelCell(c.Text[row])
	}
	return cell{}
}

// labelCell is text, except that a year is a number, which Excel would otherwise flag as a mistake.
func labelCell(words string) cell {
	if len(words) == 4 && words[0] >= '1' {
		if year, err := strconv.Atoi(words); err == nil {
			return number(float64(year), "").as(label)
		}
	}
	return text(words, plain)
}

func columnWidth(c report.Column, format string) float64 {
	const narrowest, widestHeading, widest = 11, 20, 90
	width := min(float64(utf8.RuneCountInString(c.Name)+2), widestHeading)
	for _, s := range c.Text {
		width = max(width, float64(utf8.RuneCountInString(s)+1))
	}
	return min(max(width, numberWidth(c.Numbers, format), narrowest), widest)
}

// numberWidth is enough for the longest of the numbers, so that none shows as ####.
func numberWidth(values []float64, format string) float64 {
	if len(values) == 0 {
		return 0
	}
	const signAndMargin, sixDigits, widest = 3, 14, 60
	whole := math.Ceil(math.Log10(max(largestSize(values), 1))+0.1) * 4 / 3
	decimals := len(format) - len(strings.TrimRight(format, "0"))
	if format == "" {
		return max(sixDigits, min(whole, 20)+signAndMargin)
	}
	return min(math.Ceil(whole)+float64(decimals+signAndMargin), widest)
}

func largestSize(values []float64) (largest float64) {
	for _, x := range values {
		if size := math.Abs(x); size > largest && !math.IsInf(x, 0) {
			largest = size
		}
	}
	return largest
}

// fitsOn reports whether a table is small enough to stand on a page.
func fitsOn(page *sheet, t report.Table) bool {
	const mostRows = 24
	if t.Rows() > mostRows || len(t.Columns) > len(page.widths) {
		return false
	}
	return !slices.ContainsFunc(t.Columns, func(c report.Column) bool {
		return numberWidth(c.Numbers, columnFormat(c)) > slices.Min(page.widths)
	})
}

// addTable writes a small table on a page. A last column of text runs to the page's edge.
func (s *sheet) addTable(t report.Table) {
	through := 0
	if t.Columns[len(t.Columns)-1].Numbers == nil {
		through = len(s.widths)
	}
	for at := -1; at < t.Rows(); at++ {
		cells := make([]cell, len(t.Columns))
		for i, c := range t.Columns {
			cells[i] = headingCell(c)
			if at >= 0 {
				cells[i] = tableCell(c, columnFormat(c), at)
			}
			if cells[i].look == plain {
				cells[i].look = wrapped
			}
		}
		s.add(row{cells: cells, through: through}.fitted(s.widths))
	}
}
