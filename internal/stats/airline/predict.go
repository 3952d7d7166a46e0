package airline

import (
	"math"
	"slices"

	"benchdesk/core/statespace"
)

// fewMissing is the most missing values that are taken as impulses in a regression. That is much quicker than the
// engine and gives the same, but its cost grows with their square.
const fewMissing = 48

func (f *fitted) gaps() (count int) {
	for _, z := range f.z {
		if math.IsNaN(z) {
			count++
		}
	}
	return count
}

func (f *fitted) likelihood() func(Model) statespace.Likelihood {
	if f.gaps() > fewMissing {
		var filter statespace.Filter
		return func(m Model) statespace.Likelihood { return filter.Run(m.stateForm(), statespace.Column(f.z)) }
	}
	g := NewRegression(f.start, f.z)
	return func(m Model) statespace.Likelihood {
		g.SetModel(m)
		l := g.Likelihood()
		if !g.Identified() {
			l.Unresolved = 1
		}
		return l
	}
}

// predict gives the means and variances of the missing values of z, with so many periods added at either end.
func (f *fitted) predict(before, after int) (means, variances []float64) {
	if before+f.gaps()+after > fewMissing {
		return f.predictByEngine(before, after)
	}
	missing := []float64{math.NaN()}
	g := NewRegression(f.model, slices.Concat(slices.Repeat(missing, before), f.z, slices.Repeat(missing, after)))
	means, variances = slices.Clone(g.Filled), make([]float64, len(g.Filled))
	for j, excess := range g.Coefficients() {
		means[g.Gaps[j]] -= excess
	}
	for _, deviation := range g.Deviations() {
		for j, d := range deviation {
			variances[g.Gaps[j]] += d * d
		}
	}
	return means, variances
}

func (f *fitted) predictByEngine(before, after int) (means, variances []float64) {
	model, n := f.model.stateForm(), len(f.z)
	means, variances = make([]float64, before+n+after), make([]float64, before+n+after)
	forecast(model, f.z, means[before+n:], variances[before+n:])
	// The model is the same with time reversed.
	reversed := slices.Clone(f.z)
	slices.Reverse(reversed)
	forecast(model, reversed, means[:before], variances[:before])
	slices.Reverse(means[:before])
	slices.Reverse(variances[:before])
	if !slices.ContainsFunc(f.z, math.IsNaN) {
		return means, variances
	}
	smoother := statespace.Record(model, statespace.Column(f.z)).Smooth()
	for t, z := range f.z {
		if math.IsNaN(z) {
			means[before+t], variances[before+t] = smoother.Signal(t, firstState)
		}
	}
	return means, variances
}

func forecast(model statespace.Model, z, means, variances []float64) {
	if len(means) == 0 {
		return
	}
	var filter statespace.Filter
	filter.Run(model, statespace.Column(z))
	for h := range means {
		filter.Predict(len(z) - 1 + h)
		state := filter.State()
		means[h], variances[h] = state.Mean.At(0, 0), state.Cov.At(0, 0)
	}
}
