package fill

import (
	"slices"
	"strings"
)

func (t *template) pageOf(r *ref, own *page) *page {
	if r.sheet == "" {
		return own
	}
	return t.page(r.sheet)
}

func (t *template) eachFormula(visit func(*page, point, *cell)) {
	for _, p := range t.pages {
		for r, row := range p.rows {
			for c := range row {
				if row[c].formula != "" {
					visit(p, point{r, c}, &row[c])
				}
			}
		}
	}
}

// carryFormulas gives the new periods the formulas of the old ones. It needs all tables to have grown.
func (f *filler) carryFormulas() {
	var left []string
	for _, t := range f.tables {
		typed := map[[2]int]bool{}
		for _, l := range f.links {
			if l.table == t && !l.isComputed() {
				typed[[2]int{l.line.at, int(l.freq)}] = true
			}
		}
		for _, freq := range t.frequencies() {
			slots := t.slotsOf(freq)
			for i, s := range slots {
				for line := max(t.head, t.part) + 1; line <= t.end && s.added; line++ {
					if !typed[[2]int{line, int(freq)}] && !f.carryLine(t, line, slots[:i+1]) {
						left = append(left, t.page.place(t.point(line, s.at)))
					}
				}
			}
		}
	}
	f.warnOf("These new cells are empty, as the formula before them could not be carried on", left)
	f.warnOf("These formulas stand outside the periods, and do not take in the new ones", f.leftBehind())
	if slices.ContainsFunc(f.growths, func(g growth) bool { return g.inserted }) {
		// excelize moves a formula that cells share as if all of them lay on one side of the insertion.
		f.eachFormula(func(p *page, at point, c *cell) {
			if p.mergeAt(at).from == at {
				f.do(f.file.SetCellFormula(p.name, at.String(), c.formula))
			}
		})
	}
}

// carryLine fills the last of the slots, and reports whether that is as it should be.
func (f *filler) carryLine(t *table, line int, slots []*slot) bool {
	to, from := slots[len(slots)-1], slots[len(slots)-2]
	if !t.cell(line, from.at).computed {
		return true
	}
	// A formula may depend on the quarter, as that of the year to date does.
	year := int(to.period.Freq)
	yearAgo, beforeThat := t.slotOf(to.period.Add(-year)), t.slotOf(from.period.Add(-year))
	if yearAgo != nil && beforeThat != nil && t.cell(line, yearAgo.at).computed &&
		f.gives(t, line, beforeThat, from) && !f.gives(t, line, beforeThat, yearAgo) {
		from = yearAgo
	}
	formula, ok := f.carried(t, line, from, to)
	at := t.point(line, to.at)
	*t.page.edit(at) = cell{computed: true}
	if ok {
		t.page.edit(at).formula = formula
		f.do(f.file.SetCellFormula(t.page.name, at.String(), formula))
	}
	return ok
}

// gives reports whether the formula of one slot, when carried, is that of another.
func (f *filler) gives(t *table, line int, from, to *slot) bool {
	formula, ok := f.carried(t, line, from, to)
	return ok && formula == t.cell(line, to.at).formula
}

// carried moves references by periods and not by cells, so that they step over the years among the quarters, and a
// year's sum takes the next four. It fails if such a period is not there, or if the formula would only repeat a figure.
func (f *filler) carried(t *table, line int, from, to *slot) (string, bool) {
	old, ok := t.cell(line, from.at).formula, true
	formula := mapRefs(old, func(r *ref) {
		for i := range r.corners {
			c := &r.corners[i]
			other, s := f.slotHolding(f.pageOf(r, t.page), c.at)
			if s == nil {
				c.slide(t.along, to.at-from.at)
				continue
			}
			freq := s.period.Freq
			next := other.slotOf(s.period.Add(to.period.First(freq).Sub(from.period.First(freq))))
			if next != nil {
				c.slide(other.along, next.at-s.at)
			}
			ok = ok && (next != nil || c.fixed[other.along])
		}
	})
	namesOwnRow := strings.Contains(old, "[#This Row]")
	return formula, ok && (formula != old || namesOwnRow)
}

// leftBehind lists formulas such as "latest change", which end at what was the last period.
func (f *filler) leftBehind() (cells []string) {
	if len(f.growths) == 0 {
		return nil
	}
	f.eachFormula(func(p *page, at point, c *cell) {
		if _, own := f.slotHolding(p, at); own != nil {
			return
		}
		behind := false
		mapRefs(c.formula, func(r *ref) {
			if t, s := f.slotHolding(f.pageOf(r, p), r.area().to); s != nil && !s.added {
				next := t.slotOf(s.period.Add(1))
				behind = behind || next != nil && next.added && !r.area().spans(t.along, next.at, next.at)
			}
		})
		if behind {
			cells = append(cells, p.place(at))
		}
	})
	return cells
}
