package correlation

import (
	"maps"
	"math"

	"benchdesk/core/pf"
	"benchdesk/core/survey"
	"benchdesk/project/report"
)

func (r *run) accuracyTables() []report.Table {
	names := report.Texts("Estimator")
	errors := report.Numbers("Mean squared error", report.Probability)
	bands := report.Numbers("Truth in the 95% band, %", report.Percent)
	for _, t := range r.tracks {
		mse, coverage := r.accuracy(t)
		names.Text = append(names.Text, t.label)
		errors.Numbers = append(errors.Numbers, mse)
		bands.Numbers = append(bands.Numbers, coverage)
	}
	columns := []report.Column{names, errors, bands}
	return []report.Table{{Title: "Errors against the true correlation", Columns: columns}}
}

// parameterTables is Table 2 of Schiavoni and others.
func (r *run) parameterTables() []report.Table {
	fits := []fitSummary{r.Constant, {Label: "Its standard error", Values: r.Constant.StdErrors}}
	if r.Splines != nil {
		fits = append(fits, r.spline())
	}
	var names []survey.Name
	for _, p := range r.model.Survey.Parameters() {
		names = append(names, p.Name)
	}
	if r.Walk != nil {
		values := pf.Values{pf.GammaSD: r.Walk.GammaSD}
		maps.Copy(values, r.Walk.Values)
		fits = append(fits, fitSummary{Label: "Particle filter", Values: values})
		names = append(names, pf.GammaSD)
	}
	labels := report.Texts("Parameter")
	for _, name := range names {
		label := r.parameterLabel(name)
		if r.spec.fixes(name) {
			label += " (fixed)"
		}
		labels.Text = append(labels.Text, label)
	}
	columns := []report.Column{labels}
	for _, fit := range append(fits, r.Alone) {
		column := report.Numbers(fit.Label, report.Significant)
		for _, name := range names {
			column.Numbers = append(column.Numbers, valueOrMissing(fit.Values, name))
		}
		columns = append(columns, column)
	}
	return []report.Table{{Title: "Static parameters", Columns: columns}}
}

func (r *run) likelihoodTable() report.Table {
	names := report.Texts("Model")
	likelihoods := report.Numbers("Log-likelihood", report.Percent)
	gains := report.Numbers("Gain", report.Percent)
	aic := report.Numbers("AIC", report.Aligned)
	bic := report.Numbers("BIC", report.Aligned)
	remarks := report.Texts("Remark")
	add := func(fit fitSummary, remark string) {
		names.Text = append(names.Text, fit.Label)
		likelihoods.Numbers = append(likelihoods.Numbers, fit.LogLikelihood)
		gains.Numbers = append(gains.Numbers, fit.LogLikelihood-r.Constant.LogLikelihood)
		aic.Numbers = append(aic.Numbers, fit.AIC)
		bic.Numbers = append(bic.Numbers, fit.BIC)
		remarks.Text = append(remarks.Text, remark)
	}
	add(r.Constant, "")
	for i, s := range r.Splines {
		remark := ""
		if i == r.Chosen {
			remark = "chosen"
		}
		add(s, remark)
	}
	if p := r.Particles; p != nil {
		remark := "averaged over the paths"
		switch {
		case r.averaged():
			remark = "averaged over the paths and steps"
		case r.spec.tempered():
			remark = "tempered, so not comparable"
		}
		none := math.NaN()
		add(fitSummary{Label: "Particle filter", LogLikelihood: p.LogLikelihood, AIC: none, BIC: none}, remark)
	}
	columns := []report.Column{names, likelihoods, gains, aic, bic, remarks}
	return report.Table{Title: "Likelihoods, all from " + r.span.String(), Columns: columns}
}

func (r *run) knotTable() report.Table {
	s := r.spline()
	dates := report.Texts("Knot")
	gamma := report.Numbers("Gamma", report.Aligned, s.Phi...)
	rho := report.Numbers("Correlation", report.Aligned)
	for j, knot := range s.Knots {
		dates.Text = append(dates.Text, r.span.From.Add(knot).String())
		rho.Numbers = append(rho.Numbers, math.Tanh(s.Phi[j]))
	}
	return report.Table{Title: "The spline at its knots", Columns: []report.Column{dates, gamma, rho}}
}
