package words

import (
	"math"
	"strconv"
	"strings"
)

// Number spells a number with all its digits, and without an exponent unless it is very large or very small.
func Number(x float64) string {
	if size := math.Abs(x); size >= 1e-4 && size < 1e15 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// Rounded is Number, to so many significant digits.
func Rounded(x float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // It reads what it wrote.
	return Number(rounded)
}

// Significant is Rounded, but never rounds the whole part of a number.
func Significant(x float64, digits int) string {
	if size := math.Abs(x); size >= math.Pow10(digits-1) && size < 1e15 {
		return Fixed(x, 0)
	}
	return Rounded(x, digits)
}

// Fixed spells a number with so many decimals. What rounds to zero has no sign.
func Fixed(x float64, decimals int) string {
	text := strconv.FormatFloat(x, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// ToPrecision spells x to the second significant digit of its standard deviation, or to six digits if it has none.
func ToPrecision(x, std float64) string {
	if !(std > 1e-7*math.Abs(x)) {
		return Rounded(x, 6)
	}
	place := int(math.Floor(math.Log10(std))) - 1
	unit := math.Pow10(place)
	return Fixed(math.Round(x/unit)*unit, max(-place, 0))
}

// Decimals counts the decimals that x needs once it is rounded to the most allowed.
func Decimals(x float64, most int) int {
	_, fraction, _ := strings.Cut(Fixed(x, most), ".")
	return len(strings.TrimRight(fraction, "0"))
}
