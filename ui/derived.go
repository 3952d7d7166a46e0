package ui

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"benchdesk/internal/formula"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

// itemOf is the line of the sidebar that a report belongs to.
func itemOf(r *report.Report) item {
	if r.Kind == report.FormulaKind {
		return item{seriesItem, r.Name}
	}
	return item{analysisItem, r.Name}
}

// hasReport reports whether an item is an analysis or a derived series of the project.
func (w *window) hasReport(it item) bool {
	if it.kind == seriesItem {
		s := w.project().FindSeries(it.name)
		return s != nil && s.Formula != nil
	}
	return it.kind == analysisItem && w.project().FindAnalysis(it.name) != nil
}

// reported lists the analyses, and then the derived series.
func (w *window) reported() (items []item) {
	for _, a := range w.project().Analyses {
		items = append(items, item{analysisItem, a.Name})
	}
	for _, name := range w.project().DerivedNames() {
		items = append(items, item{seriesItem, name})
	}
	return items
}

// requestFor asks for the reports of these items alone, and leaves long computations waiting.
func requestFor(items ...item) analysis.Request {
	request := analysis.Request{Only: []string{}, Quick: true}
	for _, it := range items {
		if it.kind == seriesItem {
			request.Derived = append(request.Derived, it.name)
		} else {
			request.Only = append(request.Only, it.name)
		}
	}
	return request
}

// latest is the newest report of an item, current or not. It may be nil.
func (r *results) latest(it item) *report.Report { return cmp.Or(r.current[it], r.last[it]) }

// input gives a series or a result as it last stood, for the preview of a formula.
func (w *window) input(name string) (formula.Value, error) {
	s := w.project().FindSeries(name)
	if s != nil && s.Formula == nil {
		return formula.Value{Series: s.Series}, nil
	}
	source, key := item{seriesItem, name}, report.FormulaResult
	for i := strings.LastIndexByte(name, '/'); s == nil && i > 0; i = strings.LastIndexByte(name[:i], '/') {
		if w.project().FindAnalysis(name[:i]) != nil {
			source, key = item{analysisItem, name[:i]}, name[i+1:]
			break
		}
	}
	r := w.results.latest(source)
	switch {
	case !w.hasReport(source):
		return formula.Value{}, fmt.Errorf("the project has no series %q", name)
	case r == nil || len(r.Series) == 0:
		return formula.Value{}, fmt.Errorf("%q has no result at present", source.name)
	}
	result, err := r.Find(context.Background(), key)
	return formula.Value{Series: result.Series, Marks: result.Marks}, err
}

// askFormula starts a formula from the selected series, or from the main result of the selected analysis.
func (w *window) askFormula() {
	var ticked []string
	switch r := w.results.latest(w.selected); {
	case w.selected.kind == seriesItem:
		ticked = []string{w.selected.name}
	case r != nil:
		if i := slices.IndexFunc(r.Series, func(s report.Series) bool { return s.Publish }); i >= 0 {
			ticked = []string{project.ResultName(r.Name, r.Series[i].Key)}
		}
	}
	w.editor.NewFormula(ticked...)
}
