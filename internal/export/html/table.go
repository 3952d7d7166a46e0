package html

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"benchdesk/project/report"
)

const (
	// mostOpenRows is the length up to which a table is shown, and printed, without being opened.
	mostOpenRows = 70
	// mostOpenRowsBesideChart is shorter, because the chart already shows the numbers.
	mostOpenRowsBesideChart = 12
	// mostColumns fit across a printed page. A wider table is cut into parts.
	mostColumns = 8
	// mostCells keeps the page small. The workbook has every cell.
	mostCells = 20000
)

type table struct {
	Title string
	// Folded tables are opened by a click on their Summary.
	Folded  bool
	Summary string
	Parts   []part
	// Cut says which rows are left out, if any are.
	Cut string
	// Published is the whole of a table for publication.
	Published template.HTML
}

// part is some columns of a table, after the first.
type part struct {
	Head []cell
	Rows [][]cell
}

type cell struct {
	Text   string
	Number bool
}

func newTables(tables []report.Table, besideChart, decimalComma bool) (shown []table) {
	openRows := mostOpenRows
	if besideChart {
		openRows = mostOpenRowsBesideChart
	}
	for _, t := range tables {
		switch {
		case t.ForPublication() && besideChart: // It has a view of its own.
		case t.ForPublication():
			shown = append(shown, table{Published: published(t, decimalComma)})
		case t.Rows() > 0:
			shown = append(shown, newTable(t, openRows, decimalComma))
		}
	}
	return shown
}

func newTable(t report.Table, openRows int, decimalComma bool) table {
	shown, first := table{Title: t.Title}, max(0, t.Rows()-max(1, mostCells/len(t.Columns)))
	if first > 0 {
		shown.Cut = fmt.Sprintf("These are the last %d of %d rows. The workbook has them all.",
			t.Rows()-first, t.Rows())
	}
	labels := displayed(t.Columns[0], decimalComma)
	for from := 1; from == 1 || from < len(t.Columns); from += mostColumns - 1 {
		columns := [][]cell{labels}
		for _, c := range t.Columns[from:min(from+mostColumns-1, len(t.Columns))] {
			columns = append(columns, displayed(c, decimalComma))
		}
		p := part{Head: across(columns, 0)}
		for row := first; row < t.Rows(); row++ {
			p.Rows = append(p.Rows, across(columns, row+1))
		}
		shown.Parts = append(shown.Parts, p)
	}
	shown.Folded = t.Rows()*len(shown.Parts) > openRows
	shown.Summary = fmt.Sprintf("table of %d rows", t.Rows())
	return shown
}

// displayed is a column's heading and cells.
func displayed(c report.Column, decimalComma bool) []cell {
	isNumber := c.Numbers != nil
	cells := slices.Grow([]cell{{c.Name, isNumber}}, c.Len())
	for _, text := range c.Display(decimalComma) {
		if isNumber {
			text = strings.ReplaceAll(text, "-", "−")
		}
		cells = append(cells, cell{text, isNumber})
	}
	return cells
}

func across(columns [][]cell, row int) []cell {
	cells := make([]cell, len(columns))
	for i, column := range columns {
		if row < len(column) {
			cells[i] = column[row]
		}
	}
	return cells
}
