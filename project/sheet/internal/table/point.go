package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/period"
)

// lines is a run of rows or of columns of the sheet, counted from 0.
type lines struct {
	columns     bool
	first, last int
}

func (l lines) hold(row, column int) bool {
	if l.columns {
		return column >= l.first && column <= l.last
	}
	return row >= l.first && row <= l.last
}

var linesPattern = regexp.MustCompile(`^(?:([A-Z]{1,4})(?::([A-Z]{1,4}))?|([1-9]\d{0,8})(?::([1-9]\d{0,8}))?)$`)

// parseLines reads a list such as "3,4" or "A,C:E".
func parseLines(text string) ([]lines, error) {
	var list []lines
	for item := range strings.FieldsFuncSeq(strings.ToUpper(text), func(c rune) bool { return c == ',' || c == ' ' }) {
		m := linesPattern.FindStringSubmatch(item)
		if m == nil {
			return nil, fmt.Errorf("%q is neither a row, such as 3, nor a column, such as B", item)
		}
		first, last := lineIndex(m[1]+m[3]), lineIndex(m[2]+m[4])
		if last < 0 {
			last = first
		}
		list = append(list, lines{m[1] != "", min(first, last), max(first, last)})
	}
	return list, nil
}

// lineIndex counts from 0, and is -1 for no text.
func lineIndex(name string) int {
	if n, err := strconv.Atoi(name); err == nil {
		return n - 1
	}
	n := 0
	for _, letter := range name {
		n = 26*n + int(letter-'A') + 1
	}
	return n - 1
}

// pointedAt sorts a list of lines into the rows and the columns of a view, and refuses any outside it.
func pointedAt(v grid.View, text string) (rows, columns []int, err error) {
	list, err := parseLines(text)
	for _, l := range list {
		for line := l.first; line <= l.last; line++ {
			row, column := v.Find(line, line)
			switch isColumn := l.columns != v.Turned; {
			case isColumn && column >= 0 && column < v.Columns:
				columns = append(columns, column)
			case !isColumn && row >= 0 && row < v.Rows:
				rows = append(rows, row)
			default:
				return nil, nil, fmt.Errorf("%s lies outside the cells that are read", text)
			}
		}
	}
	return rows, columns, err
}

// narrow applies the range of cells, and empties the rows and columns that are to be left out.
func (s *sheet) narrow() error {
	list, err := parseLines(s.LeaveOut)
	if err != nil {
		return err
	}
	if len(list) > 0 {
		s.noteLeftOut(list)
		s.grid = s.grid.Edited(func(row, column int, cell grid.Cell) grid.Cell {
			if slices.ContainsFunc(list, func(l lines) bool { return l.hold(row, column) }) {
				return grid.Cell{}
			}
			return cell
		})
	}
	s.dropGrades()
	s.cells = s.grid.All()
	if s.Cells == "" {
		return nil
	}
	s.cells, err = s.grid.Range(s.Cells)
	if err == nil && s.cells.RunsOn(isValue) {
		s.note(fmt.Sprintf("The numbers go on beyond the cells %s, and those were not read.", s.Cells))
	}
	return err
}

// noteLeftOut quotes the lines, because in a later edition of the file they may hold something else.
func (s *sheet) noteLeftOut(list []lines) {
	for _, l := range list {
		v := s.grid.All()
		if !l.columns {
			v = v.Turn()
		}
		for line := l.first; line <= min(l.last, v.Columns-1); line++ {
			text := ""
			for row := 0; row < v.Rows && text == ""; row++ {
				text = v.At(row, line).Text
			}
			s.list("Left out as asked", v.ColumnName(line)+quoted(text))
		}
	}
}

// pointedAxis takes the periods from one line, or from one of years and one of quarters or months.
func (s *sheet) pointedAxis() (axis, error) {
	v := s.cells
	rows, columns, err := pointedAt(v, s.PeriodsIn)
	if len(rows) > 0 && len(columns) == 0 {
		v, rows, columns = v.Turn(), nil, rows
	}
	if err != nil {
		return axis{}, fmt.Errorf("the periods: %w", err)
	}
	if len(rows) > 0 || len(columns) == 0 || len(columns) > 2 {
		return axis{}, fmt.Errorf("the periods cannot be in %s: give one or two columns, or one or two rows",
			s.PeriodsIn)
	}
	for i, column := range columns {
		a, found := pointedColumn(v, column)
		if !found {
			a, found = scanAffixed(v, column)
		}
		if len(columns) == 2 {
			a.divider = columns[1-i] + 1
		}
		if found {
			return a, nil
		}
	}
	return axis{}, fmt.Errorf("%s holds no periods, such as 2023, 2023-Q4, 2023-12 or 2023-12-31",
		v.ColumnName(columns[0]))
}

// pointedColumn believes that a column holds periods if it has any.
func pointedColumn(v grid.View, column int) (axis, bool) {
	a, found := scanAxis(v, column)
	if !found {
		a = axis{view: v, column: column}
		var labels []period.Label
		for row := 0; row < v.Rows && len(labels) < sampleCells; row++ {
			if l := readLabel(v.At(row, column), true); l.HasYear() {
				labels = a.collect(labels, l, row)
			}
		}
		if len(labels) == 0 {
			return a, false
		}
		a.study(labels)
	}
	a.named, a.incidental = true, false
	return a, true
}
