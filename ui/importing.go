package ui

import (
	"fmt"
	"slices"

	"benchdesk/project"
	"benchdesk/ui/internal/filedialog"
	"benchdesk/ui/internal/importer"
	"benchdesk/ui/internal/prompt"
)

var dataFiles = filedialog.Filter{
	Name:       "Workbooks, text files and archives",
	Extensions: []string{".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".tab", ".txt", ".px", ".gz", ".zip"},
}

func (w *window) askImport() {
	filedialog.Open(w.Window, dataFiles, func(path string) { w.importFiles([]string{path}) })
}

func (w *window) importFiles(paths []string) {
	left := len(paths)
	importer.ShowEach(w.Window, paths, w.project, func(list []project.Series) {
		left--
		w.imported(list, left == 0)
	})
}

func (w *window) importClipboard() {
	text := w.app.Clipboard().Content()
	if text == "" {
		prompt.Tell(w.Window, "Nothing to paste",
			"Copy a table in Excel first, with its periods and the names of its series.")
		return
	}
	done := func(list []project.Series) { w.imported(list, true) }
	importer.Show(w.Window, importer.From{Text: text}, w.project(), done)
}

// imported adds series. After the last file it leads a new user on to a first result.
func (w *window) imported(list []project.Series, last bool) {
	p, err := w.project().WithImported(list, w.doc.Dir())
	if err == nil {
		err = w.apply("Import", p)
	}
	if w.complain("The series cannot be imported", err) || len(list) == 0 {
		return
	}
	w.choose(item{seriesItem, list[0].Name})
	done := fmt.Sprintf("Imported %d series.", len(list))
	mixed := slices.ContainsFunc(p.Series, func(s project.Series) bool { return s.Freq() != p.Series[0].Freq() })
	switch {
	case len(p.Analyses) > 0 || !last:
	case mixed:
		w.askDisaggregation()
	default:
		done += " Next, import an indicator of another frequency, or start an analysis from the toolbar."
	}
	w.status.say(done)
}

func (w *window) refreshSources() {
	before := w.project()
	importer.ShowRefresh(w.Window, before, w.doc.Dir(), func(refreshed *project.Project) {
		// A long run may have finished while the dialog was open, so take only the series.
		p := w.project().Clone()
		p.Series = refreshed.Series
		if !w.complain("The series cannot be refreshed", w.apply("Refresh", p)) && len(p.Analyses) > 1 {
			w.choose(reviewLine)
		}
	})
}
