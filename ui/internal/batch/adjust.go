package batch

import (
	"fmt"
	"strings"

	"benchdesk/internal/formula"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/unadjusted"
	"benchdesk/internal/kinds/seasonal"
	"benchdesk/project"
)

// Adjust returns the project with a copy of the template for each series, and the names of the new analyses.
// With total, it also adds the sum of the series and adjusts that, beside the sum of their adjustments.
func Adjust(
	p *project.Project, catalog kind.Catalog, template *seasonal.Spec, series []string, total bool,
) (*project.Project, []string, error) {
	next, taken := p.Clone(), analysisNames(p)
	var names, results, terms []string
	add := func(input string, parts []string) {
		s := *template
		s.Series, s.Parts = input, parts
		name := taken.claim(unadjusted.AdjustmentName(input))
		next.Analyses = append(next.Analyses, project.Analysis{Name: name, Spec: &s})
		names, results = append(names, name), append(results, project.ResultName(name, unadjusted.ResultKey))
	}
	for _, name := range series {
		add(name, nil)
		terms = append(terms, formula.Quote(name))
	}
	if !total || len(series) < 2 {
		return next, names, nil
	}
	first, _ := catalog.Lookup(series[0])
	for _, name := range series {
		if other, _ := catalog.Lookup(name); other.Freq() != first.Freq() {
			return nil, nil, fmt.Errorf("%q is %v and %q is %v, so they have no total",
				series[0], first.Freq(), name, other.Freq())
		}
	}
	sum := project.Series{
		Name: p.FreeSeriesName("Total"), Formula: &project.Formula{Expression: strings.Join(terms, " + ")},
	}
	next, err := next.AddSeries(sum)
	if err != nil {
		return nil, nil, err
	}
	add(sum.Name, results[:len(series):len(series)])
	return next, names, nil
}
