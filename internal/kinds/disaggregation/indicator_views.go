package disaggregation

import (
	"context"
	"math"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/report"
)

const indicatorGroup = "Indicator"

var (
	ratioPage = kind.Page{ID: "ratio", Group: indicatorGroup, Title: "Ratio to the indicator",
		Help: "The benchmark-to-indicator ratio. " +
			"A steady one means a good indicator; a jump or a drift deserves an explanation."}
	growthPage = kind.Page{ID: "growth", Group: indicatorGroup, Title: "Growth",
		Help: "Growth on the previous period. The closer the lines, the better the indicator's movement is preserved."}
	movementPage = kind.Page{ID: "movement", Group: indicatorGroup, Title: "Movement statistics",
		Help: "How far the result's growth is from the indicator's, in percentage points. " +
			"A larger gap at the joins than elsewhere means steps."}
)

func (r *run) indicatorViews() {
	if len(r.result.Indicators) == 0 {
		return
	}
	r.View(ratioPage, r.ratioContent)
	r.ChartView(growthPage, func() report.Chart {
		return r.byIndicator("Per cent change on the previous "+r.problem.Frequency.Noun(), r.growthPanel)
	})
	r.TableView(movementPage, func() []report.Table { return []report.Table{r.movementTable()} })
}

func (r *run) byIndicator(units string, panel func(x series.Series) report.Panel) report.Chart {
	chart := report.Chart{Units: units}
	for i, x := range r.result.Indicators {
		chart.Panels = append(chart.Panels, panel(x))
		if len(r.result.Indicators) > 1 {
			chart.Panels[i].Title = r.problem.Indicators[i].Name
		}
	}
	return chart
}

func (r *run) ratioContent(ctx context.Context) (content report.Content, err error) {
	var band report.Band
	if r.problem.Calendar == 0 { // Otherwise the band is of longer periods than the ratio.
		band, err = r.band(ctx)
	}
	chart := r.byIndicator("Ratio", func(x series.Series) report.Panel { return r.ratioPanel(x, band) })
	if r.spec.takesShocks() {
		chart.PickPeriod = r.toggleShock
	}
	return report.Content{Chart: &chart}, err
}

func (r *run) ratioPanel(x series.Series, band report.Band) report.Panel {
	const name = "Estimate to indicator"
	panel := report.Panel{Extrapolated: r.marks().Spans(), Marks: r.marks(), Lines: []report.Line{
		{Name: name, Series: r.result.Estimate.Combine(x, arith.Quotient), Role: report.Main},
		r.perTotal("Benchmark to indicator", func(total bench.CheckedTotal) float64 {
			return arith.Quotient(total.Value, x.Total(total.Span, total.Aggregation))
		}),
	}}
	if hasWidth(band) {
		a, b := band.Lower.Combine(x, arith.Quotient), band.Upper.Combine(x, arith.Quotient)
		lower, upper := a.Combine(b, math.Min), a.Combine(b, math.Max) // A negative indicator swaps the ends.
		panel.Bands = []report.Band{{Name: bandName, Of: name, Lower: lower, Upper: upper}}
	}
	for _, span := range r.shockSpans() {
		panel.Events = append(panel.Events, report.Event{Name: "Shock", Span: span})
	}
	return panel
}

func (r *run) growthPanel(x series.Series) report.Panel {
	return report.Panel{Rules: []float64{0}, Extrapolated: r.marks().Spans(), Marks: r.marks(), Lines: []report.Line{
		{Name: "Estimate", Series: r.result.Estimate.Growth(1), Role: report.Main},
		{Name: "Indicator", Series: x.Growth(1)},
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
