package project

import (
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/project/report"
)

// Each edit returns a new, settled project, and leaves the one that it is called on as it was.

func errNoSeries(name string) error   { return fmt.Errorf("the project has no series %q", name) }
func errNoAnalysis(name string) error { return fmt.Errorf("the project has no analysis %q", name) }

// checkSeriesName says why a new series cannot have this name.
func (p *Project) checkSeriesName(name string) error {
	if p.FindSeries(name) != nil {
		return fmt.Errorf("there is already a series named %q", name)
	}
	return checkName(name)
}

// checkAnalysisName says why a new analysis cannot have this name.
func (p *Project) checkAnalysisName(name string) error {
	if p.FindAnalysis(name) != nil {
		return fmt.Errorf("there is already an analysis named %q", name)
	}
	return checkName(name)
}

// AddSeries appends a series. One with a Formula needs no values, and takes the notes of its inputs if it has none,
// so that credits and the labels of simulated data reach its charts.
func (p *Project) AddSeries(s Series) (*Project, error) {
	if s.Formula != nil && s.Note == "" {
		s.Note = p.notesOf(s.Formula.names())
	}
	return p.insertSeries(len(p.Series), s, s.Name)
}

// notesOf is "" if an input comes from a run, since the run then gathers the notes.
func (p *Project) notesOf(names []string) string {
	var notes []string
	positions := p.seriesIndex()
	for _, name := range names {
		i, ok := positions[name]
		if !ok || p.Series[i].Start.IsZero() {
			return ""
		}
		notes = append(notes, p.Series[i].Note)
	}
	return report.JoinNotes(notes...)
}

func (p *Project) insertSeries(position int, s Series, sound ...string) (*Project, error) {
	if err := p.checkSeriesName(s.Name); err != nil {
		return nil, err
	}
	next := p.Clone()
	next.Series = slices.Insert(next.Series, position, s)
	if err := p.checkResultsStayInReach(next, s.Name); err != nil {
		return nil, err
	}
	return next.settle(sound...)
}

// DuplicateSeries puts a copy after the series. It keeps a formula but not a source, so Refresh leaves it alone.
func (p *Project) DuplicateSeries(name, copyName string) (*Project, error) {
	i, ok := p.seriesIndex()[name]
	if !ok {
		return nil, errNoSeries(name)
	}
	s := p.Series[i]
	s.Name, s.Source = copyName, nil
	return p.insertSeries(i+1, s)
}

// DuplicateAnalysis puts a copy after the analysis.
func (p *Project) DuplicateAnalysis(name, copyName string) (*Project, error) {
	i, ok := p.analysisIndex()[name]
	if !ok {
		return nil, errNoAnalysis(name)
	}
	if err := p.checkAnalysisName(copyName); err != nil {
		return nil, err
	}
	a, next := p.Analyses[i], p.Clone()
	a.Name = copyName
	next.Analyses = slices.Insert(next.Analyses, i+1, a)
	if err := p.checkResultsStayInReach(next, copyName); err != nil {
		return nil, err
	}
	return next.settle()
}

// SetValues replaces the span and values of a series that is not derived.
func (p *Project) SetValues(name string, values series.Series) (*Project, error) {
	if s := p.FindSeries(name); s != nil && s.Formula != nil {
		return nil, fmt.Errorf("%q follows its formula, so its values cannot be edited", name)
	}
	if infinite := values.Where(func(x float64) bool { return math.IsInf(x, 0) }); infinite != nil {
		return nil, fmt.Errorf("%q would be infinite in %s", name, series.Describe(infinite))
	}
	return p.changeSeries(name, func(s *Series) { s.Series = values })
}

// SetSeriesNote replaces the note of a series.
func (p *Project) SetSeriesNote(name, note string) (*Project, error) {
	return p.changeSeries(name, func(s *Series) { s.Note = note })
}

// SetSeriesChart replaces the style of the chart of a series.
func (p *Project) SetSeriesChart(name string, style report.Style) (*Project, error) {
	return p.changeSeries(name, func(s *Series) { s.Chart = &style })
}

// SetFormula makes a series follow the formula, and take the notes of its inputs unless it has one of its own.
// With nil the series keeps its present values as plain ones.
func (p *Project) SetFormula(name string, f *Formula) (*Project, error) {
	if s := p.FindSeries(name); f == nil && s != nil && s.Start.IsZero() {
		return nil, fmt.Errorf("the values of %q come from a run, so the project has none to keep", name)
	}
	change := func(s *Series) {
		if f != nil && (s.Note == "" || s.Formula != nil && s.Note == p.notesOf(s.Formula.names())) {
			s.Note = p.notesOf(f.names())
		}
		s.Formula = f
	}
	return p.changeSeries(name, change, name)
}

func (p *Project) changeSeries(name string, change func(*Series), sound ...string) (*Project, error) {
	next := p.Clone()
	s := next.FindSeries(name)
	if s == nil {
		return nil, errNoSeries(name)
	}
	change(s)
	return next.settle(sound...)
}

// DeleteSeries removes series. Analyses and expressions keep the names, and fail until series of those names are back.
// Series derived from them by an Operation keep their values and lose their formula. SeriesUsers tells beforehand.
func (p *Project) DeleteSeries(names ...string) (*Project, error) {
	doomed, positions := indexOf(names), p.seriesIndex()
	if i := slices.IndexFunc(names, func(name string) bool { return !positions.has(name) }); i >= 0 {
		return nil, errNoSeries(names[i])
	}
	next := p.Clone()
	next.Series = slices.DeleteFunc(next.Series, func(s Series) bool { return doomed.has(s.Name) })
	for i, s := range next.Series {
		if s.Formula != nil && !s.Start.IsZero() && slices.ContainsFunc(s.Formula.Of, doomed.has) {
			next.Series[i].Formula = nil
		}
	}
	return next.settle()
}

// DeleteAnalyses removes analyses. Those that take input from them then fail; AnalysisUsers tells which.
func (p *Project) DeleteAnalyses(names ...string) (*Project, error) {
	doomed, positions := indexOf(names), p.analysisIndex()
	if i := slices.IndexFunc(names, func(name string) bool { return !positions.has(name) }); i >= 0 {
		return nil, errNoAnalysis(names[i])
	}
	next := p.Clone()
	next.Analyses = slices.DeleteFunc(next.Analyses, func(a Analysis) bool { return doomed.has(a.Name) })
	return next.settle()
}

func indexOf(names []string) index {
	x := make(index, len(names))
	for i, name := range names {
		x[name] = i
	}
	return x
}
