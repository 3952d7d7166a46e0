package airline

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/core/diagnostics"
	"benchdesk/core/statespace"
)

// Regression is a regression with airline errors, which is kept fitted while regressors come and go.
// Its first regressors are its own: an impulse for each gap.
type Regression struct {
	// Filled is the series with a stand-in in each gap. Less the impulse's coefficient, that is the gap's estimate.
	Filled []float64
	// Gaps lists the missing periods, counted from 0.
	Gaps []int

	model        Model
	differencing Polynomial
	differences  []float64
	// columns are the differences of the regressors.
	columns [][]float64
	fit     leastSquares
	// trial serves the search for the parameters.
	trial leastSquares
}

// NewRegression fits z without regressors. Not all its values are missing.
func NewRegression(m Model, z []float64) *Regression {
	g := &Regression{Filled: slices.Clone(z), differencing: m.Differencing()}
	standIn := z[slices.IndexFunc(z, func(v float64) bool { return !math.IsNaN(v) })]
	for t := range z {
		if !math.IsNaN(z[t]) {
			standIn = z[t]
		} else {
			g.Filled[t] = standIn
			g.Gaps = append(g.Gaps, t)
			g.columns = append(g.columns, g.differencing.Apply(Pulse(len(z), t, 0)))
		}
	}
	g.differences = g.differencing.Apply(g.Filled)
	g.SetModel(m)
	return g
}

// Pulse is a regressor that is 0 before a period, 1 in it, and then changes by a constant factor.
func Pulse(n, at int, decay float64) []float64 {
	x := make([]float64, n)
	for t, value := at, 1.0; t < n && value > 1e-30; t, value = t+1, value*decay {
		x[t] = value
	}
	return x
}

// Copy returns a regression of its own with the same data and regressors. It only reads g.
func (g *Regression) Copy() *Regression {
	c := &Regression{
		Filled: g.Filled, Gaps: g.Gaps,
		differencing: g.differencing, differences: g.differences, columns: slices.Clone(g.columns),
	}
	c.SetModel(g.model)
	return c
}

// Model gives the present parameters.
func (g *Regression) Model() Model { return g.model }

// SetModel fits the coefficients for other parameters.
func (g *Regression) SetModel(m Model) {
	g.model = m
	g.fit.fit(m, g.differences, g.columns, len(g.Gaps))
}

// Add appends a regressor, and reports whether it adds anything to the others. If not, its coefficient is 0.
func (g *Regression) Add(x []float64) bool {
	column := g.differencing.Apply(x)
	g.columns = append(g.columns, column)
	g.fit.push(column)
	return !g.fit.redundant[len(g.columns)-1]
}

// Keep drops the regressors that are not wanted.
func (g *Regression) Keep(wanted func(j int) bool) {
	var kept [][]float64
	for j, column := range g.columns {
		if wanted(j) {
			kept = append(kept, column)
		} else if j == len(kept) {
			g.fit.popTo(j)
		}
	}
	g.columns = kept
	for _, column := range kept[len(g.fit.along):] {
		g.fit.push(column)
	}
}

// Identified reports whether the data determine every coefficient, and so every gap.
func (g *Regression) Identified() bool { return !slices.Contains(g.fit.redundant, true) }

// Likelihood is that of the differences, with the coefficients at their estimates.
func (g *Regression) Likelihood() statespace.Likelihood { return g.fit.likelihood(len(g.Gaps)) }

// Restricted is the log-likelihood with the coefficients and the variance integrated out, up to a constant.
func (g *Regression) Restricted() float64 { return g.fit.likelihood(len(g.columns)).Concentrated() }

// Freedom is the number of differences less that of the regressors.
func (g *Regression) Freedom() int { return len(g.differences) - len(g.columns) }

// Variance is that of ε, with Freedom as its divisor.
func (g *Regression) Variance() float64 {
	return floats.Dot(g.fit.residuals, g.fit.residuals) / float64(g.Freedom())
}

// Exact reports whether the fit leaves nothing but rounding error, so that its likelihood means nothing.
func (g *Regression) Exact() bool { return g.Variance() <= 1e-26*floats.Dot(g.Filled, g.Filled) }

// Coefficients are in the order of the regressors.
func (g *Regression) Coefficients() []float64 { return g.fit.backSubstitute(g.fit.along) }

// Deviations are independent errors of the coefficients, of one standard deviation each if var ε = 1.
// The sum of their outer products is the covariance. Number j has no part in coefficients after the j-th.
func (g *Regression) Deviations() [][]float64 {
	deviations := make([][]float64, len(g.columns))
	for j := range deviations {
		deviations[j] = g.fit.backSubstitute(Pulse(j+1, j, 0))
	}
	return deviations
}

// StdErrors are those of the coefficients.
func (g *Regression) StdErrors() []float64 {
	errs, variance := make([]float64, len(g.columns)), g.Variance()
	for _, deviation := range g.Deviations() {
		for j, d := range deviation {
			errs[j] += d * d
		}
	}
	for j := range errs {
		errs[j] = math.Sqrt(variance * errs[j])
	}
	return errs
}

// Residuals are the innovations of the differences, which end with the series, each with the variance of ε.
func (g *Regression) Residuals() []float64 { return g.fit.covariance.innovations(g.fit.residuals) }

// Test is the F-test of further regressors, at the present parameters. It is NaN if they add nothing to the others,
// or would leave too few degrees of freedom.
func (g *Regression) Test(regressors ...[]float64) diagnostics.Test {
	const leastFreedom = 8
	k := len(g.columns)
	defer g.fit.popTo(k)
	gain, added := 0.0, 0.0
	for i, x := range regressors {
		g.fit.push(g.differencing.Apply(x))
		if !g.fit.redundant[k+i] {
			gain += g.fit.along[k+i] * g.fit.along[k+i]
			added++
		}
	}
	freedom := float64(g.Freedom()) - added
	left := floats.Dot(g.fit.residuals, g.fit.residuals)
	if added == 0 || freedom < leastFreedom || !(gain+left > 0) {
		return diagnostics.Test{Statistic: math.NaN(), PValue: math.NaN()}
	}
	// The beta law of the unexplained share keeps small p-values exact, where 1 - F would round them to zero.
	p := distuv.Beta{Alpha: freedom / 2, Beta: added / 2}.CDF(left / (left + gain))
	return diagnostics.Test{Statistic: gain / added / (left / freedom), PValue: p}
}

// heldSurface is the log-likelihood with the coefficients held. It touches the whole likelihood at the present
// parameters, and has the same slope there, at a fraction of the cost. hold takes the coefficients anew.
func (g *Regression) heldSurface() (f surface, hold func()) {
	gaps := len(g.Gaps)
	errs := make([]float64, len(g.differences))
	hold = func() {
		copy(errs, g.differences)
		for j, beta := range g.Coefficients()[gaps:] {
			floats.AddScaled(errs, -beta, g.columns[gaps+j])
		}
	}
	hold()
	return func(m Model) float64 { return g.trial.fit(m, errs, g.columns[:gaps], gaps).Concentrated() }, hold
}

func (g *Regression) position() position { return position{g.model, g.Likelihood().Concentrated()} }

// Estimate maximises the likelihood over the free parameters, from a start that also holds the fixed ones.
func (g *Regression) Estimate(start Model, free Free, tolerance float64) {
	if start != g.model {
		g.SetModel(start)
	}
	if g.Exact() {
		return
	}
	f, hold := g.heldSurface()
	f.maximise(start, free, tolerance, func(p position) position {
		if p.Model != g.model {
			g.SetModel(p.Model)
			hold()
		}
		return g.position()
	})
}

// Refine takes one step towards the maximum, which is enough after a small change of the regressors.
func (g *Regression) Refine(free Free) {
	if free.Count() == 0 || g.Exact() {
		return
	}
	f, _ := g.heldSurface()
	if next, length := f.step(g.position(), free); length > 0 {
		g.SetModel(next.Model)
	}
}

// ParameterErrors are standard errors from the curvature of the likelihood, with the coefficients held.
// They are NaN for a parameter that is fixed or at ±1.
func (g *Regression) ParameterErrors(free Free) (theta, seasonalTheta float64) {
	free.Theta = free.Theta && !AtBound(g.model.Theta)
	free.SeasonalTheta = free.SeasonalTheta && !AtBound(g.model.SeasonalTheta)
	f, _ := g.heldSurface()
	s := f.shapeAt(g.model, g.position().height, free)
	determinant := s.xx*s.yy - s.xy*s.xy
	theta, seasonalTheta = math.NaN(), math.NaN()
	if free.Theta {
		theta = math.Sqrt(-s.yy / determinant)
	}
	if free.SeasonalTheta {
		seasonalTheta = math.Sqrt(-s.xx / determinant)
	}
	return theta, seasonalTheta
}

// AtBound reports whether a parameter is as good as ±1.
func AtBound(parameter float64) bool { return math.Abs(parameter) > 0.999 }
