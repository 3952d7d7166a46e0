package bench

import (
	"context"
	"math"

	"benchdesk/core/diagnostics"
	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// Fit is what a regression method estimated.
type Fit struct {
	Parameters []Parameter
	// Rival is another peak of the likelihood that is nearly as high, if there is one.
	Rival *statespace.Peak
	// Exact says that the regressors give the totals exactly, so that the likelihood means nothing.
	Exact bool
	// AR and MA are the full polynomials of ARIMA residuals, from the constant 1 on.
	AR, MA []float64

	// Coefficients are the estimated ones and then the known ones. Covariance is that of the former.
	Coefficients []Coefficient
	Covariance   statespace.Matrix
	TrendOrigin  series.Period

	Likelihood    statespace.Likelihood
	LogLikelihood float64
	AIC, BIC      float64
	// Sigma2 is the sum of squares over Divisor.
	Sigma2  float64
	Divisor int
	// PredictionVariance is that of the last total, given the earlier ones. It is NaN if they cannot predict it.
	PredictionVariance float64
	// Residuals are the standardised one-step errors of the extended model. The first ones are
	// missing, because those totals are used up in fixing the coefficients and the start.
	Residuals series.Series

	// RegressionPart is the regressors times their coefficients, in logarithms in a log model.
	RegressionPart series.Series
	// StdLog and Unadjusted are set in a log model. Unadjusted precedes the closing Denton step.
	StdLog, Unadjusted series.Series

	problem *Problem
}

// Parameter belongs to the model of the residuals. StdError is NaN unless it is an inner maximum of the likelihood.
type Parameter struct {
	Name            string
	Value, StdError float64
	AtBound         bool
}

// Coefficient belongs to a regressor. A known one has NaN for StdError and PValue.
type Coefficient struct {
	Name                    string
	Value, StdError, PValue float64
	Known                   bool
}

// ParameterValues lists the values of the parameters.
func (f *Fit) ParameterValues() []float64 {
	values := make([]float64, len(f.Parameters))
	for i, p := range f.Parameters {
		values[i] = p.Value
	}
	return values
}

// describe fills in the fit from the last evaluation.
func (e *estimator) describe(f *Fit, l statespace.Likelihood) {
	k := len(e.design.free)
	freedom := e.freedom(l)
	f.Divisor = freedom
	if e.Model.MLDivisor {
		f.Divisor = l.Observations - l.Diffuse
	}
	f.Likelihood = l
	f.LogLikelihood = l.Concentrated()
	f.Sigma2 = l.SumSquares / float64(f.Divisor)
	f.Exact = e.ols.Exact()
	if f.Exact {
		f.LogLikelihood, f.Sigma2 = math.NaN(), 0
	}
	unknowns := float64(k + e.estimatedParameters() + 1)
	f.AIC = 2*unknowns - 2*f.LogLikelihood
	f.BIC = math.Log(float64(l.Observations-l.Diffuse))*unknowns - 2*f.LogLikelihood
	f.AR, f.MA = e.residuals.polynomials()

	root := e.ols.Root()
	f.Covariance = statespace.NewMatrix(k, k)
	for i, value := range e.ols.Coefficients() {
		for j := range k {
			for c := range k {
				f.Covariance.Row(i)[j] += f.Sigma2 * root.At(i, c) * root.At(j, c)
			}
		}
		stdError, p := math.Sqrt(f.Covariance.At(i, i)), math.NaN()
		if !f.Exact {
			p = diagnostics.StudentP(value/stdError, freedom)
		}
		f.Coefficients = append(f.Coefficients, Coefficient{e.design.free[i].name, value, stdError, p, false})
	}
	for _, x := range e.design.known {
		known := Coefficient{Name: x.name, Value: e.Model.Known[x.name], Known: true}
		known.StdError, known.PValue = math.NaN(), math.NaN()
		f.Coefficients = append(f.Coefficients, known)
	}

	f.Residuals = series.Missing(e.sampleSpan())
	e.filterExtended(func(period series.Period, in *statespace.Innovation, _ statespace.Moments) {
		if in.Step != statespace.Ordinary {
			f.PredictionVariance = math.NaN()
		} else if !f.Exact {
			f.PredictionVariance = f.Sigma2 * in.F
			f.Residuals.Values[period.Sub(f.Residuals.Start)] = in.V[0] / math.Sqrt(f.PredictionVariance)
		}
	})
}

func (e *estimator) sampleSpan() series.Span {
	return series.Span{From: e.periods[0], To: e.periods[len(e.periods)-1]}
}

// filterExtended runs the extended form of the last evaluation, whose state ends with the coefficients
// (Palate 2.1.4.1), and calls visit after each total.
func (e *estimator) filterExtended(visit func(series.Period, *statespace.Innovation, statespace.Moments)) {
	m, data := e.strider.Model(e.model), e.strider.Data()
	position := func(k int) int { return k + 1 }
	if e.weights != nil {
		c := statespace.NewCumulator(e.span.Len(), e.sample.totals)
		m, data = c.Wrap(e.model, e.weights), c.Spread(e.rows)
		position = func(k int) int { return e.sample.totals[k].To }
	}
	x := statespace.NewMatrix(data.Rows, data.Cols-1)
	for t := range data.Rows {
		copy(x.Row(t), data.Row(t)[1:])
	}
	var filter statespace.Filter
	filter.Reset(statespace.Extend(m, x), 1)
	t := 0
	for k, period := range e.periods {
		for ; t < position(k); t++ {
			filter.Predict(t)
		}
		visit(period, filter.Observe(t, 0, data.Row(t)[:1]), filter.State())
	}
}

// Recursive is a coefficient as estimated on the totals up to each period, at the final parameters.
type Recursive struct {
	Name            string
	Value, StdError series.Series
}

// Recursive gives the history of each estimated coefficient, from the first total that determines it.
func (f *Fit) Recursive() ([]Recursive, error) {
	e := f.estimator()
	if _, err := e.evaluate(f.ParameterValues()); err != nil {
		return nil, err
	}
	paths := make([]Recursive, len(e.design.free))
	for j, x := range e.design.free {
		paths[j] = Recursive{x.name, series.Missing(e.sampleSpan()), series.Missing(e.sampleSpan())}
	}
	// A coefficient is determined once its diffuse part is only rounding error of the largest that it has had.
	largest := make([]float64, len(paths))
	e.filterExtended(func(period series.Period, _ *statespace.Innovation, state statespace.Moments) {
		for j, path := range paths {
			i, diffuse := state.Mean.Rows-len(paths)+j, 0.0
			for _, v := range state.Diffuse.Row(i) {
				diffuse = math.Hypot(diffuse, v)
			}
			largest[j] = max(largest[j], diffuse)
			if diffuse <= 1e-9*largest[j] {
				t := period.Sub(path.Value.Start)
				path.Value.Values[t] = state.Mean.At(i, 0)
				path.StdError.Values[t] = math.Sqrt(f.Sigma2 * state.Cov.At(i, i))
			}
		}
	})
	return paths, nil
}

// Profile returns the log-likelihood as a function of the parameters, with the coefficients and the variance
// at their best. It is NaN outside the admissible region. Each goroutine needs a function of its own.
func (f *Fit) Profile() func(parameters []float64) float64 { return f.estimator().logLikelihood }

// estimator sets the problem out again, since a fit that kept it would take several times the memory.
// It has succeeded once, so it cannot fail.
func (f *Fit) estimator() *estimator {
	l, _ := layOut(f.problem)
	e, _ := newEstimator(context.Background(), l)
	return e
}
