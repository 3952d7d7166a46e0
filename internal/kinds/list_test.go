package kinds

import (
	"reflect"
	"strings"
	"testing"

	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
)

// jsonKeys leaves out the keys of another kind that is embedded, since only some of them may apply.
func jsonKeys(of reflect.Type) (keys []string) {
	for field := range of.Fields() {
		if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); key != "" {
			keys = append(keys, key)
		} else if field.Anonymous && field.Type.PkgPath() == of.PkgPath() {
			keys = append(keys, jsonKeys(field.Type)...)
		}
	}
	return keys
}

func TestEveryKindIsWhole(t *testing.T) {
	for _, k := range All {
		if k.Label == "" || k.Help == "" || k.Page == "" || k.Run == nil {
			t.Errorf("the kind %q lacks a label, help, a page or a way to run", k.Key)
		}
		if found := Of(k.New()); found.Label != k.Label {
			t.Errorf("a specification of %q leads to %q", k.Label, found.Label)
		}
	}
}

func TestEveryOptionIsExplained(t *testing.T) {
	for _, k := range All {
		for _, o := range k.New().Options(kind.NoData{}) {
			if o.Label == "" || o.Help == "" {
				t.Errorf("%s: %s lacks a label or help", k.Label, o.Key)
			}
		}
	}
}

func TestEveryKeyCanBeReachedFromTheForm(t *testing.T) {
	for _, k := range All {
		options := k.New().Options(kind.NoData{})
		for _, key := range jsonKeys(reflect.TypeOf(k.New()).Elem()) {
			// The fixed parameters have an option each, under their own names.
			if _, ok := option.Find(options, key); !ok && key != "fixed" {
				t.Errorf("%s: the key %s has no option", k.Label, key)
			}
		}
	}
}
