package disaggregation

import (
	"context"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kind/views"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// revisionHistory is the vintages, with a word on why there are fewer than were asked for.
type revisionHistory struct {
	vintages []bench.Vintage
	notes    []string
}

// depth is the number of re-estimations wanted, and the fewest totals for one.
func (r *run) depth() (count, fewest int) {
	return option.Or(r.spec.Revisions, DefaultRevisions), option.Or(r.spec.RevisionMinimum, DefaultRevisionMinimum)
}

func (r *run) tooShort() []string {
	_, fewest := r.depth()
	return []string{fmt.Sprintf("There are too few totals to withhold any: at least %d must be left. That number is under Revision history, among the options.", fewest)}
}

func (r *run) history(ctx context.Context) (h revisionHistory, err error) {
	p := r.problem
	if fit := r.result.Fit; fit != nil && !option.Or(r.spec.RevisionReestimate, true) {
		p.Model.Objective, p.Model.Parameters = bench.FixedParameters, fit.ParameterValues()
	}
	count, fewest := r.depth()
	if h.vintages, err = bench.History(ctx, p, count, fewest); err != nil && ctx.Err() == nil {
		h.notes = []string{words.Sentence(fmt.Sprintf("the history stops after %d of its %d steps, because on fewer totals %v", len(h.vintages), count, err))}
	} else if h.vintages == nil {
		h.notes = r.tooShort()
	}
	return h, ctx.Err()
}

func (r *run) revisionViews() {
	history := kind.Shared(r.history)
	add := func(id, title, help string, build func([]bench.Vintage) report.Content) {
		r.View(kind.Page{ID: id, Group: "Revisions", Title: title, Help: help, Costly: true}, func(ctx context.Context) (content report.Content, err error) {
			h, err := history(ctx)
			if h.vintages != nil {
				content = build(h.vintages)
			}
			content.Notes = h.notes
			return content, err
		})
	}
	add("revision-estimates", "Successive estimates", "What would have been estimated with the last totals withheld, each line up to one period of totals ahead.", r.vintageChart)
	add("revision-errors", "Revision errors", "The final estimate less the earlier one, over the last period that had a total and the first that had none.", r.vintageErrors)
	if fit := r.result.Fit; fit != nil && fit.Covariance.Rows > 0 {
		add("revision-coefficients", "Coefficients", "The coefficients by the last total that was used.", func(vintages []bench.Vintage) report.Content {
			return r.vintagePaths(vintages, "Coefficient", func(f *bench.Fit) (list []report.Estimate) {
				for _, c := range f.Coefficients {
					list = append(list, report.Parameter(c.Name, c.Value, c.StdError))
				}
				return list
			})
		})
	}
	if fit := r.result.Fit; fit != nil && fit.Parameters != nil {
		add("revision-parameters", "Parameters", "The parameters by the last total that was used. Jumps here cause revisions everywhere.", func(vintages []bench.Vintage) report.Content {
			return r.vintagePaths(vintages, "Parameter", func(f *bench.Fit) (list []report.Estimate) {
				for _, p := range f.Parameters {
					list = append(list, report.Parameter(views.Symbol(p.Name), p.Value, math.NaN()))
				}
				return list
			})
		})
	}
}

func (r *run) vintageChart(vintages []bench.Vintage) report.Content {
	shown := series.Span{From: vintages[0].Recent.From}
	final := r.result.Estimate.Over(shown).Trim()
	panel := report.Panel{Levels: true, Extrapolated: r.result.Extrapolated(), Lines: []report.Line{{Name: "Final", Series: final, Role: report.Main}}}
	list := []report.Series{{Label: "Final", Series: final}}
	for _, v := range vintages {
		panel.Lines = append(panel.Lines, report.Line{Name: "Earlier estimates", Series: v.Estimate.Over(series.Span{From: v.Recent.From, To: v.Ahead.To}).Trim()})
		list = append(list, report.Series{Label: "Totals to " + v.Last.String(), Series: v.Estimate.Over(series.Span{From: shown.From, To: v.Ahead.To}).Trim()})
	}
	return report.Content{Chart: &report.Chart{Panels: []report.Panel{panel}}, Tables: []report.Table{report.SeriesTable("Successive estimates", list...)}}
}

func (r *run) vintageErrors(vintages []bench.Vintage) report.Content {
	table := func(title string, span func(bench.Vintage) series.Span) report.Table {
		t := report.Table{Title: title, Columns: []report.Column{
			report.Texts("Totals to"), report.Numbers("Mean", report.Aligned), report.Numbers("Mean absolute", report.Aligned),
			report.Numbers("Mean absolute, %", report.Percent), report.Numbers("Root mean square", report.Aligned),
		}}
		row := func(label string, of ...bench.Vintage) {
			var e bench.Errors
			for _, v := range of {
				e.AddSpan(r.result.Estimate, v.Estimate, span(v))
			}
			appendRow(&t, label, arith.BeyondRounding(e.Mean(), r.result.Estimate.At(span(of[0]).To)), e.MeanAbsolute(), e.MeanPercent(), e.RootMeanSquare())
		}
		row("All", vintages...)
		for _, v := range slices.Backward(vintages) {
			row(v.Last.String(), v)
		}
		return t
	}
	low := r.problem.Target.Freq().Noun()
	return report.Content{Tables: []report.Table{
		table("Over the last "+low+" with a total", func(v bench.Vintage) series.Span { return v.Recent }),
		table("Over the first "+low+" of forecasts", func(v bench.Vintage) series.Span { return v.Ahead }),
	}}
}

// appendRow adds a label to the first column of a table, and numbers to those that follow it.
func appendRow(t *report.Table, label string, numbers ...float64) {
	t.Columns[0].Text = append(t.Columns[0].Text, label)
	for i, x := range numbers {
		t.Columns[i+1].Numbers = append(t.Columns[i+1].Numbers, x)
	}
}

// vintagePaths draws a panel for each estimate of the final fit, through the vintages.
func (r *run) vintagePaths(vintages []bench.Vintage, name string, estimates func(*bench.Fit) []report.Estimate) report.Content {
	final := bench.Vintage{Result: r.result, Last: r.result.Totals[len(r.result.Totals)-1].Period}
	span, chart := series.Span{From: vintages[0].Last, To: final.Last}, &report.Chart{}
	for _, wanted := range estimates(final.Fit) {
		values, errs := series.Missing(span), series.Missing(span)
		for _, v := range append(slices.Clip(vintages), final) {
			for _, e := range estimates(v.Fit) {
				if t := v.Last.Sub(span.From); e.Name == wanted.Name {
					values.Values[t], errs.Values[t] = e.Value, e.StdError
				}
			}
		}
		panel := report.Panel{Title: wanted.Name, Lines: []report.Line{{Name: name, Series: values, Mark: report.Joined, Role: report.Main}}}
		if errs.Trim().Len() > 0 {
			panel.Bands = []report.Band{report.BandAround("95% band", name, values, errs, arith.Z95)}
		}
		chart.Panels = append(chart.Panels, panel)
	}
	return report.Content{Chart: chart}
}
