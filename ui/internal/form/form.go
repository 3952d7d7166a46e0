// Package form builds the widgets for a specification from the descriptions of its options.
package form

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Change is one edit. Apply makes it on the options of a copy of the specification.
type Change struct {
	Key, Label string
	Apply      func(options []option.Option) error
}

// Owner is whoever holds the specification.
type Owner struct {
	// Change makes the edit and calls Show again, or returns why it cannot be made.
	Change func(Change) error
	// Choices lists the series or analyses that an option can name.
	Choices func(option.Option) []picker.Item
	// Editors open, by key, the dialogs of those lists of rows that are too long for the form.
	Editors map[string]func()
}

// Form shows the common options on top, and the rest in folded sections.
type Form struct {
	Content *container.Scroll
	// TypingPause is how long after a keystroke the text is tried. With 0 it waits for Enter.
	TypingPause time.Duration

	window  fyne.Window
	owner   Owner
	options []option.Option
	// shape changes when the widgets must be built again, and not just given new values.
	shape, identity string
	open            map[string]bool
	sections        map[string]*widget.Button
	// whole is the key of the list of rows that is shown in full, however long.
	whole  string
	fields []*field
	body   *fyne.Container
	// failure is the analysis's complaint about one option.
	failure report.Message
}

// New returns an empty form.
func New(window fyne.Window) *Form {
	const scrollBarRoom = 10
	f := &Form{
		window:   window,
		open:     map[string]bool{},
		sections: map[string]*widget.Button{},
		body:     container.NewVBox(),
	}
	f.Content = container.NewVScroll(container.New(layout.NewCustomPaddedLayout(0, 8, 4, scrollBarRoom), f.body))
	return f
}

// Show displays the options of the specification that the identity names.
// The focus and the scrolling stay where they can.
func (f *Form) Show(identity string, options []option.Option, owner Owner) {
	f.options = slices.DeleteFunc(options, func(o option.Option) bool { return o.Hidden })
	f.owner = owner
	if identity != f.identity {
		f.whole = ""
		f.identity, f.shape, f.failure, f.Content.Offset = identity, "", report.Message{}, fyne.Position{}
	}
	if shape := shapeOf(f.options); shape != f.shape {
		f.shape = shape
		f.build()
	}
	f.update()
}

func shapeOf(options []option.Option) string {
	var shape strings.Builder
	for _, o := range options {
		fmt.Fprint(&shape, o.Key, o.Label, o.Type, o.Hidden, o.Items)
		for _, row := range o.Rows {
			fmt.Fprint(&shape, "(", shapeOf(row), ")")
		}
	}
	return shape.String()
}

// Complain shows a failure beside the option that it names, and unfolds that option's section.
func (f *Form) Complain(failure report.Message) {
	if failure.Text == f.failure.Text && failure.Option == f.failure.Option {
		return
	}
	f.failure = failure
	if o, ok := option.Find(f.options, failure.Option); ok && o.Group != "" && !f.open[o.Group] {
		f.open[o.Group] = true
		f.build()
	}
	f.update()
	// The form stays still under the hands of someone who is typing.
	if _, typing := f.window.Canvas().Focused().(*entry); !typing {
		f.scrollTo(failure.Option)
	}
}

func (f *Form) scrollTo(key string) {
	i := slices.IndexFunc(f.fields, func(field *field) bool { return field.key == key })
	if i < 0 {
		return
	}
	box := f.fields[i].box
	// Of a list that is taller than the form the end is shown, where rows are added.
	top := box.Position().Y
	bottom := top + box.Size().Height
	wanted := max(min(f.Content.Offset.Y, top), bottom-f.Content.Size().Height)
	if wanted != f.Content.Offset.Y {
		f.Content.ScrollToOffset(fyne.NewPos(0, wanted))
	}
}

// Commit applies what is being typed.
func (f *Form) Commit() {
	for _, field := range f.fields {
		if field.commit != nil {
			field.commit()
		}
	}
}

// Refusal commits, and says why a field's text has not been accepted, if one has not.
func (f *Form) Refusal() error {
	f.Commit()
	for _, field := range f.fields {
		if field.refusal != nil {
			return field.refusal
		}
	}
	return nil
}

// Control returns the widget of the option with this key, or nil if it is folded away.
func (f *Form) Control(key string) fyne.CanvasObject {
	if i := slices.IndexFunc(f.fields, func(field *field) bool { return field.key == key }); i >= 0 {
		return f.fields[i].control
	}
	return nil
}

func (f *Form) build() {
	for _, old := range f.fields {
		old.retired = true
		if focused, ok := f.window.Canvas().Focused().(fyne.CanvasObject); ok && focused == old.control {
			f.window.Canvas().Unfocus()
		}
	}
	f.fields, f.body.Objects = nil, nil
	groups := []string{""}
	for _, o := range f.options {
		if !slices.Contains(groups, o.Group) {
			groups = append(groups, o.Group)
		}
	}
	for _, group := range groups {
		if group != "" {
			f.body.Objects = append(f.body.Objects, widget.NewSeparator(), f.sectionButton(group))
		}
		for _, o := range f.options {
			if o.Group == group && (group == "" || f.open[group]) {
				f.body.Objects = append(f.body.Objects, f.newField(o.Key, o, place{}))
			}
		}
	}
}

func (f *Form) sectionButton(group string) fyne.CanvasObject {
	icon := theme.MenuExpandIcon()
	if f.open[group] {
		icon = theme.MenuDropDownIcon()
	}
	button := look.Flat(group, icon, func() {
		byKeyboard := f.window.Canvas().Focused() == f.sections[group]
		f.Commit()
		f.open[group] = !f.open[group]
		f.build()
		f.update()
		f.reveal(group)
		if byKeyboard {
			f.window.Canvas().Focus(f.sections[group])
		}
	})
	button.Alignment, f.sections[group] = widget.ButtonAlignLeading, button
	return button
}

// reveal brings a section that has been unfolded into view.
func (f *Form) reveal(group string) {
	top, bottom := f.sections[group].Position().Y, float32(0)
	for _, field := range f.fields {
		if field.option.Group == group {
			bottom = max(bottom, field.box.Position().Y+field.box.Size().Height)
		}
	}
	if wanted := min(top, bottom-f.Content.Size().Height); wanted > f.Content.Offset.Y {
		f.Content.ScrollToOffset(fyne.NewPos(0, wanted))
	}
}

func (f *Form) update() {
	for _, field := range f.fields {
		if o, ok := option.Find(f.options, field.key); ok {
			field.update(o)
		}
	}
	look.Relayout(f.body)
	f.Content.Content.Resize(fyne.NewSize(f.Content.Size().Width, f.Content.Content.MinSize().Height))
	f.Content.Base.Refresh()
}
