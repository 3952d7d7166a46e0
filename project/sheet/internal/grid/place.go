package grid

// Place gives the row and column of the sheet in which a cell of the view lies.
func (v View) Place(row, column int) (sheetRow, sheetColumn int) {
	if v.Turned {
		return v.left + column, v.top + row
	}
	return v.top + row, v.left + column
}

// Find is the inverse of Place. The cell may lie outside the view.
func (v View) Find(sheetRow, sheetColumn int) (row, column int) {
	if v.Turned {
		return sheetColumn - v.top, sheetRow - v.left
	}
	return sheetRow - v.top, sheetColumn - v.left
}

// Edited returns a copy of the sheet in which each cell is what edit makes of it, which must be no longer.
func (g *Grid) Edited(edit func(row, column int, cell Cell) Cell) *Grid {
	rest := &Grid{Name: g.Name, Separator: g.Separator, starts: g.starts, height: g.height, width: g.width}
	rest.merges, rest.tallestMerge, rest.indents = g.merges, g.tallestMerge, g.indents
	rest.cells = make([]uint32, 0, len(g.cells))
	for row := range g.starts {
		for column := range g.rowLength(row) {
			cell := edit(row, column, g.at(row, column))
			rest.text.WriteString(cell.Text)
			rest.cells = append(rest.cells, uint32(rest.text.Len())<<kindBits|uint32(cell.Kind))
		}
	}
	return rest
}
