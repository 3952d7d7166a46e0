package importer

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"benchdesk/internal/kind/option"
	"benchdesk/project/sheet"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

// form shows each guess about the file, and lets the user override it.
type form struct {
	content fyne.CanvasObject
	options sheet.Options
	changed func()
	fields  []*field
}

// field is an option and its widgets. One that is typed has no menu.
type field struct {
	option.Option
	label *widget.Label
	input fyne.CanvasObject
	menu  *prompt.Select
}

const formWidth = 370

// The first item of a menu leaves the option unset. These say what that means when nothing was guessed.
var (
	unsetLabels  = map[string]string{"sheet": "All sheets", "duplicates": "Ask", "unreadable": "Ask"}
	placeholders = map[string]string{"cells": "All, or such as A5:F80", "names": "Automatic, or row 3,4",
		"periods_in": "Automatic, or column A", "leave_out": "Nothing, or such as 7,C"}
)

const automatic = "Automatic"

func newForm(pasted bool, changed, cancel func()) *form {
	f := &form{changed: changed}
	rows := container.New(layout.NewFormLayout())
	for _, o := range f.options.Options() {
		x := &field{Option: o, label: widget.NewLabel(o.Label)}
		if hint, typed := placeholders[o.Key]; typed {
			entry := prompt.NewEntry(cancel)
			entry.PlaceHolder, entry.OnChanged = hint, func(text string) { f.set(o.Key, text) }
			x.input = entry
		} else {
			x.menu = prompt.NewSelect(nil, func(string) { f.set(o.Key, x.chosen()) })
			x.input = x.menu
			x.fill("")
		}
		f.fields = append(f.fields, x)
		rows.Objects = append(rows.Objects, x.label, x.input)
	}
	f.field("sheet").setVisible(false)
	f.field("encoding").setVisible(!pasted)
	panel := look.Border(cell("How it is read", fyne.TextAlignLeading, true), nil, nil, widget.NewSeparator(), container.NewVScroll(rows))
	f.content = container.New(columns{formWidth}, panel)
	return f
}

func (f *form) field(key string) *field {
	return f.fields[slices.IndexFunc(f.fields, func(x *field) bool { return x.Key == key })]
}

func (f *form) set(key, value string) {
	x := f.field(key)
	if x.Get() != value && x.Set(value) == nil {
		if x.menu != nil {
			x.fill("")
		}
		f.changed()
	}
}

// setSheets turns the form into one for a workbook, if there are sheets.
func (f *form) setSheets(names []string) {
	if len(names) == 0 {
		return
	}
	x := f.field("sheet")
	for _, name := range names {
		x.Items = append(x.Items, option.Item{Value: name, Label: name})
	}
	x.fill("")
	x.setVisible(true)
	f.field("separator").setVisible(false)
	f.field("encoding").setVisible(false)
	f.content.Refresh()
}

func (f *form) setUnderstood(understood sheet.Options) {
	for _, o := range understood.Options() {
		if x := f.field(o.Key); x.menu != nil {
			x.fill(o.Get())
		}
	}
}

// fill rebuilds the menu, whose first item shows the guess.
func (x *field) fill(guess string) {
	labels := []string{automatic}
	if label, ok := unsetLabels[x.Key]; ok {
		labels[0] = label
	} else if guess != "" && x.Get() == "" {
		labels[0] = x.ItemLabel(guess) + " (auto)"
	}
	x.menu.Selected = labels[0]
	for _, item := range x.Items {
		if labels = append(labels, item.Label); item.Value == x.Get() {
			x.menu.Selected = item.Label
		}
	}
	x.menu.SetOptions(labels)
}

func (x *field) chosen() string {
	if i := x.menu.SelectedIndex(); i > 0 {
		return x.Items[i-1].Value
	}
	return ""
}

func (x *field) setVisible(visible bool) {
	for _, o := range []fyne.CanvasObject{x.label, x.input} {
		if o.Hide(); visible {
			o.Show()
		}
	}
}
