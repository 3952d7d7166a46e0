package correlation

import (
	"math"
	"slices"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/stats/varying"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// publishSeries lists the correlation by the best estimator first.
func (r *run) publishSeries() {
	add := func(key, label string, s series.Series, publish bool) {
		if s.Len() > 0 {
			result := report.Series{Key: key, Label: label, Series: s, Publish: publish}
			r.Report.Series = append(r.Report.Series, result)
		}
	}
	for _, t := range slices.Backward(r.tracks) {
		name := words.LowerFirst(t.label)
		lower, upper := t.band()
		add("rho_"+t.key, "Correlation, "+name, t.rho, true)
		add("rho_"+t.key+"_lower", "Correlation, "+name+", lower 95%", lower, true)
		add("rho_"+t.key+"_upper", "Correlation, "+name+", upper 95%", upper, true)
		add("gamma_"+t.key, "Gamma, "+name, t.gamma, false)
	}
	if r.Particles != nil {
		add("effective_size", "Effective sample size", r.dated(r.Particles.EffectiveSize), false)
	}
	for _, part := range r.stateParts() {
		for _, t := range append(slices.Clip(r.tracks), r.alone) {
			key := part.key + "_" + t.key
			label := part.label + ", " + words.LowerFirst(t.label)
			add(key, label, t.states[part.Part].Mean, false)
			add(key+"_variance", label+", variance", stateVariance(t.states[part.Part], survey.Estimate{}), false)
		}
	}
}

// publishParameters reports those of the richest model that was asked for, and the constant correlation.
func (r *run) publishParameters() {
	richest := r.Constant
	switch {
	case r.inferred():
		richest = fitSummary{Values: r.Walk.Values}
	case r.Walk == nil && r.Splines != nil:
		richest = r.spline()
	}
	add := func(name survey.Name, value, stdError float64, remark string) {
		p := report.Parameter(string(name), value, stdError)
		p.Label = r.parameterLabel(name)
		p.Remark = remark
		if r.spec.fixes(name) {
			p.Remark = "fixed"
		}
		r.Report.Parameters = append(r.Report.Parameters, p)
	}
	for _, p := range r.model.Survey.Parameters() {
		fit, remark := richest, ""
		if p.Name == r.model.Varying {
			fit, remark = r.Constant, "if constant"
		}
		add(p.Name, fit.Values[p.Name], valueOrMissing(fit.StdErrors, p.Name), remark)
	}
	switch {
	case r.averaged():
		add(pf.GammaSD, r.Walk.GammaSD, math.NaN(), "mean of the steps averaged over")
	case r.Walk != nil:
		add(pf.GammaSD, r.Walk.GammaSD, math.NaN(), "")
	}
}

func valueOrMissing(values pf.Values, name survey.Name) float64 {
	if value, ok := values[name]; ok {
		return value
	}
	return math.NaN()
}

func (r *run) parameterLabel(name survey.Name) string {
	if name == pf.GammaSD {
		return stepOption.Label
	}
	return r.spec.ParameterLabel(name)
}

func (r *run) publishFigures() {
	add := func(key, label string, value float64) {
		r.Report.Figures = append(r.Report.Figures, report.Figure{Key: key, Label: label, Value: value})
	}
	richest := r.Constant.LogLikelihood
	add("loglik_constant", "Log-likelihood, constant", richest)
	if r.Splines != nil {
		richest = r.spline().LogLikelihood
		add("loglik_spline", "Log-likelihood, spline", richest)
		add("knots", "Knots", float64(len(r.spline().Knots)))
		add("constancy_p_value", "p-value of a constant correlation", r.constancy())
	}
	if r.Particles != nil {
		richest = r.Particles.LogLikelihood
		add("loglik_particle", "Log-likelihood, particle filter", richest)
		add("least_effective_size", "Least effective sample size", slices.Min(r.Particles.EffectiveSize))
	}
	add("loglik", "Log-likelihood", richest)
	if r.testsChange() {
		changed := 0.0
		if r.changed() {
			changed = 1
		}
		add("changed", "A change is clear (1 for yes)", changed)
	}
	if r.spec.Truth == "" {
		return
	}
	for _, t := range r.tracks {
		name := words.LowerFirst(t.label)
		mse, coverage := r.accuracy(t)
		add("mse_"+t.key, "Mean squared error, "+name, mse)
		if t.hasBand() {
			add("coverage_"+t.key, "Per cent of the truth in the band, "+name, coverage)
		}
	}
}

// constancy is the p-value of a constant correlation against the splines. It is NaN without a spline.
func (r *run) constancy() float64 {
	var tried []varying.Alternative
	for _, s := range r.Splines {
		a := varying.Alternative{Gain: s.LogLikelihood - r.Constant.LogLikelihood, Freedom: len(s.Knots) - 1}
		if r.spec.fixes(r.model.Varying) {
			a.Freedom++
		}
		tried = append(tried, a)
	}
	return varying.ConstancyPValue(tried)
}

// accuracy gives the mean squared error against the true correlation, and the per cent of it within the band, if any.
func (r *run) accuracy(t *track) (mse, coverage float64) {
	truth := r.Series(r.spec.Truth).Over(r.span).Values
	mse = varying.MeanSquaredError(t.rho.Values, truth)
	if !t.hasBand() {
		return mse, math.NaN()
	}
	lower, upper := t.band()
	return mse, varying.Coverage(lower.Values, upper.Values, truth)
}
