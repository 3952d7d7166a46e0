package ui

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/project"
	"benchdesk/ui/internal/batch"
	"benchdesk/ui/internal/form"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

func (w *window) addAnalysis(k kind.Kind) {
	p := w.project().Clone()
	name := p.FreeAnalysisName(k.Label)
	p.Analyses = append(p.Analyses, project.Analysis{Name: name, Spec: k.New()})
	if !w.complain("The analysis cannot be added", w.apply("New analysis", p)) {
		w.choose(item{analysisItem, name})
		w.status.say(k.Help + " Choose its series on the right.")
	}
}

// addDisaggregations adds an analysis for each pair, and shows the one, or the review of all.
func (w *window) addDisaggregations(template *disaggregation.Spec, pairs []batch.Pair) error {
	p, names := batch.Disaggregate(w.project(), w.catalog(""), template, pairs)
	if err := w.apply("Disaggregate", p); err != nil {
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

// likelyTarget is the selected series if there is a more frequent one to guide it,
// or else the first of the least frequent.
func (w *window) likelyTarget() string {
	all := slices.DeleteFunc(w.catalog("").Series, func(s project.Series) bool { return s.Start.IsZero() })
	if len(all) == 0 {
		return ""
	}
	byFrequency := func(a, b project.Series) int { return int(a.Freq() - b.Freq()) }
	lowest, highest := slices.MinFunc(all, byFrequency), slices.MaxFunc(all, byFrequency)
	s := w.project().FindSeries(w.selected.name)
	if w.selected.kind == seriesItem && (s.Freq() < highest.Freq() || lowest.Freq() == highest.Freq()) {
		return s.Name
	}
	return lowest.Name
}

// askDisaggregation asks for the totals and their indicators, side by side.
func (w *window) askDisaggregation() {
	if len(w.project().Series) == 0 {
		w.askImport()
		return
	}
	c, targets, indicators := w.catalog(""), picker.New(false), picker.New(true)
	targets.Set(c.items(func(f series.Frequency) bool { return f < series.Daily }), []string{w.likelyTarget()})
	targets.OnChanged = func() {
		target, _ := c.Lookup(targets.Chosen()[0])
		items := c.items(func(f series.Frequency) bool { return f > target.Freq() })
		var chosen []string
		if len(items) == 1 {
			chosen = []string{items[0].Name}
		}
		indicators.Set(items, chosen)
	}
	targets.OnChanged()

	s := new(disaggregation.Spec)
	aggregation := disaggregation.AggregationOption
	choice := prompt.NewSelect(nil, nil)
	for _, item := range aggregation.Items {
		choice.Options = append(choice.Options, item.Label)
	}
	choice.SetSelectedIndex(0)
	gap := look.Sized(16, 0, container.NewStack())
	lists := container.NewGridWithColumns(2,
		look.Border(look.Bold("1. The totals to spread out"), nil, nil, gap, targets.Content),
		look.Border(look.Bold("2. Indicators that move like them, if any"), nil, nil, nil, indicators.Content))
	dialog := prompt.NewSheet(w.Window, "New disaggregation", "Disaggregate", fyne.NewSize(900, 330), lists)
	dialog.Add(aggregation.Label, container.NewHBox(look.Sized(260, 0, choice)))
	dialog.Show(func() error {
		s.Aggregation = series.Aggregation(aggregation.Items[choice.SelectedIndex()].Value)
		return w.addDisaggregations(s, []batch.Pair{{Target: targets.Chosen()[0], Indicators: indicators.Chosen()}})
	})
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
			return o.Type == option.SeriesType || o.Type == option.SeriesListType || o.Type == option.AnalysisListType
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
