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

// chooseAnalyses asks which analyses are meant, unless there is only one.
func (w *window) chooseAnalyses(title string, chosen func(names []string)) {
	all := w.analysisNames()
	if len(all) == 1 {
		chosen(all)
		return
	}
	picker.Show(w.Window, title+": which analyses?", true, w.analysisItems(""), all, func(names []string) {
		if len(names) == 0 {
			prompt.Tell(w.Window, title, "No analysis was ticked, so there is nothing to export.")
			return
		}
		chosen(slices.DeleteFunc(all, func(name string) bool { return !slices.Contains(names, name) }))
	})
}

func (w *window) askExport(o output) {
	w.chooseAnalyses(o.title, func(names []string) {
		suggested := w.doc.Name()
		if len(names) == 1 {
			suggested = names[0]
		}
		filedialog.Save(w.Window, suggested+" results", o.filter, func(path string) { w.export(o, names, path) })
	})
}

// export runs the project as it is now, so that a file never holds a result that is out of date.
func (w *window) export(o output, names []string, path string) {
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
	w.runTask("Export", analysis.Request{Only: names, Quick: true}, write)
}

func (w *window) exportCharts() {
	w.chooseAnalyses("Export charts", func(names []string) {
		p, runner := w.project(), w.results.runner
		styles := export.For(p, "").Styles
		folder := charts.Folder{
			Options: charts.Options{DecimalComma: look.DecimalComma()}, Costly: len(names) <= export.MostCostly,
			Styles: func(name string) map[string]report.Style { return styles[name] },
			Check:  w.doc.Guard().Check,
		}
		chartview.ExportAll(w.Window, folder, func(ctx context.Context) []*report.Report {
			// It fails only if it is cancelled.
			done, _ := runner.Run(ctx, p, analysis.Request{Only: names, Quick: true})
			return analysis.Reports(done)
		})
	})
}

// chart is the chart in the centre of the window, or nil.
func (w *window) chart() *chartview.View {
	switch {
	case w.selected.kind == seriesItem && w.series.Chart.HasChart():
		return w.series.Chart
	case w.selected.kind == analysisItem && !w.veil.Visible() && w.result.Page.HasChart():
		return w.result.Page.Chart
	default:
		return nil
	}
}
