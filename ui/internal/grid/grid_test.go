package grid

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"benchdesk/project/report"
)

func show(t testing.TB, content func() *Grid) (*Grid, fyne.Window) {
	test.NewTempApp(t)
	g := content()
	w := test.NewTempWindow(t, g)
	w.SetPadded(false)
	w.Resize(fyne.NewSize(400, 300))
	return g, w
}

func small() *Grid {
	return New(report.Table{Columns: []report.Column{
		report.Texts("Name", "=1+1", "b", "c"),
		report.Numbers("Value", report.Aligned, math.Nextafter(0.3, 1), math.NaN(), -1234.5),
	}}, true)
}

func largeTable(rows, columns int) report.Table {
	table := report.Table{Columns: []report.Column{{Name: "Row"}}}
	values := make([]float64, rows)
	for row := range rows {
		table.Columns[0].Text, values[row] = append(table.Columns[0].Text, fmt.Sprint("r", row)), float64(row)+0.5
	}
	for column := range columns {
		table.Columns = append(table.Columns, report.Numbers(fmt.Sprint("c", column+1), report.Aligned, values...))
	}
	return table
}

func middle(g *Grid, c Cell) fyne.PointEvent {
	at, size := g.laidOut().box(c, c)
	return fyne.PointEvent{Position: at.AddXY(size.Width/2, size.Height/2)}
}

func click(g *Grid, c Cell) {
	g.surface.MouseDown(&desktop.MouseEvent{PointEvent: middle(g, c), Button: desktop.MouseButtonPrimary})
	g.surface.Tapped(new(middle(g, c)))
}

func press(w fyne.Window, keys ...fyne.KeyName) {
	for _, key := range keys {
		w.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: key})
	}
}

func typeText(w fyne.Window, text string) {
	for _, c := range text {
		w.Canvas().Focused().TypedRune(c)
	}
}

// inView gives each text that is drawn, with its place in the grid.
func inView(g *Grid) map[string]fyne.Position {
	texts := map[string]fyne.Position{}
	for _, o := range g.surface.objects {
		if text, ok := o.(*canvas.Text); ok {
			texts[text.Text] = text.Position().Subtract(g.scroll.Offset)
		}
	}
	return texts
}

func wantCopy(t *testing.T, g *Grid, want string) {
	t.Helper()
	g.TypedShortcut(&fyne.ShortcutCopy{})
	if got := fyne.CurrentApp().Clipboard().Content(); got != want {
		t.Errorf("copied %q, want %q", got, want)
	}
}

func TestSelectAndCopy(t *testing.T) {
	g, w := show(t, small)
	click(g, Cell{2, 1})
	g.surface.Dragged(&fyne.DragEvent{PointEvent: middle(g, Cell{0, 1})})
	wantCopy(t, g, "0,30000000000000004\r\n\r\n-1234,5\r\n")
	g.KeyDown(&fyne.KeyEvent{Name: desktop.KeyShiftLeft})
	press(w, fyne.KeyDown, fyne.KeyLeft)
	wantCopy(t, g, "b\t\r\nc\t-1234,5\r\n")
	click(g, Cell{headerRow, 0})
	wantCopy(t, g, "Name\r\n'=1+1\r\nb\r\nc\r\n")
}

func TestLargeTableDrawsLittleAndKeepsItsFrozenCells(t *testing.T) {
	g, w := show(t, func() *Grid { return New(largeTable(100_000, 20), false) })
	corner := inView(g)["Row"]
	click(g, Cell{0, 1})
	press(w, fyne.KeyPageDown)
	if _, ok := inView(g)[fmt.Sprint("r", g.anchor.Row)]; !ok || g.anchor.Row < 5 {
		t.Errorf("Page Down went to %v, in view: %v", g.anchor, ok)
	}
	g.TypedShortcut(&desktop.CustomShortcut{KeyName: fyne.KeyEnd, Modifier: fyne.KeyModifierShortcutDefault})
	texts := inView(g)
	if len(g.surface.objects) > 200 || texts["Row"] != corner || texts["c20"].Y != corner.Y || texts["r99999"].X != corner.X {
		t.Errorf("%d objects: %v", len(g.surface.objects), texts)
	}
	if at, ok := texts["99999.5"]; !ok || at.X > 400 || at.Y > 300 {
		t.Errorf("the last cell is at %v", at)
	}
	g.SetTable(largeTable(2, 1))
	if at, ok := inView(g)["r0"]; !ok || at.Y < corner.Y || !g.scroll.Offset.IsZero() {
		t.Errorf("after shrinking: %v at offset %v", inView(g), g.scroll.Offset)
	}
}

func TestLongTextWrapsAndTheHeightFollows(t *testing.T) {
	long := strings.Repeat("several words ", 20) + "end"
	g, w := show(t, func() *Grid {
		return New(report.Table{Columns: []report.Column{report.Texts("A", "a"), report.Texts("B", long)}}, false).FitRows(10)
	})
	lines := g.laidOut().lines(Cell{0, 1})
	if strings.Join(lines, " ") != long || g.Height(400) <= g.Height(800) || g.layout.size().Width > 400 {
		t.Errorf("%q in %v", lines, g.layout.size())
	}
	for _, line := range lines {
		if width := fyne.MeasureText(line, g.layout.textSize, fyne.TextStyle{}).Width; width > g.layout.columns[1].width {
			t.Errorf("%q is %v wide", line, width)
		}
	}
	w.SetContent(container.NewVBox(g))
	if !g.showsAll() || g.Size().Height != g.Height(g.Size().Width) {
		t.Errorf("stacked, the size is %v", g.Size())
	}
}

func TestClickCallbacks(t *testing.T) {
	g, w := show(t, small)
	var calls []string
	g.OnRow = func(row int) { calls = append(calls, fmt.Sprint("row ", row)) }
	g.OnHeader = func(column int) { calls = append(calls, fmt.Sprint("header ", column)) }
	click(g, Cell{headerRow, 1})
	click(g, Cell{1, 0})
	press(w, fyne.KeyDown, fyne.KeyReturn)
	if want := []string{"header 1", "row 1", "row 2"}; !slices.Equal(calls, want) {
		t.Errorf("got %q", calls)
	}
}

func TestEditing(t *testing.T) {
	g, w := show(t, small)
	var edits []Edit
	g.SetEditable(func(e Edit) error {
		if e.Cells[0][0] == "x" {
			return errors.New("refused")
		}
		edits = append(edits, e)
		return nil
	})
	click(g, Cell{0, 1})
	typeText(w, "12")
	press(w, fyne.KeyReturn, fyne.KeyDelete, fyne.KeyDown, fyne.KeyF2, fyne.KeyUp)
	typeText(w, "x")
	press(w, fyne.KeyReturn)
	if !g.editor.open || g.Commit() {
		t.Error("refused text closed the cell")
	}
	press(w, fyne.KeyEscape)
	fyne.CurrentApp().Clipboard().SetContent("1\r\n\r\n3\r\n")
	g.TypedShortcut(&fyne.ShortcutPaste{})
	typeText(w, "7")
	w.Canvas().Unfocus()
	want := []Edit{
		{Typed, Cell{0, 1}, [][]string{{"12"}}}, {Cleared, Cell{1, 1}, [][]string{{""}}},
		{Pasted, Cell{1, 1}, [][]string{{"1"}, {""}, {"3"}}}, {Typed, Cell{1, 1}, [][]string{{"7"}}},
	}
	if !reflect.DeepEqual(edits, want) {
		t.Errorf("got %v", edits)
	}
}

func TestEditableCellsShowEveryDigit(t *testing.T) {
	got := exactCells([]float64{1234567.25, 3, math.NaN(), 1e-9, 0.12345678}, true)
	if want := []string{"1234567,25", "3,00", "", "1e-09", "0,12345678"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestEmptyTables(t *testing.T) {
	for _, table := range []report.Table{{}, largeTable(0, 2)} {
		g, w := show(t, func() *Grid { return New(table, false) })
		g.surface.MouseDown(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: fyne.NewPos(5, 5)}})
		press(w, fyne.KeyPageDown, fyne.KeyEnd, fyne.KeyF2)
		g.TypedShortcut(&fyne.ShortcutSelectAll{})
		g.CopyAll()
		if _, _, ok := g.Selection(); ok {
			t.Error("something is selected")
		}
	}
}

func BenchmarkSetTable(b *testing.B) {
	for _, shape := range [][2]int{{100_000, 2}, {360, 10_000}} {
		table := largeTable(shape[0], shape[1])
		b.Run(fmt.Sprint(shape[0], "x", shape[1]), func(b *testing.B) {
			g, _ := show(b, small)
			for b.Loop() {
				g.SetTable(table)
			}
		})
	}
}

func TestSheetSelectsWholeLinesByTheirNumbersAndLetters(t *testing.T) {
	g, _ := show(t, func() *Grid { return New(largeTable(5, 3), false) })
	g.SetSheet(func(Cell) Look { return Look{} })
	told := 0
	g.OnSelected = func() { told++ }
	for _, c := range []struct{ press, release, from, to Cell }{
		{Cell{1, 0}, Cell{2, 1}, Cell{1, 0}, Cell{2, 3}},
		{Cell{headerRow, 2}, Cell{0, 1}, Cell{headerRow, 1}, Cell{4, 2}},
		{Cell{1, 1}, Cell{2, 2}, Cell{1, 1}, Cell{2, 2}},
	} {
		told = 0
		click(g, c.press)
		g.surface.Dragged(&fyne.DragEvent{PointEvent: middle(g, c.release)})
		if from, to, _ := g.Selection(); from != c.from || to != c.to || told != 2 {
			t.Errorf("dragging from %v selects %v to %v, and tells so %d times", c.press, from, to, told)
		}
	}
}
