package surveymodel

import (
	"context"
	"fmt"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/project/report"
)

func componentPage(id, title, help string) kind.Page {
	return kind.Page{ID: id, Group: "Components", Title: title, Help: help}
}

func (r *run) componentViews() {
	r.View(componentPage("trend", "Trend", "The underlying level, with any level shifts."), r.trendContent)
	r.partView(survey.SlopePart, "slope", "Slope",
		"The trend's growth in a period. The trend turns where it crosses zero.")
	r.partView(survey.SeasonalPart, "seasonal", "Seasonal", "What the time of year adds to the signal.")
	if r.fit.Value(survey.IrregularSD) > 0 {
		r.partView(survey.IrregularPart, "irregular", "Irregular", "Real movements that last one period.")
	}
	r.partView(survey.CoefficientPart, "coefficient", "Coefficient",
		"What one more unit of the regressor adds to the signal.")
	r.partView(survey.ErrorPart, "survey-error", "Survey error",
		"The part of the survey's figure that the model puts down to sampling.")
	if r.spec.hasWaves() {
		r.partView(survey.BiasPart, "wave-bias", "Wave bias",
			"How far each later interview lies from the first, which is taken to be right unless benchmarks say not.")
		r.ChartView(componentPage("waves", "Waves", "Each wave's estimates around the signal."), r.wavesChart)
	}
	if r.model.Auxiliary.Len() > 0 {
		r.ChartView(componentPage("auxiliary", "Auxiliary series",
			"The two trends. The auxiliary series helps as far as their changes move together."), r.auxiliaryChart)
	}
}

func (r *run) partView(part survey.Part, id, title, help string) {
	r.outputView(componentPage(id, title, help), r.outputsOf(part)...)
}

func (r *run) trendContent(ctx context.Context) (report.Content, error) {
	panel, table, err := r.panelAndTable(ctx, r.output(trend))
	return levelsContent(panel, table), err
}

func (r *run) wavesChart() report.Chart {
	lines := []report.Line{{Name: "Smoothed signal", Series: r.output(signal).smoothed.Mean, Role: report.Main}}
	for j, w := range r.model.Waves {
		name := fmt.Sprintf("Wave %d", j+1)
		lines = append(lines, report.Line{Name: name, Series: w.Estimate.Over(r.model.Span), Mark: report.Points})
	}
	return report.Chart{Panels: []report.Panel{{Lines: lines, Levels: true}}}
}

func (r *run) auxiliaryChart() report.Chart {
	panel := func(title string, c survey.Component, data series.Series) report.Panel {
		return report.Panel{Title: title, Levels: true, Lines: []report.Line{
			{Name: "Trend", Series: r.output(c).smoothed.Mean, Role: report.Main},
			{Name: "Data", Series: data, Role: report.Muted},
		}}
	}
	return report.Chart{Panels: []report.Panel{
		panel("Survey", trend, r.direct),
		panel(r.spec.Auxiliary, auxiliaryTrend, r.model.Auxiliary.Over(r.model.Span)),
	}}
}
