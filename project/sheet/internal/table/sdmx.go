package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"benchdesk/core/series"
)

// sortSDMX sorts the columns of a table that has OBS_VALUE.
func (t *table) sortSDMX(p *parts, columns []*column, value *column) error {
	for _, c := range columns {
		c.literal, c.joined = true, true
	}
	t.dropWithdrawn(p.find(columns, titled("action")), p.find(columns, titled("valid to")))
	p.values, p.official = []*column{value}, true
	if len(t.rows) == 0 {
		p.values = nil
		return nil
	}
	p.multiplier = p.find(columns, titled("unit mult"))
	p.frequency = p.find(columns, titled("freq", "frequency"))
	p.keys = t.dimensions(p, columns, value)
	if flow := p.find(columns, titled("structure id", "dataflow")); flow != nil && !t.Former {
		flow.joined = false // Its colon stands between the agency and the name.
		if flow.changes > 1 && t.varies(flow) {
			p.keys = slices.Insert(p.keys, 0, flow)
		}
	}
	p.labels = without(columns, value)
	return t.refuseThirds(p.frequency)
}

// dropWithdrawn leaves out the rows that delete an observation, and those of one that has since been replaced.
func (t *table) dropWithdrawn(action, validTo *column) {
	if action == nil && validTo == nil {
		return
	}
	t.rows = slices.DeleteFunc(t.rows, func(r dataRow) bool {
		switch {
		case action != nil && t.keyText(r.row, action) == "D":
			t.list("Left out, because ACTION deletes them", t.view.RowName(int(r.row)))
		case validTo != nil && t.keyText(r.row, validTo) != "" && !strings.HasPrefix(t.keyText(r.row, validTo), "9999"):
			t.list("Left out, because VALID_TO says that they were replaced", t.view.RowName(int(r.row)))
		default:
			return false
		}
		return true
	})
}

// dimensions picks the columns of an SDMX file that make a series' key. The standard puts them before the value,
// and the attributes after it. Where the columns are in another order, all that are not known attributes count.
func (t *table) dimensions(p *parts, columns []*column, value *column) []*column {
	if id := p.find(columns, t.isID); id != nil {
		return []*column{id}
	}
	labelled := slices.Contains(p.titles, "structure name") // Then a column of labels follows each column of codes.
	var all, before []*column
	for _, c := range columns {
		isLabel := labelled && (c.index-t.column)%2 != 0
		if c == value || c.filled == 0 || isLabel || t.isAttribute(c, p.titles[c.index], value) {
			continue
		}
		all = append(all, c)
		if c.index < value.index {
			before = append(before, c)
		}
	}
	if len(before) == len(all) {
		return all
	}
	if clashes, _ := t.clashes(before); len(before) > 0 && t.column < value.index && clashes == 0 {
		return before
	}
	return all
}

// isAttribute goes by the heading, but takes STATUS for a dimension where it stands among them.
func (t *table) isAttribute(c *column, title string, value *column) bool {
	switch {
	case t.Former:
	case title == "status":
		return c.index > t.column || c.index > value.index
	case title == "valid from" || title == "valid to":
		return true
	}
	return attributeHeading.MatchString(title)
}

var sdmxFrequencies = map[string]series.Frequency{
	"A": series.Annual, "S": series.HalfYearly, "H": series.HalfYearly, "Q": series.Quarterly, "M": series.Monthly,
}

// refuseThirds keeps 2020-T1 from passing for a quarter, which it is in French and Spanish.
func (t *table) refuseThirds(frequency *column) error {
	if frequency == nil {
		return nil
	}
	fourth := slices.ContainsFunc(t.labelRows, func(row int) bool { return strings.HasSuffix(t.text(row), "T4") })
	for _, row := range t.labelRows {
		if !fourth && t.keyText(int32(row), frequency) == "T" && strings.Contains(t.text(row), "T") {
			return fmt.Errorf("%s is a third of a year, as FREQ is T, and a series cannot have thirds of a year",
				t.quote(row, t.column))
		}
	}
	return nil
}

// checkMultiplier makes sure that the values of a series are in one unit, and says that they are not scaled.
func (t *table) checkMultiplier(g *group, c *column) error {
	first, title := g.observations[0], t.headings(c.index)[len(t.headings(c.index))-1]
	title, _, _ = strings.Cut(title, ":")
	for _, o := range g.observations {
		if t.keyText(first.row, c) == "" {
			first = o
		}
		if power := t.keyText(o.row, c); power != "" && power != t.keyText(first.row, c) {
			return fmt.Errorf("the unit of %s changes: %s is %s, but %s",
				cmp.Or(g.key, "the series"), title, t.quote(int(first.row), c.index), t.quote(int(o.row), c.index))
		}
	}
	if power := t.keyText(first.row, c); power != "" && power != "0" && !emptyWords[strings.ToLower(power)] {
		t.note(fmt.Sprintf("Values are as they stand in the file: they are not multiplied by %s.", title))
	}
	return nil
}
