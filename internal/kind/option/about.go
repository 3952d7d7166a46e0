package option

import (
	"fmt"

	"benchdesk/project/report"
)

// About is what the user is told of an option. Errors, messages and remedies name the option through it.
type About struct {
	// Key is the JSON key. With hyphens for underscores it is the flag.
	Key   string
	Label string
	// Help is one sentence.
	Help string
	// Group is the folded section of the form, or "" for the common choices on top.
	Group string
}

// Section is a folded part of the form.
type Section string

// Top holds the common choices, which are never folded away. The cells of a row belong to it too.
const Top Section = ""

// About describes an option of the section.
func (s Section) About(key, label, help string) About {
	return About{Key: key, Label: label, Help: help, Group: string(s)}
}

// Errorf returns an error that the form shows beside the option.
func (a About) Errorf(format string, args ...any) *Error { return Errorf(a.Key, format, args...) }

// Wrap sets an error beside the option.
func (a About) Wrap(err error) *Error { return &Error{Key: a.Key, Err: err} }

// Setting gives the option a value, spelled as on the command line. "" restores the default.
func (a About) Setting(text string) report.Setting { return report.Setting{Key: a.Key, Text: text} }

// Fix is the remedy that gives the option a value.
func (a About) Fix(label, text string) *report.Fix {
	return &report.Fix{Label: label, Settings: []report.Setting{a.Setting(text)}}
}

// Item is one of an option's choices.
type Item struct{ Value, Label string }

// Labelled makes an item of a typed value.
func Labelled[T ~string](value T, label string) Item { return Item{Value: string(value), Label: label} }

// labelOf is the label of the item with this value, or else the value itself.
func labelOf(items []Item, value string) string {
	for _, item := range items {
		if item.Value == value {
			return item.Label
		}
	}
	return value
}

// Error is a fault that one option causes.
type Error struct {
	Key string
	Err error
	// Fix, if set, is a change that would mend it.
	Fix *report.Fix
}

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// WithFix adds the remedy, which may be nil.
func (e *Error) WithFix(fix *report.Fix) *Error {
	e.Fix = fix
	return e
}

// Errorf is About.Errorf for code that has only the key of the option.
func Errorf(key, format string, args ...any) *Error {
	return &Error{Key: key, Err: fmt.Errorf(format, args...)}
}
