package importer

import (
	"fmt"
	"image/color"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"benchdesk/internal/words"
	"benchdesk/project/report"
	"benchdesk/project/sheet"
	"benchdesk/ui/internal/grid"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

// roles is the legend. The tints are translucent, to suit a light theme and a dark one.
var roles = []struct {
	role         sheet.Role
	label, words string
	tint         color.NRGBA
}{
	{sheet.PeriodCell, "Periods", "a period", color.NRGBA{0xf0, 0xa0, 0x00, 0x58}},
	{sheet.NameCell, "Names", "a name", color.NRGBA{0x9b, 0x59, 0xd0, 0x48}},
	{sheet.ValueCell, "Values", "a value", color.NRGBA{0x1e, 0xb0, 0x70, 0x2c}},
	{sheet.LeftOutCell, "Left out", "left out", color.NRGBA{0x80, 0x80, 0x80, 0x24}},
}

// sheetView draws the cells of one sheet by their roles, and lets the user correct the reading by pointing.
type sheetView struct {
	content fyne.CanvasObject
	// onPointed corrects the sheet that is shown, onReset takes that back, and onShown follows a change of sheet.
	onPointed        func(pointer, meaning)
	onReset, onShown func()

	reading reading
	shown   sheet.Sheet
	// rows and columns count those that are drawn.
	rows, columns int

	grid    *grid.Grid
	chooser *prompt.Select
	about   *widget.Label
	buttons []*widget.Button
	reset   *widget.Button
}

func newSheetView() *sheetView {
	v := &sheetView{grid: grid.New(report.Table{}, false), about: cell("", fyne.TextAlignLeading, false)}
	v.grid.SetSheet(v.look)
	v.grid.OnSelected, v.grid.MenuItems = v.describe, v.menu
	v.chooser = prompt.NewSelect(nil, func(string) { v.show(v.reading.Sheets[v.chooser.SelectedIndex()].Name) })
	v.chooser.Hide()
	tools := container.NewHBox(widget.NewLabel("Mark as"))
	for _, p := range pointers {
		button := widget.NewButton(p.label, nil)
		button.OnTapped = func() { v.point(p, button) }
		v.buttons = append(v.buttons, button)
		tools.Add(button)
	}
	v.reset = look.Flat("Start again", nil, func() { v.onReset() })
	tools.Add(layout.NewSpacer())
	tools.Add(v.reset)
	v.content = look.Border(container.NewVBox(v.chooser, tools), look.Border(nil, nil, nil, legend(), small(v.about)),
		nil, nil, v.grid)
	v.describe()
	return v
}

func legend() fyne.CanvasObject {
	row := container.NewHBox()
	for _, r := range roles {
		tint := &canvas.Rectangle{FillColor: r.tint, CornerRadius: 3}
		row.Add(container.NewCenter(container.NewStack(tint, small(widget.NewLabel(r.label)))))
	}
	return row
}

// set stays with the sheet that is shown. At first it takes the first with series, or else with a fault.
func (v *sheetView) set(r reading) {
	if len(r.Sheets) == 0 && r.book == v.reading.book {
		r.Sheets = v.reading.Sheets // An option is mistyped.
	}
	sameCells := r.book == v.reading.book
	v.reading = r
	counts, faults := map[string]int{}, map[string]bool{}
	for _, s := range r.Series {
		counts[s.Sheet]++
	}
	for _, u := range r.Unread {
		faults[u.Sheet] = true
	}
	var best sheet.Sheet
	labels, bestMerit := make([]string, len(r.Sheets)), -1
	for i, s := range r.Sheets {
		labels[i] = fmt.Sprintf("Sheet %q: %s", s.Name, outcome(counts[s.Name], faults[s.Name]))
		merit := 4*min(counts[s.Name], 1) + min(s.Rows, 1)
		if faults[s.Name] && counts[s.Name] == 0 {
			merit += 2
		}
		if merit > bestMerit {
			best, bestMerit = s, merit
		}
	}
	v.chooser.Options = labels
	look.Reveal(v.chooser, len(labels) > 1)
	if i := v.indexOf(v.shown.Name); i >= 0 && v.shown.Rows > 0 {
		best = r.Sheets[i]
	}
	v.draw(best, sameCells && best.Name == v.shown.Name)
	v.content.Refresh()
}

func outcome(series int, faulty bool) string {
	switch {
	case series > 0 && faulty:
		return fmt.Sprintf("%d series, and some not read", series)
	case series > 0:
		return fmt.Sprintf("%d series", series)
	case faulty:
		return "not read"
	}
	return "no series"
}

func (v *sheetView) indexOf(name string) int {
	return slices.IndexFunc(v.reading.Sheets, func(s sheet.Sheet) bool { return s.Name == name })
}

func (v *sheetView) show(name string) {
	if i := v.indexOf(name); i >= 0 && name != v.shown.Name {
		v.draw(v.reading.Sheets[i], false)
	}
}

// reveal shows a sheet, and in it the first place that a text names.
func (v *sheetView) reveal(name, text string) {
	v.show(name)
	row, column := placeIn(text)
	if name != v.shown.Name || row < 0 && column < 0 || row >= v.rows || column >= v.columns {
		return
	}
	// Of a whole row or column, the first value says most.
	for i := range max(v.rows, v.columns) {
		r, c := row, i
		if row < 0 {
			r, c = i, column
		}
		if _, role := v.shown.Cell(r, c); role == sheet.ValueCell && (row < 0 || column < 0) {
			row, column = r, c
		}
	}
	v.grid.Select(grid.Cell{Row: max(row, 0), Column: max(column, 0) + 1})
}

func (v *sheetView) draw(s sheet.Sheet, sameCells bool) {
	v.shown = s
	if i := v.indexOf(s.Name); i >= 0 {
		v.chooser.Selected = v.chooser.Options[i]
	}
	v.chooser.Refresh()
	if !sameCells {
		v.grid.SetTable(v.table())
		v.grid.Unselect()
	}
	v.grid.Refresh()
	v.describe()
	v.onShown()
}

// table holds the top left of a sheet that is very large.
func (v *sheetView) table() report.Table {
	const mostColumns, mostCells = 2000, 500_000
	v.columns = min(v.shown.Columns, mostColumns)
	v.rows = min(v.shown.Rows, mostCells/max(v.columns, 10))
	if v.rows == 0 {
		return report.Table{}
	}
	numbers := report.Texts("")
	for row := range v.rows {
		numbers.Text = append(numbers.Text, strconv.Itoa(row+1))
	}
	table := report.Table{Columns: []report.Column{numbers}}
	for column := range v.columns {
		texts := report.Column{Name: words.ColumnLetters(column), Text: make([]string, v.rows)}
		for row := range v.rows {
			text, _ := v.shown.Cell(row, column)
			texts.Text[row] = brief(text)
		}
		table.Columns = append(table.Columns, texts)
	}
	return table
}

// brief keeps columns narrow and rows low. The line under the sheet has the whole text.
func brief(text string) string {
	const digits, letters = 10, 22
	if len(text) > digits+2 && strings.Contains(text, ".") {
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			return strconv.FormatFloat(x, 'g', digits, 64)
		}
	}
	if len(text) > letters || strings.ContainsAny(text, "\r\n") {
		return words.Shorten(oneLine(text), letters)
	}
	return text
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

func (v *sheetView) look(c grid.Cell) grid.Look {
	text, role := v.shown.Cell(c.Row, c.Column-1)
	l := grid.Look{Faint: role == sheet.LeftOutCell, Right: role == sheet.ValueCell}
	for _, r := range roles {
		if r.role == role && (text != "" || role != sheet.LeftOutCell) {
			l.Fill = r.tint
		}
	}
	return l
}

func (v *sheetView) selection() (a area, ok bool) {
	from, to, ok := v.grid.Selection()
	return area{
		top: max(from.Row, 0), left: max(from.Column-1, 0), bottom: to.Row, right: max(to.Column-1, 0),
		wholeRows: from.Column == 0 && to.Column == v.columns, wholeColumns: from.Row < 0,
		toBottom: to.Row == v.rows-1, toRight: to.Column == v.columns,
	}, ok
}

// describe keeps the buttons and the line under the sheet true to the selection.
func (v *sheetView) describe() {
	a, selected := v.selection()
	for _, button := range v.buttons {
		enable(button, selected)
	}
	c := v.reading.corrections
	enable(v.reset, !c.equal(c.without(v.shown.Name)))
	switch {
	case selected:
		text, role := v.shown.Cell(a.top, a.left)
		for _, r := range roles {
			if r.role == role {
				about := fmt.Sprintf("%s is %s: %.300s", cellName(a.top, a.left), r.words, oneLine(text))
				v.about.SetText(strings.TrimSuffix(about, ": "))
			}
		}
	case v.rows < v.shown.Rows || v.columns < v.shown.Columns:
		v.about.SetText("All cells are read. Those up to " + cellName(v.rows-1, v.columns-1) + " are shown.")
	default:
		v.about.SetText("To correct the reading, select a row, a column or a range.")
	}
}

func enable(button *widget.Button, on bool) {
	if on {
		button.Enable()
	} else {
		button.Disable()
	}
}

func (v *sheetView) choices(p pointer) (items []*fyne.MenuItem) {
	if a, selected := v.selection(); selected {
		for _, m := range p.meanings(a) {
			items = append(items, fyne.NewMenuItem(p.label+": "+m.words, func() { v.onPointed(p, m) }))
		}
	}
	return items
}

// point asks whether the row or the column is meant, if the selection does not tell.
func (v *sheetView) point(p pointer, button *widget.Button) {
	switch items := v.choices(p); len(items) {
	case 0:
	case 1:
		items[0].Action()
	default:
		on, under := fyne.CurrentApp().Driver().CanvasForObject(button), fyne.NewPos(0, button.Size().Height)
		widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items...), on, under, button)
	}
}

func (v *sheetView) menu() (items []*fyne.MenuItem) {
	for _, p := range pointers {
		items = append(items, v.choices(p)...)
	}
	return items
}
