// Package spec holds the specification of each kind of analysis: its JSON keys and its options.
// A field's zero value means "the default", so a saved file holds only what the user chose.
package spec

import (
	"encoding/json"
	"fmt"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

// Spec is a pointer to the specification of one kind of analysis.
type Spec interface {
	// Kind is the value of the "kind" key.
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

// Kind describes a kind of analysis for menus.
type Kind struct {
	Label string
	Help  string
	New   func() Spec
}

// Kinds lists the kinds in the order of the menu.
var Kinds = []Kind{
	disaggregationKind,
	reconciliationKind,
	surveyKind,
	smallAreaKind,
	correlationKind,
	pollKind,
}

// New returns an empty specification of the named kind.
func New(kind string) (Spec, error) {
	var known []string
	for _, k := range Kinds {
		s := k.New()
		if s.Kind() == kind {
			return s, nil
		}
		known = append(known, s.Kind())
	}
	return nil, fmt.Errorf("the kind %q is not one of %s", kind, strings.Join(known, ", "))
}

// Clone returns a copy that shares nothing with s.
func Clone(s Spec) (Spec, error) {
	text, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	clone, err := New(s.Kind())
	if err != nil {
		return nil, err
	}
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
