package grid

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// numberFormat is the sections of a cell's format. The first that takes a number says what kind it is.
type numberFormat []section

// section takes the numbers that stand in a relation, such as "<=", to a limit. With no relation it takes all.
type section struct {
	relation string
	limit    float64
	kind     Kind
}

func (s section) takes(x float64) bool {
	switch {
	case s.relation == "":
		return true
	case x < s.limit:
		return strings.Contains(s.relation, "<")
	case x > s.limit:
		return strings.Contains(s.relation, ">")
	}
	return strings.Contains(s.relation, "=")
}

// builtInFormat follows the table of formats in ECMA-376, 18.8.30.
func builtInFormat(id int) numberFormat {
	switch {
	case id == 9 || id == 10:
		return numberFormat{{kind: Percent}}
	case id >= 14 && id <= 17, id == 22, id >= 27 && id <= 31, id >= 34 && id <= 36, id >= 50 && id <= 58:
		return numberFormat{{kind: Date}}
	}
	return nil
}

var (
	// formatLiterals are the parts of a number format that say nothing of the number.
	formatLiterals  = regexp.MustCompile(`"[^"]*"|\[[^\]<>=][^\]]*\]|[\\_*].`)
	formatCondition = regexp.MustCompile(`\[([<>=]+)([^\]]*)\]`)
)

// parseFormat reads a format code (ECMA-376, 18.8.31). It returns nil for one that shows plain numbers only.
func parseFormat(code string) numberFormat {
	const numberSections = 3 // The fourth is for text.
	texts := strings.SplitN(strings.ToLower(formatLiterals.ReplaceAllString(code, "")), ";", numberSections+1)
	texts = texts[:min(len(texts), numberSections)]
	bySign := [][]string{{""}, {">=", ""}, {">", "<", ""}}[len(texts)-1]
	var format numberFormat
	plain := true
	for i, text := range texts {
		s := section{relation: bySign[i]}
		if m := formatCondition.FindStringSubmatch(text); m != nil {
			s.relation = m[1]
			s.limit, _ = strconv.ParseFloat(strings.TrimSpace(m[2]), 64)
			text = strings.Replace(text, m[0], "", 1)
		}
		s.kind = sectionKind(text)
		// A section that shows no digits, as a dash for zero does, leaves the number what the others are.
		if i > 0 && s.kind == Number && !strings.ContainsAny(text, "0#g") {
			s.kind = format[0].kind
		}
		format, plain = append(format, s), plain && s.kind == Number
	}
	if plain {
		return nil
	}
	return format
}

func sectionKind(code string) Kind {
	switch {
	case strings.Contains(code, "%"):
		return Percent
	case strings.ContainsAny(code, "#?") || strings.Contains(code, "standard"):
		return Number
	case strings.ContainsAny(code, "yd") || strings.Contains(code, "mmm"):
		return Date
	}
	return Number
}

func (f numberFormat) kind(x float64) Kind {
	for _, s := range f {
		// Nought is the same in per cent, so a section of its own does not set it apart from its column.
		if s.takes(x) || x == 0 && s.kind == Percent {
			return s.kind
		}
	}
	return Number
}

// styles is what the styles of an Excel workbook, new or old, say of its cells.
type styles struct {
	cells    []cellStyle
	custom   map[int]numberFormat
	from1904 bool
}

type cellStyle struct {
	formatID, indent int
	format           numberFormat
}

func (s *styles) at(index int) cellStyle {
	if index < 0 || index >= len(s.cells) {
		return cellStyle{}
	}
	return s.cells[index]
}

func (s *styles) define(id int, code string) {
	if s.custom == nil {
		s.custom = map[int]numberFormat{}
	}
	s.custom[id] = parseFormat(code)
}

// resolve is called once all formats and styles are known.
func (s *styles) resolve() {
	for i, style := range s.cells {
		format, ok := s.custom[style.formatID]
		if !ok {
			format = builtInFormat(style.formatID)
		}
		s.cells[i].format = format
	}
}

func (s *styles) number(value string, style int) Cell {
	format := s.at(style).format
	if format == nil {
		return Cell{value, Number}
	}
	x, err := strconv.ParseFloat(value, 64)
	kind := format.kind(x)
	if kind != Date {
		return Cell{value, kind}
	}
	const lastSerial = 2958465 // 31 December 9999
	if err != nil || !(x >= 0 && x <= lastSerial) {
		return Cell{value, Number}
	}
	const halfSecond = 0.5 / (24 * 60 * 60) // Excel shows a moment this close to midnight as the next day.
	return Cell{SerialDate(int(x+halfSecond), s.from1904).Format(time.DateOnly), Date}
}

// SerialDate is the day that Excel stores as a number. Its 1900 system counts a 29 February 1900 that never was.
func SerialDate(serial int, from1904 bool) time.Time {
	switch {
	case from1904:
		return time.Date(1904, 1, 1+serial, 0, 0, 0, 0, time.UTC)
	case serial <= 60:
		return time.Date(1900, 1, serial, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1900, 1, serial-1, 0, 0, 0, 0, time.UTC)
}

// isoDate is the day of a moment such as 2020-03-31T12:00:00, rounded to the second as a serial date is.
func isoDate(moment string) Cell {
	t, err := time.Parse("2006-01-02T15:04:05", strings.TrimSuffix(moment, "Z"))
	if err != nil {
		day, _, _ := strings.Cut(moment, "T")
		return Cell{day, Date}
	}
	return Cell{t.Round(time.Second).Format(time.DateOnly), Date}
}

// richText joins the runs of a cell's text. It puts a raised footnote mark that touches a figure after it in
// brackets, lest 151.7 with note 1 become 151.71 or 1151.7.
type richText struct {
	text []byte
	// raised is the raised runs since the last that was not, and leading those before the first.
	raised, leading []byte
}

var (
	endsInDigit  = regexp.MustCompile(`\d\s*$`)
	startsFigure = regexp.MustCompile(`^\s*[-−+(]?[.,]?\d`)
)

func (t *richText) add(run string, raised bool) {
	if raised {
		t.raised = append(t.raised, run...)
	} else if run != "" {
		t.settleRaised(run)
		t.text = append(t.text, run...)
	}
}

func (t *richText) settleRaised(next string) {
	const tailBytes = 16
	switch {
	case len(t.raised) == 0:
	case len(t.text) == 0 && startsFigure.MatchString(next):
		t.leading = t.raised
	case endsInDigit.Match(t.text[max(0, len(t.text)-tailBytes):]):
		t.text = append(t.text, footnote(t.raised)...)
	default:
		t.text = append(t.text, t.raised...)
	}
	t.raised = nil
}

func footnote(mark []byte) string {
	text := strings.Trim(string(mark), "()[] ")
	if text == "" {
		return string(mark)
	}
	return " [" + text + "]"
}

func (t *richText) String() string {
	t.settleRaised("")
	return string(t.text) + footnote(t.leading)
}
