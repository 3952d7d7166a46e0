package form

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"benchdesk/ui/internal/prompt"
)

// entry tells when it loses the focus.
type entry struct {
	widget.Entry
	left func()
}

func (e *entry) FocusLost() {
	e.Entry.FocusLost()
	e.left()
}

func (e *entry) TypedKey(event *fyne.KeyEvent) {
	if !prompt.PassOn(e, event) {
		e.Entry.TypedKey(event)
	}
}

// makeText applies the text on Enter and on leaving the field. After a pause in typing it is tried
// too, but a half-typed value draws no complaint.
func (d *field) makeText() {
	e := &entry{}
	e.ExtendBaseWidget(e)
	e.Scroll = container.ScrollHorizontalOnly
	// typed says that the text has yet to be applied, and applied is the value that it last gave.
	typed, trying, applied := false, false, ""
	var pause *time.Timer
	d.commit = func() {
		if typed {
			typed = false
			d.set(e.Text)
		}
	}
	tryQuietly := func() {
		trying = true
		typed = typed && d.try(e.Text) != nil
		trying = false
	}
	e.left, e.OnSubmitted = d.commit, func(string) { d.commit() }
	e.OnChanged = func(string) {
		if d.showing {
			return
		}
		typed = true
		if pause != nil {
			pause.Stop()
		}
		if d.form.TypingPause > 0 {
			pause = time.AfterFunc(d.form.TypingPause, func() { fyne.Do(tryQuietly) })
		}
	}
	d.control, d.show = e, func() {
		if e.PlaceHolder != d.option.Default {
			e.SetPlaceHolder(d.option.Default)
		}
		// The text is left as it was typed, unless the value has changed some other way, as by Undo.
		if value := d.option.Get(); value != applied {
			applied = value
			if !trying {
				typed, d.refusal = false, nil
				e.SetText(value)
			}
		}
	}
}

// wheelCatcher lies over an entry, which would otherwise swallow the mouse wheel and stop the form from scrolling.
type wheelCatcher struct {
	widget.BaseWidget
	page fyne.Scrollable
}

func newWheelCatcher(page fyne.Scrollable) *wheelCatcher {
	c := &wheelCatcher{page: page}
	c.ExtendBaseWidget(c)
	return c
}

func (c *wheelCatcher) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack())
}

func (c *wheelCatcher) Scrolled(event *fyne.ScrollEvent) { c.page.Scrolled(event) }
