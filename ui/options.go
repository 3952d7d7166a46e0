package ui

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/project"
	"benchdesk/project/report"
	"benchdesk/ui/internal/batch"
	"benchdesk/ui/internal/form"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/resultview"
)

// catalog is the project's series, and the results that one analysis can take from another.
type catalog struct {
	*project.Project
	results []project.Series
}

func (c catalog) Lookup(name string) (series.Series, bool) {
	if s, ok := c.Project.Lookup(name); ok {
		return s, true
	}
	return (&project.Project{Series: c.results}).Lookup(name)
}

// catalog leaves out the results of the named analysis, which cannot be its own input.
func (w *window) catalog(except string) catalog {
	c := catalog{Project: w.project().Clone()}
	for i, s := range c.Series {
		if r := w.results.latest(item{seriesItem, s.Name}); s.Start.IsZero() && r != nil {
			c.Series[i].Series, _ = r.Result(report.FormulaResult)
		}
	}
	for _, a := range c.Analyses {
		r := w.results.latest(item{analysisItem, a.Name})
		if r == nil || a.Name == except {
			continue
		}
		for _, s := range r.Series {
			if s.Publish {
				c.results = append(c.results, project.Series{Name: project.ResultName(a.Name, s.Key), Series: s.Series})
			}
		}
	}
	return c
}

// items lists the series and results whose frequency passes the test.
func (c catalog) items(admits func(series.Frequency) bool) (items []picker.Item) {
	for _, s := range slices.Concat(c.Series, c.results) {
		if admits == nil || admits(s.Freq()) {
			detail := "no values"
			if s.Len() > 0 {
				detail = fmt.Sprintf("%v, %v", s.Freq(), s.Trim().Span())
			}
			items = append(items, picker.Item{Name: s.Name, Detail: detail, Description: s.Description})
		}
	}
	return items
}

func (w *window) analysisItems(kind string) (items []picker.Item) {
	for _, a := range w.project().Analyses {
		if kind == "" || slices.Contains(option.Lines(kind), a.Spec.Kind()) {
			items = append(items, picker.Item{Name: a.Name, Detail: a.Spec.Kind()})
		}
	}
	return items
}

func (w *window) choices(except string) func(option.Option) []picker.Item {
	return func(o option.Option) []picker.Item {
		if o.Type == option.AnalysisListType {
			return w.analysisItems(o.Kind)
		}
		return w.catalog(except).items(nil)
	}
}

func (w *window) showOptions() {
	name := w.selected.name
	s := w.project().FindAnalysis(name).Spec
	w.form.Show(name, s.Options(w.catalog(name)), form.Owner{
		Choices: w.choices(name),
		Editors: w.editorsOf(name),
		Change:  func(c form.Change) error { return w.edit("Change "+c.Label, name, c.Apply) },
	})
}

// edit changes the specification of one analysis.
func (w *window) edit(label, name string, edits ...kind.Edit) error {
	return w.editIn(w.project(), label, name, edits...)
}

// editIn is edit from a project that has had further changes, which become part of the same step.
func (w *window) editIn(p *project.Project, label, name string, edits ...kind.Edit) error {
	old := p.FindAnalysis(name)
	if old == nil {
		return nil
	}
	p, err := batch.Apply(p, w.catalog(name), []string{name}, edits...)
	if err != nil {
		return err
	}
	if reflect.DeepEqual(old.Spec, p.FindAnalysis(name).Spec) {
		w.show()
		return nil
	}
	if err := followRenamedPart(p, name, old.Spec); err != nil {
		return err
	}
	return w.apply(label, p)
}

func (w *window) applyFix(name string, fix report.Fix) {
	p, settings, err := w.project().Prepare(fix)
	if err == nil {
		err = w.editIn(p, fix.Label, name, kind.Edits(settings)...)
	}
	if !w.complain(fix.Label, err) {
		w.status.say("Done: " + fix.Label + ". Undo takes it back.")
	}
}

func (w *window) style(it item, viewID string) report.Style {
	switch p := w.project(); {
	case !w.hasReport(it):
		return report.Style{}
	case it.kind == analysisItem:
		return p.FindAnalysis(it.name).Charts[viewID]
	case viewID == report.FormulaResult:
		return option.Or(p.FindSeries(it.name).Chart, report.Style{})
	default:
		return p.FindSeries(it.name).Charts[viewID]
	}
}

func (w *window) setStyle(it item, viewID string, style report.Style) {
	with := func(old map[string]report.Style) map[string]report.Style {
		styles := map[string]report.Style{}
		maps.Copy(styles, old)
		styles[viewID] = style
		if reflect.ValueOf(style).IsZero() {
			delete(styles, viewID)
		}
		return styles
	}
	p := w.project().Clone()
	switch a, s := p.FindAnalysis(it.name), p.FindSeries(it.name); {
	case !w.hasReport(it):
		return
	case it.kind == analysisItem:
		a.Charts = with(a.Charts)
	case viewID == report.FormulaResult:
		s.Chart = &style
	default:
		s.Charts = with(s.Charts)
	}
	w.complain("The chart could not be changed", w.apply("Change chart", p))
}

// host serves the views of an item. named tells an analysis from a derived series, which may have the same name.
func (w *window) host(named func(name string) item) resultview.Host {
	return resultview.Host{
		Fix:      w.applyFix,
		Style:    func(name, viewID string) report.Style { return w.style(named(name), viewID) },
		SetStyle: func(name, viewID string, style report.Style) { w.setStyle(named(name), viewID, style) },
		Run:      func(name string) { w.runOne(named(name)) },
		Running:  w.isRunning,
		Detach:   func(name, viewID string) { w.detach(named(name), viewID) },
		Trial:    w.trial,
		Accept:   w.askAccept,
		Shown:    func() { w.menus.update() },
		Inline:   w.inline,
	}
}
