// Package seriesview shows one series as a chart and an editable grid, and holds the dialogs that
// make, rename, duplicate and delete series and analyses.
package seriesview

import (
	"fmt"
	"math"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"benchdesk/core/series"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/project/report"
	"benchdesk/ui/internal/chartview"
	"benchdesk/ui/internal/grid"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

// View is the panel for the selected series, unless that is derived.
type View struct {
	widget.BaseWidget
	// Chart and Grid are there for the window's menus: export, copy and paste.
	Chart *chartview.View
	Grid  *grid.Grid

	editor       Editor
	series       project.Series
	decimalComma bool
	// rows holds the period of each row of the grid.
	rows []series.Period

	title, about, message *widget.Label
	periodTools           *fyne.Container
	onlyValues            *prompt.Check
	content               *fyne.Container
}

// New returns a view of no series.
func New(e Editor) *View {
	v := &View{editor: e, Chart: chartview.New(e.Window), Grid: grid.New(report.Table{}, false)}
	v.ExtendBaseWidget(v)
	v.Chart.OnStyle = func(style report.Style) {
		v.edit("Change chart", func(p *project.Project) (*project.Project, error) {
			return p.SetSeriesChart(v.series.Name, style)
		})
	}
	split := container.NewHSplit(v.Chart, v.valuesPanel())
	split.Offset = 0.7
	v.content = look.Border(v.heading(), nil, nil, nil, split)
	v.content.Hide()
	return v
}

func tool(label string, icon fyne.Resource, action func()) *widget.Button {
	return &widget.Button{Text: label, Icon: icon, Importance: widget.LowImportance, OnTapped: action}
}

func (v *View) heading() fyne.CanvasObject {
	v.title = &widget.Label{
		TextStyle:  fyne.TextStyle{Bold: true},
		SizeName:   theme.SizeNameSubHeadingText,
		Truncation: fyne.TextTruncateEllipsis,
	}
	v.about = prompt.Paragraph("")
	tools := container.NewHBox(
		tool("Rename…", nil, func() { v.editor.RenameSeries(v.series.Name) }),
		tool("Note…", nil, func() { v.editor.editNote(v.series) }),
		tool("Duplicate…", nil, func() { v.editor.DuplicateSeries(v.series.Name) }),
		tool("Formula…", nil, func() { v.editor.NewFormula(v.series.Name) }),
		tool("Delete…", nil, func() { v.editor.DeleteSeries(v.series.Name) }))
	titleRow := look.Border(nil, nil, nil, container.NewCenter(tools), v.title)
	return container.NewVBox(titleRow, v.about, widget.NewSeparator())
}

func (v *View) valuesPanel() fyne.CanvasObject {
	v.periodTools = container.NewHBox(
		tool("Earlier", theme.ContentAddIcon(), func() { v.addPeriod(v.series.Start.Add(-1)) }),
		tool("Later", theme.ContentAddIcon(), func() { v.addPeriod(v.series.End().Add(1)) }),
		tool("Periods…", nil, func() { v.editor.changeSpan(v.series) }))
	v.onlyValues = prompt.NewCheck("Only days with a value", func(bool) { v.showValues() })
	v.message = prompt.Paragraph("")
	tools := container.NewVBox(v.periodTools, v.onlyValues)
	return look.Border(tools, v.message, nil, nil, v.Grid)
}

// CreateRenderer implements fyne.Widget.
func (v *View) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(v.content))
}

// SetSeries shows the series of this name, or nothing if there is none. Call it again whenever the project changes.
func (v *View) SetSeries(name string) {
	found := v.editor.Project().FindSeries(name)
	if found == nil {
		v.series = project.Series{}
		v.Grid.SetEditable(nil)
		v.Chart.SetChart(nil, report.Style{})
		v.content.Hide()
		return
	}
	s, isOther := *found, name != v.series.Name
	if !isOther && same(s, v.series) {
		return // Whatever changed is elsewhere, and must not disturb the typing here.
	}
	v.series = s
	if isOther {
		v.Grid.SetTable(report.Table{})
		v.onlyValues.Checked = s.Freq() == series.Daily && isSparse(s.Series)
	}
	v.title.SetText(s.Name)
	v.about.SetText(about(s))
	v.onlyValues.Hidden = s.Freq() != series.Daily
	v.say("", widget.MediumImportance)
	v.showValues()
	v.showChart()
	v.content.Show()
	v.content.Refresh()
}

// same relies on values being replaced, never altered.
func same(a, b project.Series) bool {
	return a.Note == b.Note && a.Description == b.Description && a.Source == b.Source && a.Chart == b.Chart &&
		a.Span() == b.Span() && (a.Len() == 0 || &a.Values[0] == &b.Values[0])
}

// SetDecimalComma chooses the decimal mark.
func (v *View) SetDecimalComma(on bool) {
	v.decimalComma = on
	v.Grid.SetDecimalComma(on)
	v.Chart.SetDecimalComma(on)
}

// Commit applies what is being typed in a cell, and returns false if that was refused.
// Call it before a command such as Save, since a menu shortcut does not take the focus from the cell.
func (v *View) Commit() bool { return v.Grid.Commit() }

func isValue(x float64) bool { return !math.IsNaN(x) }

// isSparse is true of weekly figures and polls.
func isSparse(s series.Series) bool {
	values := len(s.Where(isValue))
	return values > 0 && 2*values < s.Len()
}

func (v *View) showValues() {
	s, periods, values := v.series, report.Texts("Period"), report.Column{Name: "Value", Numbers: []float64{}}
	v.rows = nil
	for i, x := range s.Values {
		if p := s.Start.Add(i); isValue(x) || !v.onlyValues.Checked {
			v.rows = append(v.rows, p)
			periods.Text = append(periods.Text, p.String())
			values.Numbers = append(values.Numbers, x)
		}
	}
	v.Grid.SetTable(report.Table{Columns: []report.Column{periods, values}})
	v.Grid.SetEditable(v.editCells)
}

func (v *View) showChart() {
	s := v.series
	line := report.Line{Name: s.Name, Series: s.Series, Role: report.Main}
	if s.Freq() == series.Daily && isSparse(s.Series) {
		line.Mark = report.Joined
	}
	chart := &report.Chart{
		Title: s.Name, Units: words.Shorten(s.Description, 160), Source: s.Note,
		Panels: []report.Panel{{Lines: []report.Line{line}, Levels: true}},
	}
	var style report.Style
	if s.Chart != nil {
		style = *s.Chart
	}
	v.Chart.SetName(s.Name, "series")
	v.Chart.SetChart(chart, style)
}

func summary(s series.Series) string {
	if s.Len() == 0 {
		return "No periods."
	}
	values := len(s.Where(isValue))
	frequency := words.UpperFirst(s.Freq().String())
	text := fmt.Sprintf("%s, %s: %d %s", frequency, s.Span(), values, plural(values, "value", "values"))
	if missing := s.Len() - values; missing > 0 && (s.Freq() != series.Daily || !isSparse(s)) {
		text += fmt.Sprintf(", %d missing", missing)
	}
	return text + "."
}

func about(s project.Series) string {
	text := summary(s.Series)
	if s.Description != "" {
		text = words.Shorten(s.Description, 400) + "\n" + text
	}
	if s.Source != nil {
		text += " Read from " + s.Source.Path + "; Refresh replaces what you edit here."
	}
	if s.Source != nil && s.Source.Failure != "" {
		text += "\nThe last refresh failed, so these are its old figures. " + words.Sentence(s.Source.Failure)
	}
	if s.Note != "" {
		text += "\n" + words.Shorten(strings.Join(strings.Fields(s.Note), " "), 300)
	}
	return text
}

func (v *View) say(text string, importance widget.Importance) {
	v.message.Importance, v.message.Hidden = importance, text == ""
	v.message.SetText(text)
	v.content.Refresh()
}

// edit applies a change and shows its outcome. It reports whether the change was made.
func (v *View) edit(label string, c change) bool {
	name := v.series.Name
	if err := v.editor.apply(label, c); err != nil {
		v.say(prompt.Sentence(err), widget.DangerImportance)
		return false
	}
	v.SetSeries(name)
	return true
}
