package kind

import (
	"encoding/json"
	"reflect"

	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

// Spec is a pointer to the specification of one kind of analysis.
// A field's zero value means "the default", so a saved file holds only what the user chose.
type Spec interface {
	// Kind is the Key of its kind.
	Kind() string
	// Options describes every key, bound to this specification, in the order of the form.
	Options(c Catalog) []option.Option
}

// Catalog shows the project's series to options whose defaults or choices depend on the data.
// Which series an analysis uses must not depend on it.
type Catalog interface {
	Names() []string
	Lookup(name string) (series.Series, bool)
}

// NoData is a Catalog without series.
type NoData struct{}

// Names is empty.
func (NoData) Names() []string { return nil }

// Lookup finds nothing.
func (NoData) Lookup(string) (series.Series, bool) { return series.Series{}, false }

// Uses lists the series and analyses that the options in force name.
func Uses(s Spec) []option.Use { return option.Uses(s.Options(NoData{})) }

// Clone returns a copy that shares nothing with s.
func Clone(s Spec) (Spec, error) {
	text, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	clone := reflect.New(reflect.TypeOf(s).Elem()).Interface().(Spec)
	return clone, json.Unmarshal(text, clone)
}

// Edit is a change to a specification, made through its options.
type Edit func(options []option.Option) error

// Edits turns each setting into an edit.
func Edits(settings []report.Setting) []Edit {
	edits := make([]Edit, len(settings))
	for i, setting := range settings {
		edits[i] = func(options []option.Option) error { return option.Apply(options, setting) }
	}
	return edits
}

// Edited returns a copy of s with the edits made, in order.
func Edited(s Spec, c Catalog, edits ...Edit) (Spec, error) {
	clone, err := Clone(s)
	if err != nil {
		return nil, err
	}
	for _, edit := range edits {
		if err := edit(clone.Options(c)); err != nil {
			return nil, err
		}
	}
	return clone, nil
}

// With is Edited for settings.
func With(s Spec, c Catalog, settings ...report.Setting) (Spec, error) {
	return Edited(s, c, Edits(settings)...)
}

// Renamed returns a copy of s in which every series and analysis has the name that rename gives it.
func Renamed(s Spec, rename func(option.Use) string) (Spec, error) {
	return Edited(s, NoData{}, func(options []option.Option) error { return option.Rename(options, rename) })
}
