package correlation

import (
	"context"
	"fmt"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/project/report"
)

const (
	correlationGroup = "Correlation"
	statesGroup      = "States"
	parametersGroup  = "Parameters"
	checksGroup      = "Checks"
	realTimeGroup    = "Real time"
)

var (
	correlationPage = kind.Page{ID: "correlation", Group: correlationGroup, Title: "Correlation",
		Help: "Near 1 the two trends move together. " +
			"The filter shows what could be known at the time, and the smoother what is known now."}
	gammaPage = kind.Page{ID: "gamma", Group: correlationGroup, Title: "Rho and gamma",
		Help: "The correlation rho is the tanh of gamma, " +
			"which has no bounds and so shows changes near 1 and -1 more clearly."}
	dataPage = kind.Page{ID: "data", Group: correlationGroup, Title: "The two series",
		Help: "The survey's direct estimate, and the auxiliary series that should move with it."}
	accuracyPage = kind.Page{ID: "accuracy", Group: correlationGroup, Title: "Against the truth",
		Help: "How near each estimator comes to the correlation from which the data were simulated."}
	parametersPage = kind.Page{ID: "parameters", Group: parametersGroup, Title: "Parameters",
		Help: "The standard deviations and correlations under each estimator. " +
			"The particle filter's are the constant's, unless they come from indirect inference."}
	likelihoodsPage = kind.Page{ID: "likelihoods", Group: parametersGroup, Title: "Likelihoods",
		Help: "All cover the same periods. AIC and BIC are per period, and lower is better. The particle filter's " +
			"likelihood has already paid for its freedom, so it gains less than the spline's."}
	particlesPage = kind.Page{ID: "particles", Group: checksGroup, Title: "Particles",
		Help: "The effective sample size dips where the data surprise the model. " +
			"The smoother rests on the paths that survive to the end; a few dozen are enough."}
)

func statePage(part statePart) kind.Page {
	return kind.Page{ID: part.key, Group: statesGroup, Title: part.label,
		Help: "Filtered estimates, with the correlation as each estimator finds it. " +
			"The variance rises where the correlation is weak; a constant correlation hides this."}
}

func (r *run) addViews(ends []series.Period) {
	r.ChartView(correlationPage, r.correlationChart)
	r.ChartView(gammaPage, r.gammaChart)
	r.ChartView(dataPage, r.dataChart)
	if r.spec.Truth != "" {
		r.TableView(accuracyPage, r.accuracyTables)
	}
	for _, part := range r.shownParts() {
		r.ChartView(statePage(part), func() report.Chart { return r.stateChart(part) })
	}
	r.TableView(parametersPage, r.parameterTables)
	r.View(likelihoodsPage, r.likelihoodsView)
	if r.averaged() {
		r.View(stepsPage, r.stepsView)
	}
	if r.inferred() {
		r.addInferenceViews()
	}
	if r.Particles != nil {
		r.ChartView(particlesPage, r.particlesChart)
	}
	r.addRealTimeViews(ends)
	// The checks that are shared with survey models point to views of that kind.
	for i, m := range r.Report.Messages {
		if r.Report.View(m.View) == nil {
			r.Report.Messages[i].View = ""
		}
	}
}

func (r *run) correlationChart() report.Chart {
	panel := r.rhoPanel("")
	panel.Bands = panel.Bands[len(panel.Bands)/2:] // The smoother's alone: the next view has both.
	units := fmt.Sprintf("Correlation of the %ss", r.spec.varyingPart())
	return report.Chart{Units: units, Panels: []report.Panel{panel}}
}

func (r *run) gammaChart() report.Chart {
	path := func(t *track) series.Series { return t.gamma }
	band := func(t *track) (lower, upper series.Series) { return t.lower, t.upper }
	gamma := r.pathPanel("Gamma", path, band, r.Series(r.spec.Truth).Map(finiteGamma))
	return report.Chart{Panels: []report.Panel{r.rhoPanel("Rho"), gamma}}
}

func (r *run) rhoPanel(title string) report.Panel {
	return r.pathPanel(title, func(t *track) series.Series { return t.rho }, (*track).band, r.Series(r.spec.Truth))
}

// pathPanel is Figure 5 of Schiavoni and others.
func (r *run) pathPanel(
	title string, path func(*track) series.Series, band func(*track) (lower, upper series.Series), truth series.Series,
) report.Panel {
	panel := report.Panel{Title: title, Rules: []float64{0}, Lines: r.lines(path)}
	addBand := func(key, name string) {
		if t := r.findTrack(key); t != nil {
			lower, upper := band(t)
			panel.Bands = append(panel.Bands, report.Band{Name: name, Of: t.label, Lower: lower, Upper: upper})
		}
	}
	addBand(filteredTrack, "Filter's 95% band")
	addBand(smoothedTrack, "Smoother's 95% band")
	if truth.Len() > 0 {
		panel.Lines = append(panel.Lines, report.Line{Name: "Truth", Series: truth.Over(r.span)})
	}
	return panel
}

// lines draws every track, the best first, so that each keeps its colour from chart to chart.
func (r *run) lines(of func(*track) series.Series) []report.Line {
	var lines []report.Line
	for _, t := range slices.Backward(r.tracks) {
		line := report.Line{Name: t.label, Series: of(t)}
		if lines == nil {
			line.Role = report.Main
		} else if t.key == constantTrack {
			line.Mark = report.Dashed
		}
		lines = append(lines, line)
	}
	return lines
}

func (r *run) dataChart() report.Chart {
	estimates, _ := r.model.Survey.Direct()
	direct := report.Line{Name: "Direct estimate", Series: estimates, Role: report.Main}
	auxiliary := report.Line{Name: r.spec.Auxiliary, Series: r.model.Survey.Auxiliary.Over(r.span)}
	return report.Chart{Panels: []report.Panel{
		{Title: "Survey", Levels: true, Lines: []report.Line{direct}},
		{Title: "Auxiliary series", Levels: true, Lines: []report.Line{auxiliary}},
	}}
}

// settled is the periods after the start-up, whose huge variances would flatten a chart.
func (r *run) settled() series.Span {
	trend := r.alone.states[survey.TrendPart].Mean.Trim()
	return series.Span{From: trend.Start.Add(min(int(trend.Freq()), trend.Len()/4)), To: r.span.To}
}

// stateChart is a row of Figure 6. The estimates lie so close together that their differences have a panel too.
func (r *run) stateChart(part statePart) report.Chart {
	panel := func(title string, of stateMeasure) report.Panel {
		shown := func(t *track) series.Series {
			return of(t.states[part.Part], r.alone.states[part.Part]).Over(r.settled())
		}
		alone := report.Line{Name: r.alone.label, Series: shown(r.alone), Role: report.Muted}
		return report.Panel{Title: title, Lines: append(r.lines(shown), alone)}
	}
	return report.Chart{Panels: []report.Panel{
		panel("Estimate", stateMean),
		panel("Less the survey alone", statePull),
		panel("Variance", stateVariance),
	}}
}

func (r *run) likelihoodsView(context.Context) (report.Content, error) {
	content := report.Content{Tables: []report.Table{r.likelihoodTable()}}
	if r.Splines != nil {
		content.Tables = append(content.Tables, r.knotTable())
		content.Notes = []string{r.describeConstancy()}
	}
	return content, nil
}

func (r *run) particlesChart() report.Chart {
	size := report.Line{Name: "Effective sample size", Series: r.dated(r.Particles.EffectiveSize), Role: report.Main}
	survivors := report.Line{Name: "Surviving paths", Series: r.dated(r.Particles.Survivors)}
	return report.Chart{Units: "Particles", Panels: []report.Panel{
		{Title: "Filter", Rules: []float64{0}, Lines: []report.Line{size}},
		{Title: "Smoother", Rules: []float64{0}, Lines: []report.Line{survivors}},
	}}
}
