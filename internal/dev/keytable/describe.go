package keytable

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
)

// describe lists the options of an empty specification. Their defaults and choices can depend on one another,
// so it also sets each option in turn, and notes what changes.
func describe(k kind.Kind) ([]entry, error) {
	var entries []entry
	for _, o := range k.New().Options(kind.NoData{}) {
		e := entry{Option: o, path: o.Key, stored: fieldType(reflect.TypeOf(k.New()), o.Key)}
		e.Items = slices.Clone(o.Items)
		if e.stored == nil && !o.Shortcut {
			if err := e.findHolder(k); err != nil {
				return nil, err
			}
		}
		entries = append(entries, e)
	}
	for _, cause := range entries {
		for _, text := range trialValues(cause.Option) {
			changed, err := withValue(k, cause.Key, text)
			if err != nil {
				continue // The trial value is not one that this option takes.
			}
			options := changed.Options(kind.NoData{})
			for i := range entries {
				entries[i].noteChange(cause.path, options)
			}
		}
	}
	return entries, nil
}

func trialValues(o option.Option) (values []string) {
	if o.Shortcut || o.Type == option.RowsType {
		return nil
	}
	if len(o.Items) == 0 {
		return []string{"1"}
	}
	for _, item := range o.Items {
		values = append(values, item.Value)
	}
	return values
}

// withValue returns a specification in which only this option is set.
func withValue(k kind.Kind, key, text string) (kind.Spec, error) {
	s := k.New()
	o, _ := option.Find(s.Options(kind.NoData{}), key)
	return s, o.Set(text)
}

// noteChange compares the entry with its option among those that a value of the key cause gives.
func (e *entry) noteChange(cause string, options []option.Option) {
	now, ok := option.Find(options, e.Key)
	if !ok || cause == e.path {
		return
	}
	if now.Default != e.Default && !slices.Contains(e.variesWith, cause) {
		e.variesWith = append(e.variesWith, cause)
	}
	for _, item := range now.Items {
		if !hasItem(e.Items, item.Value) {
			e.Items = append(e.Items, item)
		}
	}
}

// findHolder places an option that has no field of its own, such as a fixed parameter,
// by setting it and seeing which object of the JSON gains its key.
func (e *entry) findHolder(k kind.Kind) error {
	trials := trialValues(e.Option)
	if len(trials) == 0 {
		return fmt.Errorf("no field has the JSON key of the option %s", e.Key)
	}
	s, err := withValue(k, e.Key, trials[0])
	if err != nil {
		return fmt.Errorf("%s has no field, and no trial value: %w", e.Key, err)
	}
	text, err := json.Marshal(s)
	if err != nil {
		return err
	}
	var members map[string]json.RawMessage
	if err := json.Unmarshal(text, &members); err != nil {
		return err
	}
	if members[e.Key] != nil {
		return nil // The specification writes its own JSON.
	}
	for holder, member := range members {
		var inner map[string]json.RawMessage
		if json.Unmarshal(member, &inner) == nil && inner[e.Key] != nil {
			e.path = holder + "." + e.Key
			e.stored = fieldType(fieldType(reflect.TypeOf(s), holder), e.Key)
			return nil
		}
	}
	return fmt.Errorf("the option %s is not saved under its key in %s", e.Key, text)
}

// fieldType is the type of what has this JSON key in t, or in each element of a list t. It is nil if there is none.
func fieldType(t reflect.Type, key string) reflect.Type {
	if t == nil {
		return nil
	}
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice:
		return fieldType(t.Elem(), key)
	case reflect.Map:
		return t.Elem()
	case reflect.Struct:
		for _, field := range reflect.VisibleFields(t) {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name == key {
				return field.Type
			}
		}
	default:
	}
	return nil
}

// storedWords names the JSON that a field of this type holds.
func storedWords(t reflect.Type) string {
	switch {
	case t == nil:
		return "text"
	case t == reflect.TypeFor[series.Period]():
		return "period"
	case t.Kind() == reflect.Pointer:
		return storedWords(t.Elem())
	case t.Kind() == reflect.Slice:
		return "list, each a " + storedWords(t.Elem())
	case t.Kind() == reflect.Map:
		return "object with a " + storedWords(t.Elem()) + " for each " + storedWords(t.Key())
	case reflect.Zero(t).CanFloat():
		return "number"
	case reflect.Zero(t).CanInt(), reflect.Zero(t).CanUint():
		return "whole number"
	default:
		return "text"
	}
}
