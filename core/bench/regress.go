package bench

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"benchdesk/core/internal/hessian"
	"benchdesk/core/statespace"
)

// regress runs the regression methods.
func regress(ctx context.Context, l *layout, r *Result) error {
	e, err := newEstimator(ctx, l)
	if err != nil {
		return err
	}
	r.Fit = &Fit{problem: l.Problem, TrendOrigin: l.trendOrigin()}
	err = e.solve(r)
	if errors.Is(err, errUnsettled) {
		return refuse(NoConvergence,
			"the exact log model does not converge on these data; the approximate one needs no iteration")
	}
	if _, collinear := errors.AsType[*statespace.CollinearError](err); collinear {
		return cmp.Or(e.explainOutliers(), e.design.explain(err))
	}
	return err
}

func (e *estimator) solve(r *Result) error {
	if err := e.checkSample(); err != nil {
		return err
	}
	f := r.Fit
	if err := e.chooseParameters(f); err != nil {
		return err
	}
	likelihood, err := e.evaluate(f.ParameterValues())
	if err != nil {
		return err
	}
	e.describe(f, likelihood)
	if e.traits.twoStep {
		return e.spreadResiduals(r)
	}
	return e.interpolate(r)
}

func (e *estimator) diffuseRoots() int {
	if e.Model.ZeroStart {
		return 0
	}
	return e.Model.Residuals.UnitRoots()
}

// freedom is the number of totals less the unit roots and coefficients of the last evaluation.
func (e *estimator) freedom(l statespace.Likelihood) int {
	return l.Observations - e.diffuseRoots() - len(e.design.free)
}

func (e *estimator) estimatedParameters() int {
	if e.Model.Objective == FixedParameters {
		return 0
	}
	return len(e.Model.Residuals.Parameters())
}

// checkSample wants a total for each unknown, and one more for the variance.
func (e *estimator) checkSample() error {
	coefficients := len(e.newDesign(e.regressors, nil).free)
	if e.traits.lagged {
		coefficients++
	}
	have, fixedNeeds := len(e.sample.totals), e.diffuseRoots()+coefficients+1
	needs := fixedNeeds + e.estimatedParameters()
	if have >= needs {
		return nil
	}
	if err := e.explainOutliers(); err != nil {
		return err
	}
	reason := BadTarget
	if have >= fixedNeeds {
		reason = TooFewToEstimate
	}
	totals := "totals"
	if e.Coverage.IsZero() {
		totals = e.Target.Freq().Noun() + "s of totals"
	}
	return refuse(reason, "this model needs at least %d %s to estimate on, and %q gives %d",
		needs, totals, e.Target.Name, have)
}

func (e *estimator) chooseParameters(f *Fit) error {
	m, names := e.Model, e.Model.Residuals.Parameters()
	values, atBound := m.Parameters, make([]bool, len(names))
	switch {
	case len(names) == 0 && len(values) == 0:
	case m.Objective != FixedParameters && e.traits.twoStep:
		rho, err := e.iterateRho()
		if err != nil {
			return err
		}
		values = []float64{rho}
	case m.Objective != FixedParameters:
		point, err := e.search(f)
		if err != nil {
			return err
		}
		values = m.Residuals.fromSearch(nil, point)
		axis := m.Residuals.searchAxis(m.Lower, m.Upper)
		for i, x := range point {
			atBound[i] = !f.Exact && (x == axis[0] || x == axis[len(axis)-1])
		}
	case len(values) != len(names):
		return refuse(BadParameters, "these residuals take %d fixed values (%s), and %d are given",
			len(names), strings.Join(names, ", "), len(values))
	case !m.Residuals.admits(values):
		return refuse(BadParameters, "the fixed %s cannot be %v: a rho lies strictly between -1 and 1, "+
			"a share between 0 and 1, and a moving average must be invertible",
			strings.Join(names, " and "), values)
	}
	errs := slices.Repeat([]float64{math.NaN()}, len(names))
	if len(names) > 0 && m.Objective == MaximumLikelihood && !f.Exact && !slices.Contains(atBound, true) {
		errs = e.stdErrors(values)
	}
	for i, name := range names {
		f.Parameters = append(f.Parameters, Parameter{name, values[i], errs[i], atBound[i]})
	}
	return nil
}

// search returns the best point of the box of parameters, and notes a rival peak.
func (e *estimator) search(f *Fit) ([]float64, error) {
	const rivalWithin, distinct = 2, 0.05
	kind := e.Model.Residuals
	if !kind.IsStructural() && !(-1 < e.Model.Lower && e.Model.Lower < e.Model.Upper && e.Model.Upper < 1) {
		return nil, refuse(BadParameters, "the bounds %g and %g must rise, and lie strictly between -1 and 1",
			e.Model.Lower, e.Model.Upper)
	}
	axis := kind.searchAxis(e.Model.Lower, e.Model.Upper)
	middle := slices.Repeat([]float64{axis[len(axis)/2]}, len(kind.Parameters()))
	_, trouble := e.evaluate(kind.fromSearch(nil, middle))
	f.Exact = trouble == nil && e.ols.Exact()
	if f.Exact {
		return middle, nil
	}
	buffer := make([]float64, len(middle))
	objective := func(point []float64) float64 { return e.objective(kind.fromSearch(buffer, point)) }
	peaks := statespace.Maximise(objective, slices.Repeat([][]float64{axis}, len(middle))...)
	if err := e.ctx.Err(); err != nil {
		return nil, err
	}
	if len(peaks) == 0 {
		_, trouble = e.evaluate(kind.fromSearch(nil, middle))
		if trouble == nil {
			trouble = refuse(BadTarget, "the likelihood cannot be computed; check the size of the figures")
		}
		return nil, trouble
	}
	best, last := peaks[0], len(middle)-1
	for _, peak := range peaks[1:] {
		apart := math.Abs(peak.At[0]-best.At[0])+math.Abs(peak.At[last]-best.At[last]) > distinct
		if !apart || e.Model.Objective != MaximumLikelihood || best.Value-peak.Value > rivalWithin || f.Rival != nil {
			continue
		}
		// Stocks an even number of periods apart cannot tell ρ from -ρ. The positive one is the smooth one.
		if best.Value-peak.Value < 1e-7 && peak.At[0] > best.At[0] {
			best, peak = peak, best
		}
		f.Rival = &statespace.Peak{At: kind.fromSearch(nil, peak.At), Value: peak.Value}
	}
	return best.At, nil
}

// stdErrors gives those of the parameters at an inner maximum of the likelihood.
func (e *estimator) stdErrors(best []float64) []float64 {
	steps := slices.Repeat([]float64{1e-4}, len(best))
	if e.Model.Residuals.IsStructural() { // A share can lie far closer than that to 0 or 1.
		for i, share := range best {
			steps[i] = 1e-2 * min(share, 1-share)
		}
	}
	cost := func(parameters []float64) float64 { return -e.logLikelihood(parameters) }
	return hessian.OfCost(cost, best, steps).StdErrors()
}

// interpolate distributes all the totals with the coefficients of the last evaluation.
func (e *estimator) interpolate(r *Result) (err error) {
	c, coefficients, root := e.constraints(), e.ols.Coefficients(), e.ols.Root()
	var p path
	if e.Model.Logs == ExactLogs {
		p, err = e.relinearise(c, func(constraints, []float64) ([]float64, error) { return coefficients, nil })
	} else {
		p, err = e.spread(e.inModelUnits(c), nil, coefficients)
	}
	if err != nil {
		return err
	}
	// The variance is that of the smoothed residual plus (X - X̃) var(β) (X - X̃)' (Palate 2.2.3.2).
	std, unexplained := make([]float64, len(p.values)), make([]float64, len(coefficients))
	for t := range std {
		for j, x := range e.design.free {
			unexplained[j] = x.values[t] - p.Signal.At(t, j+1)
		}
		std[t] = math.Sqrt(r.Fit.Sigma2 * (p.Variance[t] + root.SquaredNorm(unexplained)))
	}
	r.Fit.RegressionPart = e.series(e.design.effect(coefficients))
	if e.Model.Logs == NoLogs {
		r.Estimate, r.Std = e.series(p.values), e.series(std)
		return refine(p.values, e.model, nil, c)
	}
	r.Fit.StdLog = e.series(std)
	r.Fit.Unadjusted = e.series(p.values).Map(math.Exp)
	// The approximate model needs this proportional Denton step. For the exact one it only removes rounding error.
	values, _, err := distribute(differenced(1, false), r.Fit.Unadjusted.Values, r.Fit.Unadjusted.Values, c)
	r.Estimate = e.series(values)
	r.Std = r.Estimate.Combine(r.Fit.StdLog, stdOfLevel)
	return err
}
