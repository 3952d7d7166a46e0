package airline

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/statespace"
)

// leastSquares is generalised least squares on differences: they are whitened, and solved by modified Gram-Schmidt.
// It reuses its memory.
type leastSquares struct {
	covariance Covariance
	// basis holds the columns of Q, one after another, and r holds R, with Q'y as its last column.
	basis     []float64
	r         statespace.Matrix
	residuals []float64
	// redundant is the first column that the earlier ones explain, or -1. Such columns are left out of the fit.
	redundant int
}

func (g *leastSquares) column(j int) []float64 {
	n := len(g.residuals)
	return g.basis[j*n:][:n]
}

// fit regresses y on the columns. The first gaps of them are the impulses that stand for missing values, whose
// determinant makes the likelihood that of the other values (Gómez, Maravall and Peña 1999).
func (g *leastSquares) fit(m Model, y []float64, columns [][]float64, gaps int) statespace.Likelihood {
	n, k := len(y), len(columns)
	g.covariance.Factorise(m, n)
	g.residuals = append(g.residuals[:0], y...)
	g.covariance.whiten(g.residuals)
	g.basis = slices.Grow(g.basis[:0], k*n)[:k*n]
	g.r = statespace.Matrix{Rows: k, Cols: k + 1, Data: slices.Grow(g.r.Data[:0], k*(k+1))[:k*(k+1)]}
	g.redundant = -1
	l := statespace.Likelihood{Observations: n, Diffuse: gaps, LogDet: g.covariance.logDet}
	for j, x := range columns {
		g.takeColumn(j, x)
		if j < gaps {
			l.LogDet += 2 * math.Log(g.r.At(j, j))
		}
	}
	l.SumSquares = floats.Dot(g.residuals, g.residuals)
	return l
}

func (g *leastSquares) takeColumn(j int, x []float64) {
	q := g.column(j)
	copy(q, x)
	g.covariance.whiten(q)
	whole := floats.Dot(q, q)
	for i := range j {
		g.r.Set(i, j, project(q, g.column(i)))
	}
	left := floats.Dot(q, q)
	if !(left > 1e-12*whole) {
		if g.redundant < 0 {
			g.redundant = j
		}
		clear(q)
		left = 1
	}
	floats.Scale(1/math.Sqrt(left), q)
	g.r.Set(j, j, math.Sqrt(left))
	g.r.Set(j, g.r.Rows, project(g.residuals, q))
}

// project takes out of x its part along a unit vector, and gives the size of that part.
func project(x, unit []float64) float64 {
	size := floats.Dot(x, unit)
	floats.AddScaled(x, -size, unit)
	return size
}
