package bench

import (
	"context"
	"math"
	"slices"

	"benchdesk/core/series"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Band gives a 95% band for the true values that, unlike Std, allows for the variance and the parameters being
// estimated. It is Student's t times the root mean square error of the estimate under the method's own model, averaged
// over its parameters. Totals say little about the movement within them, so unless that model is a stationary
// regression, the band is at least as wide as under a random walk. That also serves the methods that have no model.
//
// The band has no width where a total or a fixed ratio gives the value. It is missing where the totals say nothing of
// the size of the error: they are too few, they fit exactly, or a proportional method holds a zero.
// The only error is that of a cancelled context.
func (r *Result) Band(ctx context.Context) (lower, upper series.Series, err error) {
	if r.problem == nil {
		return series.Missing(r.Estimate.Span()), series.Missing(r.Estimate.Span()), nil
	}
	b := newBand(r)
	own := r.problem.unaided()
	switch traits, residuals := methods[own.Method], own.Model.Residuals; {
	case traits.twoStep:
		b.allowForRegression(ctx, own.asFernandez())
	case traits.regression:
		b.allowForRegression(ctx, own)
		if residuals != RW && (residuals.UnitRoots() > 0 || traits.lagged) {
			b.allowForRegression(ctx, own.asFernandez())
		}
	case traits.isModelBased(own.Adjustment):
		b.allowForAdjustment(ctx, own) // It is the random walk.
	default:
		b.allowForAdjustment(ctx, own)
		b.allowForAdjustment(ctx, own.asDenton())
	}
	if r.detail != nil {
		b.settleSums(r.detail.Totals)
	} else {
		b.settle(r.Totals, r.fixed)
	}
	return b.end(-1), b.end(1), ctx.Err()
}

// unaided is the problem without what was only taken for known: locked values, held coefficients, a forecast ratio.
func (p Problem) unaided() Problem {
	p.Locked = series.Series{}
	p.Adjustment.NextRatio = 0
	p.Model.Known = nil
	if p.Model.Logs == ExactLogs {
		p.Model.Logs = ApproximateLogs // Its errors are much the same, and it needs no iteration.
	}
	return p
}

// asFernandez has the same regressors, with a random walk for residuals and a trend in place of a second unit root.
func (p Problem) asFernandez() Problem {
	m := &p.Model
	drifts := methods[p.Method].twoStep && m.Residuals == RWAR1 && m.Constant
	p.Method = Regression
	m.Trend = m.Trend || m.Residuals.UnitRoots() == 2 || drifts
	m.Residuals, m.ZeroStart, m.Constant = RW, false, false
	return p
}

// asDenton is Denton-Cholette in first differences, written as Cholette-Dagum so as to keep any extra benchmarks.
func (p Problem) asDenton() Problem {
	a := Adjustment{Rho: 1}
	if p.IsProportional() {
		a.Lambda = 1
	}
	if methods[p.Method].alterable {
		a.Extra = p.Adjustment.Extra
	}
	p.Method, p.Adjustment = CholetteDagum, a
	return p
}

// band is the widest of the bands that it has been made to allow for. A model that fails adds nothing to it.
type band struct {
	estimate series.Series
	// inLogs says that halfWidth is that of the logarithm.
	inLogs    bool
	halfWidth []float64
}

func newBand(r *Result) *band {
	return &band{
		estimate:  r.Estimate,
		inLogs:    r.Fit != nil && r.Fit.StdLog.Len() > 0,
		halfWidth: make([]float64, r.Estimate.Len()),
	}
}

// addErrors adds weight times the estimate's mean square error under the model that gave another result.
func (b *band) addErrors(squares []float64, weight float64, other *Result) {
	for t, ours := range b.estimate.Values {
		distance, std := other.Estimate.Values[t]-ours, other.Std.Values[t]
		if b.inLogs {
			distance, std = math.Log(math.Abs(other.Estimate.Values[t]/ours)), other.Fit.StdLog.Values[t]
		}
		squares[t] += weight * (distance*distance + std*std)
	}
}

func (b *band) widen(squares []float64, freedom int) {
	if freedom < 1 {
		return
	}
	quantile := distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.Quantile(0.975)
	for t, square := range squares {
		if half := quantile * math.Sqrt(square); half > b.halfWidth[t] {
			b.halfWidth[t] = half
		}
	}
}

func (b *band) allowForAdjustment(ctx context.Context, p Problem) {
	if !methods[p.Method].hasErrors {
		return
	}
	if r, err := Disaggregate(ctx, p); err == nil {
		squares := make([]float64, len(b.halfWidth))
		other := r
		if b.estimate.Freq() == p.Calendar {
			other = r.Calendar
		}
		b.addErrors(squares, 1, other)
		b.widen(squares, r.freedom)
	}
}

// allowForRegression averages over a grid of the parameters, weighted by the restricted likelihood.
func (b *band) allowForRegression(ctx context.Context, p Problem) {
	const negligible = 1e-4
	// Regressors that change with rho would bring their own size into a restricted likelihood.
	p.Model.DiffuseEffects = !methods[p.Method].lagged
	l, err := layOut(&p)
	if err != nil {
		return
	}
	e, err := newEstimator(ctx, l)
	if err != nil {
		return
	}
	grid := p.Model.Residuals.grid()
	weights := e.posterior(grid)
	squares, freedom, used := make([]float64, len(b.halfWidth)), 0, 0.0
	for i, parameters := range grid {
		if !(weights[i] > negligible) || ctx.Err() != nil {
			continue
		}
		if r, ok := e.solveAt(parameters); ok {
			b.addErrors(squares, weights[i], r)
			freedom = r.freedom
			used += weights[i]
		}
	}
	floats.Scale(1/used, squares)
	b.widen(squares, freedom)
}

// posterior is the likelihood at each point over the highest, and NaN where it has none.
func (e *estimator) posterior(points [][]float64) []float64 {
	weights, highest := make([]float64, len(points)), math.Inf(-1)
	for i, parameters := range points {
		weights[i] = e.logLikelihood(parameters)
		if weights[i] > highest {
			highest = weights[i]
		}
	}
	for i := range weights {
		weights[i] = math.Exp(weights[i] - highest)
	}
	return weights
}

// solveAt gives just the estimate and its standard deviations, with the unbiased variance.
func (e *estimator) solveAt(parameters []float64) (r *Result, ok bool) {
	likelihood, err := e.evaluate(parameters)
	if err != nil || e.ols.Exact() {
		return nil, false
	}
	r = &Result{freedom: e.freedom(likelihood)}
	r.Fit = &Fit{Sigma2: likelihood.SumSquares / float64(r.freedom)}
	return r, e.interpolate(r) == nil
}

// dropRounding leaves the band missing where its width is only rounding error.
func (b *band) dropRounding(totals []CheckedTotal) {
	rounding := Tolerance
	if !b.inLogs {
		largest := 0.0
		for _, total := range totals {
			largest = max(largest, math.Abs(total.Value))
		}
		rounding *= largest
	}
	for t, half := range b.halfWidth {
		if half <= rounding || math.IsInf(half, 0) {
			b.halfWidth[t] = math.NaN()
		}
	}
}

// settleSums serves a calendarized result. If the totals show the size of any error, a period with none is known.
func (b *band) settleSums(totals []CheckedTotal) {
	b.dropRounding(totals)
	if !slices.ContainsFunc(b.halfWidth, func(half float64) bool { return half > 0 }) {
		return
	}
	for t, half := range b.halfWidth {
		if math.IsNaN(half) && b.estimate.Values[t] != 0 {
			b.halfWidth[t] = 0
		}
	}
}

// settle tells the values that are known from those whose error is not.
func (b *band) settle(totals []CheckedTotal, fixed series.Series) {
	b.dropRounding(totals)
	for t, value := range fixed.Values {
		if !math.IsNaN(value) {
			b.halfWidth[t] = 0
		}
	}
	for _, total := range totals {
		counted, _ := total.Aggregation.Covers(total.Span)
		if counted.Len() == 1 && total.Kept && total.Alterability == 0 {
			b.halfWidth[counted.From.Sub(b.estimate.Start)] = 0
		}
	}
}

// end is the lower end of the band for a side of -1, and the upper for 1.
func (b *band) end(side float64) series.Series {
	halfWidth := series.Series{Start: b.estimate.Start, Values: b.halfWidth}
	return b.estimate.Combine(halfWidth, func(estimate, half float64) float64 {
		if b.inLogs {
			return estimate * math.Exp(side*half)
		}
		return estimate + side*half
	})
}
