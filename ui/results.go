package ui

import (
	"context"
	"reflect"
	"slices"
	"time"

	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/resultview"

	"fyne.io/fyne/v2"
)

// results keeps the reports in step with the project.
type results struct {
	runner *analysis.Runner
	// current holds the reports that are known to belong to the project as it is now, and last
	// those of the run before, which stay on show for a moment.
	current, last map[item]*report.Report
	// pending is set until every analysis is current, and late once that has taken noticeably long.
	pending, late bool
	cancel        context.CancelFunc
	// running counts the full runs that are under way for each analysis.
	running map[string]int
}

// shown is the report to show for an analysis or a derived series, or nil if there is none that may be.
func (r *results) shown(it item) *report.Report {
	if r.current[it] != nil || r.late {
		return r.current[it]
	}
	return r.last[it]
}

// onUI runs a function on the window's goroutine, unless the context has ended by then.
func (w *window) onUI(ctx context.Context, do func()) {
	unlessEnded := func() {
		if ctx.Err() == nil {
			do()
		}
	}
	if w.inline {
		unlessEnded()
	} else {
		fyne.Do(unlessEnded)
	}
}

func (w *window) inBackground(work func()) {
	if w.inline {
		work()
	} else {
		go work()
	}
}

// recompute abandons the run in hand and starts another: the selected analysis first, and then all.
// The runner repeats only what has changed.
func (w *window) recompute() {
	r := &w.results
	if r.cancel != nil {
		r.cancel()
	}
	ctx, cancel := context.WithCancel(context.Background())
	if !r.pending {
		r.last = r.current
	}
	r.cancel, r.current, r.pending = cancel, map[item]*report.Report{}, true
	p, runner, first := w.project(), r.runner, requestFor(w.selected)
	firstAlone := w.hasReport(w.selected) && len(w.reported()) > 1
	task := w.status.start("Estimating", cancel)
	w.explainWait("Estimating…")
	task.onCancel = func() { w.explainWait("Stopped. Choose Analysis, Run all to go on.") }
	if !w.inline {
		time.AfterFunc(resultview.Patience, func() {
			w.onUI(ctx, func() {
				r.late = true
				w.showResults()
			})
		})
	}
	w.inBackground(func() {
		defer w.onUI(context.Background(), task.end)
		if firstAlone {
			if done, err := runner.Run(ctx, p, first); err == nil {
				w.onUI(ctx, func() { w.receive(done) })
			}
		}
		all := analysis.Request{Derived: p.DerivedNames(), Quick: true, Progress: task.progress}
		if done, err := runner.Run(ctx, p, all); err == nil {
			w.onUI(ctx, func() {
				cancel()
				r.pending, r.late, r.last = false, false, nil
				w.receive(done)
				w.keep(done)
			})
		}
	})
}

func (w *window) explainWait(text string) {
	w.veil.Label.SetText(text)
	w.review.veil.Label.SetText(text)
}

func (w *window) receive(done []analysis.Result) {
	for _, result := range done {
		w.results.current[itemOf(result.Report)] = result.Report
	}
	w.showResults()
}

// keep puts finished long computations into the project, so that reopening does not repeat them.
func (w *window) keep(done []analysis.Result) bool {
	p := analysis.Keep(w.project(), done)
	if p == w.project() || w.complain("The result could not be kept", w.doc.Amend(p)) {
		return false
	}
	w.changed()
	return true
}

// stillWanted picks the long computations of a run on an earlier project that the present one should keep.
// They follow a rename, and never displace a kept result that an edit or Undo has made valid again.
func (w *window) stillWanted(ran *project.Project, done []analysis.Result) (wanted []analysis.Result) {
	now := w.project()
	for _, result := range done {
		if result.Kept == nil {
			continue
		}
		old := ran.FindAnalysis(result.Name)
		unchanged := func(a project.Analysis) bool { return reflect.DeepEqual(a.Spec, old.Spec) }
		a := now.FindAnalysis(result.Name)
		isRenamed := func(a project.Analysis) bool { return ran.FindAnalysis(a.Name) == nil && unchanged(a) }
		if i := slices.IndexFunc(now.Analyses, isRenamed); a == nil && i >= 0 {
			a = &now.Analyses[i]
		}
		if a == nil {
			continue
		}
		r := w.results.current[item{analysisItem, a.Name}]
		if now == ran || r == nil && unchanged(*a) || r != nil && r.Waiting {
			wanted = append(wanted, analysis.Result{Report: &report.Report{Name: a.Name}, Kept: result.Kept})
		}
	}
	return wanted
}

// showResults shows what is known. A report that is out of date is faded as soon as its successor is late.
func (w *window) showResults() {
	w.sidebar.update()
	switch {
	case w.hasReport(w.selected):
		r := w.results.shown(w.selected)
		if r != nil {
			w.result.Show(r)
			w.form.Complain(r.Worst())
		}
		look.Reveal(w.veil, r == nil)
	case w.selected.kind == reviewItem:
		w.review.update()
	}
	for _, d := range w.detached {
		d.update()
	}
	w.menus.update()
}

// sequel gets the results of a run in the background, and returns what to do in the window afterwards.
type sequel func(context.Context, *task, *project.Project, []analysis.Result) (func(), error)

// runTask makes a run that no edit interrupts, with progress and Cancel. A request that names no analyses is for
// the whole project, with its derived series. then may be nil.
func (w *window) runTask(label string, request analysis.Request, then sequel) {
	p, runner, doc := w.project(), w.results.runner, w.doc
	if request.Only == nil {
		request.Only, request.Derived = w.analysisNames(), p.DerivedNames()
	}
	names := slices.Concat(request.Only, request.Derived)
	ctx, cancel := context.WithCancel(context.Background())
	task := w.status.start(label, cancel)
	request.Progress, task.asked = task.progress, true
	for _, name := range names {
		w.results.running[name]++
	}
	w.showResults()
	w.inBackground(func() {
		done, err := runner.Run(ctx, p, request)
		var after func()
		if err == nil && then != nil {
			after, err = then(ctx, task, p, done)
		}
		w.onUI(context.Background(), func() {
			stopped := ctx.Err() != nil
			task.end()
			cancel()
			if doc != w.doc {
				return
			}
			for _, name := range names {
				w.results.running[name]--
			}
			if !w.keep(w.stillWanted(p, done)) {
				w.recompute()
			}
			if err != nil && stopped {
				w.status.say(label + " was cancelled.")
			} else if !w.complain(label+" failed", err) && after != nil {
				after()
			}
		})
	})
}

func (w *window) analysisNames() []string {
	names := []string{}
	for _, a := range w.project().Analyses {
		names = append(names, a.Name)
	}
	return names
}

func (w *window) runOne(it item) {
	if !w.isRunning(it.name) {
		request := requestFor(it)
		request.Quick = false
		w.runTask("Running", request, nil)
	}
}

func (w *window) isRunning(name string) bool { return w.results.running[name] > 0 }
