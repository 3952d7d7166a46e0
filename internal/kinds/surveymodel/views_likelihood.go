package surveymodel

import (
	"benchdesk/core/survey"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/views"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// likelihoodViews draws profiles, because only those give true confidence regions.
func (r *run) likelihoodViews() {
	const curvePoints, mapPoints = 41, 21
	x, y := r.spec.likelihoodAxes()
	views.Likelihood(r.Job, func() views.LikelihoodPlot { return r.likelihoodOver(curvePoints, x) }, 1)
	if y != "" {
		views.Likelihood(r.Job, func() views.LikelihoodPlot { return r.likelihoodOver(mapPoints, x, y) }, 2)
	}
	for _, view := range r.Report.Views {
		if view.Group == views.LikelihoodGroup {
			view.Help += " The other parameters are estimated again at each point. " +
				"The options under Uncertainty say which are drawn."
		}
	}
}

func (r *run) likelihoodOver(points int, names ...survey.Name) views.LikelihoodPlot {
	plot := views.LikelihoodPlot{
		Function: func() views.Function { return surveyfit.Profile(r.fit, names...) },
		Fix: func(at []float64) []report.Setting {
			settings := make([]report.Setting, len(names))
			for i, name := range names {
				settings[i] = r.spec.parameter(name).fixedOption().Setting(words.Number(at[i]))
			}
			return settings
		},
	}
	for _, name := range names {
		plot.Fixed = plot.Fixed || !r.estimated(name)
		from, to := surveyfit.LikelyRange(r.fit, name)
		plot.Axes = append(plot.Axes, views.Axis{
			Name:   r.spec.ParameterLabel(name),
			Best:   r.fit.Value(name),
			Values: arith.Evenly(from, to, points),
		})
	}
	return plot
}
