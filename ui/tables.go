package ui

import (
	"errors"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/export/workbook"
	"benchdesk/internal/kinds/table"
	"benchdesk/internal/kinds/volumes"
	"benchdesk/project"
	"benchdesk/project/report"
	"benchdesk/ui/internal/filedialog"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

var (
	yearLabels       = []string{"None", "Sums of the periods", "Averages of the periods", "Last periods"}
	yearAggregations = []series.Aggregation{"", series.Sum, series.Average, series.Last}
)

// usualTables are the presets of every analysis of volumes that has a result, and the names of the selected one's.
func (w *window) usualTables(c catalog) (tables []project.Analysis, ofSelected []string) {
	for _, a := range c.Analyses {
		s, isVolumes := a.Spec.(*volumes.Spec)
		r := w.results.latest(item{analysisItem, a.Name})
		if !isVolumes || r == nil || r.Status() == report.Failed {
			continue
		}
		outline, err := s.Outline()
		if err != nil || outline == nil {
			continue
		}
		year := int(r.Figure(volumes.ReferenceYear))
		for _, preset := range table.Presets {
			t := project.Analysis{Name: outline[0].Name + ", " + string(preset)}
			if slices.ContainsFunc(tables, func(other project.Analysis) bool { return other.Name == t.Name }) {
				t.Name = a.Name + ", " + string(preset)
			}
			t.Spec = table.OfVolumes(c, project.ResultName(a.Name, ""), outline, preset, year)
			tables = append(tables, t)
			if w.selected == (item{analysisItem, a.Name}) && c.FindAnalysis(t.Name) == nil {
				ofSelected = append(ofSelected, t.Name)
			}
		}
	}
	return tables, ofSelected
}

// askTable makes a table of the ticked series, and any of the usual tables of volumes.
func (w *window) askTable() {
	c, rows, presets := w.catalog(""), picker.New(true), picker.New(true)
	rows.Set(c.items(func(f series.Frequency) bool { return f < series.Daily }), nil)
	total := prompt.NewCheck("Add their total", nil)
	heading := look.Bold("Series and results, in the order of the rows")
	content, width := look.Border(heading, total, nil, nil, rows.Content), 620
	usual, ticked := w.usualTables(c)
	if usual != nil {
		items := make([]picker.Item, len(usual))
		for i, t := range usual {
			items[i].Name = t.Name
		}
		presets.Set(items, ticked)
		gap := look.Sized(16, 0, container.NewStack())
		side := look.Border(look.Bold("Ready-made tables"), nil, nil, gap, presets.Content)
		content, width = look.Border(nil, nil, look.Sized(380, 0, side), nil, content), 1000
	}
	years, controlled := prompt.NewSelect(yearLabels, nil), prompt.NewCheck("Round so that it adds up", nil)
	years.SetSelectedIndex(0)
	dialog := prompt.NewSheet(w.Window, "New table", "Make table", fyne.NewSize(float32(width), 400), content)
	dialog.Add("Annual columns", container.NewHBox(look.Sized(240, 0, years), controlled))
	dialog.Show(func() error {
		tables := slices.DeleteFunc(slices.Clone(usual), func(t project.Analysis) bool {
			return !slices.Contains(presets.Chosen(), t.Name)
		})
		if names := rows.Chosen(); len(names) > 0 {
			own := project.Analysis{Name: table.Kind.Label, Spec: table.OfSeries(c, names, total.Checked)}
			tables = slices.Insert(tables, 0, own)
		}
		if len(tables) == 0 {
			return errors.New("tick the series that the table is to show")
		}
		for _, t := range tables {
			s := t.Spec.(*table.Spec)
			if by := yearAggregations[years.SelectedIndex()]; by != "" {
				s.AddYears(by)
			}
			if controlled.Checked {
				s.Controlled = new(true)
			}
		}
		return w.addNamed("New table", tables...)
	})
}

func (w *window) tableItems() (items []item) {
	for _, a := range w.project().Analyses {
		if a.Spec.Kind() == table.Kind.Key {
			items = append(items, item{analysisItem, a.Name})
		}
	}
	return items
}

func (m *menus) hasTables() bool { return m.w.tableItems() != nil }

func (w *window) exportTables() {
	o := output{"Export tables", workbookOutput.filter, workbook.WriteTables}
	filedialog.Save(w.Window, w.doc.Name()+" tables", o.filter, func(path string) { w.export(o, w.tableItems(), path) })
}

// editorsOf gives the form the dialogs of an analysis's long lists.
func (w *window) editorsOf(name string) map[string]func() {
	if w.project().FindAnalysis(name).Spec.Kind() != table.Kind.Key {
		return nil
	}
	return map[string]func(){table.RowsOption.Key: func() { w.editRows(name) }}
}
