package importer

import (
	"archive/zip"
	"bytes"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"benchdesk/project/sheet"
	"benchdesk/ui/internal/grid"
)

// selectCells goes from one cell to another with Shift held. Column 0 has the numbers of the rows.
func selectCells(p *preview, from grid.Cell, keys ...fyne.KeyName) {
	g := p.cells.grid
	g.Select(from)
	shift := &fyne.KeyEvent{Name: desktop.KeyShiftLeft}
	g.KeyDown(shift)
	for _, key := range keys {
		g.TypedKey(&fyne.KeyEvent{Name: key})
	}
	g.KeyUp(shift)
}

func TestCellsAreColouredByTheirRole(t *testing.T) {
	p := newDesk(t).preview("year,a\n2020,1\n2021,2\nTotal,3\n")
	for i, c := range []grid.Cell{{Row: 1, Column: 1}, {Row: 0, Column: 2}, {Row: 2, Column: 2}, {Row: 3, Column: 2}} {
		if got := p.cells.look(c); got.Fill != roles[i].tint || got.Faint != (roles[i].role == sheet.LeftOutCell) {
			t.Errorf("%v is not drawn as %s", c, roles[i].words)
		}
	}
}

func TestPointingCorrectsTheReading(t *testing.T) {
	d := newDesk(t)
	p := d.preview(",Output,Work\nyear,gdp,jobs\n2019,9,9\n2020,1,3\n2021,2,4\n")
	selectCells(p, grid.Cell{Row: 0, Column: 2}, fyne.KeyRight)
	d.press("Names")
	d.press("Start again")
	if p.list.all[0].Name != "gdp" {
		t.Errorf("the name is still %q", p.list.all[0].Name)
	}
	d.press("Names")
	selectCells(p, grid.Cell{Row: 2, Column: 0}, fyne.KeyEnd)
	d.press("Leave out")
	selectCells(p, grid.Cell{Row: 0, Column: 1}, fyne.KeyRight, fyne.KeyPageDown)
	d.press("The table")
	d.press("Import 1 series")
	d.holds("Output 2020 [1 2]")
	if o := d.project.Series[0].Source.Options; o != (sheet.Options{Names: "1", LeaveOut: "3", Cells: "A1:B"}) {
		t.Errorf("the source has the options %+v", o)
	}
}

func TestOneClickAnswersForTheSheetsThatAsked(t *testing.T) {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, file := range [][2]string{
		{"north", "year;a\n2020;1,234\n2021;2,000"}, {"south", "year;b\n2020;2,345\n2021;3,000"},
		{"east", "year;c\n2020;1,5\n2021;2,5"},
	} {
		part, _ := archive.Create(file[0] + ".csv")
		_, _ = part.Write([]byte(file[1]))
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	d := newDesk(t)
	p := d.preview(data.String())
	d.sees("was not read", "settles 1 more")
	d.press("Show")
	if p.cells.shown.Name != "north" {
		t.Errorf("the sheet %q is shown", p.cells.shown.Name)
	}
	d.sees("B2 is")
	d.press("Point: 1,234.5")
	d.press("Import 3 series")
	d.holds("a 2020 [1234 2000]; b 2020 [2345 3000]; c 2020 [1.5 2.5]")
}

func TestShapeOfASelectionTellsRowsFromColumns(t *testing.T) {
	for want, a := range map[string]area{
		"3":   {top: 2, bottom: 2, right: 4},
		"B":   {left: 1, right: 1, bottom: 9},
		"3:4": {top: 2, bottom: 3, wholeRows: true},
		"A:B": {right: 1, wholeColumns: true},
	} {
		if got := a.lines(); len(got) != 1 || got[0].value != want {
			t.Errorf("%+v gives %v, want %s", a, got, want)
		}
	}
	both := []meaning{{"5", "Row 5"}, {"AA", "Column AA"}}
	if got := (area{top: 4, bottom: 4, left: 26, right: 26}).lines(); !slices.Equal(got, both) {
		t.Errorf("one cell gives %v", got)
	}
}
