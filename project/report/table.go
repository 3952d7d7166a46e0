package report

import (
	"cmp"
	"math"
	"slices"

	"benchdesk/core/series"
)

// Table is columns of equal length. The first column labels the rows.
type Table struct {
	Title   string
	Columns []Column
	// Units and Notes stand over and under a table for publication.
	Units string
	Notes []string
}

// ForPublication reports whether the cells have styles. Their numbers are then already rounded.
func (t Table) ForPublication() bool { return len(t.Columns) > 0 && t.Columns[0].Styles != nil }

// Column holds either Text or Numbers. NaN is an empty cell.
type Column struct {
	Name    string
	Text    []string
	Numbers []float64
	Format  Format
	// Styles has one for each cell of a table for publication, and then takes the place of Format.
	Styles []CellStyle
}

// CellStyle is the way a cell of a table for publication is set.
type CellStyle struct {
	Indent, Decimals int
	Bold             bool
	// Mark is a letter beside the figure, which the table's notes explain.
	Mark string
}

// Format says how a column of numbers is displayed. Exports keep every digit whatever the format.
type Format int

const (
	// Aligned gives the whole column the same decimals, chosen from its largest value.
	Aligned Format = iota
	// Significant shows each cell to six digits, for columns that mix magnitudes.
	Significant
	// Integer shows no decimals.
	Integer
	// Percent shows two decimals of a value that is already in per cent.
	Percent
	// Probability shows three decimals, and "<0.001" below that.
	Probability
	// Ratio shows three decimals.
	Ratio
)

// Texts returns a column of text.
func Texts(name string, cells ...string) Column { return Column{Name: name, Text: cells} }

// Numbers returns a column of numbers.
func Numbers(name string, format Format, cells ...float64) Column {
	return Column{Name: name, Numbers: cells, Format: format}
}

// Len is the number of cells.
func (c Column) Len() int { return max(len(c.Text), len(c.Numbers)) }

// Rows is the number of rows.
func (t Table) Rows() int {
	if len(t.Columns) == 0 {
		return 0
	}
	return t.Columns[0].Len()
}

// SeriesTable sets series of one frequency side by side under their labels, a row a period.
// In a daily table, days on which every series is missing are left out.
func SeriesTable(title string, list ...Series) Table {
	list = slices.DeleteFunc(slices.Clone(list), func(s Series) bool { return s.Len() == 0 })
	table := Table{Title: title, Columns: []Column{{Name: "Period"}}}
	if len(list) == 0 {
		return table
	}
	span := list[0].Span()
	for _, s := range list {
		span.From.Index = min(span.From.Index, s.Start.Index)
		span.To.Index = max(span.To.Index, s.End().Index)
		table.Columns = append(table.Columns, Column{Name: s.Label})
	}
	for p := span.From; p.Index <= span.To.Index; p = p.Add(1) {
		if p.Freq == series.Daily && !slices.ContainsFunc(list, func(s Series) bool { return !math.IsNaN(s.At(p)) }) {
			continue
		}
		table.Columns[0].Text = append(table.Columns[0].Text, p.String())
		for i, s := range list {
			table.Columns[i+1].Numbers = append(table.Columns[i+1].Numbers, s.At(p))
		}
	}
	return table
}

// SeriesTables is SeriesTable for series of any frequencies: a table each, the highest frequency first.
func SeriesTables(list ...Series) []Table {
	var tables []Table
	frequencies := []series.Frequency{series.Daily, series.Monthly, series.Quarterly, series.HalfYearly, series.Annual}
	for _, f := range frequencies {
		same := slices.DeleteFunc(slices.Clone(list), func(s Series) bool { return s.Freq() != f })
		if len(same) > 0 {
			tables = append(tables, SeriesTable("By "+f.Noun(), same...))
		}
	}
	return tables
}

// EstimateTable lists parameters or coefficients, without the columns that none of them fills.
func EstimateTable(title string, estimates []Estimate) Table {
	names, remarks := Texts("Name"), Texts("Remark")
	values, errs := Numbers("Estimate", Significant), Numbers("Standard error", Significant)
	ps := Numbers("p-value", Probability)
	for _, e := range estimates {
		names.Text, remarks.Text = append(names.Text, cmp.Or(e.Label, e.Name)), append(remarks.Text, e.Remark)
		values.Numbers = append(values.Numbers, e.Value)
		errs.Numbers, ps.Numbers = append(errs.Numbers, e.StdError), append(ps.Numbers, e.PValue)
	}
	optional := slices.DeleteFunc([]Column{errs, ps, remarks}, Column.isBlank)
	return Table{Title: title, Columns: append([]Column{names, values}, optional...)}
}

func (c Column) isBlank() bool {
	return !slices.ContainsFunc(c.Text, func(s string) bool { return s != "" }) &&
		!slices.ContainsFunc(c.Numbers, func(x float64) bool { return !math.IsNaN(x) })
}

// FigureTable lists figures under their labels.
func FigureTable(title string, figures []Figure) Table {
	labels, values := Texts("Figure"), Numbers("Value", Significant)
	for _, f := range figures {
		labels.Text, values.Numbers = append(labels.Text, f.Label), append(values.Numbers, f.Value)
	}
	return Table{Title: title, Columns: []Column{labels, values}}
}
