package analysis

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/stats/slips"
	"benchdesk/project"
	"benchdesk/project/report"
)

// doubt is an input with figures that are hard to believe.
type doubt struct {
	kind.Input
	findings []slips.Finding
}

// doubtsOn judges the inputs of a job, in the roles that its kind gives them.
func (g *graph) doubtsOn(j *job) (doubts []doubt) {
	roles := j.Outcome.Roles
	for _, input := range j.Inputs {
		var found []slips.Finding
		switch {
		case slices.Contains(roles.Exempt, input.Name):
		case slices.Contains(roles.Cumulated, input.Name):
			found = slips.FindInCumulated(input.Series)
		case input.Name == roles.Totals:
			found = slips.FindInTotals(input.Series, j.Series(roles.Indicator))
		default:
			find := sync.OnceValue(func() []slips.Finding { return slips.Find(input.Series) })
			shared, _ := g.scrutiny.findings.LoadOrStore(input.Name, find)
			found = slices.Clone(shared.(func() []slips.Finding)())
		}
		found = slices.DeleteFunc(found, func(f slips.Finding) bool { return j.allowsFor(input.Name, f) })
		if len(found) > 0 {
			doubts = append(doubts, doubt{input, found})
		}
	}
	return doubts
}

// allowsFor reports whether a finding lies outside the periods that are used, or is already dealt with.
func (j *job) allowsFor(input string, f slips.Finding) bool {
	roles, freq := j.Outcome.Roles, f.Span.From.Freq
	isEarly := !roles.Used.From.IsZero() && f.Span.To.Index < roles.Used.From.First(freq).Index
	isLate := !roles.Used.To.IsZero() && f.Span.From.Index > roles.Used.To.Last(freq).Index
	if isEarly || isLate {
		return true
	}
	if f.Kind == slips.YearToDate || f.Kind.IsScale() {
		return false
	}
	spans := slices.Concat(roles.Treated, roles.TreatedIn[input])
	if !f.Kind.IsSlip() {
		spans = slices.Concat(spans, roles.Shocks)
	}
	return slices.ContainsFunc(spans, func(treated series.Span) bool {
		treated = treated.In(freq)
		if f.Kind.IsSlip() {
			return treated.Contains(f.Span.From)
		}
		// The move out of a treated period is part of the same shock.
		return f.Span.From.Index <= treated.To.Index+1 && f.Span.To.Index >= treated.From.Index
	})
}

// standing leaves out the doubts on results and derived series, whose data are judged where they come in.
// Only an analysis can tell that they serve as totals, though.
func (g *graph) standing(doubts []doubt) (kept []doubt) {
	for _, d := range doubts {
		last := d.findings[len(d.findings)-1]
		if source, _ := g.source(d.Name); source == nil {
			kept = append(kept, d)
		} else if last.Kind == slips.PartTotal {
			kept = append(kept, doubt{d.Input, []slips.Finding{last}})
		}
	}
	return kept
}

// cause puts a named slip, or anything in the last year, above all other warnings, and an old shock below them.
func (d doubt) cause() report.Cause {
	lead := d.lead()
	if lead.Kind.IsSlip() || d.Trim().End().Sub(lead.Span.From) < slips.PeriodsInYear(d.Freq()) {
		return report.SuspectInput
	}
	return report.OtherCause
}

func gravestFirst(a, b doubt) int { return cmp.Compare(b.cause(), a.cause()) }

// lead is the finding to tell in full: the latest named slip, or else the latest of all.
func (d doubt) lead() slips.Finding {
	for _, f := range slices.Backward(d.findings) {
		if f.Kind.IsSlip() {
			return f
		}
	}
	return d.findings[len(d.findings)-1]
}

// messagesOn gives a warning for each series with findings that stand, and one for each acceptance that applies.
func (a acceptances) messagesOn(doubts []doubt, hasBand bool) (messages []report.Message) {
	var order []project.Acceptance
	groups := map[project.Acceptance][]doubt{}
	for _, d := range doubts {
		for _, f := range d.findings {
			accepted := a.covering(d.Series, f)
			group := groups[accepted]
			if group == nil && accepted.Comment != "" {
				order = append(order, accepted)
			}
			if group == nil || group[len(group)-1].Name != d.Name {
				group = append(group, doubt{Input: d.Input})
			}
			last := &group[len(group)-1]
			last.findings = append(last.findings, f)
			groups[accepted] = group
		}
	}
	for _, group := range apart(groups[project.Acceptance{}]) {
		m := messageOn(group, hasBand)
		m.Lapsed = a.lapsed(m).Comment
		messages = append(messages, m)
	}
	for _, accepted := range order {
		m := messageOn(groups[accepted], hasBand)
		m.ID, m.Accepted = accepted.Warning, accepted.Comment
		messages = append(messages, m)
	}
	return messages
}

// apart gives each series a message of its own. Of many, as when a shock hits every area, only a few named slips
// get one, and the rest share another.
func apart(doubts []doubt) (groups [][]doubt) {
	const few = 3
	var rest []doubt
	for _, d := range doubts {
		if len(doubts) <= few || d.lead().Kind.IsSlip() && len(groups) < few {
			groups = append(groups, []doubt{d})
		} else {
			rest = append(rest, d)
		}
	}
	if rest == nil {
		return groups
	}
	slices.SortStableFunc(rest, gravestFirst)
	return append(groups, rest)
}

func messageOn(doubts []doubt, hasBand bool) report.Message {
	m := report.Message{Level: report.Warning, View: doubtsPage.ID, Text: describeDoubts(doubts, hasBand)}
	var ids []string
	for _, d := range doubts {
		m.Cause = max(m.Cause, d.cause())
		for _, f := range d.findings {
			ids = append(ids, withTopic(stretchID(d.Series, f.Span), d.Name, f.Span.From.String()))
		}
	}
	m.ID = strings.Join(ids, " ")
	return m
}

// hasBand reports whether the results come with a stated error.
func (j *job) hasBand() bool {
	isStd := func(s report.Series) bool { return strings.HasSuffix(s.Key, "std") && s.Len() > 0 }
	return j.Report.Deferred != nil || slices.ContainsFunc(j.Report.Series, isStd)
}
