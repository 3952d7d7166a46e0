package statespace

import (
	"math"
	"slices"
)

// autoregression is α(t+1) = φ α(t) + η, seen as it is: the model of Chow-Lin. It is by far the most
// used, so its filter and smoother are written out in scalars, a total at a time.
type autoregression struct {
	phi, noise, start float64
	weights           []float64
}

// setWeights takes the weights, and reports whether every total is sure to have a variance with them.
func (a *autoregression) setWeights(weights []float64) bool {
	a.weights = weights
	return !slices.ContainsFunc(weights, func(w float64) bool { return !(w*w > 0) })
}

func (a *autoregression) weight(t int) float64 {
	if a.weights == nil {
		return 1
	}
	return a.weights[t]
}

func asAutoregression(m Model) (a autoregression, ok bool) {
	d, sparse := m.Dynamics.(*Sparse)
	z, fixed := m.Loading.(Fixed)
	if !sparse || !fixed || d.Size != 1 || len(z[0]) != 1 || z[0][0].Weight != 1 {
		return a, false
	}
	if m.Start.Diffuse.Cols > 0 || m.Start.Mean != nil || m.Start.Cov.Rows == 0 {
		return a, false
	}
	for _, e := range d.T {
		a.phi += e.Value
	}
	for _, e := range d.V {
		a.noise += e.Value
	}
	a.start = m.Start.Cov.Data[0]
	return a, a.noise > 0 && a.start > 0
}

// aggregate is the cumulated model (Palate 2.2.3.1, model 3) from the period after one total to the period after
// the next. The new state is next times the old, and the total is sum times the old, each plus noise.
type aggregate struct {
	next, sum                             float64
	nextVariance, sumVariance, covariance float64
}

func (a *autoregression) aggregate(from int, total Total) aggregate {
	g := aggregate{next: 1}
	for t := from; t <= total.To; t++ {
		if t >= total.From { // The sum takes in w α.
			w := a.weight(t)
			g.sum += w * g.next
			g.sumVariance = g.sumVariance + 2*w*g.covariance + w*w*g.nextVariance
			g.covariance += w * g.nextVariance
		}
		// α becomes φ α + η.
		g.next *= a.phi
		g.nextVariance = a.phi*a.phi*g.nextVariance + a.noise
		g.covariance *= a.phi
	}
	return g
}

// scalarStep is the filter at one total. f is its variance, and gain leads to the next state.
type scalarStep struct{ next, sum, f, gain float64 }

// filter runs the variance recursions of Palate 2.1.2.1. It calls visit with each total's step,
// and returns the sum of ln f.
func (a *autoregression) filter(totals []Total, visit func(k int, step scalarStep)) float64 {
	var determinant logProduct
	var g aggregate
	p, from, shape := a.start, 0, [2]int{}
	for k, total := range totals {
		if now := [2]int{total.From - from, total.To - total.From + 1}; now != shape || a.weights != nil {
			shape = now
			g = a.aggregate(from, total)
		}
		z := total.Scale * g.sum
		f := z*z*p + total.Scale*total.Scale*g.sumVariance
		c := g.next*z*p + total.Scale*g.covariance
		visit(k, scalarStep{next: g.next, sum: z, f: f, gain: c / f})
		p = g.next*g.next*p + g.nextVariance - c*c/f
		from = total.To + 1
		determinant.times(f)
	}
	return determinant.log()
}

// whiten is the first stage of the augmented form (Palate 2.1.4.2). carried is room for a state of each column.
func (a *autoregression) whiten(g *Regression, totals []Total, rows Matrix, carried []float64) Likelihood {
	g.begin(rows.Rows, rows.Cols)
	logDet := a.filter(totals, func(k int, step scalarStep) {
		weight := 1 / math.Sqrt(step.f)
		for c, y := range rows.Row(k) {
			v := y - step.sum*carried[c]
			carried[c] = step.next*carried[c] + step.gain*v
			g.white.Set(c, k, v*weight)
			g.raw[c] += y * weight * y * weight
		}
	})
	g.used = len(totals)
	return Likelihood{Observations: g.used, LogDet: logDet}
}

// smooth fills s in a pass forward and a pass back.
func (a *autoregression) smooth(s *Spread, totals []Total, rows Matrix) {
	steps, v := a.forward(s, totals, rows)
	a.backward(s, totals, steps, v)
}

// forward predicts each period from the earlier totals. It returns each total's step and innovations.
func (a *autoregression) forward(s *Spread, totals []Total, rows Matrix) ([]scalarStep, Matrix) {
	steps, v := make([]scalarStep, len(totals)), NewMatrix(rows.Rows, rows.Cols)
	state := make([]float64, rows.Cols)
	t, p := 0, a.start
	predict := func(until int) {
		for ; t <= until; t++ {
			s.Variance[t] = p
			p = a.phi*a.phi*p + a.noise
			for j, mean := range state {
				s.Signal.Row(t)[j] = mean
				state[j] = a.phi * mean
			}
		}
	}
	s.Likelihood.Observations = len(totals)
	s.Likelihood.LogDet = a.filter(totals, func(k int, step scalarStep) {
		from := t
		predict(totals[k].To)
		for j, y := range rows.Row(k) {
			v.Row(k)[j] = y - step.sum*s.Signal.At(from, j)
		}
		axpy(state, step.gain, v.Row(k))
		steps[k] = step
		p -= step.gain * step.gain * step.f
		s.Likelihood.SumSquares += v.At(k, 0) * v.At(k, 0) / step.f
	})
	predict(s.Signal.Rows - 1)
	return steps, v
}

// backward adds to each prediction what the period's own total tells through their covariance, and what the later
// ones tell through its covariance g with the next state. r and n follow Palate 2.1.2.2.
func (a *autoregression) backward(s *Spread, totals []Total, steps []scalarStep, v Matrix) {
	// earlier[t] is the covariance of α(t) with the part of its total that comes before t.
	earlier := make([]float64, s.Signal.Rows)
	r, n := make([]float64, v.Cols), 0.0
	for k, step := range slices.Backward(steps) {
		total, from := totals[k], 0
		if k > 0 {
			from = totals[k-1].To + 1
		}
		for t := total.From; t < total.To; t++ {
			earlier[t+1] = a.phi * (earlier[t] + a.weight(t)*s.Variance[t])
		}
		// later is the effect of α(t) on the total from t on, and onward its effect on the next state.
		later, onward := 0.0, a.phi
		for t := total.To; t >= from; t-- {
			if t >= total.From {
				later += a.weight(t)
			}
			covariance := total.Scale * (earlier[t] + later*s.Variance[t])
			g := onward*s.Variance[t] - covariance*step.gain
			axpy(s.Signal.Row(t), covariance/step.f, v.Row(k))
			axpy(s.Signal.Row(t), g, r)
			s.Variance[t] = max(s.Variance[t]-covariance*covariance/step.f-g*g*n, 0)
			later *= a.phi
			onward *= a.phi
		}
		l := step.next - step.gain*step.sum
		for j := range r {
			r[j] = step.sum*v.At(k, j)/step.f + l*r[j]
		}
		n = step.sum*step.sum/step.f + l*l*n
	}
}
