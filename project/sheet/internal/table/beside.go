package table

import (
	"benchdesk/project/sheet/internal/ask"
	"benchdesk/project/sheet/internal/grid"
)

// sideBySide cuts the view wherever another table begins with periods of its own,
// so that no values are given the periods of their neighbours.
func sideBySide(main axis, layout Layout, former bool) ([]axis, error) {
	v := main.view
	var axes []axis
	values, oneTable := false, layout == Down || layout == Across
	for c := range v.Columns {
		a, ok := main, c == main.column
		if !ok {
			a, ok = scanAxis(v, c)
			ok = ok && !a.incidental
		}
		switch {
		case ok && len(axes) == 0 && (c == main.column || !a.bare || a.named || a.leftmost):
			axes, values = append(axes, a), false
		case ok && len(axes) > 0 && values && startsTable(a, axes[len(axes)-1]):
			axes, values = append(axes, a), false
		case ok && len(axes) > 0 && a.counting && !oneTable && a.strays(axes[len(axes)-1]):
			a.doubtful = layout != Tables
			axes, values = append(axes, a), false
		case c == main.column && len(axes) > 0 && (!values || len(axes) == 1):
			axes[len(axes)-1], values = a, false
		case len(axes) > 0 && !values:
			last := axes[len(axes)-1]
			values = holdsValues(v, c, last) && (former || !last.repeatsYears(c))
		}
	}
	if len(axes) > 1 && !values {
		axes = axes[:len(axes)-1]
	}
	if len(axes) == 1 {
		return []axis{main}, nil
	}
	return axes, cut(axes)
}

// cut narrows the view of each axis to its own table.
func cut(axes []axis) error {
	v := axes[0].view
	for i, a := range axes {
		if a.doubtful {
			return ask.New(ask.Layout, []string{string(Tables), string(plainLayout(v))},
				"%s counts years: they could be the periods of another table, or a series", v.ColumnName(a.column))
		}
		from, to := 0, v.Columns
		if i > 0 {
			from = tableEdge(a)
		}
		if i+1 < len(axes) {
			to = tableEdge(axes[i+1])
		}
		axes[i].view, axes[i].column = v.Slice(from, to), a.column-from
	}
	return nil
}

func plainLayout(v grid.View) Layout {
	if v.Turned {
		return Across
	}
	return Down
}

// tableEdge is the first column of a table that follows another. A lone title before its periods is part of it.
func tableEdge(a axis) int {
	for c := a.column - 1; c >= 0 && a.view.Turned; c-- {
		if columnHas(a.view, c, 1, isFilled) {
			return c + 1
		}
	}
	return a.column
}

func holdsValues(v grid.View, column int, a axis) bool {
	return columnHas(v, column, a.first, isValue) && !namesTime(v.At(max(a.first-1, 0), column).Text)
}

// startsTable tells the periods of another table from values that look like years,
// and from further dates of the same rows.
func startsTable(a, before axis) bool {
	apart := !columnHas(a.view, a.column-1, a.first, isFilled)
	if a.bare {
		alike := a.heading == "" || a.heading == before.heading
		return a.named && a.orderly || a.stepping && (alike || apart && !a.view.Turned)
	}
	return apart || a.named || a.heading == "" || a.heading == before.heading || a.strays(before)
}

// strays reports whether any period is more than a year from that of the axis before, in the same row.
func (a axis) strays(before axis) bool {
	for row := min(a.first, before.first); row < min(a.view.Rows, a.first+sampleCells); row++ {
		own, other := readLabel(a.view.At(row, a.column), false), readLabel(a.view.At(row, before.column), true)
		if own.HasYear() && (!other.HasYear() || own.Year < other.Year-1 || own.Year > other.Year+1) {
			return true
		}
	}
	return false
}
