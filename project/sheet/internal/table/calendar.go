package table

import (
	"fmt"
	"slices"

	"benchdesk/core/series"
	"benchdesk/project/sheet/internal/ask"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/period"
)

// calendar reads a table with a year a row and quarters or months across. It returns nil for any other.
func (t *table) calendar(columns []*column) ([]variable, error) {
	if t.Layout == Down || t.Layout == Across || !t.years || t.part >= 0 {
		return nil, nil
	}
	for _, row := range slices.Backward(t.headers) {
		slots, f, sure := t.positions(row, columns)
		wasAName := func(s slot) bool { return period.WasAName(t.view.At(row, s.index).Text) }
		if t.Former && 2*len(slices.DeleteFunc(slices.Clone(slots), wasAName)) < len(slots) {
			continue
		}
		if len(slots) < 2 || t.Layout != Calendar && !t.looksLikeCalendar(row, slots, f, sure, columns) {
			continue
		}
		if !sure && t.Layout != Calendar {
			return nil, ask.New(ask.Layout, []string{string(Calendar), string(plainLayout(t.view))},
				"headings such as %s could be the %ss of each year, or the names of series",
				t.quote(row, slots[0].index), f.Noun())
		}
		t.Found.Layout, t.calendarRow = Calendar, row
		for _, c := range columns {
			_, used := slices.BinarySearchFunc(slots, c.index, func(s slot, index int) int { return s.index - index })
			if !used {
				t.list("Left out for being no "+f.Noun(), t.mention(c))
			}
		}
		return t.calendarVariables(row, slots, f)
	}
	if t.Layout == Calendar {
		return nil, fmt.Errorf("no quarters or months head the values of the years in %s", t.view.ColumnName(t.column))
	}
	return nil, nil
}

// looksLikeCalendar wants quarters or months that mostly follow one another, and that are a whole year or half of the
// columns. So MAR and AGO among countries are none. Nor are the numbers of lines that have names of their own.
func (t *table) looksLikeCalendar(row int, slots []slot, f series.Frequency, sure bool, columns []*column) bool {
	steps := map[int]int{}
	for i := 1; i < len(slots); i++ {
		steps[(slots[i].position-slots[i-1].position+int(f))%int(f)]++
	}
	following := max(steps[1], steps[int(f)-1])
	if f == series.Monthly {
		following = max(following, steps[3], steps[6])
	}
	filled := 0
	for _, c := range columns {
		filled += count(c.filled > 0)
	}
	inSequence := 2*following >= len(slots)-1 && 4*steps[0] < len(slots)
	wholeYear := sure && len(slots) >= int(f)
	if !inSequence || 2*len(slots) < filled && !wholeYear {
		return false
	}
	if slices.ContainsFunc(columns, func(c *column) bool { return isFifth(t.view.At(row, c.index)) }) {
		return false
	}
	if sure && period.RomanMonth(t.view.At(row, slots[0].index).Text) == 0 {
		return true
	}
	numbered := make([]*column, len(slots))
	for i, s := range slots {
		numbered[i] = s.column
	}
	return !slices.ContainsFunc(t.headers, func(other int) bool {
		return other != row && countDistinct(t.join([]int{other}, numbered, false)) > len(slots)/2
	})
}

// isFifth reports whether a cell shows that the Q1 to Q4 beside it are quintiles.
func isFifth(cell grid.Cell) bool { return cell.Text == "Q5" }

// positions reads a row of headings as quarters or months.
// Codes and numbers count only as a full set, since M1 to M3 are money.
func (t *table) positions(row int, columns []*column) (slots []slot, f series.Frequency, sure bool) {
	if months := t.romanMonths(row, columns); months != nil {
		return months, series.Monthly, len(months) == len(columns)
	}
	var numbered []slot
	for _, c := range columns {
		text := t.view.At(row, c.index).Text
		l := period.Parse(text)
		if l.Form == period.Position && l.Freq > f {
			slots, f, sure = nil, l.Freq, false
		}
		if l.Form == period.Position && l.Freq == f {
			slots, sure = append(slots, slot{c, l.N}), sure || !l.Code
		}
		if n := smallNumber(text, 12); n > 0 {
			numbered = append(numbered, slot{c, n})
		}
	}
	if len(slots) < 2 && len(numbered) > 0 {
		highest := slices.MaxFunc(numbered, func(a, b slot) int { return a.position - b.position }).position
		if highest != int(series.Quarterly) && highest != int(series.Monthly) || len(numbered)%highest != 0 {
			return nil, 0, false
		}
		return numbered, series.Frequency(highest), false
	}
	if full := f > series.Annual && len(slots) >= int(f); !sure && !full && t.Layout != Calendar || f == series.Annual {
		return nil, 0, false
	}
	return slots, f, sure || f >= series.Quarterly
}

// romanMonths reads headings from I to XII. It is nil unless two go beyond the quarters.
func (t *table) romanMonths(row int, columns []*column) []slot {
	var slots []slot
	beyond := 0
	for _, c := range columns {
		if n := period.RomanMonth(t.view.At(row, c.index).Text); n > 0 {
			slots = append(slots, slot{c, n})
			beyond += count(n > int(series.Quarterly))
		}
	}
	if beyond < 2 {
		return nil
	}
	return slots
}

// calendarVariables starts a new variable wherever a quarter or month comes again,
// and names each by the headings above.
func (t *table) calendarVariables(row int, slots []slot, f series.Frequency) ([]variable, error) {
	var variables []variable
	var firsts []*column
	for _, s := range slots {
		samePosition := func(other slot) bool { return other.position == s.position }
		if len(variables) == 0 || slices.ContainsFunc(variables[len(variables)-1].slots, samePosition) {
			variables, firsts = append(variables, variable{freq: f}), append(firsts, s.column)
		}
		v := &variables[len(variables)-1]
		v.slots = append(v.slots, s)
	}
	for _, v := range variables {
		if err := t.orderSlots(row, v); err != nil {
			return nil, err
		}
	}
	others := slices.DeleteFunc(slices.Clone(t.headers), func(r int) bool { return r == row })
	if len(variables) == 1 && t.Names == "" {
		return variables, nil
	}
	names, err := t.names(others, firsts)
	for i, name := range names {
		variables[i].name = name
	}
	return variables, err
}

// orderSlots refuses months that pass the end of a year, unless the years are like 2019/20: those then lie in the next.
func (t *table) orderSlots(row int, v variable) error {
	fiscal := !slices.ContainsFunc(t.labels, func(l period.Label) bool { _, ok := l.AsFiscal(); return !ok })
	named := v.freq == series.Monthly || period.Parse(t.view.At(row, v.slots[0].index).Text).Spanned
	if fiscal && named && v.slots[0].position == 1 && !t.Former {
		return fmt.Errorf("the years are fiscal, but their months begin at %s, so their year is not certain: "+
			"lay the table out by calendar years", t.quote(row, v.slots[0].index))
	}
	for i := 1; i < len(v.slots); i++ {
		s, before := &v.slots[i], v.slots[i-1]
		months := (s.position + int(v.freq) - before.position) * 12 / int(v.freq)
		if fiscal && named && s.position < before.position && months <= 3 {
			s.position += int(v.freq)
		}
		if rising := v.slots[1].position > v.slots[0].position; rising != (s.position > before.position) {
			return fmt.Errorf("the %ss are not in calendar order at %s, so their year is not certain: "+
				"lay the table out by calendar years", v.freq.Noun(), t.quote(row, s.index))
		}
	}
	return nil
}
