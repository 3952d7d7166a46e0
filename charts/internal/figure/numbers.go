package figure

import (
	"math"
	"strconv"
	"strings"

	"benchdesk/internal/words"
)

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64/1e8 } // The margin keeps ranges from overflowing.

// numerals spells numbers, with a decimal point or a decimal comma.
type numerals struct{ comma bool }

// fixed groups the thousands and uses a true minus sign.
func (n numerals) fixed(x float64, decimals int) string {
	whole, fraction, _ := strings.Cut(words.Fixed(math.Abs(x), decimals), ".")
	group, point := ",", "."
	if n.comma {
		group, point = "\u00a0", ","
	}
	isZero := strings.Trim(whole+fraction, "0") == ""
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + group + whole[i:]
	}
	if fraction != "" {
		whole += point + fraction
	}
	if x < 0 && !isZero {
		return "−" + whole
	}
	return whole
}

// significant gives a value to so many digits, but never rounds its whole part.
func (n numerals) significant(x float64, digits int) string {
	if math.Abs(x) < 1e-300 {
		return "0"
	}
	power, suffix := magnitude(x), ""
	if power < -6 || power > 17 {
		x, power, suffix = x/math.Pow10(power), 0, exponent(power)
	}
	return n.fixed(x, words.Decimals(x, max(0, digits-1-power))) + suffix
}

func magnitude(x float64) int { return int(math.Floor(math.Log10(math.Abs(x)) + 1e-12)) }

func exponent(power int) string { return "e" + strings.Replace(strconv.Itoa(power), "-", "−", 1) }

var largeNumbers = []struct {
	size        float64
	word, short string
}{{1e12, " trillion", "tn"}, {1e9, " billion", "bn"}, {1e6, " million", "m"}, {1e3, "", "k"}}

// tickLabels labels ticks that are a step apart, all with the same decimals and the same multiple.
func (n numerals) tickLabels(values []float64, step float64, compact bool) []string {
	largest := max(math.Abs(values[0]), math.Abs(values[len(values)-1]))
	unit, suffix := axisUnit(largest, step, compact)
	decimals := words.Decimals(step/unit, max(0, 1-magnitude(step/unit)))
	labels := make([]string, len(values))
	for i, x := range values {
		labels[i] = n.fixed(x/unit, decimals) + suffix
		if x == 0 && (suffix != "" || decimals > 2) {
			labels[i] = "0"
		}
	}
	return labels
}

func axisUnit(largest, step float64, compact bool) (unit float64, suffix string) {
	if largest >= 1e18 || largest < 1e-6 && largest > 0 {
		power := max(magnitude(largest), -300)
		return math.Pow10(power), exponent(power)
	}
	for _, large := range largeNumbers {
		switch {
		case largest < large.size || step < large.size/100:
		case compact && largest >= 1e4:
			return large.size, large.short
		case large.word != "" && largest >= 1e7:
			return large.size, large.word
		}
	}
	return 1, ""
}
