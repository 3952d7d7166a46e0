package table

import (
	"slices"

	"benchdesk/project/sheet/internal/grid"
)

// Role is the part that a cell has in a reading.
type Role uint8

// The roles.
const (
	LeftOut Role = iota
	Period
	Name
	Value
)

// Plan is where the tables of a sheet lie.
type Plan []block

// block is the roles of the rows and columns of one table.
type block struct {
	view grid.View
	rows []dataRow
	// telling are those of the headers that name or describe the series.
	headers, telling []int
	// calendarRow is the heading that holds quarters or months, or -1.
	calendarRow int
	columns     []Role
	// spoilt holds the cells of series that share their column with others, and could not be read.
	spoilt map[[2]int32]bool
	// built is false for a table that has a fault.
	built bool
}

func (t *table) block(built bool) block {
	for c := range t.roles {
		if t.owns(c) {
			t.roles[c] = Period
		}
	}
	telling := append(t.tellingHeaders(), t.nameRows...)
	return block{t.view, t.rows, t.headers, telling, t.calendarRow, t.roles, t.spoilt, built}
}

// Role gives the role of a cell of the sheet.
func (p Plan) Role(sheetRow, sheetColumn int) Role {
	for _, b := range p {
		if role := b.role(b.view.Find(sheetRow, sheetColumn)); role != LeftOut {
			return role
		}
	}
	return LeftOut
}

func (b block) role(row, column int) Role {
	if column < 0 || column >= len(b.columns) || b.spoilt[[2]int32{int32(row), int32(column)}] {
		return LeftOut
	}
	role := b.columns[column]
	_, isData := slices.BinarySearchFunc(b.rows, row, func(r dataRow, row int) int { return int(r.row) - row })
	switch {
	case isData:
		return role
	case role != Value:
	case row == b.calendarRow && row >= 0:
		return Period
	case slices.Contains(b.telling, row):
		return Name
	}
	return LeftOut
}

// numbersOutside counts the numbers in the rows that belong to none of the tables along an axis.
func (p Plan) numbersOutside(a axis) int {
	const mostHeaders = 16 // More are data that were taken for headings.
	inside := make([]bool, a.view.Rows)
	for _, b := range p {
		for _, r := range b.rows {
			inside[r.row] = b.built
		}
		for _, row := range b.headers[max(0, len(b.headers)-mostHeaders):] {
			inside[row] = true
		}
	}
	numbers := 0
	for row := range inside {
		if !inside[row] {
			numbers += a.numbersIn(row)
		}
	}
	return numbers
}
