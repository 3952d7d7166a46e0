package seriesview

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"benchdesk/project"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"
)

// operands is the list in which the series of a formula are ticked.
type operands struct {
	*picker.Ticks
	content   fyne.CanvasObject
	all       []project.Series
	tickShown *widget.Button
}

func newOperands(search *prompt.Entry, offered []project.Series, ticked []string) *operands {
	var first, rest []project.Series // The ticked ones come first, to be in view.
	for _, s := range offered {
		if slices.Contains(ticked, s.Name) {
			first = append(first, s)
		} else {
			rest = append(rest, s)
		}
	}
	o := &operands{all: slices.Concat(first, rest)}
	search.SetPlaceHolder("Search")
	search.OnSubmitted = nil
	o.Ticks = picker.NewTicks(search, newOperandRow, o.fillRow)
	o.Rows.HideSeparators = true
	o.Set(len(o.all), func(index int) (name, text string) { return o.all[index].Name, o.all[index].Name }, ticked)

	o.tickShown = widget.NewButton("Tick all shown", o.TickShown)
	buttons := container.NewHBox(o.tickShown, widget.NewButton("Untick all", o.UntickAll))
	height := canvas.NewRectangle(nil)
	height.SetMinSize(fyne.NewSize(0, 190))
	top := container.NewBorder(nil, nil, nil, buttons, search)
	o.content = container.NewBorder(top, nil, nil, nil, height, o.Rows)
	return o
}

func newOperandRow() fyne.CanvasObject {
	name := &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	return container.NewBorder(nil, nil, prompt.NewCheck("", nil), widget.NewLabel(""), name)
}

func (o *operands) fillRow(index int, row fyne.CanvasObject) {
	s, parts := o.all[index], row.(*fyne.Container).Objects
	parts[0].(*widget.Label).SetText(s.Name)
	check := parts[1].(*prompt.Check)
	check.Checked = o.Has(s.Name)
	check.OnChanged = func(bool) { o.Toggle(s.Name) }
	check.Refresh()
	parts[2].(*widget.Label).SetText(s.Freq().String())
}

func (o *operands) swap() { o.Choose([]string{o.Chosen()[1], o.Chosen()[0]}) }
