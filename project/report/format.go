package report

import (
	"math"
	"strings"

	"benchdesk/internal/words"
)

const shownDigits = 6

// Decimals is the number of decimals that the column shows, or -1 if each cell has its own.
func (c Column) Decimals() int {
	switch c.Format {
	case Integer:
		return 0
	case Percent:
		return 2
	case Probability, Ratio:
		return 3
	case Significant:
		return -1
	default:
		return alignedDecimals(c.Numbers)
	}
}

func alignedDecimals(values []float64) int {
	largest, whole := 0.0, true
	for _, x := range values {
		if !math.IsNaN(x) && !math.IsInf(x, 0) {
			largest, whole = max(largest, math.Abs(x)), whole && x == math.Trunc(x)
		}
	}
	if whole {
		return 0
	}
	if largest < 1e-4 {
		return -1
	}
	return min(max(shownDigits-1-int(math.Floor(math.Log10(largest))), 0), 6)
}

// Display returns the cells as a reader sees them.
func (c Column) Display(decimalComma bool) []string {
	if c.Numbers == nil {
		return c.Text
	}
	decimals := c.Decimals()
	cells := make([]string, len(c.Numbers))
	for i, x := range c.Numbers {
		switch {
		case math.IsNaN(x):
		case c.Styles != nil:
			cells[i] = inThousands(words.Fixed(x, c.Styles[i].Decimals), decimalComma)
		case c.Format == Probability && x < 0.001:
			cells[i] = "<0.001"
		case decimals < 0:
			cells[i] = words.Significant(x, shownDigits)
		default:
			cells[i] = words.Fixed(x, decimals)
		}
		if decimalComma {
			cells[i] = strings.Replace(cells[i], ".", ",", 1)
		}
	}
	return cells
}

// inThousands parts the digits of a number by commas, or by spaces that do not break where the comma marks decimals.
func inThousands(number string, decimalComma bool) string {
	separator := ","
	if decimalComma {
		separator = "\u00a0"
	}
	whole, _, _ := strings.Cut(number, ".")
	first := len(whole) - len(strings.TrimPrefix(whole, "-"))
	for end := len(whole) - 3; end > first; end -= 3 {
		number = number[:end] + separator + number[end:]
	}
	return number
}
