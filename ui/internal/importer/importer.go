// Package importer holds the dialogs that preview a file before it is imported, and a refresh before it is applied.
package importer

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"benchdesk/project"
	"benchdesk/project/sheet"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

// From is a file, or else pasted text.
type From struct{ Path, Text string }

func (from From) name() string {
	if from.Path == "" {
		return "Pasted table"
	}
	return filepath.Base(from.Path)
}

func (from From) load(o sheet.Options) (*sheet.Book, error) {
	if from.Path == "" {
		return sheet.Load(from.name(), []byte(from.Text), o)
	}
	return sheet.Open(from.Path, o)
}

// Show previews a file. If the user imports, done gets the chosen series, for Project.WithImported.
// They have a name of the existing project only if the user has chosen to replace that series.
func Show(window fyne.Window, from From, existing *project.Project, done func([]project.Series)) {
	open(window, from, existing, done, func() {})
}

// ShowEach previews files one after another, each against the project as it then is.
func ShowEach(window fyne.Window, paths []string, current func() *project.Project, done func([]project.Series)) {
	if len(paths) > 0 {
		open(window, From{Path: paths[0]}, current(), done, func() { ShowEach(window, paths[1:], current, done) })
	}
}

type preview struct {
	*frame
	from     From
	existing *project.Project
	taken    map[string]bool
	done     func([]project.Series)

	// corrections are the user's now, and reading is the last that has ended.
	corrections corrections
	reading     reading
	// busy says that a reading is under way. Its corrections may be out of date by the time that it ends.
	busy bool

	split   *container.Split
	tabs    *container.AppTabs
	cells   *sheetView
	form    *form
	remarks *remarksPanel
	list    *seriesList

	status *widget.Label
	clash  *prompt.Select
}

// The choices for a name that the project already has.
const (
	keepBoth = "Keep both"
	replace  = "Replace the values"
)

func open(window fyne.Window, from From, existing *project.Project, done func([]project.Series), then func()) *preview {
	p := &preview{from: from, existing: existing, done: done, taken: map[string]bool{}}
	for _, name := range existing.Names() {
		p.taken[name] = true
	}
	p.frame = newFrame(window, "Import", p.accept)
	p.onClosed = then
	left := p.newLeftSide()
	p.list = newSeriesList(window, p.count, p.close)
	p.list.onPicked = func(s *sheet.Series) { p.cells.reveal(s.Sheet, s.Place) }
	p.list.search.OnSubmitted = func(text string) {
		if text == "" && !p.ok.Disabled() {
			p.accept()
		}
	}
	p.status = cell("", fyne.TextAlignTrailing, false)
	p.clash = prompt.NewSelect([]string{keepBoth, replace}, nil)
	p.clash.Selected, p.clash.PlaceHolder = keepBoth, replace
	p.clash.Hide()
	p.open("Import "+from.name(), left, look.Border(nil, nil, nil, p.clash, p.status))
	window.Canvas().Focus(nil)
	p.read()
	background(func() ([]string, error) { return sheet.SheetNames(from.Path), nil },
		func(names []string, _ error) { p.form.setSheets(names) })
	return p
}

// newLeftSide has the sheet and the form as two ways to correct the reading, and the remarks under them.
func (p *preview) newLeftSide() fyne.CanvasObject {
	p.form = newForm(p.from.Path == "", p.answer, p.close)
	p.form.onScope = p.fillForm
	p.cells = newSheetView()
	p.cells.onShown = p.fillForm
	p.cells.onReset = func() { p.correct(p.corrections.without(p.cells.shown.Name)) }
	p.cells.onPointed = func(what pointer, m meaning) {
		p.form.scope.Checked = true // So that the form shows what was pointed at.
		p.correct(what.apply(p.corrections, p.cells.shown.Name, m))
	}
	p.tabs = container.NewAppTabs(
		container.NewTabItem("The sheet", p.cells.content), container.NewTabItem("How it is read", p.form.content))
	p.remarks = newRemarksPanel(p.answer, func(sheet, cause string) {
		p.tabs.SelectIndex(0)
		p.cells.reveal(sheet, cause)
	})
	p.split = container.NewVSplit(p.tabs, look.Sized(0, 48, p.remarks.content))
	p.split.Offset = 1
	return p.split
}

// showRemarks makes room for them if they are long. It takes none away, lest the sheet move under the pointer.
func (p *preview) showRemarks(read sheet.Import) {
	const roomy = 0.74
	if long := p.remarks.set(read); long && p.split.Offset > roomy {
		p.split.SetOffset(roomy)
	}
}

func (p *preview) fillForm() {
	p.form.show(p.corrections, p.cells.shown.Name, p.reading.Understood, len(p.reading.Sheets) > 1)
}

// answer sets an option for some sheets. The sheet "" is the whole file.
func (p *preview) answer(sheets []string, key, value string) {
	c := p.corrections
	for _, name := range sheets {
		c = c.with(name, key, value)
	}
	p.correct(c)
}

func (p *preview) correct(c corrections) {
	if !c.equal(p.corrections) {
		p.corrections = c
		p.read()
	}
}

// read starts no second reading while one runs, since a large file takes much memory.
func (p *preview) read() {
	if p.busy {
		return
	}
	c, last := p.corrections, p.reading
	p.busy = true
	p.showBusy("Reading " + p.from.name() + "…")
	p.status.SetText("")
	p.clash.Hide()
	background(func() (reading, error) { return last.again(p.from, c) }, func(r reading, err error) {
		p.busy, p.reading = false, r
		switch {
		case p.closed:
		case !c.equal(p.corrections):
			p.read()
		default:
			p.showReading(err)
		}
	})
}

func (p *preview) showReading(err error) {
	p.cells.set(p.reading)
	if err != nil {
		p.showError(err)
		return
	}
	p.showRemarks(p.reading.Import)
	p.show(p.list.content)
	p.list.set(p.reading.Series)
	if p.window.Canvas().Focused() == nil {
		p.window.Canvas().Focus(p.list.search)
	}
}

var questions = map[string]string{
	"layout":     "Which way do the periods run?",
	"periods":    "What is the frequency?",
	"date_order": "In which order are the dates?",
	"dated":      "What do the dates mark?",
	"decimal":    "Which is the decimal mark?",
	"percent":    "How should percentages be read?",
	"dash":       "What does a dash stand for?",
	"duplicates": "Which value should be kept?",
	"unreadable": "Leave out what cannot be read?",
}

func (p *preview) showError(err error) {
	again := widget.NewButton("Read the file again", func() {
		p.reading.book = nil
		p.read()
	})
	again.Hidden = p.from.Path == ""
	hint := prompt.Paragraph("Select cells of the sheet to mark them as the periods, the names or the table.")
	hint.Hidden = p.cells.rows == 0
	remarks := p.reading.Import
	if len(remarks.Unread) == 1 { // It is the error itself.
		remarks.Unread = nil
	}
	p.showRemarks(remarks)
	q, ok := errors.AsType[*sheet.Question](err)
	if !ok {
		p.showMessage("This cannot be imported as it is", problem(err), hint, container.NewHBox(again))
		return
	}
	p.cells.reveal(q.Sheet, causeOf(q))
	answers := container.NewGridWithColumns(2)
	for _, a := range q.Answers {
		answers.Add(look.Primary(a.Label, nil, func() { p.answer([]string{q.Sheet}, q.Key, a.Value) }))
	}
	heading := cmp.Or(questions[q.Key], "How should this be read?")
	p.showMessage(heading, prompt.Paragraph(q.Cause+"."), answers, hint, container.NewHBox(again))
}

// count keeps the button and the line beside it true to the ticks.
func (p *preview) count() {
	chosen := p.list.chosen()
	var taken []string
	for _, s := range chosen {
		if p.taken[s.Name] {
			taken = append(taken, s.Name)
		}
	}
	p.ok.SetText(fmt.Sprintf("Import %d series", len(chosen)))
	enable(p.ok, len(chosen) > 0)
	p.status.Importance = widget.MediumImportance
	if len(taken) == 0 {
		p.status.SetText("")
		p.clash.Hide()
		return
	}
	const named = 2
	text := "The project already has " + shorten(strings.Join(taken[:min(len(taken), named)], ", "))
	if len(taken) > named {
		text += fmt.Sprintf(" and %d more", len(taken)-named)
	}
	p.status.SetText(text + ":")
	p.clash.Show()
	p.dialog.Refresh()
}

func (p *preview) accept() {
	list := project.Imported(p.from.Path, p.corrections.file, p.list.chosen())
	if p.clash.Selected != replace {
		list = p.existing.NamedApart(list)
	}
	if _, err := p.existing.WithImported(list, ""); err != nil {
		p.status.Importance = widget.DangerImportance
		p.status.SetText(prompt.Sentence(err))
		return
	}
	// The dialog is gone before done opens anything, and the next file waits for what done adds.
	p.dialog.Hide()
	p.done(list)
	p.close()
}
