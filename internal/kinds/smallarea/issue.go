package smallarea

import (
	"context"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/stats/areahistory"
)

// The parts of an area's estimate, or of the total's.
const (
	signalPart   = areahistory.Signal
	trendPart    = areahistory.Trend
	adjustedPart = areahistory.Adjusted
)

// figures has an estimate of each part.
type figures [areahistory.Parts]areas.Estimate

func figuresOf(e areas.Estimates) figures {
	return figures{e.Estimate, e.Components[trendComponent], e.Components[adjustedComponent]}
}

// total is the place of the total in lists that hold it after the areas.
func (r *run) total() int { return len(r.all) }

func (r *run) isSeasonal() bool { return r.find(func(a *area) bool { return a.model.Seasonal }) != nil }

// parts lists those that are given as results.
func (r *run) parts() []int {
	if r.isSeasonal() {
		return []int{signalPart, trendPart, adjustedPart}
	}
	return []int{signalPart, trendPart}
}

// issue puts together the figures to publish: the filter's, with the revised history and the locked ones laid over.
func (r *run) issue() error {
	r.issued = make([]figures, r.total()+1)
	for s := range r.issued {
		for q, e := range r.filtered(s) {
			r.issued[s][q] = areas.Estimate{Value: slices.Clone(e.Value), Std: slices.Clone(e.Std)}
		}
	}
	if r.needsRevision() {
		if err := r.revise(); err != nil {
			return err
		}
	}
	for s := range r.issued {
		for _, q := range r.parts() {
			key := r.keyOf(s, partKeys[q])
			r.lockAndHold(key, r.issued[s][q].Value, q != signalPart)
			r.lockAndHold(key+stdSuffix, r.issued[s][q].Std, true)
		}
	}
	return nil
}

// filtered has no standard deviations for the total's trend and adjusted part. They come with the changes.
func (r *run) filtered(s int) figures {
	if s != r.total() {
		return figuresOf(r.benchmarked[s])
	}
	total := figures{signalPart: {Value: r.benchmark(0).Values, Std: r.top.sample.StdError}}
	for _, q := range []int{trendPart, adjustedPart} {
		total[q].Value = r.hierarchy.Aggregate(0, func(s int) []float64 { return figuresOf(r.benchmarked[s])[q].Value })
	}
	return total
}

// needsRevision is false if the release gives all of the revised history.
func (r *run) needsRevision() bool {
	if r.revised == 0 || r.locked < r.revised {
		return r.revised > 0
	}
	trend := r.Source.Result(r.keyOf(0, partKeys[trendPart]))
	return !trend.Span().Contains(r.span.From)
}

func (r *run) revise() (err error) {
	history := r.smoothed.parts
	if r.revised < r.span.Len() {
		history, err = r.revisedHistory(r.Ctx)
	}
	for s := range history {
		for q, part := range history[s] {
			if s == r.total() && q == signalPart {
				continue // It is the benchmark itself.
			}
			copy(r.issued[s][q].Value, part.Value)
			copy(r.issued[s][q].Std, part.Std)
		}
	}
	return err
}

// revisedHistory smooths the data up to the revision alone, so that later periods leave it as it is.
func (r *run) revisedHistory(ctx context.Context, lags ...int) ([][]areas.Part, error) {
	problem := r.historyProblem()
	problem.Areas, problem.Total = make([]areas.Area, len(r.all)), problem.Total[:r.revised]
	for s, a := range r.all {
		fit := *r.fits[s]
		fit.Model = fit.Model.Until(r.span.From.Add(r.revised - 1))
		model, err := areaModel(a, &fit)
		if err != nil {
			return nil, revisedOption.Errorf("%q cannot be smoothed up to %s: %w", a.name, r.spec.RevisedUntil, err)
		}
		problem.Areas[s] = model
	}
	return problem.Smooth(ctx, lags...)
}

func (r *run) historyProblem() areahistory.Problem {
	return areahistory.Problem{Areas: r.models, Groups: r.groups, Weighting: r.weighting, Total: r.benchmark(0).Values}
}

// lockAndHold lays the released figures over the locked periods. A release holds the published results in any case,
// and the others if asked.
func (r *run) lockAndHold(key string, values []float64, hold bool) {
	if r.locked > 0 {
		released := r.Source.Result(key)
		for t := range min(r.locked, len(values)) {
			if p := r.span.From.Add(t); released.Len() > 0 && released.Span().Contains(p) {
				values[t] = released.At(p)
			}
		}
	}
	if hold && values != nil {
		r.Outcome.Held = append(r.Outcome.Held, kind.Input{Name: key, Series: r.dated(values)})
	}
}

// sinceLocked says what the lock does not do. Each sentence has a space before it.
func (r *run) sinceLocked() (text string) {
	const rounding = 1e-9
	gaps := r.benchmark(0).Combine(r.dated(r.issued[r.total()][signalPart].Value), func(now, then float64) float64 {
		return math.Abs(now/then - 1)
	})
	if moved := gaps.Where(func(gap float64) bool { return gap > rounding }); moved != nil {
		text = fmt.Sprintf(" The survey's total has since changed in %s, which they will follow when they are revised.",
			series.Describe(moved))
	}
	if r.Source.Result(r.keyOf(0, partKeys[trendPart])).Len() == 0 {
		text += " That release holds no adjusted figures, trends or standard deviations, so those are not locked."
	}
	return text
}
