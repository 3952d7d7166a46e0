package fill

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"benchdesk/core/series"
	"benchdesk/project"
)

// line is a row or column of a table that has a heading.
type line struct {
	at int
	// labels are the cells of the heading, such as a code and a name.
	labels []string
	// under is the table's title and the line's section.
	under string
}

const labelJoint = " · "

func (l *line) heading() string { return strings.Join(l.labels, labelJoint) }

var footnote = regexp.MustCompile(`(?i)^((sources?|notes?|quellen?|bron|fuente|fonte)\b.*:|[*†¹²³©]|\(?\d\)\s)`)

// findLines names the lines up to the next table, or the end of the sheet.
func (t *table) findLines(all []*table, limit int) {
	var neighbours []*table
	followed := false
	for _, other := range all {
		switch {
		case other.top() > t.top() && other.firstAt() <= t.lastAt() && other.lastAt() >= t.firstAt():
			limit, followed = min(limit, other.top()), true
		case other.head == t.head && other.lastAt() < t.firstAt():
			neighbours = append(neighbours, other)
		}
	}
	first := max(t.head, t.part) + 1
	places := t.labelPlaces(neighbours, first, limit)
	t.end = first - 1
	for at := first; at < limit; at++ {
		labels := t.labelsOf(at, places)
		filled := t.hasFigures(at)
		if labels != nil && (filled || !footnote.MatchString(labels[0])) {
			t.lines = append(t.lines, &line{at: at, labels: labels})
		}
		if filled {
			t.end = at
		}
	}
	t.dropTrailingText(followed, limit)
	if len(t.lines) > 0 {
		t.end = max(t.end, t.lines[len(t.lines)-1].at)
		t.nameSections(t.title(neighbours, places))
	}
}

func (t *table) hasFigures(line int) bool {
	return slices.ContainsFunc(t.slots, func(s *slot) bool {
		c := t.cell(line, s.at)
		return c.computed || c.isNumber()
	})
}

// label is the text of a cell, or of the merge that it lies in, unless that is a title over the periods too.
func (t *table) label(line, at int) string {
	merge := t.page.mergeAt(t.point(line, at))
	if c := t.page.at(merge.from); c.isWords() && merge.from[t.along.other()] > t.top() {
		return strings.Join(strings.Fields(c.text), " ")
	}
	return ""
}

// labelPlaces finds the nearest block of headings before the periods. Tables side by side may share one.
func (t *table) labelPlaces(neighbours []*table, first, limit int) (places []int) {
	const most, linesTried = 12, 200
	for at := t.firstAt() - 1; at >= 0 && len(places) < most; at-- {
		taken := slices.ContainsFunc(neighbours, func(n *table) bool { return at >= n.firstAt() && at <= n.lastAt() })
		used := false
		for line := first; line < min(limit, first+linesTried) && !taken && !used; line++ {
			used = t.label(line, at) != "" || places != nil && t.cell(line, at).text != ""
		}
		switch {
		case used:
			places = append(places, at)
		case places != nil && (taken || t.along == down):
			return places
		}
	}
	return places
}

func (t *table) labelsOf(line int, places []int) (labels []string) {
	for _, at := range slices.Backward(places) {
		if text := t.label(line, at); text != "" && !slices.Contains(labels, text) {
			labels = append(labels, text)
		}
	}
	return labels
}

// dropTrailingText leaves out what stands apart after the table: notes, and the title of the next.
func (t *table) dropTrailingText(followed bool, limit int) {
	const titleLines = 3
	hasFigures := t.end > max(t.head, t.part)
	for i := 1; i < len(t.lines); i++ {
		at := t.lines[i].at
		apart := at > t.lines[i-1].at+1 && at > t.end
		if apart && t.along == across && (hasFigures || followed && at >= limit-titleLines) {
			t.lines = t.lines[:i]
		}
	}
}

// title joins the texts over a table.
func (t *table) title(neighbours []*table, places []int) string {
	const most = 4
	from := 0
	if len(neighbours) > 0 {
		from = neighbours[len(neighbours)-1].lastAt() + 1
	}
	over := area{point{max(0, t.top()-most), from}, point{t.top() - 1, t.lastAt()}}
	if t.along == down {
		top := slices.Min(places)
		over = area{point{max(from, top-most), t.top()}, point{top - 1, t.end}}
	}
	var texts []string
	for row := over.to[down]; row >= over.from[down]; row-- {
		var found []string
		for column := over.from[across]; column <= over.to[across]; column++ {
			c := t.page.at(point{row, column})
			if c.computed && !c.isWords() || c.isNumber() {
				return strings.Join(texts, labelJoint) // This is the table before.
			}
			if c.isWords() && len(found) == 0 {
				found = append(found, strings.Join(strings.Fields(c.text), " "))
			}
		}
		if found == nil && texts != nil {
			break
		}
		texts = append(found, texts...)
	}
	return strings.Join(texts, labelJoint)
}

// nameSections tells repeated headings apart by the row without figures over them. In a table that is still empty,
// that is the one before a repeated heading.
func (t *table) nameSections(title string) {
	counts := map[string]int{}
	empty := true
	for _, l := range t.lines {
		counts[l.heading()]++
		empty = empty && !t.hasTyped(l.at, t.slots)
	}
	section, previous := "", max(t.head, t.part)
	for i, l := range t.lines {
		for at := previous + 1; at < l.at && t.along == across; at++ {
			if s := t.findSlot(func(s *slot) bool { return t.cell(at, s.at).isWords() }); s != nil {
				section = t.cell(at, s.at).text
			}
		}
		previous = l.at
		l.under = strings.TrimSuffix(strings.TrimPrefix(title+labelJoint+section, labelJoint), labelJoint)
		opensRepeat := i+1 < len(t.lines) && counts[l.heading()] == 1 && counts[t.lines[i+1].heading()] > 1
		if t.along == across && len(counts) < len(t.lines) && !t.hasFigures(l.at) && (!empty || opensRepeat) {
			section = l.heading()
		}
	}
}

// hasTyped reports whether a line has a number that no formula gives.
func (t *table) hasTyped(line int, slots []*slot) bool {
	return slices.ContainsFunc(slots, func(s *slot) bool {
		c := t.cell(line, s.at)
		return c.isNumber() && !c.computed
	})
}

// target is the cells of one frequency in a line: what one series fills.
type target struct {
	*table
	line *line
	freq series.Frequency
}

func (t *template) targets() (list []target) {
	for _, table := range t.tables {
		frequencies := table.frequencies()
		for _, l := range table.lines {
			for _, f := range frequencies {
				list = append(list, target{table, l, f})
			}
		}
	}
	return list
}

func (t target) String() string {
	text := fmt.Sprintf("%q (%s)", t.line.heading(), t.place())
	if t.freq != t.finest() {
		text = fmt.Sprintf("the %ss of %s", t.freq.Noun(), text)
	}
	return text
}

func (t target) place() string {
	if t.along == across {
		return t.page.name + ", row " + strconv.Itoa(t.line.at+1)
	}
	return t.page.name + ", column " + columnName(t.line.at)
}

// isComputed reports whether the line is one of formulas.
func (t target) isComputed() bool {
	slots := slices.DeleteFunc(t.slotsOf(t.freq), func(s *slot) bool { return s.added })
	formulas := 0
	for _, s := range slots {
		if t.cell(t.line.at, s.at).computed {
			formulas++
		}
	}
	endsInFormula := t.cell(t.line.at, slots[len(slots)-1].at).computed
	return endsInFormula && (2*formulas > len(slots) || !t.hasTyped(t.line.at, slots))
}

// namesakes holds the targets that have the same sheet and heading.
type namesakes map[[2]string][]target

func keyOf(sheet, heading string) [2]string {
	return [2]string{strings.ToLower(sheet), strings.ToLower(strings.Join(strings.Fields(heading), " "))}
}

func namesakesOf(targets []target) namesakes {
	n := namesakes{}
	for _, t := range targets {
		key := keyOf(t.page.name, t.line.heading())
		n[key] = append(n[key], t)
	}
	return n
}

func (n namesakes) like(l project.WorkbookLine) []target {
	return slices.DeleteFunc(slices.Clone(n[keyOf(l.Sheet, l.Heading)]), func(t target) bool {
		return t.freq != l.Frequency && (l.Frequency != 0 || t.freq != t.finest())
	})
}

// describe says how the project is to find a target again.
func (n namesakes) describe(t target) project.WorkbookLine {
	l := project.WorkbookLine{Sheet: t.page.name, Heading: t.line.heading(), Under: t.line.under, Frequency: t.freq}
	if like := n.like(l); len(like) > 1 {
		l.Occurrence, l.Of = slices.Index(like, t)+1, len(like)
	}
	return l
}

// find never guesses between lines of one heading.
func (n namesakes) find(l project.WorkbookLine) (target, error) {
	like := n.like(l)
	same := slices.DeleteFunc(slices.Clone(like), func(t target) bool { return t.line.under != l.Under })
	switch {
	case len(like) == 0:
		return target{}, fmt.Errorf("sheet %q no longer has %q beside its periods", l.Sheet, l.Heading)
	case len(like) == 1 && l.Of <= 1:
		return like[0], nil
	case len(same) == 1 && len(like) >= l.Of:
		return same[0], nil
	case len(like) == l.Of && (l.Under == "" || like[l.Occurrence-1].line.under == l.Under):
		return like[l.Occurrence-1], nil
	}
	return target{}, fmt.Errorf("it is no longer clear which %q of sheet %q is meant", l.Heading, l.Sheet)
}
