package seriesview

import (
	"errors"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

// FormulaPanel stands beside the result of a derived series, where an analysis has its options.
type FormulaPanel struct {
	Content fyne.CanvasObject

	name       string
	text, note *widget.Label
}

// NewFormulaPanel returns the panel of no series.
func NewFormulaPanel(e Editor) *FormulaPanel {
	p := &FormulaPanel{text: prompt.Paragraph(""), note: look.Caption("")}
	action := func(label string, do func(name string)) fyne.CanvasObject {
		button := tool(label, nil, func() { do(p.name) })
		button.Alignment = widget.ButtonAlignLeading
		return button
	}
	edit := widget.NewButtonWithIcon("Edit formula…", theme.DocumentCreateIcon(), func() { e.EditFormula(p.name) })
	p.Content = container.NewVScroll(container.NewPadded(container.NewVBox(
		look.Bold("Formula"), p.text, edit, p.note, widget.NewSeparator(),
		action("Use in a new formula…", func(name string) { e.NewFormula(name) }),
		action("Rename…", e.RenameSeries),
		action("Note…", func(name string) { e.editNote(*e.Project().FindSeries(name)) }),
		action("Duplicate…", e.DuplicateSeries),
		action("Keep values only", e.keepValues),
		action("Delete…", func(name string) { e.DeleteSeries(name) }),
	)))
	return p
}

// Show displays a derived series.
func (p *FormulaPanel) Show(s *project.Series) {
	const longest = 1500
	p.name = s.Name
	p.text.SetText(words.Shorten(s.Formula.Text(), longest))
	p.note.SetText(words.Shorten(s.Note, longest))
	p.Content.Refresh()
}

// keepValues makes a plain series of a derived one.
func (e Editor) keepValues(name string) {
	const title = "Keep values only"
	err := e.apply(title, func(p *project.Project) (*project.Project, error) {
		if e.Behind(name) {
			return nil, errors.New("its figures are not up to date: let the run finish, or choose Analysis, Run all")
		}
		value, err := e.Input(name)
		if err != nil {
			return nil, err
		}
		next := p.Clone()
		s := next.FindSeries(name)
		s.Formula, s.Series = nil, value.Series
		return next.Settled()
	})
	if err != nil {
		prompt.Tell(e.Window, title, prompt.Sentence(err))
	}
}
