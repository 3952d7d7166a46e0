package workbook

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/project/report"
)

// column is a series and its place on a sheet of periods.
type column struct {
	heading string
	series.Series
	format  string
	largest float64
	grid    *grid
	index   int
}

// grid is a plain table of one frequency: headings in the first row, periods in the first column.
type grid struct {
	*sheet
	periods []series.Period
}

// over is the column's cells in a span of its own frequency, at whose ends it has values.
func (c *column) over(span series.Span) area {
	row := func(p series.Period) int {
		i, _ := slices.BinarySearchFunc(c.grid.periods, p, series.Period.Sub)
		return i + 2
	}
	return area{c.grid.sheet, c.index, row(span.From), c.index, row(span.To)}
}

func (b *book) inputSheets() []*sheet {
	b.inputs = map[string]*column{}
	var columns []*column
	for _, r := range b.reports {
		for _, input := range r.Inputs {
			if b.inputs[input.Key] == nil && input.Len() > 0 {
				b.inputs[input.Key] = &column{heading: input.Label, Series: input.Series}
				columns = append(columns, b.inputs[input.Key])
			}
		}
	}
	return b.grids("Inputs", "The series that the analyses read, a column a series.", columns)
}

func (b *book) resultSheets() (main, secondary []*sheet) {
	var mainColumns, secondaryColumns []*column
	taken, omitted := map[string]bool{}, 0
	for _, input := range b.inputs {
		taken[input.heading] = true
	}
	for i, r := range b.reports {
		b.entries[i].results = map[string]*column{}
		checked := checkedKeys(r)
		marked := slices.ContainsFunc(r.Series, func(s report.Series) bool { return s.Publish })
		for position, s := range r.Series {
			isMain := s.Publish || !marked && position == 0
			if s.Len() == 0 {
				continue
			}
			if !isMain && !checked[s.Key] && len(b.reports) > b.secondary {
				omitted++
				continue
			}
			c := &column{heading: unique(r.Name+": "+cmp.Or(s.Label, s.Key), taken), Series: s.Series}
			b.entries[i].results[s.Key] = c
			if isMain {
				mainColumns = append(mainColumns, c)
			} else {
				secondaryColumns = append(secondaryColumns, c)
			}
		}
	}
	if omitted > 0 {
		b.omitf("%d further result series, such as standard errors, "+
			"because there are more than %d analyses. Export fewer analyses to have them.",
			omitted, b.secondary)
	}
	return b.grids("Results", "The main results of every analysis, a column a series.", mainColumns),
		b.grids("More results", "The other result series, such as standard errors.", secondaryColumns)
}

func unique(name string, taken map[string]bool) string {
	free := name
	for n := 2; taken[free]; n++ {
		free = fmt.Sprintf("%s (%d)", name, n)
	}
	taken[free] = true
	return free
}

// grids places columns on a sheet for each frequency, the highest first.
func (b *book) grids(name, about string, columns []*column) []*sheet {
	byFrequency := map[series.Frequency][]*column{}
	for _, c := range columns {
		byFrequency[c.Freq()] = append(byFrequency[c.Freq()], c)
	}
	var sheets []*sheet
	for _, f := range slices.Backward(slices.Sorted(maps.Keys(byFrequency))) {
		for i, chunk := range slices.Collect(slices.Chunk(byFrequency[f], b.columns-1)) {
			sheets = append(sheets, newGrid(continued(name+" by "+f.Noun(), i), about, chunk).sheet)
		}
	}
	return sheets
}

func newGrid(name, about string, columns []*column) *grid {
	const periodWidth, valueWidth = 11, 18
	g := &grid{periods: periodsOf(columns)}
	g.sheet = &sheet{name: name, about: about, widths: []float64{periodWidth}, frozenRows: 1, frozenColumns: 1}
	head, width := []cell{text("Period", header)}, float64(valueWidth)
	for i, c := range columns {
		c.grid, c.index, c.format = g, i+2, columnFormat(report.Numbers("", report.Aligned, c.Values...))
		c.largest = largestSize(c.Values)
		head, width = append(head, text(c.heading, numberHeader)), max(width, numberWidth(c.Values, c.format))
	}
	g.widths = append(g.widths, slices.Repeat([]float64{width}, len(columns))...)
	g.add(row{cells: head}.fitted(g.widths))
	cells := make([]cell, len(head))
	g.addRows(len(g.periods), func(i int) row {
		cells[0] = labelCell(g.periods[i].String())
		for _, c := range columns {
			cells[c.index-1] = formatted(c.At(g.periods[i]), c.format)
		}
		return row{cells: cells}
	})
	return g
}

// periodsOf lists the periods from the first of the columns to the last, without the days on which none has a value.
func periodsOf(columns []*column) []series.Period {
	span := columns[0].Span()
	for _, c := range columns {
		span = cover(span, c.Span())
	}
	held := make([]bool, span.Len())
	for _, c := range columns {
		for i, x := range c.Values {
			if !math.IsNaN(x) {
				held[c.Start.Sub(span.From)+i] = true
			}
		}
	}
	var periods []series.Period
	for i := range held {
		if held[i] || span.From.Freq != series.Daily {
			periods = append(periods, span.From.Add(i))
		}
	}
	return periods
}

// cover is the shortest span that holds two spans of one frequency.
func cover(a, b series.Span) series.Span {
	a.From.Index, a.To.Index = min(a.From.Index, b.From.Index), max(a.To.Index, b.To.Index)
	return a
}
