package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"benchdesk/project/sheet/internal/ask"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/period"
)

// table is one block of rows with periods, and the headings above it.
type table struct {
	*sheet
	*clock
	// top is the first row that may hold headings.
	top int
	// headers are the rows of headings, and title is a line of text above the table.
	headers []int
	title   string
	// nameRows are those of the headers that name the series.
	nameRows []int
	// context is the lines above the headings that say what the table holds.
	context []string
	// calendarRow is the heading that holds quarters or months, or -1.
	calendarRow int
	// roles has the role of each column, and spoilt the cells of keyed series that could not be read.
	roles  []Role
	spoilt map[[2]int32]bool
	// crosses counts the cells that hold a lone x.
	crosses int

	rows []dataRow
	// labels holds each different label once, and labelRows the first row that has it.
	labels    []period.Label
	labelRows []int
	labelIDs  map[period.Label]int32
}

type dataRow struct{ row, label int32 }

func (s *sheet) newTable(k *clock, top int) *table {
	return &table{
		sheet: s, clock: k, top: top, calendarRow: -1,
		labelIDs: map[period.Label]int32{}, roles: make([]Role, k.view.Columns),
	}
}

// readAll reads the table, and returns the one that follows it, or nil.
func (t *table) readAll() (*table, error) {
	if err := t.findHeaders(); err != nil {
		return nil, err
	}
	next, err := t.walk()
	if err == nil && len(t.rows) > 0 {
		err = t.build()
	}
	return next, err
}

// content counts the numbers and the other text of a row, outside the columns of periods.
func (t *table) content(row int) (values, texts int) {
	for c := range t.view.Columns {
		if cell := t.view.At(row, c); cell.Text != "" && !t.owns(c) {
			values += count(isValue(cell))
			texts += count(isText(cell))
		}
	}
	return values, texts
}

func (t *table) isBlank(row int) bool {
	return t.text(row) == "" && t.onlyPeriod(row)
}

// onlyPeriod reports whether a row is empty outside the columns of periods.
func (t *table) onlyPeriod(row int) bool {
	for c := range t.view.Columns {
		if !t.owns(c) && t.view.At(row, c).Text != "" {
			return false
		}
	}
	return true
}

// firstRow finds where the data begin. A period in the title has no values beside it, and headings below it.
func (t *table) firstRow() int {
	start := -1
	for row := t.first; row < t.view.Rows; row++ {
		l := t.parse(t.view.At(row, t.column))
		values, texts := t.content(row)
		labelled := t.view.At(row, t.column).Text != ""
		switch {
		case l.HasYear() && start < 0:
			start = row
		case l.Form == period.None && values == 0 && (labelled || texts > 0 && t.part < 0):
			start = -1
		}
		if start >= 0 && values > 0 {
			return start
		}
	}
	return t.first
}

// walk collects the rows of the table. If another table follows, it returns that one.
func (t *table) walk() (*table, error) {
	var skipped []int
	for row := t.first; row < t.view.Rows; row++ {
		l, err := t.periodOf(row)
		if err != nil {
			return nil, err
		}
		if !l.HasYear() || len(skipped) > 0 && l.Form != period.Year && t.isFootnote(row) {
			if !t.isBlank(row) {
				skipped = append(skipped, row)
			}
			continue
		}
		if len(skipped) > 0 {
			if next, err := t.interruption(skipped, row, l); next != nil || err != nil {
				return next, err
			}
			skipped = nil
		}
		if !t.holdsFlags(row, l) {
			t.add(row, l)
		}
	}
	namesRows := func(row int) bool { return hasText(t.view, row, t.column+1) }
	if t.view.Turned && (len(t.headers) == 0 || !t.Former && !slices.ContainsFunc(t.headers, namesRows)) {
		// The names may stand after the values.
		t.headers = slices.DeleteFunc(slices.Clone(skipped), func(row int) bool {
			values, texts := t.content(row)
			return values > 0 || texts == 0
		})
	}
	return nil, t.leaveOut(skipped, true)
}

// holdsFlags reports whether a column with no numbers is headed Y2000F, after the figures of Y2000.
func (t *table) holdsFlags(row int, l period.Label) bool {
	if !t.view.Turned || len(t.rows) == 0 {
		return false
	}
	last := t.rows[len(t.rows)-1]
	return t.labels[last.label] == l && t.part < 0 && t.view.At(row, t.column).Text != "" &&
		t.text(row) != t.text(int(last.row)) && t.numbersIn(row) == 0
}

// hasText reports whether a row has anything from a column on.
func hasText(v grid.View, row, from int) bool { return columnHas(v.Turn(), row, from, isFilled) }

// isFootnote reports whether a period stands alone at the foot of the sheet, as the date of a download does.
func (t *table) isFootnote(row int) bool {
	return t.onlyPeriod(row) && (row+1 == t.view.Rows || t.parse(t.view.At(row+1, t.column)).Form == period.None)
}

func (t *table) add(row int, l period.Label) {
	if n := len(t.rows); n > 0 && t.labels[t.rows[n-1].label] == l {
		t.rows = append(t.rows, dataRow{int32(row), t.rows[n-1].label})
		return
	}
	id, ok := t.labelIDs[l]
	if !ok {
		id = int32(len(t.labels))
		t.labelIDs[l], t.labels, t.labelRows = id, append(t.labels, l), append(t.labelRows, row)
	}
	t.rows = append(t.rows, dataRow{int32(row), id})
}

// interruption deals with rows that have no period, and come before one that has.
// They begin a new table if they are other headings, or if the periods then start again or change their frequency.
func (t *table) interruption(skipped []int, row int, l period.Label) (*table, error) {
	at := slices.IndexFunc(skipped, func(r int) bool { values, _ := t.content(r); return values == 0 })
	_, again := t.labelIDs[l]
	if at >= 0 && !t.Former && !t.view.Turned && t.text(skipped[at]) != "" {
		again = again || !slices.ContainsFunc(t.labels, func(other period.Label) bool {
			return (other.Form == period.Year) == (l.Form == period.Year)
		})
	}
	if at < 0 || len(t.rows) == 0 || !again && !slices.ContainsFunc(skipped, t.isNewHeader) {
		return nil, t.leaveOut(skipped, false)
	}
	k := *t.clock
	k.first, k.position, k.direction = row, 0, 0
	next := t.newTable(&k, skipped[at])
	next.headers = t.headers
	return next, t.leaveOut(skipped[:at], true)
}

func (t *table) isNewHeader(row int) bool {
	values, texts := t.content(row)
	if values > 0 || texts == 0 || slices.ContainsFunc(t.headers, func(h int) bool { return t.sameCells(h, row) }) {
		return false
	}
	if namesTime(t.view.At(row, t.column).Text) {
		return true
	}
	// In a turned view, text with no period may be a column of flags.
	before, _ := t.content(int(t.rows[len(t.rows)-1].row))
	return !t.view.Turned && texts >= before && !strings.ContainsAny(t.text(row), digits)
}

func (t *table) sameCells(a, b int) bool {
	for c := range t.view.Columns {
		if t.view.At(a, c) != t.view.At(b, c) {
			return false
		}
	}
	return true
}

const digits = "0123456789"

// leaveOut notes rows that have no period. One with values must plainly be a total or a footnote.
func (t *table) leaveOut(rows []int, atEnd bool) error {
	for _, row := range rows {
		text := t.text(row)
		values, _ := t.content(row)
		switch {
		case values == 0 && (atEnd || text == ""):
		case values == 0, t.isTotal(row), atEnd && t.isRemark(row), t.Unreadable == Skip:
			t.list("Left out for having no period", t.view.RowName(row)+quoted(text))
		default:
			return t.askPeriod(row)
		}
	}
	return nil
}

// isRemark reports whether words stand in place of the period, as in a footnote or a summary such as "Year to date".
// Words that could be a misspelt period must be long, or be set apart from the table.
func (t *table) isRemark(row int) bool {
	const footnoteLength, shortestWord = 24, 4
	text := t.text(row)
	if text == "" && t.column > 0 { // The remark may start further left.
		text = t.view.At(row, 0).Text
	}
	inPart := t.part >= 0 && t.view.At(row, t.part).Text != ""
	switch {
	case len(text) > footnoteLength, changeLabel.MatchString(text):
		return true
	case len(t.rows) > 0 && t.isApart(row):
		return len(strings.Trim(text, digits+" ")) > shortestWord
	}
	return t.text(row) != "" && !strings.ContainsAny(text, digits) && !inPart &&
		t.parse(t.view.At(row, t.column)).Form == period.None
}

// isApart reports whether a row with no numbers lies between the last row of the table and a row below it.
func (t *table) isApart(row int) bool {
	last := int(t.rows[len(t.rows)-1].row)
	return row > last+1 && t.numbersIn(last+1) == 0
}

// isTotal looks for a word such as "Total" in place of the period, or else at the start of the row.
func (t *table) isTotal(row int) bool {
	return totalLabel.MatchString(heading(cmp.Or(t.text(row), t.view.At(row, 0).Text)))
}

func (t *table) askPeriod(row int) error {
	ref, text := t.view.Ref(row, t.column), t.text(row)
	cause := fmt.Sprintf("cell %s: %q is not a period, such as 2023, 2023-Q4, 2023-12 or 2023-12-31",
		ref, shorten(text))
	if text == "" {
		cause = fmt.Sprintf("cell %s has no period, but %s has values", ref, t.view.RowName(row))
	}
	return ask.New(ask.Unreadable, []string{string(Skip)}, "%s", cause)
}
