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
// Each is accepted, and lapses, by itself. After a slash, a word ends in its topic: what it is about, whatever the
// figures. The topic plays no part in accepting, and only links a warning to an acceptance that has lapsed.
type acceptances struct {
	// byWord is keyed without the topic. Both maps hold the latest acceptance.
	byWord, byTopic map[string]project.Acceptance
	// spans are the stretches of all such words, each once.
	spans []series.Span
}

func newAcceptances(list []project.Acceptance) acceptances {
	a := acceptances{byWord: map[string]project.Acceptance{}, byTopic: map[string]project.Acceptance{}}
	seen := map[series.Span]bool{}
	for _, accepted := range list {
		for word := range strings.FieldsSeq(accepted.Warning) {
			word, topic, _ := strings.Cut(word, topicMark)
			a.byWord[word], a.byTopic[topic] = accepted, accepted
			if span, ok := spanOf(word); ok && !seen[span] {
				seen[span] = true
				a.spans = append(a.spans, span)
			}
		}
	}
	return a
}

const topicMark = "/"

func withTopic(word string, about ...string) string {
	const length = 6
	var d digest
	d.addText(about...)
	return word + topicMark + d.id()[:length]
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
	word, _, _ := strings.Cut(m.ID, topicMark)
	if accepted, ok := a.byWord[word]; ok {
		m.ID, m.Accepted = accepted.Warning, accepted.Comment
	} else {
		m.Lapsed = a.lapsed(m).Comment
	}
	return m
}

// lapsed returns the acceptance that a standing warning had on other figures, or the zero one.
func (a acceptances) lapsed(m report.Message) project.Acceptance {
	for word := range strings.FieldsSeq(m.ID) {
		_, topic, _ := strings.Cut(word, topicMark)
		if accepted, ok := a.byTopic[topic]; ok {
			return accepted
		}
	}
	return project.Acceptance{}
}

// DropLapsed returns the project without the acceptances that its reports neither apply nor tell of as lapsed.
// It returns p itself unless every analysis and derived series has a result among them.
func DropLapsed(p *project.Project, reports []*report.Report) *project.Project {
	known, judged, wanted := newAcceptances(p.Accepted), map[identity]bool{}, map[string]bool{}
	for _, r := range reports {
		judged[identityOf(r)] = !r.Waiting && r.Status() != report.Failed
		for _, m := range r.Messages {
			wanted[m.ID] = true
			if m.Lapsed != "" {
				wanted[known.lapsed(m).Warning] = true
			}
		}
	}
	if slices.ContainsFunc(p.Analyses, func(a project.Analysis) bool { return !judged[identity{name: a.Name}] }) ||
		slices.ContainsFunc(p.DerivedNames(), func(name string) bool { return !judged[identity{name, true}] }) {
		return p
	}
	next := p.Clone()
	next.Accepted = slices.DeleteFunc(slices.Clone(p.Accepted), func(a project.Acceptance) bool {
		return !wanted[a.Warning]
	})
	return next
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
