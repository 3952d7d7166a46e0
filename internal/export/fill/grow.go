package fill

import (
	"slices"

	"benchdesk/core/series"
)

// growTables adds to each table the periods that its series have beyond it.
func (f *filler) growTables() {
	goals := f.goals()
	for _, t := range f.tables {
		goal, ok := goals[t]
		switch {
		case !ok || goal.Index <= t.newest(goal.Freq).period.Index:
		case goal.Freq == series.Daily:
			f.warnf("Sheet %q gets no new days, as it is not known which it should have. Add them to the workbook.",
				t.page.name)
		default:
			f.grow(t, goal)
		}
	}
}

// goals gives the period that each table is to reach.
func (f *filler) goals() map[*table]series.Period {
	goals := map[*table]series.Period{}
	for _, l := range f.links {
		if l.values.Len() == 0 || f.isContinued(l) {
			continue
		}
		if goal := goals[l.table]; l.freq > goal.Freq || l.freq == goal.Freq && l.values.End().Index > goal.Index {
			goals[l.table] = l.values.End()
		}
	}
	for found := true; found; {
		found = false
		for _, t := range f.tables {
			if _, has := goals[t]; has || slices.ContainsFunc(f.links, func(l link) bool { return l.table == t }) {
				continue
			}
			if leader := f.leaderOf(t, goals); leader != nil {
				goals[t], found = lastComplete(goals[leader], t.finest()), true
			}
		}
	}
	return goals
}

// isContinued reports whether another table takes up a series where this one leaves off.
func (f *filler) isContinued(l link) bool {
	next := l.newest(l.freq).period.Add(1)
	return slices.ContainsFunc(f.links, func(other link) bool {
		return other.figure.name == l.figure.name && other.freq == l.freq && other.slotsOf(l.freq)[0].period == next
	})
}

// leaderOf finds a growing table that a table of formulas keeps pace with, as growth rates do with levels.
func (f *filler) leaderOf(t *table, goals map[*table]series.Period) (leader *table) {
	newest := t.newest(t.finest())
	for _, l := range t.lines {
		mapRefs(t.cell(l.at, newest.at).formula, func(r *ref) {
			other, _ := f.slotHolding(f.pageOf(r, t.page), r.area().to)
			goal, grows := goals[other]
			if grows && lastComplete(other.newest(goal.Freq).period, t.finest()) == newest.period {
				leader = other
			}
		})
	}
	return leader
}

// lastComplete is the last period of a frequency that has ended when p has.
func lastComplete(p series.Period, f series.Frequency) series.Period {
	return p.Add(1).First(f).Add(-1)
}

// leads reports whether each period of a lower frequency stands just before its own quarters or months.
func (t *table) leads(f series.Frequency) bool {
	last := t.newest(f)
	before, after := t.beside(last, -1), t.beside(last, 1)
	return after != nil && after.period == last.period.First(t.finest()) && (before == nil || before.period.Freq != f)
}

// trails reports whether it stands just after them. One that does neither stands in a block with its like.
func (t *table) trails(f series.Frequency) bool {
	last := t.newest(f)
	before := t.beside(last, -1)
	return before != nil && before.period.Freq > f && before.period.First(f) == last.period && !t.leads(f)
}

func (f *filler) grow(t *table, goal series.Period) {
	lower := slices.DeleteFunc(t.frequencies(), func(other series.Frequency) bool { return other >= goal.Freq })
	leads, trails := map[series.Frequency]bool{}, map[series.Frequency]bool{}
	for _, freq := range lower {
		leads[freq], trails[freq] = t.leads(freq), t.trails(freq)
	}
	for p := t.newest(goal.Freq).period.Add(1); p.Index <= goal.Index; p = p.Add(1) {
		after := t.newest(goal.Freq)
		for next := t.beside(after, 1); next != nil; next = t.beside(after, 1) {
			freq := next.period.Freq
			if !leads[freq] && (!trails[freq] || next.period == p.First(freq)) {
				break
			}
			after = next
		}
		for _, freq := range slices.Backward(lower) {
			if leads[freq] && t.slotOf(p.First(freq)) == nil && after != nil {
				after = f.add(t, p.First(freq), after)
			}
		}
		if after == nil || f.add(t, p, after) == nil {
			return
		}
		for _, freq := range lower {
			if !leads[freq] && !f.complete(t, lastComplete(p, freq), trails[freq]) {
				return
			}
		}
	}
}

// complete adds the years up to one that has just got its last quarter, and reports whether it could.
func (f *filler) complete(t *table, goal series.Period, trails bool) bool {
	for p := t.newest(goal.Freq).period.Add(1); p.Index <= goal.Index; p = p.Add(1) {
		after := t.newest(goal.Freq)
		for _, freq := range t.frequencies() {
			if last := t.slotOf(p.Last(freq)); trails && freq > goal.Freq && last != nil {
				after = last
			}
		}
		if f.add(t, p, after) == nil {
			return false
		}
	}
	return true
}
