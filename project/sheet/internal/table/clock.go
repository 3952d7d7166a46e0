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

	// firstMonth begins the years, where their months show that they are not the calendar's. Else it is 0.
	firstMonth int
	// subheadings are the labels that come again under each period, where that is written once for them all.
	subheadings map[string]bool
	// written is the last such period.
	written period.Label

	// year is the last year written, position the last quarter or month under it, and direction the way they run.
	year                period.Label
	position, direction int
	parsed              map[string]period.Label
}

func newClock(a axis, former bool) *clock {
	k := &clock{axis: a, part: -1, day: -1, parsed: map[string]period.Label{}}
	switch {
	case a.divider > 0:
		k.part, k.unit = a.divider-1, period.Unit(k.headingOf(a.divider-1))
	case a.years:
		k.findParts(former)
	}
	switch {
	case k.part >= 0:
		k.firstMonth = k.findFirstMonth()
	case !former:
		k.subheadings = k.findSubheadings()
	}
	return k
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
	if cell.Text != "" {
		k.written = l
	} else if k.subheadings != nil && k.subheadings[k.view.At(row, k.column+1).Text] {
		return k.written, nil
	}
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
	if l := k.parse(grid.Cell{Text: text}); l.Form == period.Position && (!l.Roman || k.unit != series.Monthly) {
		return l
	}
	if n := period.RomanMonth(text); n > 0 && k.unit != series.Quarterly {
		return period.Label{Form: period.Position, Freq: series.Monthly, N: n, Roman: true}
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
	l.Fiscal, l.Unsure, l.Roman = k.year.Fiscal, k.year.Unsure, position.Roman
	switch position.Freq {
	case series.Annual:
		return k.year, nil
	case 0:
		l.Form = period.Numbered
	}
	n := l.N
	if month := monthOf(position); month > 0 && (l.Fiscal || k.firstMonth > 0) {
		if !l.Fiscal || k.firstMonth == 0 {
			return l, fmt.Errorf("cell %s: months of fiscal years cannot be placed for certain: "+
				"write each with its calendar year", k.view.Ref(row, k.column))
		}
		l.Fiscal = false
		if month < k.firstMonth {
			l.Year++
			n += int(l.Freq)
		}
	}
	direction := max(-1, min(1, n-k.position))
	if yearWritten || k.position == 0 {
		direction = 0
	}
	if direction*k.direction < 0 || direction < 0 && n < k.position-1 {
		return l, fmt.Errorf("cell %s: a new year seems to begin at %q, but the year is not written",
			k.view.Ref(row, k.column), k.text(row))
	}
	k.position = n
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
