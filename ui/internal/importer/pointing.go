package importer

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"benchdesk/internal/words"
)

// area is cells of a sheet, counted from 0. Its last row and column belong to it.
type area struct {
	top, left, bottom, right int
	// wholeRows and wholeColumns say that it was selected by their numbers or letters.
	wholeRows, wholeColumns bool
	// toBottom and toRight say that it runs to that edge of what is shown.
	toBottom, toRight bool
}

func cellName(row, column int) string { return words.ColumnLetters(column) + strconv.Itoa(row+1) }

var placePattern = regexp.MustCompile(`\b(?:cells?|columns?|rows?) ([A-Z]{1,3}\d*|\d+)\b`)

// placeIn finds the first cell, column or row that a text names. What it does not name is -1.
func placeIn(text string) (row, column int) {
	m := placePattern.FindStringSubmatch(text)
	if m == nil {
		return -1, -1
	}
	letters := strings.TrimRight(m[1], "0123456789")
	for _, letter := range letters {
		column = 26*column + int(letter-'A') + 1
	}
	row, _ = strconv.Atoi(m[1][len(letters):])
	return row - 1, column - 1
}

// meaning is a value for an option, and how a menu says it.
type meaning struct{ value, words string }

// lines gives the rows or the columns that an area stands for, or both if its shape does not tell.
func (a area) lines() []meaning {
	run := func(noun, first, last string) meaning {
		if first == last {
			return meaning{first, noun + " " + first}
		}
		return meaning{first + ":" + last, fmt.Sprintf("%ss %s to %s", noun, first, last)}
	}
	rows := run("Row", strconv.Itoa(a.top+1), strconv.Itoa(a.bottom+1))
	columns := run("Column", words.ColumnLetters(a.left), words.ColumnLetters(a.right))
	oneRow, oneColumn := a.top == a.bottom, a.left == a.right
	switch {
	case a.wholeRows != a.wholeColumns && a.wholeRows, !a.wholeColumns && oneRow && !oneColumn:
		return []meaning{rows}
	case a.wholeRows != a.wholeColumns, !a.wholeRows && oneColumn && !oneRow:
		return []meaning{columns}
	}
	return []meaning{rows, columns}
}

// table gives the area as a range. An edge of the sheet is left open, so that Refresh finds periods that are added.
func (a area) table() []meaning {
	const lastColumn = "XFD"
	corner := cellName(a.top, a.left)
	if a.top == a.bottom && a.left == a.right {
		return []meaning{{corner + ":" + lastColumn, "It starts at " + corner}}
	}
	right, bottom := words.ColumnLetters(a.right), strconv.Itoa(a.bottom+1)
	words := "Cells " + corner + " to " + right + bottom
	if a.toRight {
		right = lastColumn
	}
	if a.toBottom {
		bottom = ""
	}
	return []meaning{{corner + ":" + right + bottom, words}}
}

// pointer is something that the user can say of an area.
type pointer struct {
	label, key string
	meanings   func(area) []meaning
	// adds is whether it joins what was said before, rather than replacing it.
	adds bool
}

var pointers = []pointer{
	{label: "Periods", key: "periods_in", meanings: area.lines},
	{label: "Names", key: "names", meanings: area.lines},
	{label: "The table", key: "cells", meanings: area.table},
	{label: "Leave out", key: "leave_out", meanings: area.lines, adds: true},
}

func (p pointer) apply(c corrections, sheet string, m meaning) corrections {
	if before := c.get(sheet, p.key); p.adds && before != "" {
		m.value = before + "," + m.value
	}
	return c.with(sheet, p.key, m.value)
}
