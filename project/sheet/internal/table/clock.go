package table

import (
	"fmt"
	"strconv"
	"time"

	"benchdesk/core/series"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/period"
)

// clock reads the period of each row. The year, the quarter or month, and the day may have columns of their own,
// and a year that is written once holds for the rows below.
type clock struct {
	axis
	// part and day are columns, or -1.
	part, day int
	// unit is the frequency that the heading of part names, or 0.
	unit series.Frequency

	// year is the last year written, position the last quarter or month under it, and direction the way they run.
	year                period.Label
	position, direction int
	parsed              map[string]period.Label
}

func newClock(a axis, former bool) *clock {
	k := &clock{axis: a, part: -1, day: -1, parsed: map[string]period.Label{}}
	if a.divider > 0 {
		k.part, k.unit = a.divider-1, period.Unit(k.headingOf(a.divider-1))
	}
	if !a.years || a.divider > 0 {
		return k
	}
	for c := range min(a.view.Columns, sampleColumns) {
		title := k.headingOf(c)
		near := c == a.column+1 || c == a.column-1
		switch {
		case c == a.column || weekHeading.MatchString(heading(title)):
		case dayHeading.MatchString(heading(title)):
			k.day = c
		case (near || namesTime(title)) && (k.part < 0 || period.Unit(title) > k.unit) && k.dividesYears(c, title):
			k.part, k.unit = c, period.Unit(title)
		case k.part < 0 && !former && !a.view.Turned && k.namesParts(c):
			k.part = c
		}
	}
	if k.part < 0 {
		k.day = -1
	}
	return k
}

// headingOf is the text nearest above the periods in a column, or a word such as "Quarter" further up.
func (k *clock) headingOf(column int) string {
	nearest := ""
	for row := k.first - 1; row >= max(0, k.first-sampleColumns); row-- {
		text := k.view.At(row, column).Text
		if namesTime(text) {
			return text
		}
		if nearest == "" {
			nearest = text
		}
	}
	return nearest
}

// dividesYears reports whether a column holds quarters or months.
// Numbers, and codes such as S1, need more proof than Q1.
func (k *clock) dividesYears(column int, title string) bool {
	var cells, plain, codes, numbers, repeats int
	for row := k.first; row < min(k.view.Rows, k.first+sampleCells); row++ {
		text := k.view.At(row, column).Text
		if text == "" {
			continue
		}
		l, year := period.Parse(text), k.view.At(row, k.column).Text
		cells++
		plain += count(l.Form == period.Position && !l.Code)
		codes += count(l.Form == period.Position && l.Code)
		numbers += count(smallNumber(text, 12) > 0)
		repeats += count(row > k.first && (year == "" || year == k.view.At(row-1, k.column).Text))
	}
	switch {
	case 2*plain > cells:
		return true
	case namesTime(title):
		return 2*(plain+codes+numbers) > cells
	case title == "" || period.Unit(title) >= series.Quarterly:
		return repeats > 0 && 2*(plain+codes+numbers) > cells
	}
	return repeats > 0 && 2*(plain+codes) > cells && k.cycles(column)
}

// namesParts reports whether a column anywhere in the table spells out a month or quarter for each of repeated years.
func (k *clock) namesParts(column int) bool {
	rows := min(k.view.Rows-k.first, sampleCells)
	parts := 0
	for ; parts < rows; parts++ {
		if l := period.Parse(k.view.At(k.first+parts, column).Text); l.Form != period.Position || l.Code {
			break
		}
	}
	return parts >= 2*k.distinct && 10*parts >= 9*rows
}

// cycles reports whether the codes of a column reach the fourth quarter or the twelfth month.
func (k *clock) cycles(column int) bool {
	return columnHas(k.view, column, k.first, func(cell grid.Cell) bool {
		l := period.Parse(cell.Text)
		return l.Form == period.Position && l.Freq >= series.Quarterly && l.N == int(l.Freq)
	})
}

// smallNumber is the whole number from 1 to limit that text spells, or 0.
func smallNumber(text string, limit int) int {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || !(x >= 1 && x <= float64(limit)) || x != float64(int(x)) {
		return 0
	}
	return int(x)
}

func (k *clock) owns(column int) bool {
	return column == k.column || column == k.part || column == k.day
}

func (k *clock) parse(cell grid.Cell) period.Label {
	l, ok := k.parsed[cell.Text]
	if !ok {
		l = readLabel(cell, k.named)
		if k.affixed {
			_, l = period.Split(cell.Text)
		}
		k.parsed[cell.Text] = l
	}
	return l
}

// text quotes the cells that give the period of a row.
func (k *clock) text(row int) string {
	text := k.view.At(row, k.column).Text
	if k.part >= 0 {
		text += " " + k.view.At(row, k.part).Text
	}
	return oneLine(text)
}

// periodOf gives the period of a row, or a label of no form. Rows must be read in order.
func (k *clock) periodOf(row int) (period.Label, error) {
	cell := k.view.At(row, k.column)
	l := k.parse(cell)
	if fiscal, ok := l.AsFiscal(); ok && k.part >= 0 {
		l = fiscal
	}
	var position period.Label
	switch {
	case l.Form == period.Year:
		if l != k.year {
			k.position, k.direction = 0, 0
		}
		k.year = l
	case l.Form == period.Part && !l.Short:
		k.year = period.Label{Form: period.Year, Year: l.Year, Fiscal: l.Fiscal}
		quarter, _ := l.AsQuarter()
		k.position, k.direction = quarter.N, 0
		return l, nil
	case l.Form == period.Position:
		position = l
	case cell.Text != "" || k.part < 0:
		return l, nil
	}
	if k.part >= 0 && position.Form == period.None {
		text := k.view.At(row, k.part).Text
		position = k.readPosition(text)
		if text != "" && position.Form == period.None {
			return position, nil
		}
	}
	if position.Form == period.None {
		return l, nil
	}
	return k.combine(row, position, l.Form == period.Year)
}

func (k *clock) readPosition(text string) period.Label {
	if l := k.parse(grid.Cell{Text: text}); l.Form == period.Position {
		return l
	}
	if n := smallNumber(text, 12); n > 0 && (k.unit <= series.Annual || n <= int(k.unit)) {
		if k.unit > series.Annual {
			return period.Label{Form: period.Position, Freq: k.unit, N: n}
		}
		return period.Label{Form: period.Position, N: n}
	}
	if text != "" && totalLabel.MatchString(heading(text)) {
		return period.Label{Form: period.Position, Freq: series.Annual, N: 1}
	}
	return period.Label{}
}

func (k *clock) combine(row int, position period.Label, yearWritten bool) (period.Label, error) {
	if k.year.Form == period.None {
		return period.Label{}, nil
	}
	l := period.Label{Form: period.Part, Freq: position.Freq, Year: k.year.Year, N: position.N}
	l.Fiscal, l.Unsure = k.year.Fiscal, k.year.Unsure
	switch position.Freq {
	case series.Annual:
		return k.year, nil
	case 0:
		l.Form = period.Numbered
	}
	if l.Fiscal && l.Freq == series.Monthly {
		return l, fmt.Errorf("cell %s: months of fiscal years cannot be placed for certain: "+
			"write each with its calendar year", k.view.Ref(row, k.column))
	}
	direction := max(-1, min(1, l.N-k.position))
	if yearWritten || k.position == 0 {
		direction = 0
	}
	if direction*k.direction < 0 || direction < 0 && l.N < k.position-1 {
		return l, fmt.Errorf("cell %s: a new year seems to begin at %q, but the year is not written",
			k.view.Ref(row, k.column), k.text(row))
	}
	k.position = l.N
	if direction != 0 || yearWritten {
		k.direction = direction
	}
	if k.day >= 0 {
		day := smallNumber(k.view.At(row, k.day).Text, 31)
		if time.Date(l.Year, time.Month(l.N), day, 0, 0, 0, 0, time.UTC).Day() != day {
			return period.Label{}, nil
		}
		return period.Label{Form: period.Date, Year: l.Year, N: l.N, Day: day}, nil
	}
	return l, nil
}
