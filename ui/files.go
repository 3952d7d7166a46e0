package ui

import (
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"benchdesk/assets"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/ui/internal/document"
	"benchdesk/ui/internal/filedialog"
	"benchdesk/ui/internal/form"
	"benchdesk/ui/internal/prompt"
)

const untitled = "Untitled"

var projectFiles = filedialog.Filter{Name: "Benchdesk projects", Extensions: []string{project.Extension}}

// setDocument replaces the open project, without asking.
func (w *window) setDocument(d *document.Document) {
	w.status.cancelAll()
	if w.doc != nil {
		w.doc.Close()
	}
	for _, view := range w.detached {
		view.Close()
	}
	w.doc, w.selected, w.welcome.Objects = d, item{}, nil
	filedialog.CheckSavesWith(w.checkOutput)
	w.results = results{runner: new(analysis.Runner), running: map[string]int{}}
	if len(d.Project().Releases) > 0 {
		w.selected = reviewLine
	}
	w.result.Open("")
	w.form.Show("", nil, form.Owner{})
	w.sidebar.search.SetText("")
	w.changed()
	w.status.say(summary(d.Project().Note))
}

// summary is as much of a project's note as the status bar has room for.
func summary(note string) string {
	const most = 190
	text, rest, _ := strings.Cut(note, "\n")
	if rest != "" && strings.TrimRight(text, ".?!") == text {
		text += "."
	}
	if text = strings.TrimSpace(text + " " + strings.ReplaceAll(rest, "\n", " ")); len(text) <= most {
		return text
	}
	if end := strings.LastIndex(text[:most], ". "); end > 0 {
		return text[:end+1] + " More is under Help, About this project."
	}
	return text
}

// leave goes on once the present work is finished and saved, or the user has let it go.
func (w *window) leave(next func()) {
	switch {
	case slices.Contains(w.Canvas().Overlays().List(), w.leaving):
	case slices.ContainsFunc(w.status.tasks, func(t *task) bool { return t.asked }):
		prompt.Ask(w.Window, "Work under way",
			"A run or an export has not finished. If you stop it, its result is not kept.",
			prompt.Answer{Label: "Stop it", Do: func() { w.offerSave(next) }})
		w.leaving = w.Canvas().Overlays().Top()
	default:
		w.offerSave(next)
	}
}

func (w *window) offerSave(next func()) {
	if !w.doc.Dirty() {
		next()
		return
	}
	prompt.Ask(w.Window, "Unsaved changes", fmt.Sprintf("Save the changes to %s?", w.doc.Name()),
		prompt.Answer{Label: "Save", Do: func() { w.save(next) }, Harmless: true},
		prompt.Answer{Label: "Don't save", Do: next})
	w.leaving = w.Canvas().Overlays().Top()
}

func (w *window) quit() {
	w.command(func() {
		w.leave(func() {
			w.rememberLayout()
			w.status.cancelAll()
			w.doc.Close()
			w.Close()
		})
	})()
}

func (w *window) newProject() {
	w.leave(func() { w.setDocument(w.documents.New(untitled, &project.Project{})) })
}

func (w *window) openExample(e assets.Example) {
	w.leave(func() {
		if p, err := project.Decode(e.Project()); !w.complain("The example cannot be opened", err) {
			w.setDocument(w.documents.New(e.Title, p))
		}
	})
}

func (w *window) askOpen() { filedialog.Open(w.Window, projectFiles, w.openProject) }

func (w *window) openProject(path string) {
	w.leave(func() {
		reopened := path == w.doc.Path()
		d, err := w.documents.Open(path)
		if w.complain("The project cannot be opened", err) {
			return
		}
		w.setDocument(d)
		w.rememberFile()
		if holder, shared := d.OpenElsewhere(); shared && !reopened {
			prompt.Tell(w.Window, "Open elsewhere", fmt.Sprintf(
				"%s is also open by %v. If you both save, you will be asked whose changes to keep; "+
					"Save as gives you a copy of your own.", d.Name(), holder))
		}
	})
}

func isProject(path string) bool { return strings.EqualFold(filepath.Ext(path), project.Extension) }

// openFiles opens a project, or imports anything else.
func (w *window) openFiles(paths []string) {
	if i := slices.IndexFunc(paths, isProject); i >= 0 {
		w.openProject(paths[i])
	} else {
		w.importFiles(paths)
	}
}

// save calls next, if that is not nil, only once the project is safely on disk.
func (w *window) save(next func()) {
	if w.doc.Path() == "" {
		w.saveAs(next)
	} else {
		w.saved(w.doc.Save(), next)
	}
}

func (w *window) saveAs(next func()) {
	filedialog.Save(w.Window, w.doc.Name(), projectFiles, func(path string) { w.saved(w.doc.SaveAs(path), next) })
}

// checkOutput refuses the project's sources to every dialog that saves, and the project to all but its own.
func (w *window) checkOutput(path string) error {
	if isProject(path) {
		return w.doc.Guard().CheckSources(path)
	}
	return w.doc.Guard().Check(path)
}

func (w *window) saved(err error, next func()) {
	if errors.Is(err, document.ErrChangedOnDisk) {
		prompt.Ask(w.Window, "Changed on disk",
			"Someone else has saved "+w.doc.Name()+" since you opened it. Saving over it would lose their changes.",
			prompt.Answer{Label: "Save a copy…", Do: func() { w.saveAs(next) }, Harmless: true},
			prompt.Answer{Label: "Overwrite theirs", Do: func() { w.saved(w.doc.Overwrite(), next) }})
		return
	}
	if w.complain("The project was not saved", err) {
		return
	}
	w.rememberFile()
	w.show()
	w.status.say("Saved " + w.doc.Path())
	if next != nil {
		next()
	}
}

func (w *window) notice(d *document.Document, n document.Notice) {
	switch {
	case d != w.doc:
	case n.Kind == document.ChangedOnDisk:
		reload := func() {
			if !w.complain("The project cannot be reloaded", w.doc.Reload()) {
				w.changed()
			}
		}
		prompt.Ask(w.Window, "Changed on disk", n.Text+" If you reload it, Undo brings back what you have now.",
			prompt.Answer{Label: "Reload", Do: reload})
	default:
		prompt.Tell(w.Window, "Warning", n.Text)
	}
}

// offerRecovery asks about the newest work that a crash left behind. Cancel leaves it for next time.
func (w *window) offerRecovery() {
	found := w.documents.Recoveries()
	if len(found) == 0 {
		return
	}
	r := found[0]
	restore := func() {
		if d, err := r.Restore(); !w.complain("The work cannot be recovered", err) {
			w.setDocument(d)
		}
	}
	prompt.Ask(w.Window, "Recover unsaved work",
		fmt.Sprintf("Benchdesk stopped before %s was saved. Your changes up to %s can be recovered.",
			r.Name, r.Time.Format("15:04 on 2 January 2006")),
		prompt.Answer{Label: "Recover", Do: func() { w.leave(restore) }, Harmless: true},
		prompt.Answer{Label: "Discard", Do: func() {
			if !w.complain("The work cannot be discarded", r.Discard()) {
				w.offerRecovery()
			}
		}})
}

func (w *window) undo() { w.step("undo", "Undone: ", w.doc.UndoLabel(), w.doc.Undo) }
func (w *window) redo() { w.step("redo", "Redone: ", w.doc.RedoLabel(), w.doc.Redo) }

func (w *window) step(verb, done, label string, move func() bool) {
	before := w.project()
	if !move() {
		w.status.say("There is nothing to " + verb + ".")
		return
	}
	if changed := changedItems(before, w.project()); len(changed) == 1 && w.selected.kind != reviewItem {
		w.selected = changed[0] // Otherwise the change would be made out of sight.
	}
	w.changed()
	w.status.say(done + label)
}

// changedItems lists the analyses and series that are new or different.
func changedItems(before, after *project.Project) []item {
	return slices.Concat(
		differing(before.Analyses, after.Analyses, func(a project.Analysis) item { return item{analysisItem, a.Name} }),
		differing(before.Series, after.Series, func(s project.Series) item { return item{seriesItem, s.Name} }))
}

func differing[T any](before, after []T, itemOf func(T) item) (changed []item) {
	old := make(map[item]*T, len(before))
	for i := range before {
		old[itemOf(before[i])] = &before[i]
	}
	for i := range after {
		if it := itemOf(after[i]); !reflect.DeepEqual(old[it], &after[i]) {
			changed = append(changed, it)
		}
	}
	return changed
}
