package report

import "benchdesk/core/series"

// Basis says what a provisional figure rests on. That of a firm figure is "".
type Basis string

// The bases of provisional figures.
const (
	// Extrapolated figures follow an indicator outside the totals.
	Extrapolated Basis = "extrapolated"
	// Forecast figures rest on values that a model supplied, in place of data that were missing.
	Forecast Basis = "forecast"
)

// weaker is the basis of a figure that rests on both.
func (b Basis) weaker(other Basis) Basis {
	if b == "" || other == Forecast {
		return other
	}
	return b
}

// Provisional is a stretch of figures with one basis.
type Provisional struct {
	series.Span
	Basis Basis `json:"basis"`
}

// Marks lists the provisional stretches of a series. They may overlap, and need not be of its frequency.
type Marks []Provisional

// MarksOf marks the spans with one basis.
func MarksOf(basis Basis, spans ...series.Span) Marks {
	var marks Marks
	for _, span := range spans {
		if span.Len() > 0 {
			marks = append(marks, Provisional{span, basis})
		}
	}
	return marks
}

// At is the weakest basis of the stretches that touch a period of any frequency.
func (m Marks) At(p series.Period) Basis {
	var basis Basis
	for _, stretch := range m {
		if stretch.In(p.Freq).Contains(p) {
			basis = basis.weaker(stretch.Basis)
		}
	}
	return basis
}

// Over gives the marks that touch a span, at its frequency, in order and without overlaps.
func (m Marks) Over(span series.Span) Marks {
	if len(m) == 0 {
		return nil
	}
	var marks Marks
	for i := range span.Len() {
		p := span.From.Add(i)
		basis, last := m.At(p), len(marks)-1
		switch {
		case basis == "":
		case last >= 0 && marks[last].Basis == basis && marks[last].To.Add(1) == p:
			marks[last].To = p
		default:
			marks = append(marks, Provisional{series.Span{From: p, To: p}, basis})
		}
	}
	return marks
}

// Shift moves the marks n of their own periods later, as a lag moves the figures.
func (m Marks) Shift(n int) Marks {
	var shifted Marks
	for _, stretch := range m {
		stretch.From, stretch.To = stretch.From.Add(n), stretch.To.Add(n)
		shifted = append(shifted, stretch)
	}
	return shifted
}

// Spans lists the stretches, as a chart sets them apart.
func (m Marks) Spans() []series.Span {
	var spans []series.Span
	for _, stretch := range m {
		spans = append(spans, stretch.Span)
	}
	return spans
}
