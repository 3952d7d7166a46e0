package fill

import (
	"slices"

	"benchdesk/core/series"
)

// growth is the adding of one period to a table.
type growth struct {
	page   *page
	along  axis
	period series.Period
	// at and width are the new rows or columns. They were inserted, or else found empty.
	at, width int
	inserted  bool
	// The rest is placed as it is afterwards. after is the slot that the new one adjoins, model the newest of its
	// frequency until now, and oldest the far end of the table.
	after, model, oldest int
	// top and end are the table's lines.
	top, end int
	finest   bool
}

// moved is where a row or column is after the growth.
func (g growth) moved(at int) int {
	if g.inserted && at >= g.at {
		return at + g.width
	}
	return at
}

func (g growth) move(a *area) {
	a.from[g.along], a.to[g.along] = g.moved(a.from[g.along]), g.moved(a.to[g.along])
}

func (g growth) moveRef(r *ref) {
	for i := range r.corners {
		r.corners[i].at[g.along] = g.moved(r.corners[i].at[g.along])
	}
}

// width is 1, or more where each period has a column for its flags beside it.
func (t *table) width() int {
	width := t.lastAt() - t.firstAt()
	for i := 1; i < len(t.slots); i++ {
		width = min(width, t.slots[i].at-t.slots[i-1].at)
	}
	return width
}

// add puts a period next to a slot, on its newer side. It gives nil, and warns, if the heading cannot be spelled.
func (f *filler) add(t *table, p series.Period, after *slot) *slot {
	index := slices.Index(t.slots, after) + max(t.step, 0)
	headings, ok := f.spell(t, p, after, index)
	if !ok || f.err != nil {
		f.warnf("Sheet %q could not be given a heading for %v, so it ends before that. Add it to the workbook.",
			t.page.name, p)
		return nil
	}
	model := t.newest(p.Freq)
	g := growth{page: t.page, along: t.along, period: p, width: t.width(), finest: p.Freq == t.finest()}
	g.at = after.at + max(t.step, 0)*g.width
	g.inserted = !f.hasRoom(t, g)
	if g.inserted {
		f.insert(g)
	}
	added := &slot{at: g.at, period: p, added: true}
	t.slots = slices.Insert(t.slots, index, added)
	g.after, g.model, g.top, g.end = after.at, model.at, t.top(), t.end
	g.oldest = t.slotsOf(p.Freq)[0].at
	f.growths = append(f.growths, g)

	f.copyFormats(t, g)
	for _, h := range headings {
		f.writeHeading(t, h, added)
	}
	f.mergeHeadings(t, g, headings[0])
	return added
}

// hasRoom reports whether the new cells are empty and uncovered, and leave a gap before whatever follows.
func (f *filler) hasRoom(t *table, g growth) bool {
	last := g.at + g.width
	for _, earlier := range f.growths {
		if earlier.page == g.page && earlier.along == g.along && earlier.inserted && earlier.at == g.at {
			last = g.at + g.width - 1 // A table above or beside this one has made the room.
		}
	}
	room := area{t.point(t.top(), g.at), t.point(t.end, last)}
	for line := t.top(); line <= t.end; line++ {
		for at := g.at; at <= last; at++ {
			if !t.cell(line, at).isBlank() {
				return false
			}
		}
	}
	return t.step > 0 && !slices.ContainsFunc(slices.Concat(t.page.merges, t.page.drawings), room.overlaps)
}

// insert makes room in the sheet, and moves everything that is known of it.
func (f *filler) insert(g growth) {
	p := g.page
	if g.along == down {
		f.do(f.file.InsertRows(p.name, g.at+1, g.width))
		p.rows = slices.Insert(reach(p.rows, g.at), g.at, make([][]cell, g.width)...)
	} else {
		f.do(f.file.InsertCols(p.name, columnName(g.at), g.width))
		for r, row := range p.rows {
			if len(row) > g.at {
				p.rows[r] = slices.Insert(row, g.at, make([]cell, g.width)...)
			}
		}
	}
	for i := range p.merges {
		g.move(&p.merges[i])
	}
	for i := range p.drawings {
		g.moveDrawing(&p.drawings[i])
	}
	f.eachFormula(func(own *page, _ point, c *cell) {
		c.formula = mapRefs(c.formula, func(r *ref) {
			if f.pageOf(r, own) == p {
				g.moveRef(r)
			}
		})
	})
	for _, t := range f.tables {
		if t.page == p {
			t.move(g)
		}
	}
}

// moveDrawing keeps the size of a chart or picture.
func (g growth) moveDrawing(a *area) {
	if g.moved(a.from[g.along]) != a.from[g.along] {
		g.move(a)
	}
}

func (t *table) move(g growth) {
	if t.along == g.along {
		for _, s := range t.slots {
			s.at = g.moved(s.at)
		}
		return
	}
	t.head, t.part, t.end = g.moved(t.head), g.moved(t.part), g.moved(t.end)
	for _, l := range t.lines {
		l.at = g.moved(l.at)
	}
}

// copyFormats also takes the empty lines on either side of the table, which may hold its rules.
func (f *filler) copyFormats(t *table, g growth) {
	for i := range g.width {
		from, to := g.model+i, g.at+i
		for line := max(0, t.top()-1); line <= t.end+1; line++ {
			if line >= t.top() && line <= t.end || t.cell(line, from).isBlank() && t.cell(line, to).isBlank() {
				f.copyStyle(t.page, t.point(line, from), t.point(line, to))
			}
		}
		f.copySize(t, from, to)
	}
}

func (f *filler) copyStyle(p *page, from, to point) {
	style, err := f.file.GetCellStyle(p.name, from.String())
	f.do(err)
	f.do(f.file.SetCellStyle(p.name, to.String(), to.String(), style))
}

func (f *filler) copySize(t *table, from, to int) {
	name := t.page.name
	if t.along == across {
		width, err := f.file.GetColWidth(name, columnName(from))
		f.do(err)
		f.do(f.file.SetColWidth(name, columnName(to), columnName(to), width))
		return
	}
	height, err := f.file.GetRowHeight(name, from+1)
	f.do(err)
	if present, _ := f.file.GetRowHeight(name, to+1); present != height {
		f.do(f.file.SetRowHeight(name, to+1, height))
	}
}

// mergeHeadings repeats the merges within the model's heading, and stretches those of the year and of titles.
func (f *filler) mergeHeadings(t *table, g growth, head heading) {
	side, end := t.along.other(), g.at+g.width-1
	yearsAreMerged := false
	for _, m := range slices.Clone(t.page.merges) {
		isHeading := m.from[side] >= t.top() && m.to[side] <= max(t.head, t.part)
		isTitle := m.to[side] < t.top() && m.from[t.along] <= t.firstAt() && m.to[t.along] == g.at-1
		isYear := isHeading && m.length(t.along) > g.width && m.spans(t.along, t.firstAt(), t.lastAt())
		yearsAreMerged = yearsAreMerged || isYear
		switch {
		case isHeading && m.from[t.along] == g.model && m.length(t.along) <= g.width:
			m.from[t.along], m.to[t.along] = g.at, g.at+m.length(t.along)-1
			f.merge(t.page, m)
		case isTitle && end == t.lastAt()+g.width-1:
			m.to[t.along] = end
			f.merge(t.page, m)
		}
	}
	year := t.page.mergeAt(t.point(t.head, g.after))
	continues := head.text == "" && t.slotAt(g.after).period.Year() == g.period.Year()
	if yearsAreMerged && continues && year.length(side) == 1 && year.to[t.along] == g.at-1 {
		year.to[t.along] = end
		f.merge(t.page, year)
	}
}

func (f *filler) merge(p *page, m area) {
	p.merges = append(slices.DeleteFunc(p.merges, m.overlaps), m)
	f.do(f.file.UnmergeCell(p.name, m.from.String(), m.to.String()))
	f.do(f.file.MergeCell(p.name, m.from.String(), m.to.String()))
}
