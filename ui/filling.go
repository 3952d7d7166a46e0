package ui

import (
	"context"
	"path/filepath"
	"strings"

	"benchdesk/internal/atomicfile"
	"benchdesk/internal/export/fill"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/ui/internal/filedialog"
	"benchdesk/ui/internal/matchview"
	"benchdesk/ui/internal/prompt"
)

const fillableName = "Excel workbooks"

func (m *menus) hasWorkbook() bool { return m.w.project().Workbook != nil }

// askFill fills a copy of the office's own workbook. The first time, it asks which that is.
func (w *window) askFill() {
	if w.project().Workbook == nil {
		w.askTemplate()
		return
	}
	dir := w.doc.Dir()
	makeCopy := func(ctx context.Context, _ *task, p *project.Project, done []analysis.Result) (func(), error) {
		filled, err := fill.Fill(ctx, fill.NewFigures(p, analysis.Reports(done)), dir)
		if err != nil {
			return func() {
				change := prompt.Answer{Label: "Change the match…", Do: w.changeMatch, Harmless: true}
				prompt.Ask(w.Window, "The workbook was not filled", prompt.Sentence(err), change)
			}, ctx.Err()
		}
		return func() { w.saveCopy(p, filled) }, nil
	}
	w.runTask("Filling", analysis.Request{Quick: true}, makeCopy)
}

func (w *window) saveCopy(from *project.Project, filled *fill.Copy) {
	if len(changedItems(from, w.project())) > 0 {
		w.askFill() // The figures are already out of date.
		return
	}
	filter := filedialog.Filter{Name: fillableName, Extensions: []string{filepath.Ext(filled.Name)}}
	filedialog.Save(w.Window, filled.Name, filter, func(path string) {
		err := w.doc.Guard().Check(path)
		if err == nil {
			err = atomicfile.WriteBytes(path, filled.Data)
		}
		if w.complain("The copy was not written", err) {
			return
		}
		w.status.say("Wrote " + path + ". " + filled.Summary + " " + strings.Join(filled.Notes, " "))
		if filled.Warnings != nil {
			matchview.Tell(w.Window, path, filled)
		}
	})
}

func (w *window) askTemplate() {
	filedialog.Open(w.Window, filedialog.Filter{Name: fillableName, Extensions: fill.Extensions}, w.match)
}

func (w *window) changeMatch() { w.match(w.project().Workbook.File(w.doc.Dir())) }

// match starts from what is remembered, so that a moved or newer edition of the workbook needs no work.
func (w *window) match(path string) {
	propose := func(ctx context.Context, _ *task, p *project.Project, done []analysis.Result) (func(), error) {
		dialog := matchview.Dialog{Window: w.Window, Done: w.remember, Another: w.askTemplate}
		if p.Workbook != nil {
			dialog.Workbook, dialog.Forget = *p.Workbook, w.forgetWorkbook
		}
		dialog.Workbook.Path = path
		match, err := fill.NewMatch(ctx, path, fill.NewFigures(p, analysis.Reports(done)), dialog.Workbook.Lines)
		if err != nil {
			return func() {
				another := prompt.Answer{Label: "Another workbook…", Do: w.askTemplate, Harmless: true}
				prompt.Ask(w.Window, "The workbook cannot be matched", prompt.Sentence(err), another)
			}, ctx.Err()
		}
		return func() {
			dialog.Match, dialog.Choices = match, w.catalog("").items(nil)
			dialog.Show("Match " + filepath.Base(path) + " to the project")
		}, nil
	}
	w.runTask("Matching", analysis.Request{Quick: true}, propose)
}

func (w *window) remember(workbook project.Workbook) {
	p, err := w.project().WithWorkbook(workbook, w.doc.Dir())
	if err == nil {
		err = w.apply("Match the workbook", p)
	}
	if !w.complain("The match cannot be remembered", err) {
		w.askFill()
	}
}

func (w *window) forgetWorkbook() {
	p := w.project().Clone()
	p.Workbook = nil
	w.complain("The workbook cannot be forgotten", w.apply("Forget the workbook", p))
}
