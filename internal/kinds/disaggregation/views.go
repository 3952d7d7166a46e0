package disaggregation

import (
	"context"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

const resultGroup = "Result"

var (
	estimatePage = kind.Page{ID: "estimate", Group: resultGroup, Title: "Estimate",
		Help: "The result, with each total drawn at the level of its periods. " +
			"The band allows for what was estimated, but not for shocks unlike any in the past."}
	totalsPage = kind.Page{ID: "totals", Group: resultGroup, Title: "Totals",
		Help: "Each total beside that of the result. It counts as kept if they agree to nine digits."}
)

func (r *run) resultViews() {
	r.View(estimatePage, r.estimateContent)
	if r.problem.Calendar != 0 {
		r.detailView()
	}
	r.TableView(totalsPage, func() []report.Table { return []report.Table{r.totalsTable()} })
}

func (r *run) estimateContent(ctx context.Context) (report.Content, error) {
	band, err := r.band(ctx)
	if err != nil {
		return report.Content{}, err
	}
	return report.Content{
		Chart:  &report.Chart{Title: r.Report.Name, Panels: []report.Panel{r.estimatePanel(band)}},
		Tables: []report.Table{r.estimateTable(band)},
		Notes:  slices.Concat(bandNotes(band), r.forecastNotes(), r.againstActual()),
	}, nil
}

// perTotal is a series with a value for each total, placed where the total falls in time.
func (r *run) perTotal(name string, value func(bench.CheckedTotal) float64) report.Line {
	line := report.Line{Name: name, Mark: report.Steps, Series: series.Missing(r.result.Estimate.Span())}
	if r.problem.Aggregation.IsStock() || r.lastTotal().Span.Len() == 1 {
		line.Mark = report.Points
	} else if r.problem.Shift == 0 && r.problem.Coverage.IsZero() {
		line.Series = series.Missing(r.problem.Target.Span())
	}
	for _, total := range r.result.Totals {
		counted, _ := total.Aggregation.Covers(total.Span)
		counted = counted.In(line.Freq())
		if !total.Period.IsZero() {
			copy(line.Values[counted.From.Sub(line.Start):], series.Constant(counted, value(total)).Values)
		}
	}
	line.Series = line.Trim()
	return line
}

// totalsLine draws each total at the level of its periods.
func (r *run) totalsLine() report.Line {
	name := "Totals"
	if r.problem.Aggregation == series.Sum && r.lastTotal().Span.Len() > 1 {
		name = "Totals, per " + r.problem.Frequency.Noun()
	}
	return r.perTotal(name, func(total bench.CheckedTotal) float64 {
		counted, weight := total.Aggregation.Covers(total.Span)
		return total.Value / weight / float64(counted.Len())
	})
}

func (r *run) estimatePanel(band report.Band) report.Panel {
	result := r.published
	panel := report.Panel{Levels: true, Extrapolated: r.marks().Spans(), Lines: []report.Line{
		{Name: "Estimate", Series: result.Estimate, Role: report.Main},
	}}
	for _, span := range forecastsAmong(r.marks()).Spans() {
		panel.Events = append(panel.Events, report.Event{Name: "Rests on a forecast", Span: span})
	}
	if r.problem.Calendar == 0 {
		panel.Lines = append(panel.Lines, r.totalsLine())
	}
	if actual := r.Series(r.spec.Actual); actual.Len() > 0 {
		actual = actual.Over(result.Estimate.Span()).Trim()
		panel.Lines = append(panel.Lines, report.Line{Name: "True values", Series: actual, Mark: report.Dashed})
	}
	if hasWidth(band) {
		panel.Bands = []report.Band{band}
	}
	return panel
}

func (r *run) estimateTable(band report.Band) report.Table {
	result := r.published
	list := []report.Series{
		{Label: "Estimate", Series: result.Estimate},
		{Label: "Growth, %", Series: result.Estimate.Growth(1)},
	}
	if result.Std.Trim().Len() > 0 {
		list = append(list, report.Series{Label: "Std. deviation", Series: result.Std})
	}
	if hasWidth(band) {
		list = append(list, r.bandResults(band)...)
	}
	if actual := r.Series(r.spec.Actual); actual.Freq() == result.Estimate.Freq() {
		list = append(list, report.Series{Label: "True values", Series: actual.Over(result.Estimate.Span())})
	}
	table := report.SeriesTable("Estimate", list...)
	table.Columns[2].Format = report.Percent
	table.Columns = append(table.Columns, r.remarks())
	return table
}

// remarks marks the periods that are locked, extrapolated or forecast.
func (r *run) remarks() report.Column {
	remarks := report.Texts("Remark")
	for i := range r.published.Estimate.Values {
		p := r.published.Estimate.Start.Add(i)
		remark := string(r.marks().At(p))
		if !math.IsNaN(r.problem.Locked.At(p.Last(r.problem.Frequency))) {
			remark = "locked"
		}
		remarks.Text = append(remarks.Text, remark)
	}
	return remarks
}

func (r *run) againstActual() []string {
	actual, estimate := r.Series(r.spec.Actual), r.published.Estimate
	var levels, growth bench.Errors
	levels.AddSpan(actual, estimate, estimate.Span())
	growth.AddSpan(actual.Growth(1), estimate.Growth(1), estimate.Span())
	if math.IsNaN(growth.Mean()) {
		return nil
	}
	return []string{fmt.Sprintf(
		"Against the true values, the root mean square error is %s%% in level and %s points in growth.",
		words.Fixed(levels.Relative(), 2), words.Fixed(growth.RootMeanSquare(), 2))}
}

func (r *run) totalsTable() report.Table {
	table := report.Table{Title: "Totals", Columns: []report.Column{
		report.Texts("Total of"),
		report.Numbers("Benchmark", report.Aligned),
		report.Numbers("Result", report.Aligned),
		report.Numbers("Difference", report.Significant),
	}}
	verdicts := report.Texts("Kept")
	for _, total := range r.result.Totals {
		gap, verdict := total.Result-total.Value, "NO"
		switch {
		case total.Kept:
			gap, verdict = 0, "yes"
		case total.Locked:
			verdict = "no: locked"
		case !total.Binds():
			verdict = "no: may move"
		}
		appendRow(&table, r.labelOf(total), total.Value, total.Result, gap)
		verdicts.Text = append(verdicts.Text, verdict)
	}
	table.Columns = append(table.Columns, verdicts)
	return table
}
