package analysis

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/project"
	"benchdesk/project/report"
)

// scrutiny is what the checks of one run share.
type scrutiny struct {
	accepted acceptances
	// behind gives, by name, how far the peers have come of each series that has stood still since the release.
	behind map[string]series.Period
	// findings holds a func() []slips.Finding for each name, so that a series is judged once for all its users.
	findings sync.Map
}

func newScrutiny(p *project.Project) *scrutiny {
	return &scrutiny{accepted: newAcceptances(p.Accepted), behind: behindSinceRelease(p)}
}

// vetting is what a job remembers of its checks.
type vetting struct {
	once sync.Once
	// own are the job's messages, with IDs.
	own    []report.Message
	doubts []doubt
	// last is handed out again while its messages stay the same, so that the window need not draw it anew.
	last atomic.Pointer[report.Report]
}

// origin is a warning, and the analysis or derived series in which it arose.
type origin struct {
	name string
	report.Message
}

// vet adds what is to be said of a result's inputs, and marks the accepted warnings.
// It comes after the runner's memory, so that accepting a warning estimates nothing again.
func (g *graph) vet(n *node, result Result) Result {
	if result.Waiting || result.Status() == report.Failed {
		return result
	}
	j, sources := result.job, g.sources(n)
	v := &j.vetting
	v.once.Do(func() { v.own, v.doubts = identified(j, sources), g.doubtsOn(j) })
	doubts := g.standing(v.doubts)
	mistyped := g.scrutiny.accepted.mistypedIn(doubts)
	var messages []report.Message
	for _, m := range slices.Concat(v.own, g.staleMessages(j)) {
		if j.Outcome.Roles.WarnsOfSlips && g.scrutiny.accepted.repeatsMistyped(m, doubts) {
			continue
		}
		if m.Fix != nil && mistyped.areBuiltIn(*m.Fix) {
			m.Fix = nil
		}
		messages = append(messages, g.scrutiny.accepted.mark(m))
	}
	messages = append(messages, g.scrutiny.accepted.messagesOn(doubts, j.hasBand())...)
	result.warned, result.excused = originsIn(n.Name, messages)
	messages = append(messages, result.inherit(sources)...)
	if slices.Equal(messages, j.Report.Messages) {
		return result
	}
	if last := v.last.Load(); last != nil && slices.Equal(messages, last.Messages) {
		result.Report = last
		return result
	}
	vetted := *j.Report
	vetted.Messages = messages
	if doubts != nil {
		vetted.Views = append(mistyped.guard(vetted.Views), j.doubtsView(doubts))
	}
	v.last.Store(&vetted)
	result.Report = &vetted
	return result
}

// source is a result that another takes input from.
type source struct {
	use option.Use
	Result
}

// sources lists those of a node that has run, each once.
func (g *graph) sources(n *node) (list []source) {
	seen := map[*node]bool{}
	for _, use := range n.uses {
		if from := g.nodeOf(use); from != nil && !seen[from] {
			seen[from] = true
			list = append(list, source{use, from.result})
		}
	}
	return list
}

// identified gives the job's warnings their IDs. An analysis that it builds on stands for that one's inputs.
func identified(j *job, sources []source) []report.Message {
	inputs := slices.Clip(j.Inputs)
	for _, s := range sources {
		if !s.use.IsAnalysis {
			continue
		}
		for _, input := range s.job.Inputs {
			// A message may quote either the series or the analysis.
			inputs = append(inputs, input, kind.Input{Name: s.use.Name, Series: input.Series})
		}
	}
	messages := slices.Clone(j.Report.Messages)
	for i, m := range messages {
		if m.Level == report.Warning {
			messages[i].ID = withTopic(warningID(m, inputs), topicOf(j.Report.Name, m, inputs)...)
		}
	}
	return messages
}

// originsIn picks the gravest warning that stands, and one that is accepted. Either may be zero.
func originsIn(name string, messages []report.Message) (warned, excused origin) {
	warned = origin{name, (&report.Report{Messages: messages}).Worst()}
	if i := slices.IndexFunc(messages, func(m report.Message) bool { return m.Accepted != "" }); i >= 0 {
		excused = origin{name, messages[i]}
	}
	return warned, excused
}

func (o origin) outranks(other origin) bool {
	return o.Level > other.Level || o.Level == other.Level && o.Cause > other.Cause
}

// inherit says which warnings a result rests on, and passes them on. They have no ID: each is accepted where it arose.
func (r *Result) inherit(sources []source) (messages []report.Message) {
	var warned, excused origin
	count := 0
	for _, s := range sources {
		if s.warned.Level == report.Warning {
			count++
		}
		if s.warned.outranks(warned) {
			warned = s.warned
		}
		if s.excused.outranks(excused) {
			excused = s.excused
		}
	}
	if count > 0 {
		text := fmt.Sprintf("This rests on %q, which has a warning: %s", warned.name, warned.Text)
		if count > 1 {
			text += fmt.Sprintf(" In all, %d of its inputs come with warnings.", count)
		}
		messages = append(messages, report.Message{Level: report.Warning, Cause: warned.Cause, Text: text})
	}
	if excused.Accepted != "" {
		text := fmt.Sprintf("This rests on %q, where a warning was accepted: %s", excused.name, excused.Accepted)
		messages = append(messages, report.Message{Level: report.Note, Text: text})
	}
	if warned.outranks(r.warned) {
		r.warned = warned
	}
	if excused.outranks(r.excused) {
		r.excused = excused
	}
	return messages
}
