package table

import (
	"math"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// The letters beside provisional figures.
const (
	extrapolatedMark = "e"
	forecastMark     = "f"
	provisionalMark  = "p"
)

var legend = []struct{ mark, meaning string }{
	{extrapolatedMark, "Extrapolated beyond the latest totals"},
	{forecastMark, "Rests in part on a forecast"},
	{provisionalMark, "Provisional"},
}

// slot is a period or a year on the page.
type slot struct {
	by int
	series.Period
}

// slots has the years first, as statistical offices print them.
func (r *run) slots() (slots []slot) {
	for _, by := range []int{byYear, byPeriod} {
		for i := range r.shown[by].Len() {
			slots = append(slots, slot{by, r.shown[by].From.Add(i)})
		}
	}
	return slots
}

// cell gives a printed figure, with the gravest of its marks.
func (r *run) cell(l *line, at slot) (float64, report.CellStyle) {
	x := l.printed[at.by].At(at.Period)
	style := report.CellStyle{Decimals: l.decimals, Bold: l.Total != ""}
	basis := l.printed[at.by].marks.At(at.Period)
	sinceEnd := r.shown[byPeriod].To.Sub(at.Last(r.freq))
	provisional := provisionalOption.Of(r.spec.Provisional)
	switch marks := marksOption.Of(r.spec.Marks); {
	case math.IsNaN(x):
	case marks && basis == report.Forecast:
		style.Mark = forecastMark
	case marks && basis == report.Extrapolated:
		style.Mark = extrapolatedMark
	case provisional > 0 && sinceEnd < provisional:
		style.Mark = provisionalMark
	}
	return x, style
}

// label adds what a row shows to a name that the user has not chosen, if the heading of the table does not say it.
func (r *run) label(l *line, name string) string {
	if l.Label != "" || l.IsHeading() || l.measure == r.mainMeasure() || r.describe(l) == "" {
		return name
	}
	return name + ", " + words.LowerFirst(r.describe(l))
}

func (r *run) page() report.Table {
	table := report.Table{Title: r.title(), Units: r.units()}
	if periodsOption.Of(r.spec.Periods) == Down {
		table.Columns = r.periodsDown()
	} else {
		table.Columns = r.periodsAcross()
	}
	table.Notes = r.footnotes(table.Columns)
	return table
}

func (r *run) periodsAcross() []report.Column {
	var labels report.Column
	for _, l := range r.all {
		labels.Text = append(labels.Text, r.label(l, l.Name()))
		style := report.CellStyle{Indent: l.indent(), Bold: l.Total != "" || l.IsHeading()}
		labels.Styles = append(labels.Styles, style)
	}
	columns := []report.Column{labels}
	for _, at := range r.slots() {
		column := report.Column{Name: at.String()}
		for _, l := range r.all {
			x, style := r.cell(l, at)
			column.Numbers, column.Styles = append(column.Numbers, x), append(column.Styles, style)
		}
		columns = append(columns, column)
	}
	return columns
}

func (r *run) periodsDown() []report.Column {
	slots := r.slots()
	periods := report.Column{Name: "Period", Styles: make([]report.CellStyle, len(slots))}
	for _, at := range slots {
		periods.Text = append(periods.Text, at.String())
	}
	columns := []report.Column{periods}
	for _, l := range r.lines {
		column := report.Column{Name: r.label(l, r.distinctName(l))}
		for _, at := range slots {
			x, style := r.cell(l, at)
			column.Numbers, column.Styles = append(column.Numbers, x), append(column.Styles, style)
		}
		columns = append(columns, column)
	}
	return columns
}

// distinctName tells apart rows of one name where their places cannot: in a legend, or over a column.
func (r *run) distinctName(l *line) string {
	namesakes := slices.DeleteFunc(slices.Clone(r.lines), func(other *line) bool { return other.Name() != l.Name() })
	sameTotal := func(other *line) bool { return other != l && other.total == l.total }
	if len(namesakes) > 1 && l.total != nil && !slices.ContainsFunc(namesakes, sameTotal) {
		return l.total.key + ": " + l.Name()
	}
	return l.key
}

func (r *run) footnotes(columns []report.Column) []string {
	var marks []string
	for _, entry := range legend {
		isUsed := func(c report.Column) bool {
			return slices.ContainsFunc(c.Styles, func(s report.CellStyle) bool { return s.Mark == entry.mark })
		}
		if slices.ContainsFunc(columns, isUsed) {
			marks = append(marks, entry.mark+": "+entry.meaning+".")
		}
	}
	notes := []string{strings.Join(marks, " "), r.noteOnSums(), r.spec.Footnote, r.SourceNote}
	return slices.DeleteFunc(notes, func(note string) bool { return note == "" })
}

// noteOnSums explains to the reader the totals that differ from their parts on the page.
func (r *run) noteOnSums() string {
	var volumes, rounded bool
	for _, l := range r.lines {
		if l.parts != nil && !l.measure.isGrowth() && slices.ContainsFunc(r.printedApart(l), r.isShown) {
			volumes = volumes || !l.addsUp && l.isOfVolumes()
			rounded = rounded || l.addsUp
		}
	}
	switch {
	case volumes:
		return "Chain-linked volumes do not add up to their totals."
	case rounded:
		return "Parts may not add up to their totals because of rounding."
	default:
		return ""
	}
}
