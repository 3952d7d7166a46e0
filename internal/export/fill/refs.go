package fill

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// axis is a way to move in a sheet. One code serves tables whose periods run either way.
type axis int

const (
	down axis = iota
	across
)

func (a axis) other() axis { return 1 - a }

// point is a row and a column, counted from 0.
type point [2]int

func (p point) isOnSheet() bool {
	return min(p[down], p[across]) >= 0 && p[down] < excelize.TotalRows && p[across] < excelize.MaxColumns
}

func (p point) String() string { return columnName(p[across]) + strconv.Itoa(p[down]+1) }

func columnName(column int) string {
	name, _ := excelize.ColumnNumberToName(column + 1) // It is "" outside the sheet, which excelize then refuses.
	return name
}

// area is a rectangle of cells. Both corners belong to it.
type area struct{ from, to point }

func (a area) length(along axis) int { return a.to[along] - a.from[along] + 1 }

func (a area) spans(along axis, from, to int) bool { return a.from[along] <= to && a.to[along] >= from }

func (a area) overlaps(b area) bool {
	return a.spans(down, b.from[down], b.to[down]) && a.spans(across, b.from[across], b.to[across])
}

func parseArea(text string) (area, bool) {
	r, rest := parseRef(text)
	if r == nil || rest != "" {
		return area{}, false
	}
	return r.area(), r.area().from.isOnSheet() && r.area().to.isOnSheet()
}

// ref is a cell or a range in a formula.
type ref struct {
	// sheet is "" for the formula's own.
	sheet   string
	corners []corner
}

// corner has the coordinate -1 where it takes a whole row or column.
type corner struct {
	at    point
	fixed [2]bool
}

func (r *ref) area() area { return area{r.corners[0].at, r.corners[len(r.corners)-1].at} }

// slide moves the reference as copying its formula does.
func (r *ref) slide(along axis, by int) {
	for i := range r.corners {
		r.corners[i].slide(along, by)
	}
}

func (c *corner) slide(along axis, by int) {
	if !c.fixed[along] && c.at[along] >= 0 {
		c.at[along] = max(0, c.at[along]+by)
	}
}

var (
	// formulaToken matches text in quotes, a word with its sheet, or the brackets of a table's column.
	formulaToken = regexp.MustCompile(`"(?:[^"]|"")*"` +
		`|((?:\[\d+\])?(?:'(?:[^']|'')+'|[\pL\pN_.:]+)!)?([\pL\pN_.$\\]+(?::[\pL\pN_.$]+)?\(?)` +
		`|\[(?:[^\[\]]|\[[^\]]*\])*\]`)
	cornerPattern = regexp.MustCompile(`^(?:(\$?)([A-Z]{1,3}))?(?:(\$?)([1-9]\d{0,6}))?$`)
)

// mapRefs lets change alter each reference of a formula, and leaves every other character as it is.
func mapRefs(formula string, change func(*ref)) string {
	return formulaToken.ReplaceAllStringFunc(formula, func(token string) string {
		groups := formulaToken.FindStringSubmatch(token)
		r, rest := parseRef(groups[2])
		if r == nil {
			return token
		}
		r.sheet = strings.ReplaceAll(strings.Trim(strings.TrimSuffix(groups[1], "!"), "'"), "''", "'")
		change(r)
		spelled := make([]string, len(r.corners))
		for i, c := range r.corners {
			spelled[i] = c.String()
		}
		return groups[1] + strings.Join(spelled, ":") + rest
	})
}

// parseRef gives nil for a name, a number or a function. A cell may be followed by more, as in B5:INDEX(.
func parseRef(word string) (r *ref, rest string) {
	first, second, _ := strings.Cut(word, ":")
	from, hasFrom := parseCorner(first)
	to, hasTo := parseCorner(second)
	switch {
	case hasFrom && hasTo:
		return &ref{corners: []corner{from, to}}, ""
	case hasFrom && from.at.isOnSheet():
		return &ref{corners: []corner{from}}, word[len(first):]
	}
	return nil, ""
}

func parseCorner(text string) (corner, bool) {
	groups := cornerPattern.FindStringSubmatch(text)
	if text == "" || groups == nil {
		return corner{}, false
	}
	row, _ := strconv.Atoi(groups[4])
	c := corner{at: point{row - 1, -1}, fixed: [2]bool{groups[3] != "", groups[1] != ""}}
	if groups[2] == "" {
		return c, true
	}
	column, err := excelize.ColumnNameToNumber(groups[2])
	c.at[across] = column - 1
	return c, err == nil
}

func (c corner) String() string {
	mark := map[bool]string{true: "$"}
	text := ""
	if c.at[across] >= 0 {
		text = mark[c.fixed[across]] + columnName(min(c.at[across], excelize.MaxColumns-1))
	}
	if c.at[down] >= 0 {
		text += mark[c.fixed[down]] + strconv.Itoa(min(c.at[down]+1, excelize.TotalRows))
	}
	return text
}
