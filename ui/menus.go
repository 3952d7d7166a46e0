package ui

import (
	"slices"

	"benchdesk/assets"
	"benchdesk/internal/kinds"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/internal/kinds/reconciliation"
	"benchdesk/internal/kinds/seasonal"
	"benchdesk/internal/kinds/table"
	"benchdesk/internal/kinds/volumes"
	"benchdesk/internal/version"
	"benchdesk/project/analysis"
	"benchdesk/ui/internal/chartview"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/manual"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
)

// menus holds every command. The toolbar and the sidebar show some of the same items.
type menus struct {
	w    *window
	main *fyne.MainMenu
	// rules keep the items' states in step with the window. Each reports whether it changed anything.
	rules                        []func() bool
	newAnalyses, exports, onItem []*fyne.MenuItem
}

// entry is a menu item under construction.
type entry struct {
	*fyne.MenuItem
	m *menus
}

// item makes a command. Shortcuts reach the menu even while a dialog or a list is open, and are then ignored.
func (m *menus) item(label string, action func()) entry {
	e := entry{fyne.NewMenuItem(label, nil), m}
	e.Action = func() {
		if !e.Disabled && !m.w.inDialog() {
			m.w.command(action)()
		}
	}
	return e
}

func (e entry) key(name fyne.KeyName, also ...fyne.KeyModifier) entry {
	modifier := fyne.KeyModifierShortcutDefault
	for _, m := range also {
		modifier |= m
	}
	e.Shortcut = &desktop.CustomShortcut{KeyName: name, Modifier: modifier}
	return e
}

func (e entry) follow(state *bool, wanted func() bool) entry {
	e.m.rules = append(e.m.rules, func() bool {
		before := *state
		*state = wanted()
		return *state != before
	})
	return e
}

func (e entry) when(enabled func() bool) entry {
	return e.follow(&e.Disabled, func() bool { return !enabled() })
}

func (e entry) ticked(on func() bool) entry { return e.follow(&e.Checked, on) }

func (m *menus) line() entry { return entry{fyne.NewMenuItemSeparator(), m} }

func (m *menus) sub(label string, items []*fyne.MenuItem) entry {
	return entry{&fyne.MenuItem{Label: label, ChildMenu: fyne.NewMenu("", items...)}, m}
}

func itemsOf(entries ...entry) (items []*fyne.MenuItem) {
	for _, e := range entries {
		items = append(items, e.MenuItem)
	}
	return items
}

func newMenus(w *window) *menus {
	m := &menus{w: w}
	m.main = fyne.NewMainMenu(m.fileMenu(), m.editMenu(), m.seriesMenu(), m.analysisMenu(), m.viewMenu(), m.helpMenu())
	w.SetMainMenu(m.main)
	w.Canvas().SetOnTypedKey(func(event *fyne.KeyEvent) {
		if event.Name == fyne.KeyF1 {
			w.showHelp()
		}
		prompt.HandleKey(w.Canvas(), event)
	})
	return m
}

func (m *menus) update() {
	changed := false
	for _, rule := range m.rules {
		changed = rule() || changed
	}
	if changed {
		m.main.Refresh()
	}
}

func (m *menus) hasAnalyses() bool { return len(m.w.project().Analyses) > 0 }
func (m *menus) hasResults() bool  { return m.w.reported() != nil }
func (m *menus) hasSeries() bool   { return len(m.w.project().Series) > 0 }
func (m *menus) hasChart() bool    { return m.w.chart() != nil }
func (m *menus) onResult() bool    { return m.w.hasReport(m.w.selected) }
func (m *menus) onAnalysis() bool  { return m.w.selected.kind == analysisItem }

func (m *menus) fileMenu() *fyne.Menu {
	w := m.w
	var examples []entry
	for _, e := range assets.Examples() {
		examples = append(examples, m.item(e.Title, func() { w.openExample(e) }))
	}
	m.exports = itemsOf(
		m.item("Excel workbook…", func() { w.askExport(workbookOutput) }).key(fyne.KeyE).when(m.hasResults),
		m.item("Workbook of the tables…", w.exportTables).when(m.hasTables),
		m.item("Report (HTML)…", func() { w.askExport(reportOutput) }).when(m.hasResults),
		m.item("This chart…", func() { w.chart().ShowExport() }).key(fyne.KeyE, fyne.KeyModifierShift).when(m.hasChart),
		m.item("All charts…", w.exportCharts).when(m.hasResults), m.line(),
		m.item("Fill our own workbook…", w.askFill).when(m.hasSeries),
		m.item("Change the workbook's match…", w.changeMatch).when(m.hasWorkbook))
	quit := m.item("Quit", w.quit).key(fyne.KeyQ)
	quit.IsQuit = true
	return fyne.NewMenu("File", itemsOf(
		m.item("New project", w.newProject).key(fyne.KeyN),
		m.item("Open…", w.askOpen).key(fyne.KeyO),
		m.recent(),
		m.sub("Examples", itemsOf(examples...)),
		m.line(),
		m.item("Save", func() { w.save(nil) }).key(fyne.KeyS),
		m.item("Save as…", func() { w.saveAs(nil) }).key(fyne.KeyS, fyne.KeyModifierShift),
		m.line(),
		m.item("Import…", w.askImport).key(fyne.KeyI), m.sub("Export", m.exports), m.line(), quit)...)
}

func (m *menus) recent() entry {
	e, listed := m.sub("Open recent", nil), []string(nil)
	m.rules = append(m.rules, func() bool {
		if slices.Equal(listed, m.w.recentFiles()) {
			return false
		}
		listed, e.ChildMenu.Items = m.w.recentFiles(), nil
		for _, path := range listed {
			e.ChildMenu.Items = append(e.ChildMenu.Items, m.item(path, func() { m.w.openProject(path) }).MenuItem)
		}
		return true
	})
	return e.when(func() bool { return len(listed) > 0 })
}

// shared is a command whose keys also mean something to a focused entry or grid, which then gets them instead.
func (m *menus) shared(label string, shortcut fyne.Shortcut, takes func(fyne.Shortcutable) bool, otherwise func()) entry {
	e := m.item(label, otherwise)
	fallback := e.Action
	e.Shortcut, e.Action = shortcut, func() {
		if focused, ok := m.w.Canvas().Focused().(fyne.Shortcutable); ok && takes(focused) {
			focused.TypedShortcut(shortcut)
		} else {
			fallback()
		}
	}
	return e
}

func (m *menus) editMenu() *fyne.Menu {
	w := m.w
	always, inDialog := func(fyne.Shortcutable) bool { return true }, func(fyne.Shortcutable) bool { return w.inDialog() }
	onItem := func(label string, series, analysis func(string)) entry {
		return m.item(label, func() {
			if m.onAnalysis() {
				analysis(w.selected.name)
			} else {
				series(w.selected.name)
			}
		}).when(func() bool { return m.onAnalysis() || w.selected.kind == seriesItem })
	}
	m.onItem = itemsOf(
		onItem("Rename…", w.editor.RenameSeries, w.editor.RenameAnalysis),
		onItem("Duplicate…", w.editor.DuplicateSeries, w.editor.DuplicateAnalysis),
		onItem("Delete…", func(name string) { w.editor.DeleteSeries(name) },
			func(name string) { w.editor.DeleteAnalyses(name) }))
	return fyne.NewMenu("Edit", slices.Concat(itemsOf(
		m.shared("Undo", &fyne.ShortcutUndo{}, inDialog, w.undo),
		m.shared("Redo", &fyne.ShortcutRedo{}, inDialog, w.redo),
		m.line(),
		m.shared("Copy", &fyne.ShortcutCopy{Clipboard: w.app.Clipboard()}, always, w.copyChart),
		m.shared("Paste", &fyne.ShortcutPaste{Clipboard: w.app.Clipboard()}, always, w.importClipboard), m.line(),
	), m.onItem, itemsOf(
		m.line(),
		m.item("Find", func() { w.Canvas().Focus(w.sidebar.search) }).key(fyne.KeyF).when(m.hasSeries)))...)
}

func (w *window) copyChart() {
	if chart := w.chart(); chart != nil && chartview.CanCopy {
		chart.Copy()
	} else {
		w.status.say("Select some cells of a table to copy them.")
	}
}

func (m *menus) seriesMenu() *fyne.Menu {
	w := m.w
	return fyne.NewMenu("Series", itemsOf(
		m.item("Import…", w.askImport), m.item("Paste as new series…", w.importClipboard),
		m.item("Refresh from sources…", w.refreshSources).key(fyne.KeyR).when(m.hasSeries), m.line(),
		m.item("New empty series…", w.editor.NewSeries),
		m.item("New formula…", w.askFormula).key(fyne.KeyF, fyne.KeyModifierShift).when(m.hasSeries), m.line(),
		m.item("Delete many…", func() {
			w.deleteMany("Delete series", catalog{Project: w.catalog("").Project}.items(nil), w.editor.DeleteSeries)
		}).when(m.hasSeries))...)
}

func (w *window) deleteMany(title string, items []picker.Item, remove func(names ...string)) {
	picker.Show(w.Window, title, true, items, nil, func(names []string) {
		if len(names) > 0 {
			remove(names...)
		}
	})
}

func (m *menus) analysisMenu() *fyne.Menu {
	w := m.w
	m.newAnalyses = itemsOf(
		m.item("Disaggregate…", w.askDisaggregation).key(fyne.KeyD),
		m.item("Disaggregate many…", w.askDisaggregateMany).when(m.hasSeries))
	for _, k := range kinds.All {
		add := m.item(k.Label, func() { w.addAnalysis(k) })
		switch k.Key {
		case disaggregation.Kind.Key: // It has the dialogs above.
			continue
		case volumes.Kind.Key:
			add = m.item(k.Label+"…", w.askVolumes)
		case table.Kind.Key:
			add = m.item(k.Label+"…", w.askTable)
		case seasonal.Kind.Key:
			add = m.item(k.Label+"…", w.askAdjustment)
		}
		m.newAnalyses = append(m.newAnalyses, add.when(m.hasSeries).MenuItem)
		if k.Key == reconciliation.Kind.Key {
			fromSheet := m.item("Reconcile from a sheet…", w.askIdentities).when(m.hasSeries)
			m.newAnalyses = append(m.newAnalyses, fromSheet.MenuItem)
		}
	}
	return fyne.NewMenu("Analysis", slices.Concat(m.newAnalyses, itemsOf(m.line(),
		m.item("Run", func() { w.runOne(w.selected) }).key(fyne.KeyReturn).when(m.onAnalysis),
		m.item("Run all", func() { w.runTask("Running", analysis.Request{}, nil) }).
			key(fyne.KeyReturn, fyne.KeyModifierShift).when(m.hasResults),
		m.line(),
		m.item("Review all", w.showReview).key(fyne.KeyL).when(m.hasResults),
		m.item("Edit many…", w.askEditMany).when(m.hasAnalyses),
		m.item("Delete many…", func() { w.deleteMany("Delete analyses", w.analysisItems(""), w.editor.DeleteAnalyses) }).
			when(m.hasAnalyses),
		m.line(),
		m.item("Freeze release…", w.askFreeze).when(m.hasResults),
		m.item("Compare with release…", w.askBaseline).when(m.hasResults)))...)
}

func (m *menus) viewMenu() *fyne.Menu {
	w := m.w
	mode := func(label string, mode look.Mode) entry {
		return m.item(label, func() { w.setTheme(mode) }).ticked(func() bool { return w.themeMode() == mode })
	}
	return fyne.NewMenu("View", itemsOf(
		m.item("Next item", func() { w.sidebar.step(1) }).key(fyne.KeyPageDown),
		m.item("Previous item", func() { w.sidebar.step(-1) }).key(fyne.KeyPageUp),
		m.line(),
		m.item("Next view", func() { w.result.Step(1) }).
			key(fyne.KeyPageDown, fyne.KeyModifierShift).when(m.onResult),
		m.item("Previous view", func() { w.result.Step(-1) }).
			key(fyne.KeyPageUp, fyne.KeyModifierShift).when(m.onResult),
		m.item("Chart or table", w.result.Page.Toggle.OnTapped).key(fyne.KeyT).
			when(func() bool { return m.onResult() && m.hasChart() }),
		m.item("Edit chart…", func() { w.chart().ShowEdit() }).when(m.hasChart),
		m.item("Open in its own window", w.result.Detach).when(m.onResult), m.line(),
		m.item("Decimal comma", w.toggleDecimalComma).ticked(look.DecimalComma), m.line(),
		mode("System colours", look.System), mode("Light", look.Light), mode("Dark", look.Dark))...)
}

func (m *menus) helpMenu() *fyne.Menu {
	w := m.w
	return fyne.NewMenu("Help", itemsOf(
		m.item("Manual", func() { manual.Show(w.app, "") }), m.item("Help on this", w.showHelp), m.line(),
		m.item("About this project", func() { prompt.Tell(w.Window, w.doc.Name(), w.project().Note) }).
			when(func() bool { return w.project().Note != "" }),
		m.item("About Benchdesk", func() {
			prompt.Tell(w.Window, "Benchdesk "+version.Number,
				"Disaggregation, benchmarking and survey models for official statistics. "+
					"Built with Fyne, gonum and excelize, whose licences come with the program.")
		}))...)
}

// showHelp opens the manual at the page for what is selected.
func (w *window) showHelp() {
	var page string
	switch w.selected.kind {
	case analysisItem:
		page = kinds.Of(w.project().FindAnalysis(w.selected.name).Spec).Page
	case seriesItem:
		page = "projects.md"
		if w.hasReport(w.selected) {
			page = kinds.Of(kinds.Formula("")).Page
		}
	case reviewItem:
		page = "production.md"
	default:
	}
	manual.Show(w.app, page)
}
