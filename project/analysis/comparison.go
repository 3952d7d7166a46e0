package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/spec"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/project/report"
)

const releaseGroup = "Release"

// revision is one published result, then and now.
type revision struct {
	label     string
	then, now series.Series
}

func minus(a, b series.Series) series.Series {
	return a.Combine(b, func(x, y float64) float64 { return x - y })
}

// largest is the largest revision in per cent, and its period. A series that crosses zero is measured
// against its mean size, not against each value, and one that was all zero against its mean size now.
func (r revision) largest() (percent float64, at series.Period) {
	values := present(r.then.Values)
	if len(values) == 0 {
		return 0, at
	}
	meanSize, lowest, highest := 0.0, slices.Min(values), slices.Max(values)
	if lowest == 0 && highest == 0 {
		values = present(r.now.Values)
	}
	if lowest <= 0 && highest >= 0 {
		for _, v := range values {
			meanSize += math.Abs(v) / float64(len(values))
		}
	}
	for i, then := range r.then.Values {
		p := r.then.Start.Add(i)
		if change := 100 * quotient(r.now.At(p)-then, max(math.Abs(then), meanSize)); math.Abs(change) > math.Abs(percent) {
			percent, at = change, p
		}
	}
	return percent, at
}

// compareWithRelease adds the views and the warning of revisions since the baseline.
func (j *job) compareWithRelease() {
	baseline := j.releases.baseline
	if baseline.Released == nil {
		if baseline.release != "" {
			j.report.Notef("The release %q does not hold this analysis, so its revisions are not checked.", baseline.release)
		}
		return
	}
	var revisions []revision
	var worst float64
	var where string
	for _, s := range j.report.Series {
		r := revision{s.Label, baseline.result(s.Key), s.Series}
		if !s.Publish || r.then.Freq() != s.Freq() {
			continue
		}
		revisions = append(revisions, r)
		if percent, at := r.largest(); math.Abs(percent) > math.Abs(worst) {
			if worst, where = percent, at.String(); len(baseline.Results) > 1 {
				where += " (" + s.Label + ")"
			}
		}
	}
	if revisions == nil {
		j.report.Notef("The release %q has no results of this frequency to compare with.", baseline.release)
		return
	}
	j.report.Figures = append(j.report.Figures, report.Figure{Key: LargestRevision, Label: "Largest revision since the release, %", Value: worst})
	if math.Abs(worst) > j.releases.threshold {
		j.report.Add(report.Message{Level: report.Warning, Cause: report.LargeRevision, View: "release-revisions",
			Text: fmt.Sprintf("Revised by %+.2f%% in %s since the release %q.", worst, where, baseline.release)})
	}
	j.comparisonViews(revisions, baseline.release)
}

// LargestRevision is the key of the figure that a comparison with a release adds to a report.
const LargestRevision = "largest_revision"

func (j *job) comparisonViews(revisions []revision, release string) {
	chart := func(units string, panel func(revision) report.Panel) func() report.Chart {
		return func() report.Chart {
			c := report.Chart{Units: units}
			for i, r := range revisions {
				if c.Panels = append(c.Panels, panel(r)); len(revisions) > 1 {
					c.Panels[i].Title = strings.TrimSuffix(r.label, "/estimate")
				}
			}
			return c
		}
	}
	bars := func(name string, s series.Series) report.Panel {
		return report.Panel{Rules: []float64{0}, Lines: []report.Line{{Name: name, Series: s, Mark: report.Bars, Role: report.Main}}}
	}
	revised := page{id: "release-revisions", group: releaseGroup, title: "Revisions", help: "The present figures less the released ones."}
	if d := j.disaggregation; d != nil {
		revised.help += " The causes are taken in turn: indicators, then totals, then parameters and specification. The parts add up."
		j.view(revised, d.causeContent)
	} else {
		j.chartView(revised, chart("", func(r revision) report.Panel { return bars("Revision", minus(r.now, r.then)) }))
	}
	j.chartView(page{id: "release-levels", group: releaseGroup, title: "Then and now", help: "The present figures beside the released ones."},
		chart("", func(r revision) report.Panel {
			return report.Panel{Levels: true, Lines: []report.Line{{Name: "Now", Series: r.now, Role: report.Main}, {Name: release, Series: r.then, Mark: report.Dashed}}}
		}))
	j.chartView(page{id: "release-growth", group: releaseGroup, title: "Revisions to growth", help: "Present growth on the previous period less the released growth."},
		chart("Percentage points", func(r revision) report.Panel {
			return bars("Revision to growth", minus(r.now.Growth(1), r.then.Growth(1)))
		}))
}

// moved is how far figures have moved, and 0 where that is only rounding.
func moved(now, then series.Series) series.Series {
	return now.Combine(then, func(x, y float64) float64 { return beyondRounding(x-y, x) })
}

// revisionCauses splits a revision. The three parts add up to it.
type revisionCauses struct{ indicators, benchmarks, model series.Series }

// causes reruns the released specification at its released parameters, first with the present indicators
// and then with the present totals too. What is left is due to the parameters and the specification.
// The indicators go first because a new total needs indicators that cover it.
func (r *disaggregationRun) causes(ctx context.Context) (revisionCauses, error) {
	baseline := r.releases.baseline
	old, released := baseline.Analysis.Spec.(*spec.Disaggregation), baseline.result("estimate")
	data := inputs(slices.Clone(baseline.Inputs))
	if err := option.Validate(old.Options(data)); err != nil {
		return revisionCauses{}, err
	}
	rerun := func(renewed ...string) (series.Series, error) {
		for i, s := range data {
			if now, ok := r.inputs.Lookup(s.Name); ok && slices.Contains(renewed, s.Name) {
				data[i] = project.Series{Name: s.Name, Series: now}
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
func (r *disaggregationRun) releasedProblem(old *spec.Disaggregation, data inputs) bench.Problem {
	baseline, p := r.releases.baseline, old.Problem(data)
	p.Model.Objective, p.Model.Parameters, p.Model.TrendOrigin = bench.FixedParameters, baseline.parameters(), baseline.TrendOrigin
	p.Model.Known = map[string]float64{}
	for _, c := range baseline.Coefficients {
		if c.Held {
			p.Model.Known[c.Name] = c.Value
		}
	}
	// A forecast ratio lapses when its total arrives.
	if then, _ := inputs(baseline.Inputs).Lookup(old.Target); p.Target.Trim().End() != then.Trim().End() {
		p.Adjustment.NextRatio = 0
	}
	// Periods that are locked to this release now cannot have been revised by any cause.
	until := old.LockUntil
	if !until.IsZero() {
		until = p.Subperiods(until).To
	}
	if r.releases.source == baseline && r.problem.Locked.Len() > 0 {
		if end := r.problem.Locked.End(); until.IsZero() || until.Index < end.Index {
			until = end
		}
	}
	if !until.IsZero() {
		p.Locked = baseline.result("estimate").Over(series.Span{To: until})
	}
	return p
}

func (r *disaggregationRun) causeContent(ctx context.Context) (report.Content, error) {
	then, now := r.releases.baseline.result("estimate"), r.result.Estimate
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
