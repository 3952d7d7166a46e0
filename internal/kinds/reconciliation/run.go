package reconciliation

import (
	"errors"

	"benchdesk/core/bench/reconcile"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/project/report"
)

// run is one reconciliation. Series are known by their places in names.
type run struct {
	*kind.Job
	spec    *Spec
	names   []string
	problem reconcile.Problem
	span    series.Span
	// years are those whose totals can be compared, whether or not they are kept.
	years       []series.Span
	aggregation series.Aggregation
	results     []series.Series
	// adjustments describe the series that may move, the most adjusted first.
	adjustments []adjustment
}

func reconcileSeries(j *kind.Job, s *Spec) error {
	r := &run{Job: j, spec: s}
	for _, step := range []func() error{r.readSums, r.readAlterability, r.readSeries, r.readYears, r.readMethod} {
		if err := step(); err != nil {
			return err
		}
	}
	results, err := r.problem.Solve(j.Ctx)
	if found, ok := errors.AsType[reconcile.Contradictions](err); ok {
		return r.explain(found)
	}
	if err != nil {
		return err
	}
	r.results = results
	r.measureAdjustments()
	r.publish()
	r.judge()
	r.addViews()
	return nil
}

// keptYears are those in which every series keeps the total that it came with.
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
		for _, year := range r.keptYears() {
			value := r.problem.Series[i].Total(year, r.aggregation)
			total := report.Total{Key: name, Span: year, Aggregation: r.aggregation, Value: value}
			r.Report.Totals = append(r.Report.Totals, total)
		}
	}
	for _, row := range r.spec.Totals {
		r.Report.Sums = append(r.Report.Sums, report.Sum{Total: row.Total, Parts: row.Parts})
	}
}
