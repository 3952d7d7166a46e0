package correlation

import (
	"context"
	"fmt"

	"benchdesk/core/pf"
	"benchdesk/internal/kind"
	"benchdesk/internal/stats/varying"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// nearlyAll is the weight on the largest step that suggests a still larger one.
const nearlyAll = 0.95

var stepsPage = kind.Page{ID: "steps", Group: checksGroup, Title: "Steps of gamma",
	Help: "The particle filter is run with each step, and the runs are averaged with these weights. " +
		"A larger step lets the correlation change faster."}

// averageOverStep spells out the default, so that it also renews a run that was kept under another default.
func (r *run) averageOverStep() *report.Fix {
	fix := inferenceOption.Fix("Average over the step", string(AverageOverStep))
	if r.spec.fixes(pf.GammaSD) {
		fix.Settings = append(fix.Settings, stepOption.Setting(""))
	}
	if r.spec.tempered() {
		fix.Settings = append(fix.Settings, resamplingOption.Setting(""))
	}
	return fix
}

// checkStep judges the step by the way in which this outcome found it, which a kept run may not share with the form.
func (r *run) checkStep() {
	switch {
	case r.rigidSeries() != "":
	case r.averaged():
		r.checkAverage()
	case !r.inferred():
		r.checkFixedStep()
	case r.spec.averages():
		r.warn(report.OtherCause, gridPage, r.averageOverStep(),
			"This run was kept by an earlier version, which estimated the step of gamma by indirect inference and "+
				"then took it as known. Its bands may be too narrow. Averaging over the step is now the default.")
	default:
		r.checkInference()
	}
}

func (r *run) checkAverage() {
	if largest := r.Steps[len(r.Steps)-1]; largest.Weight > nearlyAll {
		r.note(stepsPage, nil, fmt.Sprintf("The largest step of gamma, %s, has nearly all the weight, "+
			"so the correlation may swing faster than its bands allow.", words.Number(largest.SD)))
	}
}

// checkFixedStep warns if the data reject the step in favour of none, or of a correlation that moves further.
func (r *run) checkFixedStep() {
	step := words.Rounded(r.Walk.GammaSD, 3)
	switch {
	case r.particleGain() < -varying.SignificantGain:
		r.warn(report.OtherCause, likelihoodsPage, r.averageOverStep(), fmt.Sprintf(
			"The step of gamma is fixed at %s, which is outside the likelihood's 95%% region: "+
				"a constant correlation fits clearly better.", step))
	case r.smootherMisses():
		r.warn(report.OtherCause, likelihoodsPage, r.averageOverStep(), fmt.Sprintf(
			"The spline finds a change, but the step of gamma is fixed at %s, "+
				"so the particles hardly move and their bands are too narrow.", step))
	}
}

func (r *run) stepsView(context.Context) (report.Content, error) {
	sds := report.Numbers(stepOption.Label, report.Significant)
	likelihoods := report.Numbers("Log-likelihood", report.Percent)
	gains := report.Numbers("Gain over the constant", report.Percent)
	weights := report.Numbers("Weight, %", report.Percent)
	for _, step := range r.Steps {
		sds.Numbers = append(sds.Numbers, step.SD)
		likelihoods.Numbers = append(likelihoods.Numbers, step.LogLikelihood)
		gains.Numbers = append(gains.Numbers, step.LogLikelihood-r.Constant.LogLikelihood)
		weights.Numbers = append(weights.Numbers, 100*step.Weight)
	}
	table := report.Table{Title: "The runs of the filter", Columns: []report.Column{sds, likelihoods, gains, weights}}
	return report.Content{Tables: []report.Table{table}}, nil
}
