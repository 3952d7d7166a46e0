package reconciliation

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"benchdesk/internal/formula"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
)

// SheetLayout is a way in which the cells of a sheet give identities.
type SheetLayout struct {
	Label, Help string
	read        func(cells, finder) ([]string, error)
}

// SheetLayouts lists them, the most demanding first: the figures of a two-way table could pass for weights.
var SheetLayouts = []SheetLayout{
	{
		"Identities, written out",
		"Each cell that holds =, <= or >= is an identity, such as gdp = c + i + x - m.",
		written,
	},
	{
		"A two-way table",
		"Headings run across the top and down the side, and the last row and column are the totals. " +
			"A cell names its series, or else its two headings do, as Cars and West do cars_west.",
		twoWay,
	},
	{
		"A matrix of signs",
		"Series are named across the top, or down the side. Each identity has a weight, or + or -, for its parts. " +
			"If it is headed by a series, that is their total; otherwise they add up to zero.",
		matrix,
	},
}

// Read gives the identities of the rows of a sheet, among the series and results of these names.
func (l SheetLayout) Read(rows [][]string, names []string) ([]string, error) {
	identities, err := l.read(trimmed(rows), newFinder(names))
	if err == nil && identities == nil {
		err = errors.New("read in this way, the sheet holds no identity")
	}
	return identities, err
}

// cell is some text, and its place in the sheet, counted from 1.
type cell struct {
	text        string
	row, column int
}

func (c cell) errorf(format string, args ...any) error {
	return fmt.Errorf("row %d, column %d: %s", c.row, c.column, fmt.Sprintf(format, args...))
}

// cells is a rectangle.
type cells [][]cell

// trimmed leaves out the empty rows and columns.
func trimmed(rows [][]string) cells {
	width := 0
	for _, row := range rows {
		width = max(width, len(row))
	}
	var all cells
	for i, row := range rows {
		line := make([]cell, width)
		for j := range line {
			line[j] = cell{row: i + 1, column: j + 1}
			if j < len(row) {
				line[j].text = row[j]
			}
		}
		all = append(all, line)
	}
	isEmpty := func(line []cell) bool { return !slices.ContainsFunc(line, func(c cell) bool { return c.text != "" }) }
	return slices.DeleteFunc(slices.DeleteFunc(all, isEmpty).turned(), isEmpty).turned()
}

func (c cells) turned() cells {
	var turned cells
	for j := 0; len(c) > 0 && j < len(c[0]); j++ {
		turned = append(turned, nil)
		for _, row := range c {
			turned[j] = append(turned[j], row[j])
		}
	}
	return turned
}

// finder knows the names of the series, and which have the same words.
type finder struct {
	names   map[string]bool
	byWords map[string][]string
}

func newFinder(names []string) finder {
	f := finder{map[string]bool{}, map[string][]string{}}
	for _, name := range names {
		f.names[name] = true
		key := wordsOf(strings.TrimSuffix(name, "/estimate"))
		f.byWords[key] = append(f.byWords[key], name)
	}
	return f
}

// wordsOf ignores case, order and punctuation.
func wordsOf(text string) string {
	list := words.Split(strings.ToLower(text))
	slices.Sort(list)
	return strings.Join(list, " ")
}

// find gives the series that has this name, or else the only one that has its words, or else "".
func (f finder) find(text string) string {
	if f.names[text] {
		return text
	}
	if same := f.byWords[wordsOf(text)]; len(same) == 1 && wordsOf(text) != "" {
		return same[0]
	}
	return ""
}

func (f finder) count(line []cell) (n int) {
	for _, c := range line {
		if f.find(c.text) != "" {
			n++
		}
	}
	return n
}

func written(sheet cells, f finder) (identities []string, err error) {
	for _, c := range slices.Concat(sheet...) {
		if !strings.ContainsAny(c.text, "=≤≥") {
			continue
		}
		if _, err := formula.ParseIdentity(c.text); err != nil {
			return nil, c.errorf("%v", err)
		}
		for _, name := range formula.Names(c.text) {
			if !f.names[name] {
				return nil, c.errorf("the project has no series %q", name)
			}
		}
		identities = append(identities, c.text)
	}
	return identities, nil
}

func matrix(sheet cells, f finder) (identities []string, err error) {
	if len(sheet) < 2 {
		return nil, nil
	}
	if turned := sheet.turned(); f.count(turned[0]) > f.count(sheet[0]) {
		sheet = turned
	}
	first := 1
	if f.find(sheet[0][0].text) != "" {
		first = 0 // The identities have no headings.
	}
	for _, row := range sheet[1:] {
		terms, err := weightedSum(sheet[0][first:], row[first:], f)
		switch total := f.find(row[0].text); {
		case err != nil:
			return nil, err
		case terms == "":
			return nil, row[0].errorf("this identity has no parts")
		case first == 1 && total != "" && !slices.Contains(formula.Names(terms), total):
			identities = append(identities, formula.Quote(total)+" = "+terms)
		default:
			identities = append(identities, terms+" = 0")
		}
	}
	return identities, nil
}

func weightedSum(headings, weights []cell, f finder) (string, error) {
	var sum strings.Builder
	for j, c := range weights {
		weight, err := weightOf(c.text)
		name := f.find(headings[j].text)
		switch {
		case err != nil:
			return "", c.errorf("%v", err)
		case weight == 0:
			continue
		case name == "":
			return "", headings[j].errorf("the project has no series %q", headings[j].text)
		case weight < 0:
			sum.WriteString(" - ")
			weight = -weight
		default:
			sum.WriteString(" + ")
		}
		if weight != 1 {
			sum.WriteString(words.Number(weight) + " * ")
		}
		sum.WriteString(formula.Quote(name))
	}
	return strings.TrimSpace(strings.TrimPrefix(sum.String(), " + ")), nil
}

func weightOf(text string) (float64, error) {
	switch text = strings.ReplaceAll(text, "−", "-"); text {
	case "":
		return 0, nil
	case "+":
		return 1, nil
	case "-":
		return -1, nil
	}
	return option.ParseNumber(text)
}

// twoWay leaves out the corner: its sums would make parts of the margins, and so let them move.
func twoWay(sheet cells, f finder) (identities []string, err error) {
	const least = 4 // A heading, two parts and a total.
	if len(sheet) < least || len(sheet[0]) < least {
		return nil, errors.New("a two-way table needs headings, at least two rows and two columns, and their totals")
	}
	for _, table := range []cells{sheet, sheet.turned()} {
		for _, row := range table[1 : len(table)-1] {
			identity, err := sumOfRow(table[0], row, f)
			if err != nil {
				return nil, err
			}
			identities = append(identities, identity)
		}
	}
	return identities, nil
}

func sumOfRow(headings, row []cell, f finder) (string, error) {
	var names []string
	for j := 1; j < len(row); j++ {
		isTotal := j == len(row)-1
		both := row[0].text + " " + headings[j].text
		candidates := []string{row[j].text, both}
		if isTotal {
			candidates = append(candidates, row[0].text)
		}
		i := slices.IndexFunc(candidates, func(text string) bool { return f.find(text) != "" })
		if i < 0 {
			return "", row[j].errorf("the project has no series, or several, for %q", both)
		}
		names = append(names, formula.Quote(f.find(candidates[i])))
	}
	last := len(names) - 1
	return names[last] + " = " + strings.Join(names[:last], " + "), nil
}
