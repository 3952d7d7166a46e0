package smallarea

import (
	"context"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/project/report"
)

func (r *run) views() {
	r.ChartView(kind.Page{ID: "total", Group: "Total", Title: "Models against the total",
		Help: "Left alone, the models lag when every area moves at once. The benchmarked estimates meet the total exactly."}, r.totalChart)
	r.View(kind.Page{ID: "difference", Group: "Total", Title: "Models less the total",
		Help: "A long run on one side, or a bar beyond the dashed lines, shows a movement that the models have missed."}, r.differenceView)
	if len(r.groups) > 1 {
		r.ChartView(kind.Page{ID: "groups", Group: "Total", Title: "Models less each benchmark",
			Help: "For each group, its areas' unbenchmarked models less the group's benchmarked estimate."}, r.groupChart)
	}
	r.stageViews(kind.Page{ID: "estimates", Group: "Areas", Title: "Estimates",
		Help: "Each estimate uses the data up to its own period."}, "", r.estimatePanel)
	r.stageViews(kind.Page{ID: "trend", Group: "Areas", Title: "Trend",
		Help: "The trend and seasonally adjusted parts of the benchmarked estimates. These parts need not meet a total of their own."}, "", r.trendPanel)
	r.stageViews(kind.Page{ID: "history", Group: "History", Title: "Smoothed history",
		Help: "Each estimate uses all the data, earlier and later, and the areas still meet their benchmark."}, "", r.historyPanel)
	r.stageViews(kind.Page{ID: "effect", Group: "Effect", Title: "Adjustments",
		Help: "How far the benchmarked filter moves each area's model, beside two simple adjustments that have no standard deviations."},
		"Per cent of the unbenchmarked estimate", r.effectPanel)
	r.View(kind.Page{ID: "ratios", Group: "Effect", Title: "Ratios of estimates",
		Help: "Benchmarked over unbenchmarked estimates, inside and outside the span of the comparison."}, r.estimateRatios)
	r.stageViews(kind.Page{ID: "std", Group: "Precision", Title: "Standard deviations",
		Help: "The error of each kind of estimate, if the models and their parameters are right."}, "In the units of the estimates", r.stdPanel)
	r.View(kind.Page{ID: "std-ratios", Group: "Precision", Title: "Ratios of SDs",
		Help: "The standard deviation of the benchmarked estimate over those of the unbenchmarked and the direct estimates."}, r.stdRatios)
	r.View(kind.Page{ID: "gls", Group: "Precision", Title: "GLS against optimal",
		Help: "The benchmarked filter builds on the GLS filter, which keeps the survey error outside the state. This is the precision that doing so costs."}, r.glsRatios)
	r.View(kind.Page{ID: "stages", Group: "Model", Title: "Stages",
		Help: "What is benchmarked to what, and how closely."}, r.stageTable)
	r.View(kind.Page{ID: "parameters", Group: "Model", Title: "Parameters",
		Help: "Each area's standard deviations, in the data's units, and a test of its prediction errors."}, r.parameterTable)
}

func stageID(id string, stage int) string {
	if stage == 1 {
		return id
	}
	return fmt.Sprint(id, "-", stage)
}

// stageViews adds a view of small multiples for each stage.
func (r *run) stageViews(p kind.Page, units string, panel func(a *area) report.Panel) {
	for stage := 1; stage <= r.stages(); stage++ {
		own := p
		if own.ID = stageID(p.ID, stage); r.stages() > 1 {
			own.Title = fmt.Sprintf("%s, stage %d", p.Title, stage)
		}
		r.ChartView(own, func() report.Chart {
			chart := report.Chart{Units: units}
			for _, a := range r.atStage(stage) {
				one := panel(a)
				one.Title, one.Events = a.name, r.spec.Events
				chart.Panels = append(chart.Panels, one)
			}
			return chart
		})
	}
}

func (r *run) line(name string, values []float64, mark report.Mark, role report.Role) report.Line {
	return report.Line{Name: name, Series: r.dated(values), Mark: mark, Role: role}
}

func (r *run) totalName() string {
	if r.spec.Total != "" {
		return "Published total"
	}
	return "Survey total"
}

func (r *run) totalChart() report.Chart {
	return report.Chart{Panels: []report.Panel{{Levels: true, Events: r.spec.Events, Lines: []report.Line{
		r.line("Benchmarked models", r.hierarchy.Aggregate(0, r.benchmarkedValue), report.Solid, report.Main),
		r.line("Unbenchmarked models", r.modelled(0).Values, report.Dashed, report.Normal),
		r.line(r.totalName(), r.benchmark(0).Values, report.Points, report.Muted),
	}}}}
}

// gapStd is the standard deviation of the models less the direct total, if the models are right. That gap is
// the estimate of the total's survey error, so its variance is the survey's less the models'.
func (r *run) gapStd() series.Series {
	variance := r.dated(r.top.sample.StdError).Map(func(v float64) float64 { return v * v })
	for _, a := range r.top.members {
		alone := r.hierarchy.Aggregate(0, func(s int) []float64 {
			if s != a.place {
				return nil
			}
			return r.unbenchmarked[s].Std
		})
		variance = variance.Combine(r.dated(alone), func(v, std float64) float64 { return v - std*std })
	}
	return variance.Map(func(v float64) float64 { return math.Sqrt(max(v, 0)) })
}

func (r *run) differenceView(context.Context) (report.Content, error) {
	shortfall, zero, std := r.shortfall(0), series.Constant(r.span, 0), r.gapStd()
	limits := report.BandAround("Two SDs of the difference", "", zero, std, 2)
	panel := report.Panel{
		Events: r.spec.Events, Rules: []float64{0},
		Bands: []report.Band{report.BandAround("Two SDs of the survey total", "Models less total", zero, r.dated(r.top.sample.StdError), 2)},
		Lines: []report.Line{
			{Name: "Models less total", Series: shortfall, Mark: report.Bars, Role: report.Main},
			{Name: limits.Name, Series: limits.Upper, Mark: report.Dashed},
			{Name: limits.Name, Series: limits.Lower, Mark: report.Dashed},
		},
	}
	beyond := func(std series.Series) []series.Period {
		excess := shortfall.Combine(std, func(d, s float64) float64 { return math.Abs(d) - 2*s }).Over(r.tabled)
		return slices.DeleteFunc(excess.Where(func(x float64) bool { return x > 0 }), func(p series.Period) bool {
			return math.Abs(shortfall.At(p)) <= 1e-9*math.Abs(r.benchmark(0).At(p))
		})
	}
	table := report.SeriesTable("Models less the total",
		report.Series{Label: "Models less total", Series: shortfall},
		report.Series{Label: "SD of the survey total", Series: r.dated(r.top.sample.StdError)},
		report.Series{Label: "SD of the difference", Series: std})
	outside, expected := len(beyond(std)), 0.0455*float64(r.tabled.Len())
	note := fmt.Sprintf("Of the %d %ss from %s, %d lie outside the band and %d outside the dashed lines. If the models are right, about %.0f should lie outside the lines.",
		r.tabled.Len(), r.span.From.Freq.Noun(), r.tabled, len(beyond(r.dated(r.top.sample.StdError))), outside, expected)
	if float64(outside) > 2*expected+3 {
		note += " So the areas move together more than separate models allow, or the standard errors are too small, and the unbenchmarked estimates are less precise than they claim."
	}
	return report.Content{Chart: &report.Chart{Panels: []report.Panel{panel}}, Tables: []report.Table{table}, Notes: []string{note}}, nil
}

func (r *run) groupChart() report.Chart {
	var chart report.Chart
	for k := 1; k < len(r.groups); k++ {
		parent := r.parentOf(k)
		chart.Panels = append(chart.Panels, report.Panel{
			Title: parent.name, Events: r.spec.Events, Rules: []float64{0},
			Lines: []report.Line{{Name: "Models less benchmark", Series: r.shortfall(k), Role: report.Main}},
			Bands: []report.Band{report.BandAround("Two SDs of the direct estimate", "Models less benchmark", series.Constant(r.span, 0), r.dated(parent.sample.StdError), 2)},
		})
	}
	return chart
}

func (r *run) threeLines(benchmarked, unbenchmarked, direct []float64) []report.Line {
	return []report.Line{
		r.line("Benchmarked", benchmarked, report.Solid, report.Main),
		r.line("Unbenchmarked", unbenchmarked, report.Dashed, report.Normal),
		r.line("Direct", direct, report.Solid, report.Muted),
	}
}

func (r *run) estimatePanel(a *area) report.Panel {
	return report.Panel{Levels: true, Lines: r.threeLines(r.benchmarked[a.place].Value, r.unbenchmarked[a.place].Value, a.sample.Direct)}
}

func (r *run) stdPanel(a *area) report.Panel {
	return report.Panel{Lines: r.threeLines(r.benchmarked[a.place].Std, r.unbenchmarked[a.place].Std, a.sample.StdError)}
}

func (r *run) bandOf(name string, e areas.Estimate) []report.Band {
	return []report.Band{report.BandAround("Two standard deviations", name, r.dated(e.Value), r.dated(e.Std), 2)}
}

func (r *run) trendPanel(a *area) report.Panel {
	e := r.benchmarked[a.place]
	panel := report.Panel{
		Levels: true, Bands: r.bandOf("Trend", e.Components[trendComponent]),
		Lines: []report.Line{r.line("Trend", e.Components[trendComponent].Value, report.Solid, report.Main)},
	}
	if a.model.Seasonal {
		panel.Lines = append(panel.Lines, r.line("Seasonally adjusted", e.Components[adjustedComponent].Value, report.Dashed, report.Normal))
	}
	panel.Lines = append(panel.Lines, r.line("Benchmarked", e.Value, report.Solid, report.Muted))
	return panel
}

func (r *run) historyPanel(a *area) report.Panel {
	return report.Panel{
		Levels: true, Bands: r.bandOf("Benchmarked", r.history[a.place]),
		Lines: r.threeLines(r.history[a.place].Value, r.smoothed[a.place].Value, a.sample.Direct),
	}
}

func (r *run) effectPanel(a *area) report.Panel {
	effect := func(values []float64) []float64 {
		return r.ratio(values, r.unbenchmarked[a.place].Value).Map(func(ratio float64) float64 { return 100 * (ratio - 1) }).Values
	}
	return report.Panel{Rules: []float64{0}, Lines: []report.Line{
		r.line("Benchmarked filter", effect(r.benchmarked[a.place].Value), report.Solid, report.Main),
		r.line("Pro rata", effect(r.proRata[a.place]), report.Dashed, report.Normal),
		r.line("Equal difference", effect(r.difference[a.place]), report.Solid, report.Muted),
	}}
}
