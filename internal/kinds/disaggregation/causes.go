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

// The causes of a revision, in the order in which they are taken.
const (
	indicatorsCause = "Revised indicators"
	forecastsCause  = "Forecasts replaced"
	benchmarksCause = "New benchmarks"
	modelCause      = "Parameters and specification"
)

// causes splits the revision since the baseline, by running the released specification on newer data.
func (r *run) causes(ctx context.Context) (labels []string, parts []series.Series, err error) {
	old, then := r.Baseline.Spec.(*Spec), r.Baseline.Inputs
	if err := option.Validate(old.Options(then)); err != nil {
		return nil, nil, err
	}
	_, released, err := old.prepare(then)
	if err != nil {
		return nil, nil, err
	}
	var steps []bench.Problem
	for _, names := range [][]string{old.Indicators, append(slices.Clip(old.Indicators), old.Target)} {
		p, _, err := old.prepare(r.renewed(then, names...))
		if err != nil {
			return nil, nil, err
		}
		steps = append(steps, r.asReleased(old, p))
	}
	labels = []string{indicatorsCause, benchmarksCause, modelCause}
	if p, found := withForecasts(steps[0], released, then); found {
		steps = slices.Insert(steps, 0, p)
		labels = slices.Insert(labels, 1, forecastsCause)
	}
	parts, err = vintages.Split(ctx, r.Baseline.Result(estimateKey), r.published.Estimate, steps...)
	return labels, parts, err
}

// withForecasts puts the forecasts of a release back into the present indicators, and reports whether it had any.
// They are those that the analysis supplied, and those that came marked from a formula or another analysis.
func withForecasts(p bench.Problem, released []guide, inputs kind.Inputs) (_ bench.Problem, found bool) {
	p.Indicators = slices.Clone(p.Indicators)
	for i, g := range released {
		input := inputs[slices.Index(inputs.Names(), g.Name)]
		marks := append(forecastsAmong(input.Marks), forecastMarks(g.supplied)...)
		if spans := marks.Over(g.Span()).Spans(); spans != nil {
			p.Indicators[i].Series = vintages.KeepForecasts(p.Indicators[i].Series, g.Series, spans)
			found = true
		}
	}
	return p, found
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

// asReleased gives a problem of the baseline's specification the estimates that the baseline held.
func (r *run) asReleased(old *Spec, p bench.Problem) bench.Problem {
	baseline := r.Baseline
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
		p.Locked = baseline.Result(solvedKey(p)).Over(series.Span{To: until})
	}
	return p
}

func (r *run) causeContent(ctx context.Context) (report.Content, error) {
	then, now := r.Baseline.Result(estimateKey), r.published.Estimate
	total := vintages.Revision(now, then).Trim()
	list := []report.Series{
		{Label: "Released", Series: then}, {Label: "Now", Series: now}, {Label: "Revision", Series: total},
	}
	lines := []report.Line{{Name: "Revision", Series: total, Role: report.Main}}
	var content report.Content
	labels, parts, err := r.causes(ctx)
	if err != nil {
		content.Notes = []string{words.Sentence("the revision cannot be split, " +
			"because the released specification fails on the present data: " + err.Error())}
	}
	for i, part := range parts {
		list = append(list, report.Series{Label: labels[i], Series: part})
		lines = append(lines, report.Line{Name: labels[i], Series: part, Mark: report.Stacked})
	}
	content.Chart = &report.Chart{Panels: []report.Panel{{Rules: []float64{0}, Lines: lines}}}
	content.Tables = []report.Table{report.SeriesTable("Revisions", list...)}
	return content, ctx.Err()
}
