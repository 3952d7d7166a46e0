package disaggregation

import (
	"context"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// moved is how far figures have moved, and 0 where that is only rounding.
func moved(now, then series.Series) series.Series {
	return now.Combine(then, func(x, y float64) float64 { return arith.BeyondRounding(x-y, x) })
}

// revisionCauses splits a revision. The three parts add up to it.
type revisionCauses struct{ indicators, benchmarks, model series.Series }

// causes reruns the released specification at its released parameters, first with the present indicators
// and then with the present totals too. What is left is due to the parameters and the specification.
// The indicators go first because a new total needs indicators that cover it.
func (r *run) causes(ctx context.Context) (revisionCauses, error) {
	baseline := r.Baseline
	old, released := baseline.Spec.(*Spec), baseline.Result("estimate")
	data := slices.Clone(baseline.Inputs)
	if err := option.Validate(old.Options(data)); err != nil {
		return revisionCauses{}, err
	}
	rerun := func(renewed ...string) (series.Series, error) {
		for i, s := range data {
			if now, ok := r.Inputs.Lookup(s.Name); ok && slices.Contains(renewed, s.Name) {
				data[i] = kind.Input{Name: s.Name, Series: now}
			}
		}
		result, err := bench.Disaggregate(ctx, r.releasedProblem(old, data))
		if err != nil {
			return series.Series{}, err
		}
		return result.Estimate.Over(released.Span()), nil
	}
	withIndicators, err := rerun(old.Indicators...)
	if err != nil {
		return revisionCauses{}, err
	}
	withTotals, err := rerun(old.Target)
	return revisionCauses{moved(withIndicators, released), moved(withTotals, withIndicators), moved(r.result.Estimate.Over(released.Span()), withTotals)}, err
}

// releasedProblem is the baseline's specification on the given data, with the estimates that it held.
func (r *run) releasedProblem(old *Spec, data kind.Inputs) bench.Problem {
	baseline, p := r.Baseline, old.Problem(data)
	p.Model.Objective, p.Model.Parameters, p.Model.TrendOrigin = bench.FixedParameters, baseline.ParameterValues(), baseline.TrendOrigin
	p.Model.Known = map[string]float64{}
	for _, c := range baseline.Coefficients {
		if c.Held {
			p.Model.Known[c.Name] = c.Value
		}
	}
	// A forecast ratio lapses when its total arrives.
	if then, _ := baseline.Inputs.Lookup(old.Target); p.Target.Trim().End() != then.Trim().End() {
		p.Adjustment.NextRatio = 0
	}
	// Periods that are locked to this release now cannot have been revised by any cause.
	until := old.LockUntil
	if !until.IsZero() {
		until = p.Subperiods(until).To
	}
	if r.Source == baseline && r.problem.Locked.Len() > 0 {
		if end := r.problem.Locked.End(); until.IsZero() || until.Index < end.Index {
			until = end
		}
	}
	if !until.IsZero() {
		p.Locked = baseline.Result("estimate").Over(series.Span{To: until})
	}
	return p
}

func (r *run) causeContent(ctx context.Context) (report.Content, error) {
	then, now := r.Baseline.Result("estimate"), r.result.Estimate
	total := moved(now, then).Trim()
	list := []report.Series{{Label: "Released", Series: then}, {Label: "Now", Series: now}, {Label: "Revision", Series: total}}
	panel := report.Panel{Rules: []float64{0}, Lines: []report.Line{{Name: "Revision", Series: total, Role: report.Main}}}
	var notes []string
	if c, err := r.causes(ctx); err != nil {
		notes = []string{words.Sentence("the revision cannot be split, because the released specification fails on the present data: " + err.Error())}
	} else {
		for _, part := range []report.Series{
			{Label: "Revised indicators", Series: c.indicators}, {Label: "New benchmarks", Series: c.benchmarks}, {Label: "Parameters and specification", Series: c.model},
		} {
			list, panel.Lines = append(list, part), append(panel.Lines, report.Line{Name: part.Label, Series: part.Series, Mark: report.Stacked})
		}
	}
	return report.Content{Chart: &report.Chart{Panels: []report.Panel{panel}}, Tables: []report.Table{report.SeriesTable("Revisions", list...)}, Notes: notes}, ctx.Err()
}
