package fill

import (
	"cmp"
	"fmt"
	"slices"
	"unicode/utf8"

	"benchdesk/core/series"
	"benchdesk/project/sheet"
)

// table is a run of periods and the lines beside it. Where the periods run across, a line is a row and a slot a column.
type table struct {
	page  *page
	along axis
	// head is the line of the periods, or of their years. part is then that of the quarters or months, and else head.
	head, part int
	// slots are in the order of the sheet. step is 1, or -1 if the newest comes first.
	slots []*slot
	step  int
	lines []*line
	// end is the last line.
	end int
}

// slot is where the figures of one period stand.
type slot struct {
	at     int
	period series.Period
	added  bool
}

func (t *table) point(line, at int) (p point) {
	p[t.along], p[t.along.other()] = at, line
	return p
}

func (t *table) cell(line, at int) cell { return t.page.at(t.point(line, at)) }

func (t *table) top() int      { return min(t.head, t.part) }
func (t *table) firstAt() int  { return t.slots[0].at }
func (t *table) lastAt() int   { return t.slots[len(t.slots)-1].at }
func (t *table) area() area    { return area{t.point(t.top(), t.firstAt()), t.point(t.end, t.lastAt())} }
func (t *table) hasPart() bool { return t.part != t.head }

func (t *table) findSlot(test func(*slot) bool) *slot {
	if i := slices.IndexFunc(t.slots, test); i >= 0 {
		return t.slots[i]
	}
	return nil
}

func (t *table) slotOf(p series.Period) *slot {
	return t.findSlot(func(s *slot) bool { return s.period == p })
}

func (t *table) slotAt(at int) *slot { return t.findSlot(func(s *slot) bool { return s.at == at }) }

// beside is the slot that is n places towards the newer end, or nil.
func (t *table) beside(s *slot, n int) *slot {
	if i := slices.Index(t.slots, s) + n*t.step; i >= 0 && i < len(t.slots) {
		return t.slots[i]
	}
	return nil
}

// slotsOf lists the slots of one frequency, the oldest first.
func (t *table) slotsOf(f series.Frequency) []*slot {
	list := slices.DeleteFunc(slices.Clone(t.slots), func(s *slot) bool { return s.period.Freq != f })
	if t.step < 0 {
		slices.Reverse(list)
	}
	return list
}

func (t *table) newest(f series.Frequency) *slot {
	list := t.slotsOf(f)
	return list[len(list)-1]
}

// frequencies has the highest first.
func (t *table) frequencies() (list []series.Frequency) {
	for _, s := range t.slots {
		if !slices.Contains(list, s.period.Freq) {
			list = append(list, s.period.Freq)
		}
	}
	slices.SortFunc(list, func(a, b series.Frequency) int { return cmp.Compare(b, a) })
	return list
}

func (t *table) finest() series.Frequency { return t.frequencies()[0] }

// slotHolding finds the table and the period that a cell belongs to, if any.
func (t *template) slotHolding(p *page, at point) (*table, *slot) {
	for _, candidate := range t.tables {
		if candidate.page == p && candidate.area().overlaps(area{at, at}) {
			return candidate, candidate.slotAt(at[candidate.along])
		}
	}
	return nil, nil
}

func (t *template) findTables(p *page) {
	size := p.size()
	for _, along := range []axis{across, down} {
		f := finder{table: table{page: p, along: along}, length: size[along]}
		var found []*table
		for line := 0; line < size[along.other()]; line++ {
			tables := f.tablesOn(line)
			if len(tables) > 0 {
				line = max(tables[0].head, tables[0].part)
			}
			found = append(found, tables...)
		}
		for _, table := range found {
			table.findLines(found, size[along.other()])
			if len(table.lines) > 0 {
				t.tables = append(t.tables, table)
			}
		}
		if f.fault != nil {
			t.doubts = append(t.doubts, fmt.Sprintf("Sheet %q has periods that were not read: %v.", p.name, f.fault))
		}
	}
}

// finder looks for periods that run one way in a sheet.
type finder struct {
	table
	length int
	fault  error
}

func (f *finder) texts(line int) []string {
	texts := make([]string, f.length)
	for at := range texts {
		texts[at] = f.cell(line, at).text
	}
	return texts
}

func (f *finder) periods(head, part int) []series.Period {
	var parts []string
	if part != head {
		parts = f.texts(part)
	}
	periods, err := sheet.Periods(f.texts(head), parts)
	f.fault = cmp.Or(f.fault, err)
	return periods
}

func countPeriods(periods []series.Period, above series.Frequency) (n int) {
	for _, p := range periods {
		if p.Freq > above {
			n++
		}
	}
	return n
}

// tablesOn tries a line of years with the quarters or months on either side of it, and then the line alone.
func (f *finder) tablesOn(line int) []*table {
	alone := f.periods(line, line)
	hasYears := slices.ContainsFunc(alone, func(p series.Period) bool { return p.Freq == series.Annual })
	for _, part := range []int{line + 1, line - 1} {
		if !hasYears || part < 0 {
			break
		}
		paired := f.periods(line, part)
		without := max(countPeriods(alone, series.Annual), countPeriods(f.periods(part, part), series.Annual))
		if countPeriods(paired, series.Annual) <= without {
			continue
		}
		if tables := f.runs(line, part, paired); len(tables) > 0 {
			return tables
		}
	}
	return f.runs(line, line, alone)
}

// runs divides a line into tables, wherever its periods begin again or new headings come between them.
func (f *finder) runs(head, part int, periods []series.Period) []*table {
	var tables []*table
	var t *table
	latest := map[series.Frequency]series.Period{}
	for at, p := range periods {
		if p.IsZero() {
			continue
		}
		before, seen := latest[p.Freq]
		step := cmp.Compare(p.Index, before.Index)
		if t == nil || seen && (step == 0 || step == -t.step) || t.isInterrupted(at) {
			t = &table{page: f.page, along: f.along, head: head, part: part}
			tables = append(tables, t)
			clear(latest)
		} else if seen {
			t.step = step
		}
		t.slots, latest[p.Freq] = append(t.slots, &slot{at: at, period: p}), p
	}
	return slices.DeleteFunc(tables, func(t *table) bool { return !t.isLikely() })
}

// isInterrupted reports whether values or headings stand between the last slot and a place further on.
func (t *table) isInterrupted(next int) bool {
	const linesTried, longestFlag = 3, 2
	for at := t.lastAt() + 1; at < next; at++ {
		if t.cell(t.head, at).isNumber() {
			return true
		}
		for i := range linesTried {
			c := t.cell(max(t.head, t.part)+1+i, at)
			if c.isWords() && utf8.RuneCountInString(c.text) > longestFlag && c.text[0] != '(' {
				return true
			}
		}
	}
	return false
}

// isLikely tells headings from values that happen to look like years, or like months under years.
func (t *table) isLikely() bool {
	if t.step == 0 {
		return false
	}
	if !t.hasPart() && !t.cell(t.head, t.firstAt()).isNumber() {
		return true
	}
	if t.cell(t.head, t.firstAt()-1).isNumber() || t.cell(t.head, t.lastAt()+1).isNumber() {
		return false
	}
	slots, steps := t.slotsOf(t.finest()), 0
	for i := 1; i < len(slots); i++ {
		if slots[i].period.Sub(slots[i-1].period) == 1 {
			steps++
		}
	}
	return steps > 0 && 2*steps >= len(slots)-1
}
