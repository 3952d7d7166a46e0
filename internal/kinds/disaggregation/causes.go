package disaggregation

import (
	"context"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/stats/vintages"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// causes splits the revision since the baseline, by running the released specification on newer data.
func (r *run) causes(ctx context.Context) (vintages.Causes, error) {
	old := r.Baseline.Spec.(*Spec)
	if err := option.Validate(old.Options(r.Baseline.Inputs)); err != nil {
		return vintages.Causes{}, err
	}
	withIndicators := r.renewed(r.Baseline.Inputs, old.Indicators...)
	withTotals := r.renewed(withIndicators, old.Target)
	return vintages.Split(ctx, r.Baseline.Result(estimateKey), r.result.Estimate,
		r.releasedProblem(old, withIndicators), r.releasedProblem(old, withTotals))
}

// renewed returns the data with the present values of the named series.
func (r *run) renewed(data kind.Inputs, names ...string) kind.Inputs {
	data = slices.Clone(data)
	for i, input := range data {
		if now, ok := r.Inputs.Lookup(input.Name); ok && slices.Contains(names, input.Name) {
			data[i].Series = now
		}
	}
	return data
}

// releasedProblem is the baseline's specification on the given data, with the estimates that it held.
func (r *run) releasedProblem(old *Spec, data kind.Inputs) bench.Problem {
	baseline, p := r.Baseline, old.Problem(data)
	p.Model.Objective = bench.FixedParameters
	p.Model.Parameters = baseline.ParameterValues()
	p.Model.TrendOrigin = baseline.TrendOrigin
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
		p.Locked = baseline.Result(estimateKey).Over(series.Span{To: until})
	}
	return p
}

func (r *run) causeContent(ctx context.Context) (report.Content, error) {
	then, now := r.Baseline.Result(estimateKey), r.result.Estimate
	total := vintages.Revision(now, then).Trim()
	list := []report.Series{
		{Label: "Released", Series: then}, {Label: "Now", Series: now}, {Label: "Revision", Series: total},
	}
	lines := []report.Line{{Name: "Revision", Series: total, Role: report.Main}}
	add := func(label string, part series.Series) {
		list = append(list, report.Series{Label: label, Series: part})
		lines = append(lines, report.Line{Name: label, Series: part, Mark: report.Stacked})
	}
	var content report.Content
	if parts, err := r.causes(ctx); err != nil {
		content.Notes = []string{words.Sentence("the revision cannot be split, " +
			"because the released specification fails on the present data: " + err.Error())}
	} else {
		add("Revised indicators", parts.Indicators)
		add("New benchmarks", parts.Benchmarks)
		add("Parameters and specification", parts.Model)
	}
	content.Chart = &report.Chart{Panels: []report.Panel{{Rules: []float64{0}, Lines: lines}}}
	content.Tables = []report.Table{report.SeriesTable("Revisions", list...)}
	return content, ctx.Err()
}
