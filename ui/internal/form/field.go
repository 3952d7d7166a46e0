package form

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// field is the widgets of one option.
type field struct {
	form   *Form
	key    string
	option option.Option
	// box holds the control with its label and remark.
	control, box fyne.CanvasObject
	// remark is the help, the reason for being disabled, or an error.
	remark *widget.Label
	// show gives the control the option's value, and commit applies unfinished typing.
	show, commit func()
	refusal      error
	place
	// A retired field has been replaced, and must not write any more.
	retired, showing bool
}

// place is where in a list of rows a field is. The zero value is outside any.
type place struct {
	labelWidth float32
	// quiet fields leave the help to the first row.
	quiet bool
	// alone is the only cell of its row, which needs its width more than a label.
	alone bool
}

func (f *Form) newField(key string, o option.Option, at place) fyne.CanvasObject {
	d := &field{form: f, key: key, option: o, remark: look.Caption(""), place: at}
	f.fields = append(f.fields, d)
	d.box = d.build()
	return d.box
}

func (d *field) build() fyne.CanvasObject {
	o, wheel := d.option, container.NewStack()
	switch o.Type {
	case option.ChoiceType:
		d.makeChoice()
	case option.ChoicesType:
		d.makeChoices()
	case option.FlagType:
		d.makeFlag()
		return look.Tight(d.control, d.remark)
	case option.TextType:
		d.makeText()
		wheel.Add(newWheelCatcher(d.form.Content))
	case option.RowsType:
		if d.form.owner.Editors[d.key] != nil {
			d.makeEditor()
			break
		}
		rows := d.makeRows()
		return look.Tight(look.Bold(o.Label), d.remark, rows)
	default:
		d.makeNames()
	}
	control := container.NewStack(d.control, wheel)
	if d.alone {
		return look.Tight(control, d.remark)
	}
	if d.labelWidth > 0 {
		label := widget.NewLabel(o.Label)
		label.Wrapping = fyne.TextWrapWord
		row := look.Border(nil, nil, look.Sized(d.labelWidth, 0, label), nil, container.NewVBox(control))
		return look.Tight(row, d.remark)
	}
	return look.Tight(look.Bold(o.Label), container.NewPadded(control), d.remark)
}

func (d *field) update(o option.Option) {
	if o.Get != nil && d.show != nil {
		d.option, d.showing = o, true
		d.show()
		d.showing = false
	}
	if control, ok := d.control.(fyne.Disableable); ok && control.Disabled() != (o.Off != "") {
		if o.Off == "" {
			control.Enable()
		} else {
			control.Disable()
		}
	}
	text, importance := o.Help, widget.LowImportance
	switch {
	case d.refusal != nil:
		text, importance = prompt.Sentence(d.refusal), widget.DangerImportance
	case isMissing(o) && (d.form.failure.Option == d.key || d.labelWidth > 0):
		text, importance = "Needed. "+o.Help, widget.HighImportance
	case d.form.failure.Option == d.key && d.form.failure.Next != "":
		importance = widget.HighImportance
	case d.form.failure.Option == d.key && !slices.ContainsFunc(slices.Concat(o.Rows...), isMissing):
		text, importance = d.form.failure.Text, widget.DangerImportance
	case o.Off != "":
		text = o.Off
	case d.labelWidth > 0 && (o.Type == option.SeriesType || o.Type == option.SeriesListType) && o.Get() != "":
		text = inFull(option.Lines(o.Get()))
	case d.quiet:
		text = ""
	}
	if d.remark.Text != text || d.remark.Importance != importance {
		d.remark.Importance = importance
		d.remark.SetText(text)
	}
	look.Reveal(d.remark, text != "")
}

func isMissing(o option.Option) bool { return o.Required && o.Off == "" && o.Get() == "" }

// inFull spells out the names that the narrow box of a row would cut short.
func inFull(names []string) string {
	const fitting, most = 16, 8
	text := strings.Join(names[:min(len(names), most)], ", ")
	switch {
	case len(names) > most:
		return text + ", …"
	case len(text) > fitting:
		return text
	}
	return ""
}

func (d *field) change(apply func([]option.Option) error) error {
	if d.showing || d.retired {
		return nil
	}
	d.refusal = nil
	return d.form.owner.Change(Change{d.key, d.option.Label, apply})
}

func (d *field) try(text string) error {
	return d.change(func(options []option.Option) error {
		return option.Apply(options, report.Setting{Key: d.key, Text: text})
	})
}

func (d *field) set(text string) {
	if err := d.try(text); err != nil {
		d.refusal = err
		d.form.update()
	}
}

func (d *field) labels() (labels []string) {
	for _, item := range d.option.Items {
		labels = append(labels, item.Label)
	}
	return labels
}

func (d *field) makeChoice() {
	choice := prompt.NewSelect(d.labels(), nil)
	choice.OnChanged = func(string) {
		if i := choice.SelectedIndex(); i >= 0 {
			d.set(d.option.Items[i].Value)
		}
	}
	d.control, d.show = choice, func() {
		// The value may be none of the items, as when the settings amount to no named method.
		if label := d.option.ItemLabel(d.option.Value()); label != choice.Selected {
			choice.Selected = label
			choice.Refresh()
		}
	}
}

func (d *field) makeChoices() {
	group := widget.NewCheckGroup(d.labels(), func(ticked []string) {
		var values []string
		for _, item := range d.option.Items {
			if slices.Contains(ticked, item.Label) {
				values = append(values, item.Value)
			}
		}
		d.set(strings.Join(values, "\n"))
	})
	d.control, d.show = group, func() {
		labels := option.Lines(d.option.Value())
		for i := range labels {
			labels[i] = d.option.ItemLabel(labels[i])
		}
		group.SetSelected(labels)
	}
}

func (d *field) makeFlag() {
	check := prompt.NewCheck(d.option.Label, func(on bool) { d.set(strconv.FormatBool(on)) })
	d.control, d.show = check, func() { check.SetChecked(d.option.Value() == "true") }
}

// makeNames is a box that shows the chosen series or analyses, and opens a picker.
func (d *field) makeNames() {
	box := newNameBox(func() {
		d.form.Commit()
		several := d.option.Type != option.SeriesType && !d.option.Single
		choices := d.form.owner.Choices(d.option)
		chosen := option.Lines(d.option.Get())
		picker.Show(d.form.window, d.option.Label, several, choices, chosen, func(names []string) {
			d.set(strings.Join(names, "\n"))
		})
	})
	d.control, d.show = box, func() {
		names := option.Lines(d.option.Get())
		switch {
		case len(names) > 2:
			box.Selected = fmt.Sprintf("%d chosen: %s", len(names), strings.Join(names[:3], ", "))
		case names != nil:
			box.Selected = strings.Join(names, ", ")
		case d.option.Required:
			box.Selected = "Choose…"
		default:
			box.Selected = "None"
		}
		box.Refresh()
	}
}

// nameBox looks like a list of choices, but opens a dialog.
type nameBox struct {
	widget.Select
	open func()
}

func newNameBox(open func()) *nameBox {
	box := &nameBox{open: open}
	box.PlaceHolder = "Choose"
	box.ExtendBaseWidget(box)
	return box
}

func (b *nameBox) Tapped(*fyne.PointEvent) {
	if !b.Disabled() {
		b.open()
	}
}

func (b *nameBox) TypedKey(event *fyne.KeyEvent) {
	if event.Name == fyne.KeySpace || event.Name == fyne.KeyDown || event.Name == fyne.KeyReturn {
		b.Tapped(nil)
	} else {
		prompt.PassOn(b, event)
	}
}

func labelWidth(row []option.Option) (width float32) {
	const most = 98
	for _, cell := range row {
		if !cell.Hidden && cell.Type != option.FlagType {
			width = max(width, fyne.MeasureText(cell.Label, theme.TextSize(), fyne.TextStyle{}).Width)
		}
	}
	return min(width+2*theme.InnerPadding()+1, most)
}

// makeEditor is a button that opens the owner's dialog for a list of rows.
func (d *field) makeEditor() {
	label := fmt.Sprintf("Edit the %s (%d)…", strings.ToLower(d.option.Label), len(d.option.Rows))
	d.control = widget.NewButtonWithIcon(label, theme.DocumentCreateIcon(), func() {
		d.form.Commit()
		d.form.owner.Editors[d.key]()
	})
}

// A list of more than mostRows, such as identities from a sheet, would be slow to build and would bury the options
// below it. Only its firstRows are shown, until all are asked for.
const mostRows, firstRows = 20, 5

func (d *field) makeRows() fyne.CanvasObject {
	edit := func(do func(option.Option)) func() {
		return func() {
			d.form.Commit()
			d.refusal = d.change(func(options []option.Option) error {
				if o, ok := option.Find(options, d.key); ok {
					do(o)
				}
				return nil
			})
		}
	}
	list := container.NewVBox()
	rows := d.option.Rows
	if len(rows) > mostRows && d.form.whole != d.key {
		rows = rows[:firstRows]
	}
	for i, row := range rows {
		cells := container.NewVBox()
		for _, cell := range row {
			if !cell.Hidden {
				at := place{labelWidth: labelWidth(row), quiet: i > 0, alone: len(row) == 1}
				box := d.form.newField(option.CellKey(d.key, i, cell.Key), cell, at)
				cells.Objects = append(cells.Objects, box)
			}
		}
		remove := look.Flat("", theme.DeleteIcon(), edit(func(o option.Option) { o.RemoveRow(i) }))
		framed := look.Border(nil, widget.NewSeparator(), nil, container.NewVBox(remove), cells)
		list.Objects = append(list.Objects, framed)
	}
	if len(rows) < len(d.option.Rows) {
		list.Objects = append(list.Objects, look.Flat(fmt.Sprintf("Show all %d", len(d.option.Rows)), nil, func() {
			d.form.Commit()
			d.form.whole = d.key
			d.form.build()
			d.form.update()
		}))
	}
	add := widget.NewButtonWithIcon("Add", theme.ContentAddIcon(), func() {
		d.form.whole = d.key
		edit(func(o option.Option) { o.AddRow() })()
		d.form.scrollTo(d.key)
	})
	d.control, list.Objects = add, append(list.Objects, container.NewHBox(add))
	return container.NewPadded(list)
}
