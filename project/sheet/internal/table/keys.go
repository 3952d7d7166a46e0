package table

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/period"
)

// parts is what the columns of a table are for. A table with keys has an observation a row, as SDMX and BLS files do.
type parts struct {
	values, keys []*column
	// unused columns are listed as left out. labels may describe a series, as may the unused.
	unused, labels []*column
	// titles has the folded heading of each column.
	titles []string
	// multiplier and frequency are columns such as SDMX's UNIT_MULT and FREQ, or nil.
	multiplier, frequency *column
	// official tables are from SDMX, Eurostat or the BLS.
	official bool
}

// titleOf is the heading of a column that stands beside that of the periods, or else its lowest, folded.
func (t *table) titleOf(c *column) string {
	for _, row := range t.headers {
		if text := t.view.At(row, c.index).Text; text != "" && namesTime(t.view.At(row, t.column).Text) {
			return heading(text)
		}
	}
	if texts := t.headings(c.index); len(texts) > 0 {
		return heading(texts[len(texts)-1])
	}
	return ""
}

// find gives the first column whose title passes a test, or nil.
func (p *parts) find(columns []*column, test func(title string) bool) *column {
	if i := slices.IndexFunc(columns, func(c *column) bool { return test(p.titles[c.index]) }); i >= 0 {
		return columns[i]
	}
	return nil
}

func titled(titles ...string) func(string) bool {
	return func(title string) bool { return slices.Contains(titles, title) }
}

func without(columns []*column, others ...*column) []*column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return slices.Contains(others, c) })
}

func (t *table) sortColumns(all []*column) (*parts, error) {
	columns := slices.DeleteFunc(slices.Clone(all), func(c *column) bool { return t.owns(c.index) })
	p := &parts{titles: make([]string, len(all)), official: t.sdmx}
	if t.Plain {
		p.values = columns
		return p, nil
	}
	for _, c := range columns {
		p.titles[c.index] = t.titleOf(c)
	}
	if value := p.find(columns, titled("obs value")); value != nil {
		return p, t.sortSDMX(p, columns, value)
	}
	value, id := p.find(columns, t.isValueTitle), p.find(columns, t.isID)
	if value != nil && id != nil {
		p.values, p.keys, p.official = []*column{value}, []*column{id}, p.titles[id.index] == "series id"
		for _, c := range without(columns, value, id) {
			if title := p.titles[c.index]; c.values > 0 && !attributeHeading.MatchString(title) {
				p.unused = append(p.unused, c)
			} else {
				p.labels = append(p.labels, c)
			}
		}
		return p, nil
	}
	t.sortByContent(p, columns, value)
	if !t.Former {
		t.weighKeys(p, value)
	}
	if t.affixed && t.varies(all[t.column]) {
		p.keys = append(p.keys, all[t.column])
	}
	return p, t.pointKeys(p, all)
}

// sortByContent takes text for keys where the periods repeat, and numbers for values.
func (t *table) sortByContent(p *parts, columns []*column, value *column) {
	repeats := 3*len(t.labels) <= 2*len(t.rows)
	for _, c := range columns {
		title := p.titles[c.index]
		before := value != nil && c.index < value.index
		isTime := namesTime(title) && (t.Former || !t.holdsFigures(c))
		describes := attributeHeading.MatchString(title) || isTime
		switch {
		case c.filled == 0 && title == "":
		case t.view.Turned && !t.Former && c.values == 0 && c.index < t.column && !repeats: // A title.
			t.noteJoined(c)
		case !describes && t.isKey(c, repeats, before, codeHeading.MatchString(title)):
			p.keys = append(p.keys, c)
		case c.values > 0 && (!describes || !repeats && !isTime), t.holdsFormulas(c):
			p.values = append(p.values, c)
		case t.view.Turned && c.values == 0 && c.texts == 1 && c.filled == 1 && len(t.rows) > 2: // A footnote.
		case c.texts > 0 || c.values > 0:
			p.unused = append(p.unused, c)
		case c.filled > 0 || !t.view.Turned || t.isUnder(c) && (t.Former || c.index > t.column):
			p.values = append(p.values, c)
		}
	}
}

// noteJoined warns where headings such as "Level" and "Growth" stand over successive runs of the periods.
func (t *table) noteJoined(c *column) {
	if c.changes > 1 && c.index == t.column-1 {
		t.list("The series run on under several headings, so check that these measure the same",
			t.view.ColumnName(c.index)+quoted(c.last.Text))
	}
}

// isKey reports whether a column tells series apart. before says that it stands before a column headed "value".
func (t *table) isKey(c *column, repeats, before, coded bool) bool {
	first := t.view.At(int(t.rows[0].row), c.index)
	isPeriod := first.Kind == grid.Date || c.values == 0 && readLabel(first, false).HasYear()
	if first.Text == "" || first.Text == grid.NoValue || isPeriod {
		return false
	}
	if c.texts > c.values {
		return repeats || before && c.filled == len(t.rows)
	}
	return repeats && (before || coded) && c.point < 0 && c.comma < 0 && c.either < 0
}

// holdsFigures reports whether a column under a word such as "Quarter" is a series nonetheless: it has numbers that
// are neither periods nor their counts, or the word only gives its frequency.
func (t *table) holdsFigures(c *column) bool {
	const mostDays = 366
	isFigure := func(cell grid.Cell) bool {
		return isValue(cell) && smallNumber(cell.Text, mostDays) == 0 && !readLabel(cell, true).HasYear()
	}
	givesItsFrequency := func(row int) bool { return givesFrequency(t.view, row, c.index) }
	return c.values > c.texts &&
		(columnHas(t.view, c.index, t.first, isFigure) || slices.ContainsFunc(t.headers, givesItsFrequency))
}

func (t *table) holdsFormulas(c *column) bool {
	isFormula := func(cell grid.Cell) bool { return cell.Text == grid.NoValue }
	return c.texts > 0 && columnHas(t.view, c.index, t.first, isFormula)
}

// isUnder reports whether an empty row of a table that runs across lies among the others, and is not a footnote.
func (t *table) isUnder(c *column) bool {
	headings := 3 // A section, a subsection and one more.
	if t.Former {
		headings = 1
	}
	for next := c.index + 1; next <= c.index+headings && next < t.view.Columns; next++ {
		if columnHas(t.view, next, t.first, isValue) {
			return true
		}
	}
	return false
}

// pointKeys takes for keys the columns in which the user says that the names are.
func (t *table) pointKeys(p *parts, all []*column) error {
	_, columns, err := pointedAt(t.view, t.Names)
	if err != nil {
		return fmt.Errorf("the names: %w", err)
	}
	if len(columns) == 0 {
		return nil
	}
	p.labels, p.keys = append(p.labels, p.keys...), nil
	for _, index := range columns {
		if t.owns(index) {
			return fmt.Errorf("%s holds the periods, so it cannot hold the names", t.view.ColumnName(index))
		}
		p.keys = append(p.keys, all[index])
	}
	p.values, p.unused = without(p.values, p.keys...), without(p.unused, p.keys...)
	return nil
}

// keyText is the part of a row's key that a column gives.
func (t *table) keyText(row int32, c *column) string {
	text := t.view.At(int(row), c.index).Text
	switch {
	case c.joined:
		text, _, _ = strings.Cut(text, ":")
	case t.affixed && c.index == t.column:
		text, _ = period.Split(text)
	}
	return text
}

// keysOf numbers the keys of the rows, and lists their names.
func (t *table) keysOf(keys []*column) (ids []int32, names []string) {
	ids = make([]int32, len(t.rows))
	known := map[string]int32{}
	texts := make([]string, len(keys))
	var name []byte
	for i, r := range t.rows {
		name = name[:0]
		for k, c := range keys {
			if text := t.keyText(r.row, c); text != "" || c.literal {
				texts[k] = text
			}
			if k > 0 {
				name = append(name, ',')
			}
			name = append(name, texts[k]...)
		}
		id, ok := known[string(name)]
		if !ok {
			tidy := oneLine(string(name))
			id, ok = known[tidy]
			if !ok {
				id, names = int32(len(names)), append(names, tidy)
			}
			known[string(name)], known[tidy] = id, id
		}
		ids[i] = id
	}
	return ids, names
}

// clashes counts the rows whose key and period an earlier row has, and the different keys.
func (t *table) clashes(keys []*column) (rows, distinct int) {
	if len(keys) == 0 {
		return len(t.rows) - len(t.labels), 1
	}
	ids, names := t.keysOf(keys)
	cells := make([]int, len(ids))
	for i, r := range t.rows {
		cells[i] = int(r.label)*len(names) + int(ids[i])
	}
	slices.Sort(cells)
	return len(ids) - len(slices.Compact(cells)), len(names)
}

// noteLikeKeys warns of keys such as "North" and "north.", which split a series if they are one mistyped.
func (t *table) noteLikeKeys(keys []string) {
	seen := make(map[string]string, len(keys))
	for _, key := range keys {
		folded := strings.TrimRight(strings.ToLower(norm.NFKC.String(key)), ".")
		if other, ok := seen[folded]; ok {
			t.list("Kept apart, though their names are nearly the same", fmt.Sprintf("%q and %q", other, key))
		}
		seen[folded] = key
	}
}
