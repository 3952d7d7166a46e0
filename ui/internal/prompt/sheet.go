package prompt

import (
	"benchdesk/ui/internal/look"

	"fyne.io/fyne/v2"
)

// NewSheet starts a dialog around content of the given size, or as much of it as the window has room for.
func NewSheet(w fyne.Window, title, verb string, size fyne.Size, content fyne.CanvasObject) *Form {
	size = size.Min(w.Canvas().Size().SubtractWidthHeight(40, 170))
	f := NewForm(w, title, verb)
	f.Width, f.harmless = size.Width, true
	f.body.Add(look.Sized(0, size.Height, content))
	return f
}

// Ask puts a question whose answers are its buttons. The first is the main one, and Cancel is always there.
func Ask(w fyne.Window, title, question string, answers ...Answer) {
	f := NewForm(w, title, answers[0].Label)
	f.harmless = answers[0].Harmless
	f.Text(question)
	closeAnd := func(do func()) func() {
		return func() {
			f.Close()
			do()
		}
	}
	for _, answer := range answers[1:] {
		f.Button(answer.Label, closeAnd(answer.Do))
	}
	f.Show(nil)
	f.OK.OnTapped = closeAnd(answers[0].Do)
}

// Answer is one button of a question.
type Answer struct {
	Label string
	Do    func()
	// Harmless lets Enter give the first answer. Otherwise Enter cancels.
	Harmless bool
}

// Tell shows a message until it is dismissed.
func Tell(w fyne.Window, title, text string) {
	f := NewForm(w, title, "OK")
	f.Text(text)
	f.cancel.Hidden, f.harmless = true, true
	f.Show(func() error { return nil })
}

// TellIn is Tell for content of the given size.
func TellIn(w fyne.Window, title string, size fyne.Size, content fyne.CanvasObject) {
	f := NewSheet(w, title, "OK", size, content)
	f.cancel.Hidden = true
	f.Show(func() error { return nil })
}
