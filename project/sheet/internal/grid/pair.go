package grid

// Pair views two lists of texts as two columns. The second may be the shorter.
func Pair(first, second []string) (View, error) {
	g := &Grid{}
	for row, text := range first {
		if err := g.put(row, 0, Cell{Text: text}); err != nil {
			return View{}, err
		}
		if row >= len(second) {
			continue
		}
		if err := g.put(row, 1, Cell{Text: second[row]}); err != nil {
			return View{}, err
		}
	}
	return View{Rows: len(first), Columns: 2, grid: g}, nil
}
