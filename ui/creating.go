package ui

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/project"
	"benchdesk/ui/internal/batch"
	"benchdesk/ui/internal/form"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
)

func (w *window) addAnalysis(k kind.Kind) {
	p := w.project().Clone()
	name := p.FreeAnalysisName(k.Label)
	spec := k.Start(w.selection())
	p.Analyses = append(p.Analyses, project.Analysis{Name: name, Spec: spec})
	if !w.complain("The analysis cannot be added", w.apply("New analysis", p)) {
		w.choose(item{analysisItem, name})
		advice := " Choose its series on the right."
		if uses := kind.Uses(spec); uses != nil {
			advice = fmt.Sprintf(" It starts from %q: check the choices on the right.", uses[0].Name)
		}
		w.status.say(k.Help + advice)
	}
}

// selection is what a new analysis starts from.
func (w *window) selection() kind.Selection {
	s := kind.Selection{Catalog: w.catalog("")}
	for _, a := range w.project().Analyses {
		named := kind.Named{Name: a.Name, Spec: a.Spec}
		s.Analyses = append(s.Analyses, named)
		if w.selected == (item{analysisItem, a.Name}) {
			s.Analysis = named
		}
	}
	if w.selected.kind == seriesItem {
		s.Series = w.selected.name
	}
	return s
}

// addAnalyses takes a project that has new analyses, and shows the one, or the review of all.
func (w *window) addAnalyses(label string, p *project.Project, names []string) error {
	if err := w.apply(label, p); err != nil {
		return err
	}
	if len(names) > 1 {
		w.choose(reviewLine)
		return nil
	}
	w.result.Open("")
	w.choose(item{analysisItem, names[0]})
	return nil
}

// draft is a form over a specification that is not in the project. It remembers the edits, to repeat them on others.
type draft struct {
	*form.Form
	spec    kind.Spec
	changes []form.Change
	changed func()
}

// newDraft leaves out the options that name series, since those differ from one analysis to the next.
func (w *window) newDraft(s kind.Spec) *draft {
	d, c := &draft{Form: form.New(w.Window), spec: s}, w.catalog("")
	var show func()
	owner := form.Owner{Choices: w.choices(""), Change: func(change form.Change) error {
		edited, err := kind.Edited(d.spec, c, change.Apply)
		if err != nil {
			return err
		}
		d.spec, d.changes = edited, append(d.changes, change)
		show()
		if d.changed != nil {
			d.changed()
		}
		return nil
	}}
	show = func() {
		d.Show("", slices.DeleteFunc(d.spec.Options(c), func(o option.Option) bool {
			isList := o.Type == option.SeriesListType || o.Type == option.AnalysisListType
			return isList || o.Type == option.SeriesType && !o.Shared
		}), owner)
	}
	show()
	return d
}

// askEditMany applies the same changes to many analyses of the kind of the selected one.
func (w *window) askEditMany() {
	model := cmp.Or(w.project().FindAnalysis(w.selected.name), &w.project().Analyses[0])
	list, d := picker.New(true), w.newDraft(model.Spec)
	list.Set(w.analysisItems(model.Spec.Kind()), []string{model.Name})
	summary := look.Caption("The options start as those of " + model.Name +
		". Only the ones that you touch are applied.")
	d.changed = func() {
		var labels []string
		for _, change := range d.changes {
			if !slices.Contains(labels, change.Label) {
				labels = append(labels, change.Label)
			}
		}
		summary.SetText("To be applied: " + strings.Join(labels, "; ") + ".")
	}
	content := look.Border(nil, summary, nil, look.Panel(look.Sized(330, 0, d.Content)), list.Content)
	prompt.NewSheet(w.Window, "Edit many analyses", "Apply", fyne.NewSize(820, 480), content).Show(func() error {
		if err := d.Refusal(); err != nil {
			return err
		}
		if len(d.changes) == 0 || len(list.Chosen()) == 0 {
			return errors.New("tick some analyses, and change at least one option")
		}
		var edits []kind.Edit
		for _, change := range d.changes {
			edits = append(edits, change.Apply)
		}
		p, err := batch.Apply(w.project(), w.catalog(""), list.Chosen(), edits...)
		if err != nil {
			return err
		}
		err = w.apply("Edit many", p)
		if err == nil {
			w.status.say("Changed " + countOf(len(list.Chosen())) + ".")
		}
		return err
	})
}
