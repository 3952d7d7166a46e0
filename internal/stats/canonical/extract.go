package canonical

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/statespace"
	"benchdesk/internal/stats/airline"
)

// Extractor estimates the components of series without gaps. It gives what the engine's smoother does, from one
// quick solve: the differences of each component are regressed on those of the series (McElroy 2008).
type Extractor struct {
	Decomposition
	covariance airline.Covariance
	// adjusted holds the autocovariances of the second differences of trend plus irregular.
	adjusted []float64
}

// Extractor serves series of at most n periods.
func (d Decomposition) Extractor(n int) *Extractor {
	e := &Extractor{Decomposition: d, adjusted: slices.Clone(d.Trend)}
	e.covariance.Factorise(d.Model, n-d.Model.Period-1)
	floats.AddScaled(e.adjusted, d.Irregular, secondDifference.Autocovariances())
	return e
}

// Extract gives the seasonal, with so many periods projected, and the irregular. The trend is the rest of u.
func (e *Extractor) Extract(u []float64, ahead int) (seasonal, irregular []float64) {
	s, weights := e.Model.Period, e.covariance.Solve(nil, e.Model.Differencing().Apply(u))
	irregular = e.Model.Differencing().Transposed(weights)
	floats.Scale(e.Irregular, irregular)
	seasonal = e.window(u, weights, 0)
	sums := secondDifference.Transposed(weights)
	for t := s + 1; t < len(u)+ahead; t++ {
		seasonal = append(seasonal, smooth(e.Seasonal, sums, t-s+1)-floats.Sum(seasonal[t-s+1:t]))
	}
	return seasonal, irregular
}

// FirstChanges gives the change of the seasonal into each period from one on, as estimated when it was the last.
func (e *Extractor) FirstChanges(u []float64, from int) (changes []float64) {
	s, differences, buffer := e.Model.Period, e.Model.Differencing().Apply(u), make([]float64, len(u))
	for t := from; t < len(u); t++ {
		weights := e.covariance.Solve(buffer, differences[:t-s])
		// Earlier weights have no covariance with the last year.
		skipped := max(len(weights)-2*(s+1), 0)
		seasonal := e.window(u[skipped:], weights[skipped:], t-s-skipped)
		changes = append(changes, seasonal[s]-seasonal[s-1])
	}
	return changes
}

// smooth is element i of Γ x, where Γ has the autocovariances gamma and x is zero beyond its ends.
func smooth(gamma, x []float64, i int) (sum float64) {
	for j := max(i-len(gamma)+1, 0); j < min(i+len(gamma), len(x)); j++ {
		sum += gamma[max(i-j, j-i)] * x[j]
	}
	return sum
}

// window gives the seasonal in s + 1 periods. Its second differences are those of u less those of the adjusted
// series. That leaves a level and a slope open, which its two sums over a year settle.
func (e *Extractor) window(u, weights []float64, from int) []float64 {
	s := e.Model.Period
	sums, bends := secondDifference.Transposed(weights), yearlySum(s).Transposed(weights)
	seasonal := make([]float64, s+1)
	for i, bend := range secondDifference.Apply(u[from : from+s+1]) {
		seasonal[i+2] = 2*seasonal[i+1] - seasonal[i] + bend - smooth(e.adjusted, bends, from+i)
	}
	first, second := smooth(e.Seasonal, sums, from), smooth(e.Seasonal, sums, from+1)
	slope := (second - first - seasonal[s]) / float64(s)
	level := (first-floats.Sum(seasonal[:s]))/float64(s) - slope*float64(s-1)/2
	for i := range seasonal {
		seasonal[i] += level + slope*float64(i)
	}
	return seasonal
}

// Moments holds a mean or a variance for each period and component. Change is that of the seasonal.
type Moments struct{ Trend, Seasonal, Irregular, Change []float64 }

// Smooth runs the engine's smoother on the sum of the components. The variances are for var ε = 1.
func (d Decomposition) Smooth(u []float64) (means, variances Moments) {
	seasonal := airline.StateForm(yearlySum(d.Model.Period), d.Seasonal)
	trend := airline.StateForm(secondDifference, d.Trend)
	model := statespace.Sum(seasonal, trend, statespace.WhiteNoise(d.Irregular))
	smoother := statespace.Record(model, statespace.Column(u)).Smooth()
	signal := func(z ...statespace.Term) (mean, variance []float64) {
		mean, variance = make([]float64, len(u)), make([]float64, len(u))
		for t := range u {
			mean[t], variance[t] = smoother.Signal(t, z)
		}
		return mean, variance
	}
	state := func(i int) statespace.Term { return statespace.Term{State: i, Weight: 1} }
	trendAt := seasonal.Dynamics.Dim()
	means.Seasonal, variances.Seasonal = signal(state(0))
	means.Change, variances.Change = signal(state(0), statespace.Term{State: trendAt - 1, Weight: -1})
	means.Trend, variances.Trend = signal(state(trendAt))
	means.Irregular, variances.Irregular = signal(state(trendAt + trend.Dynamics.Dim()))
	return means, variances
}
