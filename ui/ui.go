// Package ui is the window. It shows projects and reports, and computes nothing itself.
package ui

import (
	"path/filepath"
	"time"

	"benchdesk/assets"
	"benchdesk/project"
	"benchdesk/ui/internal/document"
	"benchdesk/ui/internal/form"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"
	"benchdesk/ui/internal/resultview"
	"benchdesk/ui/internal/seriesview"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Start says how the window opens.
type Start struct {
	// Path is a project or a data file, and Example the name of an example. Both may be empty.
	Path, Example string
	// Room, if set, is the most that fits on the screen.
	Room fyne.Size
}

// Run shows the window until it is closed.
func Run(app fyne.App, start Start) {
	app.SetIcon(fyne.NewStaticResource("benchdesk.png", assets.Icon))
	w := newWindow(app, filepath.Join(app.Storage().RootURI().Path(), "recovery"), false)
	if !start.Room.IsZero() {
		w.Resize(w.rememberedSize().Min(start.Room))
	}
	app.Lifecycle().SetOnStarted(func() {
		if e, err := assets.FindExample(start.Example); err == nil {
			w.openExample(e)
		} else if start.Path != "" {
			w.openFiles([]string{start.Path})
		}
		w.offerRecovery()
	})
	defer func() {
		if cause := recover(); cause != nil {
			_ = w.doc.Autosave() // The next start offers the work back, up to the very last change.
			panic(cause)
		}
	}()
	w.ShowAndRun()
}

// window is the main window: the project on the left, the selected item in the centre, its options on the right.
type window struct {
	fyne.Window
	app fyne.App
	// inline does background work on the calling goroutine, for tests.
	inline bool

	documents document.Config
	doc       *document.Document
	selected  item
	results   results
	editor    seriesview.Editor

	sidebar  *sidebar
	result   *resultview.View
	series   *seriesview.View
	review   *review
	form     *form.Form
	formula  *seriesview.FormulaPanel
	status   *statusBar
	menus    *menus
	detached []*detachedView
	// byQuarter is what the last new disaggregation chose, since those of a round are alike.
	byQuarter bool
	// leaving is the last dialog that asked about unsaved work.
	leaving fyne.CanvasObject

	welcome, centre *fyne.Container
	veil            *look.Veil
	options, work   fyne.CanvasObject
	outer, inner    *container.Split
}

func newWindow(app fyne.App, recoveryDir string, inline bool) *window {
	w := &window{Window: app.NewWindow("Benchdesk"), app: app, inline: inline}
	app.Settings().SetTheme(look.Theme{Mode: w.themeMode()})
	w.documents = document.Config{RecoveryDir: recoveryDir, Notify: func(d *document.Document, n document.Notice) {
		fyne.Do(func() { w.notice(d, n) })
	}}
	w.editor = seriesview.Editor{
		Window: w.Window, Project: w.project, Apply: w.apply, Input: w.input,
		Choices:      func() []picker.Item { return w.catalog("").items(nil) },
		Behind:       func(name string) bool { return w.results.current[item{seriesItem, name}] == nil },
		ShowSeries:   func(name string) { w.choose(item{seriesItem, name}) },
		ShowAnalysis: func(name string) { w.choose(item{analysisItem, name}) },
	}
	w.sidebar, w.review, w.status = newSidebar(w), newReview(w), newStatusBar(inline)
	w.result = resultview.New(w.Window, w.host(func(name string) item { return item{w.selected.kind, name} }))
	w.series, w.formula, w.form = seriesview.New(w.editor), seriesview.NewFormulaPanel(w.editor), form.New(w.Window)
	w.series.Chart.Inline = inline
	if !inline {
		w.form.TypingPause = 400 * time.Millisecond
	}
	w.menus = newMenus(w)
	w.SetContent(w.layOut())
	w.restoreLayout()
	w.SetMaster()
	w.SetCloseIntercept(w.quit)
	w.SetOnDropped(func(_ fyne.Position, dropped []fyne.URI) {
		var paths []string
		for _, uri := range dropped {
			paths = append(paths, filepath.FromSlash(uri.Path()))
		}
		if !w.inDialog() {
			w.command(func() { w.openFiles(paths) })()
		}
	})
	w.setDocument(w.documents.New(untitled, &project.Project{}))
	return w
}

func (w *window) layOut() fyne.CanvasObject {
	w.veil, w.welcome = look.NewVeil("Estimating…"), container.NewStack()
	w.options = look.Panel(look.Sized(280, 0, container.NewStack(w.form.Content, w.formula.Content)))
	w.inner = container.NewHSplit(look.Sized(460, 360, container.NewStack(w.result.Content)), w.options)
	w.centre = container.NewStack(w.inner, w.series, w.review.content)
	w.inner.Leading.(*fyne.Container).Add(w.veil)
	w.outer = container.NewHSplit(look.Panel(look.Sized(170, 0, w.sidebar.content)), w.centre)
	w.work = look.Border(container.NewVBox(w.toolbar(), widget.NewSeparator()), nil, nil, nil, w.outer)
	return look.Border(nil, w.status.content, nil, nil, container.NewStack(w.work, w.welcome))
}

func (w *window) toolbar() fyne.CanvasObject {
	dropDown := func(text string, icon fyne.Resource, items func() []*fyne.MenuItem) fyne.CanvasObject {
		button := look.MenuButton(text, icon, items)
		button.Importance = widget.LowImportance
		return button
	}
	return container.NewHBox(
		look.Flat("Import", theme.DownloadIcon(), w.command(w.askImport)),
		look.Flat("Disaggregate", theme.ContentAddIcon(), w.command(w.askDisaggregation)),
		dropDown("Other analyses", theme.MenuDropDownIcon(), func() []*fyne.MenuItem {
			return w.menus.newAnalyses[1:]
		}),
		look.Flat("Formula", theme.DocumentCreateIcon(), w.command(w.askFormula)),
		widget.NewSeparator(),
		look.Flat("Refresh", theme.ViewRefreshIcon(), w.command(w.refreshSources)),
		look.Flat("Review", theme.ListIcon(), w.command(w.showReview)),
		look.Flat("Save", theme.DocumentSaveIcon(), w.command(func() { w.save(nil) })),
		dropDown("Export", theme.UploadIcon(), func() []*fyne.MenuItem { return w.menus.exports }),
		widget.NewSeparator(),
		look.Flat("Undo", theme.ContentUndoIcon(), w.command(w.undo)),
		look.Flat("Redo", theme.ContentRedoIcon(), w.command(w.redo)),
		layout.NewSpacer(),
		look.Flat("Help", theme.HelpIcon(), w.showHelp),
	)
}

func (w *window) project() *project.Project { return w.doc.Project() }

func (w *window) inDialog() bool { return w.Canvas().Overlays().Top() != nil }

// command makes an action first finish what is being typed, since a button or shortcut does not take the focus.
func (w *window) command(action func()) func() {
	return func() {
		w.form.Commit()
		if w.series.Commit() {
			action()
		}
	}
}

// apply makes a change to the project, as one step of undo.
func (w *window) apply(label string, p *project.Project) error {
	if err := w.doc.Apply(label, p); err != nil {
		return err
	}
	w.status.say("")
	w.changed()
	return nil
}

// changed follows any change to the project.
func (w *window) changed() {
	w.keepSelection()
	w.recompute()
	w.show()
}

// show brings every panel into line with the project and the selection.
func (w *window) show() {
	p, title := w.project(), w.doc.Name()
	if w.doc.Dirty() {
		title += " *"
	}
	w.SetTitle(title + " - Benchdesk")
	empty := len(p.Series)+len(p.Analyses) == 0
	if empty && !w.welcome.Visible() || w.welcome.Objects == nil {
		w.welcome.Objects = []fyne.CanvasObject{w.welcomePage()}
		w.welcome.Refresh()
	}
	look.Reveal(w.welcome, empty)
	look.Reveal(w.work, !empty)
	isDerived := w.selected.kind == seriesItem && w.hasReport(w.selected)
	look.Reveal(w.inner, w.hasReport(w.selected))
	look.Reveal(w.form.Content, !isDerived)
	look.Reveal(w.formula.Content, isDerived)
	look.Reveal(w.series, w.selected.kind == seriesItem && !isDerived)
	look.Reveal(w.review.content, w.selected.kind == reviewItem)
	switch {
	case isDerived:
		w.formula.Show(p.FindSeries(w.selected.name))
	case w.selected.kind == seriesItem:
		w.series.SetDecimalComma(look.DecimalComma())
		w.series.SetSeries(w.selected.name)
	case w.selected.kind == analysisItem:
		w.showOptions()
	}
	w.showResults()
}

// complain shows an error, if there is one, and reports whether there was.
func (w *window) complain(title string, err error) bool {
	if err != nil {
		prompt.Tell(w.Window, title, prompt.Sentence(err))
	}
	return err != nil
}
