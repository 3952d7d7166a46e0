package matchview

import (
	"cmp"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/export/fill"
	"benchdesk/project/report"
	"benchdesk/ui/internal/grid"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

var (
	aggregations      = []series.Aggregation{series.Sum, series.Average, series.First, series.Last}
	aggregationLabels = []string{
		"The sum of its periods", "The average of its periods", "Its first period", "Its last period",
	}
)

// detail is the right side: the choices for the selected line, and its figures beside those of its series.
type detail struct {
	view    *view
	row     *fill.Row
	content *fyne.Container

	title, remark      *widget.Label
	units, aggregation *prompt.Select
	figures            *grid.Grid
}

func newDetail(v *view) *detail {
	d := &detail{view: v, title: look.Bold(""), remark: prompt.Paragraph("")}
	d.title.Truncation = fyne.TextTruncateEllipsis
	d.units, d.aggregation = prompt.NewSelect(nil, nil), prompt.NewSelect(aggregationLabels, nil)
	for _, divisor := range fill.Divisors {
		d.units.Options = append(d.units.Options, unitsLabel(divisor))
	}
	d.figures = grid.New(report.Table{}, look.DecimalComma())
	choose := widget.NewButtonWithIcon("Choose its series…", theme.SearchIcon(), d.askSeries)
	d.content = look.Border(container.NewVBox(d.title, d.remark, choose, d.units, d.aggregation), nil, nil, nil, d.figures)
	return d
}

func unitsLabel(divisor float64) string { return "Figures " + fill.Units(divisor) }

func (d *detail) show(r *fill.Row) {
	d.row = r
	text, _ := r.Remark()
	d.title.SetText(r.Title())
	d.remark.SetText(text)
	d.figures.SetTable(r.Comparison())

	d.units.OnChanged, d.aggregation.OnChanged = nil, nil
	d.units.Selected = unitsLabel(cmp.Or(r.DivideBy, 1))
	d.aggregation.SetSelectedIndex(slices.Index(aggregations, r.Aggregation))
	d.units.OnChanged = func(string) {
		r.SetDivisor(fill.Divisors[d.units.SelectedIndex()])
		d.changed()
	}
	d.aggregation.OnChanged = func(string) {
		r.SetAggregation(aggregations[d.aggregation.SelectedIndex()])
		d.changed()
	}
	look.Reveal(d.units, r.Series != "")
	look.Reveal(d.aggregation, r.Aggregates())
	for range 2 { // Wrapped text knows its height only once it has its width.
		d.content.Refresh()
	}
}

func (d *detail) changed() {
	d.show(d.row)
	d.view.update()
}

func (d *detail) askSeries() {
	var chosen []string
	if d.row.Series != "" {
		chosen = []string{d.row.Series}
	}
	picker.Show(d.view.Window, "The series for "+d.row.Title(), false, d.view.Choices, chosen, func(names []string) {
		d.view.Match.Choose(d.row, append(names, "")[0])
		d.changed()
	})
}
