// Package project holds a user's series and specifications, and opens and saves them.
package project

import (
	"encoding/json"
	"slices"
	"strconv"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/project/report"
)

// Project is the contents of one file. A project that others can see is never changed in place:
// change a Clone, and replace, rather than alter, the values, specifications and maps that it shares.
// So a running analysis and the undo history can each keep the project that they were given.
type Project struct {
	// Note says what the project is, and where its data come from.
	Note     string     `json:"note,omitempty"`
	Series   []Series   `json:"series,omitempty"`
	Analyses []Analysis `json:"analyses,omitempty"`
	Review   Review     `json:"review,omitzero"`
	// Accepted lists the warnings that have been looked into.
	Accepted []Acceptance `json:"accepted,omitempty"`
	// Workbook is the office's own workbook, or nil.
	Workbook *Workbook `json:"workbook,omitempty"`
	// Releases come oldest first.
	Releases []Release `json:"releases,omitempty"`
}

// Series is a named series of the project.
type Series struct {
	Name string `json:"name"`
	// Description is what the publisher says of the series: its title, unit and adjustment.
	Description string `json:"description,omitempty"`
	// Note gives the publisher, or says that the values are simulated or assumed. Charts repeat it.
	Note string `json:"note,omitempty"`
	// Source is the file that the series was imported from, or nil.
	Source *Source `json:"source,omitempty"`
	// Formula is set if the values are derived from other series.
	Formula *Formula `json:"formula,omitempty"`
	// Chart holds the user's changes to the chart of the series, or is nil.
	Chart *report.Style `json:"chart,omitempty"`
	// Charts holds those to the other charts of a derived series, by view ID.
	Charts map[string]report.Style `json:"charts,omitempty"`
	// Provisional marks figures of a release, or of its inputs, that were extrapolated or forecast.
	Provisional report.Marks `json:"provisional,omitempty"`
	series.Series
}

// Analysis is a named specification.
type Analysis struct {
	Name string
	// Note is added to the source note of the analysis's charts, for instance to say what is assumed.
	Note string
	Spec kind.Spec
	// Charts holds the user's changes to the charts, by view ID.
	Charts map[string]report.Style
	// Kept is the last finished long run.
	Kept *KeptRun
}

// KeptRun is the outcome of a long computation, saved so that reopening does not repeat it.
type KeptRun struct {
	// Fingerprint identifies the specification and data that gave the result.
	Fingerprint string `json:"fingerprint"`
	// Result has a form that only the analysis's kind knows.
	Result json.RawMessage `json:"result"`
}

// Clone returns a project with lists of its own.
func (p *Project) Clone() *Project {
	clone := *p
	clone.Series, clone.Analyses = slices.Clone(p.Series), slices.Clone(p.Analyses)
	return &clone
}

// FindSeries returns the series with this name, or nil.
func (p *Project) FindSeries(name string) *Series {
	if i := slices.IndexFunc(p.Series, func(s Series) bool { return s.Name == name }); i >= 0 {
		return &p.Series[i]
	}
	return nil
}

// FindAnalysis returns the analysis with this name, or nil.
func (p *Project) FindAnalysis(name string) *Analysis {
	if i := slices.IndexFunc(p.Analyses, func(a Analysis) bool { return a.Name == name }); i >= 0 {
		return &p.Analyses[i]
	}
	return nil
}

// Names lists the names of the series.
func (p *Project) Names() []string {
	names := make([]string, len(p.Series))
	for i, s := range p.Series {
		names[i] = s.Name
	}
	return names
}

// Lookup returns the values of the series with this name.
func (p *Project) Lookup(name string) (series.Series, bool) {
	if s := p.FindSeries(name); s != nil {
		return s.Series, true
	}
	return series.Series{}, false
}

// FreeAnalysisName returns name, with a number added if an analysis already has it.
func (p *Project) FreeAnalysisName(name string) string { return freeName(name, p.analysisIndex()) }

// FreeSeriesName returns name, with a number added if a series already has it.
func (p *Project) FreeSeriesName(name string) string { return freeName(name, p.seriesIndex()) }

func freeName(name string, taken index) string {
	free := name
	for n := 2; taken.has(free); n++ {
		free = name + " " + strconv.Itoa(n)
	}
	return free
}

// index gives the position of each name in a list.
type index map[string]int

func (x index) has(name string) bool {
	_, ok := x[name]
	return ok
}

func (p *Project) seriesIndex() index {
	x := make(index, len(p.Series))
	for i := range p.Series {
		x[p.Series[i].Name] = i
	}
	return x
}

func (p *Project) analysisIndex() index {
	x := make(index, len(p.Analyses))
	for i := range p.Analyses {
		x[p.Analyses[i].Name] = i
	}
	return x
}

// ResultName is the name by which one analysis takes a result of another as its input.
// A series of the project with the same name comes first.
func ResultName(analysis, key string) string { return analysis + "/" + key }
