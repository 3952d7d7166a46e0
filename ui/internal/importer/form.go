package importer

import (
	"fmt"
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

// form shows each guess about the file, and lets the user override it for all sheets or for the one that is shown.
type form struct {
	content fyne.CanvasObject
	fields  []*field
	// scope is ticked for the sheet that is shown, and onScope follows a click on it.
	scope   *prompt.Check
	onScope func()
	// sheet is the one that the fields are for, or "" for all.
	sheet   string
	filling bool
}

// field is an option and its widgets. It has a menu or an entry.
type field struct {
	option.Option
	label *widget.Label
	input fyne.CanvasObject
	menu  *prompt.Select
	entry *prompt.Entry
}

// The first item of a menu leaves the option unset. These say what that means when nothing was guessed.
var (
	unsetLabels  = map[string]string{"sheet": "All sheets", "duplicates": "Ask", "unreadable": "Ask"}
	placeholders = map[string]string{
		"cells": "All, or such as A5:F80", "names": "Automatic, or row 3,4",
		"periods_in": "Automatic, or column A", "leave_out": "Nothing, or such as 7,C",
		"missing": "None, or such as -999",
	}
)

const automatic = "Automatic"

func newForm(pasted bool, set func(sheets []string, key, value string), cancel func()) *form {
	f := &form{}
	f.scope = prompt.NewCheck("", func(bool) { f.onScope() })
	f.scope.Hide()
	for _, o := range new(sheet.Options).Options() {
		x := &field{Option: o, label: widget.NewLabel(o.Label)}
		changed := func(value string) {
			if !f.filling {
				set([]string{f.sheet}, o.Key, value)
			}
		}
		if hint, typed := placeholders[o.Key]; typed {
			x.entry = prompt.NewEntry(cancel)
			x.entry.PlaceHolder, x.entry.OnChanged = hint, changed
			x.input = x.entry
		} else {
			x.menu = prompt.NewSelect(nil, func(string) { changed(x.chosen()) })
			x.input = x.menu
			x.fill("", "")
		}
		f.fields = append(f.fields, x)
	}
	halves := container.NewGridWithColumns(2)
	for half := range slices.Chunk(f.fields, (len(f.fields)+1)/2) {
		rows := container.New(layout.NewFormLayout())
		for _, x := range half {
			rows.Objects = append(rows.Objects, x.label, x.input)
		}
		halves.Add(rows)
	}
	f.field("sheet").setVisible(false)
	f.field("encoding").setVisible(!pasted)
	f.content = look.Border(f.scope, nil, nil, nil, container.NewScroll(halves))
	return f
}

func (f *form) field(key string) *field {
	return f.fields[slices.IndexFunc(f.fields, func(x *field) bool { return x.Key == key })]
}

// setSheets offers the sheets of a workbook, if there are any.
func (f *form) setSheets(names []string) {
	x := f.field("sheet")
	for _, name := range names {
		x.Items = append(x.Items, option.Item{Value: name, Label: name})
	}
	x.fill("", "")
	x.setVisible(len(names) > 0)
	f.content.Refresh()
}

// show fills the fields. What was understood is of the whole file, so it says nothing of one sheet among several.
func (f *form) show(c corrections, shown string, understood sheet.Options, several bool) {
	f.filling, f.sheet = true, ""
	defer func() { f.filling = false }()
	f.scope.Text = fmt.Sprintf("Only for the sheet %q", shorten(shown))
	look.Reveal(f.scope, shown != "" && (several || len(c.bySheet) > 0))
	f.scope.Refresh()
	if f.scope.Checked {
		f.sheet = shown
	}
	if understood.Periods+understood.Layout != "" && understood.Separator == "" {
		f.field("separator").setVisible(false)
		f.field("encoding").setVisible(understood.Encoding != "")
	}
	for _, guess := range understood.Options() {
		x, value := f.field(guess.Key), c.get(f.sheet, guess.Key)
		switch {
		case x.entry != nil && x.entry.Text != value:
			x.entry.SetText(value)
		case x.menu != nil && f.sheet != "" && several:
			x.fill(value, c.get("", x.Key))
		case x.menu != nil:
			x.fill(value, guess.Get())
		}
	}
	f.content.Refresh()
}

// fill rebuilds the menu, whose first item shows the guess.
func (x *field) fill(value, guess string) {
	labels := []string{automatic}
	if label, ok := unsetLabels[x.Key]; ok {
		labels[0] = label
	} else if guess != "" && value == "" {
		labels[0] = x.ItemLabel(guess) + " (auto)"
	}
	x.menu.Selected = labels[0]
	for _, item := range x.Items {
		labels = append(labels, item.Label)
		if item.Value == value {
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
	look.Reveal(x.label, visible)
	look.Reveal(x.input, visible)
}
