package bench

import (
	"context"
	"errors"
	"math"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// estimator evaluates a regression at trial parameters. It is not safe for concurrent use.
type estimator struct {
	*layout
	// ctx cuts the search short.
	ctx        context.Context
	regressors []regressor
	// sample is the totals that are estimated on, and periods says which benchmarks they are.
	sample  constraints
	periods []series.Period

	residuals *residualModel
	ols       statespace.Regression
	strider   *statespace.Strider

	// The rest describe the last evaluation: a linear model of the totals of weights times the signal.
	model   statespace.Model
	design  design
	weights []float64
	rows    statespace.Matrix
}

func newEstimator(ctx context.Context, l *layout) (*estimator, error) {
	if l.traits.twoStep {
		if err := l.checkTwoSteps(); err != nil {
			return nil, err
		}
	}
	if l.Model.Logs != NoLogs {
		if err := l.checkPositive(l.Target, "logarithms need"); err != nil {
			return nil, err
		}
		if bad := l.Locked.Where(func(v float64) bool { return v <= 0 }); bad != nil {
			return nil, refuse(NotPositive,
				"logarithms need positive figures, and the locked ones are zero or negative in %s",
				series.Describe(bad))
		}
	}
	if l.Model.Residuals == SAR1 && l.Frequency == series.Annual {
		return nil, refuse(BadParameters, "years have no seasons, so their residuals cannot be a seasonal AR(1)")
	}
	regressors, err := l.regressors()
	if err != nil {
		return nil, err
	}
	e := &estimator{
		layout:     l,
		ctx:        ctx,
		regressors: regressors,
		sample:     newConstraints(len(l.benchmarks)),
		periods:    make([]series.Period, 0, len(l.benchmarks)),
		residuals:  newResidualModel(l.Model.Residuals, l.Model.ZeroStart, l.Frequency),
		ols:        statespace.Regression{DiffuseEffects: l.Model.DiffuseEffects},
	}
	for _, b := range l.benchmarks {
		if l.Model.Estimation.Contains(b.Period) {
			e.sample.add(l.total(b), b.Value)
			e.periods = append(e.periods, b.Period)
		}
	}
	return e, nil
}

// inModelUnits gives the totals of the logarithms if all the subperiods were equal (Palate 2.2.3.3.1),
// or the totals as they are in a model without logs.
func (e *estimator) inModelUnits(c constraints) constraints {
	if e.Model.Logs == NoLogs {
		return c
	}
	logs := constraints{c.totals, make([]float64, len(c.values))}
	for k, total := range c.totals {
		q := total.Scale * float64(total.To-total.From+1)
		logs.values[k] = q * math.Log(c.values[k]/q)
	}
	return logs
}

// evaluate fits the coefficients (Palate 2.1.4.2). In the usual models it does not allocate after the first call.
func (e *estimator) evaluate(parameters []float64) (l statespace.Likelihood, err error) {
	e.model, err = e.residuals.at(parameters)
	if err != nil {
		return l, err
	}
	if e.strider == nil || e.traits.lagged || e.Model.Logs == ExactLogs {
		e.design = e.newDesign(e.regressors, parameters)
		e.weights, e.rows = nil, e.design.rows(e.inModelUnits(e.sample), nil)
		e.strider = statespace.NewStrider(e.steps(), e.rows)
	}
	l, err = e.strider.Fit(&e.ols, e.model)
	if err != nil || e.Model.Logs != ExactLogs {
		return l, err
	}
	_, err = e.relinearise(e.sample, func(c constraints, weights []float64) ([]float64, error) {
		e.weights, e.rows = weights, e.design.rows(c, weights)
		l, err = e.ols.FitTotals(e.model, weights, e.span.Len(), c.totals, e.rows)
		if err != nil {
			return nil, err
		}
		return e.ols.Coefficients(), nil
	})
	return l, err
}

// path is a high-frequency series in the units of the model, with what its variance needs.
type path struct {
	values []float64
	statespace.Spread
}

// spread smooths the totals and the regressors alike (Palate 2.2.3.2).
func (e *estimator) spread(c constraints, weights, coefficients []float64) (path, error) {
	s, err := smooth(e.model, weights, e.span.Len(), c.totals, e.design.rows(c, weights))
	if err != nil {
		return path{}, err
	}
	values := e.design.effect(coefficients)
	for t := range values {
		row := s.Signal.Row(t)
		values[t] += row[0]
		for j, coefficient := range coefficients {
			values[t] -= coefficient * row[j+1]
		}
	}
	return path{values, s}, nil
}

var errUnsettled = errors.New("the linearisation does not settle")

// coefficientsFunc gives the coefficients of a linear model of the totals of weights times the signal.
type coefficientsFunc func(c constraints, weights []float64) ([]float64, error)

// relinearise finds the logarithms z whose exponentials meet the totals (Palate 2.2.3.3.2, model 5). It starts from
// the approximate solution, and each round uses exp(z) ≈ exp(z̃) (1 + z - z̃) about the last trial z̃.
func (e *estimator) relinearise(c constraints, coefficients coefficientsFunc) (path, error) {
	const mostRounds, settled, roundingFloor = 300, 1e-12, 1e-9
	trial, err := e.spread(e.inModelUnits(c), nil, e.ols.Coefficients())
	if err != nil {
		return path{}, err
	}
	z, step, lastChange := trial.values, 1.0, math.Inf(1)
	for range mostRounds {
		weights, level := make([]float64, len(z)), make([]float64, len(z))
		for t := range z {
			weights[t] = math.Exp(z[t])
			level[t] = weights[t] * (1 - z[t])
		}
		linear := constraints{c.totals, c.gaps(level)}
		beta, err := coefficients(linear, weights)
		if err != nil {
			return path{}, errors.Join(errUnsettled, err)
		}
		trial, err = e.spread(linear, weights, beta)
		if err != nil {
			return path{}, errors.Join(errUnsettled, err)
		}
		change := 0.0
		for t := range z {
			change = max(change, math.Abs(trial.values[t]-z[t]))
		}
		if change < settled || change < roundingFloor && change >= lastChange {
			return trial, nil
		}
		if !(change < lastChange) {
			step = max(step/2, 1.0/16)
		}
		lastChange = change
		for t := range z {
			z[t] += step * (trial.values[t] - z[t]) / max(1, change)
		}
	}
	return path{}, errUnsettled
}

// objective is what the parameters maximise, or NaN.
func (e *estimator) objective(parameters []float64) float64 {
	if e.ctx.Err() != nil {
		return math.NaN()
	}
	l, err := e.evaluate(parameters)
	switch {
	case err != nil || l.Redundant > 0:
		return math.NaN()
	case e.Model.Objective != LeastSquares:
		return l.Concentrated()
	case e.Model.CorrelationScale:
		return math.Log((1 - parameters[0]*parameters[0]) / l.SumSquares)
	default:
		return -math.Log(l.SumSquares)
	}
}

// logLikelihood is the profile likelihood, whatever the objective, or NaN.
func (e *estimator) logLikelihood(parameters []float64) float64 {
	if !e.Model.Residuals.admits(parameters) {
		return math.NaN()
	}
	l, err := e.evaluate(parameters)
	if err != nil || l.Redundant > 0 {
		return math.NaN()
	}
	return l.Concentrated()
}
