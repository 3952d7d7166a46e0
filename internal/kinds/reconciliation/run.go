package reconciliation

import (
	"errors"
	"math"

	"benchdesk/core/bench/reconcile"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/project/report"
)

// run is one reconciliation. Series are known by their places in names.
type run struct {
	*kind.Job
	spec   *Spec
	names  []string
	places map[string]int
	// rules are in the order of the problem's constraints.
	rules []rule
	// benchmarked holds the places of the series that have benchmarks.
	benchmarked map[int]bool
	problem     reconcile.Problem
	span        series.Span
	// years are those whose totals can be compared, whether or not they are kept.
	years       []series.Span
	aggregation series.Aggregation
	results     []series.Series
	// adjustments describe the series that may move, the most adjusted first.
	adjustments []adjustment
}

func reconcileSeries(j *kind.Job, s *Spec) error {
	r := &run{Job: j, spec: s, places: map[string]int{}, benchmarked: map[int]bool{}}
	r.problem.ByPeriod = map[reconcile.Cell]float64{}
	for _, step := range []func() error{
		r.readSums, r.readIdentities, r.placeBenchmarked, r.readSeries,
		r.readAlterability, r.readYears, r.readTotals, r.readMethod,
	} {
		if err := step(); err != nil {
			return err
		}
	}
	results, err := r.problem.Solve(j.Ctx)
	if found, ok := errors.AsType[reconcile.Contradictions](err); ok {
		return r.explain(found)
	}
	if errors.Is(err, reconcile.ErrNeedsRaking) {
		return methodOption.Wrap(err).WithFix(methodOption.Fix("Use raking", string(Raking)))
	}
	if err != nil {
		return err
	}
	r.results = results
	r.measureAdjustments()
	r.publish()
	r.judge()
	r.addViews()
	r.judgeBounds()
	return nil
}

// keptYears are those in which series keep their own totals, or meet their benchmarks.
func (r *run) keptYears() []series.Span {
	if r.problem.Kept == nil || r.problem.Settle {
		return nil
	}
	return r.years
}

func (r *run) publish() {
	for i, name := range r.names {
		result := report.Series{Key: name, Label: name, Series: r.results[i], Publish: true}
		r.Report.Series = append(r.Report.Series, result)
		for n, year := range r.keptYears() {
			if value := r.exactTotal(n, i); !math.IsNaN(value) {
				total := report.Total{Key: name, Span: year, Aggregation: r.aggregation, Value: value}
				r.Report.Totals = append(r.Report.Totals, total)
			}
		}
	}
	for _, k := range r.equalities() {
		r.Report.Sums = append(r.Report.Sums, r.check(r.rules[k]))
	}
}
