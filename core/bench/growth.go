package bench

import (
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// preserveGrowth minimises Σ (y(t)/y(t-1) - x(t)/x(t-1))², after Causey and Trager (1981), by Gauss-Newton
// steps that each keep the totals and stay positive.
func preserveGrowth(l *layout, x []float64, c constraints, r *Result) (y, std []float64, err error) {
	const mostSteps, settled = 1000, 1e-11
	if err := l.checkPositive(l.Target, "growth-rate preservation needs"); err != nil {
		return nil, nil, err
	}
	y, _, err = distribute(differenced(1, false), make([]float64, len(x)), x, c)
	if err == nil && slices.Min(y) <= 0 {
		y, err = l.prorate(x, c)
	}
	if err != nil {
		return nil, nil, err
	}
	if bad := l.series(y).Where(func(v float64) bool { return v <= 0 }); bad != nil {
		return nil, nil, refuse(NotPositive, "the totals and the locked values leave nothing positive for %s",
			series.Describe(bad))
	}
	for range mostSteps {
		goal, err := gaussNewton(y, x, c)
		if err != nil {
			return nil, nil, err
		}
		if lineSearch(y, goal, x) < settled {
			return y, nil, nil
		}
	}
	r.Unsettled = true
	return y, nil, nil
}

// gaussNewton writes the next trial as y (1 + u). With g = y(t)/y(t-1), each term is then about
// g (1 + u(t) - u(t-1)) - x(t)/x(t-1), so u is a random walk with a known drift and steps of size 1/g.
func gaussNewton(y, x []float64, c constraints) ([]float64, error) {
	walk := unevenWalk{differenced(1, false).Dynamics, make([]float64, len(y))}
	base, drift := slices.Clone(y), 0.0
	for t := 1; t < len(y); t++ {
		g := y[t] / y[t-1]
		drift += x[t]/x[t-1]/g - 1
		base[t] = y[t] * (1 + drift)
		walk.variance[t-1] = 1 / (g * g)
	}
	m := differenced(1, false)
	m.Dynamics = walk
	goal, _, err := distribute(m, base, y, c)
	return goal, err
}

// unevenWalk is a random walk whose steps each have a variance of their own.
type unevenWalk struct {
	statespace.Dynamics
	variance []float64
}

func (w unevenWalk) AddNoise(t int, p statespace.Matrix, at int) { p.Row(at)[at] += w.variance[t] }

// lineSearch moves y towards the goal as far as lowers the loss, and returns the largest relative change.
func lineSearch(y, goal, x []float64) float64 {
	loss, trial := growthLoss(y, x), make([]float64, len(y))
	for step := 1.0; step > 1e-6; step /= 2 {
		change := 0.0
		for t := range y {
			trial[t] = y[t] + step*(goal[t]-y[t])
			change = max(change, math.Abs(trial[t]/y[t]-1))
		}
		if slices.Min(trial) > 0 && growthLoss(trial, x) < loss {
			copy(y, trial)
			return change
		}
	}
	return 0
}

func growthLoss(y, x []float64) float64 {
	loss := 0.0
	for t := 1; t < len(y); t++ {
		miss := y[t]/y[t-1] - x[t]/x[t-1]
		loss += miss * miss
	}
	return loss
}

func (l *layout) checkPositive(s Named, who string) error {
	bad := slices.DeleteFunc(s.Where(func(v float64) bool { return v <= 0 }), func(p series.Period) bool {
		return slices.Contains(l.leftOut, p)
	})
	if len(bad) > 0 {
		return refuse(NotPositive, "%s positive figures, and %q is zero or negative in %s",
			who, s.Name, series.Describe(bad))
	}
	return nil
}
