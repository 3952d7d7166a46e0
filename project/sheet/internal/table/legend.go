package table

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"benchdesk/project/sheet/internal/ask"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/number"
)

// Legend is what the text around the tables of a file says of marks such as - and x. It is read when first needed.
type Legend struct {
	Sheets []*grid.Grid

	marks map[string]Dash
	// dashIsZero says that the file is from an office whose dash means exactly zero.
	dashIsZero bool
	// bracketsDoubt says that brackets mark a figure as uncertain, and not as negative.
	bracketsDoubt bool
}

// A legend is sought in the first and the last rows of a sheet.
const topRows, bottomRows = 25, 80

//nolint:misspell // The words are not all English.
var (
	// explanation is a mark and its meaning, as in "- nil" or "Symbols: x = suppressed; ...".
	explanation = regexp.MustCompile(`(?:^|[;,:.] )["'“(]?([-–—/.x*fsucd]{1,3})["'”)]?(?: ?[=:] ?| )([^;]{3,70})`)
	zeroWords   = regexp.MustCompile(`\b(zero|nil|nihil|nichts vorhanden|genau null|néant|cero|noll|nul|none)\b`)
	hiddenWords = regexp.MustCompile(`not (yet )?(avail|applic|publi)|unavail|missing|no data|suppress|confiden|` +
		`withheld|unreliable|unknown|geheim|gesperrt|unbekannt|nicht sicher|secret|inibido|` +
		`no disponible|non disponible`)
	// At the German office a dash is zero, a stroke is missing and brackets mark doubt. The Brazilian shares the dash.
	germanOffice = regexp.MustCompile(`genesis-tabelle|genesis-online|destatis|statistisches bundesamt|` +
		`^© federal statistical office|^statisti(k|cs)_code`)
	brazilianOffice = regexp.MustCompile(`\bibge\b|\bsidra\b`)
	bracketWords    = regexp.MustCompile(`\( ?(zahl|chiffre|x+)? ?\)|brackets|parenth[eè]s|klammer|haakjes`)
	doubtWords      = regexp.MustCompile(`reliab|uncertain|caution|small sample|sample size|aussage|unsicher|` +
		`zuverlässig|stichprobe|fiab|précaution|betrouwba`)
	grade = regexp.MustCompile(`^[A-D]\b.{0,12}\b[Qq]ualit[yé]`)
)

// read reads the legend if that has not been done, and reports whether there is one.
func (l *Legend) read() bool {
	if l == nil || l.marks != nil {
		return l != nil
	}
	l.marks = map[string]Dash{}
	for _, g := range l.Sheets {
		v := g.All()
		for row := 0; row < v.Rows; row++ {
			if row == topRows {
				row = max(row, v.Rows-bottomRows)
			}
			if !hasValue(v, row, -1) {
				l.readLine(strings.ToLower(strings.Join(cellsOf(v, row), " ")))
			}
		}
	}
	return true
}

func (l *Legend) readLine(line string) {
	if germanOffice.MatchString(line) {
		l.dashIsZero, l.bracketsDoubt = true, true
		l.marks["/"], l.marks["x"] = Missing, Missing
	}
	l.dashIsZero = l.dashIsZero || brazilianOffice.MatchString(line)
	for part := range strings.SplitSeq(line, ";") {
		explainsBrackets := bracketWords.MatchString(part) && !strings.Contains(part, "negativ")
		l.bracketsDoubt = l.bracketsDoubt || explainsBrackets && doubtWords.MatchString(part)
		m := explanation.FindStringSubmatch(strings.TrimSpace(part))
		if m == nil {
			continue
		}
		mark := m[1]
		if number.IsDash(mark) {
			mark = "-"
		}
		switch zero, hidden := zeroWords.MatchString(m[2]), hiddenWords.MatchString(m[2]); {
		case zero && !hidden:
			l.marks[mark] = Zero
		case hidden && !zero:
			l.marks[mark] = Missing
		}
	}
}

// meaning is what the file says that a mark stands for, or "".
func (l *Legend) meaning(mark string) Dash {
	if !l.read() {
		return ""
	}
	return l.marks[strings.ToLower(mark)]
}

// dropGrades takes off the figures the letters that the sheet's legend explains as their quality.
// Without that, 5B may be billions and 1A a code.
func (s *sheet) dropGrades() {
	v, grades := s.grid.All(), ""
	for row := max(0, v.Rows-bottomRows); row < v.Rows && !s.Former; row++ {
		first := v.At(row, 0).Text
		isLetter := len(first) == 1 || len(first) > 1 && strings.IndexByte(" :=", first[1]) >= 0
		if isLetter && grade.MatchString(strings.Join(cellsOf(v, row), " ")) {
			grades += first[:1]
		}
	}
	if grades == "" {
		return
	}
	s.grid = s.grid.Edited(func(row, column int, cell grid.Cell) grid.Cell {
		figure := grid.Cell{Text: strings.TrimSpace(strings.TrimRight(cell.Text, grades))}
		if column == 0 || figure.Text == cell.Text || !isValue(figure) {
			return cell
		}
		s.list(flagsNote, fmt.Sprintf("%q in cell %s", shorten(cell.Text), v.Ref(row, column)))
		return figure
	})
}

// bracketed is the value of a figure in brackets, which x takes for negative.
func (t *table) bracketed(x float64, row int, c *column) float64 {
	if t.Legend.read() && t.Legend.bracketsDoubt {
		t.list("Read as positive, since brackets mark uncertain figures in this file", t.quote(row, c.index))
		return -x
	}
	t.list("Read as negative for their brackets", t.quote(row, c.index))
	return x
}

// isLikeMissingCode reports whether a number is one that publishers write where they have no figure.
func isLikeMissingCode(x float64) bool {
	switch x {
	case -9.99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999, -999999:
		return true
	}
	return false
}

// isCross reports whether text is a lone x. One may be a slip, but several are figures that were suppressed.
func isCross(text string) bool { return text == "x" || text == "X" }

// dash is the value of a lone dash: as the user says, else as the file's legend or publisher has it, else missing.
func (t *table) dash(row int, c *column) float64 {
	if t.dashes == "" {
		t.dashes = t.settleDash(t.quote(row, c.index))
		t.Found.Dash = t.dashes
	}
	if t.dashes == Zero {
		return 0
	}
	return math.NaN()
}

func (t *table) settleDash(example string) Dash {
	if t.Dash != "" {
		return t.Dash
	}
	if t.Former {
		return Missing
	}
	if meaning := t.Legend.meaning("-"); meaning != "" {
		t.note(fmt.Sprintf("A dash was read as %s, as the file's legend says: %s.", meaning, example))
		return meaning
	}
	taken, other, reason := Missing, Zero, "though some offices mean zero by it"
	if t.Legend != nil && t.Legend.dashIsZero {
		taken, other, reason = Zero, Missing, "which is what this publisher means by it"
	}
	t.assume(&ask.Question{
		Key: ask.Dash, Answers: []string{string(taken), string(other)},
		Cause: fmt.Sprintf("a dash, such as %s, was read as %s, %s", example, taken, reason),
	})
	return taken
}
