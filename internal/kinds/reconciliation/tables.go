package reconciliation

import (
	"math"

	"benchdesk/project/report"
)

func (r *run) movementTables() []report.Table {
	names := report.Texts("Series")
	alterability := report.Numbers("Alterability", report.Significant)
	typical := report.Numbers("Mean size, %", report.Percent)
	largest := report.Numbers("Largest, %", report.Percent)
	periods := report.Texts("In")
	growth := report.Numbers("Change in growth", report.Percent)
	reversals := report.Numbers("Reversals", report.Integer)
	for _, a := range r.adjustments {
		names.Text = append(names.Text, r.names[a.place])
		alterability.Numbers = append(alterability.Numbers, r.problem.Alterability[a.place])
		typical.Numbers = append(typical.Numbers, a.typical)
		largest.Numbers = append(largest.Numbers, a.largest)
		periods.Text = append(periods.Text, a.when.String())
		growth.Numbers = append(growth.Numbers, a.growthChange)
		reversals.Numbers = append(reversals.Numbers, float64(a.reversals))
	}
	return []report.Table{{Columns: []report.Column{names, alterability, typical, largest, periods, growth, reversals}}}
}

func (r *run) sumTables() []report.Table {
	names := report.Texts("Total")
	parts := report.Numbers("Parts", report.Integer)
	before := report.Numbers("Largest gap before", report.Significant)
	periods := report.Texts("In")
	after := report.Numbers("Largest gap after", report.Significant)
	for _, k := range r.equalities() {
		sum := r.rules[k]
		gap, when := furthestFromZero(r.gap(sum, r.problem.Series))
		left, _ := furthestFromZero(r.gap(sum, r.results))
		names.Text = append(names.Text, r.ruleName(k))
		parts.Numbers = append(parts.Numbers, float64(len(sum.Terms)-1))
		before.Numbers = append(before.Numbers, gap)
		periods.Text = append(periods.Text, when.String())
		after.Numbers = append(after.Numbers, math.Abs(left))
	}
	return []report.Table{{Columns: []report.Column{names, parts, before, periods, after}}}
}

func (r *run) yearTables() []report.Table {
	years := report.Texts("Year")
	for _, year := range r.years {
		years.Text = append(years.Text, year.String())
	}
	totals := report.Table{Title: "After reconciling", Columns: []report.Column{years}}
	changes := report.Table{Title: "Change, in per cent", Columns: []report.Column{years}}
	for i, name := range r.names {
		total := report.Numbers(name, report.Aligned)
		change := report.Numbers(name, report.Percent)
		for _, year := range r.years {
			before := r.problem.Series[i].Total(year, r.aggregation)
			after := r.results[i].Total(year, r.aggregation)
			total.Numbers = append(total.Numbers, after)
			change.Numbers = append(change.Numbers, perCentOf(after-before, before))
		}
		totals.Columns = append(totals.Columns, total)
		changes.Columns = append(changes.Columns, change)
	}
	return []report.Table{totals, changes}
}
