package fill

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"benchdesk/core/series"
	"benchdesk/project/sheet"
)

// heading is a cell that names a new period.
type heading struct {
	line int
	text string
	// model has the format, and says whether it is a number or text.
	model *slot
}

// spell gives the heading of a period that is to be the index-th of a table, and then its quarter or month if that
// stands apart. It follows the same period of the year before where it can, and so needs to know no language.
// A spelling counts only if it is read back as that period.
func (f *filler) spell(t *table, p series.Period, after *slot, index int) ([]heading, bool) {
	model := cmp.Or(t.slotOf(p.Add(-int(p.Freq))), t.newest(p.Freq))
	like := func(line int, s *slot) heading {
		return heading{line, respell(t.cell(line, s.at).text, s.period, p), s}
	}
	own, plain := []heading{like(t.head, model)}, []heading{{t.head, p.String(), model}}
	if t.hasPart() {
		own, plain = append(own, like(t.part, model)), append(plain, heading{t.part, "", model})
	}
	if t.hasPart() && p.Freq == t.finest() {
		slots := t.slotsOf(p.Freq)
		written := slices.DeleteFunc(slices.Clone(slots), func(s *slot) bool { return t.cell(t.head, s.at).text == "" })
		switch {
		case len(written) < len(slots) && after.period.Year() == p.Year() && t.step > 0:
			own[0].text = ""
		case len(written) > 0:
			own[0] = like(t.head, written[len(written)-1])
		}
	}
	if t.readsAs(own, index, p) {
		return own, true
	}
	if !t.readsAs(plain, index, p) {
		return nil, false
	}
	f.warnf("Sheet %q has a new heading that is not spelled as its others are: %v.", t.page.name, p)
	return plain, true
}

func (t *table) readsAs(headings []heading, index int, p series.Period) bool {
	var lines [2][]string
	for i, h := range headings {
		for _, s := range t.slots {
			lines[i] = append(lines[i], t.cell(h.line, s.at).text)
		}
		lines[i] = slices.Insert(lines[i], index, h.text)
	}
	periods, err := sheet.Periods(lines[0], lines[1])
	return err == nil && periods[index] == p
}

func (f *filler) writeHeading(t *table, h heading, s *slot) {
	at := t.point(h.line, s.at)
	written := cell{text: h.text, numeric: t.cell(h.line, h.model.at).numeric}
	date, err := time.Parse(time.DateOnly, h.text)
	switch {
	case h.text == "":
	case written.numeric && err == nil:
		f.do(f.file.SetCellValue(t.page.name, at.String(), date))
	case written.numeric && written.isNumber():
		f.do(f.file.SetCellFloat(t.page.name, at.String(), written.number(), -1, 64))
	default:
		f.do(f.file.SetCellStr(t.page.name, at.String(), h.text))
	}
	*t.page.edit(at) = written
	f.copyStyle(t.page, t.point(h.line, h.model.at), at)
}

var (
	// periodFlag marks a period as provisional or revised, which says nothing of the next.
	periodFlag = regexp.MustCompile(`(\s*[(\[][^()\[\]]{1,12}[)\]]|\s*[*†‡¹²³⁴⁵⁶⁷⁸⁹⁾]+|\s\d\)|\s[prefPREF])+$`)
	gluedFlag  = regexp.MustCompile(`(\d)[prefPREF]$`)
	longYear   = regexp.MustCompile(`((?:19|20)\d\d)(?:([-/–])(\d{4}|\d\d)\b)?`)
	word       = regexp.MustCompile(`\d+|\pL+`)
	ordinal    = regexp.MustCompile(`[1-4](st|nd|rd|th)\b`)
	romans     = []string{"I", "II", "III", "IV"}
)

// respell changes the heading of one period into that of another.
func respell(text string, from, to series.Period) string {
	months := to.First(series.Monthly).Sub(from.First(series.Monthly))
	if date, err := time.Parse(time.DateOnly, text); err == nil {
		return addMonths(date, months).Format(time.DateOnly)
	}
	text = gluedFlag.ReplaceAllString(periodFlag.ReplaceAllString(text, ""), "$1")
	before, year, after := cutYear(text, from, to.Year()-from.Year())
	if from.Position() == to.Position() {
		return before + year + after
	}
	if changed := reposition(after, from, to); changed != after {
		return before + year + changed
	}
	return reposition(before, from, to) + year + after
}

// addMonths keeps the end of a month at the end.
func addMonths(date time.Time, months int) time.Time {
	last := time.Date(date.Year(), date.Month()+time.Month(months)+1, 0, 0, 0, 0, 0, time.UTC)
	if date.AddDate(0, 0, 1).Day() == 1 || date.Day() > last.Day() {
		return last
	}
	return date.AddDate(0, months, 0)
}

// cutYear finds the year in a heading, and moves it on. Both halves of a fiscal year move.
func cutYear(text string, p series.Period, years int) (before, year, after string) {
	if at := longYear.FindStringSubmatchIndex(text); at != nil {
		first, _ := strconv.Atoi(text[at[2]:at[3]])
		year = strconv.Itoa(first + years)
		if at[6] < 0 || p.Freq == series.Monthly || !strings.HasSuffix(strconv.Itoa(first+1), text[at[6]:at[7]]) {
			return text[:at[2]], year, text[at[3]:]
		}
		second := strconv.Itoa(first + years + 1)
		return text[:at[2]], year + text[at[4]:at[5]] + second[len(second)-(at[7]-at[6]):], text[at[7]:]
	}
	found := word.FindAllStringIndex(text, -1)
	for _, at := range slices.Backward(found) {
		if len(found) > 1 && text[at[0]:at[1]] == fmt.Sprintf("%02d", p.Year()%100) {
			return text[:at[0]], fmt.Sprintf("%02d", (p.Year()+years)%100), text[at[1]:]
		}
	}
	return text, "", ""
}

// reposition changes the quarter or month, for a table that is not yet a year long.
func reposition(text string, from, to series.Period) string {
	text = word.ReplaceAllStringFunc(text, func(w string) string {
		if n, err := strconv.Atoi(w); err == nil && n == from.Position() {
			return fmt.Sprintf("%0*d", len(w), to.Position())
		}
		if from.Freq <= series.Quarterly && w == romans[from.Position()-1] {
			return romans[to.Position()-1]
		}
		for i := range int(series.Monthly / from.Freq) {
			old := from.First(series.Monthly).Add(i).Date().Month().String()
			next := to.First(series.Monthly).Add(i).Date().Month().String()
			switch w {
			case old[:3]:
				return next[:3]
			case old:
				return next
			case strings.ToUpper(old[:3]):
				return strings.ToUpper(next[:3])
			}
		}
		return w
	})
	return ordinal.ReplaceAllStringFunc(text, func(w string) string {
		return []string{"1st", "2nd", "3rd", "4th"}[w[0]-'1']
	})
}
