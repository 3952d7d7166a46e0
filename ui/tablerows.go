package ui

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/table"
	"benchdesk/internal/words"
	"benchdesk/ui/internal/form"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// rowEditor is the dialog that orders, indents and describes the rows of a table. It works on a copy.
type rowEditor struct {
	w    *window
	name string
	rows []table.Row
	// at is the selected row, or -1 if there are none.
	at   int
	list *prompt.List
	form *form.Form
	// shown counts the selections, so that the form starts afresh with each.
	shown int
}

func (w *window) editRows(name string) {
	s := *w.project().FindAnalysis(name).Spec.(*table.Spec)
	e := &rowEditor{w: w, name: name, rows: slices.Clone(s.Rows), form: form.New(w.Window)}
	e.form.TypingPause = w.form.TypingPause
	e.list = prompt.NewList(func() int { return len(e.rows) }, newRowLine, e.fillLine)
	e.list.HideSeparators = true
	e.list.OnSelected = func(i int) {
		e.form.Commit()
		e.at, e.shown = i, e.shown+1
		e.showRow()
	}
	side := look.Panel(look.Sized(330, 0, e.form.Content))
	content := look.Border(nil, nil, nil, side, look.Border(e.toolbar(), nil, nil, nil, e.list))
	prompt.NewSheet(w.Window, "Rows of "+name, "OK", fyne.NewSize(1000, 500), content).Show(func() error {
		if err := e.form.Refusal(); err != nil {
			return err
		}
		s.Rows = e.rows
		p := w.project().Clone()
		p.FindAnalysis(name).Spec = &s
		return w.apply("Change Rows", p)
	})
	e.choose(0)
}

func (e *rowEditor) toolbar() fyne.CanvasObject {
	adding := func(label string, add func()) fyne.CanvasObject {
		return widget.NewButtonWithIcon(label, theme.ContentAddIcon(), func() {
			e.form.Commit()
			add()
		})
	}
	onRow := func(icon fyne.Resource, change func()) fyne.CanvasObject {
		return widget.NewButtonWithIcon("", icon, func() {
			if e.form.Commit(); e.at >= 0 {
				change()
			}
		})
	}
	return container.NewPadded(container.NewHBox(
		adding("Series…", e.askSeries),
		adding("Total", e.addTotal),
		adding("Heading", func() { e.insert(table.Row{Label: "Heading"}) }),
		layout.NewSpacer(),
		onRow(theme.MoveUpIcon(), func() { e.move(-1) }),
		onRow(theme.MoveDownIcon(), func() { e.move(1) }),
		onRow(theme.NavigateBackIcon(), func() { e.indent(-1) }),
		onRow(theme.NavigateNextIcon(), func() { e.indent(1) }),
		onRow(theme.DeleteIcon(), func() {
			e.rows = slices.Delete(e.rows, e.at, e.at+1)
			e.choose(e.at)
		})))
}

func newRowLine() fyne.CanvasObject {
	label, detail := &widget.Label{Truncation: fyne.TextTruncateEllipsis}, look.Caption("")
	detail.Wrapping = fyne.TextWrapOff
	return container.NewBorder(nil, nil, nil, detail, label)
}

func (e *rowEditor) fillLine(i int, object fyne.CanvasObject) {
	const longestDetail = 44
	row, line := &e.rows[i], object.(*fyne.Container)
	label, detail := line.Objects[0].(*widget.Label), line.Objects[1].(*widget.Label)
	label.TextStyle.Bold = row.Total != "" || row.IsHeading()
	label.SetText(strings.Repeat("     ", table.IndentCell.Of(row.Indent)) + row.Name())
	about := "heading"
	if row.Total != "" {
		about = "sum of the rows " + string(row.Total)
	}
	detail.SetText(words.Shorten(cmp.Or(row.Series, about), longestDetail))
	line.Layout.Layout(line.Objects, line.Size())
}

// choose selects a row, or the nearest that there is.
func (e *rowEditor) choose(i int) {
	e.at, e.shown = min(i, len(e.rows)-1), e.shown+1
	e.showRow()
	e.list.UnselectAll()
	e.list.Refresh()
	if e.at >= 0 {
		e.list.Select(e.at)
	}
}

func (e *rowEditor) showRow() {
	var cells []option.Option
	if e.at >= 0 {
		isIndent := func(o option.Option) bool { return o.Key == table.IndentCell.Key }
		cells = slices.DeleteFunc(new(e.rows[e.at]).Cells(), isIndent)
	}
	change := func(c form.Change) error {
		row := e.rows[e.at]
		if err := c.Apply(row.Cells()); err != nil {
			return err
		}
		e.rows[e.at] = row
		e.list.Refresh()
		e.showRow()
		return nil
	}
	e.form.Show(strconv.Itoa(e.shown), cells, form.Owner{Choices: e.w.choices(e.name), Change: change})
}

// insert puts rows after the selected one, at its indent, or among its parts if they follow it.
func (e *rowEditor) insert(rows ...table.Row) {
	for i := range rows {
		if e.at >= 0 {
			rows[i].Indent = e.rows[e.at].Indent
		}
		if e.at >= 0 && e.at+1 < len(e.rows) && e.rows[e.at].Total == table.Below {
			rows[i].Indent = e.rows[e.at+1].Indent
		}
	}
	e.rows = slices.Insert(e.rows, e.at+1, rows...)
	e.choose(e.at + len(rows))
}

func (e *rowEditor) askSeries() {
	picker.Show(e.w.Window, "Add rows", true, e.w.catalog(e.name).items(nil), nil, func(names []string) {
		rows := make([]table.Row, len(names))
		for i, name := range names {
			rows[i] = table.RowOf(name)
		}
		e.insert(rows...)
	})
}

func (e *rowEditor) addTotal() { e.insert(table.Row{Label: "Total", Total: table.Above}) }

func (e *rowEditor) move(by int) {
	if to := e.at + by; to >= 0 && to < len(e.rows) {
		e.rows[e.at], e.rows[to] = e.rows[to], e.rows[e.at]
		e.choose(to)
	}
}

func (e *rowEditor) indent(by int) {
	row := &e.rows[e.at]
	depth := min(table.IndentCell.Of(row.Indent)+by, table.MostIndent)
	row.Indent = nil
	if depth > 0 {
		row.Indent = &depth
	}
	e.choose(e.at)
}
