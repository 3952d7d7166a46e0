package grid

type cellPlace struct{ row, column int }

// Indents are kept only where the names of rows stand.
const (
	indentedRows    = 1 << 16
	indentedColumns = 4
)

// indentSpaces is the width of one level of Excel's indent.
const indentSpaces = 3

func (g *Grid) indent(row, column, spaces int) {
	if spaces <= 0 || column >= indentedColumns || row >= indentedRows {
		return
	}
	if g.indents == nil {
		g.indents = map[cellPlace]int{}
	}
	g.indents[cellPlace{row, column}] += spaces
}

// Indent is how far the text of a cell in the first columns is set in, by spaces or by its style. It is in spaces.
func (v View) Indent(row, column int) int {
	if v.Turned {
		return v.Turn().Indent(column, row)
	}
	return v.grid.indents[cellPlace{v.top + row, v.left + column}]
}
