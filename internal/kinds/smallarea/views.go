package smallarea

import (
	"context"
	"fmt"

	"benchdesk/core/bench/areas"
	"benchdesk/internal/kind"
	"benchdesk/project/report"
)

func (r *run) views() {
	r.totalViews()
	r.estimateViews()
	r.changeViews()
	r.historyViews()
	r.effectViews()
	r.precisionViews()
	r.checkViews()
	r.modelViews()
}

func (r *run) estimateViews() {
	r.stageViews(kind.Page{
		ID: "estimates", Group: "Areas", Title: "Estimates",
		Help: "Each estimate uses the data up to its own period.",
	}, "", r.estimatePanel)
	r.stageViews(kind.Page{
		ID: "trend", Group: "Areas", Title: "Trend",
		Help: "The trend and seasonally adjusted parts of the benchmarked estimates, as they are published.",
	}, "", func(a *area) report.Panel { return r.trendPanel(r.issued[a.place]) })
}

func (r *run) effectViews() {
	r.stageViews(kind.Page{
		ID: "effect", Group: "Effect", Title: "Adjustments",
		Help: "How far the benchmarked filter moves each area's model, " +
			"beside two simple adjustments that have no standard deviations.",
	}, "Per cent of the unbenchmarked estimate", r.effectPanel)
	r.View(kind.Page{
		ID: "ratios", Group: "Effect", Title: "Ratios of estimates",
		Help: "Benchmarked over unbenchmarked estimates, inside and outside the span of the comparison.",
	}, r.estimateRatios)
}

func (r *run) precisionViews() {
	r.stageViews(kind.Page{
		ID: "std", Group: "Precision", Title: "Standard deviations",
		Help: "The error of each kind of estimate, if the models and their parameters are right.",
	}, "In the units of the estimates", r.stdPanel)
	r.View(kind.Page{
		ID: "std-ratios", Group: "Precision", Title: "Ratios of SDs",
		Help: "The standard deviation of the benchmarked estimate " +
			"over those of the unbenchmarked and the direct estimates.",
	}, r.stdRatios)
	r.View(kind.Page{
		ID: "gls", Group: "Precision", Title: "GLS against optimal",
		Help: "The benchmarked filter builds on the GLS filter, which keeps the survey error outside the state. " +
			"This is the precision that doing so costs.",
	}, r.glsRatios)
}

func stageID(id string, stage int) string {
	if stage == 1 {
		return id
	}
	return fmt.Sprint(id, "-", stage)
}

// eachStage gives a page an ID and a title for each stage.
func (r *run) eachStage(p kind.Page, add func(own kind.Page, stage int)) {
	for stage := 1; stage <= r.stages(); stage++ {
		own := p
		own.ID = stageID(p.ID, stage)
		if r.stages() > 1 {
			own.Title = fmt.Sprintf("%s, stage %d", p.Title, stage)
		}
		add(own, stage)
	}
}

// stageViews adds a view of small multiples for each stage.
func (r *run) stageViews(p kind.Page, units string, panel func(a *area) report.Panel) {
	r.eachStage(p, func(own kind.Page, stage int) {
		r.ChartView(own, func() report.Chart { return r.stageChart(stage, units, panel) })
	})
}

// stageViewsOf is stageViews for panels that need work which was left until it is wanted.
func stageViewsOf[T any](
	r *run, p kind.Page, work func(context.Context) (T, error), panel func(T, *area) report.Panel,
) {
	r.eachStage(p, func(own kind.Page, stage int) {
		r.View(own, func(ctx context.Context) (report.Content, error) {
			done, err := work(ctx)
			if err != nil {
				return report.Content{}, err
			}
			chart := r.stageChart(stage, "", func(a *area) report.Panel { return panel(done, a) })
			return report.Content{Chart: &chart}, nil
		})
	})
}

func (r *run) stageChart(stage int, units string, panel func(a *area) report.Panel) report.Chart {
	chart := report.Chart{Units: units}
	for _, a := range r.where(func(a *area) bool { return a.stage == stage }) {
		one := panel(a)
		one.Title, one.Events = a.name, r.spec.Events
		chart.Panels = append(chart.Panels, one)
	}
	return chart
}

func (r *run) line(name string, values []float64, mark report.Mark, role report.Role) report.Line {
	return report.Line{Name: name, Series: r.dated(values), Mark: mark, Role: role}
}

func (r *run) threeLines(benchmarked, unbenchmarked, direct []float64) []report.Line {
	return []report.Line{
		r.line("Benchmarked", benchmarked, report.Solid, report.Main),
		r.line("Unbenchmarked", unbenchmarked, report.Dashed, report.Normal),
		r.line("Direct", direct, report.Solid, report.Muted),
	}
}

func (r *run) estimatePanel(a *area) report.Panel {
	lines := r.threeLines(r.benchmarked[a.place].Value, r.unbenchmarked[a.place].Value, a.sample.Direct)
	return report.Panel{Levels: true, Lines: lines}
}

func (r *run) stdPanel(a *area) report.Panel {
	lines := r.threeLines(r.benchmarked[a.place].Std, r.unbenchmarked[a.place].Std, a.sample.StdError)
	return report.Panel{Lines: lines}
}

func (r *run) bandOf(name string, e areas.Estimate) []report.Band {
	return []report.Band{report.BandAround("Two standard deviations", name, r.dated(e.Value), r.dated(e.Std), 2)}
}

func (r *run) trendPanel(f figures) report.Panel {
	trend := r.line("Trend", f[trendPart].Value, report.Solid, report.Main)
	panel := report.Panel{Levels: true, Lines: []report.Line{trend}}
	if f[trendPart].Std != nil {
		panel.Bands = r.bandOf("Trend", f[trendPart])
	}
	if r.isSeasonal() {
		adjusted := f[adjustedPart].Value
		panel.Lines = append(panel.Lines, r.line("Seasonally adjusted", adjusted, report.Dashed, report.Normal))
	}
	panel.Lines = append(panel.Lines, r.line("Benchmarked", f[signalPart].Value, report.Solid, report.Muted))
	return panel
}

func (r *run) historyPanel(s *smoothing, a *area) report.Panel {
	return report.Panel{
		Levels: true, Bands: r.bandOf("Benchmarked", s.history[a.place]),
		Lines: r.threeLines(s.history[a.place].Value, s.alone[a.place].Value, a.sample.Direct),
	}
}

func (r *run) effectPanel(a *area) report.Panel {
	effect := func(values []float64) []float64 {
		ratios := r.ratio(values, r.unbenchmarked[a.place].Value)
		return ratios.Map(func(ratio float64) float64 { return 100 * (ratio - 1) }).Values
	}
	return report.Panel{Rules: []float64{0}, Lines: []report.Line{
		r.line("Benchmarked filter", effect(r.benchmarked[a.place].Value), report.Solid, report.Main),
		r.line("Pro rata", effect(r.proRata[a.place]), report.Dashed, report.Normal),
		r.line("Equal difference", effect(r.difference[a.place]), report.Solid, report.Muted),
	}}
}
