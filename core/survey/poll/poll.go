// Package poll filters a short series of polls, after Shavelle and Strauss (1998). The true value
// is a random walk whose variance the user chooses, and each poll adds independent sampling error.
package poll

import (
	"errors"
	"fmt"
	"math"
)

// Poll is one survey estimate.
type Poll struct {
	// Time is the date, in any unit.
	Time  float64
	Value float64
	// Variance is the sampling variance.
	Variance float64
}

// Pool combines independent polls of one date, each weighted by its precision.
func Pool(a, b Poll) Poll {
	k := a.Variance / (a.Variance + b.Variance)
	return Poll{Time: a.Time, Value: a.Value + k*(b.Value-a.Value), Variance: k * b.Variance}
}

// Gain is the rule for the weight of the newest poll.
type Gain string

const (
	// Exact is equation 2.5, the Kalman filter.
	Exact Gain = "exact"
	// ConstantVariance is equation 2.6, which takes each poll to be as precise as the one before.
	ConstantVariance Gain = "constant-variance"
	// SteadyState is equation 2.8 at each poll's own q, which is exponential smoothing if q is constant.
	SteadyState Gain = "steady-state"
)

// Step is the filter after one poll.
type Step struct {
	// Q is the evolution variance since the previous poll over the sampling variance (2.3).
	Q        float64
	Gain     float64
	Estimate float64
	// Variance is the mean squared error of Estimate. It holds for every rule, and is 2.7 for the exact one.
	Variance float64
	// Surprise is the poll less the previous estimate, in standard deviations of that difference.
	Surprise float64
}

// Filter takes polls in order of time. The true value's variance grows by evolution in each unit of time.
// The first step has no Q and no Surprise: they are NaN.
func Filter(polls []Poll, evolution float64, rule Gain) ([]Step, error) {
	if err := check(polls, evolution, rule); err != nil {
		return nil, err
	}
	steps := make([]Step, len(polls))
	steps[0] = Step{Q: math.NaN(), Gain: 1, Estimate: polls[0].Value, Variance: polls[0].Variance, Surprise: math.NaN()}
	for t := 1; t < len(polls); t++ {
		p, last := polls[t], steps[t-1]
		drift := evolution * (p.Time - polls[t-1].Time)
		q, predicted := drift/p.Variance, last.Variance+drift
		var k float64
		switch rule {
		case Exact:
			k = predicted / (predicted + p.Variance)
		case ConstantVariance:
			k = (q + last.Gain) / (q + last.Gain + 1)
		case SteadyState:
			k = SteadyGain(q)
		}
		steps[t] = Step{
			Q: q, Gain: k,
			Estimate: last.Estimate + k*(p.Value-last.Estimate), // 2.4
			Variance: (1-k)*(1-k)*predicted + k*k*p.Variance,
			Surprise: (p.Value - last.Estimate) / math.Sqrt(predicted+p.Variance),
		}
	}
	return steps, nil
}

func check(polls []Poll, evolution float64, rule Gain) error {
	switch {
	case len(polls) == 0:
		return errors.New("there are no polls")
	case rule != Exact && rule != ConstantVariance && rule != SteadyState:
		return fmt.Errorf("%q is not a rule for the gain", rule)
	case !(evolution >= 0) || math.IsInf(evolution, 0):
		return errors.New("the evolution variance must be a number that is not negative")
	case evolution == 0 && rule == SteadyState:
		return errors.New("with no evolution the steady-state gain is zero, and would ignore every poll but the first")
	}
	for t, p := range polls {
		switch {
		case math.IsNaN(p.Value) || math.IsInf(p.Value, 0):
			return fmt.Errorf("poll %d has no value", t+1)
		case !(p.Variance > 0) || math.IsInf(p.Variance, 0):
			return fmt.Errorf("poll %d needs a positive sampling variance", t+1)
		case t > 0 && !(p.Time > polls[t-1].Time):
			return fmt.Errorf("poll %d is not later than the one before", t+1)
		}
	}
	return nil
}

// SteadyGain is the limit of the gain when q is constant (2.8).
func SteadyGain(q float64) float64 {
	root := math.Sqrt(q) * math.Sqrt(q+4)
	return (q + root) / (2 + q + root)
}

// MSERatio is the filter's mean squared error over the latest poll's, in the steady state, when the
// filter takes q to be used and it is really actual (3.1). Below 1 the filter is the better.
func MSERatio(used, actual float64) float64 {
	k := SteadyGain(used)
	return k/(2-k) + (1-k)*(1-k)/(k*(2-k))*actual
}

// LikeliestEvolution is the evolution variance that makes the polls most likely, to within 6%, with its
// 95% likelihood-ratio interval. With few polls the interval is very wide.
func LikeliestEvolution(polls []Poll) (best, lower, upper float64, err error) {
	if err := check(polls, 0, Exact); err != nil {
		return 0, 0, 0, err
	}
	if len(polls) < 2 {
		return 0, 0, 0, errors.New("one poll says nothing of change")
	}
	const (
		perDecade, decades = 40, 14
		halfChiSquare      = 1.920729
	)
	// The grid starts where the drift over the whole span is far below one poll's variance.
	least := 1e-4 * polls[0].Variance / (polls[len(polls)-1].Time - polls[0].Time)
	grid, logLik := make([]float64, perDecade*decades), make([]float64, perDecade*decades)
	top := 0
	for i := range grid {
		if i > 0 {
			grid[i] = least * math.Pow(10, float64(i)/perDecade)
		}
		logLik[i] = logLikelihood(polls, grid[i])
		if logLik[i] > logLik[top] {
			top = i
		}
	}
	lower, upper = grid[top], grid[top]
	for i, value := range logLik {
		if value >= logLik[top]-halfChiSquare {
			lower, upper = min(lower, grid[i]), max(upper, grid[i])
		}
	}
	return grid[top], lower, upper, nil
}

// logLikelihood is that of the polls after the first, without its constant.
func logLikelihood(polls []Poll, evolution float64) float64 {
	mean, variance, sum := polls[0].Value, polls[0].Variance, 0.0
	for t, p := range polls[1:] {
		variance += evolution * (p.Time - polls[t].Time)
		v, f := p.Value-mean, variance+p.Variance
		sum -= (math.Log(f) + v*v/f) / 2
		mean, variance = mean+variance/f*v, variance/f*p.Variance
	}
	return sum
}
