package table

import (
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/period"
)

// findParts looks for the columns that divide the years.
func (k *clock) findParts(former bool) {
	a := k.axis
	for c := range min(a.view.Columns, sampleColumns) {
		title := k.headingOf(c)
		near := c == a.column+1 || c == a.column-1
		switch {
		case c == a.column || weekHeading.MatchString(heading(title)):
		case dayHeading.MatchString(heading(title)):
			k.day = c
		case former && period.WasAName(a.view.At(a.first, c).Text):
		case !namesTime(title) && k.spellsMonthsByChance(c, title != "" && !former):
		case near && !namesTime(title) && columnHas(a.view, c, a.first, isFifth):
		case (near || namesTime(title)) && (k.part < 0 || period.Unit(title) > k.unit) && k.dividesYears(c, title):
			k.part, k.unit = c, period.Unit(title)
		case k.part < 0 && !former && !a.view.Turned && k.namesParts(c):
			k.part = c
		}
	}
	if k.part < 0 {
		k.day = -1
	}
}

// spellsMonthsByChance reports whether the months that a column seems to name are codes, such as MAR and AGO for
// Morocco and Angola: no two of them lie a month, a quarter or a half-year apart. One alone is a code if
// it has a heading.
func (k *clock) spellsMonthsByChance(column int, headed bool) bool {
	var months []int
	for row := k.first; row < min(k.view.Rows, k.first+sampleCells); row++ {
		cell := k.view.At(row, column)
		if cell.Text == "" {
			continue
		}
		if !isCode(cell.Text) || strings.ContainsAny(cell.Text, digits) {
			return false
		}
		if l := k.parse(cell); l.Form == period.Position && l.Freq == series.Monthly && !slices.Contains(months, l.N) {
			months = append(months, l.N)
		}
	}
	for _, month := range months {
		for _, step := range []int{1, 3, 6} {
			if slices.Contains(months, (month+step-1)%12+1) {
				return false
			}
		}
	}
	return len(months) > 1 || len(months) == 1 && headed
}

// findSubheadings finds labels such as Men and Women that come in the same order after each period.
func (k *clock) findSubheadings() map[string]bool {
	if k.column+1 >= k.view.Columns || k.affixed {
		return nil
	}
	var runs [][]string
	for row := k.first; row < min(k.view.Rows, k.first+sampleCells) && len(runs) <= 2; row++ {
		stub, label := k.view.At(row, k.column), k.view.At(row, k.column+1)
		switch {
		case label.Text == "":
		case !isText(label):
			return nil
		case k.parse(stub).HasYear():
			runs = append(runs, []string{label.Text})
		case stub.Text == "" && len(runs) > 0:
			runs[len(runs)-1] = append(runs[len(runs)-1], label.Text)
		}
	}
	if len(runs) < 2 || len(runs[0]) < 2 || !slices.Equal(runs[0], runs[1]) {
		return nil
	}
	// A period that is centred over its labels has one of them before it.
	if k.first > 0 && slices.Contains(runs[0], k.view.At(k.first-1, k.column+1).Text) {
		return nil
	}
	labels := map[string]bool{}
	for _, text := range runs[0] {
		labels[text] = true
	}
	return labels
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
	mayBeMonths := title == "" || namesTime(title) // Regions, too, have Roman numbers.
	for row := k.first; row < min(k.view.Rows, k.first+sampleCells); row++ {
		text := k.view.At(row, column).Text
		if text == "" {
			continue
		}
		l, year := period.Parse(text), k.view.At(row, k.column).Text
		cells++
		plain += count(l.Form == period.Position && !l.Code)
		codes += count(l.Form == period.Position && l.Code || mayBeMonths && period.RomanMonth(text) > 0)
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
	return 2*parts >= 3*k.distinct && 10*parts >= 9*rows
}

// cycles reports whether the codes of a column reach the fourth quarter or the twelfth month.
func (k *clock) cycles(column int) bool {
	return columnHas(k.view, column, k.first, func(cell grid.Cell) bool {
		l := period.Parse(cell.Text)
		return l.Form == period.Position && l.Freq >= series.Quarterly && l.N == int(l.Freq)
	})
}
