// Package matchview shows how the office's own workbook is matched to series, and lets the user correct that.
package matchview

import (
	"errors"
	"fmt"
	"slices"

	"benchdesk/internal/export/fill"
	"benchdesk/project"
	"benchdesk/project/report"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Dialog says what to show. Its functions are called once it has closed.
type Dialog struct {
	Window fyne.Window
	// Workbook gives the path, and whether periods are added.
	Workbook project.Workbook
	Match    *fill.Match
	Choices  []picker.Item
	Done     func(project.Workbook)
	Another  func()
	// Forget is nil if the project remembers no workbook.
	Forget func()
}

type view struct {
	Dialog
	// rows has those that need a look first. Their order then stays.
	rows    []*fill.Row
	list    *prompt.List
	summary *widget.Label
	accept  *widget.Button
	detail  *detail
}

// Show opens the dialog.
func (d Dialog) Show(title string) {
	v := &view{Dialog: d, rows: slices.Clone(d.Match.Rows), summary: look.Bold("")}
	slices.SortStableFunc(v.rows, func(a, b *fill.Row) int { return rank(a) - rank(b) })
	v.detail = newDetail(v)
	v.list = prompt.NewList(func() int { return len(v.rows) }, newRow, v.fillRow)
	v.list.OnSelected = func(i widget.ListItemID) { v.detail.show(v.rows[i]) }
	v.accept = look.Flat("Tick all proposals", theme.ConfirmIcon(), v.tickProposals)
	adds := prompt.NewCheck("Add new periods", func(on bool) { v.Workbook.FixedPeriods = !on })
	adds.SetChecked(!d.Workbook.FixedPeriods)

	top := look.Border(nil, nil, nil, container.NewHBox(v.accept, adds), v.summary)
	right := look.Border(nil, nil, widget.NewSeparator(), nil, look.Sized(340, 0, v.detail.content))
	content := look.Border(top, notes(d.Match.Notes), nil, right, v.list)
	form := prompt.NewSheet(d.Window, title, "Remember and fill…", fyne.NewSize(1180, 540), content)
	closeAnd := func(do func()) func() {
		return func() {
			form.Close()
			do()
		}
	}
	form.Button("Another workbook…", closeAnd(d.Another))
	if d.Forget != nil {
		form.Button("Forget this workbook", closeAnd(d.Forget))
	}
	form.Show(nil)
	form.OK.OnTapped = func() {
		if err := v.check(); err != nil {
			prompt.Tell(d.Window, title, prompt.Sentence(err))
			return
		}
		v.Workbook.Lines = d.Match.Lines()
		form.Close()
		d.Done(v.Workbook)
	}
	v.list.Select(0)
	v.update()
}

func rank(r *fill.Row) int {
	switch _, level := r.Remark(); {
	case r.Series != "" && level > report.Note:
		return 0
	case level > report.Note:
		return 1
	case r.Series != "":
		return 2
	}
	return 3
}

func notes(texts []string) fyne.CanvasObject {
	if texts == nil {
		return nil
	}
	box := container.NewVBox()
	for _, text := range texts {
		box.Add(remark(text, report.Warning))
	}
	return look.Sized(0, 70, container.NewVScroll(box))
}

func remark(text string, level report.Level) fyne.CanvasObject {
	icon := container.NewVBox(container.NewPadded(widget.NewIcon(look.LevelIcon(level))))
	return look.Border(nil, nil, icon, nil, prompt.Paragraph(text))
}

func (v *view) check() error {
	if len(v.Match.Lines()) == 0 {
		return errors.New("nothing is ticked. Click a line, and choose its series")
	}
	return nil
}

func isOpen(r *fill.Row) bool { return r.Series != "" && !r.Ticked }

func (v *view) tickProposals() {
	for _, r := range v.rows {
		if _, level := r.Remark(); isOpen(r) && level < report.Failure {
			r.Tick(true)
		}
	}
	v.update()
}

func (v *view) update() {
	open := 0
	for _, r := range v.rows {
		if isOpen(r) {
			open++
		}
	}
	text := fmt.Sprintf("Lines to be filled: %d.", len(v.Match.Lines()))
	if open > 0 {
		text += fmt.Sprintf(" Proposals that are left out until you tick them: %d.", open)
	}
	v.summary.SetText(text)
	look.Reveal(v.accept, open > 0)
	v.list.Refresh()
}

// row is a line of the list: the workbook's heading over its place, and the series over the remark.
type row struct {
	widget.BaseWidget
	tick                         *prompt.Check
	icon                         *widget.Icon
	title, place, series, remark *widget.Label
}

func newRow() fyne.CanvasObject {
	r := &row{tick: prompt.NewCheck("", nil), icon: widget.NewIcon(nil)}
	r.title = &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	r.series = &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	r.place, r.remark = look.Description(), look.Description()
	r.ExtendBaseWidget(r)
	return r
}

func (r *row) CreateRenderer() fyne.WidgetRenderer {
	ours := look.Border(nil, nil, r.icon, nil, look.Over(r.series, r.remark))
	halves := container.NewGridWithColumns(2, look.Over(r.title, r.place), ours)
	return widget.NewSimpleRenderer(look.Border(nil, nil, r.tick, nil, halves))
}

func (v *view) fillRow(i int, object fyne.CanvasObject) {
	r, shown := v.rows[i], object.(*row)
	shown.tick.OnChanged = nil
	shown.tick.SetChecked(r.Ticked)
	shown.tick.OnChanged = func(on bool) {
		r.Tick(on)
		v.list.Select(i)
		v.update()
		if on && r.Series == "" {
			v.detail.askSeries()
		}
	}
	text, level := r.Remark()
	shown.icon.SetResource(nil)
	if level > report.Note {
		shown.icon.SetResource(look.LevelIcon(level))
	}
	shown.title.SetText(r.Title())
	shown.place.SetText(picker.Described(r.Place(), r.Under))
	shown.series.SetText(r.Series)
	shown.remark.SetText(text)
}

// Tell shows what there is to know of a copy that has been written.
func Tell(w fyne.Window, path string, c *fill.Copy) {
	box := container.NewVBox(prompt.Paragraph("Wrote " + path + ". " + c.Summary))
	for _, text := range c.Warnings {
		box.Add(remark(text, report.Warning))
	}
	for _, text := range c.Notes {
		box.Add(remark(text, report.Note))
	}
	height := min(80+70*float32(len(c.Warnings)+len(c.Notes)), 460)
	prompt.TellIn(w, "Check the copy before you publish it", fyne.NewSize(760, height), container.NewVScroll(box))
}
