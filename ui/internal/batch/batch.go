// Package batch sets up and edits many analyses at once.
package batch

import (
	"fmt"
	"regexp"
	"slices"

	"benchdesk/internal/kind"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/project"
)

// Apply returns the project with the edits made, in order, to each of the named analyses.
// If one refuses an edit, none is changed.
func Apply(p *project.Project, catalog kind.Catalog, names []string, edits ...kind.Edit) (*project.Project, error) {
	next, wanted := p.Clone(), make(map[string]bool, len(names))
	for _, name := range names {
		wanted[name] = true
	}
	for i := range next.Analyses {
		a := &next.Analyses[i]
		if !wanted[a.Name] {
			continue
		}
		var err error
		a.Spec, err = kind.Edited(a.Spec, catalog, edits...)
		if err != nil && len(names) > 1 {
			return nil, fmt.Errorf("%q: %w", a.Name, err)
		}
		if err != nil {
			return nil, err
		}
	}
	return next, nil
}

// takenNames gives out names for thousands of new analyses, without a search of the project for each.
type takenNames map[string]bool

func analysisNames(p *project.Project) takenNames {
	taken := make(takenNames, len(p.Analyses))
	for _, a := range p.Analyses {
		taken[a.Name] = true
	}
	return taken
}

// claim takes the name, with a number added if it is not free.
func (t takenNames) claim(base string) string {
	name := base
	for n := 2; t[name]; n++ {
		name = fmt.Sprint(base, " ", n)
	}
	t[name] = true
	return name
}

// frequencyAtEnd is what a result's name drops from that of its totals.
var frequencyAtEnd = regexp.MustCompile(`(?i)([ ,_]+\(?(annual|yearly|quarterly|monthly)\)?|/estimate)$`)

// Disaggregate returns the project with a copy of the template for each pair, and the names of the new analyses.
func Disaggregate(
	p *project.Project, catalog kind.Catalog, template *disaggregation.Spec, pairs []Pair,
) (*project.Project, []string) {
	next, taken := p.Clone(), analysisNames(p)
	names := make([]string, len(pairs))
	for i, pair := range pairs {
		s := *template
		s.Target, s.Indicators = pair.Target, slices.Clone(pair.Indicators)
		base := frequencyAtEnd.ReplaceAllString(pair.Target, "") + " by " + s.ResultFrequency(catalog).Noun()
		names[i] = taken.claim(base)
		next.Analyses = append(next.Analyses, project.Analysis{Name: names[i], Spec: &s})
	}
	return next, names
}
