// Package grid shows a report.Table as a spreadsheet does. It draws only the cells in view.
package grid

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"benchdesk/project/report"
)

// Cell is a place in the table, counted from 0. The header is row -1.
type Cell struct{ Row, Column int }

const headerRow = -1

// Grid is a table with a frozen header and first column, range selection, and copying to Excel.
type Grid struct {
	widget.BaseWidget
	// OnRow, if set, is called when a row is clicked, or Enter is pressed in it.
	OnRow func(row int)
	// OnHeader, if set, is called when a header is clicked. Otherwise a click selects the column.
	OnHeader func(column int)
	// OnSelected, if set, is called when the selection changes.
	OnSelected func()
	// MenuItems, if set, replaces the menu of the right button.
	MenuItems func() []*fyne.MenuItem

	table        report.Table
	decimalComma bool
	onEdit       func(Edit) error
	fitRows      int
	look         func(Cell) Look

	layout  *layout
	surface *surface
	scroll  *container.Scroll
	editor  *editor

	// The selection spans from anchor, the active cell, to reach.
	anchor, reach            Cell
	selected, focused, shift bool
}

// New returns a read-only grid. It does not show the table's title.
func New(table report.Table, decimalComma bool) *Grid {
	g := &Grid{table: table, decimalComma: decimalComma}
	g.ExtendBaseWidget(g)
	g.surface, g.editor = newSurface(g), newEditor(g)
	g.scroll = container.NewScroll(g.surface)
	g.scroll.OnScrolled = func(fyne.Position) { g.surface.Refresh() }
	return g
}

// SetTable shows another table, and keeps the scrolling and the selection as far as they fit.
// An unfinished edit is dropped: see Commit.
func (g *Grid) SetTable(table report.Table) {
	g.editor.close()
	g.table, g.layout = table, nil
	g.anchor, g.reach = g.clamp(g.anchor), g.clamp(g.reach)
	g.selected = g.selected && table.Rows() > 0
	g.Refresh()
}

// SetDecimalComma changes the decimal mark, on screen and in what is copied.
func (g *Grid) SetDecimalComma(on bool) {
	g.decimalComma = on
	g.SetTable(g.table)
}

// FitRows makes the grid ask for the height of its rows, or of the first most of them, so that tables
// can be stacked in a box. A grid that shows all its cells leaves the mouse wheel to the page around it.
func (g *Grid) FitRows(most int) *Grid {
	g.fitRows = most
	return g
}

// Height is what the grid needs to show all its rows at this width.
func (g *Grid) Height(width float32) float32 {
	defer g.laidOut()
	return g.heightOf(g.table.Rows(), width)
}

func (g *Grid) heightOf(rows int, width float32) float32 {
	l := g.measured()
	l.fit(width)
	height := l.top(min(rows, g.table.Rows()))
	if l.size().Width > width && width > 0 {
		height += l.barRoom
	}
	return height
}

// Width is what the grid needs to show all its columns without wrapping.
func (g *Grid) Width() float32 { return g.measured().naturalWidth() }

// Select makes one cell the selection, and scrolls to it.
func (g *Grid) Select(c Cell) { g.moveTo(c, false) }

// Selection gives the corners of the selected range, top left first.
func (g *Grid) Selection() (from, to Cell, ok bool) {
	a, b := g.anchor, g.reach
	topLeft := Cell{min(a.Row, b.Row), min(a.Column, b.Column)}
	bottomRight := Cell{max(a.Row, b.Row), max(a.Column, b.Column)}
	return topLeft, bottomRight, g.selected
}

func (g *Grid) last() Cell { return Cell{g.table.Rows() - 1, len(g.table.Columns) - 1} }

func (g *Grid) clamp(c Cell) Cell {
	return Cell{max(min(c.Row, g.last().Row), 0), max(min(c.Column, g.last().Column), 0)}
}

func (g *Grid) moveTo(c Cell, extend bool) {
	if g.table.Rows() == 0 {
		return
	}
	g.reach = g.clamp(c)
	if !extend || !g.selected {
		g.anchor = g.reach
	}
	g.selected = true
	g.reveal(g.reach)
	g.selectionChanged()
}

func (g *Grid) selectRange(from, to Cell) {
	g.anchor, g.reach, g.selected = from, to, g.table.Rows() > 0
	g.selectionChanged()
}

// reveal scrolls as little as shows the cell clear of the frozen ones.
func (g *Grid) reveal(c Cell) {
	l, view, offset := g.laidOut(), g.Size(), g.scroll.Offset
	if !g.showsAll() && !view.IsZero() {
		offset.Y = min(max(offset.Y, l.top(c.Row+1)+l.barRoom-view.Height), l.top(c.Row)-l.top(0))
		if c.Column > 0 {
			offset.X = min(max(offset.X, l.lefts[c.Column+1]+l.barRoom-view.Width), l.lefts[c.Column]-l.lefts[1])
		}
		g.scroll.ScrollToOffset(offset)
	}
	g.surface.Refresh()
}

func (g *Grid) measured() *layout {
	size := g.Theme().Size(theme.SizeNameText)
	if g.isSheet() {
		size = g.Theme().Size(theme.SizeNameCaptionText)
	}
	if g.layout == nil || g.layout.textSize != size {
		g.layout = newLayout(g.table, size, g.decimalComma, g.onEdit != nil)
		if g.isSheet() {
			g.layout.unwrap()
		}
	}
	return g.layout
}

func (g *Grid) laidOut() *layout {
	l := g.measured()
	l.fit(g.Size().Width)
	return l
}

func (g *Grid) showsAll() bool {
	size := g.laidOut().size()
	return size.Width <= g.Size().Width && size.Height <= g.Size().Height+0.5
}

func (g *Grid) canvas() fyne.Canvas { return fyne.CurrentApp().Driver().CanvasForObject(g) }

func (g *Grid) focus(target fyne.Focusable) {
	if c := g.canvas(); c != nil {
		c.Focus(target)
	}
}

// CreateRenderer implements fyne.Widget.
func (g *Grid) CreateRenderer() fyne.WidgetRenderer { return gridRenderer{g} }

type gridRenderer struct{ *Grid }

func (r gridRenderer) Destroy() {}

// Objects leaves out a scroller that has nothing to do, because it would swallow the wheel.
func (r gridRenderer) Objects() []fyne.CanvasObject {
	if r.showsAll() {
		return []fyne.CanvasObject{r.surface}
	}
	return []fyne.CanvasObject{r.scroll}
}

func (r gridRenderer) MinSize() fyne.Size {
	const leastWidth, leastRows = 120, 3
	if r.fitRows > 0 {
		return fyne.NewSize(leastWidth, r.heightOf(r.fitRows, r.Size().Width))
	}
	return fyne.NewSize(leastWidth, (1+leastRows)*r.measured().rowHeight(1))
}

func (r gridRenderer) Layout(size fyne.Size) {
	r.surface.Resize(r.surface.MinSize().Max(size)) // The scroller bounds its offset by this size.
	r.scroll.Resize(size)
	r.scroll.Refresh()
	r.surface.Move(fyne.Position{}.Subtract(r.scroll.Offset))
	canvas.Refresh(r.Grid)
}

func (r gridRenderer) Refresh() { r.Layout(r.Size()) }
