package ui

import (
	"cmp"
	"fmt"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/project"
	"benchdesk/ui/internal/batch"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// addDisaggregations adds an analysis for each pair, and shows the one, or the review of all.
func (w *window) addDisaggregations(template *disaggregation.Spec, pairs []batch.Pair) error {
	p, names := batch.Disaggregate(w.project(), w.catalog(""), template, pairs)
	return w.addAnalyses("Disaggregate", p, names)
}

// likelyTarget is the selected series if there is a more frequent one to guide it,
// or else the first of the least frequent.
func (w *window) likelyTarget(all []project.Series) string {
	cadence := func(s project.Series) series.Frequency { return disaggregation.Cadence(s.Series) }
	byCadence := func(a, b project.Series) int { return cmp.Compare(cadence(a), cadence(b)) }
	lowest, highest := slices.MinFunc(all, byCadence), slices.MaxFunc(all, byCadence)
	isSpans := func(s project.Series) bool { return coversDays(s.Series) }
	if i := slices.IndexFunc(all, isSpans); i >= 0 && cadence(lowest) == series.Daily {
		lowest = all[i]
	}
	s := (&project.Project{Series: all}).FindSeries(w.selected.name)
	if w.selected.kind != seriesItem || s == nil {
		return lowest.Name
	}
	allAlike := cadence(lowest) == cadence(highest) && !isSpans(lowest)
	if cadence(*s) < cadence(highest) || allAlike || isSpans(*s) {
		return s.Name
	}
	return lowest.Name
}

// coversDays reports whether a daily series holds weeks or longer spans.
func coversDays(s series.Series) bool {
	days, _ := disaggregation.DaysApart(s)
	return days > 1
}

// newDisaggregation is the dialog that asks for the totals and their indicators, side by side.
type newDisaggregation struct {
	catalog             catalog
	targets, indicators *picker.List
	aggregation, covers *prompt.Select
	showCovers          func(bool)
	// byQuarter is offered where annual totals would otherwise be spread over the months of their indicators.
	byQuarter *prompt.Check
}

// The answers to what a figure covers, in the order of their list.
const (
	coversAllBetween = iota
	coversItsOwn
)

func (w *window) askDisaggregation() {
	c := w.catalog("")
	c.Series = slices.DeleteFunc(c.Series, func(s project.Series) bool { return s.Start.IsZero() }) // Failed formulas.
	if len(c.Series) == 0 {
		w.askImport()
		return
	}
	d := &newDisaggregation{catalog: c, targets: picker.New(false), indicators: picker.New(true)}
	d.covers = prompt.NewSelect(nil, nil)
	d.aggregation = prompt.NewSelect(nil, func(string) { d.suggestCovers() })
	for _, item := range disaggregation.AggregationOption.Items {
		d.aggregation.Options = append(d.aggregation.Options, item.Label)
	}
	gap := look.Sized(16, 0, container.NewStack())
	lists := container.NewGridWithColumns(2,
		look.Border(look.Bold("1. The totals to spread out"), nil, nil, gap, d.targets.Content),
		look.Border(look.Bold("2. Indicators that move like them, if any"), nil, nil, nil, d.indicators.Content))
	dialog := prompt.NewSheet(w.Window, "New disaggregation", "Disaggregate", fyne.NewSize(900, 330), lists)
	d.byQuarter = prompt.NewCheck("Result in quarters, not months", func(on bool) { w.byQuarter = on })
	d.byQuarter.Checked = w.byQuarter
	d.indicators.OnChanged = d.showByQuarter
	dialog.Add(disaggregation.AggregationOption.Label, container.NewHBox(look.Sized(300, 0, d.aggregation), d.byQuarter))
	d.showCovers = dialog.Add(disaggregation.CoversOption.Label, container.NewHBox(look.Sized(300, 0, d.covers)))

	ofSingleDays := func(item picker.Item) bool {
		s, _ := d.catalog.Lookup(item.Name)
		return s.Freq() == series.Daily && !coversDays(s)
	}
	d.targets.Set(slices.DeleteFunc(d.catalog.items(nil), ofSingleDays), []string{w.likelyTarget(c.Series)})
	d.targets.OnChanged = d.showTarget
	d.aggregation.SetSelectedIndex(0)
	d.showTarget()
	dialog.Show(func() error {
		pair := batch.Pair{Target: d.targets.Chosen()[0], Indicators: d.indicators.Chosen()}
		return w.addDisaggregations(d.spec(), []batch.Pair{pair})
	})
}

// target returns the chosen totals, and the number of their periods from one figure to the next.
func (d *newDisaggregation) target() (target series.Series, spacing int) {
	target, _ = d.catalog.Lookup(d.targets.Chosen()[0])
	if days, regular := disaggregation.DaysApart(target); days > 1 && regular {
		return target, days
	}
	return target, int(target.Freq() / disaggregation.Cadence(target))
}

// showTarget lists the series that can guide the totals, and asks what these cover if they are spaced out.
func (d *newDisaggregation) showTarget() {
	target, spacing := d.target()
	items := d.catalog.items(func(f series.Frequency) bool { return disaggregation.CanGuide(f, target) })
	items = slices.DeleteFunc(items, func(item picker.Item) bool { return item.Name == d.targets.Chosen()[0] })
	var chosen []string
	if len(items) == 1 && target.Freq() != series.Daily {
		chosen = []string{items[0].Name}
	}
	d.indicators.Set(items, chosen)
	d.showByQuarter()

	noun := target.Freq().Noun()
	d.covers.Options = []string{
		coversAllBetween: fmt.Sprintf("The %d %ss that end with it", spacing, noun),
		coversItsOwn:     "Only its own " + noun,
	}
	d.suggestCovers()
	d.showCovers(spacing > 1)
}

func (d *newDisaggregation) showByQuarter() {
	target, _ := d.target()
	s := disaggregation.Spec{Target: d.targets.Chosen()[0], Indicators: d.indicators.Chosen()}
	look.Reveal(d.byQuarter, target.Freq() == series.Annual && s.ResultFrequency(d.catalog) == series.Monthly)
}

// suggestCovers keeps an opening stock at its date. Any other total ends there.
func (d *newDisaggregation) suggestCovers() {
	if d.chosenAggregation() == series.First {
		d.covers.SetSelectedIndex(coversItsOwn)
	} else {
		d.covers.SetSelectedIndex(coversAllBetween)
	}
}

func (d *newDisaggregation) chosenAggregation() series.Aggregation {
	return series.Aggregation(disaggregation.AggregationOption.Items[d.aggregation.SelectedIndex()].Value)
}

func (d *newDisaggregation) spec() *disaggregation.Spec {
	s := &disaggregation.Spec{Aggregation: d.chosenAggregation()}
	target, spacing := d.target()
	if d.byQuarter.Visible() && d.byQuarter.Checked {
		s.Frequency = series.Quarterly.String()
	}
	if target.Freq() == series.Daily {
		s.Frequency, s.Method = series.Monthly.String(), bench.DentonCholette
	}
	switch {
	case spacing == 1:
	case d.covers.SelectedIndex() == coversItsOwn:
		s.SetCovers(1)
	default:
		s.SetCovers(spacing)
	}
	return s
}
