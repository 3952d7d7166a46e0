package areas

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
	"benchdesk/internal/parallel"
)

// Top is the Parent of the first stage.
const Top = -1

// Group is areas that are benchmarked together. Parent and Members are places in the list of areas.
type Group struct {
	// Parent is the area whose benchmarked estimate is the group's benchmark.
	Parent  int
	Members []int
}

// Hierarchy is areas that are benchmarked in stages: divisions to the nation, states to their division.
//
// The first stage's variances are exact if its benchmark is the direct total. Every other benchmark is
// taken to have the survey error of its group's direct total: the precision that it has gained from
// the stages above is not counted. Parameters are taken as known.
type Hierarchy struct {
	areas  []Area
	groups []constraint
	total  []float64
}

type constraint struct {
	Group
	stage   int
	weights [][]float64
}

// NewHierarchy takes the groups from the top down: the first has the parent Top, and each area is a member
// of one. total is the first stage's benchmark, or nil for the weighted sum of its direct estimates.
// A period whose benchmark is missing has no constraint.
func NewHierarchy(areas []Area, groups []Group, w Weighting, total []float64) (*Hierarchy, error) {
	if len(areas) == 0 {
		return nil, errors.New("there are no areas")
	}
	periods := len(areas[0].Direct)
	if total != nil && len(total) != periods {
		return nil, fmt.Errorf("the total has %d periods, and the areas %d", len(total), periods)
	}
	h := &Hierarchy{areas: areas, total: total}
	stageOf := map[int]int{Top: 0}
	for _, g := range groups {
		above, ok := stageOf[g.Parent]
		shared := slices.ContainsFunc(h.groups, func(c constraint) bool { return c.Parent == g.Parent })
		if !ok || len(g.Members) == 0 || shared {
			return nil, errors.New("a group needs members, and a parent of its own in an earlier group")
		}
		var samples []Sample
		for _, s := range g.Members {
			if _, placed := stageOf[s]; placed || s < 0 || s >= len(areas) {
				return nil, fmt.Errorf("area %d does not exist, or is in two groups", s)
			}
			if err := areas[s].check(periods); err != nil {
				return nil, err
			}
			stageOf[s] = above + 1
			samples = append(samples, areas[s].Sample)
		}
		weights, err := w.Weights(samples)
		if err != nil {
			return nil, err
		}
		h.groups = append(h.groups, constraint{g, above + 1, weights})
	}
	if len(stageOf) <= len(areas) {
		return nil, errors.New("every area must be in a group")
	}
	if total == nil {
		h.total = h.Aggregate(0, func(s int) []float64 { return areas[s].Direct })
	}
	return h, nil
}

// Aggregate is the weighted sum of a series over the members of a group.
func (h *Hierarchy) Aggregate(group int, of func(area int) []float64) []float64 {
	g := h.groups[group]
	sum := make([]float64, len(g.weights))
	for i, s := range g.Members {
		for t, x := range of(s) {
			sum[t] += g.weights[t][i] * x
		}
	}
	return sum
}

// Benchmark is what a group must aggregate to, when the areas have the given estimates.
func (h *Hierarchy) Benchmark(group int, of func(area int) []float64) []float64 {
	if parent := h.groups[group].Parent; parent != Top {
		return of(parent)
	}
	return h.total
}

// Filter returns each area's benchmarked estimates (4.4) with their true standard deviations (appendix D).
// The groups of a stage run side by side.
func (h *Hierarchy) Filter(ctx context.Context) ([]Estimates, error) {
	return h.filter(ctx, func(int, *filter) {})
}

// filter hands each group's filter to prepare before it runs.
func (h *Hierarchy) filter(ctx context.Context, prepare func(group int, f *filter)) ([]Estimates, error) {
	results := make([]Estimates, len(h.areas))
	for stage := 1; slices.ContainsFunc(h.groups, func(c constraint) bool { return c.stage == stage }); stage++ {
		err := parallel.For(ctx, len(h.groups), func(k int) error {
			if h.groups[k].stage != stage {
				return nil
			}
			f := h.newFilter(k)
			prepare(k, f)
			return h.filterGroup(ctx, k, f, results)
		})
		if err != nil {
			return nil, err
		}
	}
	return results, nil
}

func (h *Hierarchy) newFilter(group int) *filter {
	var members []*Area
	for _, s := range h.groups[group].Members {
		members = append(members, &h.areas[s])
	}
	return newFilter(members)
}

func (h *Hierarchy) filterGroup(ctx context.Context, group int, f *filter, results []Estimates) error {
	g := h.groups[group]
	target := h.Benchmark(group, func(s int) []float64 { return results[s].Value })
	estimates, err := f.run(ctx, g.weights, target)
	for i := range estimates {
		results[g.Members[i]] = estimates[i]
	}
	return err
}

// History makes each area's optimal smoothed estimates meet the constraints. A period's gap is shared
// out in proportion to weight times variance, which disturbs them least. The gap is a function of the data,
// so it is uncorrelated with their errors, and its variance, the sum of w² (var e - V), simply adds.
func (h *Hierarchy) History(smoothed []Estimate) []Estimate {
	shares := h.adjust(smoothed, func(s, t int, weight float64) float64 {
		return weight * smoothed[s].Std[t] * smoothed[s].Std[t]
	})
	history := make([]Estimate, len(smoothed))
	for _, g := range h.groups {
		gapVariance := make([]float64, len(g.weights))
		for i, s := range g.Members {
			for t, w := range g.weights {
				if v, std := h.areas[s].StdError[t], smoothed[s].Std[t]; !math.IsNaN(h.areas[s].Direct[t]) {
					gapVariance[t] += w[i] * w[i] * max(v*v-std*std, 0)
				}
			}
		}
		for _, s := range g.Members {
			history[s] = Estimate{shares[s].value, slices.Clone(smoothed[s].Std)}
			for t, gain := range shares[s].gain {
				history[s].Std[t] = math.Hypot(history[s].Std[t], gain*math.Sqrt(gapVariance[t]))
			}
		}
	}
	return history
}

// ProRata scales the estimates of each group to meet its benchmark (1.3).
func (h *Hierarchy) ProRata(unbenchmarked []Estimate) []series.Values {
	return values(h.adjust(unbenchmarked, func(s, t int, _ float64) float64 { return unbenchmarked[s].Value[t] }))
}

// Difference adds the same amount to each estimate of a group to meet its benchmark (1.4).
func (h *Hierarchy) Difference(unbenchmarked []Estimate) []series.Values {
	return values(h.adjust(unbenchmarked, func(int, int, float64) float64 { return 1 }))
}

// adjusted is an area's values after each has taken gain times its group's gap.
type adjusted struct{ value, gain series.Values }

func values(list []adjusted) []series.Values {
	result := make([]series.Values, len(list))
	for s := range list {
		result[s] = list[s].value
	}
	return result
}

// adjust closes each gap, stage by stage, in proportion to the areas' keys. Where the keys come to nothing
// and there is a gap, no proportion closes it, and the result is NaN.
func (h *Hierarchy) adjust(from []Estimate, key func(area, t int, weight float64) float64) []adjusted {
	result := make([]adjusted, len(from))
	current := func(s int) []float64 { return result[s].value }
	for k, g := range h.groups {
		for _, s := range g.Members {
			result[s] = adjusted{slices.Clone(from[s].Value), make(series.Values, len(g.weights))}
		}
		target, sum, keys := h.Benchmark(k, current), h.Aggregate(k, current), make([]float64, len(g.Members))
		for t, weights := range g.weights {
			gap := target[t] - sum[t]
			for i, s := range g.Members {
				keys[i] = key(s, t, weights[i])
			}
			whole := floats.Dot(weights, keys)
			if math.IsNaN(gap) || whole == 0 && math.Abs(gap) <= 1e-9*math.Abs(target[t]) {
				continue
			}
			if whole == 0 {
				whole = math.NaN()
			}
			for i, s := range g.Members {
				result[s].gain[t] = keys[i] / whole
				result[s].value[t] += keys[i] / whole * gap
			}
		}
	}
	return result
}
