package correlation

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/core/pf"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

func valueOrMissing(values pf.Values, name survey.Name) float64 {
	if value, ok := values[name]; ok {
		return value
	}
	return math.NaN()
}

// parameters reports those of the richest model that was asked for, and the constant correlation.
func (r *run) parameters() {
	values, stdErrors := r.Constant.Values, r.Constant.StdErrors
	switch {
	case r.Walk != nil && r.spec.Infers():
		values, stdErrors = r.Walk.Values, nil
	case r.Walk == nil && r.Splines != nil:
		values, stdErrors = r.Splines[r.Chosen].Values, nil
	}
	add := func(name survey.Name, value, stdError float64, remark string) {
		if _, fixed := r.spec.Fixed[name]; fixed {
			remark = "fixed"
		}
		p := report.Parameter(string(name), value, stdError)
		p.Remark = remark
		p.Label = r.parameterLabel(survey.Name(p.Name))
		r.Report.Parameters = append(r.Report.Parameters, p)
	}
	for _, p := range r.model.Survey.Parameters() {
		if p.Name == r.model.Varying {
			add(p.Name, r.Constant.Values[p.Name], valueOrMissing(r.Constant.StdErrors, p.Name), "if constant")
		} else {
			add(p.Name, values[p.Name], valueOrMissing(stdErrors, p.Name), "")
		}
	}
	if r.Walk != nil {
		add(pf.GammaSD, r.Walk.GammaSD, math.NaN(), "")
	}
}

func (r *run) figures() {
	add := func(key, label string, value float64) {
		r.Report.Figures = append(r.Report.Figures, report.Figure{Key: key, Label: label, Value: value})
	}
	richest := r.Constant.LogLikelihood
	add("loglik_constant", "Log-likelihood, constant", richest)
	if r.Splines != nil {
		richest = r.Splines[r.Chosen].LogLikelihood
		add("loglik_spline", "Log-likelihood, spline", richest)
		add("knots", "Knots", float64(len(r.Splines[r.Chosen].Knots)))
		add("constancy_p_value", "p-value of a constant correlation", r.constancy())
	}
	if r.Particles != nil {
		richest = r.Particles.LogLikelihood
		add("loglik_particle", "Log-likelihood, particle filter", richest)
		add("least_effective_size", "Least effective sample size", slices.Min(r.Particles.EffectiveSize))
	}
	add("loglik", "Log-likelihood", richest)
	if r.spec.Truth == "" {
		return
	}
	for _, t := range r.tracks {
		mse, covered := r.accuracy(t)
		add("mse_"+t.key, "Mean squared error, "+words.LowerFirst(t.label), mse)
		if arith.IsKnown(covered) {
			add("coverage_"+t.key, "Per cent of the truth in the band, "+words.LowerFirst(t.label), covered)
		}
	}
}

// constancy is the p-value of the likelihood ratio of the best spline to the constant, times the
// number of splines tried (Bonferroni). It is NaN without a spline.
func (r *run) constancy() float64 {
	if r.Splines == nil {
		return math.NaN()
	}
	least := 1.0
	for _, s := range r.Splines {
		freedom := float64(len(s.Knots) - 1)
		if _, fixed := r.spec.Fixed[r.model.Varying]; fixed {
			freedom++
		}
		ratio := 2 * max(s.LogLikelihood-r.Constant.LogLikelihood, 0)
		least = min(least, float64(len(r.Splines))*distuv.ChiSquared{K: freedom}.Survival(ratio))
	}
	return least
}

// accuracy gives the mean squared error against the true correlation, and the per cent of it within the band.
func (r *run) accuracy(t *correlationTrack) (mse, covered float64) {
	var count float64
	for i, truth := range r.Series(r.spec.Truth).Over(r.span).Values {
		if !arith.IsKnown(truth) {
			continue
		}
		count, mse = count+1, mse+(t.rho.Values[i]-truth)*(t.rho.Values[i]-truth)
		if t.lower.Len() == 0 {
			covered = math.NaN()
		} else if math.Tanh(t.lower.Values[i]) <= truth && truth <= math.Tanh(t.upper.Values[i]) {
			covered++
		}
	}
	return mse / count, 100 * covered / count
}

func (r *run) accuracyTable() report.Table {
	names, errors, bands := report.Texts("Estimator"), report.Numbers("Mean squared error", report.Probability), report.Numbers("Truth in the 95% band, %", report.Percent)
	for _, t := range r.tracks {
		mse, covered := r.accuracy(t)
		names.Text, errors.Numbers, bands.Numbers = append(names.Text, t.label), append(errors.Numbers, mse), append(bands.Numbers, covered)
	}
	return report.Table{Title: "Errors against the true correlation", Columns: []report.Column{names, errors, bands}}
}

// parameterTable is Table 2 of Schiavoni and others.
func (r *run) parameterTable() report.Table {
	fits := []correlationFit{r.Constant, {Label: "Its standard error", Values: r.Constant.StdErrors}}
	if r.Splines != nil {
		fits = append(fits, r.Splines[r.Chosen])
	}
	var names []survey.Name
	for _, p := range r.model.Survey.Parameters() {
		names = append(names, p.Name)
	}
	if r.Walk != nil {
		walk := correlationFit{Label: "Particle filter", Values: pf.Values{pf.GammaSD: r.Walk.GammaSD}}
		for name, value := range r.Walk.Values {
			walk.Values[name] = value
		}
		fits, names = append(fits, walk), append(names, pf.GammaSD)
	}
	table := report.Table{Title: "Static parameters", Columns: []report.Column{report.Texts("Parameter")}}
	for _, name := range names {
		label := r.parameterLabel(name)
		if _, fixed := r.spec.Fixed[name]; fixed {
			label += " (fixed)"
		}
		table.Columns[0].Text = append(table.Columns[0].Text, label)
	}
	for _, fit := range append(fits, r.Alone) {
		column := report.Numbers(fit.Label, report.Significant)
		for _, name := range names {
			column.Numbers = append(column.Numbers, valueOrMissing(fit.Values, name))
		}
		table.Columns = append(table.Columns, column)
	}
	return table
}

func (r *run) parameterLabel(name survey.Name) string {
	if name == pf.GammaSD {
		return "Step of gamma"
	}
	return r.spec.ParameterLabel(name)
}

func (r *run) likelihoodTable() report.Table {
	names, remarks := report.Texts("Model"), report.Texts("Remark")
	likelihoods, gains := report.Numbers("Log-likelihood", report.Percent), report.Numbers("Gain", report.Percent)
	aic, bic := report.Numbers("AIC", report.Aligned), report.Numbers("BIC", report.Aligned)
	add := func(fit correlationFit, remark string) {
		names.Text, remarks.Text = append(names.Text, fit.Label), append(remarks.Text, remark)
		likelihoods.Numbers, gains.Numbers = append(likelihoods.Numbers, fit.LogLikelihood), append(gains.Numbers, fit.LogLikelihood-r.Constant.LogLikelihood)
		aic.Numbers, bic.Numbers = append(aic.Numbers, fit.AIC), append(bic.Numbers, fit.BIC)
	}
	add(r.Constant, "")
	for i, s := range r.Splines {
		add(s, map[bool]string{true: "chosen"}[i == r.Chosen])
	}
	if r.Particles != nil {
		remark := "averaged over the paths"
		if r.tempered() {
			remark = "tempered, so not comparable"
		}
		add(correlationFit{Label: "Particle filter", LogLikelihood: r.Particles.LogLikelihood, AIC: math.NaN(), BIC: math.NaN()}, remark)
	}
	return report.Table{Title: fmt.Sprintf("Likelihoods, all from %s", r.span), Columns: []report.Column{names, likelihoods, gains, aic, bic, remarks}}
}

func (r *run) knotTable() report.Table {
	s := r.Splines[r.Chosen]
	dates, rho := report.Texts("Knot"), report.Numbers("Correlation", report.Aligned)
	for j, knot := range s.Knots {
		dates.Text, rho.Numbers = append(dates.Text, r.span.From.Add(knot).String()), append(rho.Numbers, math.Tanh(s.Phi[j]))
	}
	return report.Table{Title: "The spline at its knots", Columns: []report.Column{dates, report.Numbers("Gamma", report.Aligned, s.Phi...), rho}}
}

func (r *run) matchTable() report.Table {
	names, remarks := report.Texts("Statistic"), report.Texts("Remark")
	observed, simulated := report.Numbers("In the data", report.Significant), report.Numbers("Simulated", report.Significant)
	gaps := report.Numbers("Gap, %", report.Percent)
	for _, m := range r.Walk.Matches {
		remark := "agrees"
		if m.Open() {
			remark = "does not agree"
		} else if math.Abs(m.Gap) > pf.Tolerance {
			remark = "the parameter is at its bound"
		}
		names.Text, remarks.Text = append(names.Text, r.statisticLabel(m.Name)), append(remarks.Text, remark)
		observed.Numbers, simulated.Numbers = append(observed.Numbers, m.Observed), append(simulated.Numbers, m.Simulated)
		gaps.Numbers = append(gaps.Numbers, 100*m.Gap)
	}
	return report.Table{Title: "The spline model on the data and on the simulations", Columns: []report.Column{names, observed, simulated, gaps, remarks}}
}

func (r *run) statisticLabel(name survey.Name) string {
	if name == pf.GammaSD {
		return "Spread of the knots"
	}
	return r.parameterLabel(name)
}
