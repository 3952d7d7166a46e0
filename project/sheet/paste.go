package sheet

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/project/sheet/internal/number"
	"benchdesk/project/sheet/internal/period"
)

// Paste is cells that were typed or pasted into a series: a column or a row of values, or periods with their values.
// They may be spelled as in a file. An empty cell makes a value missing.
type Paste struct {
	Cells [][]string
	// Periods take, in turn, the values that come without periods.
	Periods []series.Period
	// Extend lets such values run on after the last of Periods.
	Extend bool
	// Dated insists that the cells hold periods.
	Dated bool
	// Comma says that the user's decimal mark is a comma. It counts only if the cells could have either mark,
	// and unless Sure it never makes the other mark a thousands separator.
	Comma, Sure bool
}

// Pasted is the series after a Paste.
type Pasted struct {
	Series series.Series
	// Span runs from the first period pasted to the last.
	Span series.Span
	// Changed counts the values that differ from before, and the new periods.
	Changed int
	// Note says what was left out or assumed.
	Note string
}

// MarkInDoubt is the error for cells such as 1,234 when no other cell shows the decimal mark.
type MarkInDoubt struct {
	Text string
	// Point and Comma are the number with each decimal mark.
	Point, Comma float64
}

func (e *MarkInDoubt) Error() string {
	return fmt.Sprintf("the mark in %s could be for thousands or for decimals: leave it out, "+
		"or use your usual decimal mark", e.Text)
}

// Into returns s with the cells in place, lengthened if need be. One bad cell refuses them all.
func (p Paste) Into(s series.Series) (Pasted, error) {
	labels, texts, notes, err := p.split(s.Freq())
	if err != nil {
		return Pasted{}, err
	}
	var periods []series.Period
	if labels == nil {
		periods, err = p.inTurn(len(texts), s)
	} else {
		periods, err = pastedPeriods(labels, s.Freq(), &notes)
	}
	if err != nil {
		return Pasted{}, err
	}
	values, err := p.numbers(texts, periods, &notes)
	if err != nil {
		return Pasted{}, err
	}
	byIndex := series.Period.Sub
	result := Pasted{
		Span: series.Span{From: slices.MinFunc(periods, byIndex), To: slices.MaxFunc(periods, byIndex)},
		Note: strings.Join(notes, " "),
	}
	whole := result.Span
	if s.Len() > 0 {
		whole.From.Index, whole.To.Index = min(whole.From.Index, s.Start.Index), max(whole.To.Index, s.End().Index)
	}
	result.Series = s.Over(whole)
	for i, at := range periods {
		if old := s.At(at); old != values[i] && (!math.IsNaN(old) || !math.IsNaN(values[i])) || !s.Span().Contains(at) {
			result.Series.Values[at.Sub(whole.From)] = values[i]
			result.Changed++
		}
	}
	return result, nil
}

// split finds the values, and their periods if they have any.
func (p Paste) split(f series.Frequency) (labels, values, notes []string, err error) {
	width := 0
	for _, row := range p.Cells {
		width = max(width, len(row))
	}
	at := func(row, column int) string {
		if column >= len(p.Cells[row]) {
			return ""
		}
		return strings.TrimSpace(p.Cells[row][column])
	}
	if width == 0 {
		return nil, nil, nil, errors.New("there is nothing to paste")
	}
	height, first := len(p.Cells), period.Parse(at(0, 0))
	pair := p.Dated || first.HasYear() && (!first.Bare || first.Form == period.Year && f == series.Annual)
	down := width == 1 || width == 2 && (height > 1 || pair)
	length, lines := height, width
	if !down {
		byRow := at
		length, lines, at = width, height, func(i, line int) string { return byRow(line, i) }
	}
	switch {
	case lines > 2:
		return nil, nil, nil, fmt.Errorf("%d rows by %d columns are more than one series: "+
			"paste one column of values, or periods and values, or import the table", height, width)
	case lines == 1 && p.Dated:
		return nil, nil, nil, errors.New("to paste values without their periods, " +
			"first select the value that they start at")
	}
	for i := range length {
		values = append(values, at(i, lines-1))
		if lines == 2 {
			labels = append(labels, at(i, 0))
		}
	}
	if len(labels) > 1 && !period.Parse(labels[0]).HasYear() && number.Parse(values[0]).Status != number.Value {
		return labels[1:], values[1:], []string{"The headings were left out."}, nil
	}
	return labels, values, nil, nil
}

func (p Paste) inTurn(count int, s series.Series) ([]series.Period, error) {
	if count > len(p.Periods) && !p.Extend {
		return nil, fmt.Errorf("%d values do not fit in the %d rows from here: paste them with their periods",
			count, len(p.Periods))
	}
	periods := slices.Clone(p.Periods[:min(count, len(p.Periods))])
	for next := s.End().Add(1); len(periods) < count; next = next.Add(1) {
		periods = append(periods, next)
	}
	return periods, nil
}

func pastedPeriods(texts []string, f series.Frequency, notes *[]string) ([]series.Period, error) {
	column := period.Column{Freq: f, Describe: func(i int) string { return fmt.Sprintf("%.40q", texts[i]) }}
	for i, text := range texts {
		label := period.Parse(text)
		if !label.HasYear() {
			return nil, fmt.Errorf("%s is not a period", column.Describe(i))
		}
		if quarter, ok := label.AsQuarter(); ok && f == series.Quarterly {
			label = quarter
		}
		// 2020-04 is April, never a fourth quarter.
		if label.Form == period.Numbered && f != series.Annual && (label.Padded || label.N > 4) {
			label.Form, label.Freq = period.Part, series.Monthly
		}
		// Several months may stand for quarters or years, as Mar-23 and Jun-23 do.
		if label.Form == period.Part && label.Freq != f && (label.Freq != series.Monthly || len(texts) == 1) {
			return nil, fmt.Errorf("%s is a %s, but the series is %s", column.Describe(i), label.Freq.Noun(), f)
		}
		column.Labels = append(column.Labels, label)
	}
	resolved, err := period.Resolve(column)
	if err != nil {
		return nil, err
	}
	seen := make(map[series.Period]int, len(texts))
	for i, at := range resolved.Periods {
		if at.Freq != f {
			return nil, fmt.Errorf("%s is a %s, but the series is %s", column.Describe(i), at.Freq.Noun(), f)
		}
		if earlier, twice := seen[at]; twice {
			return nil, fmt.Errorf("%s and %s are both in %s", column.Describe(earlier), column.Describe(i), at)
		}
		seen[at] = i
	}
	*notes = append(*notes, resolved.Notes...)
	return resolved.Periods, nil
}

func (p Paste) numbers(texts []string, periods []series.Period, notes *[]string) ([]float64, error) {
	readings := make([]number.Reading, len(texts))
	var bad []string
	for i, text := range texts {
		if readings[i] = number.Parse(text); readings[i].Status == number.Unreadable {
			bad = append(bad, fmt.Sprintf("%.30q (%s)", text, periods[i]))
		}
	}
	if bad != nil {
		return nil, notNumbers(bad)
	}
	comma, err := p.usesComma(texts, readings)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(texts))
	for i, r := range readings {
		switch {
		case r.Status == number.Missing:
			values[i] = math.NaN()
		case comma:
			values[i] = r.Comma
		default:
			values[i] = r.Point
		}
	}
	if i := slices.IndexFunc(readings, func(r number.Reading) bool { return r.Percent || r.Flagged }); i >= 0 {
		*notes = append(*notes, fmt.Sprintf("Per cent signs and flags were left out: %.30q is %v.",
			texts[i], values[i]))
	}
	return values, nil
}

func notNumbers(cells []string) error {
	const mostNamed = 5
	switch {
	case len(cells) == 1:
		return fmt.Errorf("%s is not a number", cells[0])
	case len(cells) > mostNamed:
		return fmt.Errorf("%s and %d more are not numbers", strings.Join(cells[:mostNamed], ", "), len(cells)-mostNamed)
	}
	return fmt.Errorf("%s are not numbers", strings.Join(cells, ", "))
}

// usesComma lets all the cells decide the decimal mark.
func (p Paste) usesComma(texts []string, readings []number.Reading) (bool, error) {
	find := func(test func(number.Reading) bool) int {
		return slices.IndexFunc(readings, func(r number.Reading) bool { return r.Status == number.Value && test(r) })
	}
	comma := find(func(r number.Reading) bool { return math.IsNaN(r.Point) })
	point := find(func(r number.Reading) bool { return math.IsNaN(r.Comma) })
	if comma >= 0 && point >= 0 {
		return false, fmt.Errorf("%.30q has a decimal point, but %.30q a decimal comma", texts[point], texts[comma])
	}
	if comma >= 0 || point >= 0 {
		return comma >= 0, nil
	}
	thousands := find(func(r number.Reading) bool {
		return r.Point != r.Comma && math.Abs(r.Comma) > math.Abs(r.Point) == p.Comma
	})
	if thousands >= 0 && !p.Sure {
		return false, &MarkInDoubt{texts[thousands], readings[thousands].Point, readings[thousands].Comma}
	}
	return p.Comma, nil
}
