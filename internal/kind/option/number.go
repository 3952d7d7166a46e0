package option

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"benchdesk/internal/words"
)

// Range is the numbers that an option admits, both ends included.
type Range struct{ Min, Max float64 }

// Between is the range from lowest to highest.
func Between(lowest, highest float64) Range { return Range{lowest, highest} }

// Ranges that many options share.
var (
	AnyNumber   = Range{math.Inf(-1), math.Inf(1)}
	NonNegative = Range{0, math.Inf(1)}
)

func (r Range) check(values ...float64) error {
	for _, x := range values {
		switch {
		case x >= r.Min && x <= r.Max:
		case math.IsInf(r.Max, 1):
			return fmt.Errorf("%s is below %s", words.Number(x), words.Number(r.Min))
		default:
			return fmt.Errorf("%s is not between %s and %s", words.Number(x), words.Number(r.Min), words.Number(r.Max))
		}
	}
	return nil
}

var thousandsOrDecimals = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)

// ParseNumber reads a typed number, with a decimal point or a decimal comma.
func ParseNumber(text string) (float64, error) {
	if thousandsOrDecimals.MatchString(text) {
		return 0, fmt.Errorf("the comma in %s could mark thousands or decimals: leave it out, or write a point", text)
	}
	x, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return x, nil
}

// checked makes Set and Check both apply the check.
func (o Option) checked(check func() error) Option {
	set := o.Set
	o.Check = check
	o.Set = func(text string) error {
		if err := set(text); err != nil {
			return err
		}
		return check()
	}
	return o
}

// OptionalNumber binds a number. The fallback says what applies while it is nil.
func OptionalNumber(about About, field **float64, fallback string, r Range) Option {
	return optional(about, field, fallback, words.Number, ParseNumber).checked(func() error {
		if *field == nil {
			return nil
		}
		return r.check(**field)
	})
}

// OptionalInteger binds a whole number. The fallback says what applies while it is nil.
func OptionalInteger(about About, field **int, fallback string, r Range) Option {
	parse := func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil {
			return 0, fmt.Errorf("%q is not a whole number", text)
		}
		return n, nil
	}
	return optional(about, field, fallback, strconv.Itoa, parse).checked(func() error {
		if *field == nil {
			return nil
		}
		return r.check(float64(**field))
	})
}

// NumberIn binds one entry of a map of numbers, such as a parameter that may be fixed.
func NumberIn[K comparable](about About, field *map[K]float64, key K, fallback string, r Range) Option {
	var entry *float64
	if x, ok := (*field)[key]; ok {
		entry = &x
	}
	o := OptionalNumber(about, &entry, fallback, r)
	set := o.Set
	o.Set = func(text string) error {
		err := set(text)
		switch {
		case entry == nil:
			delete(*field, key)
		case *field == nil:
			*field = map[K]float64{key: *entry}
		default:
			(*field)[key] = *entry
		}
		return err
	}
	return o
}

// Numbers binds a list of numbers, typed with spaces or semicolons between them.
// Commas separate too, if the numbers have decimal points.
func Numbers(about About, field *[]float64, fallback string, r Range) Option {
	return Option{
		About: about, Type: TextType, Default: fallback,
		Get: func() string { return FormatNumbers(*field) },
		Set: func(text string) error {
			commas := strings.Contains(text, ".")
			*field = nil
			separates := func(c rune) bool { return unicode.IsSpace(c) || c == ';' || commas && c == ',' }
			for _, word := range strings.FieldsFunc(text, separates) {
				x, err := ParseNumber(strings.TrimSuffix(word, ","))
				if err != nil {
					return err
				}
				*field = append(*field, x)
			}
			return nil
		},
	}.checked(func() error { return r.check(*field...) })
}

// FormatNumbers spells a list as Numbers reads it.
func FormatNumbers(values []float64) string {
	texts := make([]string, len(values))
	for i, x := range values {
		texts[i] = words.Number(x)
	}
	return strings.Join(texts, " ")
}
