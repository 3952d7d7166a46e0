package airline

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/statespace"
)

// leastSquares is generalised least squares on differences: they are whitened, and solved by modified Gram-Schmidt.
// Columns can be pushed and popped at the cost of one. It reuses its memory.
type leastSquares struct {
	covariance Covariance
	// basis holds the columns of Q one after another, and triangle those of R, each down to its diagonal.
	// A column that the earlier ones explain is zero in Q, and so is left out of the fit.
	basis, triangle []float64
	// along is Q'y.
	along     []float64
	redundant []bool
	residuals []float64
}

func (g *leastSquares) q(j int) []float64 { return g.basis[j*len(g.residuals):][:len(g.residuals)] }
func (g *leastSquares) r(j int) []float64 { return g.triangle[j*(j+1)/2:][:j+1] }

// fit regresses y on the columns, and gives the likelihood.
func (g *leastSquares) fit(m Model, y []float64, columns [][]float64, gaps int) statespace.Likelihood {
	g.covariance.Factorise(m, len(y))
	g.residuals = slices.Grow(g.residuals[:0], len(y)+1)[:len(y)+1]
	g.covariance.whiten(g.residuals, y)
	g.truncate(0)
	for _, x := range columns {
		g.push(x)
	}
	return g.likelihood(gaps)
}

// likelihood takes the first columns for impulses that stand for so many missing values. Their determinant makes it
// the likelihood of the other values (Gómez, Maravall and Peña 1999).
func (g *leastSquares) likelihood(gaps int) statespace.Likelihood {
	l := statespace.Likelihood{Observations: len(g.residuals) - 1, Diffuse: gaps, LogDet: g.covariance.logDet}
	for j := range gaps {
		l.LogDet += 2 * math.Log(g.r(j)[j])
	}
	l.SumSquares = floats.Dot(g.residuals, g.residuals)
	return l
}

func (g *leastSquares) push(x []float64) {
	j := len(g.along)
	if n := len(g.residuals); cap(g.basis) < (j+1)*n {
		g.basis = slices.Grow(g.basis, max(j, 8)*n)
	}
	g.basis = g.basis[:(j+1)*len(g.residuals)]
	q := g.q(j)
	g.covariance.whiten(q, x)
	whole := floats.Dot(q, q)
	for i := range j {
		g.triangle = append(g.triangle, project(q, g.q(i)))
	}
	left := floats.Dot(q, q)
	redundant := !(left > 1e-12*whole)
	if redundant {
		clear(q)
		left = 1
	}
	floats.Scale(1/math.Sqrt(left), q)
	g.triangle = append(g.triangle, math.Sqrt(left))
	g.along = append(g.along, project(g.residuals, q))
	g.redundant = append(g.redundant, redundant)
}

// popTo undoes the pushes after the first k.
func (g *leastSquares) popTo(k int) {
	for j := k; j < len(g.along); j++ {
		floats.AddScaled(g.residuals, g.along[j], g.q(j))
	}
	g.truncate(k)
}

func (g *leastSquares) truncate(k int) {
	g.basis, g.triangle = g.basis[:k*len(g.residuals)], g.triangle[:k*(k+1)/2]
	g.along, g.redundant = g.along[:k], g.redundant[:k]
}

// project takes out of x its part along a unit vector, and gives the size of that part.
func project(x, unit []float64) float64 {
	size := floats.Dot(x, unit)
	floats.AddScaled(x, -size, unit)
	return size
}

// backSubstitute solves R x = b.
func (g *leastSquares) backSubstitute(b []float64) []float64 {
	x := slices.Clone(b)
	for j := len(x) - 1; j >= 0; j-- {
		column := g.r(j)
		x[j] /= column[j]
		floats.AddScaled(x[:j], -x[j], column[:j])
	}
	return x
}
