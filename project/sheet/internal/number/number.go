// Package number reads numbers as people and statistical offices spell them.
package number

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Status says what a cell is.
type Status uint8

// A cell is a value, a mark for a missing value, or anything else.
const (
	Unreadable Status = iota
	Missing
	Value
)

// Reading is what a cell can mean. Only its column can say which mark is the decimal one.
type Reading struct {
	Status Status
	// Point is the value if the decimal mark is a point, and Comma if it is a comma. One that cannot be is NaN.
	Point, Comma float64
	// Percent says that a per cent sign followed the value.
	Percent bool
	// Flagged says that a flag such as p followed the value.
	Flagged bool
	// Bracketed says that the value is negative for standing in brackets.
	Bracketed bool
}

var missingMarks = map[string]bool{
	":": true, "na": true, "n/a": true, "n.a.": true, "n.a": true, "nan": true, "null": true,
	"nd": true, "n.d.": true, "n/d": true, "#n/a": true, "#nv": true, "#n/b": true, "#n/d": true,
	"[x]": true, "[c]": true, "[z]": true, "[u]": true,
	"(na)": true, "(d)": true, "(s)": true, "(x)": true, "(nm)": true,
}

// isMissingMark also takes any run of dots, dashes or stars.
func isMissingMark(text string) bool {
	const longest = 12
	if len(text) > longest {
		return false
	}
	only := func(marks string) bool { return strings.Trim(text, marks) == "" }
	return only(".… ") || only("-") || only("*") || missingMarks[strings.ToLower(text)]
}

// IsDash reports whether text is a lone dash, which some offices write for zero and others for a missing value.
func IsDash(text string) bool {
	return text == "-" || text == "–" || text == "—" || text == "−" || text == "－"
}

// flag matches what may follow a value. Bare letters are only the status codes of statistical offices,
// so that 5k, 5 m and 5B are never taken for 5.
var flag = regexp.MustCompile(`(?:\s*(?:[(\[](?:[A-Za-z]{1,3}|(?:[Nn]ote )?\d{1,2})[)\]]|[*†‡¹²³⁴⁵⁶⁷⁸⁹⁰⁾]+)` +
	`|\s[bcdefinprsuz]{1,4}|\s?@[A-Z]|\s?[EFPRefpr])+$`)

// missingWithFlag is Eurostat's colon with any flags.
var missingWithFlag = regexp.MustCompile(`^:\s*[@A-Za-z]{1,5}$`)

// Parse reads a cell that has no space around it.
func Parse(text string) Reading {
	if r, ok := parsePlain(text); ok {
		return r
	}
	// The u is for unreliable, at the ONS and Eurostat.
	if text == "u" || strings.EqualFold(text, "not available") || strings.EqualFold(text, "not applicable") {
		return Reading{Status: Missing}
	}
	if first := unicode.ToLower(rune(text[0])); first >= 'a' && first <= 'z' && first != 'n' {
		return Reading{}
	}
	text = strings.Map(plainRune, width.Fold.String(text))
	if isMissingMark(text) || strings.HasPrefix(text, ":") && missingWithFlag.MatchString(text) {
		return Reading{Status: Missing}
	}
	r := parseSigned(text)
	if r.Status == Value || allDigits(text[len(text)-1:]) || strings.HasSuffix(text, "bn") {
		return r
	}
	if at := flag.FindStringIndex(text[1:]); at != nil {
		text = text[:1+at[0]]
		if isMissingMark(text) {
			return Reading{Status: Missing}
		}
		r = parseSigned(text)
		r.Flagged = r.Status == Value
	}
	return r
}

// parsePlain is the fast way for the usual cell, such as -12.5, which has one reading.
func parsePlain(text string) (Reading, bool) {
	point, digits, whole := -1, 0, uint64(0)
	for i := range len(text) {
		switch c := text[i]; {
		case c >= '0' && c <= '9':
			digits++
			whole = 10*whole + uint64(c-'0')
		case c == '-' && i == 0:
		case c == '.' && point < 0:
			point = i
		default:
			return Reading{}, false
		}
	}
	if text == "" {
		return Reading{Status: Missing}, true
	}
	// Up to 15 digits and their power of ten are exact, so their quotient is rounded as ParseFloat rounds.
	const exactDigits = 15
	x := float64(whole)
	if point >= 0 {
		x /= math.Pow10(len(text) - 1 - point)
	}
	if strings.HasPrefix(text, "-") {
		x = -x
	}
	var err error
	if digits == 0 || digits > exactDigits {
		x, err = strconv.ParseFloat(text, 64)
	}
	r := Reading{Status: Value, Point: x, Comma: x}
	if point >= 0 {
		r.Comma = math.NaN()
		if len(text)-point == len(".000") {
			unsigned, negative := strings.CutPrefix(text, "-")
			r.Comma = parseUnsigned(unsigned, ',')
			if negative {
				r.Comma = -r.Comma
			}
		}
	}
	return r, err == nil
}

func plainRune(c rune) rune {
	switch {
	case c == '−' || c >= '‐' && c <= '—':
		return '-'
	case c == '’' || c == 'ʼ':
		return '\''
	case unicode.IsSpace(c):
		return ' '
	}
	return c
}

// parseSigned reads a number with its sign, currency symbol and per cent sign, in any usual order.
func parseSigned(text string) Reading {
	var r Reading
	cut := func(prefix, suffix string) bool {
		text = strings.Trim(text, " €$£¥")
		found := len(text) > len(prefix)+len(suffix) && strings.HasPrefix(text, prefix) &&
			strings.HasSuffix(text, suffix)
		if found {
			text = text[len(prefix) : len(text)-len(suffix)]
		}
		return found
	}
	r.Percent = cut("", "%")
	r.Bracketed = cut("(", ")")
	negative := r.Bracketed || cut("-", "") || cut("", "-")
	if !negative {
		cut("+", "")
	}
	r.Percent = r.Percent || cut("", "%")
	text = strings.Trim(text, " €$£¥")
	r.Point, r.Comma = parseUnsigned(text, '.'), parseUnsigned(text, ',')
	if math.IsNaN(r.Point) && math.IsNaN(r.Comma) {
		return Reading{}
	}
	r.Status = Value
	if negative {
		r.Point, r.Comma = -r.Point, -r.Comma
	}
	return r
}

// parseUnsigned gives NaN unless text is a finite number with this decimal mark.
func parseUnsigned(text string, mark byte) float64 {
	exponent := ""
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		text, exponent = text[:i], text[i:]
	}
	whole, fraction, _ := strings.Cut(text, string(mark))
	if !allDigits(whole) {
		if exponent != "" || !groupedInThrees(whole) {
			return math.NaN()
		}
		whole = strings.ReplaceAll(whole, whole[len(whole)-4:][:1], "")
	}
	if !allDigits(fraction) || exponent != "" && !allDigits(strings.TrimLeft(exponent[1:], "+-")) {
		return math.NaN()
	}
	x, err := strconv.ParseFloat(whole+"."+fraction+exponent, 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// groupedInThrees reports whether text is like 12,345,678, with one kind of separator.
func groupedInThrees(text string) bool {
	if len(text) < len("1,000") || len(text)%4 == 0 || text[0] == '0' {
		return false
	}
	separator := text[len(text)-4]
	for i := range len(text) {
		if between := (len(text)-i)%4 == 0; between && text[i] != separator || !between && !allDigits(text[i:i+1]) {
			return false
		}
	}
	return strings.IndexByte(".,' ", separator) >= 0
}

func allDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return true
}

// Shift multiplies x by a power of ten in decimal, so that 0.041 becomes 4.1 and not 4.1000000000000005.
func Shift(x float64, places int) float64 {
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	shifted, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(power+places), 64)
	return shifted
}
