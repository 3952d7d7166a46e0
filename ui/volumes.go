package ui

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/formula"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/table"
	"benchdesk/internal/kinds/volumes"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// chaining is the dialog that sets up an analysis of volumes.
type chaining struct {
	w       *window
	catalog catalog
	dialog  *prompt.Form
	ticks   *picker.List
	rows    *fyne.Container
	// parts and lines are by the name of the current prices. They outlast an untick.
	parts map[string]*volumes.Part
	lines map[string]fyne.CanvasObject
}

var (
	quantityMeasures = []volumes.Measure{volumes.Volume, volumes.Previous, volumes.Deflator}
	quantityLabels   = []string{"Volume", "Previous-year prices", "Deflator"}
)

// sources are the series and results that volumes are made from, and not those that they have given.
func (c catalog) sources() (inputs kind.Inputs) {
	isLater := func(name string) bool {
		return slices.ContainsFunc(c.Analyses, func(a project.Analysis) bool {
			key := a.Spec.Kind()
			return (key == volumes.Kind.Key || key == table.Kind.Key) && strings.HasPrefix(name, a.Name+"/")
		})
	}
	for _, s := range c.Series {
		inputs = append(inputs, kind.Input{Name: s.Name, Series: s.Series})
	}
	for _, s := range c.results {
		if !isLater(s.Name) {
			inputs = append(inputs, kind.Input{Name: s.Name, Series: s.Series})
		}
	}
	return inputs
}

func (w *window) askVolumes() {
	d := &chaining{
		w: w, catalog: w.catalog(""), ticks: picker.New(true), rows: container.NewVBox(),
		parts: map[string]*volumes.Part{}, lines: map[string]fyne.CanvasObject{},
	}
	d.offer()
	d.ticks.OnChanged = d.showRows
	gap := look.Sized(16, 0, container.NewStack())
	left := look.Border(look.Bold("1. The parts at current prices"), nil, nil, gap, d.ticks.Content)
	heading := look.Bold("2. Each part's name, second series and sign")
	content := look.Border(nil, nil, look.Sized(400, 0, left), nil,
		look.Border(heading, nil, nil, nil, container.NewVScroll(d.rows)))
	d.dialog = prompt.NewSheet(w.Window, "New volumes", "Chain", fyne.NewSize(1200, 400), content)
	total := d.dialog.NewEntry("GDP")
	d.dialog.Add("Name of the total", container.NewHBox(look.Sized(240, 0, total)))
	d.showRows()
	d.dialog.Show(func() error { return d.accept(strings.TrimSpace(total.Text)) })
}

// offer lists the series that pair by name first, and ticks those that are not the sums of others.
func (d *chaining) offer() {
	const mostTicked = 60
	parts, totals := volumes.Suggest(d.catalog.sources())
	var items []picker.Item
	var ticked []string
	for i, p := range slices.Concat(parts, totals) {
		d.parts[p.Current] = &p
		item := picker.Item{Name: p.Current, Detail: "paired"}
		if i >= len(parts) {
			item.Detail = "a sum of others"
		} else if len(parts) <= mostTicked {
			ticked = append(ticked, p.Current)
		}
		items = append(items, item)
	}
	for _, item := range d.seriesItems() {
		if d.parts[item.Name] == nil {
			items = append(items, item)
		}
	}
	d.ticks.Set(items, ticked)
}

func (d *chaining) seriesItems() []picker.Item {
	return d.catalog.items(func(f series.Frequency) bool { return f < series.Daily })
}

func (d *chaining) showRows() {
	d.rows.Objects = nil
	for _, name := range d.ticks.Chosen() {
		if d.parts[name] == nil {
			s, _ := d.catalog.Lookup(name)
			d.parts[name] = new(volumes.NewPart(kind.Input{Name: name, Series: s}))
		}
		if d.lines[name] == nil {
			d.lines[name] = d.newLine(d.parts[name])
		}
		d.rows.Objects = append(d.rows.Objects, d.lines[name])
	}
	if d.rows.Objects == nil {
		d.rows.Add(look.Caption("Tick the parts on the left, and leave out their total: it is worked out from them."))
	}
	d.rows.Refresh()
}

func (d *chaining) newLine(p *volumes.Part) fyne.CanvasObject {
	const longestName = 32
	name := prompt.NewEntry(d.dialog.Close)
	name.SetText(p.Name)
	name.OnChanged = func(text string) { p.Name = strings.TrimSpace(text) }

	as, second := p.Given()
	measure := prompt.NewSelect(quantityLabels, nil)
	chooser := &widget.Button{Icon: theme.MenuDropDownIcon(), IconPlacement: widget.ButtonIconTrailingText}
	chooser.Alignment = widget.ButtonAlignLeading
	measure.OnChanged = func(string) {
		p.Give(quantityMeasures[measure.SelectedIndex()], second)
		chooser.Text, chooser.Importance = words.Shorten(second, longestName), widget.MediumImportance
		if second == "" {
			chooser.Text, chooser.Importance = "Choose a series…", widget.HighImportance
		}
		chooser.Refresh()
	}
	measure.SetSelectedIndex(slices.Index(quantityMeasures, as))
	chooser.OnTapped = func() {
		picker.Show(d.w.Window, "The second series of "+p.Name, false, d.seriesItems(), nil, func(names []string) {
			second = strings.Join(names, "")
			if i := slices.Index(quantityMeasures, volumes.MeasureOf(second)); i >= 0 {
				measure.SetSelectedIndex(i)
			}
			measure.OnChanged("")
		})
	}

	subtract := prompt.NewCheck("Subtract", nil)
	subtract.Checked = p.Subtract != nil
	subtract.OnChanged = func(on bool) { p.Subtract = &on }
	right := container.NewHBox(look.Sized(175, 0, measure), look.Sized(270, 0, chooser), subtract)
	return look.Border(nil, nil, nil, right, name)
}

func (d *chaining) accept(total string) error {
	s := &volumes.Spec{Total: total}
	for _, name := range d.ticks.Chosen() {
		p := *d.parts[name]
		if _, second := p.Given(); p.Name == "" || second == "" {
			return fmt.Errorf("the part with the current prices %q needs a name and a second series", name)
		}
		s.Parts = append(s.Parts, p)
	}
	if s.Parts == nil {
		return errors.New("tick the parts at current prices")
	}
	outline, err := s.Outline()
	if err != nil {
		return err
	}
	return d.w.addNamed("New volumes", project.Analysis{Name: outline[0].Name + " volumes", Spec: s})
}

// followRenamedPart keeps tables and formulas on the results of a part or total that an edit has renamed.
// It changes p, which must be a clone.
func followRenamedPart(p *project.Project, name string, before kind.Spec) error {
	old, isVolumes := before.(*volumes.Spec)
	if !isVolumes {
		return nil
	}
	newKey := p.FindAnalysis(name).Spec.(*volumes.Spec).FollowRename(old)
	if newKey == nil {
		return nil
	}
	rename := func(input string) string {
		key, isResult := strings.CutPrefix(input, project.ResultName(name, ""))
		if isResult && p.FindSeries(input) == nil {
			return project.ResultName(name, newKey(key))
		}
		return input
	}
	for i, a := range p.Analyses {
		if !slices.ContainsFunc(kind.Uses(a.Spec), func(use option.Use) bool { return rename(use.Name) != use.Name }) {
			continue
		}
		s, err := kind.Renamed(a.Spec, func(use option.Use) string { return rename(use.Name) })
		if err != nil {
			return err
		}
		p.Analyses[i].Spec = s
	}
	for i, s := range p.Series {
		if s.Formula != nil && s.Formula.Expression != "" {
			p.Series[i].Formula = &project.Formula{Expression: formula.Rename(s.Formula.Expression, rename)}
		}
	}
	return nil
}

// addNamed gives each analysis a free name, and shows the first.
func (w *window) addNamed(label string, list ...project.Analysis) error {
	p := w.project().Clone()
	first := len(p.Analyses)
	for _, a := range list {
		a.Name = p.FreeAnalysisName(a.Name)
		p.Analyses = append(p.Analyses, a)
	}
	return w.addAnalyses(label, p, []string{p.Analyses[first].Name})
}
