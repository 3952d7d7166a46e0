package areas

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// Part is the estimate of a true value, or of one of its Components.
type Part struct {
	Estimate
	// ChangeStd has, for each lag, the standard deviation of the error in Value[t] - Value[t-lag].
	ChangeStd []series.Values
}

// FilterParts is Filter with Components that meet the constraints too, and with the errors of changes over the given
// lags. It returns each area's true value and then its Components, and after the areas those of their total.
//
// The total's Components are the weighted sums of the first stage's. Below that, each area takes a share of what its
// group lacks: the regression coefficient β of its error on the error of the group's sum. The sum's error is then
// the parent's, so each variance changes by β² times the difference of theirs. That is exact if the areas' variances
// are in proportion to each other. Unlike Filter, it counts the precision that is gained from the stages above.
func (h *Hierarchy) FilterParts(ctx context.Context, lags ...int) ([][]Part, error) {
	count := 1 + len(h.areas[0].Components)
	if slices.ContainsFunc(h.areas, func(a Area) bool { return 1+len(a.Components) != count }) {
		return nil, errors.New("every area needs the same components")
	}
	if len(lags) > 0 && slices.Min(lags) < 1 {
		return nil, errors.New("a lag must be at least one period")
	}
	gauges := make([]*gauge, len(h.groups))
	results, err := h.filter(ctx, func(group int, f *filter) {
		gauges[group] = newGauge(f, h.groups[group].weights, lags)
	})
	if err != nil {
		return nil, err
	}
	total := len(h.areas)
	parts := make([][]Part, total+1)
	for k, g := range h.groups {
		for q := range count {
			value := func(s int) []float64 { return results[s].part(q).Value }
			own := gauges[k].sum(q, h.Aggregate(k, value))
			parent := own
			if g.Parent == Top {
				parts[total] = append(parts[total], own)
			} else {
				parent = parts[g.Parent][q]
			}
			for i, s := range g.Members {
				parts[s] = append(parts[s], gauges[k].member(q, i, value(s), own, parent))
			}
		}
	}
	return parts, nil
}

func (e Estimates) part(q int) Estimate {
	if q == 0 {
		return e.Estimate
	}
	return e.Components[q-1]
}

func (a *Area) part(q, t int) statespace.Row {
	if q == 0 {
		return a.signal(t)
	}
	return a.Components[q-1](t)
}

// spread is the variance of an error, and its covariance with the error of the group's weighted sum.
type spread struct{ variance, withSum float64 }

// gauge follows a group's filter, and notes the spread of every part of every member and of their sum.
type gauge struct {
	*filter
	weights [][]float64
	// lags begins with 0, which stands for the level.
	lags []int
	// spreads is indexed by period, lag and slot. A change that reaches before the first period has none.
	spreads [][][]spread
}

func newGauge(f *filter, weights [][]float64, lags []int) *gauge {
	g := &gauge{filter: f, weights: weights, lags: append([]int{0}, lags...)}
	if len(lags) > 0 {
		f.past = newMemory(f, slices.Max(lags)*g.slots())
	}
	f.watch = g.measure
	return g
}

// slot numbers part q of a member. The sum comes after the last member.
func (g *gauge) slot(q, member int) int { return q*(len(g.blocks)+1) + member }
func (g *gauge) slots() int             { return g.slot(1+len(g.blocks[0].Components), 0) }
func (g *gauge) sumOf(slot int) int     { return g.slot(slot/(len(g.blocks)+1), len(g.blocks)) }

// column is the place in the memory of a slot's error in period t, until the longest lag has passed.
func (g *gauge) column(t, slot int) int { return t%slices.Max(g.lags)*g.slots() + slot }

// errorsOf gives each slot's error as a combination of u, and its covariance with (x, u).
func (g *gauge) errorsOf(t int) (loads []statespace.Row, covs [][]float64) {
	for q := range 1 + len(g.blocks[0].Components) {
		var sum statespace.Row
		ofSum := g.scratch.next()
		for i, b := range g.blocks {
			z := b.part(q, t)
			load := b.place(nil, z, 1)
			cov := g.cov.with(load, g.scratch.next())
			loads, covs = append(loads, load), append(covs, cov)
			sum = b.place(sum, z, g.weights[t][i])
			floats.AddScaled(ofSum, g.weights[t][i], cov)
		}
		loads, covs = append(loads, sum), append(covs, ofSum)
	}
	return loads, covs
}

func (g *gauge) measure(t int) {
	loads, covs := g.errorsOf(t)
	now := make([][]spread, len(g.lags))
	for i, load := range loads {
		now[0] = append(now[0], spread{load.Dot(covs[i]), load.Dot(covs[g.sumOf(i)])})
	}
	for k, lag := range g.lags {
		if lag > 0 && lag <= t {
			now[k] = g.ofChanges(loads, now[0], t-lag)
		}
	}
	g.spreads = append(g.spreads, now)
	for i := 0; g.past != nil && i < len(covs); i++ {
		g.past.keep(g.column(t, i), covs[i])
	}
}

func (g *gauge) ofChanges(loads []statespace.Row, now []spread, since int) []spread {
	between := func(present, earlier int) float64 { return g.past.at(loads[present], g.column(since, earlier)) }
	changes := make([]spread, len(loads))
	for i, then := range g.spreads[since][0] {
		sum := g.sumOf(i)
		changes[i].variance = now[i].variance + then.variance - 2*between(i, i)
		changes[i].withSum = now[i].withSum + then.withSum - between(i, sum) - between(sum, i)
	}
	return changes
}

// newPart gives values their standard deviations, from the variance for each of the gauge's lags.
func (g *gauge) newPart(values []float64, variance func(t, k int) float64) Part {
	stds := make([]series.Values, len(g.lags))
	for k, lag := range g.lags {
		stds[k] = slices.Repeat([]float64{math.NaN()}, len(values))
		for t := lag; t < len(values); t++ {
			if !math.IsNaN(values[t] - values[t-lag]) {
				stds[k][t] = math.Sqrt(max(variance(t, k), 0))
			}
		}
	}
	return Part{Estimate{values, stds[0]}, stds[1:]}
}

func (p Part) variance(t, k int) float64 {
	std := p.Std
	if k > 0 {
		std = p.ChangeStd[k-1]
	}
	return std[t] * std[t]
}

func (g *gauge) sum(q int, values []float64) Part {
	return g.newPart(values, func(t, k int) float64 { return g.spreads[t][k][g.slot(q, len(g.blocks))].variance })
}

// member puts the parent in place of the group's own sum, in one member's values and variances.
func (g *gauge) member(q, i int, filtered []float64, own, parent Part) Part {
	slot := g.slot(q, i)
	beta := func(t, k int) float64 {
		if whole := g.spreads[t][k][g.sumOf(slot)].variance; whole > 0 {
			return g.spreads[t][k][slot].withSum / whole
		}
		return 1 / floats.Sum(g.weights[t])
	}
	values := slices.Clone(filtered)
	for t := range values {
		if gap := parent.Value[t] - own.Value[t]; q > 0 && !math.IsNaN(gap) {
			values[t] += beta(t, 0) * gap
		}
	}
	return g.newPart(values, func(t, k int) float64 {
		variance := g.spreads[t][k][slot].variance
		if gained := own.variance(t, k) - parent.variance(t, k); !math.IsNaN(gained) {
			variance -= beta(t, k) * beta(t, k) * gained
		}
		return variance
	})
}
