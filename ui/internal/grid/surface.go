package grid

import (
	"image/color"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// surface is as large as the table and lies in the scroller. It holds objects only for the cells in view,
// and keeps the frozen ones in view by moving them with the offset.
type surface struct {
	widget.BaseWidget
	grid *Grid

	objects    []fyne.CanvasObject
	rectangles pool[canvas.Rectangle]
	texts      pool[canvas.Text]

	pressed   Cell
	pressedAt time.Time
	// dragging is true while the button that went down on a cell is held.
	dragging bool
}

// pool lends the same objects to each painting.
type pool[T any] struct {
	items []*T
	used  int
}

func (p *pool[T]) next() *T {
	if p.used == len(p.items) {
		p.items = append(p.items, new(T))
	}
	p.used++
	return p.items[p.used-1]
}

func newSurface(g *Grid) *surface {
	s := &surface{grid: g}
	s.ExtendBaseWidget(s)
	return s
}

// MinSize leaves room for the scroll bars, which lie over the contents.
func (s *surface) MinSize() fyne.Size {
	l, view := s.grid.laidOut(), s.grid.Size()
	size := l.size()
	if size.Width > view.Width {
		return size.AddWidthHeight(l.barRoom, l.barRoom)
	}
	return size
}

func (s *surface) CreateRenderer() fyne.WidgetRenderer { return surfaceRenderer{s} }

type surfaceRenderer struct{ *surface }

func (r surfaceRenderer) Destroy()                     {}
func (r surfaceRenderer) Objects() []fyne.CanvasObject { return r.objects }
func (r surfaceRenderer) Layout(fyne.Size)             { r.paint() }

func (r surfaceRenderer) Refresh() {
	r.paint()
	canvas.Refresh(r.surface)
}

// pane is a block of cells that scroll together. The frozen panes are shifted by the offset.
type pane struct {
	from, to Cell
	shift    fyne.Position
}

func (s *surface) paint() {
	g := s.grid
	s.objects, s.rectangles.used, s.texts.used = s.objects[:0], 0, 0
	if len(g.table.Columns) == 0 {
		return
	}
	l, offset := g.laidOut(), g.scroll.Offset
	from := g.clamp(l.cellAt(offset.AddXY(l.lefts[1], l.top(0))))
	to := g.clamp(l.cellAt(offset.Add(g.Size())))
	from.Column, to.Row = max(from.Column, 1), min(to.Row, g.last().Row)
	s.paintPane(pane{from, to, fyne.Position{}})
	s.paintPane(pane{Cell{from.Row, 0}, Cell{to.Row, 0}, fyne.NewPos(offset.X, 0)})
	s.paintPane(pane{Cell{headerRow, from.Column}, Cell{headerRow, to.Column}, fyne.NewPos(0, offset.Y)})
	s.paintPane(pane{Cell{headerRow, 0}, Cell{headerRow, 0}, offset})
	if offset.X > 0 {
		ruleSize := fyne.NewSize(1, min(g.Size().Height, l.size().Height))
		s.rectangle(offset.AddXY(l.lefts[1]-1, 0), ruleSize, s.colour(theme.ColorNameInputBorder))
	}
	if g.editor.open {
		at, size := l.box(g.editor.cell, g.editor.cell)
		height := g.editor.MinSize().Height
		g.editor.Move(fyne.NewPos(at.X, min(at.Y+(size.Height-height)/2, s.Size().Height-height)))
		g.editor.Resize(fyne.NewSize(size.Width, height))
		s.objects = append(s.objects, g.editor)
	}
}

func (l *layout) box(from, to Cell) (fyne.Position, fyne.Size) {
	at := fyne.NewPos(l.lefts[from.Column], l.top(from.Row))
	return at, fyne.NewSize(l.lefts[to.Column+1]-at.X, l.top(to.Row+1)-at.Y)
}

// part is the box of the cells of a range that lie in the pane.
func (s *surface) part(p pane, from, to Cell) (at fyne.Position, size fyne.Size, ok bool) {
	from = Cell{max(from.Row, p.from.Row), max(from.Column, p.from.Column)}
	to = Cell{min(to.Row, p.to.Row), min(to.Column, p.to.Column)}
	if from.Row > to.Row || from.Column > to.Column {
		return at, size, false
	}
	at, size = s.grid.layout.box(from, to)
	return at.Add(p.shift), size, true
}

func (s *surface) paintPane(p pane) {
	g := s.grid
	at, size, ok := s.part(p, p.from, p.to)
	if !ok {
		return
	}
	s.rectangle(at, size, s.colour(theme.ColorNameBackground))
	rule := s.faint(0x1c)
	if p.from.Row == headerRow {
		s.rectangle(at, size, s.faint(0x12))
		rule = s.faint(0x50)
	}
	if g.isSheet() && p.from.Column == 0 && p.from.Row != headerRow {
		s.rectangle(at, size, s.faint(0x12))
	}
	if g.isSheet() {
		s.paintFills(p)
	}
	first, last, selected := g.Selection()
	if at, size, ok := s.part(p, first, last); ok && selected {
		s.rectangle(at, size, s.colour(theme.ColorNameSelection))
	}
	for row := p.from.Row; row <= p.to.Row; row++ {
		s.rectangle(fyne.NewPos(at.X, g.layout.top(row+1)+p.shift.Y-1), fyne.NewSize(size.Width, 1), rule)
		for column := p.from.Column; column <= p.to.Column; column++ {
			s.paintText(Cell{row, column}, p.shift)
		}
	}
	if at, size, ok := s.part(p, g.anchor, g.anchor); ok && selected && g.focused {
		frame := s.rectangle(at, size, color.Transparent)
		frame.StrokeColor, frame.StrokeWidth = s.colour(theme.ColorNamePrimary), 2
	}
}

func (s *surface) paintText(c Cell, shift fyne.Position) {
	l := s.grid.layout
	at, size := l.box(c, c)
	at = at.Add(shift).AddXY(l.pad+l.indentOf(c), l.rowHeight(0)/2)
	lines := l.lines(c)
	if c.Row == headerRow {
		at.Y += size.Height - l.rowHeight(len(lines))
	}
	look, ink := s.grid.lookOf(c), s.colour(theme.ColorNameForeground)
	if look.Faint {
		ink = s.colour(theme.ColorNameDisabled)
	}
	for i, line := range lines {
		text := s.texts.next()
		*text = canvas.Text{Text: printable(line), TextSize: l.textSize, Color: ink}
		text.TextStyle.Bold = c.Row == headerRow || l.styleOf(c).Bold
		if look.Right {
			text.Alignment = fyne.TextAlignTrailing
		}
		text.Move(at.AddXY(0, float32(i)*l.lineHeight))
		text.Resize(fyne.NewSize(size.Width-2*l.pad, l.lineHeight))
		s.objects = append(s.objects, text)
	}
	s.paintMark(l.styleOf(c).Mark, at.AddXY(size.Width-2*l.pad, 0), ink)
}

func (s *surface) rectangle(at fyne.Position, size fyne.Size, fill color.Color) *canvas.Rectangle {
	r := s.rectangles.next()
	r.FillColor, r.StrokeWidth = fill, 0
	r.Move(at)
	r.Resize(size)
	s.objects = append(s.objects, r)
	return r
}

func (s *surface) colour(name fyne.ThemeColorName) color.Color {
	return s.grid.Theme().Color(name, fyne.CurrentApp().Settings().ThemeVariant())
}

// faint is the colour of text, mostly transparent, which suits a light theme and a dark one.
func (s *surface) faint(alpha uint8) color.Color {
	r, g, b, _ := s.colour(theme.ColorNameForeground).RGBA()
	return color.NRGBA{R: uint8(r >> 8), G: uint8(g >> 8), B: uint8(b >> 8), A: alpha}
}
