package statespace

import "math"

const (
	// diffuseTolerance is the share of its possible size below which a diffuse effect is rounding error.
	diffuseTolerance = 1e-10
	// varianceTolerance is the same for the variance of an innovation.
	varianceTolerance = 1e-13
)

// Step says what an observation did to the filter.
type Step int

const (
	// Missing observations do nothing.
	Missing Step = iota
	// Ordinary observations give an innovation with a finite variance.
	Ordinary
	// Diffuse observations are used up in fixing one diffuse element.
	Diffuse
	// Redundant observations were already known exactly, so they do nothing.
	Redundant
)

// Innovation is the outcome of one observation. Its slices are the filter's own, until the next call.
type Innovation struct {
	Step Step
	// V is the prediction error of each data column.
	V []float64
	// F is its variance, and FInf the diffuse part of that.
	F, FInf float64
	// M = P z, and MInf = B B' z.
	M, MInf []float64
}

// Filter is the exact diffuse Kalman filter (Palate 2.1.2.1). It keeps the diffuse covariance as its factor B and
// drops a column at each diffuse step, so the diffuse phase ends exactly.
// The zero value is ready for Reset. Once it has seen a model of some size, it no longer allocates.
type Filter struct {
	model Model
	// a has a column for each data column.
	a, p, b Matrix
	// diffuseScale is the greatest length that each row of b has had, and priorVariance the diagonal of p at
	// the start of the period. They say what is small.
	diffuseScale, priorVariance []float64
	likelihood                  Likelihood
	determinant                 logProduct

	now  Innovation
	z    Row
	w    []float64
	work Matrix
}

// Reset starts the filter on a model, for data of the given number of columns.
func (f *Filter) Reset(m Model, columns int) {
	dim := m.Dynamics.Dim()
	f.model, f.likelihood, f.determinant = m, Likelihood{}, logProduct{}
	f.a.resize(dim, columns)
	for i, mean := range m.Start.Mean {
		f.a.Set(i, 0, mean)
	}
	f.p.resize(dim, dim)
	copy(f.p.Data, m.Start.Cov.Data)
	f.b.assign(m.Start.Diffuse)
	f.work.resize(dim, max(dim, columns, f.b.Cols))
	f.diffuseScale = zeros(f.diffuseScale, dim)
	f.priorVariance = zeros(f.priorVariance, dim)
	f.w = zeros(f.w, f.b.Cols)
	f.now = Innovation{V: zeros(f.now.V, columns), M: zeros(f.now.M, dim), MInf: zeros(f.now.MInf, dim)}
	f.recordScales()
}

// State returns the present mean, covariance and diffuse factor. They are the filter's own.
func (f *Filter) State() Moments { return Moments{f.a, f.p, f.b} }

// Observe takes in observation i of period t. y is its row of the data.
func (f *Filter) Observe(t, i int, y []float64) *Innovation {
	in := &f.now
	if math.IsNaN(y[0]) {
		in.Step = Missing
		return in
	}
	var noise float64
	f.z, noise = f.model.Loading.Load(t, i, f.z[:0])
	f.z.combine(in.V, f.a)
	for c := range in.V {
		in.V[c] = y[c] - in.V[c]
	}
	f.z.combine(in.M, f.p)
	in.F = f.z.Dot(in.M) + noise
	in.FInf = f.diffuseVariance()
	switch {
	case in.FInf > 0:
		f.updateDiffuse()
	case in.F > varianceTolerance*f.possibleVariance():
		f.update()
	default:
		in.Step = Redundant
		f.likelihood.Redundant++
	}
	return in
}

func (f *Filter) possibleVariance() float64 {
	sum := 0.0
	for _, term := range f.z {
		sum += term.Weight * term.Weight * f.priorVariance[term.State]
	}
	return sum
}

// diffuseVariance sets w = B' z and returns F∞ = w' w, or 0 if that is rounding error.
func (f *Filter) diffuseVariance() float64 {
	if f.b.Cols == 0 {
		return 0
	}
	f.w = f.w[:f.b.Cols]
	f.z.combine(f.w, f.b)
	possible := 0.0
	for _, term := range f.z {
		possible += math.Abs(term.Weight) * f.diffuseScale[term.State]
	}
	if variance := dot(f.w, f.w); math.Sqrt(variance) > diffuseTolerance*possible {
		return variance
	}
	return 0
}

// update is the normal recursion of Palate 2.1.2.1:
//
//	a += M v / F
//	P -= M M' / F
//
// It also serves in the diffuse phase when F∞ = 0, where the paper misprints M∞ for M.
func (f *Filter) update() {
	in := &f.now
	in.Step = Ordinary
	f.a.addOuter(1/in.F, in.M, in.V)
	f.p.addOuter(-1/in.F, in.M, in.M)
	f.likelihood.Observations++
	f.likelihood.SumSquares += in.V[0] * in.V[0] / in.F
	f.determinant.times(in.F)
}

// updateDiffuse is the diffuse recursion of Palate 2.1.2.1 for F∞ > 0. With K = M∞ / F∞:
//
//	a  += K v
//	P  += K K' F - K M' - M K'
//	P∞ -= K M∞'
func (f *Filter) updateDiffuse() {
	in := &f.now
	in.Step = Diffuse
	f.b.times(in.MInf, f.w)
	f.a.addOuter(1/in.FInf, in.MInf, in.V)
	f.p.addOuter(in.F/in.FInf/in.FInf, in.MInf, in.MInf)
	f.p.addOuter(-1/in.FInf, in.MInf, in.M)
	f.p.addOuter(-1/in.FInf, in.M, in.MInf)
	f.dropDiffuseColumn()
	f.likelihood.Observations++
	f.likelihood.Diffuse++
	f.determinant.times(in.FInf)
}

// dropDiffuseColumn turns B by a Householder reflection so that z sees only one column, and removes that one.
func (f *Filter) dropDiffuseColumn() {
	w, pivot := f.w, 0
	for j := range w {
		if math.Abs(w[j]) > math.Abs(w[pivot]) {
			pivot = j
		}
	}
	w[pivot] += math.Copysign(math.Sqrt(f.now.FInf), w[pivot])
	scale := -2 / dot(w, w)
	kept := f.b.Data[:0]
	for i := range f.b.Rows {
		row := f.b.Row(i)
		axpy(row, scale*dot(row, w), w)
		kept = append(kept, row[:pivot]...)
		kept = append(kept, row[pivot+1:]...)
	}
	f.b.Cols--
	f.b.Data = kept
}

// Predict moves the state from period t to the next: a to T a, B to T B, and P to T P T' + V.
func (f *Filter) Predict(t int) {
	f.advance(t, f.a)
	if f.b.Cols > 0 {
		f.advance(t, f.b)
	}
	propagate(f.model.Dynamics, t, f.p, f.scratch(f.p))
	f.recordScales()
}

func (f *Filter) scratch(like Matrix) Matrix {
	return Matrix{like.Rows, like.Cols, f.work.Data[:len(like.Data)]}
}

func (f *Filter) advance(t int, m Matrix) {
	old := f.scratch(m)
	copy(old.Data, m.Data)
	f.model.Dynamics.Advance(t, m, old)
}

func (f *Filter) recordScales() {
	for i := range f.priorVariance {
		f.priorVariance[i] = f.p.At(i, i)
		if f.b.Cols > 0 {
			f.diffuseScale[i] = max(f.diffuseScale[i], math.Sqrt(dot(f.b.Row(i), f.b.Row(i))))
		}
	}
}

// Likelihood is that of the observations so far.
func (f *Filter) Likelihood() Likelihood {
	l := f.likelihood
	l.LogDet = f.determinant.log() - 2*f.model.Start.LogScale
	l.Unresolved = f.b.Cols
	return l
}

// Run filters all the data and returns the likelihood of column 0.
func (f *Filter) Run(m Model, data Matrix) Likelihood {
	f.Reset(m, data.Cols)
	count := m.Loading.Count()
	for t := range data.Rows / count {
		if t > 0 {
			f.Predict(t - 1)
		}
		for i := range count {
			f.Observe(t, i, data.Row(t*count+i))
		}
	}
	return f.Likelihood()
}
