package ui

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/project/report"
	"benchdesk/project/sheet"
	"benchdesk/ui/internal/batch"
	"benchdesk/ui/internal/filedialog"
	"benchdesk/ui/internal/grid"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// pairing is the dialog that disaggregates many series with one specification.
type pairing struct {
	w       *window
	dialog  *prompt.Form
	targets *picker.List
	pairs   []batch.Pair
	preview *grid.Grid
	summary *widget.Label
}

func (w *window) askDisaggregateMany() {
	p := &pairing{w: w, targets: picker.New(true), preview: grid.New(report.Table{}, false), summary: look.Caption("")}
	highest := series.Annual
	for _, s := range w.project().Series {
		highest = max(highest, s.Freq())
	}
	c := catalog{Project: w.project()}
	p.targets.Set(slices.DeleteFunc(c.items(nil), func(item picker.Item) bool {
		totals, _ := c.Lookup(item.Name)
		return totals.Len() == 0 || disaggregation.Cadence(totals) >= highest
	}), nil)
	p.targets.OnChanged = func() { p.show(batch.PairByName(w.project(), p.targets.Chosen())) }
	fromSheet := container.NewHBox(
		widget.NewButton("Pairs from a sheet…", func() {
			filedialog.Open(w.Window, dataFiles, func(path string) { p.read(sheet.ReadRows(path)) })
		}),
		widget.NewButton("Paste pairs", func() { p.read(sheet.Rows([]byte(w.app.Clipboard().Content()))) }))
	// The stand-in indicator gives the form the defaults of analyses that have one.
	d := w.newDraft(&disaggregation.Spec{Indicators: []string{"indicator"}})
	gap, foot := look.Sized(16, 0, container.NewStack()), container.NewVBox(p.summary, fromSheet)
	content := look.Border(nil, nil,
		look.Sized(350, 0, look.Border(look.Bold("1. Totals"), nil, nil, gap, p.targets.Content)),
		look.Sized(310, 0, look.Border(look.Bold("3. Options for all"), nil, nil, nil, look.Panel(d.Content))),
		look.Border(look.Bold("2. Indicators, paired by name"), foot, nil, nil, p.preview))
	p.dialog = prompt.NewSheet(w.Window, "Disaggregate many series", "Disaggregate", fyne.NewSize(1150, 480), content)
	p.show(nil)
	p.dialog.Show(func() error {
		if err := d.Refusal(); err != nil {
			return err
		}
		ready := p.ready()
		if len(ready) == 0 {
			return errors.New("no series has an indicator yet; tick some totals, or take the pairs from a sheet")
		}
		return w.addDisaggregations(d.spec.(*disaggregation.Spec), ready)
	})
}

func (p *pairing) ready() []batch.Pair {
	return slices.DeleteFunc(slices.Clone(p.pairs), func(pair batch.Pair) bool { return pair.Trouble != "" })
}

func (p *pairing) read(rows [][]string, err error) {
	var pairs []batch.Pair
	if err == nil {
		pairs, err = batch.PairBySheet(p.w.project(), rows)
	}
	p.dialog.Complain(err)
	if err == nil {
		p.show(pairs)
	}
}

// show lists the pairs, those in trouble first.
func (p *pairing) show(pairs []batch.Pair) {
	p.pairs = pairs
	targets, indicators := report.Texts("Totals"), report.Texts("Indicators")
	for _, troubled := range []bool{true, false} {
		for _, pair := range pairs {
			text := strings.Join(pair.Indicators, ", ")
			if pair.Trouble != "" {
				text = "Left out: " + pair.Trouble
			}
			if troubled == (pair.Trouble != "") {
				targets.Text, indicators.Text = append(targets.Text, pair.Target), append(indicators.Text, text)
			}
		}
	}
	p.preview.SetTable(report.Table{Columns: []report.Column{targets, indicators}})
	p.summary.SetText(fmt.Sprintf("%d of %d paired. A sheet has a row for each series: "+
		"the name of the totals, then those of its indicators.", len(p.ready()), len(pairs)))
}
