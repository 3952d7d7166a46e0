package table

import (
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/report"
)

// track is a series with its provisional periods, at its own frequency. Either may be empty.
type track struct {
	series.Series
	marks report.Marks
}

// figures are those of one row: by period, and by year.
type figures [2]track

const (
	byPeriod = iota
	byYear
)

func (t track) combine(other track, f func(a, b float64) float64) track {
	s := t.Combine(other.Series, f).Trim()
	return track{s, slices.Concat(t.marks, other.marks).Over(s.Span())}
}

func (f figures) combine(other figures, op func(a, b float64) float64) figures {
	return figures{f[byPeriod].combine(other[byPeriod], op), f[byYear].combine(other[byYear], op)}
}

func (f figures) times(factor float64) figures {
	for i, t := range f {
		f[i].Series = t.Map(func(x float64) float64 { return factor * x })
	}
	return f
}

// within keeps the periods that lie wholly in the span, whose ends may be open.
func (t track) within(span series.Span) track {
	s := t.Map(func(x float64) float64 { return x })
	for i := range s.Values {
		if !span.Contains(s.Start.Add(i)) {
			s.Values[i] = math.NaN()
		}
	}
	s = s.Trim()
	return track{s, t.marks.Over(s.Span())}
}

// growth compounds the growth on lag periods before over so many such spans. It is missing where a level is negative.
func (t track) growth(lag int, spans float64) track {
	base := track{series.Series{Start: t.Start.Add(lag), Values: t.Values}, t.marks.Shift(lag)}
	return t.combine(base, func(now, then float64) float64 {
		if then <= 0 || now < 0 {
			return math.NaN()
		}
		return 100 * (math.Pow(now/then, spans) - 1)
	})
}

// vintage works out the figures of a table from one set of inputs: the present ones, or those of a release.
type vintage struct {
	*run
	inputs kind.Inputs
}

// aggregated is an input at a frequency. It is empty if the input is less frequent, or has no such aggregate.
func (v vintage) aggregated(name string, f series.Frequency, by series.Aggregation) track {
	i := slices.IndexFunc(v.inputs, func(in kind.Input) bool { return in.Name == name })
	if i < 0 {
		return track{}
	}
	s := v.inputs[i].Series
	if s.Freq() < f || s.Freq() > f && by == NoYears {
		return track{}
	}
	if s.Freq() > f {
		s = s.Aggregate(f, by)
	}
	return track{s, v.inputs[i].Marks}.within(series.Span{To: v.spec.To})
}

func (v vintage) levels(l *line) figures {
	if l.Series == "" {
		return v.withOwnYears(l, sumOf(l.parts, v.levels))
	}
	periods := v.aggregated(l.Series, v.freq, l.aggregation)
	return v.withOwnYears(l, figures{periods, v.aggregated(l.Series, series.Annual, l.aggregation)})
}

func (v vintage) withOwnYears(l *line, f figures) figures {
	switch periods := f[byPeriod]; {
	case l.Annual != "":
		f[byYear] = v.aggregated(l.Annual, series.Annual, NoYears)
	case l.Series != "" || l.Aggregation == "":
	case l.Aggregation == NoYears:
		f[byYear] = track{}
	case periods.Len() > 0:
		f[byYear] = track{periods.Aggregate(series.Annual, l.Aggregation), periods.marks}.within(series.Span{})
	}
	if v.freq == series.Annual {
		f[byPeriod] = f[byYear]
	}
	return f
}

// sumOf adds up the figures of some parts, with their signs.
func sumOf(parts []*line, of func(*line) figures) figures {
	sum := of(parts[0]).times(parts[0].sign())
	for _, part := range parts[1:] {
		sum = sum.combine(of(part).times(part.sign()), func(a, b float64) float64 { return a + b })
	}
	return sum
}

func (v vintage) measured(l *line) figures {
	levels, perYear := v.levels(l), int(v.freq)
	periods, years := levels[byPeriod], levels[byYear]
	if v.freq == series.Annual {
		levels[byYear], years = track{}, track{} // The periods are the years.
	}
	switch l.measure {
	case Level:
		return levels.times(1 / divideByOption.Of(v.spec.DivideBy))
	case Growth:
		return figures{periods.growth(1, 1), years.growth(1, 1)}
	case AnnualisedGrowth:
		return figures{periods.growth(1, float64(perYear)), years.growth(1, 1)}
	case YearlyGrowth:
		return figures{periods.growth(perYear, 1), years.growth(1, 1)}
	case Share:
		return levels.combine(v.levels(v.wholeOf(l)), arith.Quotient).times(100)
	default:
		return levels
	}
}

// wholeOf is what a line's share is of, or nil. A row outside any total takes the nearest total above it, or the first.
func (r *run) wholeOf(l *line) *line {
	if r.spec.ShareOf != "" {
		return &line{Row: &Row{Series: r.spec.ShareOf}, aggregation: l.aggregation}
	}
	if top := l.top(); top.Total != "" {
		return top
	}
	isTotal := func(other *line) bool { return other.Total != "" && other.measure != Rate }
	above := slices.Clone(r.lines[:slices.Index(r.lines, l)])
	slices.Reverse(above)
	others := slices.Concat(above, r.lines)
	if i := slices.IndexFunc(others, isTotal); i >= 0 {
		return others[i].top()
	}
	return nil
}
