package bench

import (
	"context"
	"math"
	"slices"

	"benchdesk/core/series"
)

// Tolerance is the share of its size by which a total may be missed and still count as kept.
const Tolerance = 1e-9

// Result is a disaggregated series.
type Result struct {
	Estimate series.Series
	// Std takes the parameters as known, which Band does not.
	// It is missing throughout for the methods that have no model of their errors.
	Std series.Series
	// Indicators are the problem's, over the periods of the result.
	Indicators []series.Series
	Totals     []CheckedTotal
	// LeftOut lists the totals that the indicators do not cover.
	LeftOut []series.Period
	// Fit is set by the regression methods.
	Fit *Fit
	// Bias is the correction that Cholette-Dagum made to the indicator.
	Bias float64
	// Unsettled is set if the search for the best growth rates stopped early. The totals are kept all the same.
	Unsettled bool
	// Calendar is the result in the periods of Problem.Calendar, or nil. It has only Estimate, Std and Band.
	Calendar *Result

	problem *Problem
	// detail is the result whose Calendar this is, and errors is the model that a Calendar's Std needs.
	detail *Result
	errors *errorModel
	// fixed holds the values that fixed ratios gave.
	fixed series.Series
	// freedom is the degrees of freedom of the variance behind Std, where Band needs it.
	freedom int
}

// CheckedTotal sets a benchmark beside the total of the result.
type CheckedTotal struct {
	Benchmark
	Result float64
	// Kept says that the two agree, and Locked that all its periods are locked, so that they need not.
	Kept, Locked bool
}

// Binds reports whether the result has to keep this total.
func (c CheckedTotal) Binds() bool { return c.Alterability == 0 && !c.Locked }

// Disaggregate solves the problem, and checks the totals as its last step.
// An *InputError says what is wrong with the data or the settings.
func Disaggregate(ctx context.Context, p Problem) (*Result, error) {
	l, err := layOut(&p)
	if err != nil {
		return nil, err
	}
	r := &Result{Indicators: l.x, LeftOut: l.leftOut, problem: l.Problem, fixed: l.fixed}
	if err := l.traits.solve(ctx, l, r); err != nil {
		return nil, err
	}
	if bad := r.Estimate.Where(func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }); bad != nil {
		return nil, refuse(BadTarget, "the computation overflows in %s; check the size of the figures",
			series.Describe(bad))
	}
	if r.Std.Len() == 0 {
		r.Std = series.Missing(l.span)
	}
	l.pinSinglePeriods(r)
	r.Totals = l.check(r.Estimate)
	if p.Calendar != 0 {
		if err := l.calendarize(r); err != nil {
			return nil, err
		}
	}
	if p.Locked.Len() == 0 {
		return r, nil
	}
	if err := l.checkLocked(r.Estimate); err != nil {
		return nil, err
	}
	unlocked := p
	unlocked.Locked = series.Series{}
	return r, r.allowForLock(ctx, unlocked)
}

func (l *layout) checkLocked(estimate series.Series) error {
	gaps := estimate.Combine(l.Locked, func(now, locked float64) float64 { return math.Abs(now - locked) })
	if moved := gaps.Where(func(gap float64) bool { return gap > 0 }); moved != nil {
		return refuse(BadLock, "the locked figures of %s cannot be kept by this method on these data",
			series.Describe(moved))
	}
	return nil
}

// allowForLock replaces the standard deviations, which took the locked values for the truth. They are only
// estimates, so the error is that of the result without the lock, plus the distance from it.
func (r *Result) allowForLock(ctx context.Context, unlocked Problem) error {
	free, err := Disaggregate(ctx, unlocked)
	if err != nil {
		free = &Result{Calendar: &Result{}}
	}
	r.widenFrom(free)
	if r.Calendar != nil {
		r.Calendar.widenFrom(free.Calendar)
	}
	return ctx.Err()
}

// widenFrom takes the standard deviations of a result without the lock. They are missing if that is empty.
func (r *Result) widenFrom(free *Result) {
	if free.Estimate.Len() == 0 {
		r.Std = series.Missing(r.Estimate.Span())
		return
	}
	widen := func(std series.Series, distance func(a, b float64) float64) series.Series {
		return std.Combine(r.Estimate.Combine(free.Estimate, distance), math.Hypot)
	}
	r.Std = widen(free.Std, func(a, b float64) float64 { return a - b })
	if r.Fit != nil && r.Fit.StdLog.Len() > 0 {
		r.Fit.StdLog = widen(free.Fit.StdLog, func(a, b float64) float64 { return math.Log(math.Abs(a / b)) })
		r.Std = r.Estimate.Combine(r.Fit.StdLog, stdOfLevel)
	}
}

func stdOfLevel(level, stdLog float64) float64 { return math.Abs(level) * stdLog }

// pinSinglePeriods takes the rounding error out of values that are known outright: stocks and locked periods.
func (l *layout) pinSinglePeriods(r *Result) {
	c, floor := l.constraints(), l.leastSize()
	for k, total := range c.totals {
		t, value := total.From, c.values[k]
		if t == total.To && total.Variance == 0 && isKept(r.Estimate.Values[t], value, floor) {
			r.Estimate.Values[t] = value
			if !math.IsNaN(r.Std.Values[t]) { // A method without a model of its errors has none here either.
				r.Std.Values[t] = 0
			}
		}
	}
}

// isKept reports whether a total agrees with its benchmark, whose size counts as at least floor.
func isKept(total, benchmark, floor float64) bool {
	return math.Abs(total-benchmark) <= Tolerance*max(math.Abs(benchmark), floor)
}

// leastSize stands in for the size of totals that are zero or nearly so.
func (l *layout) leastSize() float64 {
	largest := 0.0
	for _, b := range l.benchmarks {
		largest = max(largest, math.Abs(b.Value))
	}
	if largest == 0 {
		return 1
	}
	return 1e-5 * largest
}

func (l *layout) check(estimate series.Series) []CheckedTotal {
	checks, floor := make([]CheckedTotal, len(l.benchmarks)), l.leastSize()
	for k, b := range l.benchmarks {
		got := estimate.Total(b.Span, b.Aggregation)
		checks[k] = CheckedTotal{Benchmark: b, Result: got, Kept: isKept(got, b.Value, floor), Locked: l.isLocked(b)}
	}
	return checks
}

// Extrapolated gives the spans of the result before the first total and after the last.
func (r *Result) Extrapolated() []series.Span {
	from, to := r.Estimate.End(), r.Estimate.Start
	for _, total := range r.Totals {
		counted, _ := total.Aggregation.Covers(total.Span)
		from.Index = min(from.Index, counted.From.Index)
		to.Index = max(to.Index, counted.To.Index)
	}
	return slices.DeleteFunc([]series.Span{
		{From: r.Estimate.Start, To: from.Add(-1)}, {From: to.Add(1), To: r.Estimate.End()},
	}, func(s series.Span) bool { return s.Len() == 0 })
}
