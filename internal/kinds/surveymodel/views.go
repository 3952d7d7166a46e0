package surveymodel

import (
	"context"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/report"
)

const (
	estimatesGroup  = "Estimates"
	componentsGroup = "Components"
	bandName        = "95% interval"
)

func (r *run) views() {
	r.estimateViews()
	r.componentViews()
	r.outlierView()
	r.surveyResidualViews()
	r.surveyLikelihoodViews()
	r.modelViews()
}

// beyondSurvey is the periods after the survey's last figure.
func (r *run) beyondSurvey() []series.Span {
	if after := (series.Span{From: r.direct.Trim().End().Add(1), To: r.model.Span.To}); after.Len() > 0 {
		return []series.Span{after}
	}
	return nil
}

// settled leaves out the first periods of a filtered series, whose wild swings would flatten the rest of a chart.
func settled(s, std series.Series) series.Series {
	stds := slices.Sorted(slices.Values(arith.Present(std.Values)))
	if len(stds) == 0 {
		return s
	}
	out := s.Over(s.Span())
	for t := 0; !(std.Values[t] <= 2*stds[len(stds)/2]); t++ {
		out.Values[t] = math.NaN()
	}
	return out
}

// panel draws a component smoothed with its interval, and filtered.
func (r *run) panel(o surveyOutput, rules ...float64) report.Panel {
	return report.Panel{
		Lines: []report.Line{
			{Name: "Smoothed", Series: o.smoothed.Mean, Role: report.Main},
			{Name: "Filtered", Series: settled(o.filtered.Mean, o.filtered.Std), Mark: report.Dashed},
		},
		Bands: []report.Band{report.BandAround(bandName, "Smoothed", o.smoothed.Mean, o.smoothed.Std, arith.Z95)},
		Rules: rules, Extrapolated: r.beyondSurvey(),
	}
}

func (o surveyOutput) table() report.Table {
	return report.SeriesTable(o.label,
		report.Series{Label: "Smoothed", Series: o.smoothed.Mean}, report.Series{Label: "Smoothed SD", Series: o.smoothed.Std},
		report.Series{Label: "Filtered", Series: o.filtered.Mean}, report.Series{Label: "Filtered SD", Series: o.filtered.Std})
}

func panelContent(panel report.Panel, table report.Table) (report.Content, error) {
	panel.Levels = true
	return report.Content{Chart: &report.Chart{Panels: []report.Panel{panel}}, Tables: []report.Table{table}}, nil
}

// outputView has a panel around zero for each of the components that the model has, and a table with their standard deviations.
func (r *run) outputView(p kind.Page, keys ...string) {
	outputs := slices.DeleteFunc(slices.Clone(r.outputs), func(o surveyOutput) bool { return !slices.Contains(keys, o.key) })
	if len(outputs) == 0 {
		return
	}
	r.View(p, func(context.Context) (report.Content, error) {
		content := report.Content{Chart: &report.Chart{}}
		for _, o := range outputs {
			panel := r.panel(o, 0)
			if len(outputs) > 1 {
				panel.Title = o.label
			}
			content.Chart.Panels, content.Tables = append(content.Chart.Panels, panel), append(content.Tables, o.table())
		}
		return content, nil
	})
}

func (r *run) estimateViews() {
	r.View(kind.Page{ID: "signal", Group: estimatesGroup, Title: "Signal",
		Help: "The survey without its sampling error. Filtered uses the data up to each period; smoothed uses all the data."},
		func(context.Context) (report.Content, error) {
			panel, table := r.panel(r.output("")), r.output("").table()
			direct := report.Line{Name: "Survey", Series: r.direct, Role: report.Muted}
			if len(r.model.Waves) > 1 {
				direct.Name = "Mean of the waves"
			}
			panel.Lines = append(panel.Lines, direct)
			table.Columns = append(table.Columns,
				report.Numbers(direct.Name, report.Aligned, r.direct.Values...), report.Numbers("Its standard error", report.Aligned, r.directStd.Values...))
			return panelContent(panel, table)
		})
	change := "Change"
	if r.model.Seasonal {
		r.adjustedView()
		change = "Adjusted change"
	}
	r.outputView(kind.Page{ID: "change", Group: estimatesGroup, Title: change,
		Help: "The change on the previous period, without any seasonal. Where the interval includes zero, it could be noise."}, "adjusted_change")
	r.ChartView(kind.Page{ID: "precision", Group: estimatesGroup, Title: "Precision",
		Help: "The gap below the survey's line is what the model gains, if it is right. Only the bootstrap's lines include the uncertainty of the parameters."},
		r.precisionChart)
	r.TableView(kind.Page{ID: "results", Group: estimatesGroup, Title: "All results", Help: "Every component, filtered and smoothed, with its standard deviation."},
		func() []report.Table { return []report.Table{report.SeriesTable("All results", r.Report.Series...)} })
}

func (r *run) adjustedView() {
	adjusted, trend := r.output("adjusted"), r.output("trend")
	p := kind.Page{ID: "adjusted", Group: estimatesGroup, Title: "Seasonally adjusted",
		Help: "The signal without its seasonal pattern, given all the data. It differs from the trend by the irregular and by passing outliers."}
	r.View(p, func(context.Context) (report.Content, error) {
		panel := report.Panel{
			Lines: []report.Line{
				{Name: adjusted.label, Series: adjusted.smoothed.Mean, Role: report.Main},
				{Name: "Survey", Series: r.direct, Role: report.Muted},
			},
			Bands:        []report.Band{report.BandAround(bandName, adjusted.label, adjusted.smoothed.Mean, adjusted.smoothed.Std, arith.Z95)},
			Extrapolated: r.beyondSurvey(),
		}
		if r.model.Regressor.Len() == 0 && !slices.Equal(trend.smoothed.Mean.Values, adjusted.smoothed.Mean.Values) {
			panel.Lines = append(panel.Lines, report.Line{Name: "Trend", Series: trend.smoothed.Mean, Mark: report.Dashed})
		}
		return panelContent(panel, adjusted.table())
	})
}

func (r *run) precisionChart() report.Chart {
	signal := r.output("")
	lines := []report.Line{
		{Name: "Smoothed", Series: signal.smoothed.Std, Role: report.Main},
		{Name: "Filtered", Series: settled(signal.filtered.Std, signal.filtered.Std), Mark: report.Dashed},
		{Name: "Survey", Series: r.directStd, Role: report.Muted},
	}
	if signal.mse.Filtered.Len() > 0 {
		lines = append(lines,
			report.Line{Name: "Smoothed, bootstrap", Series: signal.mse.Smoothed.Map(math.Sqrt), Mark: report.Dashed},
			report.Line{Name: "Filtered, bootstrap", Series: settled(signal.mse.Filtered.Map(math.Sqrt), signal.filtered.Std), Mark: report.Dashed})
	}
	return report.Chart{Units: "Standard deviation", Panels: []report.Panel{{Lines: lines, Rules: []float64{0}, Extrapolated: r.beyondSurvey()}}}
}

func (r *run) componentViews() {
	component := func(id, title, help string) kind.Page {
		return kind.Page{ID: id, Group: componentsGroup, Title: title, Help: help}
	}
	r.View(component("trend", "Trend", "The underlying level, with any level shifts."), func(context.Context) (report.Content, error) {
		return panelContent(r.panel(r.output("trend")), r.output("trend").table())
	})
	r.outputView(component("slope", "Slope", "The trend's growth in a period. The trend turns where it crosses zero."), "slope")
	r.outputView(component("seasonal", "Seasonal", "What the time of year adds to the signal."), "seasonal")
	if r.fit.Value(survey.IrregularSD) > 0 {
		r.outputView(component("irregular", "Irregular", "Real movements that last one period."), "irregular")
	}
	r.outputView(component("coefficient", "Coefficient", "What one more unit of the regressor adds to the signal."), "coefficient")
	errorKeys, biasKeys := []string{"survey_error"}, []string{}
	for w := range r.model.Waves {
		errorKeys, biasKeys = append(errorKeys, fmt.Sprintf("wave%d_error", w+1)), append(biasKeys, fmt.Sprintf("wave%d_bias", w+1))
	}
	r.outputView(component("survey-error", "Survey error", "The part of the survey's figure that the model puts down to sampling."), errorKeys...)
	r.outputView(component("wave-bias", "Wave bias", "How far each later interview lies from the first, which is taken to be right."), biasKeys...)
	if len(r.model.Waves) > 1 {
		r.ChartView(component("waves", "Waves", "Each wave's estimates around the signal."), r.wavesChart)
	}
	if r.model.Auxiliary.Len() > 0 {
		r.ChartView(component("auxiliary", "Auxiliary series", "The two trends. The auxiliary series helps as far as their changes move together."), r.auxiliaryChart)
	}
}

func (r *run) wavesChart() report.Chart {
	panel := report.Panel{Lines: []report.Line{{Name: "Smoothed signal", Series: r.output("").smoothed.Mean, Role: report.Main}}, Levels: true}
	for j, w := range r.model.Waves {
		panel.Lines = append(panel.Lines, report.Line{Name: fmt.Sprintf("Wave %d", j+1), Series: w.Estimate.Over(r.model.Span), Mark: report.Points})
	}
	return report.Chart{Panels: []report.Panel{panel}}
}

func (r *run) auxiliaryChart() report.Chart {
	panel := func(title, key string, data series.Series) report.Panel {
		return report.Panel{Title: title, Levels: true, Lines: []report.Line{
			{Name: "Trend", Series: r.output(key).smoothed.Mean, Role: report.Main}, {Name: "Data", Series: data, Role: report.Muted},
		}}
	}
	return report.Chart{Panels: []report.Panel{panel("Survey", "trend", r.direct), panel(r.spec.Auxiliary, "aux_trend", r.model.Auxiliary.Over(r.model.Span))}}
}
