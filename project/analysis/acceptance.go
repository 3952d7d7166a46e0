package analysis

import (
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/stats/slips"
	"benchdesk/project"
	"benchdesk/project/report"
)

// acceptances looks up the project's accepted warnings.
//
// The ID of a message on unusual figures has a word for each stretch of them, such as 2020-Q2..2020-Q3:1f0c9a3be27d.
// Each is accepted, and lapses, by itself.
type acceptances struct {
	byWord map[string]project.Acceptance
	// spans are the stretches of all such words, each once.
	spans []series.Span
}

func newAcceptances(list []project.Acceptance) acceptances {
	a := acceptances{byWord: map[string]project.Acceptance{}}
	seen := map[series.Span]bool{}
	for _, accepted := range list {
		for word := range strings.FieldsSeq(accepted.Warning) {
			a.byWord[word] = accepted
			if span, ok := spanOf(word); ok && !seen[span] {
				seen[span] = true
				a.spans = append(a.spans, span)
			}
		}
	}
	return a
}

// stretchID identifies some figures of a series, with the one that they were set against.
func stretchID(s series.Series, span series.Span) string {
	isFigure := func(x float64) bool { return x > 0 || x < 0 }
	wider := span
	first := min(max(span.From.Sub(s.Start), 0), s.Len())
	for i, x := range slices.Backward(s.Values[:first]) {
		if isFigure(x) {
			wider.From = s.Start.Add(i)
			break
		}
	}
	if next := slices.IndexFunc(s.Values, isFigure); wider == span && next >= 0 {
		wider.To.Index = max(wider.To.Index, s.Start.Index+next)
	}
	var d digest
	d.addFigures(s, wider)
	return span.From.String() + ".." + span.To.String() + ":" + d.id()
}

func spanOf(word string) (span series.Span, ok bool) {
	periods, _, _ := strings.Cut(word, ":")
	from, to, _ := strings.Cut(periods, "..")
	ok = span.From.UnmarshalText([]byte(from)) == nil && span.To.UnmarshalText([]byte(to)) == nil
	return span, ok && !span.From.IsZero() && span.From.Freq == span.To.Freq
}

// mark gives a warning its comment, if it has been accepted.
func (a acceptances) mark(m report.Message) report.Message {
	if accepted, ok := a.byWord[m.ID]; ok {
		m.ID, m.Accepted = accepted.Warning, accepted.Comment
	}
	return m
}

// covering returns the acceptance of a finding, or the zero one. Later data can lengthen a shock by showing its end,
// or tip a neighbour over the limit, and neither revives it.
func (a acceptances) covering(s series.Series, f slips.Finding) project.Acceptance {
	from, year := f.Span.From, slips.PeriodsInYear(s.Freq())
	isAftermath := f.Marginal && !f.Kind.IsSlip() && from != s.Trim().End()
	for _, span := range a.spans {
		if span.From.Freq != s.Freq() {
			continue
		}
		holds := span.Contains(from)
		if f.Kind == slips.Zero { // A further zero is a further mistake.
			holds = holds && span.Contains(f.Span.To)
		}
		isNear := series.Span{From: span.From.Add(-year), To: span.To.Add(year)}.Contains(from)
		if !holds && (!isAftermath || !isNear) {
			continue
		}
		if accepted, ok := a.byWord[stretchID(s, span)]; ok {
			return accepted
		}
	}
	return project.Acceptance{}
}
