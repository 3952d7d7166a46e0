package areas

import (
	"gonum.org/v1/gonum/floats"

	"benchdesk/core/statespace"
)

// memory is the covariance of (x, u) with errors of earlier periods: a row for each element, and a column for each
// error. Those errors are independent of all that is new, so a column moves as (x, u) would without disturbances.
// A nil memory holds nothing.
type memory struct {
	blocks   []*block
	errorDim int
	// matrix is padded to whole tiles.
	matrix statespace.Matrix
	// The covariance is matrix plus the sum of gains[k] covs[k]'.
	gains, covs [][]float64
	product     product
	scratch     pool
	strip       []float64
}

func newMemory(f *filter, errors int) *memory {
	cols, largest := roundUp(errors, tileCols), 0
	for _, b := range f.blocks {
		largest = max(largest, b.dim)
	}
	return &memory{
		blocks: f.blocks, errorDim: f.cov.errorDim,
		matrix:  statespace.NewMatrix(f.cov.errorDim+f.cov.matrix.Rows, cols),
		scratch: pool{size: cols},
		strip:   make([]float64, largest*cols),
	}
}

// with is the covariance of load'(x, u) with the earlier errors.
func (m *memory) with(load statespace.Row) []float64 {
	if m == nil {
		return nil
	}
	cov := m.scratch.next()
	for _, term := range load {
		floats.AddScaled(cov, term.Weight, m.matrix.Row(term.State))
	}
	for k, gain := range m.gains {
		floats.AddScaled(cov, load.Dot(gain), m.covs[k])
	}
	return cov
}

// add follows a step that adds to u the gain times an innovation, which has this covariance with the earlier errors.
func (m *memory) add(gain, cov []float64) {
	if m != nil {
		m.gains = append(m.gains, gain)
		m.covs = append(m.covs, cov)
	}
}

// flush makes the gathered changes.
func (m *memory) flush() {
	if m == nil || len(m.gains) == 0 {
		return
	}
	m.product.load(m.covs, m.matrix.Cols)
	for i := m.errorDim; i < m.matrix.Rows; i += tileRows {
		m.product.addTo(m.matrix.Data[i*m.matrix.Cols:], m.gains, i, m.matrix.Cols)
	}
	m.gains, m.covs = m.gains[:0], m.covs[:0]
}

// predict applies Φ to x and T to u.
func (m *memory) predict(t int) {
	if m == nil {
		return
	}
	m.scratch.used = 0
	cols := m.matrix.Cols
	for _, b := range m.blocks {
		x, newest := m.matrix.Data[b.x*cols:][:b.lags()*cols], m.strip[:cols]
		clear(newest)
		for k, phi := range b.Error.Coefficients {
			floats.AddScaled(newest, phi, m.matrix.Row(b.x+k))
		}
		copy(x[cols:], x)
		copy(x, newest)

		u := statespace.Matrix{Rows: b.dim, Cols: cols, Data: m.matrix.Data[b.u*cols:][:b.dim*cols]}
		old := statespace.Matrix{Rows: b.dim, Cols: cols, Data: m.strip[:b.dim*cols]}
		copy(old.Data, u.Data)
		b.Signal.Dynamics.Advance(t, u, old)
	}
}

// at is the covariance of load'(x, u) with one earlier error, after a flush.
func (m *memory) at(load statespace.Row, column int) float64 {
	sum := 0.0
	for _, term := range load {
		sum += term.Weight * m.matrix.At(term.State, column)
	}
	return sum
}

// keep takes in an error by its covariance with (x, u), in place of the one that the column held.
func (m *memory) keep(column int, cov []float64) {
	for i, c := range cov {
		m.matrix.Set(i, column, c)
	}
}
