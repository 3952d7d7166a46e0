package analysis

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/project/report"
)

// Remedy is a change that has stood its trial.
type Remedy struct {
	report.Fix
	// Effect says in a sentence or two what it does to the result.
	Effect string
}

// Remedies tries each change that a message of a report offers, and returns those that clear the message and raise
// no worse one. The report is one that the runner gave for the project. A change that needs a long computation is
// returned untried, and says so. Nothing is returned once the context has ended.
func (r *Runner) Remedies(ctx context.Context, p *project.Project, of *report.Report, m report.Message) []Remedy {
	var remedies []Remedy
	for fix := m.Fix; fix != nil; fix = fix.Or {
		after, err := r.try(ctx, p, of.Name, *fix)
		if err != nil {
			continue
		}
		t := trial{before: of, after: after, message: m, fix: fix}
		if after.Waiting || t.clears() && !t.worsens() {
			alone := *fix
			alone.Or = nil
			remedies = append(remedies, Remedy{alone, t.effect()})
		}
	}
	if ctx.Err() != nil {
		return nil
	}
	return remedies
}

// try runs one analysis with other settings. It draws on the runner's memory, and leaves nothing in it.
func (r *Runner) try(ctx context.Context, p *project.Project, name string, fix report.Fix) (*report.Report, error) {
	p, settings, err := p.Prepare(fix)
	if err != nil {
		return nil, err
	}
	changed := p.Clone()
	a := changed.FindAnalysis(name)
	if a == nil {
		return nil, fmt.Errorf("the project has no analysis %q", name)
	}
	if a.Spec, err = kind.With(a.Spec, p, settings...); err != nil {
		return nil, err
	}
	r.mutex.Lock()
	scratch := &Runner{known: maps.Clone(r.known)}
	r.mutex.Unlock()
	results, err := scratch.Run(ctx, changed, Request{Only: []string{name}, Quick: true})
	if err != nil {
		return nil, err
	}
	return results[0].Report, nil
}

// trial is an analysis before and after the change that one of its messages offers.
type trial struct {
	before, after *report.Report
	message       report.Message
	fix           *report.Fix
}

func (t trial) clears() bool {
	raised := matterOf(t.message)
	return !slices.ContainsFunc(t.after.Messages, func(m report.Message) bool {
		return m.Level >= t.message.Level && matterOf(m) == raised && !isNextStep(t.fix, m.Fix)
	})
}

// isNextStep reports whether a change takes the same options further, as adding the next outlier does.
func isNextStep(made, next *report.Fix) bool {
	sameOption := func(a, b report.Setting) bool { return a.Key == b.Key }
	return next != nil && slices.EqualFunc(made.Settings, next.Settings, sameOption) &&
		!slices.Equal(made.Settings, next.Settings)
}

// worsens reports whether the change brings something graver than its message. Nothing is graver than a failure.
// What a note offers cures no fault, and may be the first of several steps, so only a failure rules it out.
func (t trial) worsens() bool {
	if t.message.Level == report.Failure {
		return false
	}
	// A warning without a cause may be of any weight, so doubts about the model's fit do not outrank it.
	gravity := t.message.Cause
	if gravity == report.OtherCause {
		gravity = report.WeakIndicator
	}
	return slices.ContainsFunc(t.raised(), func(m report.Message) bool {
		return m.Level == report.Failure || t.message.Level == report.Warning && m.Cause > gravity
	})
}

// raised lists the warnings and failures that are new. Any remedy revises the figures, so that does not count.
func (t trial) raised() []report.Message {
	known := map[matter]report.Level{}
	for _, m := range t.before.Messages {
		known[matterOf(m)] = max(known[matterOf(m)], m.Level)
	}
	return slices.DeleteFunc(slices.Clone(t.after.Messages), func(m report.Message) bool {
		return m.Level <= known[matterOf(m)] || m.Accepted != "" || m.Cause == report.LargeRevision
	})
}

func (t trial) effect() string {
	switch {
	case t.after.Waiting:
		return "This needs a long computation, so it has not been tried."
	case t.after.Status() == report.Failed:
		return "A further step is then needed."
	case len(t.raised()) > 0:
		return levelChange(t.before, t.after) + " Another warning then appears."
	}
	return levelChange(t.before, t.after)
}

// levelChange describes the latest figure of the published result that moves most.
func levelChange(before, after *report.Report) string {
	published := slices.DeleteFunc(slices.Clone(after.Series), func(s report.Series) bool {
		return !s.Publish || s.Trim().Len() == 0
	})
	if len(published) == 0 {
		return "It has been tried."
	}
	earlier := map[string]series.Series{}
	for _, s := range before.Series {
		earlier[s.Key] = s.Series
	}
	latest := func(s report.Series) (at series.Period, from, to float64) {
		at = s.Trim().End()
		from = math.NaN()
		if earlier[s.Key].Freq() == at.Freq {
			from = earlier[s.Key].At(at)
		}
		return at, from, s.At(at)
	}
	chosen, largest := published[0], 0.0
	for _, s := range published {
		_, from, to := latest(s)
		if move := math.Abs(to-from) / max(math.Abs(from), math.Abs(to)); move > largest {
			chosen, largest = s, move
		}
	}
	at, from, to := latest(chosen)
	subject := fmt.Sprintf("The latest figure (%v)", at)
	if len(published) > 1 {
		subject = fmt.Sprintf("The latest figure (%s, %v)", chosen.Label, at)
	}
	const digits = 4
	fromText, toText := words.Significant(from, digits), words.Significant(to, digits)
	switch {
	case math.IsNaN(from):
		return fmt.Sprintf("%s is then %s.", subject, toText)
	case fromText == toText:
		return fmt.Sprintf("%s stays at %s.", subject, toText)
	}
	return fmt.Sprintf("%s goes from %s to %s.", subject, fromText, toText)
}
