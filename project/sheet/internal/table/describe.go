package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"benchdesk/internal/words"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/period"
)

// aside is a line around a table that speaks of the file, and not of what its figures measure.
var aside = regexp.MustCompile(`(?i)extracted|exported|created|updated|publish|download|copyright|©|https?:|` +
	`^(sources?|notes?|footnotes?|special value|observation flags|time frequency|years|period|terms and)\b|` +
	`data from \d|^series$|^observations$|^[*_]|^\d\)`)

// cellsOf lists the texts at the start of a row.
func cellsOf(v grid.View, row int) []string {
	const columns = 20
	var texts []string
	for c := range min(v.Columns, columns) {
		if text := v.At(row, c).Text; text != "" {
			texts = append(texts, oneLine(text))
		}
	}
	return texts
}

// readContext collects the titles above the table, and pairs such as "Unit of measure: Thousand persons".
// It returns the code of the series, if such a pair gives one.
func (t *table) readContext(p *parts) (code string) {
	const mostLines, shortValue = 16, 8
	v, from, to := t.view, t.top, t.first
	if len(t.headers) > 0 && t.headers[0] >= t.top {
		to = t.headers[0]
	}
	if v.Turned {
		v, from = t.grid.All(), t.floor
		to, _ = t.view.Place(0, slices.Min(append(indices(p.keys), t.column)))
		last, _ := t.view.Place(0, p.values[len(p.values)-1].index)
		t.floor = last + 1
	}
	for row := max(from, to-mostLines); row < to; row++ {
		texts := cellsOf(v, row)
		if len(texts) == 0 || len(texts) > 2 || utf8.RuneCountInString(texts[0]) <= 2 || aside.MatchString(texts[0]) {
			continue
		}
		line := texts[len(texts)-1]
		switch {
		case IsData(line):
			continue
		case len(texts) == 2 && t.isID(heading(texts[0])):
			code = line
		case len(texts) == 2 && utf8.RuneCountInString(line) < shortValue:
			line = strings.TrimSuffix(texts[0], ":") + ": " + line
		}
		if !slices.Contains(t.context, line) {
			t.context = append(t.context, line)
		}
	}
	if t.affixed && !slices.Contains(indices(p.keys), t.column) {
		rest, _ := period.Split(t.view.At(t.first, t.column).Text)
		t.context = append(t.context, rest)
	}
	return code
}

func indices(columns []*column) []int {
	list := make([]int, len(columns))
	for i, c := range columns {
		list[i] = c.index
	}
	return list
}

// tellingHeaders lists the rows of headings that say what the series measure.
func (t *table) tellingHeaders() []int {
	return slices.DeleteFunc(slices.Clone(t.headers), func(row int) bool {
		title := heading(t.view.At(row, t.column).Text)
		return detailHeading.MatchString(title) && !t.isID(title)
	})
}

func (t *table) aboutColumn(c *column, rows []int) []string {
	var texts []string
	for _, row := range rows {
		if cell := t.view.At(row, c.index); isText(cell) && !isDate(cell.Text) && !saysValue(cell.Text) {
			texts = append(texts, cell.Text)
		}
	}
	return texts
}

func isDate(text string) bool { return text[0] <= '9' && period.Parse(text).Day > 0 }

func saysValue(text string) bool {
	const longest = 40
	return len(text) <= longest && valueHeading.MatchString(heading(text))
}

// tellingColumns lists the columns beside the keys that may say what a series measures.
func (p *parts) tellingColumns() []*column {
	return inOrder(slices.DeleteFunc(slices.Concat(p.labels, p.unused), func(c *column) bool {
		title := p.titles[c.index]
		return c.filled == 0 || detailHeading.MatchString(title) || namesTime(title)
	}))
}

// aboutGroup lists what the middle row of a series shares with its first or last. Codes say little to a
// person, so only that of the unit is kept.
func (t *table) aboutGroup(g *group, p *parts, columns []*column) []string {
	first, last := g.ends()
	middle := g.observations[len(g.observations)/2]
	var texts []string
	for _, c := range columns {
		at := func(o observation) string { return t.view.At(int(o.row), c.index).Text }
		text, title := at(middle), p.titles[c.index]
		if text != at(first) && text != at(last) {
			continue
		}
		if code, label, ok := strings.Cut(text, ": "); ok && c.joined && isCode(code) {
			text = label
		}
		switch power := smallNumber(text, 15); {
		case powerHeading.MatchString(title) && power > 0:
			texts = append(texts, "in units of 10^"+text)
		case isText(grid.Cell{Text: text}) && (!isCode(text) || strings.HasPrefix(title, "unit")):
			texts = append(texts, text)
		}
	}
	return texts
}

// describe joins what is said of a series, but for what its name or an earlier part says already.
func describe(name string, lists ...[]string) string {
	const longestPart, longest = 250, 600
	var kept []string
	for _, list := range lists {
		for _, text := range list {
			text = strings.TrimRight(oneLine(text), " ;:,")
			says := func(other string) bool { return hasWords(other, text) }
			if text != "" && !emptyWords[strings.ToLower(text)] && !says(name) && !slices.ContainsFunc(kept, says) {
				kept = append(kept, words.Shorten(text, longestPart))
			}
		}
	}
	return words.Shorten(strings.Join(kept, ", "), longest)
}

// emptyWords are what offices write for a multiplier of 1.
var emptyWords = map[string]bool{"one": true, "units": true}

// hasWords reports whether a text holds a part that is not empty, and not merely as the piece of a word.
func hasWords(text, part string) bool {
	isGap := func(at int) bool { return at < 0 || at >= len(text) || strings.IndexByte(" ,;:()", text[at]) >= 0 }
	for from := 0; ; from++ {
		at := strings.Index(text[from:], part)
		if at < 0 {
			return false
		}
		from += at
		if isGap(from-1) && isGap(from+len(part)) {
			return true
		}
	}
}
