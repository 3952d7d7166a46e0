package sheet

import (
	"benchdesk/core/series"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/table"
)

// Texts gives the cells of a sheet by row and column, or nil if there is no such sheet. Numbers are spelled in full,
// and dates as 2006-01-02.
func (b *Book) Texts(sheet string) [][]string {
	for _, g := range b.cells.Sheets {
		if g.Name != sheet {
			continue
		}
		view := g.All()
		rows := make([][]string, view.Rows)
		for r := range rows {
			rows[r] = make([]string, view.Fields(r))
			for c := range rows[r] {
				if text := view.At(r, c).Text; text != grid.NoValue {
					rows[r][c] = text
				}
			}
		}
		return rows
	}
	return nil
}

// Periods reads a row or column of headings as an import does, and gives the zero Period for any that names none.
// Parts is nil, or the quarters or months that stand beside the years, one for each heading.
// An error says why some headings, although they look like periods, were not read. The others still are.
func Periods(headings, parts []string) ([]series.Period, error) {
	return table.BarePeriods(headings, parts[:min(len(parts), len(headings))])
}
