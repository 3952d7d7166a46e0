package statespace

import "math"

// Moments describe a state: its mean (a column for each data column), covariance and diffuse factor.
type Moments struct {
	Mean, Cov, Diffuse Matrix
}

// History is all that one run of the filter found.
type History struct {
	Likelihood Likelihood
	model      Model
	data       Matrix
	// filtered[t] uses the data up to and including period t.
	filtered []Moments
	// taken lists the ordinary and diffuse observations, in order.
	taken        []Taken
	diffuseScale []float64
	store        arena
}

// Taken is an observation that the filter used.
type Taken struct {
	Period, Index int
	Innovation
}

// Record filters the data and keeps every step. The model and data must not change while it is in use.
func Record(m Model, data Matrix) *History {
	var f Filter
	f.Reset(m, data.Cols)
	return f.record(data)
}

func (f *Filter) record(data Matrix) *History {
	count := f.model.Loading.Count()
	h := &History{model: f.model, data: data, filtered: make([]Moments, data.Rows/count)}
	for t := range h.filtered {
		if t > 0 {
			f.Predict(t - 1)
		}
		for i := range count {
			if in := f.Observe(t, i, data.Row(t*count+i)); in.Step == Ordinary || in.Step == Diffuse {
				h.taken = append(h.taken, Taken{t, i, h.keep(*in)})
			}
		}
		h.filtered[t] = Moments{h.store.matrix(f.a), h.store.matrix(f.p), h.store.matrix(f.b)}
	}
	h.Likelihood, h.diffuseScale = f.Likelihood(), f.diffuseScale
	return h
}

func (h *History) keep(in Innovation) Innovation {
	if in.Step != Diffuse {
		in.MInf = nil
	}
	in.V = h.store.copy(in.V)
	in.M = h.store.copy(in.M)
	in.MInf = h.store.copy(in.MInf)
	return in
}

// Innovations lists the observations that were used, in order.
func (h *History) Innovations() []Taken { return h.taken }

// State gives the moments of α(t), given the data up to and including period t.
func (h *History) State(t int) Moments { return h.filtered[t] }

// Filtered gives the mean and variance of z' α(t), given the data up to and including period t.
// Both are NaN while those data do not fix it.
func (h *History) Filtered(t int, z Row) (mean, variance float64) {
	state := h.filtered[t]
	possible := 0.0
	for _, term := range z {
		mean += term.Weight * state.Mean.At(term.State, 0)
		variance += term.Weight * z.Dot(state.Cov.Row(term.State))
		possible += math.Abs(term.Weight) * h.diffuseScale[term.State]
	}
	for j := range state.Diffuse.Cols {
		effect := 0.0
		for _, term := range z {
			effect += term.Weight * state.Diffuse.At(term.State, j)
		}
		if math.Abs(effect) > diffuseTolerance*possible {
			return math.NaN(), math.NaN()
		}
	}
	return mean, max(variance, 0)
}

// arena hands out many small slices from few allocations.
type arena struct {
	free []float64
	used int
}

func (a *arena) copy(src []float64) []float64 {
	n := len(src)
	if n > len(a.free) {
		a.free = make([]float64, max(n, min(a.used/2, 1<<16), 256))
	}
	dst := a.free[:n:n]
	a.free = a.free[n:]
	a.used += n
	copy(dst, src)
	return dst
}

func (a *arena) matrix(m Matrix) Matrix { return Matrix{m.Rows, m.Cols, a.copy(m.Data)} }
