// Package statespace filters and smooths linear Gaussian models, after Palate (2005, section 2):
//
//	y(t,i)  = z(t,i)' α(t) + ε(t,i),   var ε = h(t,i)
//	α(t+1)  = T(t) α(t) + η(t),        var η = V(t)
//	α(0)    = a + B δ + η,             var η = P, and δ is diffuse
//
// The start is treated exactly, and the observations of a period are taken one at a time.
// Palate does not number his recursions, so they are cited by section.
//
// Data are a Matrix with row t*Count+i for observation i of period t. Column 0 is y, where NaN is
// missing. Further columns are filtered alongside with the same gains, as regressors are.
package statespace

// Model is a start, its dynamics and its loading.
type Model struct {
	Start    Start
	Dynamics Dynamics
	Loading  Loading
}

// Start is the distribution of α(0). Whatever is left empty is zero.
type Start struct {
	Mean []float64
	Cov  Matrix
	// Diffuse is B, a column for each diffuse element. Scale the columns so that each has a
	// like effect on the observations, because the filter must tell a small effect from none.
	Diffuse Matrix
	// LogScale is the sum of the logarithms of those scales. The likelihood is that of the unscaled model.
	LogScale float64
}

// Dynamics offers T and V as operations. dst and src have Dim rows and do not overlap.
type Dynamics interface {
	Dim() int
	// Advance sets dst = T(t) src.
	Advance(t int, dst, src Matrix)
	// Retreat sets dst = T(t)' src.
	Retreat(t int, dst, src Matrix)
	// AddNoise adds V(t) to the block of p whose corner is (at, at).
	AddNoise(t int, p Matrix, at int)
}

// Loading says how the observations see the state.
type Loading interface {
	// Count is the number of observations in a period.
	Count() int
	// Load appends the terms of z(t,i) to z, and returns it with h(t,i).
	Load(t, i int, z Row) (Row, float64)
}

// Row is a sparse linear combination of the state.
type Row []Term

// Term is the weight of one element of the state.
type Term struct {
	State  int
	Weight float64
}

// Dot is z' x.
func (z Row) Dot(x []float64) float64 {
	sum := 0.0
	for _, term := range z {
		sum += term.Weight * x[term.State]
	}
	return sum
}

// combine sets dst = z' m.
func (z Row) combine(dst []float64, m Matrix) {
	clear(dst)
	for _, term := range z {
		axpy(dst, term.Weight, m.Row(term.State))
	}
}

// Fixed is a Loading that is the same in every period, a row for each observation, without noise.
type Fixed []Row

// Count implements Loading.
func (f Fixed) Count() int { return len(f) }

// Load implements Loading.
func (f Fixed) Load(_, i int, z Row) (Row, float64) { return append(z, f[i]...), 0 }

// Entry is one element of a sparse matrix.
type Entry struct {
	Row, Col int
	Value    float64
}

// Sparse is Dynamics that are the same in every period.
type Sparse struct {
	Size int
	T    []Entry
	// V lists each pair off the diagonal once.
	V []Entry
}

// Dim implements Dynamics.
func (s *Sparse) Dim() int { return s.Size }

// Advance implements Dynamics.
func (s *Sparse) Advance(_ int, dst, src Matrix) {
	clear(dst.Data)
	for _, e := range s.T {
		axpy(dst.Row(e.Row), e.Value, src.Row(e.Col))
	}
}

// Retreat implements Dynamics.
func (s *Sparse) Retreat(_ int, dst, src Matrix) {
	clear(dst.Data)
	for _, e := range s.T {
		axpy(dst.Row(e.Col), e.Value, src.Row(e.Row))
	}
}

// AddNoise implements Dynamics.
func (s *Sparse) AddNoise(_ int, p Matrix, at int) {
	for _, e := range s.V {
		p.Row(at + e.Row)[at+e.Col] += e.Value
		if e.Row != e.Col {
			p.Row(at + e.Col)[at+e.Row] += e.Value
		}
	}
}

// propagate replaces the covariance p by T p T' + V (Palate 2.1.2.1). work has the size of p.
func propagate(d Dynamics, t int, p, work Matrix) {
	d.Advance(t, work, p)
	work.transpose()
	d.Advance(t, p, work)
	p.symmetrise()
	d.AddNoise(t, p, 0)
}
