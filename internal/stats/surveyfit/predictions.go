package surveyfit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/core/diagnostics"
	"benchdesk/core/series"
	"benchdesk/core/statespace"
	"benchdesk/core/survey"
)

// Predictions are those of a survey's first wave, each from the periods before it.
// They are missing while the data are used up in fixing the start.
type Predictions struct {
	Expected series.Series
	// Residuals are the estimates less Expected, in standard deviations.
	Residuals series.Series
}

// Predict runs the filter alone, which costs far less than the smoother.
func Predict(fit *survey.Fit) (Predictions, error) {
	system, err := fit.Model.System()
	if err != nil {
		return Predictions{}, err
	}
	return PredictionsOf(fit.Model, statespace.Record(system.At(fit.Values), statespace.Column(system.Data))), nil
}

// PredictionsOf takes them from a run of the model's filter.
func PredictionsOf(m survey.Model, history *statespace.History) Predictions {
	span, estimate := m.Span, m.Waves[0].Estimate
	p := Predictions{series.Missing(span), series.Missing(span)}
	for _, in := range history.Innovations() {
		if in.Step == statespace.Ordinary && in.Index == 0 {
			p.Expected.Values[in.Period] = estimate.At(span.From.Add(in.Period)) - in.V[0]
			p.Residuals.Values[in.Period] = in.V[0] / math.Sqrt(in.F)
		}
	}
	return p
}

// OutlierLimit is the t-value that chance reaches with this probability, in any period and shape (Bonferroni).
//
// A gross error inflates the estimated variances, and so shrinks its own t-value to at most √S, where S is the sum
// of the squared residuals. The other residuals still show it: t √((n-1) / (S - t²)) has Student's distribution.
// The lower of the two limits applies.
func OutlierLimit(residuals series.Series, probability float64) float64 {
	const shapes, sides = 3, 2
	x := finite(residuals.Values)
	if len(x) < fewestResiduals {
		return math.Inf(1)
	}
	n := float64(len(x))
	tail := probability / (shapes * sides * n)
	normal := -distuv.UnitNormal.Quantile(tail)
	student := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(tail)
	return min(normal, math.Sqrt(floats.Dot(x, x)*student*student/(n-1+student*student)))
}

// Studentised is the size of an outlier's t-value against the other residuals alone, if that is the larger.
func Studentised(t float64, residuals series.Series) float64 {
	x := finite(residuals.Values)
	others := max(floats.Dot(x, x)-t*t, 0) / float64(len(x)-1)
	return math.Abs(t) / math.Sqrt(min(others, 1))
}

// Autocorrelation is the Ljung-Box test of some residuals, with the size of what it finds.
type Autocorrelation struct {
	PValue float64
	// Excess is the sum of the squared autocorrelations, less what chance gives. It is roughly the share of the
	// residuals' variance that could have been predicted.
	Excess float64
}

// AutocorrelationOf takes residuals without gaps. Both figures are NaN if there are too few.
func AutocorrelationOf(x []float64, lags, parameters int) Autocorrelation {
	if len(x) < fewestResiduals {
		return Autocorrelation{math.NaN(), math.NaN()}
	}
	test := diagnostics.LjungBox(x, lags, min(parameters, lags-1))
	return Autocorrelation{PValue: test.PValue, Excess: (test.Statistic - float64(lags)) / float64(len(x))}
}
