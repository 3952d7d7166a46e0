package fill

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kinds"
	"benchdesk/project"
	"benchdesk/project/report"
)

// Figures is a project with the reports of all its analyses and derived series.
type Figures struct {
	project           *project.Project
	analyses, derived map[string]*report.Report
}

// NewFigures takes the reports of a run of the whole project.
func NewFigures(p *project.Project, reports []*report.Report) *Figures {
	f := &Figures{p, map[string]*report.Report{}, map[string]*report.Report{}}
	for _, r := range reports {
		if r.Kind == report.FormulaKind {
			f.derived[r.Name] = r
		} else {
			f.analyses[r.Name] = r
		}
	}
	return f
}

// figure is a series or a result.
type figure struct {
	name string
	series.Series
	marks report.Marks
	// from is the report that it is a result of, or nil.
	from *report.Report
	// aggregation is how it makes its years, if that is known.
	aggregation series.Aggregation
	// family is shared by results that may well stand in one table: the same measure from the same analysis.
	family string
}

func resultOf(r *report.Report, name string, s report.Series) figure {
	result := figure{name: name, Series: s.Series, marks: s.Marks, from: r, family: r.Name}
	if i := strings.LastIndexByte(s.Key, '/'); i >= 0 && !kinds.IsTable(r.Kind) {
		result.family += s.Key[i:]
	}
	if i := slices.IndexFunc(r.Totals, func(t report.Total) bool { return t.Key == s.Key }); i >= 0 {
		result.aggregation = r.Totals[i].Aggregation
	}
	return result
}

// find reads a name as an analysis does.
func (f *Figures) find(ctx context.Context, name string) (figure, error) {
	s := f.project.FindSeries(name)
	if s != nil && s.Formula == nil {
		return figure{name: name, Series: s.Series}, nil
	}
	r, key := f.derived[name], report.FormulaResult
	for i := strings.LastIndexByte(name, '/'); r == nil && i > 0; i = strings.LastIndexByte(name[:i], '/') {
		r, key = f.analyses[name[:i]], name[i+1:]
	}
	switch {
	case r == nil:
		return figure{}, fmt.Errorf("the project has no series %q", name)
	case r.Waiting:
		return figure{}, fmt.Errorf("%q has not been run with the present data and options", r.Name)
	case r.Status() == report.Failed:
		return figure{}, fmt.Errorf("%q has failed: %s", r.Name, strings.TrimSuffix(r.Worst().Text, "."))
	}
	result, err := r.Find(ctx, key)
	return resultOf(r, name, result), err
}

// standing orders series of like name: the further on in the round, the likelier to be published.
type standing int

const (
	source standing = iota
	result
	derived
	printed
)

// yearsSuffix follows the key of a table's row in that of its years.
const yearsSuffix = "/annual"

// candidate is a figure, with the words that a heading may have for it.
type candidate struct {
	figure
	names []phrase
	// context tells it from others of those names.
	context  phrase
	standing standing
}

func (f *Figures) candidates() (list []candidate) {
	for _, s := range f.project.Series {
		c := candidate{figure: figure{name: s.Name, Series: s.Series}, names: phrases(s.Name, s.Description)}
		c.context = phraseOf(s.Name + " " + s.Description)
		if s.Formula != nil {
			c.figure, _ = f.find(context.Background(), s.Name) // One that fails has no values.
			c.standing = derived
		}
		list = append(list, c)
	}
	for _, a := range f.project.Analyses {
		if r := f.analyses[a.Name]; r != nil && r.Status() != report.Failed {
			list = append(list, f.resultsOf(r)...)
		}
	}
	return slices.DeleteFunc(list, func(c candidate) bool { return c.Len() == 0 })
}

func (f *Figures) resultsOf(r *report.Report) (list []candidate) {
	published := slices.DeleteFunc(slices.Clone(r.Series), func(s report.Series) bool { return !s.Publish })
	for i, s := range published {
		c := candidate{figure: resultOf(r, project.ResultName(r.Name, s.Key), s), standing: result}
		subject, measure, _ := strings.Cut(s.Key, "/")
		c.names = phrases(c.name, s.Label, subject, f.description(subject))
		c.context = phraseOf(r.Name + " " + measure)
		switch {
		case kinds.IsTable(r.Kind):
			c.standing = printed
		case i == 0 && measure == "" && f.project.FindSeries(s.Key) == nil:
			c.names = append(c.names, phrases(r.Name)...)
			if len(r.Inputs) > 0 { // The main result is about what the analysis reads first.
				c.names = append(c.names, phrases(r.Inputs[0].Key, f.description(r.Inputs[0].Key))...)
			}
		}
		list = append(list, c)
	}
	return list
}

func (f *Figures) description(name string) string {
	if s := f.project.FindSeries(name); s != nil {
		return s.Description
	}
	return ""
}

// as gives the figure at the frequency and in the units of a line.
func (f figure) as(l project.WorkbookLine, freq series.Frequency) (series.Series, error) {
	s := f.Series
	switch {
	case s.Len() == 0:
		return s, fmt.Errorf("%q has no values", f.name)
	case s.Freq() < freq, s.Freq() > freq && (l.Aggregation == "" || s.Freq() == series.Daily):
		return series.Series{}, fmt.Errorf("%q is %v, but the periods are %ss", f.name, s.Freq(), freq.Noun())
	case s.Freq() > freq:
		s = s.Aggregate(freq, l.Aggregation)
	}
	if l.DivideBy != 0 {
		s = s.Map(func(x float64) float64 { return divide(x, l.DivideBy) })
	}
	return s.Trim(), nil
}
