package option

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"benchdesk/internal/words"
)

// An option with a default is declared once, as a variable of its kind's package. Bind then gives the form its
// field, and Of gives the computation its value, so the two cannot disagree:
//
//	var waveLag = option.Integer(option.Top.About("wave_lag", "Lag between waves", "..."), 1, option.Between(1, 24))
//
//	waveLag.Bind(&s.WaveLag) // in Options
//	waveLag.Of(s.WaveLag)    // in the run
//	waveLag.Errorf("...")    // a fault, shown beside the field

// Enum is the declaration of an option that holds one of its items.
type Enum[T ~string] struct {
	About
	Default T
	Items   []Item
}

// Choice declares an option that holds one of the items.
func Choice[T ~string](about About, fallback T, items []Item) Enum[T] {
	return Enum[T]{About: about, Default: fallback, Items: items}
}

// Of is the value that applies: the field's, or else the default.
func (e Enum[T]) Of(field T) T { return cmp.Or(field, e.Default) }

// WithDefault serves a default that follows from other choices or from the data.
func (e Enum[T]) WithDefault(fallback T) Enum[T] {
	e.Default = fallback
	return e
}

// LabelOf is what the form calls a value.
func (e Enum[T]) LabelOf(value T) string { return labelOf(e.Items, string(value)) }

// Bind ties the option to its field.
func (e Enum[T]) Bind(field *T) Option {
	o := Text(e.About, field, string(e.Default)).Offering(e.Items)
	items := e.Items
	return o.checked(func() error { return checkItem(string(*field), items) })
}

// EnumList is the declaration of an option that holds any of its items.
type EnumList[T ~string] struct {
	About
	Default []T
	Items   []Item
}

// Choices declares an option that holds any of the items.
func Choices[T ~string](about About, fallback []T, items []Item) EnumList[T] {
	return EnumList[T]{About: about, Default: fallback, Items: items}
}

// Of is the values that apply: the field's, or the default if it is empty.
func (e EnumList[T]) Of(field []T) []T {
	if len(field) == 0 {
		return e.Default
	}
	return field
}

// Bind ties the option to its field.
func (e EnumList[T]) Bind(field *[]T) Option {
	o := list(e.About, field)
	o.Type, o.Items, o.Default = ChoicesType, e.Items, join(e.Default)
	return o.checked(func() error {
		for _, value := range *field {
			if err := checkItem(string(value), e.Items); err != nil {
				return err
			}
		}
		return nil
	})
}

func checkItem(value string, items []Item) error {
	if value == "" || slices.ContainsFunc(items, func(item Item) bool { return item.Value == value }) {
		return nil
	}
	values := make([]string, len(items))
	for i, item := range items {
		values[i] = item.Value
	}
	return fmt.Errorf("%q is not one of %s", value, strings.Join(values, ", "))
}

// Scalar is the declaration of a number or a yes or no. Its field is a pointer, and nil means the default.
type Scalar[T bool | int | float64] struct {
	About
	Default T
	bind    func(field **T, fallback T) Option
}

// Of is the value that applies: the field's, or else the default.
func (s Scalar[T]) Of(field *T) T { return Or(field, s.Default) }

// WithDefault serves a default that follows from other choices or from the data.
func (s Scalar[T]) WithDefault(fallback T) Scalar[T] {
	s.Default = fallback
	return s
}

// Bind ties the option to its field.
func (s Scalar[T]) Bind(field **T) Option { return s.bind(field, s.Default) }

// Number declares a number that has a default. OptionalNumber binds one that has none.
func Number(about About, fallback float64, r Range) Scalar[float64] {
	bind := func(field **float64, fallback float64) Option {
		return OptionalNumber(about, field, words.Number(fallback), r)
	}
	return Scalar[float64]{About: about, Default: fallback, bind: bind}
}

// Integer declares a whole number that has a default. OptionalInteger binds one that has none.
func Integer(about About, fallback int, r Range) Scalar[int] {
	bind := func(field **int, fallback int) Option {
		return OptionalInteger(about, field, strconv.Itoa(fallback), r)
	}
	return Scalar[int]{About: about, Default: fallback, bind: bind}
}

var flagItems = []Item{{"true", "Yes"}, {"false", "No"}}

// Flag declares a yes or no.
func Flag(about About, fallback bool) Scalar[bool] {
	parse := func(text string) (bool, error) { return text == "true", checkItem(text, flagItems) }
	bind := func(field **bool, fallback bool) Option {
		o := optional(about, field, strconv.FormatBool(fallback), strconv.FormatBool, parse)
		o.Type, o.Items = FlagType, flagItems
		return o
	}
	return Scalar[bool]{About: about, Default: fallback, bind: bind}
}

// Or returns what an optional field holds, or else the fallback.
func Or[T any](field *T, fallback T) T {
	if field == nil {
		return fallback
	}
	return *field
}
