// Package areahistory makes the smoothed history of small areas add up, with its seasonally adjusted part and its
// trend, and gives the errors of its changes.
//
// Each area takes a share of its group's gap, as in areas.Hierarchy.History. A gap is a function of the data, so it
// is uncorrelated with the smoother's errors in every period, and the covariances of the two simply add.
package areahistory

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/internal/parallel"
)

// The parts of an area: its true value, and then its Components.
const (
	Signal = iota
	Trend
	Adjusted
	Parts
)

// Problem is a valid hierarchy whose areas have the Components Trend and Adjusted.
type Problem struct {
	Areas     []areas.Area
	Groups    []areas.Group
	Weighting areas.Weighting
	// Total is the first stage's benchmark, and NaN where there is none.
	Total []float64
}

// Smooth runs each area's smoother, and benchmarks it as Benchmark does. The signal and the adjusted part get the
// errors of their changes over the lags.
func (p Problem) Smooth(ctx context.Context, lags ...int) ([][]areas.Part, error) {
	smoothed := make([][Parts]process, len(p.Areas))
	err := parallel.For(ctx, len(p.Areas), func(s int) (err error) {
		smoothed[s], err = smooth(p.Areas[s], lags)
		return err
	})
	if err != nil {
		return nil, err
	}
	return p.benchmark(smoothed)
}

// Benchmark takes each area's smoothed estimates. It returns the parts of each area, and then those of the total.
// The first stage keeps its smoothed seasonal and trend, so that the survey error of the total enters neither.
func (p Problem) Benchmark(smoothed []areas.Estimates) ([][]areas.Part, error) {
	levels := make([][Parts]process, len(smoothed))
	for s, e := range smoothed {
		levels[s] = levelsOf(e)
	}
	return p.benchmark(levels)
}

func (p Problem) benchmark(smoothed [][Parts]process) ([][]areas.Part, error) {
	total := len(smoothed)
	result := make([][Parts]process, total+1)
	for _, members := range p.Groups {
		g, err := p.newGroup(members, smoothed)
		if err != nil {
			return nil, err
		}
		for q := range Parts {
			sum := g.sum(q)
			var gap process
			if g.Parent == areas.Top {
				gap = g.gapToTotal(q)
				result[total][q] = sum.plus(gap, func(int) float64 { return 1 })
			} else {
				gap = result[g.Parent][q].less(sum)
			}
			for i, s := range g.Members {
				result[s][q] = smoothed[s][q].plus(gap, func(t int) float64 { return g.shares[t][i] })
			}
		}
	}
	parts := make([][]areas.Part, len(result))
	for s := range result {
		for _, x := range result[s] {
			parts[s] = append(parts[s], x.part())
		}
	}
	return parts, nil
}

// group has a weight and a share of the gap for each period and member.
type group struct {
	Problem
	areas.Group
	smoothed        [][Parts]process
	weights, shares [][]float64
}

// newGroup shares a gap by weight times variance, or equally among areas that have no error.
func (p Problem) newGroup(members areas.Group, smoothed [][Parts]process) (group, error) {
	var samples []areas.Sample
	for _, s := range members.Members {
		samples = append(samples, p.Areas[s].Sample)
	}
	weights, err := p.Weighting.Weights(samples)
	g := group{Problem: p, Group: members, smoothed: smoothed, weights: weights}
	for t, w := range weights {
		keys := make([]float64, len(w))
		for i, s := range g.Members {
			keys[i] = w[i] * smoothed[s][Signal].cov[0][t]
		}
		if floats.Sum(keys) == 0 {
			floats.AddConst(1, keys)
		}
		floats.Scale(1/floats.Dot(w, keys), keys)
		g.shares = append(g.shares, keys)
	}
	return g, err
}

func (g group) sum(q int) process {
	sum := g.smoothed[g.Members[0]][q].zero()
	for i, s := range g.Members {
		sum = sum.plus(g.smoothed[s][q], func(t int) float64 { return g.weights[t][i] })
	}
	return sum
}

// gapToTotal is the signal's gap, for the adjusted part too. The total has the survey error of the direct estimates.
func (g group) gapToTotal(q int) process {
	total := g.smoothed[g.Members[0]][q].zero()
	if q == Trend {
		return total
	}
	for i, s := range g.Members {
		total = total.plus(g.surveyError(s), func(t int) float64 { return g.weights[t][i] })
	}
	total.value = g.Total
	return total.less(g.sum(Signal))
}

// surveyError is that of an area's direct estimates. Where one is missing, the smoother's error stands in for it,
// so that it adds nothing to the gap.
func (g group) surveyError(s int) process {
	a, own := g.Areas[s], g.smoothed[s][Signal]
	e, rho := own.zero(), a.Error.Correlations(slices.Max(own.lags))
	for k, lag := range e.lags {
		for t := lag; t < len(e.value); t++ {
			e.cov[k][t] = a.StdError[t] * a.StdError[t-lag] * rho[lag]
			if math.IsNaN(a.Direct[t] - a.Direct[t-lag]) {
				e.cov[k][t] = own.cov[k][t]
			}
		}
	}
	return e
}

// process is estimates with the covariances of their errors: cov[k][t] is that of periods t and t - lags[k].
// The first lag is 0.
type process struct {
	value []float64
	lags  []int
	cov   [][]float64
}

func (x process) zero() process {
	z := process{value: make([]float64, len(x.value)), lags: x.lags}
	for range x.lags {
		z.cov = append(z.cov, make([]float64, len(x.value)))
	}
	return z
}

// plus adds a multiple of a process that is uncorrelated with x.
func (x process) plus(y process, by func(t int) float64) process {
	z := x.zero()
	for t := range z.value {
		z.value[t] = x.value[t] + by(t)*y.value[t]
	}
	for k, lag := range z.lags {
		for t := lag; t < len(z.value); t++ {
			z.cov[k][t] = x.cov[k][t] + by(t)*by(t-lag)*y.cov[k][t]
		}
	}
	return z
}

// less is the gap between a benchmark and the sum of smoothed estimates, and zero where there is no benchmark.
// Separately fitted models can make the benchmark seem the more precise, so the covariances are held to possible ones.
func (x process) less(sum process) process {
	gap := x.zero()
	for t := range gap.value {
		if !math.IsNaN(x.value[t]) {
			gap.value[t] = x.value[t] - sum.value[t]
			gap.cov[0][t] = max(x.cov[0][t]-sum.cov[0][t], 0)
		}
	}
	for k := 1; k < len(gap.lags); k++ {
		for t := gap.lags[k]; t < len(gap.value); t++ {
			limit := math.Sqrt(gap.cov[0][t] * gap.cov[0][t-gap.lags[k]])
			gap.cov[k][t] = min(max(x.cov[k][t]-sum.cov[k][t], -limit), limit)
		}
	}
	return gap
}

func (x process) part() areas.Part {
	p := areas.Part{Estimate: areas.Estimate{Value: x.value}}
	for _, variance := range x.cov[0] {
		p.Std = append(p.Std, math.Sqrt(variance))
	}
	for k := 1; k < len(x.lags); k++ {
		std := make(series.Values, len(x.value))
		for t := range std {
			std[t] = math.NaN()
			if since := t - x.lags[k]; since >= 0 {
				std[t] = math.Sqrt(max(x.cov[0][t]+x.cov[0][since]-2*x.cov[k][t], 0))
			}
		}
		p.ChangeStd = append(p.ChangeStd, std)
	}
	return p
}
