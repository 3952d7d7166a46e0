package statespace

// Smoother gives disturbances and states given all the data (Palate 2.1.2.2). It is not safe for
// concurrent use. Its answers hold only if the likelihood has no unresolved diffuse element.
type Smoother struct {
	history *History
	// after[t] sums up the observations later than period t. It applies to α(t+1).
	after []cumulants
	// errors has an element for each observation taken.
	errors []SmoothingError
	// start is built when a state is first asked of a model with a diffuse start.
	start *diffuseStart

	now     cumulants
	z       Row
	k, g, u []float64
	work    Matrix
}

// cumulants are r, with a column for each data column, and its variance N.
type cumulants struct{ r, n Matrix }

// SmoothingError belongs to one observation. Its noise has mean h U and variance h - h² D given all
// the data, and U / √D is the t-statistic of an outlier there.
type SmoothingError struct{ U, D float64 }

// Smooth runs backwards through the history.
func (h *History) Smooth() *Smoother {
	dim := h.model.Dynamics.Dim()
	s := &Smoother{
		history: h, after: make([]cumulants, len(h.filtered)), errors: make([]SmoothingError, len(h.taken)),
		now: cumulants{NewMatrix(dim, h.data.Cols), NewMatrix(dim, dim)},
		k:   make([]float64, dim), g: make([]float64, dim), u: make([]float64, dim),
	}
	var store arena
	next := len(h.taken) - 1
	for t := len(h.filtered) - 1; t >= 0; t-- {
		s.after[t] = cumulants{store.matrix(s.now.r), store.matrix(s.now.n)}
		if t < len(h.filtered)-1 {
			// r ← T' r and N ← T' N T.
			s.retreat(t, s.now.r)
			s.retreat(t, s.now.n)
			s.now.n.transpose()
			s.retreat(t, s.now.n)
			s.now.n.symmetrise()
		}
		for ; next >= 0 && h.taken[next].Period == t; next-- {
			s.errors[next] = s.stepBack(&h.taken[next])
		}
	}
	return s
}

func (s *Smoother) retreat(t int, m Matrix) {
	s.work.assign(m)
	s.history.model.Dynamics.Retreat(t, m, s.work)
}

// stepBack takes one observation into r and N (Palate 2.1.2.2). With K = M / F and L = I - K z':
//
//	r ← z v / F + L' r
//	N ← z z' / F + L' N L
//
// At a diffuse step K is M∞ / F∞, and 1 / F is 0: these are then the recursions for r0 and N0.
func (s *Smoother) stepBack(in *Taken) (e SmoothingError) {
	s.z, _ = s.history.model.Loading.Load(in.Period, in.Index, s.z[:0])
	m, f, precision := in.M, in.F, 1/in.F
	if in.Step == Diffuse {
		m, f, precision = in.MInf, in.FInf, 0
	}
	for i := range m {
		s.k[i] = m[i] / f
	}
	r, n := s.now.r, s.now.n
	for c := r.Cols - 1; c >= 0; c-- {
		e.U = precision * in.V[c]
		for i, k := range s.k {
			e.U -= k * r.At(i, c)
		}
		for _, term := range s.z {
			r.Row(term.State)[c] += term.Weight * e.U
		}
	}
	// With g = N K - D z / 2, the new N is N - z g' - g z'.
	n.times(s.g, s.k)
	e.D = precision + dot(s.k, s.g)
	for _, term := range s.z {
		s.g[term.State] -= e.D / 2 * term.Weight
	}
	for _, term := range s.z {
		axpy(n.Row(term.State), -term.Weight, s.g)
		for i, g := range s.g {
			n.Row(i)[term.State] -= term.Weight * g
		}
	}
	return e
}

// Signal gives the mean and variance of z' α(t).
func (s *Smoother) Signal(t int, z Row) (mean, variance float64) {
	var means [1]float64
	variance = s.signals(t, z, means[:])
	return means[0], variance
}

// signals is Signal for the first len(means) data columns, which share their variance.
func (s *Smoother) signals(t int, z Row, means []float64) (variance float64) {
	if s.history.model.Start.Diffuse.Cols == 0 {
		return s.properSignals(t, z, means)
	}
	if s.start == nil {
		s.start = newDiffuseStart(s.history)
	}
	return s.start.signals(t, z, means)
}

// properSignals serves a start without diffuse elements. With u = T P z from the filtered state,
// the mean is z' a + u' r and the variance z' P z - u' N u.
func (s *Smoother) properSignals(t int, z Row, means []float64) (variance float64) {
	state, after := &s.history.filtered[t], &s.after[t]
	z.combine(means, state.Mean)
	z.combine(s.g, state.Cov)
	variance = z.Dot(s.g)
	if t < len(s.after)-1 {
		s.history.model.Dynamics.Advance(t, Column(s.u), Column(s.g))
		variance -= after.n.form(s.u, s.u)
		for i, u := range s.u {
			axpy(means, u, after.r.Row(i))
		}
	}
	return max(variance, 0)
}

// cumulantsAt gives r and N for the disturbance η(t), which leads from period t to the next.
// r / √N on the diagonal is the t-statistic of a break, and (r r' - N) / 2 is the score of V(t).
func (s *Smoother) cumulantsAt(t int) (r, n Matrix) { return s.after[t].r, s.after[t].n }

// Disturbance gives the mean z' V r and the variance z' (V - V N V) z of z' η(t).
func (s *Smoother) Disturbance(t int, z Row) (mean, variance float64) {
	r, n := s.cumulantsAt(t)
	s.work.resize(n.Rows, n.Rows)
	s.history.model.Dynamics.AddNoise(t, s.work, 0)
	z.combine(s.u, s.work)
	for i, u := range s.u {
		mean += u * r.At(i, 0)
	}
	return mean, max(z.Dot(s.u)-n.form(s.u, s.u), 0)
}

// Errors has an element for each of History.Innovations.
func (s *Smoother) Errors() []SmoothingError { return s.errors }
