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

// reconciledPanels is the most series or sums that a chart shows. Its table has them all.
const reconciledPanels = 9

func (r *reconciliation) addViews() {
	const result, adjustments, checks = "Result", "Adjustments", "Checks"
	r.View(kind.Page{ID: "result", Group: result, Title: "Reconciled series",
		Help: "The series that moved, before and after. The table has the totals too."}, r.resultView)
	r.View(kind.Page{ID: "gaps", Group: result, Title: "Gaps to close",
		Help: "Each total less the sum of its parts, before reconciling. A gap that keeps its sign suggests a missing part."}, r.gapView)
	if len(r.adjustments) > 0 {
		r.View(kind.Page{ID: "adjustments", Group: adjustments, Title: "Adjustments",
			Help: "How far each value moved. A jump between two periods changes the growth rate by about as much."}, r.adjustmentView)
		r.TableView(kind.Page{ID: "movement", Group: adjustments, Title: "By series",
			Help: "The most adjusted series first. The change in growth is the root mean square, in percentage points; " +
				"a reversal is a rise that became a fall, or the opposite."}, r.movementTables)
	}
	r.TableView(kind.Page{ID: "sums", Group: checks, Title: "Sums",
		Help: "The largest gap between each total and its parts. What remains afterwards is the rounding of the computer."}, r.sumTables)
	if r.years != nil {
		r.TableView(kind.Page{ID: "years", Group: checks, Title: "Annual totals",
			Help: "The totals of the complete years, and how far they moved."}, r.yearTables)
	}
}

// firstPanels cuts a chart to its first panels, says so, and puts them back in the order of the specification.
func (r *reconciliation) firstPanels(chart *report.Chart, what string) (notes []string) {
	if len(chart.Panels) > reconciledPanels {
		chart.Source = fmt.Sprintf("Only the %d largest of %d %s are drawn.", reconciledPanels, len(chart.Panels), what)
		notes = append(notes, fmt.Sprintf("The chart shows the %d largest of %d %s. The table has them all.", reconciledPanels, len(chart.Panels), what))
		chart.Panels = chart.Panels[:reconciledPanels]
	}
	place := func(p report.Panel) int { return slices.Index(r.names, p.Title) }
	slices.SortStableFunc(chart.Panels, func(a, b report.Panel) int { return place(a) - place(b) })
	for i := range chart.Panels {
		chart.Panels[i].Title = strings.TrimSuffix(chart.Panels[i].Title, "/estimate") // An analysis's name says enough.
	}
	return notes
}

// mark is a line, or a point if there is only one period.
func (r *reconciliation) mark() report.Mark {
	if r.span.Len() == 1 {
		return report.Points
	}
	return report.Solid
}

func (r *reconciliation) resultView(context.Context) (report.Content, error) {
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
	return report.Content{Chart: chart, Notes: notes, Tables: []report.Table{report.SeriesTable("Reconciled", r.Report.Series...)}}, nil
}

// sumName tells apart the sums of a total that has several.
func (r *reconciliation) sumName(k int) string {
	for other, sum := range r.problem.Sums {
		if other != k && sum.Total == r.problem.Sums[k].Total {
			return fmt.Sprintf("%s (sum %d)", r.names[sum.Total], k+1)
		}
	}
	return r.names[r.problem.Sums[k].Total]
}

func (r *reconciliation) gapView(context.Context) (report.Content, error) {
	var levels, shares []report.Series
	for k, sum := range r.problem.Sums {
		gap := r.gap(sum, r.problem.Series)
		levels = append(levels, report.Series{Label: r.sumName(k), Series: gap})
		shares = append(shares, report.Series{Label: r.sumName(k), Series: gap.Combine(r.problem.Series[sum.Total], perCentOf)})
	}
	chart := &report.Chart{Units: "Total less its parts, in per cent of the total"}
	tables := []report.Table{report.SeriesTable("Total less its parts", levels...), perCentTable("In per cent of the total", shares)}
	if slices.ContainsFunc(shares, func(s report.Series) bool { return s.Where(math.IsNaN) != nil }) {
		chart.Units, shares = "Total less its parts", levels
	}
	size := func(s report.Series) float64 {
		largest, _ := furthestFromZero(s.Series)
		return math.Abs(largest)
	}
	for _, s := range slices.SortedStableFunc(slices.Values(shares), func(a, b report.Series) int { return cmp.Compare(size(b), size(a)) }) {
		chart.Panels = append(chart.Panels, report.Panel{Title: s.Label, Rules: []float64{0}, Lines: []report.Line{{Name: "Gap", Series: s.Series, Mark: report.Bars}}})
	}
	notes := r.firstPanels(chart, "gaps")
	return report.Content{Chart: chart, Notes: notes, Tables: tables}, nil
}

func perCentTable(title string, list []report.Series) report.Table {
	table := report.SeriesTable(title, list...)
	for i := range table.Columns {
		table.Columns[i].Format = report.Percent
	}
	return table
}

func (r *reconciliation) adjustmentView(context.Context) (report.Content, error) {
	chart := &report.Chart{Units: "Per cent of the value before reconciling"}
	var levels, shares []report.Series
	for _, a := range r.adjustments {
		name := r.names[a.place]
		levels = append(levels, report.Series{Label: name, Series: arith.Minus(r.results[a.place], r.problem.Series[a.place])})
		shares = append(shares, report.Series{Label: name, Series: a.share})
		chart.Panels = append(chart.Panels, report.Panel{Title: name, Rules: []float64{0}, Lines: []report.Line{{Name: "Adjustment", Series: a.share, Mark: r.mark()}}})
	}
	notes := r.firstPanels(chart, "adjustments")
	return report.Content{Chart: chart, Notes: notes, Tables: []report.Table{perCentTable("In per cent", shares), report.SeriesTable("In the series' units", levels...)}}, nil
}

func (r *reconciliation) movementTables() []report.Table {
	names, periods := report.Texts("Series"), report.Texts("In")
	alterability, typical := report.Numbers("Alterability", report.Significant), report.Numbers("Mean size, %", report.Percent)
	largest, growth := report.Numbers("Largest, %", report.Percent), report.Numbers("Change in growth", report.Percent)
	reversals := report.Numbers("Reversals", report.Integer)
	for _, a := range r.adjustments {
		names.Text, periods.Text = append(names.Text, r.names[a.place]), append(periods.Text, a.when.String())
		alterability.Numbers, typical.Numbers = append(alterability.Numbers, r.problem.Alterability[a.place]), append(typical.Numbers, a.typical)
		largest.Numbers, growth.Numbers = append(largest.Numbers, a.largest), append(growth.Numbers, a.growthChange)
		reversals.Numbers = append(reversals.Numbers, float64(a.reversals))
	}
	return []report.Table{{Columns: []report.Column{names, alterability, typical, largest, periods, growth, reversals}}}
}

func (r *reconciliation) sumTables() []report.Table {
	names, parts, periods := report.Texts("Total"), report.Numbers("Parts", report.Integer), report.Texts("In")
	before, after := report.Numbers("Largest gap before", report.Significant), report.Numbers("Largest gap after", report.Significant)
	for k, sum := range r.problem.Sums {
		gap, when := furthestFromZero(r.gap(sum, r.problem.Series))
		left, _ := furthestFromZero(r.gap(sum, r.results))
		names.Text, periods.Text = append(names.Text, r.sumName(k)), append(periods.Text, when.String())
		parts.Numbers = append(parts.Numbers, float64(len(sum.Parts)))
		before.Numbers, after.Numbers = append(before.Numbers, gap), append(after.Numbers, math.Abs(left))
	}
	return []report.Table{{Columns: []report.Column{names, parts, before, periods, after}}}
}

func (r *reconciliation) yearTables() []report.Table {
	years := report.Texts("Year")
	for _, year := range r.years {
		years.Text = append(years.Text, year.String())
	}
	totals := report.Table{Title: "After reconciling", Columns: []report.Column{years}}
	changes := report.Table{Title: "Change, in per cent", Columns: []report.Column{years}}
	for i, name := range r.names {
		total, change := report.Numbers(name, report.Aligned), report.Numbers(name, report.Percent)
		for _, year := range r.years {
			before, after := r.problem.Series[i].Total(year, r.aggregation), r.results[i].Total(year, r.aggregation)
			total.Numbers, change.Numbers = append(total.Numbers, after), append(change.Numbers, perCentOf(after-before, before))
		}
		totals.Columns, changes.Columns = append(totals.Columns, total), append(changes.Columns, change)
	}
	return []report.Table{totals, changes}
}
