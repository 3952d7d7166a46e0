package sheet

import (
	"errors"
	"fmt"

	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/table"
)

// Role is the part that a cell has in a reading.
type Role uint8

// The roles of a cell.
const (
	LeftOutCell = Role(table.LeftOut)
	PeriodCell  = Role(table.Period)
	NameCell    = Role(table.Name)
	ValueCell   = Role(table.Value)
)

// Sheet is the cells of a sheet, and how each was read. Rows and columns are counted from 0.
type Sheet struct {
	// Name is "" for a text file.
	Name          string
	Rows, Columns int

	cells grid.View
	plan  table.Plan
}

func newSheet(g *grid.Grid, plan table.Plan) Sheet {
	cells := g.All()
	return Sheet{Name: g.Name, Rows: cells.Rows, Columns: cells.Columns, cells: cells, plan: plan}
}

// Cell gives the text and the role of a cell. Outside the sheet they are "" and LeftOutCell.
func (s Sheet) Cell(row, column int) (string, Role) {
	if row < 0 || row >= s.Rows || column < 0 || column >= s.Columns {
		return "", LeftOutCell
	}
	return s.cells.At(row, column).Text, Role(s.plan.Role(row, column))
}

// Unread is a sheet or a series that has a fault, and was left out so that the others could be read.
type Unread struct {
	// Sheet, Heading and Place are as in a Series. Place is "" if the whole sheet is unread.
	Sheet, Heading, Place string
	// Err names the cell. It is a *Question if an option settles it.
	Err error
}

func (u Unread) note() string {
	cause := u.Err
	if inner := errors.Unwrap(cause); inner != nil {
		cause = inner
	}
	switch {
	case u.Place == "":
		return fmt.Sprintf("Sheet %q was not read: %s.", u.Sheet, cause)
	case u.Sheet == "":
		return fmt.Sprintf("Not read: %s (%.60q): %s.", u.Place, u.Heading, cause)
	}
	return fmt.Sprintf("Sheet %q. Not read: %s (%.60q): %s.", u.Sheet, u.Place, u.Heading, cause)
}
