package analysis

import (
	"context"
	"fmt"
	"maps"
	"math"
	"regexp"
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

// move is what a remedy does to one figure. from is NaN if there was none.
type move struct {
	where    string
	from, to float64
}

const shownDigits = 4

func (m move) shows() bool {
	return words.Significant(m.from, shownDigits) != words.Significant(m.to, shownDigits)
}

func (m move) String() string {
	to := words.Significant(m.to, shownDigits)
	switch {
	case math.IsNaN(m.from):
		return fmt.Sprintf("(%s) is then %s", m.where, to)
	case m.shows():
		return fmt.Sprintf("(%s) goes from %s to %s", m.where, words.Significant(m.from, shownDigits), to)
	}
	return fmt.Sprintf("(%s) stays at %s", m.where, to)
}

// statesError matches the keys of results that say how uncertain a figure is, rather than what it is.
var statesError = regexp.MustCompile(`(^|[_/])(std|lower|upper)$`)

// levelChange describes the latest figure of the published result in which that moves most.
// If it stays as it is, the figure that moves most is given too.
func levelChange(before, after *report.Report) string {
	published := slices.DeleteFunc(slices.Clone(after.Series), func(s report.Series) bool {
		return !s.Publish || s.Trim().Len() == 0 || statesError.MatchString(s.Key)
	})
	if len(published) == 0 {
		return "It has been tried."
	}
	earlier := map[string]series.Series{}
	for _, s := range before.Series {
		earlier[s.Key] = s.Series
	}
	valueBefore := func(s report.Series, p series.Period) float64 {
		if earlier[s.Key].Freq() != p.Freq {
			return math.NaN()
		}
		return earlier[s.Key].At(p)
	}
	// largest looks through the last periods of each result, at most this many.
	largest := func(periods int) move {
		chosen, at, size := published[0], published[0].Trim().End(), 0.0
		for _, s := range published {
			known := s.Trim()
			for back := range min(periods, known.Len()) {
				p := known.End().Add(-back)
				from, to := valueBefore(s, p), s.At(p)
				if share := math.Abs(to-from) / max(math.Abs(from), math.Abs(to)); share > size {
					chosen, at, size = s, p, share
				}
			}
		}
		m := move{where: at.String(), from: valueBefore(chosen, at), to: chosen.At(at)}
		if len(published) > 1 {
			m.where = chosen.Label + ", " + m.where
		}
		return m
	}
	latest, anywhere := largest(1), largest(math.MaxInt)
	if !latest.shows() && anywhere.shows() {
		return fmt.Sprintf("The latest figure %v. The one that moves most %v.", latest, anywhere)
	}
	return fmt.Sprintf("The latest figure %v.", latest)
}
