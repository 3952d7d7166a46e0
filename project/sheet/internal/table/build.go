package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/project/sheet/internal/ask"
	"benchdesk/project/sheet/internal/period"
)

// building is what the series of one table have in common.
type building struct {
	*parts
	variables []variable
	resolved  period.Resolved
	// telling are the columns that describe a series, and code is the name that the lines above give to a lone one.
	telling []*column
	code    string
}

// build turns the rows that walk collected into series. Those with a fault are listed, unless they are the most.
func (t *table) build() error {
	if err := t.checkFields(); err != nil {
		return err
	}
	p, err := t.sortColumns(t.survey())
	if err != nil {
		return err
	}
	if p.multiplier == nil && !t.Former && !t.view.Turned {
		p.multiplier = p.find(slices.Concat(p.unused, p.labels), scaleHeading.MatchString)
	}
	for _, c := range p.unused {
		t.list("Left out for holding no series", t.mention(c))
	}
	if !slices.ContainsFunc(p.values, func(c *column) bool { return c.values+c.texts > 0 }) {
		return nil
	}
	b := building{parts: p, telling: p.tellingColumns(), code: t.readContext(p)}
	b.variables, err = t.variables(p.values)
	if err != nil {
		return err
	}
	used := t.assignRoles(b)
	b.resolved, err = t.resolve(p.official, b.variables[0].freq != 0)
	if err != nil {
		return err
	}
	groups := t.group(p, b.resolved)
	if err := cmp.Or(t.settleMarks(used, p.official), t.reserve(groups, b.variables)); err != nil {
		return err
	}
	before := len(t.series)
	for _, g := range groups {
		t.buildGroup(g, b)
	}
	return commonFault(t.series[before:])
}

// assignRoles also returns the columns of values.
func (t *table) assignRoles(b building) []*column {
	for _, c := range b.keys {
		t.roles[c.index] = Name
	}
	var used []*column
	for _, v := range b.variables {
		for _, s := range v.slots {
			used, t.roles[s.index] = append(used, s.column), Value
		}
	}
	for _, c := range b.values {
		if t.roles[c.index] != Value {
			t.unread += c.values
		}
	}
	return used
}

// commonFault is the first fault, if more of the series have one than not.
func commonFault(list []Series) error {
	var first error
	faulty := 0
	for _, s := range list {
		first = cmp.Or(first, s.Err)
		faulty += count(s.Err != nil)
	}
	if 2*faulty > len(list) {
		return first
	}
	return nil
}

func (t *table) resolve(literal, calendar bool) (period.Resolved, error) {
	describe := func(label int) string {
		return fmt.Sprintf("%q in cell %s", t.text(t.labelRows[label]), t.view.Ref(t.labelRows[label], t.column))
	}
	resolved, err := period.Resolve(period.Column{
		Labels: t.labels, Describe: describe, Order: t.Order, Freq: t.Freq, Literal: literal,
	})
	notYear := slices.IndexFunc(resolved.Periods, func(p series.Period) bool { return p.Freq != series.Annual })
	if calendar && notYear >= 0 {
		return resolved, fmt.Errorf("%s is not a year, though the table has a year a line", describe(notYear))
	}
	for _, note := range resolved.Notes {
		t.note(note)
	}
	t.Found.Order = cmp.Or(t.Found.Order, resolved.Order)
	return resolved, err
}

// reserve checks the limits before any series is given memory.
func (t *table) reserve(groups []*group, variables []variable) error {
	t.seriesCount += len(groups) * len(variables)
	if t.seriesCount > MaxSeries {
		return fmt.Errorf("it has %d series or more, and the limit is 200,000: split it, or read a range of cells",
			t.seriesCount)
	}
	for _, g := range groups {
		first, last := g.ends()
		length := int(last.index-first.index+1) * max(1, int(variables[0].freq))
		if length > MaxPeriods {
			return fmt.Errorf("from %s in cell %s to %s in cell %s is %d periods, and the limit is 100,000: "+
				"is one of them mistyped?", g.period(first), t.view.Ref(int(first.row), t.column),
				g.period(last), t.view.Ref(int(last.row), t.column), length)
		}
		t.valueCount += length * len(variables)
		if t.valueCount > MaxValues {
			return fmt.Errorf("its series have more than %d million periods in all, which is the limit; "+
				"one runs from %s to %s", MaxValues/1_000_000, g.period(first), g.period(last))
		}
	}
	return nil
}

func (t *table) buildGroup(g *group, b building) {
	fault := t.checkRows(g, b.variables)
	if b.multiplier != nil {
		fault = cmp.Or(t.checkMultiplier(g, b.multiplier), fault)
	}
	about := t.aboutGroup(g, b.parts, b.telling)
	for _, v := range b.variables {
		s := Series{Name: t.nameOf(g, v, b), Place: t.place(g, v), title: t.title, context: t.context, coarse: g.coarse}
		s.Description = describe(s.Name, v.about, about, t.context)
		s.Err = cmp.Or(fault, t.withinLimit())
		if s.Err == nil {
			s.Series, s.Err = t.fill(g, v)
		}
		switch {
		case s.Err != nil:
			s.every = cmp.Or(v.freq, g.freq)
			t.spoil(g, v)
		case s.Len() > 0:
			if b.resolved.Dated && g.freq != series.Daily {
				s.Series = t.thin(s)
			}
			s.every = s.Freq()
			t.date(&s, g, v, b.resolved)
		default:
			if !g.coarse && (v.slots[0].values == 0 || g.key != "") {
				t.list("Left out for having no values", s.Place+quoted(s.Name))
			}
			continue
		}
		t.series = append(t.series, s)
	}
}

// withinLimit checks again, because figures that are kept at their last months take more room than was reserved.
func (t *table) withinLimit() error {
	if t.valueCount > MaxValues {
		return fmt.Errorf("the series have more than %d million periods in all, which is the limit",
			MaxValues/1_000_000)
	}
	return nil
}

func (t *table) nameOf(g *group, v variable, b building) string {
	lone := len(b.variables) == 1
	switch {
	case g.key == "" && v.name == "" && lone && !t.Former:
		return b.code
	case g.key == "":
		return v.name
	case lone && (v.name == "" || t.isValueTitle(heading(v.name))):
		return g.key
	}
	return g.key + " " + v.name
}

// spoil takes the cells of a series that could not be read out of the plan.
func (t *table) spoil(g *group, v variable) {
	if t.spoilt == nil {
		t.spoilt = map[[2]int32]bool{}
	}
	const mostMarked = 1 << 20
	for _, s := range v.slots {
		if g.key == "" {
			t.roles[s.index] = LeftOut
		}
		for i := 0; i < len(g.observations) && g.key != "" && len(t.spoilt) < mostMarked; i++ {
			t.spoilt[[2]int32{g.observations[i].row, int32(s.index)}] = true
		}
	}
}

// thin gives its own frequency to a quarterly or annual column among monthly dates.
func (t *table) thin(s Series) series.Series {
	if s.Len() < 2 || !math.IsNaN(s.Values[1]) {
		return s.Series
	}
	periods := s.Where(func(x float64) bool { return !math.IsNaN(x) })
	f := period.Coarser(periods)
	if f == 0 {
		return s.Series
	}
	thinned := series.Series{Start: periods[0].First(f)}
	for _, p := range periods {
		thinned.Values = append(thinned.Values, s.At(p))
	}
	t.list(fmt.Sprintf("Read as %s, having one value a %s", f, f.Noun()), s.Place+quoted(s.Name))
	return thinned
}

func (t *table) place(g *group, v variable) string {
	place := t.view.ColumnName(v.slots[0].index)
	if len(v.slots) > 1 {
		place += " to " + t.view.ColumnName(v.slots[len(v.slots)-1].index)
	}
	if first, _ := g.ends(); g.key != "" {
		place += " from " + t.view.RowName(int(first.row))
	}
	return place
}

// checkRows names periods that come twice, or not at all.
func (t *table) checkRows(g *group, variables []variable) error {
	of := ""
	if g.key != "" {
		of = " of " + g.key
	}
	for i := 1; i < len(g.observations); i++ {
		before, o := g.observations[i-1], g.observations[i]
		if o.index > before.index+1 && g.freq != series.Daily {
			gap := series.Span{From: g.period(before).Add(1), To: g.period(o).Add(-1)}
			t.list("Absent from the file, and so missing", gap.String()+of)
		}
		if o.index != before.index || g.coarse && !t.holdsData(before, variables) {
			continue
		}
		twice := fmt.Sprintf("%s%s in cells %s and %s",
			g.period(o), of, t.view.Ref(int(before.row), t.column), t.view.Ref(int(o.row), t.column))
		if t.Duplicates == "" {
			return ask.New(ask.Duplicates, []string{string(First), string(Last)}, "a period is there twice: %s", twice)
		}
		t.list(fmt.Sprintf("There twice, and the %s value kept", t.Duplicates), twice)
	}
	return nil
}

func (t *table) holdsData(o observation, variables []variable) bool {
	return slices.ContainsFunc(variables, func(v variable) bool {
		return t.view.At(int(o.row), v.slots[0].index).Text != ""
	})
}

// fill reads the values of a series, without the missing ones at its ends.
func (t *table) fill(g *group, v variable) (series.Series, error) {
	first, last := g.ends()
	perRow := max(1, int(v.freq))
	span := series.Span{From: g.period(first), To: g.period(last)}.In(cmp.Or(v.freq, g.freq))
	for _, slot := range v.slots {
		if slot.err != nil {
			return series.Series{}, slot.err
		}
		if slot.position > perRow {
			span.To = g.period(last).Add(1).Last(v.freq)
		}
	}
	s := series.Missing(span)
	read, lost := 0, 0
	for _, o := range g.observations {
		for _, slot := range v.slots {
			x, err := t.value(int(o.row), slot.column)
			if err != nil {
				return series.Series{}, err
			}
			at := &s.Values[int(o.index-first.index)*perRow+max(0, slot.position-1)]
			switch {
			case math.IsNaN(x) || x == *at:
			case math.IsNaN(*at):
				*at = x
				read++
			case t.Duplicates == Last:
				*at = x
				lost++
			default:
				lost++
			}
		}
	}
	t.read, t.unread = t.read+read, t.unread+lost
	return s.Trim(), nil
}
