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
}

//nolint:misspell // The words are not all English.
var (
	// explanation is a mark and its meaning, as in "- nil" or "Symbols: x = suppressed; ...".
	explanation = regexp.MustCompile(`(?:^|[;,:.] )["'“(]?([-–—/.x*fsucd]{1,3})["'”)]?(?: ?[=:] ?| )([^;]{3,70})`)
	zeroWords   = regexp.MustCompile(`\b(zero|nil|nihil|nichts vorhanden|genau null|néant|cero|noll|nul|none)\b`)
	hiddenWords = regexp.MustCompile(`not (yet )?(avail|applic|publi)|unavail|missing|no data|suppress|confiden|` +
		`withheld|unreliable|unknown|geheim|gesperrt|unbekannt|nicht sicher|secret|inibido|` +
		`no disponible|non disponible`)
	zeroDashOffice = regexp.MustCompile(`genesis-tabelle|genesis-online|destatis|statistisches bundesamt|` +
		`^© federal statistical office|^statisti(k|cs)_code|\bibge\b|\bsidra\b`)
)

func (l *Legend) read() {
	const topRows, bottomRows = 25, 80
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
}

func (l *Legend) readLine(line string) {
	l.dashIsZero = l.dashIsZero || zeroDashOffice.MatchString(line)
	for part := range strings.SplitSeq(line, ";") {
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
	if l == nil {
		return ""
	}
	if l.marks == nil {
		l.read()
	}
	return l.marks[strings.ToLower(mark)]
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
