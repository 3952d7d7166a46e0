package surveymodel

import (
	"context"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/report"
)

const estimatesGroup = "Estimates"

func (r *run) views() {
	r.estimateViews()
	r.benchmarkView()
	r.componentViews()
	r.outlierView()
	r.residualViews()
	r.likelihoodViews()
	r.modelViews()
}

func (r *run) estimateViews() {
	r.View(kind.Page{
		ID: "signal", Group: estimatesGroup, Title: "Signal",
		Help: "The survey without its sampling error. " +
			"Filtered uses the data up to each period; smoothed uses all the data.",
	}, r.signalContent)
	change := "Change"
	if r.model.Seasonal {
		change = "Adjusted change"
		r.View(kind.Page{
			ID: "adjusted", Group: estimatesGroup, Title: "Seasonally adjusted",
			Help: "The signal without its seasonal pattern, given all the data. " +
				"It differs from the trend by the irregular and by passing outliers.",
		}, r.adjustedContent)
	}
	r.outputView(kind.Page{
		ID: "change", Group: estimatesGroup, Title: change,
		Help: "The change on the previous period, without any seasonal. " +
			"Where the interval includes zero, it could be noise.",
	}, r.output(adjustedChange))
	r.ChartView(kind.Page{
		ID: "precision", Group: estimatesGroup, Title: "Precision",
		Help: "The gap below the survey's line is what the model gains, if it is right. " +
			"Standard deviations take the parameters as known; the 95% intervals and the bootstrap do not.",
	}, r.precisionChart)
	r.View(kind.Page{
		ID: "results", Group: estimatesGroup, Title: "All results",
		Help: "Every component, filtered and smoothed, with its standard deviation, and then the 95% limits.",
	}, r.resultsContent)
}

func (r *run) resultsContent(ctx context.Context) (report.Content, error) {
	limits, err := r.limits(ctx)
	table := report.SeriesTable("All results", slices.Concat(r.Report.Series, limits)...)
	return report.Content{Tables: []report.Table{table}}, err
}

func (r *run) signalContent(ctx context.Context) (report.Content, error) {
	panel, table, err := r.panelAndTable(ctx, r.output(signal))
	if err != nil {
		return report.Content{}, err
	}
	direct := report.Line{Name: "Survey", Series: r.direct, Role: report.Muted}
	if r.spec.hasWaves() {
		direct.Name = "Mean of the waves"
	}
	panel.Lines = append(panel.Lines, direct)
	table.Columns = append(table.Columns,
		report.Numbers(direct.Name, report.Aligned, r.direct.Values...),
		report.Numbers("Its standard error", report.Aligned, r.directStd.Values...))
	return levelsContent(panel, table), nil
}

func (r *run) adjustedContent(ctx context.Context) (report.Content, error) {
	o := r.output(adjusted)
	band, err := r.bandOf(ctx, o, o.label)
	if err != nil {
		return report.Content{}, err
	}
	panel := report.Panel{
		Lines: []report.Line{
			{Name: o.label, Series: o.smoothed.Mean, Role: report.Main},
			{Name: "Survey", Series: r.direct, Role: report.Muted},
		},
		Bands:        []report.Band{band},
		Extrapolated: r.beyondSurvey(),
	}
	underlying := r.output(trend).smoothed.Mean
	if r.model.Regressor.Len() == 0 && !slices.Equal(underlying.Values, o.smoothed.Mean.Values) {
		panel.Lines = append(panel.Lines, report.Line{Name: "Trend", Series: underlying, Mark: report.Dashed})
	}
	return levelsContent(panel, o.table(band)), nil
}

func (r *run) precisionChart() report.Chart {
	o := r.output(signal)
	lines := []report.Line{
		{Name: "Smoothed", Series: o.smoothed.Std, Role: report.Main},
		{Name: "Filtered", Series: settled(o.filtered.Std, o.filtered.Std), Mark: report.Dashed},
		{Name: "Survey", Series: r.directStd, Role: report.Muted},
	}
	if o.mse.Filtered.Len() > 0 {
		smoothed, filtered := o.mse.Smoothed.Map(math.Sqrt), o.mse.Filtered.Map(math.Sqrt)
		lines = append(lines,
			report.Line{Name: "Smoothed, bootstrap", Series: smoothed, Mark: report.Dashed},
			report.Line{Name: "Filtered, bootstrap", Series: settled(filtered, o.filtered.Std), Mark: report.Dashed})
	}
	panel := report.Panel{Lines: lines, Rules: []float64{0}, Extrapolated: r.beyondSurvey()}
	return report.Chart{Units: "Standard deviation", Panels: []report.Panel{panel}}
}

// outputView has a panel around zero for each output, and a table with its standard deviations.
// Without outputs there is no view.
func (r *run) outputView(p kind.Page, outputs ...output) {
	if len(outputs) == 0 {
		return
	}
	r.View(p, func(ctx context.Context) (report.Content, error) {
		content := report.Content{Chart: &report.Chart{}}
		for _, o := range outputs {
			panel, table, err := r.panelAndTable(ctx, o)
			if err != nil {
				return report.Content{}, err
			}
			panel.Rules = []float64{0}
			if len(outputs) > 1 {
				panel.Title = o.label
			}
			content.Chart.Panels = append(content.Chart.Panels, panel)
			content.Tables = append(content.Tables, table)
		}
		return content, nil
	})
}

// panelAndTable shows a component smoothed with its interval, and filtered.
func (r *run) panelAndTable(ctx context.Context, o output) (report.Panel, report.Table, error) {
	band, err := r.bandOf(ctx, o, "Smoothed")
	if err != nil {
		return report.Panel{}, report.Table{}, err
	}
	panel := report.Panel{
		Lines: []report.Line{
			{Name: "Smoothed", Series: o.smoothed.Mean, Role: report.Main},
			{Name: "Filtered", Series: settled(o.filtered.Mean, o.filtered.Std), Mark: report.Dashed},
		},
		Bands:        []report.Band{band},
		Extrapolated: r.beyondSurvey(),
	}
	return panel, o.table(band), nil
}

func (o output) table(band report.Band) report.Table {
	return report.SeriesTable(o.label,
		report.Series{Label: "Smoothed", Series: o.smoothed.Mean},
		report.Series{Label: "Smoothed SD", Series: o.smoothed.Std},
		report.Series{Label: "Lower 95% limit", Series: band.Lower},
		report.Series{Label: "Upper 95% limit", Series: band.Upper},
		report.Series{Label: "Filtered", Series: o.filtered.Mean},
		report.Series{Label: "Filtered SD", Series: o.filtered.Std})
}

func levelsContent(panel report.Panel, table report.Table) report.Content {
	panel.Levels = true
	return report.Content{Chart: &report.Chart{Panels: []report.Panel{panel}}, Tables: []report.Table{table}}
}

// beyondSurvey is the periods after the survey's last figure.
func (r *run) beyondSurvey() []series.Span {
	after := series.Span{From: r.direct.Trim().End().Add(1), To: r.model.Span.To}
	if after.Len() == 0 {
		return nil
	}
	return []series.Span{after}
}

// settled leaves out the first periods of a filtered series, whose wild swings would flatten the rest of a chart.
func settled(s, std series.Series) series.Series {
	stds := slices.Sorted(slices.Values(arith.Present(std.Values)))
	if len(stds) == 0 {
		return s
	}
	median := stds[len(stds)/2]
	out := s.Over(s.Span())
	for t := 0; !(std.Values[t] <= 2*median); t++ {
		out.Values[t] = math.NaN()
	}
	return out
}
