// Package picker chooses among series or analyses, of which there may be thousands.
package picker

import (
	"fmt"
	"slices"
	"strings"

	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Item is a name, with a few words about it. A series may also have a description, which stands under its name.
type Item struct{ Name, Detail, Description string }

// Described is a series in one line, and what the search of every list looks in.
func Described(name, description string) string {
	if description == "" {
		return name
	}
	return name + " · " + description
}

// List is the usual look of Ticks: a name and a detail in each row, and a count below.
type List struct {
	Content fyne.CanvasObject
	// OnChanged is called when the user changes the choice.
	OnChanged func()

	several bool
	// described is whether any item has a description, which makes all rows taller.
	described bool
	items     []Item
	ticks     *Ticks
	count     *widget.Label
}

// New returns a list in which one item can be chosen, or several.
func New(several bool) *List {
	l := &List{several: several}
	l.count = &widget.Label{Importance: widget.LowImportance, Truncation: fyne.TextTruncateEllipsis}
	search := prompt.NewEntry(func() { prompt.PassOn(l.ticks.Search, &fyne.KeyEvent{Name: fyne.KeyEscape}) })
	search.PlaceHolder = "Search"
	search.OnSubmitted = l.submit
	l.ticks = NewTicks(search, l.newRow, l.fillRow)
	l.ticks.OnTicked = l.changed
	rows := l.ticks.Rows
	rows.HideSeparators = true
	rows.OnSelected = func(row int) {
		rows.UnselectAll()
		l.Toggle(l.items[l.ticks.Shown()[row]].Name)
	}
	var bottom fyne.CanvasObject
	if several {
		buttons := container.NewHBox(
			look.Flat("Tick all shown", nil, l.ticks.TickShown),
			look.Flat("None", nil, l.ticks.UntickAll),
		)
		bottom = look.Border(nil, nil, nil, buttons, l.count)
	}
	l.Content = look.Border(search, bottom, nil, nil, rows)
	return l
}

// submit answers Enter in the search box: it toggles the item that is meant, or with no text accepts the dialog.
func (l *List) submit(text string) {
	if text == "" {
		l.ticks.Rows.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
		return
	}
	shown := l.ticks.Shown()
	for _, index := range shown {
		if name := l.items[index].Name; len(shown) == 1 || strings.EqualFold(name, text) {
			l.Toggle(name)
			return
		}
	}
}

func (l *List) newRow() fyne.CanvasObject {
	name := &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	detail := look.Caption("")
	detail.Wrapping = fyne.TextWrapOff
	description := look.Description()
	description.Hidden = !l.described
	lines := look.Over(container.NewBorder(nil, nil, nil, detail, name), description)
	return container.NewBorder(nil, nil, widget.NewIcon(nil), nil, lines)
}

func (l *List) fillRow(index int, object fyne.CanvasObject) {
	item, row := l.items[index], object.(*fyne.Container)
	icon, tickedIcon := theme.RadioButtonIcon(), theme.RadioButtonCheckedIcon()
	if l.several {
		icon, tickedIcon = theme.CheckButtonIcon(), theme.CheckButtonCheckedIcon()
	}
	if l.ticks.Has(item.Name) {
		icon = theme.NewPrimaryThemedResource(tickedIcon)
	}
	lines := row.Objects[0].(*fyne.Container).Objects
	first, description := lines[0].(*fyne.Container).Objects, lines[1].(*widget.Label)
	first[0].(*widget.Label).SetText(item.Name)
	first[1].(*widget.Label).SetText(item.Detail)
	look.Reveal(description, item.Description != "")
	description.SetText(item.Description)
	row.Objects[1].(*widget.Icon).SetResource(icon)
	look.Relayout(row)
}

// Set replaces the items and the choice.
// Chosen names that are not among the items are listed too, so that they can be unticked.
func (l *List) Set(items []Item, chosen []string) {
	known := make(map[string]bool, len(items))
	for _, item := range items {
		known[item.Name] = true
	}
	l.items = nil
	for _, name := range chosen {
		if !known[name] {
			l.items = append(l.items, Item{Name: name, Detail: "not found"})
		}
	}
	l.items = append(l.items, items...)
	l.described = slices.ContainsFunc(items, func(item Item) bool { return item.Description != "" })
	l.ticks.Set(len(l.items), func(index int) (name, text string) {
		item := l.items[index]
		return item.Name, Described(item.Name, item.Description) + " " + item.Detail
	}, chosen)
	l.showCount()
}

// Chosen lists the chosen names, in the order in which they were ticked.
func (l *List) Chosen() []string { return l.ticks.Chosen() }

// Toggle does what a click on the item does.
func (l *List) Toggle(name string) {
	if l.several {
		l.ticks.Toggle(name)
	} else {
		l.ticks.Choose([]string{name})
	}
}

func (l *List) changed() {
	l.showCount()
	if l.OnChanged != nil {
		l.OnChanged()
	}
}

func (l *List) showCount() {
	const mostNamed = 10
	chosen := l.Chosen()
	text := fmt.Sprintf("%d of %d", len(chosen), len(l.items))
	if len(chosen) > 1 && len(chosen) <= mostNamed { // Some options depend on the order of the ticks.
		text += ": " + strings.Join(chosen, ", ")
	}
	l.count.SetText(text)
}

// Show asks in a dialog. If only one item can be chosen, a click on it is the answer.
func Show(w fyne.Window, title string, several bool, items []Item, chosen []string, done func([]string)) {
	list := New(several)
	list.Set(items, chosen)
	dialog := prompt.NewSheet(w, title, "OK", fyne.NewSize(560, 460), list.Content)
	finish := func(names []string) {
		dialog.Close()
		done(names)
	}
	if !several {
		list.OnChanged = func() { finish(list.Chosen()) }
		dialog.Button("None", func() { finish(nil) })
	}
	// The dialog closes first, since closing it would also take away any that done has opened.
	dialog.Show(nil)
	dialog.OK.OnTapped = func() { finish(list.Chosen()) }
	w.Canvas().Focus(list.ticks.Search)
}
