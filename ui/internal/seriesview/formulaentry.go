package seriesview

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"benchdesk/internal/formula"
	"benchdesk/internal/words"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"
)

// formulaEntry is where a formula is typed. It offers the names and functions that could finish the word in hand.
type formulaEntry struct {
	widget.Entry
	// suggestions is the row of buttons that the owner places under the entry.
	suggestions *fyne.Container

	names   []string
	edited  func()
	submit  func()
	offered []completion
	// completing is set while the entry types into itself.
	completing bool
}

// completion replaces so many characters before the cursor.
type completion struct {
	label, text string
	replaces    int
}

func newFormulaEntry(names []string, edited, submit func()) *formulaEntry {
	e := &formulaEntry{names: names, edited: edited, submit: submit, suggestions: container.NewHBox()}
	e.MultiLine, e.Wrapping = true, fyne.TextWrapWord
	e.PlaceHolder = "Tick on the left, or type as in Excel: farming + industry - [Net imports]"
	e.ExtendBaseWidget(e)
	e.OnChanged = func(string) {
		if !e.completing {
			e.edited()
		}
	}
	return e
}

// TypedRune implements fyne.Focusable.
func (e *formulaEntry) TypedRune(c rune) {
	e.Entry.TypedRune(c)
	e.suggest()
}

// TypedKey implements fyne.Focusable.
func (e *formulaEntry) TypedKey(event *fyne.KeyEvent) {
	switch {
	case event.Name == fyne.KeyTab && e.offered != nil:
		e.complete(e.offered[0])
	case event.Name == fyne.KeyReturn, event.Name == fyne.KeyEnter:
		e.submit()
	case !prompt.PassOn(e, event):
		e.Entry.TypedKey(event)
		e.suggest()
	}
}

// AcceptsTab implements fyne.Tabbable: with nothing to complete, Tab moves on.
func (e *formulaEntry) AcceptsTab() bool { return e.offered != nil }

func (e *formulaEntry) beforeCursor() string {
	text := []rune(e.Text)
	return string(text[:min(e.CursorTextOffset(), len(text))])
}

func (e *formulaEntry) suggest() {
	e.offer(completions(e.beforeCursor(), e.names))
}

func (e *formulaEntry) offer(list []completion) {
	e.offered, e.suggestions.Objects = list, nil
	for i, c := range list {
		button := look.Flat(words.Shorten(c.label, 36), nil, func() {
			if slices.Contains(completions(e.beforeCursor(), e.names), c) { // A click may have moved the cursor.
				e.complete(c)
			}
		})
		if i == 0 {
			button.Text, button.Importance = button.Text+"  (Tab)", widget.MediumImportance
		}
		e.suggestions.Objects = append(e.suggestions.Objects, button)
	}
	e.suggestions.Refresh()
}

// complete types as the user would, which is the only way to leave the cursor right in wrapped text.
func (e *formulaEntry) complete(c completion) {
	if canvas := fyne.CurrentApp().Driver().CanvasForObject(e); canvas != nil {
		canvas.Focus(e)
	}
	e.completing = true
	for range c.replaces {
		e.Entry.TypedKey(&fyne.KeyEvent{Name: fyne.KeyBackspace})
	}
	for _, character := range c.text {
		e.Entry.TypedRune(character)
	}
	e.completing = false
	e.offer(nil)
	e.edited()
}

// completions gives the names that start with the word in hand, then such functions, then names that hold it.
func completions(before string, names []string) []completion {
	const most = 8
	word, typed := formula.Unfinished(before)
	if typed == 0 {
		return nil
	}
	starts := func(text string) bool { return strings.HasPrefix(strings.ToLower(text), strings.ToLower(word)) }
	var list, holding []completion
	for _, name := range names {
		c := completion{label: name, text: formula.Quote(name), replaces: typed}
		switch {
		case c.text == word && typed == len([]rune(word)):
		case starts(name):
			list = append(list, c)
		case picker.Matches(name, word):
			holding = append(holding, c)
		}
	}
	for _, f := range formula.Functions {
		if isBare := typed == len([]rune(word)); isBare && starts(f.Name) {
			list = append(list, completion{label: f.Usage, text: f.Name + "(", replaces: typed})
		}
	}
	list = append(list, holding...)
	return list[:min(len(list), most)]
}
