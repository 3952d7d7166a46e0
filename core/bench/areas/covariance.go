package areas

import (
	"gonum.org/v1/gonum/floats"

	"benchdesk/core/statespace"
)

// covariance is that of u with (x, u), a row for each element of u. The changes of a period are
// gathered as pairs of vectors and added in one matrix product, to the lower triangle alone.
type covariance struct {
	blocks         []*block
	errorDim, size int
	// matrix is padded to whole tiles.
	matrix statespace.Matrix
	// owner is the block of each element of (x, u).
	owner []*block
	// The covariance is matrix plus the sum of left[k] right[k]'. Only the u part of left counts.
	left, right [][]float64
	product     product
	src, dst    []float64
}

func newCovariance(blocks []*block, errorDim, size int) *covariance {
	c := &covariance{
		blocks: blocks, errorDim: errorDim, size: size, owner: make([]*block, size),
		matrix: statespace.NewMatrix(roundUp(size-errorDim, tileRows), roundUp(size, tileCols)),
	}
	largest := 0
	for _, b := range blocks {
		c.owner[b.x] = b
		largest = max(largest, b.dim)
		for i := range b.dim {
			c.owner[b.u+i] = b
		}
		for i := range b.Signal.Start.Cov.Rows {
			copy(c.row(b.u + i)[b.u:], b.Signal.Start.Cov.Row(i))
		}
	}
	c.src, c.dst = make([]float64, largest*size), make([]float64, largest*size)
	return c
}

// row belongs to element i of (x, u), which is in u.
func (c *covariance) row(i int) []float64 { return c.matrix.Row(i - c.errorDim)[:c.size] }

func (c *covariance) add(left, right []float64) {
	c.left = append(c.left, left)
	c.right = append(c.right, right)
}

// with adds to dst the covariance of load'(x, u) with (x, u). Of x, the load may take only present errors.
func (c *covariance) with(load statespace.Row, dst []float64) []float64 {
	u := c.errorDim
	for _, term := range load {
		if term.State >= u {
			floats.AddScaled(dst, term.Weight, c.row(term.State))
			continue
		}
		rho := c.owner[term.State].rho
		floats.AddScaled(dst[term.State:term.State+len(rho)], term.Weight, rho)
		for i := range dst[u:] {
			dst[u+i] += term.Weight * c.matrix.At(i, term.State)
		}
	}
	for k, left := range c.left {
		var throughU, throughX float64
		for _, term := range load {
			if term.State >= u {
				throughU += term.Weight * left[term.State]
			} else {
				throughX += term.Weight * c.right[k][term.State]
			}
		}
		if throughU != 0 {
			floats.AddScaled(dst, throughU, c.right[k])
		}
		if throughX != 0 {
			floats.AddScaled(dst[u:], throughX, left[u:])
		}
	}
	return dst
}

// possible is the size of the terms in the variance of load'u, before the period's changes.
func (c *covariance) possible(load statespace.Row) float64 {
	sum := 0.0
	for _, term := range load {
		sum += term.Weight * term.Weight * c.row(term.State)[term.State]
	}
	return sum
}

// flush makes the gathered changes. Afterwards each row is right up to the end of its own block.
func (c *covariance) flush() {
	if len(c.left) == 0 {
		return
	}
	c.product.load(c.right, c.matrix.Cols)
	for i := c.errorDim; i < c.size; i += tileRows {
		last := c.owner[min(i+tileRows, c.size)-1]
		c.product.addTo(c.matrix.Data[(i-c.errorDim)*c.matrix.Cols:], c.left, i, last.u+last.dim)
	}
	c.left, c.right = c.left[:0], c.right[:0]
}

// predict moves from period t to the next: var u to T P T' + Q, and cov(u, x) to T cov(u, x) Φ', which replaces D.4.
// T acts on the rows of the lower triangle, then on those of its transpose, which restores the whole matrix.
func (c *covariance) predict(t int) {
	u := c.errorDim
	for _, b := range c.blocks {
		src, dst := c.strips(b.dim, b.u+b.dim)
		for i := range b.dim {
			c.advanceErrors(src.Row(i), c.row(b.u+i))
			copy(src.Row(i)[u:], c.row(b.u + i)[u:])
		}
		b.Signal.Dynamics.Advance(t, dst, src)
		for i := range b.dim {
			copy(c.row(b.u + i)[:u], dst.Row(i))
		}
		c.setColumns(b, u, dst, u)
	}
	for _, b := range c.blocks {
		src, dst := c.strips(b.dim, c.size-b.u)
		for i := range b.dim {
			copy(src.Row(i), c.row(b.u + i)[b.u:])
		}
		b.Signal.Dynamics.Advance(t, dst, src)
		b.Signal.Dynamics.AddNoise(t, dst, 0)
		for i := range b.dim {
			for j := range i {
				dst.Set(i, j, dst.At(j, i)) // Rounding must not drive the triangles apart.
			}
			copy(c.row(b.u + i)[b.u:], dst.Row(i))
		}
		c.setColumns(b, b.u+b.dim, dst, b.dim)
	}
}

func (c *covariance) strips(rows, cols int) (src, dst statespace.Matrix) {
	src = statespace.Matrix{Rows: rows, Cols: cols, Data: c.src[:rows*cols]}
	dst = statespace.Matrix{Rows: rows, Cols: cols, Data: c.dst[:rows*cols]}
	return src, dst
}

// advanceErrors applies Φ, the transition of x: every lag moves one on, and the autoregression gives the new error.
func (c *covariance) advanceErrors(dst, src []float64) {
	copy(dst[1:c.errorDim], src)
	for _, b := range c.blocks {
		lagged, sum := src[b.x:][:len(b.Error.Coefficients)], 0.0
		for k, phi := range b.Error.Coefficients {
			sum += phi * lagged[k]
		}
		dst[b.x] = sum
	}
}

// setColumns writes the strip's columns, from the given one on, into the block's columns of the rows from first on.
func (c *covariance) setColumns(b *block, first int, strip statespace.Matrix, from int) {
	for j := from; j < strip.Cols; j++ {
		row, at := c.row(first + j - from)[b.u:b.u+b.dim], j
		for i := range row {
			row[i] = strip.Data[at]
			at += strip.Cols
		}
	}
}
