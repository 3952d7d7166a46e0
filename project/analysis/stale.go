package analysis

import (
	"fmt"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/stats/slips"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/project/report"
)

// behindSinceRelease finds the series that end where they did in the baseline, although their peers have gone on.
// That covers series that are pasted or typed, of which a refresh knows nothing.
func behindSinceRelease(p *project.Project) map[string]series.Period {
	baseline := p.Baseline()
	if baseline == nil {
		return nil
	}
	released := map[string]series.Period{}
	for _, a := range baseline.Analyses {
		for _, input := range a.Inputs {
			released[input.Name] = input.Trim().End()
		}
	}
	var names []string
	var advances []slips.Advance
	for _, s := range p.Series {
		if end, ok := released[s.Name]; ok && s.Formula == nil && s.Freq() == end.Freq {
			names = append(names, s.Name)
			advances = append(advances, slips.Advance{Before: end, After: s.Trim().End()})
		}
	}
	reached, behind := slips.LeftBehind(advances), map[string]series.Period{}
	for i, a := range advances {
		if !a.Gained() {
			behind[names[i]] = reached[a.After]
		}
	}
	return behind
}

// staleMessages has one warning for the inputs whose refresh failed, and one for those that were left behind.
func (g *graph) staleMessages(j *job) (messages []report.Message) {
	var failed, behind kind.Inputs
	for _, input := range j.Inputs {
		switch s := g.series[input.Name]; {
		case s == nil:
		case s.Source != nil && s.Source.Failure != "":
			failed = append(failed, input)
		case slices.Contains(j.Outcome.Roles.Discontinued, s.Name):
		case !g.peersOf(s).IsZero() && !j.endsBefore(g.peersOf(s)):
			behind = append(behind, input)
		}
	}
	if failed != nil {
		first := g.series[failed[0].Name]
		messages = append(messages, g.staleMessage(failed, "failed",
			"The refresh of %q failed, so it has its old figures, up to %v. %s",
			first.Name, first.Trim().End(), words.Sentence(first.Source.Failure)))
	}
	if behind != nil {
		first := g.series[behind[0].Name]
		messages = append(messages, g.staleMessage(behind, "behind",
			"The series %q still ends in %v, while others have gone on to %v. Check that its source is up to date.",
			first.Name, first.Trim().End(), g.peersOf(first)))
	}
	return messages
}

// peersOf is the period that the peers of a series have reached without it, or zero.
func (g *graph) peersOf(s *project.Series) series.Period {
	if s.Source != nil && s.Source.Behind.Freq == s.Freq() && s.Source.Behind.Index > s.Trim().End().Index {
		return s.Source.Behind
	}
	return g.scrutiny.behind[s.Name]
}

// endsBefore reports whether the analysis is set to stop before a period.
func (j *job) endsBefore(p series.Period) bool {
	end := j.Outcome.Roles.Used.To
	return !end.IsZero() && end.Last(p.Freq).Index < p.Index
}

// staleMessage has an ID that lasts for one round: until the series advance, or a new release is made.
func (g *graph) staleMessage(stale kind.Inputs, fault, format string, args ...any) report.Message {
	var d digest
	d.addText(fault)
	if baseline := g.project.Baseline(); baseline != nil {
		d.addText(baseline.Name)
	}
	for _, input := range stale {
		end := input.Trim().End()
		d.addFigures(input.Series, series.Span{From: end, To: end})
	}
	text := fmt.Sprintf(format, args...)
	if others := stale[1:].Names(); len(others) > 0 {
		text += " The same goes for " + words.QuotedList(others) + "."
	}
	id := withTopic(d.id(), fault, stale[0].Name)
	return report.Message{Level: report.Warning, Cause: report.StaleInput, ID: id, Text: text}
}
