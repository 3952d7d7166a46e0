package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"benchdesk/project/sheet/internal/period"
)

// weighKeys corrects the first sorting of the columns by what each does to the series: a key tells rows of one period
// apart, or marks off long runs of them. A flag does neither, and nor does a number that never moves within a series.
func (t *table) weighKeys(p *parts, value *column) {
	if t.view.Turned {
		return
	}
	t.dropNeedlessKeys(p)
	t.addNeededKeys(p)
	if len(p.keys) == 0 {
		t.addSuccessiveKey(p)
	}
	for _, c := range without(p.values, value) {
		title := p.titles[c.index]
		if len(t.rows) < 2 || c.values < len(t.rows) {
			continue
		}
		isCodes := codeSuffix.MatchString(title) && max(c.point, c.comma, c.either) < 0
		if isCodes || qualifierHeading.MatchString(title) && !t.varies(c) || t.repeatsYears(c.index) {
			p.values, p.unused = without(p.values, c), append(p.unused, c)
		}
	}
	if value != nil && len(p.keys) > 0 && slices.Contains(p.values, value) {
		t.dropConstants(p, value)
		t.dropLabels(p)
	}
	if len(p.keys) > 0 {
		p.values = slices.DeleteFunc(p.values, func(c *column) bool { return c.filled == 0 })
	}
	// Flat files, such as those of Destatis, repeat the whole description of the table on each row.
	const manyConstants = 5
	if constants := slices.DeleteFunc(slices.Clone(p.keys), t.varies); len(constants) >= manyConstants {
		p.keys, p.labels = without(p.keys, constants...), append(p.labels, constants...)
	}
}

func (t *table) dropNeedlessKeys(p *parts) {
	for _, c := range slices.Backward(slices.Clone(p.keys)) {
		title := p.titles[c.index]
		c.literal = c.filled < len(t.rows) && !t.isWrittenOnce(c)
		isFlag := !codeHeading.MatchString(title) && t.all(c, flagLabel.MatchString)
		if t.countsRows(c) {
			p.keys, p.unused = without(p.keys, c), append(p.unused, c)
			continue
		}
		if !c.literal && !isFlag && !qualifierHeading.MatchString(title) && !t.echoesPeriod(c) {
			continue
		}
		others := without(p.keys, c)
		before, distinctBefore := t.clashes(p.keys)
		after, distinctAfter := t.clashes(others)
		// Words that are not flags may mark series that never overlap.
		wordy := c.literal && !isFlag && !qualifierHeading.MatchString(title)
		if after <= before && (!wordy || distinctAfter == distinctBefore || 2*c.filled < len(t.rows)) {
			p.keys, p.unused = others, append(p.unused, c)
		}
	}
}

// countsRows reports whether a column only numbers the rows, each higher than the last.
func (t *table) countsRows(c *column) bool {
	if c.values < len(t.rows) || len(t.labels) < 2 {
		return false
	}
	number := func(r dataRow) float64 { return readNumber(t.view.At(int(r.row), c.index)).Point }
	for i := 1; i < len(t.rows); i++ {
		if number(t.rows[i]) <= number(t.rows[i-1]) {
			return false
		}
	}
	return true
}

// addNeededKeys looks for what tells the rows apart where many still clash: text with gaps, then leading whole numbers.
func (t *table) addNeededKeys(p *parts) {
	if len(p.unused) == 0 && len(p.values) < 2 {
		return
	}
	clashes, _ := t.clashes(p.keys)
	if clashes < max(2, len(t.rows)/20) {
		return
	}
	for _, c := range slices.Clone(p.unused) {
		if c.texts <= c.values || attributeHeading.MatchString(p.titles[c.index]) && p.titles[c.index] != "status" {
			continue
		}
		c.literal = c.filled == len(t.rows) || t.keyText(t.rows[0].row, c) == "" || !t.isWrittenOnce(c)
		keys := inOrder(append(slices.Clone(p.keys), c))
		if fewer, distinct := t.clashes(keys); fewer < clashes && 2*distinct <= len(t.rows) {
			clashes, p.keys, p.unused = fewer, keys, without(p.unused, c)
		}
	}
	for n := 1; n < len(p.values) && clashes > 0; n++ {
		if c := p.values[n-1]; c.values < len(t.rows) || max(c.point, c.comma, c.either) >= 0 {
			return
		}
		keys := inOrder(slices.Concat(p.keys, p.values[:n]))
		left, distinct := t.clashes(keys)
		if 2*distinct > len(t.rows) {
			return
		}
		if left == 0 {
			t.list("Read as codes that tell the series apart", t.mention(p.values[n-1]))
			p.keys, p.values = keys, p.values[n:]
			return
		}
	}
}

func inOrder(columns []*column) []*column {
	slices.SortFunc(columns, func(a, b *column) int { return a.index - b.index })
	return columns
}

// addSuccessiveKey finds series that follow one another, as an old base and a new do: text in one long run for
// each, which stands before the values. Under a heading such as "country" it may stand anywhere, in any order.
func (t *table) addSuccessiveKey(p *parts) {
	const shortestRun = 3
	for _, c := range p.unused {
		title := p.titles[c.index]
		describes := attributeHeading.MatchString(title) || qualifierHeading.MatchString(title) || namesTime(title)
		leads := len(p.values) > 0 && (c.index < p.values[0].index || keyHeading.MatchString(title))
		isWords := c.texts == c.filled && t.keyText(t.rows[0].row, c) != ""
		if describes || !leads || !isWords || t.all(c, flagLabel.MatchString) || t.echoesPeriod(c) {
			continue
		}
		c.literal = false
		ids, names := t.keysOf([]*column{c})
		clashes, _ := t.clashes([]*column{c})
		overlap := clashes == 0 && len(t.labels) < len(t.rows)
		inRuns := len(slices.Compact(ids)) == len(names)
		long := shortestRun*len(names) <= len(t.rows) && (inRuns || overlap && c.filled == len(t.rows))
		headed := keyHeading.MatchString(title) && c.filled == len(t.rows) && len(names) < len(t.rows)
		if len(names) > 1 && (long || headed) {
			t.note(fmt.Sprintf("The rows were divided into series by %s. To join them, leave it out.", t.mention(c)))
			p.keys, p.unused = []*column{c}, without(p.unused, c)
			return
		}
	}
}

// dropConstants leaves out the columns beside one headed "value" that are the same all through each series.
func (t *table) dropConstants(p *parts, value *column) {
	ids, names := t.keysOf(p.keys)
	if 2*len(names) > len(t.rows) {
		return
	}
	for _, c := range without(p.values, value) {
		if t.determines(ids, len(names), c) {
			p.values = without(p.values, c)
			if c.filled > 0 {
				p.unused = append(p.unused, c)
			}
		}
	}
}

// dropLabels keeps only the codes in the names, where a column of their labels follows each.
func (t *table) dropLabels(p *parts) {
	keys := p.keys
	for i := 1; i < len(keys); i++ {
		code, label := keys[i-1], keys[i]
		if label.index != code.index+1 || !t.all(code, isCode) || t.all(label, isCode) {
			continue
		}
		codeIDs, codes := t.keysOf([]*column{code})
		_, labels := t.keysOf([]*column{label})
		if len(codes) > 1 && len(labels) == len(codes) && t.determines(codeIDs, len(codes), label) {
			p.keys, p.labels = without(p.keys, label), append(p.labels, label)
		}
	}
}

// determines reports whether rows of one id have one text in a column.
func (t *table) determines(ids []int32, distinct int, c *column) bool {
	texts, seen := make([]string, distinct), make([]bool, distinct)
	for i, r := range t.rows {
		text, id := t.keyText(r.row, c), ids[i]
		if seen[id] && texts[id] != text {
			return false
		}
		texts[id], seen[id] = text, true
	}
	return true
}

// all reports whether every cell of a column that has text passes a test.
func (t *table) all(c *column, test func(string) bool) bool {
	passed := ""
	for _, r := range t.rows {
		if text := t.keyText(r.row, c); text != "" && text != passed {
			if !test(text) {
				return false
			}
			passed = text
		}
	}
	return true
}

func (t *table) varies(c *column) bool {
	first := t.keyText(t.rows[0].row, c)
	return !t.all(c, func(text string) bool { return text == first }) || c.literal && c.filled < len(t.rows)
}

// isWrittenOnce reports whether no text of a column is repeated on the next row, so that it may hold for those below.
func (t *table) isWrittenOnce(c *column) bool {
	for i := 1; i < len(t.rows); i++ {
		if text := t.keyText(t.rows[i].row, c); text != "" && text == t.keyText(t.rows[i-1].row, c) {
			return false
		}
	}
	return true
}

// repeatsYears reports whether a column of numbers only gives the periods again, as 2012 or 201201 do.
func (a axis) repeatsYears(column int) bool {
	rows := 0
	for row := a.first; row < min(a.view.Rows, a.first+sampleCells); row++ {
		if own := readLabel(a.view.At(row, a.column), true); own.HasYear() {
			other := readLabel(a.view.At(row, column), false)
			if !other.HasYear() || other.Year != own.Year || own.Year == 0 {
				return false
			}
			rows++
		}
	}
	const fewest = 3
	return rows >= fewest
}

// echoesPeriod reports whether a column spells the period of its row again, as 202604 or MONTH04 do for April 2026.
func (t *table) echoesPeriod(c *column) bool {
	for _, r := range t.rows[:min(len(t.rows), sampleCells)] {
		text, l := t.keyText(r.row, c), t.labels[r.label]
		ending, _ := strconv.Atoi(text[len(strings.TrimRight(text, digits)):])
		hasPart := l.N > 0 && ending == l.N
		if !hasPart && !strings.Contains(text, strconv.Itoa(l.Year)) && period.Parse(text).Form != period.Position {
			return false
		}
	}
	return t.varies(c)
}
