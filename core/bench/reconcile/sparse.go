package reconcile

import (
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// term is the coefficient of one row.
type term struct {
	row         int
	coefficient float64
}

// pattern is the shape of the factor L in A S² A' = L D L', for a sparse A and any diagonal S.
// Rows are numbered in their order of elimination.
type pattern struct {
	// columns are those of A.
	columns [][]term
	// original is the number that each row had before the ordering.
	original []int
	// below[starts[j]:starts[j+1]] are the rows below the diagonal in column j of L, ascending.
	below  []int32
	starts []int
}

// newPattern orders the rows by minimum degree (Tinney and Walker's scheme 2), which keeps L sparse.
// It renumbers the rows in columns.
func newPattern(rows int, columns [][]term) *pattern {
	order, neighbours := newGraph(rows, columns).eliminate()
	place := make([]int, rows)
	for j, row := range order {
		place[row] = j
	}
	p := &pattern{columns: columns, original: order, starts: []int{0}}
	for j, list := range neighbours {
		for _, row := range list {
			p.below = append(p.below, int32(place[row]))
		}
		slices.Sort(p.below[p.starts[j]:])
		p.starts = append(p.starts, len(p.below))
	}
	for _, column := range columns {
		for i := range column {
			column[i].row = place[column[i].row]
		}
	}
	return p
}

// graph has a set of bits for each row: itself, and the rows with which it shares a column.
type graph [][]uint64

func newGraph(rows int, columns [][]term) graph {
	g := make(graph, rows)
	for row := range g {
		g[row] = make([]uint64, (rows+63)/64)
		g[row][row/64] |= 1 << (row % 64)
	}
	for _, column := range columns {
		for _, a := range column {
			for _, b := range column {
				g[a.row][b.row/64] |= 1 << (b.row % 64)
			}
		}
	}
	return g
}

// eliminate takes out the row with the fewest neighbours and joins those to each other, until none is left.
func (g graph) eliminate() (order []int, neighbours [][]int32) {
	degrees := make([]int, len(g))
	for row := range g {
		degrees[row] = g.join(row, row)
	}
	for range g {
		pivot := slices.Index(degrees, slices.Min(degrees))
		g[pivot][pivot/64] &^= 1 << (pivot % 64)
		var list []int32
		for w, word := range g[pivot] {
			for ; word != 0; word &= word - 1 {
				row := 64*w + bits.TrailingZeros64(word)
				g[row][pivot/64] &^= 1 << (pivot % 64)
				degrees[row] = g.join(row, pivot)
				list = append(list, int32(row))
			}
		}
		degrees[pivot] = len(g) + 1
		order = append(order, pivot)
		neighbours = append(neighbours, list)
	}
	return order, neighbours
}

// join gives a row the neighbours of another, and counts what it then has.
func (g graph) join(row, other int) (count int) {
	for w := range g[row] {
		g[row][w] |= g[other][w]
		count += bits.OnesCount64(g[row][w])
	}
	return count
}

// factor is L and D. A row that was left out has a zero in D and an empty column in L.
type factor struct {
	*pattern
	lower, diagonal []float64
}

// decompose turns a gram matrix into its factor.
// It leaves out the rows for which skip is true, given the pivot that the earlier rows leave them.
func (f factor) decompose(skip func(row int, pivot float64) bool) {
	for j, pivot := range f.diagonal {
		rows, values := f.column(j)
		if skip(j, pivot) {
			f.diagonal[j] = 0
			clear(values)
			continue
		}
		for a, row := range rows {
			multiplier := values[a] / pivot
			f.diagonal[row] -= multiplier * values[a]
			f.subtract(int(row), multiplier, rows[a+1:], values[a+1:])
			values[a] = multiplier
		}
	}
}

// gram is the lower triangle of A S² A', in the places of L and D.
func (p *pattern) gram(scales []float64) factor {
	f := factor{p, make([]float64, len(p.below)), make([]float64, len(p.original))}
	for c, column := range p.columns {
		weight := scales[c] * scales[c]
		for _, a := range column {
			f.diagonal[a.row] += weight * a.coefficient * a.coefficient
			rows, values := f.column(a.row)
			for _, b := range column {
				if b.row > a.row {
					at, _ := slices.BinarySearch(rows, int32(b.row))
					values[at] += weight * a.coefficient * b.coefficient
				}
			}
		}
	}
	return f
}

func (f factor) column(j int) (rows []int32, values []float64) {
	return f.below[f.starts[j]:f.starts[j+1]], f.lower[f.starts[j]:f.starts[j+1]]
}

// subtract takes a multiple of a sparse column from column j, which has all of its rows.
func (f factor) subtract(j int, multiplier float64, rows []int32, values []float64) {
	ownRows, own := f.column(j)
	if len(rows) == len(ownRows) { // The last columns are dense.
		floats.AddScaled(own, -multiplier, values)
		return
	}
	if last := len(ownRows) - 1; int(ownRows[last]-ownRows[0]) == last { // No row between them is lacking.
		for i, row := range rows {
			own[row-ownRows[0]] -= multiplier * values[i]
		}
		return
	}
	at := 0
	for i, row := range rows {
		for ownRows[at] != row {
			at++
		}
		own[at] -= multiplier * values[i]
	}
}

// solve replaces x by the solution of L D L' y = x in the rows that were kept, and by zero in the others.
func (f factor) solve(x []float64) {
	for j, pivot := range f.diagonal {
		if pivot == 0 {
			x[j] = 0
			continue
		}
		rows, values := f.column(j)
		for a, row := range rows {
			x[row] -= values[a] * x[j]
		}
		x[j] /= pivot
	}
	f.solveTransposed(x)
}

// solveTransposed replaces x by the solution of L' y = x.
func (f factor) solveTransposed(x []float64) {
	for j := len(x) - 1; j >= 0; j-- {
		rows, values := f.column(j)
		sum := x[j]
		for a, row := range rows {
			sum -= values[a] * x[row]
		}
		x[j] = sum
	}
}
