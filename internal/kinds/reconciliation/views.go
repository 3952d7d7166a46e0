package reconciliation

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/report"
)

// mostPanels is the most series or sums that a chart shows. Its table has them all.
const mostPanels = 9

var (
	resultPage = kind.Page{ID: "result", Group: "Result", Title: "Reconciled series",
		Help: "The series that moved, before and after. The table has the totals too."}
	gapsPage = kind.Page{ID: "gaps", Group: "Result", Title: "Gaps to close",
		Help: "Each total less the sum of its parts, before reconciling. " +
			"A gap that keeps its sign suggests a missing part."}
	adjustmentsPage = kind.Page{ID: "adjustments", Group: "Adjustments", Title: "Adjustments",
		Help: "How far each value moved. A jump between two periods changes the growth rate by about as much."}
	heatPage = kind.Page{ID: "heat-map", Group: "Adjustments", Title: "Heat map",
		Help: "The most adjusted series first. " +
			"A dark column is a period with large gaps; a dark row, a doubtful series."}
	movementPage = kind.Page{ID: "movement", Group: "Adjustments", Title: "By series",
		Help: "The most adjusted series first. The change in growth is the root mean square, in percentage points; " +
			"a reversal is a rise that became a fall, or the opposite."}
	sumsPage = kind.Page{ID: "sums", Group: "Checks", Title: "Sums",
		Help: "The largest gap between each total and its parts. " +
			"What remains afterwards is the rounding of the computer."}
	yearsPage = kind.Page{ID: "years", Group: "Checks", Title: "Annual totals",
		Help: "The totals of the complete years, and how far they moved."}
)

func (r *run) addViews() {
	r.View(resultPage, r.resultView)
	hasSums := r.equalities() != nil
	if hasSums {
		r.View(gapsPage, r.gapView)
	}
	if len(r.adjustments) > 0 {
		r.View(adjustmentsPage, r.adjustmentView)
		r.ChartView(heatPage, r.heatMap)
		r.TableView(movementPage, r.movementTables)
	}
	if hasSums {
		r.TableView(sumsPage, r.sumTables)
	}
	if r.years != nil {
		r.TableView(yearsPage, r.yearTables)
	}
}

// firstPanels cuts a chart to its first panels, says so, and puts them back in the order of the specification.
func (r *run) firstPanels(chart *report.Chart, what string) (notes []string) {
	if len(chart.Panels) > mostPanels {
		shown := fmt.Sprintf("the %d largest of %d %s", mostPanels, len(chart.Panels), what)
		chart.Source = "Only " + shown + " are drawn."
		notes = []string{"The chart shows " + shown + ". The table has them all."}
		chart.Panels = chart.Panels[:mostPanels]
	}
	place := func(p report.Panel) int { return slices.Index(r.names, p.Title) }
	slices.SortStableFunc(chart.Panels, func(a, b report.Panel) int { return place(a) - place(b) })
	for i := range chart.Panels {
		// An analysis's name says enough.
		chart.Panels[i].Title = strings.TrimSuffix(chart.Panels[i].Title, "/estimate")
	}
	return notes
}

// mark is a line, or a point if there is only one period.
func (r *run) mark() report.Mark {
	if r.span.Len() == 1 {
		return report.Points
	}
	return report.Solid
}

func (r *run) resultView(context.Context) (report.Content, error) {
	chart := &report.Chart{}
	add := func(i int) {
		chart.Panels = append(chart.Panels, report.Panel{Title: r.names[i], Levels: true, Lines: []report.Line{
			{Name: "Before", Series: r.problem.Series[i], Mark: r.mark(), Role: report.Muted},
			{Name: "Reconciled", Series: r.results[i], Mark: r.mark(), Role: report.Main},
		}})
	}
	for _, a := range r.adjustments {
		add(a.place)
	}
	if chart.Panels == nil {
		add(0)
	}
	notes := r.firstPanels(chart, "series, by their adjustment")
	table := report.SeriesTable("Reconciled", r.Report.Series...)
	return report.Content{Chart: chart, Notes: notes, Tables: []report.Table{table}}, nil
}

func (r *run) gapView(context.Context) (report.Content, error) {
	var levels, shares []report.Series
	for _, k := range r.equalities() {
		sum := r.rules[k]
		gap := r.gap(sum, r.problem.Series)
		levels = append(levels, report.Series{Label: r.ruleName(k), Series: gap})
		share := gap.Combine(r.size(sum, r.problem.Series), perCentOf)
		shares = append(shares, report.Series{Label: r.ruleName(k), Series: share})
	}
	chart := &report.Chart{Units: "Total less its parts, in per cent of the total"}
	tables := []report.Table{
		report.SeriesTable("Total less its parts", levels...),
		perCentTable("In per cent of the total", shares),
	}
	if slices.ContainsFunc(shares, func(s report.Series) bool { return s.Where(math.IsNaN) != nil }) {
		chart.Units, shares = "Total less its parts", levels
	}
	size := func(s report.Series) float64 {
		largest, _ := furthestFromZero(s.Series)
		return math.Abs(largest)
	}
	largestFirst := func(a, b report.Series) int { return cmp.Compare(size(b), size(a)) }
	for _, s := range slices.SortedStableFunc(slices.Values(shares), largestFirst) {
		line := report.Line{Name: "Gap", Series: s.Series, Mark: report.Bars}
		chart.Panels = append(chart.Panels, aboutZero(s.Label, line))
	}
	notes := r.firstPanels(chart, "gaps")
	return report.Content{Chart: chart, Notes: notes, Tables: tables}, nil
}

func aboutZero(title string, line report.Line) report.Panel {
	return report.Panel{Title: title, Rules: []float64{0}, Lines: []report.Line{line}}
}

func perCentTable(title string, list []report.Series) report.Table {
	table := report.SeriesTable(title, list...)
	for i := range table.Columns {
		table.Columns[i].Format = report.Percent
	}
	return table
}

func (r *run) adjustmentView(context.Context) (report.Content, error) {
	chart := &report.Chart{Units: "Per cent of the value before reconciling"}
	var levels, shares []report.Series
	for _, a := range r.adjustments {
		name := r.names[a.place]
		change := arith.Minus(r.results[a.place], r.problem.Series[a.place])
		levels = append(levels, report.Series{Label: name, Series: change})
		shares = append(shares, report.Series{Label: name, Series: a.share})
		line := report.Line{Name: "Adjustment", Series: a.share, Mark: r.mark()}
		chart.Panels = append(chart.Panels, aboutZero(name, line))
	}
	notes := r.firstPanels(chart, "adjustments")
	tables := []report.Table{perCentTable("In per cent", shares), report.SeriesTable("In the series' units", levels...)}
	return report.Content{Chart: chart, Notes: notes, Tables: tables}, nil
}

func (r *run) heatMap() report.Chart {
	chart := report.Chart{Units: "Adjustment, in per cent of the value before reconciling"}
	for _, a := range r.adjustments {
		name := strings.TrimSuffix(r.names[a.place], "/estimate")
		chart.Heat = append(chart.Heat, report.Series{Label: name, Series: a.share})
	}
	return chart
}
