package prompt

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// Fyne gives a key to the focused widget alone. So the widgets here pass Enter, Escape and F1 on to
// their canvas, which also gets them when nothing has the focus, and which hands them to the top dialog.

type dialogKeys struct {
	canvas        fyne.Canvas
	overlay       fyne.CanvasObject
	enter, escape func()
}

var openDialogs []dialogKeys

// OnKeys says what Enter and Escape do in the dialog that the window has just shown. Enter may be nil.
func OnKeys(w fyne.Window, enter, escape func()) {
	c := w.Canvas()
	openDialogs = slices.DeleteFunc(openDialogs, func(d dialogKeys) bool {
		return !slices.Contains(d.canvas.Overlays().List(), d.overlay)
	})
	openDialogs = append(openDialogs, dialogKeys{c, c.Overlays().Top(), enter, escape})
	if c.OnTypedKey() == nil {
		c.SetOnTypedKey(func(event *fyne.KeyEvent) { HandleKey(c, event) })
	}
}

// HandleKey gives a key to the top dialog. A canvas that has its own handler of keys must call it.
func HandleKey(c fyne.Canvas, event *fyne.KeyEvent) {
	i := slices.IndexFunc(openDialogs, func(d dialogKeys) bool { return d.overlay == c.Overlays().Top() })
	switch {
	case i < 0:
	case event.Name == fyne.KeyEscape:
		openDialogs[i].escape()
	case isEnter(event) && openDialogs[i].enter != nil:
		openDialogs[i].enter()
	}
}

func isEnter(event *fyne.KeyEvent) bool {
	return event.Name == fyne.KeyReturn || event.Name == fyne.KeyEnter
}

// PassOn gives Escape and F1 to the canvas of a focused widget, and reports whether the key was one of them.
func PassOn(focused fyne.CanvasObject, event *fyne.KeyEvent) bool {
	return (event.Name == fyne.KeyEscape || event.Name == fyne.KeyF1) && toCanvas(focused, event)
}

func toCanvas(focused fyne.CanvasObject, event *fyne.KeyEvent) bool {
	c := fyne.CurrentApp().Driver().CanvasForObject(focused)
	if c == nil || c.OnTypedKey() == nil {
		return false
	}
	c.OnTypedKey()(event)
	return true
}

// typeKey serves a widget that has no use for Enter.
func typeKey(focused fyne.CanvasObject, event *fyne.KeyEvent, own func(*fyne.KeyEvent)) {
	if isEnter(event) {
		toCanvas(focused, event)
	} else if !PassOn(focused, event) {
		own(event)
	}
}

// Select is a list of choices that passes Enter, Escape and F1 on.
type Select struct{ widget.Select }

// NewSelect returns a Select with nothing chosen.
func NewSelect(options []string, changed func(string)) *Select {
	s := &Select{}
	s.Options, s.OnChanged, s.PlaceHolder = options, changed, "Choose"
	s.ExtendBaseWidget(s)
	return s
}

// TypedKey implements fyne.Focusable.
func (s *Select) TypedKey(event *fyne.KeyEvent) { typeKey(s, event, s.Select.TypedKey) }

// Check is a tick box that passes Enter, Escape and F1 on.
type Check struct{ widget.Check }

// NewCheck returns an unticked Check.
func NewCheck(label string, changed func(bool)) *Check {
	c := &Check{}
	c.Text, c.OnChanged = label, changed
	c.ExtendBaseWidget(c)
	return c
}

// TypedKey implements fyne.Focusable.
func (c *Check) TypedKey(event *fyne.KeyEvent) { typeKey(c, event, c.Check.TypedKey) }

// List is a list that passes Enter, Escape and F1 on.
type List struct{ widget.List }

// NewList takes what widget.NewList does.
func NewList(length func() int, create func() fyne.CanvasObject, update func(int, fyne.CanvasObject)) *List {
	l := &List{}
	l.Length, l.CreateItem, l.UpdateItem = length, create, update
	l.ExtendBaseWidget(l)
	return l
}

// TypedKey implements fyne.Focusable.
func (l *List) TypedKey(event *fyne.KeyEvent) { typeKey(l, event, l.List.TypedKey) }
