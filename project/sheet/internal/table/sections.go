package table

import (
	"slices"
	"strings"
)

// sections is the outline of a table that runs across, such as "Seasonally adjusted", "Trade", "Goods".
type sections struct {
	// isHeading marks the lines that have one label and no values.
	isHeading map[*column]bool
	// path has the headings under which each line stands, the outermost first.
	path map[*column][]string
	// sure says that the headings cannot be series that have no values yet.
	sure bool
}

// level is a line of an outline that others stand under.
type level struct {
	text   string
	indent int
	// A heading has no values, and the lines under a flush one are not indented. A repeated label comes again.
	heading, flush, repeated bool
}

func (t *table) sections(columns []*column) sections {
	if !t.view.Turned {
		return sections{}
	}
	s := sections{isHeading: map[*column]bool{}, path: map[*column][]string{}}
	var lines []*column
	uses := map[string]int{}
	for _, c := range columns {
		labels := t.headings(c.index)
		s.isHeading[c] = c.filled == 0 && len(labels) == 1
		if s.isHeading[c] && t.headsNames(c) {
			continue
		}
		lines = append(lines, c)
		uses[t.level(c).text]++
		s.sure = s.sure || len(labels) > 1 || s.isHeading[c] && strings.HasSuffix(labels[0], ":")
	}
	var open []level
	for i, c := range lines {
		line := t.level(c)
		line.heading, line.repeated = s.isHeading[c], uses[line.text] > 1
		if line.heading && i+1 < len(lines) {
			line.flush = t.level(lines[i+1]).indent <= line.indent
		}
		for len(open) > 0 && open[len(open)-1].endsAt(line) {
			open = open[:len(open)-1]
		}
		// Flush headings that come together replace as many of those before.
		if line.flush && (i == 0 || !s.isHeading[lines[i-1]]) {
			open = s.close(open, lines[i:])
		}
		for _, above := range open {
			s.path[c] = append(s.path[c], above.text)
		}
		s.sure = s.sure || line.indent > 0
		const deepest = 8
		if len(open) < deepest {
			open = append(open, line)
		}
	}
	return s
}

// headsNames reports whether a line is the heading that Eurostat gives to its column of names.
func (t *table) headsNames(c *column) bool {
	return strings.HasSuffix(t.headings(c.index)[0], "(Labels)")
}

// close ends a flush section for each of the headings with which the lines begin.
func (s sections) close(open []level, lines []*column) []level {
	for _, c := range lines {
		if !s.isHeading[c] || len(open) == 0 || !open[len(open)-1].flush {
			break
		}
		open = open[:len(open)-1]
	}
	return open
}

// endsAt lets a heading reach over a line that is level with it, if that line needs it to be told from another.
func (l level) endsAt(line level) bool {
	reaches := l.flush || l.heading && !line.heading && line.repeated
	return line.indent < l.indent || line.indent == l.indent && !reaches
}

// level reads the first label of a line that is not a number.
func (t *table) level(c *column) level {
	for _, row := range t.headers {
		if cell := t.view.At(row, c.index); isText(cell) {
			return level{text: strings.TrimSuffix(oneLine(cell.Text), ":"), indent: t.view.Indent(row, c.index)}
		}
	}
	return level{}
}

// prefixed tells equal lines apart by the headings above them, such as "Men" and "Women".
func (s sections) prefixed(t *table, names []string, columns []*column) []string {
	prefixed, section := slices.Clone(names), ""
	for i, c := range columns {
		switch {
		case !t.Former:
			section = strings.Join(s.path[c], " ")
		case c.filled == 0:
			section = strings.Join(t.headings(c.index), " ")
			continue
		}
		if !strings.HasPrefix(names[i], section) {
			prefixed[i] = oneLine(section + " " + names[i])
		}
	}
	// A series that a table repeats, as the accounts do their totals, is no reason to lengthen all the names.
	repeats := len(names) - countDistinct(names)
	if t.Former || 4*repeats >= len(names) {
		return prefixed
	}
	uses := map[string]int{}
	for _, name := range names {
		uses[name]++
	}
	for i, name := range names {
		if uses[name] == 1 {
			prefixed[i] = name
		}
	}
	return prefixed
}
