package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"benchdesk/core/series"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/period"
)

// BarePeriods reads a line of headings that need have no values beside it. Parts, unless nil, divide its years.
// Any other text ends a stretch of periods, and each stretch is settled by itself.
func BarePeriods(headings, parts []string) ([]series.Period, error) {
	view, err := grid.Pair(wholePeriodsFirst(headings, parts))
	if err != nil {
		return nil, err
	}
	k := &clock{axis: axis{view: view}, part: -1, day: -1, parsed: map[string]period.Label{}}
	if parts != nil {
		k.part = 1
	}
	periods := make([]series.Period, len(headings))
	var s stretch
	var fault error
	for row := range headings {
		l, err := k.periodOf(row)
		switch {
		case err != nil:
			s.err = cmp.Or(s.err, fmt.Errorf("the year of %q is not clear", k.text(row)))
		case l.HasYear():
			s.rows, s.labels = append(s.rows, row), append(s.labels, l)
		case k.text(row) != "":
			fault = cmp.Or(fault, s.settle(k, periods))
			s = stretch{}
		}
	}
	return periods, cmp.Or(fault, s.settle(k, periods))
}

// wholePeriodsFirst moves a year that stands among the quarters into the line of the years.
func wholePeriodsFirst(headings, parts []string) (_, _ []string) {
	headings, parts = slices.Clone(headings), slices.Clone(parts)
	for i, part := range parts {
		switch {
		case readLabel(grid.Cell{Text: part}, false).HasYear():
			headings[i], parts[i] = part, ""
		case totalLabel.MatchString(heading(part)) && (strings.ContainsAny(part, "%-") || strings.Count(part, " ") > 1):
			headings[i], parts[i] = part, "" // "Year on year" is not the year.
		}
	}
	return headings, parts
}

// stretch is labels with no other text between them.
type stretch struct {
	rows   []int
	labels []period.Label
	err    error
}

// settle resolves the years apart, so that they do not hide the spacing of the months among them.
// A few labels, or labels that may be values, are not worth an error.
func (s stretch) settle(k *clock, periods []series.Period) error {
	const fewest = 3
	isYear := func(l period.Label) bool { _, fiscal := l.AsFiscal(); return l.Form == period.Year && !fiscal }
	column := period.Column{}
	var firstRows []int
	index := map[period.Label]int{}
	for i, l := range s.labels {
		if _, seen := index[l]; !seen && !isYear(l) {
			index[l] = len(column.Labels)
			column.Labels, firstRows = append(column.Labels, l), append(firstRows, s.rows[i])
		}
	}
	column.Describe = func(i int) string { return strconv.Quote(k.text(firstRows[i])) }
	var resolved period.Resolved
	if s.err == nil && len(column.Labels) > 0 {
		resolved, s.err = period.Resolve(column)
	}
	if s.err != nil && len(column.Labels) >= fewest && !column.Labels[0].Bare {
		return s.err
	}
	for i, l := range s.labels {
		switch {
		case s.err != nil:
		case isYear(l):
			periods[s.rows[i]] = series.NewPeriod(series.Annual, l.Year, 1)
		default:
			periods[s.rows[i]] = resolved.Periods[index[l]]
		}
	}
	return nil
}
