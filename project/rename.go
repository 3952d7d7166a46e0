package project

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds"
)

// Users is what takes input directly from some series or analyses, in the order of the project.
type Users struct {
	Analyses []string
	// Series are derived series.
	Series []string
}

// SeriesUsers lists what uses any of these series, other than themselves.
func (p *Project) SeriesUsers(names ...string) Users {
	wanted := indexOf(names)
	isWanted := func(use option.Use) bool { return !use.IsAnalysis && wanted.has(use.Name) }
	var users Users
	for _, s := range p.Series {
		if !wanted.has(s.Name) && slices.ContainsFunc(s.Formula.names(), wanted.has) {
			users.Series = append(users.Series, s.Name)
		}
	}
	for _, a := range p.Analyses {
		if a.mayMention(names...) && slices.ContainsFunc(kind.Uses(a.Spec), isWanted) {
			users.Analyses = append(users.Analyses, a.Name)
		}
	}
	return users
}

// AnalysisUsers lists what uses any of these analyses or their results, other than themselves.
func (p *Project) AnalysisUsers(names ...string) Users {
	wanted, r := indexOf(names), p.resolver()
	isWanted := func(use option.Use) bool { return wanted.has(r.analysisOf(use)) }
	var users Users
	for _, s := range p.Series {
		if slices.ContainsFunc(s.Formula.names(), func(name string) bool { return isWanted(option.Use{Name: name}) }) {
			users.Series = append(users.Series, s.Name)
		}
	}
	for _, a := range p.Analyses {
		if !wanted.has(a.Name) && a.mayMention(names...) && slices.ContainsFunc(kind.Uses(a.Spec), isWanted) {
			users.Analyses = append(users.Analyses, a.Name)
		}
	}
	return users
}

// mayMention rules out most analyses by searching their JSON, which is far cheaper than building their options.
func (a *Analysis) mayMention(texts ...string) bool {
	const mostSearches = 8
	if len(texts) > mostSearches {
		return true
	}
	whole, err := json.Marshal(a.Spec)
	return err != nil || slices.ContainsFunc(texts, func(text string) bool {
		quoted, _ := json.Marshal(text) // Text cannot fail.
		// An identity doubles a closing bracket.
		return bytes.Contains(whole, quoted[1:len(quoted)-1]) || strings.Contains(text, "]")
	})
}

// mentions is kind.Uses, with the options that are disabled at present.
func (a *Analysis) mentions() []option.Use {
	return option.Uses(enabled(a.Spec.Options(kind.NoData{})))
}

func enabled(options []option.Option) []option.Option {
	for i := range options {
		options[i].Off = ""
		for _, row := range options[i].Rows {
			enabled(row)
		}
	}
	return options
}

// resolver tells what the names in a specification stand for.
type resolver struct {
	project          *Project
	series, analyses index
}

func (p *Project) resolver() resolver { return resolver{p, p.seriesIndex(), p.analysisIndex()} }

// result splits a ResultName as a run does: a series comes first, and then the analysis with the longest name.
func (r resolver) result(name string) (analysis, key string) {
	if r.series.has(name) {
		return "", ""
	}
	for i := strings.LastIndexByte(name, '/'); i > 0; i = strings.LastIndexByte(name[:i], '/') {
		if r.analyses.has(name[:i]) {
			return name[:i], name[i+1:]
		}
	}
	return "", ""
}

// analysisOf is the analysis that a use names or takes a result of, or "".
func (r resolver) analysisOf(use option.Use) string {
	if use.IsAnalysis {
		return use.Name
	}
	analysis, _ := r.result(use.Name)
	return analysis
}

// renaming changes the name of one series or analysis.
type renaming struct {
	resolver
	from, to   string
	ofAnalysis bool
}

func (r renaming) analysis(name string) string {
	if r.ofAnalysis && name == r.from {
		return r.to
	}
	return name
}

// input is the new spelling of a series or a result.
func (r renaming) input(name string) string {
	if !r.ofAnalysis && name == r.from {
		return r.to
	}
	analysis, key := r.result(name)
	if analysis == "" {
		return name
	}
	return ResultName(r.analysis(analysis), r.key(&r.project.Analyses[r.analyses[analysis]], key))
}

// key is the new key of a result, for the kinds that name their results after their inputs.
func (r renaming) key(a *Analysis, key string) string {
	if rename := kinds.Of(a.Spec).RenameResult; rename != nil {
		return rename(a.Spec, key, r.use)
	}
	return key
}

func (r renaming) use(use option.Use) string {
	if use.IsAnalysis {
		return r.analysis(use.Name)
	}
	return r.input(use.Name)
}

// affects reports whether the renaming changes any of the names that user has. Names may hold slashes, so it also
// makes sure that every result is still taken from the same analysis afterwards.
func (r renaming) affects(user string, uses []option.Use, after resolver) (affected bool, err error) {
	for _, use := range uses {
		renamed := option.Use{Name: r.use(use), IsAnalysis: use.IsAnalysis}
		if source := r.analysisOf(use); source != "" && after.analysisOf(renamed) != r.analysis(source) {
			return false, fmt.Errorf("the name %q would hide the result %q, which %q uses", r.to, use.Name, user)
		}
		affected = affected || renamed.Name != use.Name
	}
	return affected, nil
}

// follow changes the formulas and specifications of next, which already has the new name.
func (r renaming) follow(next *Project) error {
	after := next.resolver()
	for i, s := range next.Series {
		var uses []option.Use
		for _, name := range s.Formula.names() {
			uses = append(uses, option.Use{Name: name})
		}
		affected, err := r.affects(s.Name, uses, after)
		if err != nil {
			return err
		}
		if affected {
			next.Series[i].Formula = s.Formula.renamed(r.input)
		}
	}
	for i, a := range next.Analyses {
		if !a.mayMention(r.from, "/") {
			continue
		}
		affected, err := r.affects(a.Name, a.mentions(), after)
		if affected {
			next.Analyses[i].Spec, err = kind.Renamed(a.Spec, r.use)
		}
		if err != nil {
			return err
		}
	}
	if r.from == r.to {
		return nil
	}
	next.Workbook = next.Workbook.renamed(r.input)
	return r.followInReleases(next)
}

// checkResultsStayInReach refuses a name, new in next, that would take the place of a result that an analysis uses.
func (p *Project) checkResultsStayInReach(next *Project, name string) error {
	if !strings.Contains(name, "/") {
		return nil
	}
	return renaming{resolver: p.resolver(), from: name, to: name}.follow(next)
}

// RenameSeries renames a series, also in the formulas and analyses that use it.
func (p *Project) RenameSeries(name, newName string) (*Project, error) {
	next := p.Clone()
	s := next.FindSeries(name)
	if s == nil {
		return nil, errNoSeries(name)
	}
	if err := p.checkSeriesName(newName); err != nil && newName != name {
		return nil, err
	}
	s.Name = newName
	r := renaming{resolver: p.resolver(), from: name, to: newName}
	if err := r.follow(next); err != nil {
		return nil, err
	}
	return next.settle()
}

// RenameAnalysis renames an analysis, also in the formulas and analyses that use it or its results.
func (p *Project) RenameAnalysis(name, newName string) (*Project, error) {
	next := p.Clone()
	a := next.FindAnalysis(name)
	if a == nil {
		return nil, errNoAnalysis(name)
	}
	if err := p.checkAnalysisName(newName); err != nil && newName != name {
		return nil, err
	}
	a.Name = newName
	if err := (renaming{p.resolver(), name, newName, true}).follow(next); err != nil {
		return nil, err
	}
	return next.settle()
}
