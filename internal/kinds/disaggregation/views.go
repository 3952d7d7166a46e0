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
	"benchdesk/project/report"
)

func (r *run) resultViews() {
	const group = "Result"
	r.View(kind.Page{ID: "estimate", Group: group, Title: "Estimate",
		Help: "The result, with each total drawn at the level of its periods. The band takes the parameters as known."},
		func(context.Context) (report.Content, error) {
			chart := &report.Chart{Title: r.Report.Name, Panels: []report.Panel{r.estimatePanel()}}
			return report.Content{Chart: chart, Tables: []report.Table{r.estimateTable()}, Notes: r.againstActual()}, nil
		})
	r.TableView(kind.Page{ID: "totals", Group: group, Title: "Totals",
		Help: "Each total beside that of the result. It counts as kept if they agree to nine digits."},
		func() []report.Table { return []report.Table{r.totalsTable()} })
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
		if counted = counted.In(line.Freq()); !total.Period.IsZero() {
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
		panel.Lines = append(panel.Lines, report.Line{Name: "True values", Series: actual.Over(result.Estimate.Span()).Trim(), Mark: report.Dashed})
	}
	if result.Std.Trim().Len() > 0 {
		panel.Bands = []report.Band{r.band()}
	}
	return panel
}

func (r *run) band() report.Band {
	if !r.inLogs() {
		return report.BandAround("95% band", "Estimate", r.result.Estimate, r.result.Std, arith.Z95)
	}
	band := report.BandAround("95% band", "Estimate", r.result.Estimate.Map(math.Log), r.result.Fit.StdLog, arith.Z95)
	band.Lower, band.Upper = band.Lower.Map(math.Exp), band.Upper.Map(math.Exp)
	return band
}

func (r *run) estimateTable() report.Table {
	result := r.result
	list := []report.Series{{Label: "Estimate", Series: result.Estimate}, {Label: "Growth, %", Series: result.Estimate.Growth(1)}}
	if band := r.band(); result.Std.Trim().Len() > 0 {
		list = append(list, report.Series{Label: "Std. deviation", Series: result.Std},
			report.Series{Label: "Lower 95%", Series: band.Lower}, report.Series{Label: "Upper 95%", Series: band.Upper})
	}
	if actual := r.Series(r.spec.Actual); actual.Freq() == r.problem.Frequency {
		list = append(list, report.Series{Label: "True values", Series: actual.Over(result.Estimate.Span())})
	}
	table, remarks, outside := report.SeriesTable("Estimate", list...), report.Texts("Remark"), result.Extrapolated()
	table.Columns[2].Format = report.Percent
	for i := range result.Estimate.Values {
		remark, p := "", result.Estimate.Start.Add(i)
		if !math.IsNaN(r.problem.Locked.At(p)) {
			remark = "locked"
		} else if slices.ContainsFunc(outside, func(s series.Span) bool { return s.Contains(p) }) {
			remark = "extrapolated"
		}
		remarks.Text = append(remarks.Text, remark)
	}
	table.Columns = append(table.Columns, remarks)
	return table
}

func (r *run) againstActual() []string {
	actual, estimate := r.Series(r.spec.Actual), r.result.Estimate
	var levels, growth bench.Errors
	levels.AddSpan(actual, estimate, estimate.Span())
	growth.AddSpan(actual.Growth(1), estimate.Growth(1), estimate.Span())
	if math.IsNaN(growth.Mean()) {
		return nil
	}
	return []string{fmt.Sprintf("Against the true values, the root mean square error is %.2f%% in level and %.2f points in growth.", levels.Relative(), growth.RootMeanSquare())}
}

func (r *run) totalsTable() report.Table {
	periods, verdicts := report.Texts("Total of"), report.Texts("Kept")
	given, got, gaps := report.Numbers("Benchmark", report.Aligned), report.Numbers("Result", report.Aligned), report.Numbers("Difference", report.Significant)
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
		periods.Text, verdicts.Text = append(periods.Text, total.Label()), append(verdicts.Text, verdict)
		given.Numbers, got.Numbers, gaps.Numbers = append(given.Numbers, total.Value), append(got.Numbers, total.Result), append(gaps.Numbers, gap)
	}
	return report.Table{Title: "Totals", Columns: []report.Column{periods, given, got, gaps, verdicts}}
}

func (r *run) indicatorViews() {
	const group = "Indicator"
	if len(r.result.Indicators) == 0 {
		return
	}
	r.ChartView(kind.Page{ID: "ratio", Group: group, Title: "Ratio to the indicator",
		Help: "The benchmark-to-indicator ratio. A steady one means a good indicator; a jump or a drift deserves an explanation."},
		func() report.Chart { return r.byIndicator("Ratio", r.ratioPanel) })
	r.ChartView(kind.Page{ID: "growth", Group: group, Title: "Growth",
		Help: "Growth on the previous period. The closer the lines, the better the indicator's movement is preserved."},
		func() report.Chart {
			return r.byIndicator("Per cent change on the previous "+r.problem.Frequency.Noun(), func(x series.Series) report.Panel {
				return report.Panel{Rules: []float64{0}, Extrapolated: r.result.Extrapolated(), Lines: []report.Line{
					{Name: "Estimate", Series: r.result.Estimate.Growth(1), Role: report.Main}, {Name: "Indicator", Series: x.Growth(1)},
				}}
			})
		})
	r.TableView(kind.Page{ID: "movement", Group: group, Title: "Movement statistics",
		Help: "How far the result's growth is from the indicator's, in percentage points. A larger gap at the joins than elsewhere means steps."},
		func() []report.Table { return []report.Table{r.movementTable()} })
}

func (r *run) byIndicator(units string, panel func(x series.Series) report.Panel) report.Chart {
	chart := report.Chart{Units: units}
	for i, x := range r.result.Indicators {
		if chart.Panels = append(chart.Panels, panel(x)); len(r.result.Indicators) > 1 {
			chart.Panels[i].Title = r.problem.Indicators[i].Name
		}
	}
	return chart
}

func (r *run) ratioPanel(x series.Series) report.Panel {
	return report.Panel{Extrapolated: r.result.Extrapolated(), Lines: []report.Line{
		{Name: "Estimate to indicator", Series: r.result.Estimate.Combine(x, arith.Quotient), Role: report.Main},
		r.perTotal("Benchmark to indicator", func(total bench.CheckedTotal) float64 {
			return arith.Quotient(total.Value, x.Total(total.Span, total.Aggregation))
		}),
	}}
}

func (r *run) movementTable() report.Table {
	table := report.Table{Title: "Movement", Columns: []report.Column{report.Texts("Statistic",
		"Mean absolute gap in growth", "The same at the joins between totals", "Root mean square gap", "Largest gap",
		"Correlation of growth", "Periods that move the same way, %")}}
	for i, x := range r.result.Indicators {
		m := r.result.Movement(x)
		table.Columns = append(table.Columns, report.Numbers(r.problem.Indicators[i].Name, report.Percent,
			m.MeanAbsolute, m.AtJoins, m.RootMeanSquare, m.Largest, m.Correlation, m.SameDirection))
		if len(r.result.Indicators) == 1 && !m.LargestIn.IsZero() {
			table.Columns[0].Text[3] += ", in " + m.LargestIn.String()
		}
	}
	return table
}
