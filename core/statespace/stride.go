package statespace

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Strider gives the likelihood of totals by stepping from one total to the next, instead of period by
// period. It needs a model that is the same in every period, and exact totals in order without overlap.
type Strider struct {
	totals []Total
	data   Matrix
	// strides are the different shapes of step, and shape[k] is the one that leads to total k.
	strides []stride
	shape   []int

	start   Start
	z       Row
	work    Matrix
	carried []float64
}

// stride skips some periods and sums the next ones. The state it leads to is α after the last of
// them, and then their sum: t times the old state, plus noise of covariance v.
type stride struct {
	skip, length int
	t, v         Matrix
	// sparse holds t without its zeros, which are most of it in a seasonal model.
	sparse Sparse
}

// NewStrider takes a row of data for each total.
func NewStrider(totals []Total, rows Matrix) *Strider {
	s := &Strider{totals: totals, data: NewMatrix(rows.Rows+1, rows.Cols), shape: make([]int, len(totals))}
	s.data.Data[0] = math.NaN()
	s.data.place(1, 0, rows)
	next := 0
	for k, total := range totals {
		skip, length := total.From-next, total.To-total.From+1
		s.shape[k] = slices.IndexFunc(s.strides, func(d stride) bool { return d.skip == skip && d.length == length })
		if s.shape[k] < 0 {
			s.shape[k] = len(s.strides)
			s.strides = append(s.strides, stride{skip: skip, length: length})
		}
		next = total.To + 1
	}
	return s
}

// Fit equals g.Fit on the cumulated model. After the first call it does not allocate.
func (s *Strider) Fit(g *Regression, m Model) (Likelihood, error) {
	if process, ok := asAutoregression(m); ok {
		s.carried = zeros(s.carried, s.data.Cols)
		return g.solve(process.whiten(g, s.totals, s.data.rows(1, len(s.totals)), s.carried))
	}
	return g.Fit(s.Model(m), s.data)
}

// Data belongs to Model: period 0 is the start and has no observation, and period k+1 is total k.
func (s *Strider) Data() Matrix { return s.data }

// Model returns m as it moves from total to total. The next call replaces it.
func (s *Strider) Model(m Model) Model {
	r := m.Dynamics.Dim()
	for i := range s.strides {
		s.aggregate(&s.strides[i], m)
	}
	s.start.Mean, s.start.LogScale = m.Start.Mean, m.Start.LogScale
	s.start.Cov.resize(r+1, r+1)
	s.start.Cov.place(0, 0, m.Start.Cov)
	s.start.Diffuse.resize(r+1, m.Start.Diffuse.Cols)
	s.start.Diffuse.place(0, 0, m.Start.Diffuse)
	return Model{s.start, (*strides)(s), (*strides)(s)}
}

// aggregate finds t and v of a stride by taking its periods one by one through the cumulated model (Palate 2.2.3.1).
func (s *Strider) aggregate(d *stride, m Model) {
	r := m.Dynamics.Dim()
	d.t.resize(r+1, r+1)
	d.v.resize(r+1, r+1)
	s.work.resize(r+1, r+1)
	for i := range r {
		d.t.Set(i, i, 1)
	}
	s.z, _ = m.Loading.Load(0, 0, s.z[:0])
	for period := range d.skip + d.length {
		advance := func(x Matrix) {
			copy(s.work.Data, x.Data)
			m.Dynamics.Advance(0, x.rows(0, r), s.work.rows(0, r))
			if period >= d.skip {
				for _, term := range s.z {
					axpy(x.Row(r), term.Weight, s.work.Row(term.State))
				}
			}
		}
		advance(d.t)
		advance(d.v)
		d.v.transpose()
		advance(d.v)
		m.Dynamics.AddNoise(0, d.v, 0)
	}
	d.v.symmetrise()
	d.sparse.T = d.sparse.T[:0]
	for i, value := range d.t.Data {
		if value != 0 {
			d.sparse.T = append(d.sparse.T, Entry{i / (r + 1), i % (r + 1), value})
		}
	}
}

// strides is the Strider seen as a model whose period k+1 is total k.
type strides Strider

func (s *strides) Dim() int   { return s.work.Rows }
func (s *strides) Count() int { return 1 }

// Advance copies where it can, since most rows of a seasonal model only shift the state. The entries come row by row.
func (s *strides) Advance(k int, dst, src Matrix) {
	to, from, n, row := dst.Data, src.Data, src.Cols, -1
	clear(to)
	for _, e := range s.strides[s.shape[k]].sparse.T {
		y, x := to[e.Row*n:][:n], from[e.Col*n:][:n]
		if e.Row != row && e.Value == 1 && n > 4 {
			copy(y, x)
		} else {
			axpy(y, e.Value, x)
		}
		row = e.Row
	}
}

func (s *strides) Retreat(k int, dst, src Matrix) { s.strides[s.shape[k]].sparse.Retreat(k, dst, src) }

func (s *strides) AddNoise(k int, p Matrix, at int) {
	v := s.strides[s.shape[k]].v
	if p.Cols == v.Cols {
		floats.Add(p.Data, v.Data)
		return
	}
	for i := range v.Rows {
		axpy(p.Row(at + i)[at:at+v.Cols], 1, v.Row(i))
	}
}

func (s *strides) Load(k, _ int, z Row) (Row, float64) {
	if k == 0 {
		return z, 0
	}
	return append(z, Term{s.Dim() - 1, s.totals[k-1].Scale}), 0
}
