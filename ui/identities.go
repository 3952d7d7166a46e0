package ui

import (
	"errors"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"benchdesk/internal/kinds/reconciliation"
	"benchdesk/project"
	"benchdesk/project/report"
	"benchdesk/project/sheet"
	"benchdesk/ui/internal/filedialog"
	"benchdesk/ui/internal/grid"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

// identitySheet is the dialog that makes a reconciliation of the identities in a sheet.
type identitySheet struct {
	dialog        *prompt.Form
	names         []string
	rows          [][]string
	identities    []string
	layout        *prompt.Select
	help, summary *widget.Label
	preview       *grid.Grid
	content       *fyne.Container
}

func (w *window) askIdentities() {
	s := &identitySheet{help: look.Caption(""), summary: prompt.Paragraph(""), preview: grid.New(report.Table{}, false)}
	for _, item := range w.catalog("").items(nil) {
		s.names = append(s.names, item.Name)
	}
	s.layout = prompt.NewSelect(nil, func(string) { s.show() })
	for _, layout := range reconciliation.SheetLayouts {
		s.layout.Options = append(s.layout.Options, layout.Label)
	}
	sources := container.NewHBox(
		widget.NewButton("Open a sheet…", func() {
			filedialog.Open(w.Window, dataFiles, func(path string) { s.read(sheet.ReadRows(path)) })
		}),
		widget.NewButton("Paste cells", func() { s.read(sheet.Rows([]byte(w.app.Clipboard().Content()))) }),
		widget.NewLabel("Read as"))
	top := container.NewVBox(look.Border(nil, nil, sources, nil, s.layout), s.help)
	s.content = look.Border(top, s.summary, nil, nil, s.preview)
	s.dialog = prompt.NewSheet(w.Window, "Reconcile from a sheet", "Reconcile", fyne.NewSize(860, 440), s.content)
	s.dialog.Show(func() error { return w.addReconciliation(s.identities) })
	s.layout.SetSelectedIndex(0)
}

// read takes new cells, and goes to the layout that reads them, if one does.
func (s *identitySheet) read(rows [][]string, err error) {
	s.dialog.Complain(err)
	s.rows = rows
	reads := func(layout reconciliation.SheetLayout) bool {
		_, err := layout.Read(rows, s.names)
		return err == nil
	}
	if i := slices.IndexFunc(reconciliation.SheetLayouts, reads); i >= 0 {
		s.layout.SetSelectedIndex(i)
	}
	s.show()
}

func (s *identitySheet) show() {
	layout := reconciliation.SheetLayouts[s.layout.SelectedIndex()]
	identities, err := layout.Read(s.rows, s.names)
	s.identities = identities
	s.summary.Importance = widget.MediumImportance
	summary := fmt.Sprintf("Identities: %d. A series that stands alone on the left is a total.", len(identities))
	if s.rows == nil {
		summary = "Open a sheet, or copy its cells in Excel and paste them here."
	} else if err != nil {
		summary, s.summary.Importance = prompt.Sentence(err), widget.DangerImportance
	}
	s.help.SetText(layout.Help)
	s.summary.SetText(summary)
	s.preview.SetTable(report.Table{Columns: []report.Column{report.Texts("Identity", identities...)}})
	look.Relayout(s.content)
}

func (w *window) addReconciliation(identities []string) error {
	if identities == nil {
		return errors.New("there are no identities yet")
	}
	p := w.project().Clone()
	name := p.FreeAnalysisName(reconciliation.Kind.Label)
	p.Analyses = append(p.Analyses, project.Analysis{Name: name, Spec: &reconciliation.Spec{Identities: identities}})
	err := w.apply("New analysis", p)
	if err == nil {
		w.choose(item{analysisItem, name})
	}
	return err
}
