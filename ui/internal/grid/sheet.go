package grid

import (
	"image/color"

	"fyne.io/fyne/v2"
)

// Look is how one cell is drawn.
type Look struct {
	// Fill lies under the selection, and may be nil.
	Fill color.Color
	// Faint greys the text, and Right sets it as a number.
	Faint, Right bool
}

// SetSheet makes the grid show a spreadsheet, whose first column numbers the rows. A click there selects the row,
// and a selection says whether it is of whole rows or columns by taking in their numbers or letters.
func (g *Grid) SetSheet(look func(Cell) Look) {
	g.look = look
	g.surface.Refresh()
}

func (g *Grid) isSheet() bool { return g.look != nil }

func (g *Grid) lookOf(c Cell) Look {
	if !g.isSheet() || c.Row == headerRow || c.Column == 0 {
		return Look{Right: g.layout.columns[c.Column].numeric}
	}
	return g.look(c)
}

// Unselect leaves no cell selected, and scrolls to the top left.
func (g *Grid) Unselect() {
	g.anchor, g.reach, g.selected = Cell{}, Cell{}, false
	g.scroll.ScrollToOffset(fyne.Position{})
	g.selectionChanged()
}

func (g *Grid) selectionChanged() {
	g.surface.Refresh()
	if g.OnSelected != nil {
		g.OnSelected()
	}
}

// selectLines selects the whole rows or columns from the anchor to a number or a letter.
func (g *Grid) selectLines(to Cell, extend bool) {
	from := to
	if extend && g.selected {
		from = g.anchor
	}
	if to.Row == headerRow {
		g.selectRange(Cell{headerRow, from.Column}, Cell{g.last().Row, to.Column})
	} else {
		g.selectRange(Cell{max(from.Row, 0), 0}, Cell{to.Row, g.last().Column})
	}
}

func (s *surface) paintFills(p pane) {
	for row := p.from.Row; row <= p.to.Row; row++ {
		for column := p.from.Column; column <= p.to.Column; column++ {
			c := Cell{row, column}
			if fill := s.grid.lookOf(c).Fill; fill != nil {
				at, size, _ := s.part(p, c, c)
				s.rectangle(at, size, fill)
			}
		}
	}
	for column := p.from.Column; column <= p.to.Column; column++ {
		at, size, _ := s.part(p, Cell{p.from.Row, column}, Cell{p.to.Row, column})
		s.rectangle(at.AddXY(size.Width-1, 0), fyne.NewSize(1, size.Height), s.faint(0x1c))
	}
}

// unwrap keeps every cell on one line, and empty columns wide enough to point at.
func (l *layout) unwrap() {
	const leastEms = 3
	for i := range l.columns {
		c := &l.columns[i]
		c.natural = max(c.natural, leastEms*l.textSize)
		c.least = c.natural
	}
}
