package areas

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
)

// A tile is the part of a matrix that the vector kernel keeps in registers.
const tileRows, tileCols = 4, 12

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// product adds a sum of outer products to a matrix, tileRows rows at a time. It is most of the work
// for many areas, so it has a vector kernel where the processor allows, and uses gonum elsewhere.
// BenchmarkProduct compares the two.
type product struct {
	// portable turns the vector kernel off.
	portable      bool
	depth, stride int
	left, right   []float64
}

func (p *product) vectorised() bool { return hasKernel && !p.portable }

// load takes the right-hand vectors, for a matrix of stride columns. The kernel reads them a tile at a time.
func (p *product) load(right [][]float64, stride int) {
	p.depth, p.stride = len(right), stride
	p.left = slices.Grow(p.left[:0], p.depth*tileRows)[:p.depth*tileRows]
	p.right = slices.Grow(p.right[:0], p.depth*stride)[:p.depth*stride]
	clear(p.right)
	for k, vector := range right {
		if !p.vectorised() {
			copy(p.right[k*stride:], vector)
			continue
		}
		for j := 0; j < len(vector); j += tileCols {
			copy(p.right[j*p.depth+k*tileCols:][:tileCols], vector[j:])
		}
	}
}

// addTo adds left[k][first+i] right[k][j] over k to element (i, j) of rows, for j up to at least cols.
func (p *product) addTo(rows []float64, left [][]float64, first, cols int) {
	clear(p.left)
	for k, vector := range left {
		copy(p.left[k*tileRows:][:tileRows], vector[first:])
	}
	rows = rows[:tileRows*p.stride]
	if p.vectorised() {
		addTiles(&rows[0], p.stride, &p.left[0], &p.right[0], p.depth, roundUp(cols, tileCols)/tileCols)
		return
	}
	blas64.Gemm(blas.Trans, blas.NoTrans, 1,
		blas64.General{Rows: p.depth, Cols: tileRows, Stride: tileRows, Data: p.left},
		blas64.General{Rows: p.depth, Cols: cols, Stride: p.stride, Data: p.right},
		1, blas64.General{Rows: tileRows, Cols: cols, Stride: p.stride, Data: rows})
}
