package airline

import (
	"math"
	"slices"
)

// Covariance is that of a stretch of the differenced series, held as Σ = U D⁻¹ U'. U is lower triangular and
// banded, and D is its diagonal. The zero value is ready for Factorise, which reuses its memory.
type Covariance struct {
	width int
	// columns holds those of U one after another, each from its diagonal element down.
	columns []float64
	// scale is 1/√D.
	scale     []float64
	generator []float64
	logDet    float64
}

// Factorise takes the covariance of n differences, by Schur's algorithm for a Toeplitz matrix
// (Kailath and Sayed 1995). Its cost is n times the width of the band.
func (c *Covariance) Factorise(m Model, n int) {
	gamma := m.Autocovariances()
	width := len(gamma)
	c.width = width
	c.columns = slices.Grow(c.columns[:0], (n+1)*width)[:(n+1)*width]
	c.scale = slices.Grow(c.scale[:0], n)[:n]
	c.generator = slices.Grow(c.generator[:0], n+width)[:n+width]
	clear(c.generator)
	copy(c.generator, gamma[1:])
	copy(c.columns, gamma)
	c.logDet = 0
	product := 1.0
	for t := range n {
		column := c.columns[t*width:][:width]
		next := c.columns[(t+1)*width:][:width]
		generator := c.generator[t:][:width]
		precision := 1 / column[0]
		reflection := generator[0] * precision
		for i, u := range column {
			next[i] = u - reflection*generator[i]
			generator[i] -= reflection * u
		}
		c.scale[t] = math.Sqrt(precision)
		product *= column[0]
		if product > 1e100 {
			c.logDet += math.Log(product)
			product = 1
		}
	}
	c.logDet += math.Log(product)
}

// below gives column t of U under its diagonal, and the elements of x beside it.
func (c *Covariance) below(t int, x []float64) (column, beside []float64) {
	beside = x[t+1 : min(t+c.width, len(x))]
	return c.columns[t*c.width+1:][:len(beside)], beside
}

// whiten replaces x by its standardised innovations, L⁻¹ x, where Σ = L L'.
func (c *Covariance) whiten(x []float64) {
	for t, scale := range c.scale {
		if x[t] == 0 {
			continue
		}
		x[t] *= scale
		weight := x[t] * scale
		column, later := c.below(t, x)
		later = later[:len(column)]
		for i, u := range column {
			later[i] -= weight * u
		}
	}
}

// weigh replaces x by L'⁻¹ x, which turns the innovations of a series w into Σ⁻¹ w.
func (c *Covariance) weigh(x []float64) {
	for t := len(x) - 1; t >= 0; t-- {
		column, later := c.below(t, x)
		later = later[:len(column)]
		sum := 0.0
		for i := len(column) - 1; i >= 0; i-- {
			sum += column[i] * later[i]
		}
		x[t] = (x[t] - sum*c.scale[t]) * c.scale[t]
	}
}

// Solve replaces x by Σ⁻¹ x.
func (c *Covariance) Solve(x []float64) {
	c.whiten(x)
	c.weigh(x)
}
