package grid

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"benchdesk/ui/internal/prompt"
)

// cellAt finds the cell that is seen at a point of the surface.
func (s *surface) cellAt(p fyne.Position) (c Cell, ok bool) {
	g := s.grid
	if len(g.table.Columns) == 0 {
		return c, false
	}
	l, inView := g.laidOut(), p.Subtract(g.scroll.Offset)
	c = l.cellAt(p)
	if inView.Y < l.top(0) {
		c.Row = headerRow
	}
	if inView.X < l.lefts[1] {
		c.Column = 0
	}
	return c, c.Row <= g.last().Row && c.Column <= g.last().Column
}

// MouseDown times double clicks itself, as Fyne's would delay every single one.
func (s *surface) MouseDown(e *desktop.MouseEvent) {
	g := s.grid
	s.dragging = false
	if !g.Commit() {
		return
	}
	g.focus(g)
	c, ok := s.cellAt(e.Position)
	extend := e.Modifier&fyne.KeyModifierShift != 0
	switch {
	case !ok || e.Button == desktop.MouseButtonSecondary && g.isSelected(c):
	case c.Row == headerRow && g.OnHeader == nil, c.Column == 0 && g.isSheet():
		s.dragging = g.isSheet()
		g.selectLines(c, extend)
	case c.Row == headerRow:
	case c == s.pressed && time.Since(s.pressedAt) < fyne.CurrentApp().Driver().DoubleTapDelay() && g.canEdit(c):
		g.editInPlace()
	default:
		s.pressed, s.pressedAt, s.dragging = c, time.Now(), true
		g.moveTo(c, extend)
	}
}

func (s *surface) MouseUp(*desktop.MouseEvent) {}
func (s *surface) DragEnd()                    { s.dragging = false }

// Dragged looks under the frozen cells, so that dragging on to them scrolls back.
func (s *surface) Dragged(e *fyne.DragEvent) {
	if !s.dragging {
		return
	}
	g := s.grid
	c := g.laidOut().cellAt(e.Position)
	if seen, _ := s.cellAt(e.Position); seen.Column == 0 && g.anchor.Column == 0 {
		c.Column = 0
	}
	c = g.clamp(c)
	switch {
	case g.isSheet() && g.anchor.Row == headerRow:
		g.selectLines(Cell{headerRow, c.Column}, true)
	case g.isSheet() && g.anchor.Column == 0:
		g.selectLines(c, true)
	default:
		g.moveTo(c, true)
	}
}

func (s *surface) Tapped(e *fyne.PointEvent) {
	g := s.grid
	switch c, ok := s.cellAt(e.Position); {
	case ok && c.Row == headerRow && g.OnHeader != nil:
		g.OnHeader(c.Column)
	case ok && c.Row != headerRow && g.OnRow != nil && !g.shift:
		g.OnRow(c.Row)
	}
}

func (s *surface) TappedSecondary(e *fyne.PointEvent) {
	if c := s.grid.canvas(); c != nil {
		widget.ShowPopUpMenuAtPosition(s.grid.menu(), c, e.AbsolutePosition)
	}
}

func (g *Grid) menu() *fyne.Menu {
	if g.MenuItems != nil {
		return fyne.NewMenu("", g.MenuItems()...)
	}
	onSelection := func(label string, action func()) *fyne.MenuItem {
		return &fyne.MenuItem{Label: label, Action: action, Disabled: !g.selected}
	}
	items := []*fyne.MenuItem{onSelection("Copy", g.Copy), fyne.NewMenuItem("Copy all", g.CopyAll)}
	if g.onEdit != nil {
		items = append(items, fyne.NewMenuItemSeparator(),
			onSelection("Cut", g.cut), onSelection("Paste", g.Paste), onSelection("Clear", g.clear))
	}
	return fyne.NewMenu("", items...)
}

func (g *Grid) isSelected(c Cell) bool {
	from, to, ok := g.Selection()
	return ok && from.Row <= c.Row && c.Row <= to.Row && from.Column <= c.Column && c.Column <= to.Column
}

// Copy puts the selection on the clipboard with every digit.
func (g *Grid) Copy() {
	if from, to, ok := g.Selection(); ok {
		g.copyRange(from, to)
	}
}

// CopyAll puts the whole table on the clipboard, with its header.
func (g *Grid) CopyAll() {
	if g.table.ForPublication() {
		fyne.CurrentApp().Clipboard().SetContent(PublishedText(g.table, g.decimalComma))
		return
	}
	g.copyRange(Cell{headerRow, 0}, g.last())
}

func (g *Grid) copyRange(from, to Cell) {
	if g.isSheet() {
		return // Its cells are shown cut short.
	}
	fyne.CurrentApp().Clipboard().SetContent(clipboardText(g.table, from, to, g.decimalComma))
}

// FocusGained implements fyne.Focusable.
func (g *Grid) FocusGained() {
	g.focused = true
	g.surface.Refresh()
}

// FocusLost implements fyne.Focusable.
func (g *Grid) FocusLost() {
	g.focused, g.shift = false, false
	g.surface.Refresh()
}

func isShift(e *fyne.KeyEvent) bool {
	return e.Name == desktop.KeyShiftLeft || e.Name == desktop.KeyShiftRight
}

// KeyDown implements desktop.Keyable.
func (g *Grid) KeyDown(e *fyne.KeyEvent) { g.shift = g.shift || isShift(e) }

// KeyUp implements desktop.Keyable.
func (g *Grid) KeyUp(e *fyne.KeyEvent) { g.shift = g.shift && !isShift(e) }

// TypedKey implements fyne.Focusable.
func (g *Grid) TypedKey(e *fyne.KeyEvent) {
	switch e.Name {
	case fyne.KeyReturn, fyne.KeyEnter:
		if g.OnRow != nil && g.selected && g.anchor.Row != headerRow {
			g.OnRow(g.anchor.Row)
		} else {
			g.navigate(fyne.KeyDown, false)
		}
	case fyne.KeyEscape, fyne.KeyF1:
		prompt.PassOn(g, e)
	case fyne.KeyF2:
		g.editInPlace()
	case fyne.KeyDelete, fyne.KeyBackspace:
		g.clear()
	default:
		g.navigate(e.Name, g.shift)
	}
}

func (g *Grid) navigate(key fyne.KeyName, extend bool) {
	c := g.anchor
	if extend {
		c = g.reach
	}
	l := g.laidOut()
	page := g.Size().Height - l.top(0)
	switch key {
	case fyne.KeyUp:
		c.Row--
	case fyne.KeyDown:
		c.Row++
	case fyne.KeyLeft:
		c.Column--
	case fyne.KeyRight:
		c.Column++
	case fyne.KeyHome:
		c.Column = 0
	case fyne.KeyEnd:
		c.Column = g.last().Column
	case fyne.KeyPageUp:
		c.Row = min(c.Row-1, l.cellAt(fyne.NewPos(0, l.top(c.Row+1)-page)).Row)
	case fyne.KeyPageDown:
		c.Row = max(c.Row+1, l.cellAt(fyne.NewPos(0, l.top(c.Row)+page-1)).Row)
	default:
		return
	}
	if !g.selected {
		c = Cell{}
	}
	g.moveTo(c, extend)
}

// TypedShortcut implements fyne.Shortcutable. What the grid does not know goes on to the window.
func (g *Grid) TypedShortcut(shortcut fyne.Shortcut) {
	switch s := shortcut.(type) {
	case *fyne.ShortcutCopy:
		g.Copy()
	case *fyne.ShortcutCut:
		g.cut()
	case *fyne.ShortcutPaste:
		g.Paste()
	case *fyne.ShortcutSelectAll:
		g.selectRange(Cell{headerRow, 0}, g.last())
	default:
		if custom, ok := s.(*desktop.CustomShortcut); ok && g.jump(custom) {
			return
		}
		if window, ok := g.canvas().(fyne.Shortcutable); ok {
			window.TypedShortcut(s)
		}
	}
}

// jump goes to an edge of the table on Ctrl with an arrow, Home or End.
func (g *Grid) jump(s *desktop.CustomShortcut) bool {
	c, last := g.reach, g.last()
	target, ok := map[fyne.KeyName]Cell{
		fyne.KeyUp: {0, c.Column}, fyne.KeyDown: {last.Row, c.Column}, fyne.KeyLeft: {c.Row, 0},
		fyne.KeyRight: {c.Row, last.Column}, fyne.KeyHome: {}, fyne.KeyEnd: last,
	}[s.KeyName]
	ok = ok && s.Modifier&^fyne.KeyModifierShift == fyne.KeyModifierShortcutDefault
	if ok {
		g.moveTo(target, s.Modifier&fyne.KeyModifierShift != 0)
	}
	return ok
}
