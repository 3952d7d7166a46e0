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
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

const (
	resultGroup = "Result"
	bandName    = "95% band"
)

var (
	estimatePage = kind.Page{ID: "estimate", Group: resultGroup, Title: "Estimate",
		Help: "The result, with each total drawn at the level of its periods. The band takes the parameters as known."}
	totalsPage = kind.Page{ID: "totals", Group: resultGroup, Title: "Totals",
		Help: "Each total beside that of the result. It counts as kept if they agree to nine digits."}
)

func (r *run) resultViews() {
	r.View(estimatePage, r.estimateContent)
	r.TableView(totalsPage, func() []report.Table { return []report.Table{r.totalsTable()} })
}

func (r *run) estimateContent(context.Context) (report.Content, error) {
	return report.Content{
		Chart:  &report.Chart{Title: r.Report.Name, Panels: []report.Panel{r.estimatePanel()}},
		Tables: []report.Table{r.estimateTable()},
		Notes:  r.againstActual(),
	}, nil
}

// perTotal is a series with a value for each total, placed where the total falls in time.
func (r *run) perTotal(name string, value func(bench.CheckedTotal) float64) report.Line {
	line := report.Line{Name: name, Mark: report.Steps, Series: series.Missing(r.result.Estimate.Span())}
	if r.problem.Aggregation.IsStock() {
		line.Mark = report.Points
	} else if r.problem.Shift == 0 {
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

func (r *run) estimatePanel() report.Panel {
	result, name := r.result, "Totals"
	if r.problem.Aggregation == series.Sum {
		name = "Totals, per " + r.problem.Frequency.Noun()
	}
	panel := report.Panel{Levels: true, Extrapolated: result.Extrapolated(), Lines: []report.Line{
		{Name: "Estimate", Series: result.Estimate, Role: report.Main},
		r.perTotal(name, func(total bench.CheckedTotal) float64 {
			counted, weight := total.Aggregation.Covers(total.Span)
			return total.Value / weight / float64(counted.Len())
		}),
	}}
	if actual := r.Series(r.spec.Actual); actual.Len() > 0 {
		actual = actual.Over(result.Estimate.Span()).Trim()
		panel.Lines = append(panel.Lines, report.Line{Name: "True values", Series: actual, Mark: report.Dashed})
	}
	if result.Std.Trim().Len() > 0 {
		panel.Bands = []report.Band{r.band()}
	}
	return panel
}

func (r *run) band() report.Band {
	if !r.inLogs() {
		return report.BandAround(bandName, "Estimate", r.result.Estimate, r.result.Std, arith.Z95)
	}
	band := report.BandAround(bandName, "Estimate", r.result.Estimate.Map(math.Log), r.result.Fit.StdLog, arith.Z95)
	band.Lower, band.Upper = band.Lower.Map(math.Exp), band.Upper.Map(math.Exp)
	return band
}

func (r *run) estimateTable() report.Table {
	result := r.result
	list := []report.Series{
		{Label: "Estimate", Series: result.Estimate},
		{Label: "Growth, %", Series: result.Estimate.Growth(1)},
	}
	if band := r.band(); result.Std.Trim().Len() > 0 {
		list = append(list,
			report.Series{Label: "Std. deviation", Series: result.Std},
			report.Series{Label: "Lower 95%", Series: band.Lower},
			report.Series{Label: "Upper 95%", Series: band.Upper})
	}
	if actual := r.Series(r.spec.Actual); actual.Freq() == r.problem.Frequency {
		list = append(list, report.Series{Label: "True values", Series: actual.Over(result.Estimate.Span())})
	}
	table := report.SeriesTable("Estimate", list...)
	table.Columns[2].Format = report.Percent
	table.Columns = append(table.Columns, r.remarks())
	return table
}

// remarks marks the periods that are locked or extrapolated.
func (r *run) remarks() report.Column {
	remarks, outside := report.Texts("Remark"), r.result.Extrapolated()
	for i := range r.result.Estimate.Values {
		remark, p := "", r.result.Estimate.Start.Add(i)
		if !math.IsNaN(r.problem.Locked.At(p)) {
			remark = "locked"
		} else if slices.ContainsFunc(outside, func(s series.Span) bool { return s.Contains(p) }) {
			remark = "extrapolated"
		}
		remarks.Text = append(remarks.Text, remark)
	}
	return remarks
}

func (r *run) againstActual() []string {
	actual, estimate := r.Series(r.spec.Actual), r.result.Estimate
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
		appendRow(&table, total.Label(), total.Value, total.Result, gap)
		verdicts.Text = append(verdicts.Text, verdict)
	}
	table.Columns = append(table.Columns, verdicts)
	return table
}
