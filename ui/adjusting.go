package ui

import (
	"errors"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind/unadjusted"
	"benchdesk/internal/kinds/seasonal"
	"benchdesk/project"
	"benchdesk/ui/internal/batch"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// askAdjustment adjusts one series or many seasonally, with one specification.
func (w *window) askAdjustment() {
	c, list := w.catalog(""), picker.New(true)
	items := c.items(func(f series.Frequency) bool { return f == series.Monthly || f == series.Quarterly })
	adjusted := map[string]bool{}
	for _, a := range c.Analyses {
		adjusted[project.ResultName(a.Name, unadjusted.ResultKey)] = a.Spec.Kind() == seasonal.Kind.Key
	}
	items = slices.DeleteFunc(items, func(item picker.Item) bool { return adjusted[item.Name] })
	var ticked []string
	isSelected := func(item picker.Item) bool { return item.Name == w.selected.name }
	if w.selected.kind == seriesItem && slices.ContainsFunc(items, isSelected) {
		ticked = []string{w.selected.name}
	}
	list.Set(items, ticked)
	total := prompt.NewCheck("Also adjust their total, and compare it with the adjusted parts", nil)
	total.Disable()
	list.OnChanged = func() {
		if len(list.Chosen()) > 1 {
			total.Enable()
		} else {
			total.Disable()
		}
	}
	d, gap := w.newDraft(new(seasonal.Spec)), look.Sized(16, 0, container.NewStack())
	content := look.Border(nil, nil, nil,
		look.Sized(330, 0, look.Border(look.Bold("2. Options for all"), nil, nil, nil, look.Panel(d.Content))),
		look.Border(look.Bold("1. Monthly or quarterly series"), total, nil, gap, list.Content))
	prompt.NewSheet(w.Window, seasonal.Kind.Label, "Adjust", fyne.NewSize(900, 480), content).Show(func() error {
		if err := d.Refusal(); err != nil {
			return err
		}
		if len(list.Chosen()) == 0 {
			return errors.New("tick the series to adjust; only monthly and quarterly ones are listed")
		}
		p, names, err := batch.Adjust(w.project(), c, d.spec.(*seasonal.Spec), list.Chosen(), total.Checked)
		if err != nil {
			return err
		}
		return w.addAnalyses("Adjust seasonally", p, names)
	})
}
