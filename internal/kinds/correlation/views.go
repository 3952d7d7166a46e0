package correlation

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

func (r *run) views(ends []series.Period) {
	r.pathViews()
	for _, part := range r.shownParts() {
		r.ChartView(kind.Page{ID: part.key, Group: "States", Title: part.label,
			Help: "Filtered estimates, with the correlation as each estimator finds it. The variance rises where the correlation is weak; a constant correlation hides this."},
			func() report.Chart { return r.stateChart(part) })
	}
	r.TableView(kind.Page{ID: "parameters", Group: "Parameters", Title: "Parameters",
		Help: "The standard deviations and correlations under each estimator. The particle filter's come from indirect inference, unless the step of gamma is fixed."},
		func() []report.Table { return []report.Table{r.parameterTable()} })
	r.View(kind.Page{ID: "likelihoods", Group: "Parameters", Title: "Likelihoods",
		Help: "All cover the same periods. AIC and BIC are per period, and lower is better. The particle filter's likelihood has already paid for its freedom, so it gains less than the spline's."},
		func(context.Context) (report.Content, error) {
			content := report.Content{Tables: []report.Table{r.likelihoodTable()}}
			if r.Splines != nil {
				content.Tables, content.Notes = append(content.Tables, r.knotTable()), []string{r.constancyNote()}
			}
			return content, nil
		})
	r.simulationViews()
	r.realTimeViews(ends)
}

func (r *run) pathViews() {
	const group = "Correlation"
	r.ChartView(kind.Page{ID: "correlation", Group: group, Title: "Correlation",
		Help: "Near 1 the two trends move together. The filter shows what could be known at the time, and the smoother what is known now."},
		func() report.Chart {
			panel := r.pathPanel("", false)
			panel.Bands = panel.Bands[len(panel.Bands)/2:] // The smoother's alone: the next view has both.
			return report.Chart{Units: fmt.Sprintf("Correlation of the %ss", r.spec.VaryingPart()), Panels: []report.Panel{panel}}
		})
	r.ChartView(kind.Page{ID: "gamma", Group: group, Title: "Rho and gamma",
		Help: "The correlation rho is the tanh of gamma, which has no bounds and so shows changes near 1 and -1 more clearly."},
		func() report.Chart {
			return report.Chart{Panels: []report.Panel{r.pathPanel("Rho", false), r.pathPanel("Gamma", true)}}
		})
	r.ChartView(kind.Page{ID: "data", Group: group, Title: "The two series", Help: "The survey's direct estimate, and the auxiliary series that should move with it."},
		func() report.Chart {
			direct, _ := r.model.Survey.Direct()
			return report.Chart{Panels: []report.Panel{
				{Title: "Survey", Levels: true, Lines: []report.Line{{Name: "Direct estimate", Series: direct, Role: report.Main}}},
				{Title: "Auxiliary series", Levels: true, Lines: []report.Line{{Name: r.spec.Auxiliary, Series: r.model.Survey.Auxiliary.Over(r.span)}}},
			}}
		})
	if r.spec.Truth != "" {
		r.TableView(kind.Page{ID: "accuracy", Group: group, Title: "Against the truth", Help: "How near each estimator comes to the correlation from which the data were simulated."},
			func() []report.Table { return []report.Table{r.accuracyTable()} })
	}
}

// lines draws every track, the best first, so that each keeps its colour from chart to chart.
func (r *run) lines(of func(*correlationTrack) series.Series) []report.Line {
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

// pathPanel is Figure 5 of Schiavoni and others.
func (r *run) pathPanel(title string, asGamma bool) report.Panel {
	panel := report.Panel{Title: title, Rules: []float64{0}}
	scale, truth := math.Tanh, r.Series(r.spec.Truth)
	panel.Lines = r.lines(func(t *correlationTrack) series.Series { return t.rho })
	if asGamma {
		scale, truth = func(gamma float64) float64 { return gamma }, truth.Map(finiteGamma)
		panel.Lines = r.lines(func(t *correlationTrack) series.Series { return t.gamma })
	}
	for _, t := range r.tracks {
		if t.lower.Len() > 0 {
			name := map[string]string{filteredTrack: "Filter's 95% band", smoothedTrack: "Smoother's 95% band"}[t.key]
			panel.Bands = append(panel.Bands, report.Band{Name: name, Of: t.label, Lower: t.lower.Map(scale), Upper: t.upper.Map(scale)})
		}
	}
	if truth.Len() > 0 {
		panel.Lines = append(panel.Lines, report.Line{Name: "Truth", Series: truth.Over(r.span)})
	}
	return panel
}

// settled is the periods after the start-up, whose huge variances would flatten a chart.
func (r *run) settled() series.Span {
	trend := r.alone.states[r.stateParts()[1].Part].Mean.Trim()
	return series.Span{From: trend.Start.Add(min(int(trend.Freq()), trend.Len()/4)), To: r.span.To}
}

// stateMeasure is what a chart shows of a state, given also its estimate from the survey alone.
type stateMeasure func(e, alone survey.Estimate) series.Series

func stateMean(e, _ survey.Estimate) series.Series { return e.Mean }

func stateVariance(e, _ survey.Estimate) series.Series {
	return e.Std.Combine(e.Mean, func(sd, mean float64) float64 { return arith.BeyondRounding(sd, mean) * sd })
}

func statePull(e, alone survey.Estimate) series.Series {
	return e.Mean.Combine(alone.Mean, func(a, b float64) float64 { return arith.BeyondRounding(a-b, a) })
}

// stateChart is a row of Figure 6. The estimates lie so close together that their differences have a panel too.
func (r *run) stateChart(part statePart) report.Chart {
	panel := func(title string, of stateMeasure) report.Panel {
		shown := func(t *correlationTrack) series.Series {
			return of(t.states[part.Part], r.alone.states[part.Part]).Over(r.settled())
		}
		return report.Panel{Title: title, Lines: append(r.lines(shown), report.Line{Name: r.alone.label, Series: shown(r.alone), Role: report.Muted})}
	}
	return report.Chart{Panels: []report.Panel{panel("Estimate", stateMean), panel("Less the survey alone", statePull), panel("Variance", stateVariance)}}
}

func (r *run) simulationViews() {
	const group = "Checks"
	if r.spec.Infers() {
		r.ChartView(kind.Page{ID: "grid", Group: group, Title: "Step of gamma",
			Help: "Surveys are simulated with each step, and a spline is fitted to them. The search starts where their knots first spread as far as those of the data."},
			r.gridChart)
		r.View(kind.Page{ID: "inference", Group: group, Title: "Convergence",
			Help: "Indirect inference seeks the parameters whose simulated surveys give the same spline model as the data do."},
			func(context.Context) (report.Content, error) {
				text, _ := r.convergence()
				return report.Content{Tables: []report.Table{r.matchTable()}, Notes: []string{text}}, nil
			})
	}
	if r.Particles != nil {
		r.ChartView(kind.Page{ID: "particles", Group: group, Title: "Particles",
			Help: "The effective sample size dips where the data surprise the model. The smoother rests on the paths that survive to the end; a few dozen are enough."},
			func() report.Chart {
				return report.Chart{Units: "Particles", Panels: []report.Panel{
					{Title: "Filter", Rules: []float64{0}, Lines: []report.Line{{Name: "Effective sample size", Series: r.dated(r.Particles.EffectiveSize), Role: report.Main}}},
					{Title: "Smoother", Rules: []float64{0}, Lines: []report.Line{{Name: "Surviving paths", Series: r.dated(r.Particles.Survivors)}}},
				}}
			})
	}
}

func (r *run) gridChart() report.Chart {
	w := r.Walk
	step, spread := w.Matches[len(w.Matches)-1], make([]float64, len(w.Grid))
	for i, variance := range w.Movement {
		spread[i] = math.Sqrt(variance)
	}
	ends := []float64{0, w.Grid[len(w.Grid)-1]}
	return report.Chart{
		Units: "Spread of gamma at the knots (SD)",
		Plot: &report.Plot{XLabel: "Step of gamma", XRules: []float64{w.GammaSD}, Curves: []report.Curve{
			{Name: "Simulated", X: w.Grid, Y: spread, Role: report.Main},
			{Name: "Simulated", X: w.Grid, Y: spread, Role: report.Main, Mark: report.Points},
			{Name: "In the data", X: ends, Y: []float64{step.Observed, step.Observed}, Mark: report.Dashed},
			{Name: "Estimate", X: []float64{w.GammaSD}, Y: []float64{step.Simulated}, Mark: report.Points},
		}},
		Pick: func(x, _ float64) report.Fix { return *r.fixStep(max(x, 0)) },
	}
}
