// Package period reads periods as people and statistical offices spell them.
// Parse says what one cell can mean, and Resolve lets the whole column decide.
package period

import (
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"benchdesk/core/series"
)

// Form is the way in which a label names its period.
type Form uint8

const (
	// None is text that names no period.
	None Form = iota
	// Year is 2023, or a fiscal year.
	Year
	// Part is 2023Q4 or Feb 2023: the Nth period of frequency Freq.
	Part
	// Numbered is 2023:4 or 2023-04: the Nth period of a frequency that the column decides.
	Numbered
	// Date is day Day of month N.
	Date
	// Loose is 01/02/2023 or 01/02/23, whose numbers are kept in Day, N and Year as they stand.
	Loose
	// Serial is 45000: Excel's number N for a day.
	Serial
	// Position is Q4 or Feb, with no year. Its frequency is annual for the average of a year, as M13.
	Position
	// Fraction is 2023.25: the period that begins N twelfths into the year.
	Fraction
)

// Label is what one cell says of a period.
type Label struct {
	Form         Form
	Freq         series.Frequency
	Year, N, Day int
	// Mark is the first character between numbers.
	Mark rune
	// Bare labels could as well be values.
	Bare bool
	// Code positions, such as M2 or S1, could as well be names.
	Code bool
	// Fiscal years are known by the year in which they start.
	Fiscal bool
	// Unsure years, such as FY2020, may be named after their start or their end.
	Unsure bool
	// Rolling labels, such as Feb-Apr 2023, name three months. They are known by the middle one.
	Rolling bool
	// Spanned positions, such as Apr-Jun, name their months, and so are those of the calendar in any kind of year.
	Spanned bool
	// Roman parts are quarters, unless others of the column go beyond IV.
	Roman bool
	// Weeks are known by their Sunday.
	Week bool
	// Short years have two digits, and Padded numbers too.
	Short, Padded bool
}

// HasYear reports whether the label names a period on its own.
func (l Label) HasYear() bool { return l.Form != None && l.Form != Position }

// token is a run of digits or of letters.
type token struct {
	word          string
	value, digits int
}

func (t token) isYear() bool  { return t.digits == 4 && t.value >= 1000 && t.value < 3000 }
func (t token) isSmall() bool { return t.digits == 1 || t.digits == 2 }

var (
	timeOfDay = regexp.MustCompile(`[T ]\d{1,2}:\d\d(:\d\d(\.\d+)?)?( ?[AaPp][Mm])? ?(Z|UTC|[-+]\d\d:?\d\d)?$`)
	footnote  = regexp.MustCompile(`(?:\s*(?:[(\[](?:[a-z]{1,12}\.?|(?:[Nn]ote )?\d{1,2}|[EFPR]` +
		`|(?:YR)?\d{4}\w{0,3})[)\]]|[*†‡¹²³⁴⁵⁶⁷⁸⁹⁰⁾]+)|\s[\dper][)/]|\s/[a-z]\d?)+$`)
	// commaYear is 2023.04 or 2023.25 as a spreadsheet with decimal commas writes it.
	commaYear = regexp.MustCompile(`^\d{4},\d+$`)
	// partOfParts is 2023.1/4, the first of four quarters.
	partOfParts = regexp.MustCompile(`^(\d{4})[. ]+([1-4])/([24])$`)
)

// longestLabel spares the work of reading titles and notes.
const longestLabel = 48

// Parse reads a cell that has no space around it.
func Parse(text string) Label {
	if text == "" || len(text) > longestLabel {
		return Label{}
	}
	if len(text) > 5 && text[4] == ',' && commaYear.MatchString(text) {
		text = text[:4] + "." + text[5:]
	}
	if strings.Trim(text, "0123456789.") == "" && strings.Count(text, ".") < 2 {
		return parseBare(text)
	}
	if strings.Contains(text, ":") {
		text, _, _ = strings.Cut(text, ": ") // SDMX joins a code and its label so.
		text = timeOfDay.ReplaceAllString(text, "")
	}
	if last := text[max(0, len(text)-1):]; last < "0" || last > "9" || strings.Contains(text, " /") {
		text = footnote.ReplaceAllString(text, "")
	}
	if l, ok := parseNumberedMonths(text); ok {
		return l
	}
	if l, ok := parsePartOfParts(text); ok {
		return l
	}
	tokens, mark := tokenise(fromAsian(text))
	var numbers []token
	var words []string
	for _, t := range tokens {
		if t.digits > 0 {
			numbers = append(numbers, t)
		} else {
			words = append(words, t.word)
		}
	}
	switch {
	case len(words) == 0:
		return parseNumbers(numbers, mark)
	case len(words) == 1 && (words[0] == "w" || words[0] == "week"):
		return parseWeek(numbers)
	case len(words) == 1 && joiners[words[0]]:
		return parseYearToYear(numbers)
	case len(words) == 1 && months[words[0]] > 0:
		return parseMonth(months[words[0]], numbers, tokens[0].digits == 0)
	case len(words) == 1 && romanMonths[words[0]] > len(romans):
		return parseRomanMonth(text, words[0], numbers)
	case len(words) == 1:
		return parseUnit(words[0], tokens, numbers)
	case len(words) == 2 && romans[words[0]] > 0:
		return parsePart(words[1], token{value: romans[words[0]], digits: 1}, numbers)
	case len(words) == 2 && romans[words[1]] > 0:
		return parsePart(words[0], token{value: romans[words[1]], digits: 1}, numbers)
	}
	if l := parseEnded(words, numbers); l.Form != None {
		return l
	}
	return parseNamedMonths(tokens)
}

func parsePartOfParts(text string) (Label, bool) {
	if !strings.HasSuffix(text, "/4") && !strings.HasSuffix(text, "/2") {
		return Label{}, false
	}
	m := partOfParts.FindStringSubmatch(text)
	if m == nil || m[2] > m[3] {
		return Label{}, false
	}
	year, _ := strconv.Atoi(m[1])
	return Label{Form: Part, Freq: series.Frequency(m[3][0] - '0'), Year: year, N: int(m[2][0] - '0')}, true
}

// tokenise drops accents and filler words. It returns nothing for text with characters that no period has.
func tokenise(text string) (tokens []token, mark rune) {
	text = strings.ToLower(strings.Map(dropAccent, norm.NFKD.String(text)))
	for text != "" {
		word := text[:len(text)-len(strings.TrimLeftFunc(text, unicode.IsLetter))]
		digits := text[:len(text)-len(strings.TrimLeft(text, "0123456789"))]
		switch {
		case digits != "":
			value, _ := strconv.Atoi(digits)
			tokens = append(tokens, token{value: value, digits: len(digits)})
		case ordinals[word] > 0:
			tokens = append(tokens, token{value: ordinals[word], digits: 1})
		case word != "" && !fillers[word]:
			tokens = append(tokens, token{word: word})
		case word != "":
		case !strings.Contains(" -/.,:_'", text[:1]), len(tokens) == 0 && text[0] == '-':
			return nil, 0
		case mark == 0 || mark == ' ':
			mark = rune(text[0])
		}
		text = text[max(1, len(word), len(digits)):]
	}
	return tokens, mark
}

func dropAccent(c rune) rune {
	switch {
	case unicode.Is(unicode.Mn, c):
		return -1
	case c == '−' || c >= '‐' && c <= '—':
		return '-'
	case unicode.IsSpace(c):
		return ' '
	}
	return c
}

// parseBare reads 2023, 2023.4, 20234, 202304, 20230415 and 45000.
func parseBare(text string) (l Label) {
	whole, fraction, _ := strings.Cut(text, ".")
	value, _ := strconv.Atoi(whole)
	n, _ := strconv.Atoi(fraction)
	year := func(rest int) bool { return token{value: value / rest, digits: 4}.isYear() }
	switch digits := len(whole); {
	case digits == 4 && year(1) && n == 0 && len(fraction) < 2:
		l = Label{Form: Year, Year: value}
	case digits == 4 && year(1) && n >= 1 && (len(fraction) == 1 && n <= 4 || len(fraction) == 2 && n <= 12):
		l = Label{Form: Numbered, Year: value, N: n, Mark: '.', Padded: len(fraction) == 2}
	case digits == 4 && year(1) && twelfths(fraction) > 0:
		l = Label{Form: Fraction, Year: value, N: twelfths(fraction), Mark: '.'}
	case strings.Trim(fraction, "0") != "":
	case digits == 5 && value >= 10000:
		l = Label{Form: Serial, N: value}
	case digits == 6 && year(100) && value%100 >= 1 && value%100 <= 12:
		l = Label{Form: Numbered, Year: value / 100, N: value % 100, Padded: true}
	case digits == 6 && year(100) && value%100 == 13: // The total of the year, at the US energy office.
		l = Label{Form: Year, Year: value / 100}
	case digits == 8 && year(10000):
		l = date(value/10000, value/100%100, value%100)
	}
	l.Bare = l.Form != None
	return l
}

func date(year, month, day int) Label {
	if !validDate(year, month, day) {
		return Label{}
	}
	return Label{Form: Date, Year: year, N: month, Day: day}
}

func validDate(year, month, day int) bool {
	return month >= 1 && month <= 12 && time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Day() == day
}

func parseNumbers(n []token, mark rune) Label {
	switch {
	case len(n) == 1 && n[0].isYear():
		return Label{Form: Year, Year: n[0].value}
	case len(n) == 2 && mark != ',' && mark != ' ':
		return parsePair(n[0], n[1], mark)
	case len(n) != 3 || !n[1].isSmall() || mark == ',' || mark == ':':
	case n[0].isYear() && n[2].isSmall():
		return date(n[0].value, n[1].value, n[2].value)
	case n[0].isSmall() && (n[2].isYear() || n[2].digits == 2):
		l := Label{Form: Loose, Day: n[0].value, N: n[1].value, Year: n[2].value, Short: n[2].digits == 2, Mark: mark}
		for _, order := range orders {
			if l.inOrder(order).Form != None {
				return l
			}
		}
	}
	return Label{}
}

func parsePair(a, b token, mark rune) Label {
	if a.isSmall() && b.isYear() {
		a, b = b, a
	}
	switch {
	case !a.isYear():
	case b.isSmall() && b.value >= 1 && b.value <= 12:
		return Label{Form: Numbered, Year: a.value, N: b.value, Mark: mark, Padded: b.digits == 2}
	case mark != '/' && mark != '-':
	case follows(a, b):
		return Label{Form: Year, Year: a.value, Fiscal: true}
	}
	return Label{}
}

// parseMonth refuses 23-Feb, which is as often a day as a year.
func parseMonth(month int, n []token, monthFirst bool) Label {
	switch {
	case len(n) == 0:
		return Label{Form: Position, Freq: series.Monthly, N: month}
	case len(n) == 1 && (n[0].isYear() || n[0].digits == 2 && monthFirst):
		return Label{Form: Part, Freq: series.Monthly, Year: n[0].value, N: month, Short: n[0].digits == 2}
	case len(n) == 2 && n[0].isYear() && n[1].isSmall():
		return date(n[0].value, month, n[1].value)
	case len(n) == 2 && n[0].isSmall() && (n[1].isYear() || n[1].digits == 2):
		l := date(n[1].value, month, n[0].value)
		l.Short = l.Form != None && n[1].digits == 2
		return l
	}
	return Label{}
}

// parseRomanMonth reads 2023 V. In small letters, v and x are flags.
func parseRomanMonth(text, word string, n []token) Label {
	if len(n) != 1 || !n[0].isYear() || strings.Contains(text, word) {
		return Label{}
	}
	return Label{Form: Part, Freq: series.Monthly, Year: n[0].value, N: romanMonths[word], Roman: true}
}

// parseUnit reads a label with one word that is not a month: 2023 IV, Q4, 2023Q4, 4Q23, 2023/24 Q1.
func parseUnit(word string, tokens, numbers []token) Label {
	if romans[word] > 0 {
		l := parsePart("q", token{value: romans[word], digits: 1}, numbers)
		l.Code, l.Roman = l.Form == Position, l.Form != None
		return l
	}
	if units[word] == series.Annual && len(numbers) == 1 && numbers[0].isYear() {
		return Label{Form: Year, Year: numbers[0].value, Unsure: word == "fy"}
	}
	if word == "fy" && len(numbers) == 2 && follows(numbers[0], numbers[1]) {
		return Label{Form: Year, Year: numbers[0].value, Fiscal: true}
	}
	if word == "fye" && len(numbers) == 1 && numbers[0].isYear() {
		return Label{Form: Year, Year: numbers[0].value - 1, Fiscal: true}
	}
	if unit, position := cutRoman(word); position > 0 {
		return parsePart(unit, token{value: position, digits: 1}, numbers)
	}
	at := 0
	for tokens[at].digits > 0 {
		at++
	}
	// The position stands beside the word. After it comes first, unless that is the year, as in 4Q23.
	if at > 0 && tokens[at-1].digits == 1 || at == len(numbers) || !numbers[at].isSmall() {
		at--
	}
	if at < 0 || !numbers[at].isSmall() {
		return Label{}
	}
	return parsePart(word, numbers[at], append(numbers[:at:at], numbers[at+1:]...))
}

func parsePart(unit string, position token, year []token) Label {
	l := Label{Form: Part, Freq: units[unit], N: position.value}
	switch {
	case l.Freq == 0:
		return Label{}
	case l.Freq == series.Annual && l.N <= 1, position.digits == 2 && l.N == int(l.Freq)+1 && len(year) == 0:
		l.Freq, l.N = series.Annual, 1
	case l.N < 1 || l.N > int(l.Freq):
		return Label{}
	}
	switch {
	case len(year) == 0:
		l.Form, l.Code = Position, len(unit) == 1 && unit != "q"
	case len(year) == 1 && (year[0].isYear() || year[0].digits == 2 && l.Freq != series.Annual):
		l.Year, l.Short = year[0].value, year[0].digits == 2
	case len(year) == 2 && follows(year[0], year[1]) && l.Freq != series.Monthly:
		l.Year, l.Fiscal = year[0].value, true
	default:
		return Label{}
	}
	return l
}

// follows reports whether the second token is the year after the first, in two digits or four.
func follows(year, next token) bool {
	return year.isYear() && (next.value == year.value+1 || next.digits == 2 && next.value == (year.value+1)%100)
}

// cutRoman splits the word of 2023TIV, or gives no position.
func cutRoman(word string) (unit string, position int) {
	if units[word[:1]] != series.Quarterly && units[word[:1]] != series.HalfYearly {
		return "", 0
	}
	return word[:1], romans[word[1:]]
}

// AsFiscal reads a label such as 2011/12, which could be a month, as a fiscal year.
func (l Label) AsFiscal() (Label, bool) {
	if l.Form == Numbered && l.Padded && (l.Mark == '/' || l.Mark == '-') && l.N == (l.Year+1)%100 {
		return Label{Form: Year, Year: l.Year, Fiscal: true}, true
	}
	return l, l.Form == Year && l.Fiscal
}
