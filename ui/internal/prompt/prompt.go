// Package prompt builds small dialogs that stay open, with the reason, until what they ask for is accepted.
package prompt

import (
	"benchdesk/internal/words"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"
)

// Entry is an entry in which Escape cancels its dialog.
type Entry struct {
	widget.Entry
	cancel func()
}

// NewEntry returns an entry of one line.
func NewEntry(cancel func()) *Entry {
	e := &Entry{cancel: cancel}
	e.Wrapping = fyne.TextWrap(fyne.TextTruncateClip)
	e.ExtendBaseWidget(e)
	return e
}

// TypedKey implements fyne.Focusable.
func (e *Entry) TypedKey(event *fyne.KeyEvent) {
	if event.Name == fyne.KeyEscape {
		e.cancel()
		return
	}
	if !PassOn(e, event) {
		e.Entry.TypedKey(event)
	}
}

// Button is a button that also answers to Enter and Escape.
type Button struct {
	widget.Button
	cancel func()
}

// TypedKey implements fyne.Focusable.
func (b *Button) TypedKey(event *fyne.KeyEvent) {
	switch event.Name {
	case fyne.KeyEscape:
		b.cancel()
	case fyne.KeyReturn, fyne.KeyEnter:
		b.Tapped(nil)
	default:
		b.Button.TypedKey(event)
	}
}

// Form is a dialog of labelled fields, with Cancel and one other button.
type Form struct {
	OK *Button
	// Width may be changed before Show.
	Width float32

	window       fyne.Window
	dialog       *dialog.CustomDialog
	body, fields *fyne.Container
	buttons      *fyne.Container
	cancel       *Button
	problem      *widget.Label
	first        *Entry
	// harmless says that Enter may press the main button although nothing has been typed.
	harmless bool
}

// NewForm starts a dialog whose main button bears the verb.
func NewForm(w fyne.Window, title, verb string) *Form {
	f := &Form{
		Width:   460,
		window:  w,
		body:    container.NewVBox(),
		fields:  container.New(layout.NewFormLayout()),
		problem: Paragraph(""),
	}
	f.problem.Importance, f.problem.Hidden = widget.DangerImportance, true
	f.cancel = f.newButton("Cancel", f.Close)
	f.OK, f.buttons = f.newButton(verb, nil), container.NewHBox()
	f.OK.Importance = widget.HighImportance
	buttonRow := container.NewHBox(f.buttons, layout.NewSpacer(), f.cancel, f.OK)
	f.dialog = dialog.NewCustomWithoutButtons(title, container.NewVBox(f.body, f.fields, f.problem, buttonRow), w)
	return f
}

func (f *Form) newButton(label string, action func()) *Button {
	b := &Button{cancel: f.Close}
	b.Text, b.OnTapped = label, action
	b.ExtendBaseWidget(b)
	return b
}

// Button adds a further button, on the left.
func (f *Form) Button(label string, action func()) *Button {
	b := f.newButton(label, action)
	f.buttons.Add(b)
	return b
}

// Paragraph returns a label that wraps.
func Paragraph(text string) *widget.Label {
	label := widget.NewLabel(text)
	label.Wrapping = fyne.TextWrapWord
	return label
}

// Sentence gives an error a capital and a full stop.
func Sentence(err error) string { return words.Sentence(err.Error()) }

// Text adds a paragraph above the fields.
func (f *Form) Text(text string) { f.body.Add(Paragraph(text)) }

// Add adds a field, and returns the means to show or hide it with its label.
func (f *Form) Add(label string, field fyne.CanvasObject) (setVisible func(bool)) {
	row := []fyne.CanvasObject{widget.NewLabel(label), field}
	f.fields.Objects = append(f.fields.Objects, row...)
	return func(visible bool) {
		for _, o := range row {
			if visible {
				o.Show()
			} else {
				o.Hide()
			}
		}
	}
}

// NewEntry returns an entry in which Enter and Escape press the form's buttons.
func (f *Form) NewEntry(text string) *Entry {
	e := NewEntry(f.Close)
	e.SetText(text)
	e.OnSubmitted = func(string) { f.OK.OnTapped() }
	if f.first == nil {
		f.first = e
	}
	return e
}

// Entry adds a NewEntry as a field.
func (f *Form) Entry(label, text string) *Entry {
	e := f.NewEntry(text)
	f.Add(label, e)
	return e
}

// Show opens the dialog. The main button calls accept, and closes the dialog unless that returns an error.
// The first entry has the focus. A bare question gives it to Cancel, so that a stray Enter destroys nothing.
func (f *Form) Show(accept func() error) {
	f.OK.OnTapped = func() {
		if err := accept(); err != nil {
			f.Complain(err)
		} else {
			f.Close()
		}
	}
	f.dialog.Show()
	f.Fit()
	if f.first == nil && !f.harmless {
		OnKeys(f.window, nil, f.Close)
		f.window.Canvas().Focus(f.cancel)
		return
	}
	OnKeys(f.window, func() { f.OK.OnTapped() }, f.Close)
	if f.first == nil {
		f.window.Canvas().Focus(f.OK)
		return
	}
	f.window.Canvas().Focus(f.first)
	if !f.first.MultiLine {
		f.first.TypedShortcut(&fyne.ShortcutSelectAll{})
	}
}

// Complain shows an error under the fields, or with nil takes it away.
func (f *Form) Complain(err error) {
	f.problem.Hide()
	if err != nil {
		f.problem.SetText(Sentence(err))
		f.problem.Show()
	}
	f.Fit()
}

// Fit sizes the dialog to its contents.
func (f *Form) Fit() {
	for range 2 { // Wrapped text knows its height only once it has its width.
		f.dialog.Refresh()
		f.dialog.Resize(fyne.NewSize(f.Width, f.dialog.MinSize().Height))
	}
}

// Close closes the dialog.
func (f *Form) Close() { f.dialog.Hide() }
