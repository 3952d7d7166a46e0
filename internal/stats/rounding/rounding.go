// Package rounding rounds one year of a table so that it still adds up: parts to their totals, and periods to the year.
//
// A table with a hierarchy of rows and one level of columns is a network in which every cell is an arc, and every sum
// a node. Whole flows that conserve at each node are then the roundings that add up, and the cheapest is taken.
// Figures that add up exactly always have such a rounding, with each cell next to its true value.
package rounding

import (
	"math"
	"slices"
	"strconv"
)

// Row is in units of the last printed digit. NaN is an empty cell, and frees the sums that it belongs to.
type Row struct {
	// Cells are the periods of one year, and then the year.
	Cells []float64
	// Total is the index of the row that this is a part of, or -1.
	Total      int
	Subtracted bool
	// SumsToYear says that the year is the sum of the periods.
	SumsToYear bool
}

// Nearest rounds halves away from zero. As in a spreadsheet, only 15 digits count, so 100 × 1.005 gives 101.
func Nearest(x float64) float64 {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64) // It reads what it wrote.
	return math.Round(short) + 0                                            // No negative zero.
}

// Tolerance is the largest gap between a sum and so many terms that their own rounding explains.
func Tolerance(terms int) float64 { return float64(terms+1) / 2 }

// The costs of a departure from ordinary rounding. Each outweighs many of those below it.
const (
	partsApart   = 1e16
	periodsApart = 1e14
	wholeMoved   = 1e12
	cellMoved    = 1e6

	// The figures that readers quote weigh more.
	topWeight, subtotalWeight, yearWeight = 1000, 10, 10
)

// largest is beyond any published figure, and leaves every whole number exact.
const largest = 1e14

// Controlled moves no cell by more than one unit, and no zero. Where not all the sums can hold, those of the years
// give way first. A sum that is out by more than its Tolerance is left alone. The caller finds which ones hold.
func Controlled(rows []Row) [][]float64 {
	t := newTable(rows)
	for t.solve() {
	}
	rounded := make([][]float64, len(rows))
	for i, row := range rows {
		l := t.lines[i]
		rounded[i] = make([]float64, len(row.Cells))
		for c, x := range row.Cells {
			rounded[i][c] = l.sign*float64(l.cells[c].flow) + 0
			if !usable(x) {
				rounded[i][c] = Nearest(x)
			}
		}
	}
	return rounded
}

func usable(x float64) bool { return math.Abs(x) < largest }

// table is the rows, made to add up exactly by a remainder under each total, and one beside each row's periods.
type table struct {
	lines []*line
	// year and remainder are the columns after those of the periods.
	year, remainder int
}

type line struct {
	cells []cell
	total int
	parts []int
	// sign is that with which the line enters the topmost total. Its cells have it too.
	sign float64
}

// cell is a figure, or a remainder that should be zero.
type cell struct {
	value float64
	// start is the flow of least cost.
	flow, start int64
	known       bool
	// weight is that of a figure, and penalty that of a unit of a remainder. A free remainder has neither.
	weight, penalty float64
}

func newTable(rows []Row) *table {
	t := &table{year: len(rows[0].Cells) - 1, remainder: len(rows[0].Cells)}
	for _, row := range rows {
		t.lines = append(t.lines, &line{cells: make([]cell, t.remainder+1), total: row.Total, sign: 1})
	}
	for i, l := range t.lines {
		if l.total >= 0 {
			t.lines[l.total].parts = append(t.lines[l.total].parts, i)
		}
		for above := i; rows[above].Total >= 0; above = rows[above].Total {
			if rows[above].Subtracted {
				l.sign = -l.sign
			}
		}
	}
	for i, row := range rows {
		t.fill(t.lines[i], row)
	}
	for i := range rows {
		if t.lines[i].parts != nil {
			t.addRemainder(i)
		}
	}
	return t
}

func (t *table) fill(l *line, row Row) {
	weight := 1.0
	if l.parts != nil {
		weight = subtotalWeight
	}
	if l.parts != nil && l.total < 0 {
		weight = topWeight
	}
	for c, x := range row.Cells {
		l.cells[c].weight = weight
		if usable(x) {
			l.cells[c].value, l.cells[c].known = snapped(l.sign*x), true
		}
	}
	l.cells[t.year].weight *= yearWeight
	l.cells[t.remainder] = remainderOf(l.cells[t.year], l.cells[:t.year], periodsApart)
	if !row.SumsToYear {
		l.cells[t.remainder].penalty = 0
	}
}

func (t *table) addRemainder(total int) {
	whole := t.lines[total]
	rest := &line{cells: make([]cell, t.remainder+1), total: total}
	for c := range t.remainder {
		parts := make([]cell, len(whole.parts))
		for k, i := range whole.parts {
			parts[k] = t.lines[i].cells[c]
		}
		rest.cells[c] = remainderOf(whole.cells[c], parts, partsApart)
	}
	rest.cells[t.remainder] = remainderOf(rest.cells[t.year], rest.cells[:t.year], 0)
	t.lines = append(t.lines, rest)
}

func remainderOf(sum cell, terms []cell, penalty float64) cell {
	rest := cell{value: sum.value}
	for _, term := range terms {
		rest.value -= term.value
	}
	complete := sum.known && !slices.ContainsFunc(terms, func(c cell) bool { return !c.known })
	if complete && math.Abs(rest.value) <= Tolerance(len(terms)) {
		rest.penalty = penalty
	}
	return rest
}

// snapped takes a figure for whole if only the computer's rounding says otherwise.
func snapped(x float64) float64 {
	if whole := math.Round(x); math.Abs(x-whole) < min(1e-9*max(math.Abs(x), 1), 1e-3) {
		return whole
	}
	return x
}

// cost is convex in the flow, and least where the cell starts.
func (c *cell) cost(flow int64) (cost int64, allowed bool) {
	if c.weight == 0 {
		return int64(c.penalty) * max(flow, -flow), true
	}
	distance := math.Abs(float64(flow) - c.value)
	if flow == c.start {
		return 0, true
	}
	extra := 1 + max(distance-math.Abs(float64(c.start)-c.value), 0)
	extra += 0.1 / (1 + math.Abs(c.value)) // Of two cells that are as near, the larger moves.
	price := cellMoved * c.weight * extra
	if distance == 1 {
		price += wholeMoved
	}
	return int64(price), distance <= 1 && c.value != 0
}

func (c *cell) cheapest() int64 {
	if c.penalty > 0 {
		return 0
	}
	return int64(Nearest(c.value))
}

// solve finds the cheapest rounding. If some remainders are not zero, it frees them and reports that it must be
// called again, since no figure should move for a sum that fails all the same.
func (t *table) solve() (again bool) {
	width := t.remainder + 3
	n := newNetwork(len(t.lines) * width)
	sumNode := func(line, column int) int { return line*width + column }
	yearNode := func(line int) int { return line*width + width - 2 }
	topNode := func(line int) int { return line*width + width - 1 }
	for i, l := range t.lines {
		for c := range l.cells {
			above, below := topNode(i), yearNode(i)
			if l.total >= 0 {
				above = sumNode(l.total, c)
			}
			if l.parts != nil {
				below = sumNode(i, c)
			}
			if c == t.year {
				above, below = below, above
			}
			n.add(above, below, &l.cells[c])
		}
	}
	n.balance()
	for _, a := range n.arcs {
		if a.penalty > 0 && a.flow != 0 {
			a.penalty, again = 0, true
		}
	}
	return again
}
