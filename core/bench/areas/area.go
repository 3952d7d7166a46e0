// Package areas benchmarks the model estimates of small areas to their survey total, period by
// period, after Pfeffermann and Tiller (2005). Equation numbers are theirs.
package areas

import (
	"errors"
	"fmt"
	"math"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
	"benchdesk/core/survey"
)

// Sample is what the survey says of one area, a value for each period. Areas are sampled independently.
type Sample struct {
	// Direct is the survey's estimate, or NaN where there is none.
	Direct   []float64
	StdError []float64
	// Error is the survey error over its standard error.
	Error survey.AR
	// Size is the labour force, which only the weighting BySize needs.
	Size []float64
}

// Area is a sample and the model of the true values that it measures.
type Area struct {
	Name string
	Sample
	// Signal is the model without the survey error. Its first observation is the true value, so it has no
	// noise: an irregular belongs in the state. The second observation, if there is one, is Auxiliary.
	Signal    statespace.Model
	Auxiliary []float64
	// Components are further combinations of the state to estimate, such as the trend.
	Components []func(t int) statespace.Row
}

// Estimate is a value for each period and the standard deviation of its error.
// Both are NaN while the data do not yet fix the value.
type Estimate struct{ Value, Std series.Values }

// Estimates are those of an area's true value and of its Components.
type Estimates struct {
	Estimate
	Components []Estimate `json:",omitempty"`
}

func (a *Area) check(periods int) error {
	if periods == 0 || len(a.Direct) != periods || len(a.StdError) != periods ||
		a.Auxiliary != nil && len(a.Auxiliary) != periods {
		return fmt.Errorf("%s: every series needs the same number of periods, at least one", a.Name)
	}
	if count := a.Signal.Loading.Count(); count != a.count() {
		return fmt.Errorf("%s: the model has %d observations a period, but there are %d series",
			a.Name, count, a.count())
	}
	var z statespace.Row
	for t, y := range a.Direct {
		if v := a.StdError[t]; !math.IsNaN(y) && (!(v >= 0) || math.IsInf(v, 0) || math.IsInf(y, 0)) {
			return fmt.Errorf("%s: period %d needs a finite estimate, and a standard error that is not negative",
				a.Name, t+1)
		}
		var noise float64
		z, noise = a.Signal.Loading.Load(t, 0, z[:0])
		if noise != 0 {
			return errors.New(a.Name + ": the model must hold its irregular in the state")
		}
	}
	return nil
}

// count is the number of observations in a period.
func (a *Area) count() int { return 1 + min(len(a.Auxiliary), 1) }

// data is the observations as the engine takes them.
func (a *Area) data() statespace.Matrix {
	var y []float64
	for t, direct := range a.Direct {
		y = append(y, direct)
		if a.Auxiliary != nil {
			y = append(y, a.Auxiliary[t])
		}
	}
	return statespace.Column(y)
}

func (a *Area) signal(t int) statespace.Row {
	z, _ := a.Signal.Loading.Load(t, 0, nil)
	return z
}

func (a *Area) newEstimates() Estimates {
	blank := func() Estimate {
		return Estimate{make(series.Values, len(a.Direct)), make(series.Values, len(a.Direct))}
	}
	e := Estimates{Estimate: blank()}
	for range a.Components {
		e.Components = append(e.Components, blank())
	}
	return e
}

// moments gives the mean and variance of z' α(t).
type moments func(t int, z statespace.Row) (mean, variance float64)

// record fills in period t of the estimates.
func (a *Area) record(e Estimates, t int, of moments) {
	set := func(into Estimate, z statespace.Row) {
		mean, variance := of(t, z)
		into.Value[t], into.Std[t] = mean, math.Sqrt(max(variance, 0))
	}
	set(e.Estimate, a.signal(t))
	for k, component := range a.Components {
		set(e.Components[k], component(t))
	}
}

// Optimal runs the Kalman filter and smoother with the survey error in the state (2.2). These are the
// unbenchmarked estimates, and if the model is right no others are more precise.
func (a *Area) Optimal() (filtered, smoothed Estimates, err error) {
	if err := a.check(len(a.Direct)); err != nil {
		return filtered, smoothed, err
	}
	history := statespace.Record(statespace.Sum(a.Signal, a.errorModel()), a.data())
	if history.Likelihood.Unresolved > 0 {
		return filtered, smoothed, errors.New(a.Name + ": there are too few estimates to fix the start of the model")
	}
	smoother := history.Smooth()
	filtered, smoothed = a.newEstimates(), a.newEstimates()
	for t := range a.Direct {
		a.record(filtered, t, history.Filtered)
		a.record(smoothed, t, smoother.Signal)
	}
	return filtered, smoothed, nil
}

// lags is the length of the survey error's state: the present scaled error and the earlier ones that matter.
func (s *Sample) lags() int { return max(len(s.Error.Coefficients), 1) }

func (a *Area) errorModel() statespace.Model {
	p := a.lags()
	dynamics := &statespace.Sparse{Size: p, V: []statespace.Entry{{Value: a.Error.NoiseVariance()}}}
	for k, phi := range a.Error.Coefficients {
		dynamics.T = append(dynamics.T, statespace.Entry{Col: k, Value: phi})
		if k > 0 {
			dynamics.T = append(dynamics.T, statespace.Entry{Row: k, Col: k - 1, Value: 1})
		}
	}
	start, rho := statespace.NewMatrix(p, p), a.Error.Correlations(p)
	for i := range p {
		for j := range p {
			start.Set(i, j, rho[max(i-j, j-i)])
		}
	}
	return statespace.Model{Start: statespace.Start{Cov: start}, Dynamics: dynamics, Loading: errorLoading{a}}
}

type errorLoading struct{ area *Area }

func (l errorLoading) Count() int { return l.area.count() }

func (l errorLoading) Load(t, i int, z statespace.Row) (statespace.Row, float64) {
	if i == 0 {
		z = append(z, statespace.Term{Weight: l.area.StdError[t]})
	}
	return z, 0
}
