package chartview

import (
	"cmp"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"benchdesk/project/report"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

// editor is the form that changes a chart's style.
type editor struct {
	chart                *report.Chart
	title, units, source *prompt.Entry
	span                 spanEntry
	events               *eventList
	colours              *colourList
}

// ShowEdit opens the dialog for the title, units, source, span, shaded events and colours.
func (v *View) ShowEdit() {
	if !v.HasChart() {
		return
	}
	name, holder, problem := v.name, container.NewVScroll(widget.NewLabel("")), problemLabel()
	var form *editor
	var keys dialogKeys
	fill := func(style report.Style) {
		form = newEditor(v.window, keys, v.chart, style)
		holder.Content = container.NewPadded(form.content())
		holder.Refresh()
		problem.Hide()
	}
	buttons := container.NewHBox()
	framed := look.Border(nil, container.NewVBox(problem, buttons), nil, nil, holder)
	box := dialog.NewCustomWithoutButtons("Edit chart", framed, v.window)
	keys.escape = box.Hide
	keys.enter = func() {
		style, err := form.apply(v.style)
		if err != nil {
			showProblem(problem, err)
			return
		}
		box.Hide()
		if v.HasChart() && v.name == name { // A menu's shortcut may have changed the view behind the dialog.
			v.restyle(style)
		}
	}
	fill(v.style)
	buttons.Objects = []fyne.CanvasObject{
		widget.NewButtonWithIcon("Restore defaults", theme.ContentUndoIcon(), func() { fill(report.Style{}) }),
		layout.NewSpacer(),
		widget.NewButton("Cancel", box.Hide),
		&widget.Button{Text: "OK", Importance: widget.HighImportance, OnTapped: keys.enter},
	}
	box.Resize(fyne.NewSize(680, min(holder.Content.MinSize().Height+230, 640)))
	box.Show()
	prompt.OnKeys(v.window, keys.enter, keys.escape)
	v.window.Canvas().Focus(form.title)
}

func problemLabel() *widget.Label {
	return &widget.Label{Importance: widget.DangerImportance, Wrapping: fyne.TextWrapWord}
}

func showProblem(label *widget.Label, err error) {
	label.SetText(prompt.Sentence(err))
	label.Show()
}

// dialogKeys is what Enter and Escape do in a dialog's entries.
type dialogKeys struct{ enter, escape func() }

func (k dialogKeys) entry(text, placeHolder string) *prompt.Entry {
	e := prompt.NewEntry(k.escape)
	e.OnSubmitted = func(string) { k.enter() }
	e.SetText(strings.TrimSpace(text))
	e.SetPlaceHolder(placeHolder)
	return e
}

func newEditor(window fyne.Window, keys dialogKeys, c *report.Chart, style report.Style) *editor {
	e := &editor{
		chart:  c,
		title:  keys.entry(cmp.Or(style.Title, c.Title), "None"),
		units:  keys.entry(cmp.Or(style.Units, c.Units), "None"),
		source: keys.entry("", "None"), span: keys.spanEntry(style.Span, "First period, as 2001-Q1", "Last period"),
		events: newEventList(keys, style.Events), colours: newColourList(window, c, style),
	}
	e.source.MultiLine, e.source.Wrapping = true, fyne.TextWrapWord
	e.source.SetText(strings.TrimSpace(cmp.Or(style.Source, c.Source)))
	return e
}

func (e *editor) content() fyne.CanvasObject {
	units := widget.NewFormItem("Units", e.units)
	if e.chart.HasLevels() {
		units.HintText = "Of the levels. Growth is always labelled in per cent."
	}
	form := widget.NewForm(widget.NewFormItem("Title", e.title), units, widget.NewFormItem("Source note", e.source))
	if len(e.chart.Panels) > 0 {
		form.Append("Span", container.NewGridWithColumns(2, e.span.from, e.span.to))
		form.Append("Shaded events", e.events.content)
	}
	if len(e.colours.content.Objects) > 0 {
		form.Append("Colours", e.colours.content)
	}
	return form
}

// apply returns the style with what the form holds.
func (e *editor) apply(style report.Style) (_ report.Style, err error) {
	style.Title, style.Units = override(e.title.Text, e.chart.Title), override(e.units.Text, e.chart.Units)
	style.Source, style.Colours = override(e.source.Text, e.chart.Source), e.colours.chosen
	style.Span, err = e.span.span("the span")
	if err != nil {
		return style, err
	}
	style.Events, err = e.events.events()
	return style, err
}

// override saves nothing for unchanged text, so that it goes on following the analysis. A space stands for no text.
func override(typed, original string) string {
	typed = strings.TrimSpace(typed)
	if typed == strings.TrimSpace(original) {
		return ""
	}
	return cmp.Or(typed, " ")
}
