package smallarea

import (
	"context"
	"fmt"
	"math"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/project/report"
)

func (r *run) totalViews() {
	r.ChartView(kind.Page{
		ID: "total", Group: "Total", Title: "Models against the total",
		Help: "Left alone, the models lag when every area moves at once. " +
			"The benchmarked estimates meet the total exactly.",
	}, r.totalChart)
	r.View(kind.Page{
		ID: "difference", Group: "Total", Title: "Models less the total",
		Help: "A long run on one side, or a bar beyond the dashed lines, shows a movement that the models have missed.",
	}, r.differenceContent)
	r.ChartView(kind.Page{
		ID: "total-trend", Group: "Total", Title: "Trend of the total",
		Help: "The total with the trend and the seasonally adjusted total that the areas give.",
	}, func() report.Chart {
		panel := r.trendPanel(r.issued[r.total()])
		panel.Events = r.spec.Events
		return report.Chart{Panels: []report.Panel{panel}}
	})
	if len(r.groups) > 1 {
		r.ChartView(kind.Page{
			ID: "groups", Group: "Total", Title: "Models less each benchmark",
			Help: "For each group, its areas' unbenchmarked models less the group's benchmarked estimate.",
		}, r.groupChart)
	}
}

func (r *run) totalChart() report.Chart {
	total := "Survey total"
	if r.spec.Total != "" {
		total = "Published total"
	}
	return report.Chart{Panels: []report.Panel{{Levels: true, Events: r.spec.Events, Lines: []report.Line{
		r.line("Benchmarked models", r.hierarchy.Aggregate(0, r.benchmarkedValue), report.Solid, report.Main),
		r.line("Unbenchmarked models", r.modelled(0).Values, report.Dashed, report.Normal),
		r.line(total, r.benchmark(0).Values, report.Points, report.Muted),
	}}}}
}

// gapStd is the standard deviation of the models less the direct total, if the models are right.
func (r *run) gapStd() series.Series {
	var weighted []series.Series
	for _, a := range r.top.members {
		alone := r.hierarchy.Aggregate(0, func(s int) []float64 {
			if s != a.place {
				return nil
			}
			return r.unbenchmarked[s].Std
		})
		weighted = append(weighted, r.dated(alone))
	}
	return surveyfit.GapStd(r.dated(r.top.sample.StdError), weighted)
}

const shortfallName = "Models less total"

func (r *run) differenceContent(context.Context) (report.Content, error) {
	shortfall, zero := r.shortfall(0), series.Constant(r.span, 0)
	surveyStd, gapStd := r.dated(r.top.sample.StdError), r.gapStd()
	limits := report.BandAround("Two SDs of the difference", "", zero, gapStd, 2)
	panel := report.Panel{
		Events: r.spec.Events, Rules: []float64{0},
		Bands: []report.Band{report.BandAround("Two SDs of the survey total", shortfallName, zero, surveyStd, 2)},
		Lines: []report.Line{
			{Name: shortfallName, Series: shortfall, Mark: report.Bars, Role: report.Main},
			{Name: limits.Name, Series: limits.Upper, Mark: report.Dashed},
			{Name: limits.Name, Series: limits.Lower, Mark: report.Dashed},
		},
	}
	table := report.SeriesTable("Models less the total",
		report.Series{Label: shortfallName, Series: shortfall},
		report.Series{Label: "SD of the survey total", Series: surveyStd},
		report.Series{Label: "SD of the difference", Series: gapStd})
	return report.Content{
		Chart:  &report.Chart{Panels: []report.Panel{panel}},
		Tables: []report.Table{table},
		Notes:  []string{r.differenceNote(surveyStd, gapStd)},
	}, nil
}

func (r *run) differenceNote(surveyStd, gapStd series.Series) string {
	const chanceBeyondTwo = 0.0455
	gaps := r.shortfall(0).Combine(r.benchmark(0), arith.BeyondRounding)
	beyondTwo := func(std series.Series) int {
		excess := gaps.Combine(std, func(d, s float64) float64 { return math.Abs(d) - 2*s })
		return len(excess.Over(r.tabled).Where(func(x float64) bool { return x > 0 }))
	}
	outside, expected := beyondTwo(gapStd), chanceBeyondTwo*float64(r.tabled.Len())
	note := fmt.Sprintf("Of the %d %ss from %s, %d lie outside the band and %d outside the dashed lines. "+
		"If the models are right, about %.0f should lie outside the lines.",
		r.tabled.Len(), r.freq().Noun(), r.tabled, beyondTwo(surveyStd), outside, expected)
	if float64(outside) > 2*expected+3 {
		note += " So the areas move together more than separate models allow, or the standard errors are too small, " +
			"and the unbenchmarked estimates are less precise than they claim."
	}
	return note
}

func (r *run) groupChart() report.Chart {
	const name = "Models less benchmark"
	var chart report.Chart
	zero := series.Constant(r.span, 0)
	for k := 1; k < len(r.groups); k++ {
		parent := r.parentOf(k)
		band := report.BandAround("Two SDs of the direct estimate", name, zero, r.dated(parent.sample.StdError), 2)
		chart.Panels = append(chart.Panels, report.Panel{
			Title: parent.name, Events: r.spec.Events, Rules: []float64{0},
			Lines: []report.Line{{Name: name, Series: r.shortfall(k), Role: report.Main}},
			Bands: []report.Band{band},
		})
	}
	return chart
}
