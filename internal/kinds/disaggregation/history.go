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
	"benchdesk/internal/kind/views"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

const revisionGroup = "Revisions"

var (
	vintagesPage = kind.Page{
		ID: "revision-estimates", Group: revisionGroup, Title: "Successive estimates", Costly: true,
		Help: "What would have been estimated with the last totals withheld, " +
			"each line up to one period of totals ahead."}
	revisionErrorsPage = kind.Page{
		ID: "revision-errors", Group: revisionGroup, Title: "Revision errors", Costly: true,
		Help: "The final estimate less the earlier one, " +
			"over the last period that had a total and the first that had none."}
	coefficientPathsPage = kind.Page{
		ID: "revision-coefficients", Group: revisionGroup, Title: "Coefficients", Costly: true,
		Help: "The coefficients by the last total that was used."}
	parameterPathsPage = kind.Page{
		ID: "revision-parameters", Group: revisionGroup, Title: "Parameters", Costly: true,
		Help: "The parameters by the last total that was used. Jumps here cause revisions everywhere."}
)

// revisionHistory is the vintages, with a word on why there are fewer than were asked for.
type revisionHistory struct {
	vintages []bench.Vintage
	notes    []string
}

// depth is the number of re-estimations wanted, and the fewest totals for one.
func (r *run) depth() (count, fewest int) {
	return revisionsOption.Of(r.spec.Revisions), revisionMinimumOption.Of(r.spec.RevisionMinimum)
}

func (r *run) tooShort() []string {
	_, fewest := r.depth()
	return []string{fmt.Sprintf("There are too few totals to withhold any: at least %d must be left. "+
		"That number is under %s, among the options.", fewest, historySection)}
}

func (r *run) history(ctx context.Context) (revisionHistory, error) {
	p := r.problem
	if fit := r.result.Fit; fit != nil && !reestimateOption.Of(r.spec.RevisionReestimate) {
		p.Model.Objective = bench.FixedParameters
		p.Model.Parameters = fit.ParameterValues()
	}
	count, fewest := r.depth()
	past, err := bench.History(ctx, p, count, fewest)
	h := revisionHistory{vintages: past}
	if err != nil {
		h.notes = []string{words.Sentence(fmt.Sprintf(
			"the history stops after %d of its %d steps, because on fewer totals %v", len(past), count, err))}
	} else if past == nil {
		h.notes = r.tooShort()
	}
	return h, ctx.Err()
}

func (r *run) revisionViews() {
	history := kind.Shared(r.history)
	add := func(page kind.Page, build func([]bench.Vintage) report.Content) {
		r.View(page, func(ctx context.Context) (content report.Content, err error) {
			h, err := history(ctx)
			if h.vintages != nil {
				content = build(h.vintages)
			}
			content.Notes = h.notes
			return content, err
		})
	}
	add(vintagesPage, r.vintageChart)
	add(revisionErrorsPage, r.vintageErrors)
	fit := r.result.Fit
	if fit != nil && fit.Covariance.Rows > 0 {
		add(coefficientPathsPage, func(past []bench.Vintage) report.Content {
			return r.vintagePaths(past, "Coefficient", coefficientsOf)
		})
	}
	if fit != nil && fit.Parameters != nil {
		add(parameterPathsPage, func(past []bench.Vintage) report.Content {
			return r.vintagePaths(past, "Parameter", parametersOf)
		})
	}
}

func coefficientsOf(fit *bench.Fit) (list []report.Estimate) {
	for _, c := range fit.Coefficients {
		list = append(list, report.Parameter(c.Name, c.Value, c.StdError))
	}
	return list
}

func parametersOf(fit *bench.Fit) (list []report.Estimate) {
	for _, p := range fit.Parameters {
		list = append(list, report.Parameter(views.Symbol(p.Name), p.Value, math.NaN()))
	}
	return list
}

func (r *run) vintageChart(past []bench.Vintage) report.Content {
	from := past[0].Recent.From
	final := r.result.Estimate.Over(series.Span{From: from}).Trim()
	panel := report.Panel{
		Levels: true, Extrapolated: r.result.Extrapolated(),
		Lines: []report.Line{{Name: "Final", Series: final, Role: report.Main}},
	}
	list := []report.Series{{Label: "Final", Series: final}}
	for _, v := range past {
		listed := v.Estimate.Over(series.Span{From: from, To: v.Ahead.To}).Trim()
		drawn := v.Estimate.Over(series.Span{From: v.Recent.From, To: v.Ahead.To}).Trim()
		panel.Lines = append(panel.Lines, report.Line{Name: "Earlier estimates", Series: drawn})
		list = append(list, report.Series{Label: "Totals to " + v.Last.String(), Series: listed})
	}
	return report.Content{
		Chart:  &report.Chart{Panels: []report.Panel{panel}},
		Tables: []report.Table{report.SeriesTable("Successive estimates", list...)},
	}
}

func (r *run) vintageErrors(past []bench.Vintage) report.Content {
	recent := func(v bench.Vintage) series.Span { return v.Recent }
	ahead := func(v bench.Vintage) series.Span { return v.Ahead }
	return report.Content{Tables: []report.Table{
		r.errorTable("Over the last "+r.totalNoun()+" with a total", past, recent),
		r.errorTable("Over the first "+r.totalNoun()+" of forecasts", past, ahead),
	}}
}

func (r *run) errorTable(title string, past []bench.Vintage, span func(bench.Vintage) series.Span) report.Table {
	table := report.Table{Title: title, Columns: []report.Column{
		report.Texts("Totals to"),
		report.Numbers("Mean", report.Aligned),
		report.Numbers("Mean absolute", report.Aligned),
		report.Numbers("Mean absolute, %", report.Percent),
		report.Numbers("Root mean square", report.Aligned),
	}}
	row := func(label string, of ...bench.Vintage) {
		var e bench.Errors
		for _, v := range of {
			e.AddSpan(r.result.Estimate, v.Estimate, span(v))
		}
		mean := arith.BeyondRounding(e.Mean(), r.result.Estimate.At(span(of[0]).To))
		appendRow(&table, label, mean, e.MeanAbsolute(), e.MeanPercent(), e.RootMeanSquare())
	}
	row("All", past...)
	for _, v := range slices.Backward(past) {
		row(v.Last.String(), v)
	}
	return table
}

// appendRow adds a label to the first column of a table, and numbers to those that follow it.
func appendRow(t *report.Table, label string, numbers ...float64) {
	t.Columns[0].Text = append(t.Columns[0].Text, label)
	for i, x := range numbers {
		t.Columns[i+1].Numbers = append(t.Columns[i+1].Numbers, x)
	}
}

// vintagePaths draws a panel for each estimate of the final fit, through the vintages.
func (r *run) vintagePaths(past []bench.Vintage, name string, of func(*bench.Fit) []report.Estimate) report.Content {
	final := bench.Vintage{Result: r.result, Last: r.lastTotal().Period}
	all := append(slices.Clip(past), final)
	span := series.Span{From: past[0].Last, To: final.Last}
	chart := &report.Chart{}
	for _, wanted := range of(final.Fit) {
		values, errs := series.Missing(span), series.Missing(span)
		for _, v := range all {
			t := v.Last.Sub(span.From)
			for _, e := range of(v.Fit) {
				if e.Name == wanted.Name {
					values.Values[t], errs.Values[t] = e.Value, e.StdError
				}
			}
		}
		values, errs = r.closeUp(values), r.closeUp(errs)
		line := report.Line{Name: name, Series: values, Mark: report.Joined, Role: report.Main}
		panel := report.Panel{Title: wanted.Name, Lines: []report.Line{line}}
		if errs.Trim().Len() > 0 {
			panel.Bands = []report.Band{report.BandAround(bandName, name, values, errs, arith.Z95)}
		}
		chart.Panels = append(chart.Panels, panel)
	}
	return report.Content{Chart: chart}
}
