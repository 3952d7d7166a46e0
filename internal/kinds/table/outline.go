package table

import (
	"cmp"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/volumes"
)

// line is a row with its place among the others, and its figures.
type line struct {
	*Row
	key         string
	measure     Measure
	decimals    int
	aggregation series.Aggregation
	total       *line
	parts       []*line
	// passedOver stand among its parts, but show another measure.
	passedOver []*line
	// addsUp says that the line is a total whose parts add up to it, but for rounding.
	addsUp bool
	// exact is what the line shows before it is rounded.
	exact, printed figures
}

// outline finds the parts of each total. A part shows what its total shows.
func (s *Spec) outline() ([]*line, error) {
	lines, keys := make([]*line, len(s.Rows)), s.keys()
	for i := range s.Rows {
		lines[i] = &line{Row: &s.Rows[i], key: keys[i]}
	}
	candidates := make([][]*line, len(lines))
	for i := range lines {
		candidates[i] = beside(lines, i)
	}
	var measureOf func(l *line) Measure
	measureOf = func(l *line) Measure {
		parts := candidates[slices.Index(lines, l)]
		if l.Show == "" && (l.isChange() || l.Series == "" && parts != nil && measureOf(parts[0]) == Rate) {
			return Rate
		}
		return cmp.Or(l.Show, showOption.Of(s.Show))
	}
	for _, l := range lines {
		s.settle(l, measureOf(l))
	}
	for i, total := range lines {
		if err := total.adopt(candidates[i]); err != nil {
			return nil, err
		}
	}
	return lines, nil
}

// beside gives the rows that the total in this place may add up. They are the least indented of the adjoining rows
// that stand deeper than it, or if there are none, the rows of its own indent as far as a heading or another total.
func beside(lines []*line, place int) []*line {
	total, next := lines[place], lines[place+1:]
	if total.Total == Above {
		next = slices.Clone(lines[:place])
		slices.Reverse(next)
	}
	if total.Total == "" || len(next) == 0 {
		return nil
	}
	deeper := next[0].indent() > total.indent()
	end := slices.IndexFunc(next, func(l *line) bool {
		level := l.indent() == total.indent()
		return l.indent() < total.indent() || level && (deeper || l.IsHeading() || l.Total != "")
	})
	if end >= 0 {
		next = next[:end]
	}
	next = slices.DeleteFunc(slices.Clone(next), func(l *line) bool { return l.IsHeading() })
	if len(next) == 0 {
		return nil
	}
	if total.Total == Above {
		slices.Reverse(next)
	}
	least := slices.MinFunc(next, func(a, b *line) int { return a.indent() - b.indent() }).indent()
	next = slices.DeleteFunc(next, func(l *line) bool { return l.indent() > least })
	return withoutInnerParts(lines, next)
}

// withoutInnerParts drops the rows that a subtotal of their own indent has already added up.
func withoutInnerParts(lines, rows []*line) []*line {
	var inner []*line
	for _, l := range rows {
		inner = append(inner, beside(lines, slices.Index(lines, l))...)
	}
	return slices.DeleteFunc(rows, func(l *line) bool { return slices.Contains(inner, l) })
}

// settle gives a line the table's choices where it has none of its own.
func (s *Spec) settle(l *line, measure Measure) {
	l.measure = measure
	decimals := measure.decimals()
	if shown := showOption.Of(s.Show); (measure == Level) == (shown == Level) || !s.hasLevels() {
		decimals = option.Or(s.Decimals, decimals)
	}
	l.decimals = option.Or(l.Decimals, decimals)

	aggregation := aggregationOption.Of(s.Aggregation)
	switch result := l.resultOfVolumes(); {
	case l.isChange():
		aggregation = NoYears
	case measure == Rate, result == volumes.Index, result == volumes.Deflator:
		aggregation = series.Average
	}
	l.aggregation = cmp.Or(l.Aggregation, aggregation)
}

// hasLevels reports whether any series is shown in its own units.
func (s *Spec) hasLevels() bool {
	return slices.ContainsFunc(s.Rows, func(r Row) bool {
		return r.Series != "" && !r.isChange() && cmp.Or(r.Show, showOption.Of(s.Show)) == Level
	})
}

func (l *line) adopt(candidates []*line) error {
	for _, part := range candidates {
		if part.measure != l.measure {
			l.passedOver = append(l.passedOver, part)
			continue
		}
		if part.total != nil {
			return RowsOption.Errorf("the row %q is a part of both %q and %q. Indent each total's parts under it",
				part.Name(), part.total.Name(), l.Name())
		}
		part.total, l.parts = l, append(l.parts, part)
	}
	switch {
	case l.Total == "" || l.Series != "" || l.parts != nil:
		return nil
	case l.passedOver != nil:
		return RowsOption.Errorf("the total %q adds up only rows that show what it shows, and %q does not",
			l.Name(), l.passedOver[0].Name())
	}
	return RowsOption.Errorf("the total %q has no series, and no rows %s it to add up. "+
		"Indent its parts further than it", l.Name(), l.Total)
}

// top is the topmost total that the line belongs to, or the line itself.
func (l *line) top() *line {
	for l.total != nil {
		l = l.total
	}
	return l
}

// isOfVolumes reports whether the line, or any of its parts, is a volume.
func (l *line) isOfVolumes() bool {
	return l.isVolume() || slices.ContainsFunc(l.parts, (*line).isOfVolumes)
}
