package document

import (
	"slices"

	"benchdesk/project"
)

// Steps share values, but each has its own lists of series and analyses, so a large project keeps fewer.
const (
	mostSteps   = 1000
	fewestSteps = 20
	mostItems   = 2_000_000
)

// state is the project after one change.
type state struct {
	label   string
	project *project.Project
	// dir is the folder to which the project's sources are relative.
	dir      string
	revision int
}

// in returns the state for a project file in the folder dir.
func (s state) in(dir string) state {
	if dir != s.dir {
		s.project, s.dir = s.project.Rebased(s.dir, dir), dir
	}
	return s
}

type history struct {
	past, future []state
	now          state
	revisions    int
}

func (h *history) newState(label string, p *project.Project, dir string) state {
	h.revisions++
	return state{label, p, dir, h.revisions}
}

func (h *history) push(next state) {
	h.past, h.now, h.future = append(h.past, h.now), next, nil
	items := 1 + len(next.project.Series) + len(next.project.Analyses)
	if excess := len(h.past) - min(max(mostItems/items, fewestSteps), mostSteps); excess > 0 {
		h.past = slices.Delete(h.past, 0, excess)
	}
}

// Apply makes p the project, as one step of undo with a label such as "Rename series".
// It brings derived series up to date, so read Project afterwards. After an error nothing has changed.
func (d *Document) Apply(label string, p *project.Project) error {
	return d.change(p, func(p *project.Project) { d.push(d.newState(label, p, d.now.dir)) })
}

// Amend is Apply without a step of its own, for what the program adds to the user's last change,
// such as the outcome of a long run. It leaves Redo as it was.
func (d *Document) Amend(p *project.Project) error {
	return d.change(p, func(p *project.Project) { d.now = d.newState(d.now.label, p, d.now.dir) })
}

func (d *Document) change(p *project.Project, record func(*project.Project)) error {
	p, err := p.Settled()
	if err != nil {
		return err
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	record(p)
	d.watcher.wake()
	return nil
}

// Undo takes back the last change, and reports whether there was one.
func (d *Document) Undo() bool { return d.step(&d.past, &d.future) }

// Redo makes the last undone change again, and reports whether there was one.
func (d *Document) Redo() bool { return d.step(&d.future, &d.past) }

func (d *Document) step(from, to *[]state) bool {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	last := len(*from) - 1
	if last < 0 {
		return false
	}
	*to = append(*to, d.now)
	d.now, *from = (*from)[last].in(d.now.dir), slices.Delete(*from, last, last+1)
	d.watcher.wake()
	return true
}

// UndoLabel names the change that Undo would take back, or is "" if there is none.
func (d *Document) UndoLabel() string {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if len(d.past) == 0 {
		return ""
	}
	return d.now.label
}

// RedoLabel names the change that Redo would make, or is "" if there is none.
func (d *Document) RedoLabel() string {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if len(d.future) == 0 {
		return ""
	}
	return d.future[len(d.future)-1].label
}
