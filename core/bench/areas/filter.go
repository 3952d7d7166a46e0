package areas

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/statespace"
)

// negligible is the share of its possible size below which a variance is rounding error.
const negligible = 1e-13

// filter is the GLS filter (3.11) for a group of areas, and with a constraint the benchmarked one (4.4).
//
// It follows two random vectors: x, the areas' scaled survey errors with their lags, and u, the error
// of the estimated state. An innovation y - z'a = e - z'u is a sparse combination of (x, u), and every
// step adds a gain times an innovation to both a and u. So the covariances of u, with x in place of the
// chain 3.9 and with itself as in D.3, are the true ones whatever the gains are.
type filter struct {
	blocks []*block
	// mean is a. Like every vector here it is indexed as (x, u), and its x part stays zero.
	mean []float64
	cov  *covariance
	// past may be nil. So may watch, which is called when a period's estimates are complete.
	past  *memory
	watch func(t int)

	ordinary, diffuse []innovation
	scratch           pool
}

// block is one area's place in the filter.
type block struct {
	*Area
	// x and u are where its survey error and its state of dim elements begin in (x, u).
	x, u, dim int
	// rho is the covariance of the present scaled error with each element of its x.
	rho  []float64
	data statespace.Matrix
	// start is the engine's run over the periods that have a diffuse part. That part never depends on
	// other areas or on the survey error, so the engine's diffuse gains are the limits of ours.
	start        *statespace.History
	startPeriods int
	unused       []statespace.Taken
}

// innovation is the observed value of load'(x, u), plus an auxiliary series' own noise.
type innovation struct {
	load         statespace.Row
	value, noise float64
	// cov is its covariance with (x, u). gain is set beforehand only if it is diffuse.
	cov, gain []float64
	variance  float64
	// past is its covariance with the errors in the filter's memory.
	past []float64
}

func newFilter(areas []*Area) *filter {
	f := &filter{}
	errorDim := 0
	for _, a := range areas {
		b := &block{
			Area: a,
			x:    errorDim,
			dim:  a.Signal.Dynamics.Dim(),
			rho:  a.Error.Correlations(a.lags() - 1),
			data: a.data(),
		}
		b.findStart()
		f.blocks = append(f.blocks, b)
		errorDim += a.lags()
	}
	size := errorDim
	for _, b := range f.blocks {
		b.u = size
		size += b.dim
	}
	f.mean = make([]float64, size)
	f.cov = newCovariance(f.blocks, errorDim, size)
	f.scratch = pool{size: size}
	for _, b := range f.blocks {
		copy(f.mean[b.u:], b.Signal.Start.Mean)
	}
	return f
}

func (b *block) findStart() {
	var engine statespace.Filter
	engine.Reset(b.Signal, 1)
	count := b.count()
	for t := 0; t < len(b.Direct) && engine.State().Diffuse.Cols > 0; t++ {
		if t > 0 {
			engine.Predict(t - 1)
		}
		for i := range count {
			engine.Observe(t, i, b.data.Row(t*count+i))
		}
		b.startPeriods++
	}
	b.start = statespace.Record(b.Signal, statespace.Column(b.data.Data[:b.startPeriods*count]))
	b.unused = slices.DeleteFunc(slices.Clone(b.start.Innovations()), func(in statespace.Taken) bool {
		return in.Step != statespace.Diffuse
	})
}

// fixed reports whether the data up to period t determine z' α(t).
func (b *block) fixed(t int, z statespace.Row) bool {
	if t >= b.startPeriods {
		return true
	}
	mean, _ := b.start.Filtered(t, z)
	return !math.IsNaN(mean)
}

// place appends weight times z, moved to the block's place in (x, u).
func (b *block) place(load, z statespace.Row, weight float64) statespace.Row {
	for _, term := range z {
		load = append(load, statespace.Term{State: b.u + term.State, Weight: weight * term.Weight})
	}
	return load
}

// run filters every period. Without weights there is no constraint.
func (f *filter) run(ctx context.Context, weights [][]float64, target []float64) ([]Estimates, error) {
	results := make([]Estimates, len(f.blocks))
	for s, b := range f.blocks {
		results[s] = b.newEstimates()
	}
	for t := range f.blocks[0].Direct {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if t > 0 {
			f.predict(t - 1)
		}
		f.observe(t)
		if weights != nil {
			if err := f.constrain(t, weights[t], target[t]); err != nil {
				return nil, err
			}
		}
		f.past.flush()
		if f.watch != nil {
			f.watch(t)
		}
		f.cov.flush()
		for s, b := range f.blocks {
			b.record(results[s], t, f.moments(b))
		}
	}
	return results, nil
}

func (f *filter) moments(b *block) moments {
	return func(t int, z statespace.Row) (mean, variance float64) {
		if !b.fixed(t, z) {
			return math.NaN(), math.NaN()
		}
		for _, term := range z {
			variance += term.Weight * z.Dot(f.cov.row(b.u + term.State)[b.u:])
		}
		return z.Dot(f.mean[b.u:]), variance
	}
}

func (f *filter) predict(t int) {
	f.scratch.used = 0
	old := f.scratch.next()
	copy(old, f.mean)
	for _, b := range f.blocks {
		b.Signal.Dynamics.Advance(t, statespace.Column(f.mean[b.u:b.u+b.dim]), statespace.Column(old[b.u:b.u+b.dim]))
	}
	f.cov.predict(t)
	f.past.predict(t)
}

// observe is 3.11. The ordinary innovations are made uncorrelated with each other, so that each has
// the gain -cov(u, v) / var v. What is left of the diffuse ones then fixes the start.
func (f *filter) observe(t int) {
	f.ordinary, f.diffuse = f.ordinary[:0], f.diffuse[:0]
	for _, b := range f.blocks {
		f.gather(t, b)
	}
	taken := f.ordinary[:0]
	for _, in := range f.ordinary {
		if possible := f.orthogonalise(&in, taken); in.variance > negligible*possible {
			taken = append(taken, in)
		}
	}
	for i := range f.diffuse {
		f.orthogonalise(&f.diffuse[i], taken)
	}
	u := f.cov.errorDim
	for _, in := range taken {
		gain := f.scratch.next()
		floats.ScaleTo(gain[u:], -1/in.variance, in.cov[u:])
		floats.AddScaled(f.mean, in.value, gain)
		f.cov.add(gain, in.cov)
		f.past.add(gain, in.past)
	}
	for i, in := range f.diffuse {
		cov := f.scratch.next()
		copy(cov, in.cov)
		for _, earlier := range f.diffuse[:i] {
			floats.AddScaled(cov, earlier.load.Dot(in.cov), earlier.gain)
		}
		in.cov = cov
		f.apply(in)
	}
}

// gather lists the innovations of one area.
func (f *filter) gather(t int, b *block) {
	count, first := b.count(), len(f.diffuse)
	for i, y := range b.data.Data[t*count : (t+1)*count] {
		if math.IsNaN(y) {
			continue
		}
		z, noise := b.Signal.Loading.Load(t, i, nil)
		in := innovation{
			load:  b.place(make(statespace.Row, 0, len(z)+1), z, -1),
			value: y - z.Dot(f.mean[b.u:]),
			noise: noise,
		}
		if i == 0 {
			in.load = append(in.load, statespace.Term{State: b.x, Weight: b.StdError[t]})
		}
		for _, earlier := range f.diffuse[first:] {
			share := in.load.Dot(earlier.gain)
			in.value += share * earlier.value
			for _, term := range earlier.load {
				in.load = append(in.load, statespace.Term{State: term.State, Weight: share * term.Weight})
			}
		}
		if len(b.unused) == 0 || b.unused[0].Period != t || b.unused[0].Index != i {
			f.ordinary = append(f.ordinary, in)
			continue
		}
		in.gain = f.scratch.next()
		floats.ScaleTo(in.gain[b.u:b.u+b.dim], 1/b.unused[0].FInf, b.unused[0].MInf)
		f.diffuse = append(f.diffuse, in)
		b.unused = b.unused[1:]
	}
}

// orthogonalise removes from an innovation what the taken ones predict of it, and sets its covariances.
// It returns the variance that it had before.
func (f *filter) orthogonalise(in *innovation, taken []innovation) (before float64) {
	in.cov = f.cov.with(in.load, f.scratch.next())
	in.past = f.past.with(in.load)
	before = in.load.Dot(in.cov) + in.noise
	for _, earlier := range taken {
		share := in.load.Dot(earlier.cov) / earlier.variance
		in.value -= share * earlier.value
		floats.AddScaled(in.cov, -share, earlier.cov)
		floats.AddScaled(in.past, -share, earlier.past)
	}
	in.variance = in.load.Dot(in.cov) + in.noise
	return before
}

// apply adds k v to the estimate, for any gain k. With c = cov((x, u), v), the covariance gains
// k (c + k var v)' + c k', which is D.3 for one innovation.
func (f *filter) apply(in innovation) {
	floats.AddScaled(f.mean, in.value, in.gain)
	f.cov.add(in.gain, floats.AddScaledTo(f.scratch.next(), in.cov, in.variance, in.gain))
	f.cov.add(in.cov, in.gain)
	f.past.add(in.gain, in.past)
}

// constrain completes 4.4. Taking the benchmark to have no error (4.3) gives the gap between it and the
// areas' weighted sum the gain P Z'w / w'Z P Z'w. The gap is truly w'(e - Z u), and the variances say so.
func (f *filter) constrain(t int, weights []float64, target float64) error {
	var signal, surveyError statespace.Row
	for s, b := range f.blocks {
		z := b.signal(t)
		if math.IsNaN(target) || !b.fixed(t, z) {
			return nil
		}
		signal = b.place(signal, z, weights[s])
		if !math.IsNaN(b.Direct[t]) {
			surveyError = append(surveyError, statespace.Term{State: b.x, Weight: weights[s] * b.StdError[t]})
		}
	}
	gap := innovation{value: target - signal.Dot(f.mean), gain: f.scratch.next()}
	ofSignal, u := f.cov.with(signal, f.scratch.next()), f.cov.errorDim
	variance := signal.Dot(ofSignal)
	if !(variance > negligible*f.cov.possible(signal)) {
		if math.Abs(gap.value) > 1e-9*math.Abs(target) {
			return fmt.Errorf("in period %d the areas have no error, so none can move to meet the benchmark", t+1)
		}
		return nil
	}
	floats.ScaleTo(gap.gain[u:], 1/variance, ofSignal[u:])
	if len(surveyError) < len(f.blocks) {
		// There is no direct total whose error could stand for the benchmark's.
		floats.AddScaled(f.mean, gap.value, gap.gain)
		return nil
	}
	gap.cov = f.cov.with(surveyError, f.scratch.next())
	floats.Sub(gap.cov, ofSignal)
	gap.variance = surveyError.Dot(gap.cov) - signal.Dot(gap.cov)
	gap.past = f.past.with(surveyError)
	floats.Sub(gap.past, f.past.with(signal))
	f.apply(gap)
	return nil
}

// pool hands out vectors of zeros, and reuses them once used is reset.
type pool struct {
	size, used int
	vectors    [][]float64
}

func (p *pool) next() []float64 {
	if p.used == len(p.vectors) {
		p.vectors = append(p.vectors, make([]float64, p.size))
	}
	p.used++
	clear(p.vectors[p.used-1])
	return p.vectors[p.used-1]
}

// GLS runs the filter of section 3, which keeps the survey error outside the state.
func (a *Area) GLS(ctx context.Context) (Estimates, error) {
	if err := a.check(len(a.Direct)); err != nil {
		return Estimates{}, err
	}
	results, err := newFilter([]*Area{a}).run(ctx, nil, nil)
	if err != nil {
		return Estimates{}, err
	}
	return results[0], nil
}
