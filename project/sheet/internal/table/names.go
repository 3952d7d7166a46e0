package table

import (
	"fmt"
	"slices"
	"strings"

	"benchdesk/core/series"
)

// variable is the values under one name: a column, or the columns January to December of a table with a year a row.
type variable struct {
	name string
	// about is what else its headings and its section say of it.
	about []string
	// freq is that of the slots, or 0 for a single column.
	freq  series.Frequency
	slots []slot
}

// slot is a column of a variable, and the quarter or month that it holds, counted from the start of the row's year.
type slot struct {
	*column
	position int
}

func (t *table) variables(columns []*column) ([]variable, error) {
	if variables, err := t.calendar(columns); variables != nil || err != nil {
		return variables, err
	}
	sections := t.sections(columns)
	all := columns
	if !t.Former {
		columns = slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return sections.isHeading[c] })
	}
	names, err := t.names(t.headers, columns)
	if err != nil {
		return nil, err
	}
	repeated := countDistinct(names) < len(names)
	if t.view.Turned && repeated && t.Names == "" {
		names = sections.prefixed(t, names, columns)
	}
	for _, c := range all {
		if sections.isHeading[c] && !sections.sure && !repeated && !t.Former && !t.headsNames(c) {
			t.list("Left out for having no values", t.mention(c))
		}
	}
	telling := t.tellingHeaders()
	variables := make([]variable, len(names))
	for i, name := range names {
		c := columns[i]
		if name == "" && len(columns) > 1 {
			name = t.spareName(c, telling)
		}
		about := t.aboutColumn(c, telling)
		if sections.sure || repeated {
			about = slices.Concat(sections.path[c], about)
		}
		variables[i] = variable{name: name, about: about, slots: []slot{{column: c}}}
	}
	return variables, nil
}

// spareName is for a column that has nothing in the rows that name the others.
func (t *table) spareName(c *column, telling []int) string {
	if texts := t.aboutColumn(c, telling); len(texts) > 0 && !t.Former && t.Names == "" {
		return oneLine(texts[0])
	}
	t.list("Named after their place, for want of a heading", t.view.ColumnName(c.index))
	return t.view.ColumnName(c.index)
}

// names takes the first row of headings that tells all the columns apart, or else joins as many as help.
func (t *table) names(headers []int, columns []*column) ([]string, error) {
	if rows, _, err := pointedAt(t.view, t.Names); err != nil || len(rows) > 0 {
		return t.chosenNames(rows, columns)
	}
	ranked := t.rank(headers, columns)
	for _, row := range ranked {
		names := t.join([]int{row}, columns, false)
		if countDistinct(names) == len(names) && !t.holdsUnits(row, columns) {
			t.nameRows = []int{row}
			return names, nil
		}
	}
	var rows []int
	names, best := make([]string, len(columns)), 0
	for _, row := range ranked {
		more := slices.Sorted(slices.Values(append(slices.Clone(rows), row)))
		joined := t.join(more, columns, true)
		wanted := best == 0 || best+countOf(names, "") < len(names) || t.view.Turned
		if wanted && countDistinct(joined) > best {
			rows, names, best = more, joined, countDistinct(joined)
		}
	}
	t.nameRows = rows
	return names, nil
}

// rank orders rows of headings by how likely they are to hold names. The numbers of lines change, and are no names.
func (t *table) rank(headers []int, columns []*column) []int {
	const manyHeaders = 4 // Then most have a label, and give some detail of the series.
	merits := map[int]int{}
	var ranked []int
	for _, row := range headers {
		stub, first := t.view.At(row, t.column).Text, t.view.At(row, columns[0].index)
		switch title := heading(stub); {
		case t.isID(title):
			merits[row] = 3
		case !t.Former && title == "line" && len(headers) > 1:
			continue
		case t.holdsUnits(row, columns), attributeHeading.MatchString(title), t.view.Turned && isValue(first):
			merits[row] = -1
		case namesTime(stub):
			merits[row] = 2
		case !t.Former && stub != "" && isValue(first): // Such as the number of decimals.
			merits[row] = -1
		case t.Former || t.view.Turned || len(headers) < manyHeaders:
		case stub == "" && isCode(first.Text) && !isValue(first):
			merits[row] = 2
		case stub == "" || title == "title":
			merits[row] = 1
		}
		ranked = append(ranked, row)
	}
	if !t.view.Turned {
		slices.Reverse(ranked)
	}
	slices.SortStableFunc(ranked, func(a, b int) int { return merits[b] - merits[a] })
	return ranked
}

func (t *table) holdsUnits(row int, columns []*column) bool {
	if stub := heading(t.view.At(row, t.column).Text); stub == "unit" || stub == "units" {
		return true
	}
	return len(t.headers) > 1 && !slices.ContainsFunc(columns, func(c *column) bool {
		text := t.view.At(row, c.index).Text
		isKey := !t.Former && isCode(text) && strings.Count(text, ".") > 2 // It may hold a currency.
		return isKey || text != "" && !unitLabel.MatchString(strings.ToLower(text))
	})
}

// join makes names of several rows. With spread, a heading above the lowest also covers the empty cells after it.
func (t *table) join(rows []int, columns []*column, spread bool) []string {
	names := make([]string, len(columns))
	for _, row := range rows {
		covering, from := "", 0
		for i, c := range columns {
			if !spread || row == t.headers[len(t.headers)-1] {
				covering, from = "", c.index
			}
			for ; from <= c.index; from++ {
				covering = t.cover(row, from, covering)
			}
			names[i] = oneLine(names[i] + " " + covering)
		}
	}
	return names
}

// cover is the heading that holds for a cell, given that of the cell before.
func (t *table) cover(row, column int, before string) string {
	if text := t.view.At(row, column).Text; text != "" && !t.owns(column) {
		return text
	}
	if t.Former || before == "" || !t.view.HasMerges() {
		return before
	}
	// A heading that is merged covers its merge and no more.
	_, _, after := t.view.Merged(row, column-1)
	if _, left, merged := t.view.Merged(row, column); after && (!merged || left == column) {
		return ""
	}
	return before
}

// chosenNames reads the rows that the user has named.
func (t *table) chosenNames(rows []int, columns []*column) ([]string, error) {
	if len(rows) == 0 || slices.Max(rows) >= t.first {
		return nil, fmt.Errorf("the names cannot be in %s: give rows above the table, such as 3,4, "+
			"or columns before a table that runs across, such as A,B", strings.ToUpper(t.Names))
	}
	names := t.join(rows, columns, len(rows) > 1 && len(t.headers) > 0)
	t.nameRows = rows
	t.headers = slices.Compact(slices.Sorted(slices.Values(slices.Concat(t.headers, rows))))
	return names, nil
}

// countDistinct does not count the empty name.
func countDistinct(names []string) int {
	distinct := make(map[string]bool, len(names)+1)
	distinct[""] = true
	for _, name := range names {
		distinct[name] = true
	}
	return len(distinct) - 1
}

func countOf(names []string, name string) int {
	n := 0
	for _, other := range names {
		n += count(other == name)
	}
	return n
}

// nameApart adds to equal names what differs: the frequency, the title of the table or the lines above it.
// Failing those, it adds a number.
func (s *sheet) nameApart() {
	byName := map[string][]*Series{}
	for i := range s.series {
		byName[s.series[i].Name] = append(byName[s.series[i].Name], &s.series[i])
	}
	for _, same := range byName {
		refuseMisdated(same)
		s.tellApart(same)
	}
	taken := map[string]int{}
	for i := range s.series {
		x := &s.series[i]
		if x.coarse {
			s.note("The periods are of several frequencies, so each frequency is a series of its own.")
		}
		name := x.Name
		for taken[x.Name] > 0 {
			taken[name]++
			x.Name = oneLine(fmt.Sprintf("%s (%d)", name, taken[name]))
		}
		taken[x.Name] = 1
		if x.Name != name {
			s.list("Numbered, because the name is there twice", x.Place+quoted(x.Name))
		}
	}
}

func (s *sheet) tellApart(same []*Series) {
	finest := slices.MaxFunc(same, func(a, b *Series) int { return int(a.every - b.every) })
	var rivals []*Series
	titled, uses := false, map[string]int{}
	for _, x := range same {
		if x.every == finest.every {
			rivals, titled = append(rivals, x), titled || x.title != finest.title
		}
	}
	for i := 0; i < len(rivals) && len(rivals) > 1; i++ {
		for _, line := range rivals[i].context {
			uses[line]++
		}
	}
	for _, x := range same {
		own := slices.DeleteFunc(slices.Clone(x.context), func(line string) bool { return uses[line] >= len(rivals) })
		switch {
		case titled:
			x.Name = oneLine(x.title + " " + x.Name)
		case s.Former || len(rivals) < 2 || len(own) == 0:
		case x.Name == "":
			x.Name = strings.Join(own, ", ")
		default:
			x.Name = fmt.Sprintf("%s (%s)", x.Name, strings.Join(own, ", "))
		}
		if x.coarse || x.every != finest.every {
			x.Name = oneLine(fmt.Sprintf("%s (%s)", x.Name, x.every))
		}
	}
}
