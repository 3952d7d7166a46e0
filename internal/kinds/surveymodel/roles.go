package surveymodel

import (
	"cmp"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
)

// roles tells the check of the inputs what the model reads, and what it already allows for.
func (r *run) roles() kind.Roles {
	roles := kind.Roles{Used: r.model.Span, Treated: Treated(r.model)}
	roles.Exempt = []string{r.spec.GVFBSeries, r.spec.GVFPopulation, r.spec.BenchmarkStdErrors}
	if r.benchmarks != nil {
		roles.Totals, roles.Indicator = r.spec.Benchmarks, r.spec.Waves[0].Estimate
	}
	for _, w := range r.spec.Waves {
		roles.Exempt = append(roles.Exempt, w.StdError)
	}
	levels := slices.Compact(slices.Sorted(slices.Values(arith.Present(r.model.Regressor.Values))))
	if isDummy := len(levels) == 2; isDummy {
		roles.Exempt = append(roles.Exempt, r.spec.Regressor)
	}
	return roles
}

// Treated lists the periods in which a model has an outlier.
func Treated(m survey.Model) []series.Span {
	var spans []series.Span
	for _, o := range m.Outliers {
		spans = append(spans, series.Span{From: o.Period, To: cmp.Or(o.Until, o.Period)})
	}
	return spans
}
