package chartview

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"benchdesk/charts"
	"benchdesk/project/report"
	"benchdesk/ui/internal/clipimage"
	"benchdesk/ui/internal/filedialog"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

// CanCopy says whether this system's clipboard can be given a picture.
const CanCopy = clipimage.Supported

// exportDialog is the export form beside a preview.
type exportDialog struct {
	chart        *report.Chart
	style        report.Style
	decimalComma bool
	inline       bool

	form             *exportForm
	preview          *canvas.Image
	summary, problem *widget.Label
	accept           *widget.Button
	painter          latest
}

var previewSize = fyne.NewSize(540, 400)

// show opens the dialog. Without a chart it has no preview.
func (e *exportDialog) show(window fyne.Window, title, verb string, accepted func(charts.Options)) {
	var box *dialog.CustomDialog
	keys := dialogKeys{enter: func() { e.accept.Tapped(nil) }, escape: func() { box.Hide() }}
	e.form, e.summary, e.problem = newExportForm(keys), prompt.Paragraph(""), problemLabel()
	width := &canvas.Rectangle{}
	width.SetMinSize(fyne.NewSize(340, 270))
	content := container.NewStack(width, container.NewVBox(e.form.content, e.summary, e.problem))
	if e.chart != nil {
		e.preview = &canvas.Image{FillMode: canvas.ImageFillContain}
		e.preview.SetMinSize(fyne.NewSize(240, 180))
		desk := &canvas.Rectangle{FillColor: theme.Color(theme.ColorNameInputBorder), CornerRadius: 4}
		onDesk := container.NewStack(desk, container.NewPadded(container.NewPadded(e.preview)))
		content = look.Border(nil, nil, content, nil, onDesk)
	}
	e.accept = &widget.Button{Text: verb, Importance: widget.HighImportance, OnTapped: func() {
		if o, err := e.options(); err == nil {
			e.form.remember()
			box.Hide()
			accepted(o)
		}
	}}
	buttons := container.NewHBox(layout.NewSpacer(), widget.NewButton("Cancel", keys.escape), e.accept)
	box = dialog.NewCustomWithoutButtons(title, look.Border(nil, buttons, nil, nil, content), window)
	e.form.onChanged = func() { e.update(float64(window.Canvas().Scale())) }
	e.form.changed()
	if e.chart != nil {
		box.Resize(previewSize.AddWidthHeight(400, 130))
	}
	box.Show()
	prompt.OnKeys(window, keys.enter, keys.escape)
	window.Canvas().Focus(e.form.width)
	e.form.format.OnChanged = func(string) {
		e.form.changed()
		window.Canvas().Focus(e.form.width) // A radio button would swallow Enter and Escape.
	}
}

func (e *exportDialog) options() (charts.Options, error) {
	o, err := e.form.options()
	o.DecimalComma = e.decimalComma
	return o, err
}

func (e *exportDialog) update(scale float64) {
	subject := e.chart
	if subject == nil {
		subject = &report.Chart{}
	}
	o, err := e.options()
	if err == nil {
		o, err = o.For(subject, e.style)
	}
	e.report(err)
	e.summary.Hidden = err != nil || e.chart == nil
	if e.summary.Hidden {
		e.painter.run(e.inline, func() func() { return func() { e.report(err) } }) // It overtakes a preview under way.
		return
	}
	e.summary.SetText(describe(o))
	const leastDPI, cmPerInch = 30, 2.54
	unitsPerCm := min(float64(previewSize.Width)/o.Width, float64(previewSize.Height)/o.Height)
	o.DPI = max(leastDPI, int(1.5*scale*cmPerInch*unitsPerCm))
	e.painter.run(e.inline, func() func() {
		picture, err := charts.Image(e.chart, e.style, o)
		return func() {
			e.report(err)
			e.preview.Image = picture
			e.preview.Refresh()
		}
	})
}

func (e *exportDialog) report(err error) {
	setEnabled(e.accept, err == nil)
	if err != nil {
		showProblem(e.problem, err)
	} else {
		e.problem.Hide()
	}
}

// ShowExport opens the dialog that writes the chart to a file, as it is now shown.
func (v *View) ShowExport() {
	if !v.HasChart() {
		return
	}
	e, name := &exportDialog{chart: v.chart, style: v.shown(), decimalComma: v.decimalComma, inline: v.Inline}, v.name
	if name.analysis == "" {
		name.analysis = v.chart.Title
	}
	e.show(v.window, "Export chart", "Save…", func(o charts.Options) {
		filter := filedialog.Filter{
			Name:       strings.ToUpper(string(o.Format)) + " pictures",
			Extensions: []string{"." + string(o.Format)},
		}
		filedialog.Save(v.window, charts.FileName(name.analysis, name.viewID, o.Format), filter, func(path string) {
			v.deliver(v.toolbar.export, "Saved", func() error { return charts.WriteFile(path, e.chart, e.style, o) })
		})
	})
}

// Copy puts the chart on the clipboard, at the width of a report's text. It needs CanCopy.
func (v *View) Copy() {
	if !v.HasChart() {
		return
	}
	c, style, o := v.chart, v.shown(), charts.Options{DPI: 300, DecimalComma: v.decimalComma}
	v.deliver(v.toolbar.copy, "Copied", func() error {
		var file bytes.Buffer
		if err := charts.Write(&file, c, style, o); err != nil {
			return err
		}
		return clipimage.Put(file.Bytes(), o.DPI)
	})
}

// deliver does the work in the background. For a moment afterwards, the button says that it is done.
func (v *View) deliver(button *widget.Button, done string, work func() error) {
	new(latest).run(v.Inline, func() func() {
		err := work()
		return func() {
			if err != nil {
				prompt.Tell(v.window, "The chart was not exported", prompt.Sentence(err))
			} else if text, icon := button.Text, button.Icon; text != done && !v.Inline {
				v.toolbar.relabel(button, done, theme.ConfirmIcon())
				time.AfterFunc(2*time.Second, func() { fyne.Do(func() { v.toolbar.relabel(button, text, icon) }) })
			}
		}
	})
}

// ExportAll asks for a format, a size and a folder, and writes every chart of some reports there.
// The folder's Styles, Costly and Options.DecimalComma are kept. reports is called in the background.
func ExportAll(window fyne.Window, folder charts.Folder, reports func(context.Context) []*report.Report) {
	e := &exportDialog{decimalComma: folder.Options.DecimalComma}
	e.show(window, "Export all charts", "Choose a folder…", func(o charts.Options) {
		filedialog.Folder(window, func(path string) {
			folder.Path, folder.Options = path, o
			writeFolder(window, folder, reports)
		})
	})
}

func writeFolder(window fyne.Window, folder charts.Folder, reports func(context.Context) []*report.Report) {
	ctx, cancel := context.WithCancel(context.Background())
	bar := widget.NewProgressBar()
	progress := dialog.NewCustom("Exporting charts", "Cancel", bar, window)
	progress.SetOnClosed(cancel)
	progress.Resize(fyne.NewSize(380, 0))
	progress.Show()
	prompt.OnKeys(window, nil, progress.Hide)
	folder.Progress = func(done, total int) { fyne.Do(func() { bar.SetValue(float64(done) / float64(total)) }) }
	go func() {
		paths, err := folder.Write(ctx, reports(ctx))
		fyne.Do(func() {
			progress.Hide()
			text := prompt.Paragraph(outcome(folder.Path, len(paths), err))
			box := dialog.NewCustom("Export all charts", "OK", container.NewVScroll(text), window)
			box.Resize(fyne.NewSize(520, 240))
			box.Show()
			prompt.OnKeys(window, box.Hide, box.Hide)
		})
	}()
}

func outcome(folder string, written int, err error) string {
	text := fmt.Sprintf("%d charts were written to %s.", written, folder)
	if written == 1 {
		text = fmt.Sprintf("One chart was written to %s.", folder)
	}
	switch {
	case errors.Is(err, context.Canceled):
		return "Cancelled. " + text
	case err != nil:
		return text + " These failed:\n" + err.Error()
	}
	return text
}
