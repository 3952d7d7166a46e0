package ui

import (
	"context"
	"io"
	"slices"

	"benchdesk/charts"
	"benchdesk/internal/export"
	"benchdesk/internal/export/html"
	"benchdesk/internal/export/workbook"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
	"benchdesk/ui/internal/chartview"
	"benchdesk/ui/internal/filedialog"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"
)

// output is a kind of file that holds reports.
type output struct {
	title  string
	filter filedialog.Filter
	write  func(context.Context, io.Writer, []*report.Report, export.Options) error
}

var (
	workbookOutput = output{
		"Export workbook", filedialog.Filter{Name: "Excel workbooks", Extensions: []string{".xlsx"}}, workbook.Write,
	}
	reportOutput = output{
		"Export report", filedialog.Filter{Name: "Web pages", Extensions: []string{".html"}}, html.Write,
	}
)

// chooseResults asks which analyses and derived series are meant, unless there is only one.
func (w *window) chooseResults(title string, chosen func([]item)) {
	all := w.reported()
	if len(all) == 1 {
		chosen(all)
		return
	}
	items, names := w.analysisItems(""), w.analysisNames()
	for _, name := range w.project().DerivedNames() {
		if w.project().FindAnalysis(name) == nil { // One tick serves both of a name.
			items, names = append(items, picker.Item{Name: name, Detail: formulaDetail}), append(names, name)
		}
	}
	picker.Show(w.Window, title+": which results?", true, items, names, func(names []string) {
		if len(names) == 0 {
			prompt.Tell(w.Window, title, "No analysis was ticked, so there is nothing to export.")
			return
		}
		chosen(slices.DeleteFunc(all, func(it item) bool { return !slices.Contains(names, it.name) }))
	})
}

func (w *window) askExport(o output) {
	w.chooseResults(o.title, func(items []item) {
		suggested := w.doc.Name()
		if len(items) == 1 {
			suggested = items[0].name
		}
		filedialog.Save(w.Window, suggested+" results", o.filter, func(path string) { w.export(o, items, path) })
	})
}

// export runs the project as it is now, so that a file never holds a result that is out of date.
func (w *window) export(o output, items []item, path string) {
	options := export.For(w.project(), w.doc.Name())
	options.DecimalComma = look.DecimalComma()
	guard := w.doc.Guard()
	write := func(ctx context.Context, t *task, p *project.Project, done []analysis.Result) (func(), error) {
		options.Progress = func(fraction float64) { t.progress(analysis.Progress{Stage: path, Fraction: fraction}) }
		err := guard.Write(path, func(file io.Writer) error {
			return o.write(ctx, file, analysis.Reports(done), options)
		})
		return func() {
			done := "Exported " + path
			if len(changedItems(p, w.project())) > 0 {
				done += ", without the changes made since the export began."
			}
			w.status.say(done)
		}, err
	}
	w.runTask("Export", requestFor(items...), write)
}

func (w *window) exportCharts() {
	w.chooseResults("Export charts", func(items []item) {
		p, runner := w.project(), w.results.runner
		styles := export.For(p, "").Styles
		folder := charts.Folder{
			Options: charts.Options{DecimalComma: look.DecimalComma()}, Costly: len(items) <= export.MostCostly,
			Styles: func(name string) map[string]report.Style { return styles[name] },
			Check:  w.doc.Guard().Check,
		}
		chartview.ExportAll(w.Window, folder, func(ctx context.Context) []*report.Report {
			// It fails only if it is cancelled.
			done, _ := runner.Run(ctx, p, requestFor(items...))
			return analysis.Reports(done)
		})
	})
}

// chart is the chart in the centre of the window, or nil.
func (w *window) chart() *chartview.View {
	switch {
	case w.series.Visible() && w.series.Chart.HasChart():
		return w.series.Chart
	case w.hasReport(w.selected) && !w.veil.Visible() && w.result.Page.HasChart():
		return w.result.Page.Chart
	default:
		return nil
	}
}
