package importer

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"benchdesk/core/series"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/project/report"
	"benchdesk/project/sheet"
	"benchdesk/ui/internal/grid"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

// ShowRefresh rereads the sources of a project in the folder dir, and shows what changed.
// If the user accepts, done gets the project with the new values.
func ShowRefresh(window fyne.Window, p *project.Project, dir string, done func(*project.Project)) {
	d := &refreshDialog{dir: dir, done: done}
	d.frame = newFrame(window, "Apply the changes", func() {
		d.close()
		done(d.refreshed.Project)
	})
	d.ctx, d.onClosed = context.WithCancel(context.Background())
	d.open("Refresh from the source files", nil, layout.NewSpacer())
	d.refresh(p)
}

type refreshDialog struct {
	*frame
	ctx  context.Context
	dir  string
	done func(*project.Project)
	// before has the old values, and the links that the user has made since the dialog opened.
	before    *project.Project
	relinked  int
	refreshed *project.Refreshed
}

func (d *refreshDialog) refresh(p *project.Project) {
	d.before = p
	d.showBusy("Reading the source files…")
	read := func() (*project.Refreshed, error) { return p.Refresh(d.ctx, d.dir) }
	background(read, func(r *project.Refreshed, err error) {
		d.refreshed = r
		if !d.closed {
			d.showRefreshed(r, err)
		}
	})
}

func (d *refreshDialog) relink(name string, to sheet.Series) {
	p, err := d.before.Relink(name, to)
	if err != nil {
		prompt.Tell(d.window, "The series cannot be linked", prompt.Sentence(err))
		return
	}
	d.relinked++
	d.refresh(p)
}

func (d *refreshDialog) showRefreshed(r *project.Refreshed, err error) {
	canApply := err == nil && d.relinked > 0
	switch {
	case err != nil:
		d.showMessage("The project cannot be refreshed", problem(err))
	case len(r.Changes) > 0:
		d.show(d.changesPage(r))
		canApply = canApply || slices.ContainsFunc(r.Changes, func(c project.Change) bool { return c.Err == nil })
	case d.relinked > 0:
		d.showMessage(fmt.Sprintf("%d series linked again", d.relinked),
			prompt.Paragraph("No value has changed. Apply the changes to keep the new links."))
	case r.Unchanged == 0:
		d.showMessage("There is nothing to refresh",
			prompt.Paragraph("No series of this project was imported from a file."))
	case len(r.Notes) > 0:
		d.showMessage("No value has changed, but check these notes", prompt.Paragraph(strings.Join(r.Notes, "\n")))
	default:
		d.showMessage("Everything is up to date",
			prompt.Paragraph(fmt.Sprintf("The source files hold the same values for %d series.", r.Unchanged)))
	}
	enable(d.ok, canApply)
	look.Reveal(d.ok, canApply)
	// With no value to apply there may still be a failure to remember, or one to forget.
	sameSource := func(a, b project.Series) bool { return a.Source == b.Source }
	if err == nil && !canApply && !slices.EqualFunc(d.before.Series, r.Project.Series, sameSource) {
		d.done(r.Project)
	}
	d.cancel.SetText("Close")
	if canApply {
		d.cancel.SetText("Cancel")
	}
	d.dialog.Refresh()
}

// importance also orders the list: what could not be read comes first, and then what lost values.
func importance(c project.Change) widget.Importance {
	switch {
	case c.Err != nil:
		return widget.DangerImportance
	case len(c.Lost) > 0:
		return widget.WarningImportance
	}
	return widget.MediumImportance
}

func (d *refreshDialog) changesPage(r *project.Refreshed) fyne.CanvasObject {
	order := []widget.Importance{widget.DangerImportance, widget.WarningImportance, widget.MediumImportance}
	changes := slices.SortedStableFunc(slices.Values(r.Changes), func(a, b project.Change) int {
		return cmp.Compare(slices.Index(order, importance(a)), slices.Index(order, importance(b)))
	})
	row := func() fyne.CanvasObject {
		return container.New(columns{220, 0},
			cell("", fyne.TextAlignLeading, false), cell("", fyne.TextAlignLeading, false))
	}
	count := func() int { return len(changes) }
	list := prompt.NewList(count, row, func(i widget.ListItemID, object fyne.CanvasObject) {
		cells := object.(*fyne.Container)
		cells.Objects[1].(*widget.Label).Importance = importance(changes[i])
		setCells(cells, changes[i].Name, changes[i].String())
	})
	detail := container.NewStack()
	list.OnSelected = func(i widget.ListItemID) {
		detail.Objects = []fyne.CanvasObject{d.changeDetail(changes[i])}
		detail.Refresh()
	}
	list.Select(0)
	var notes fyne.CanvasObject
	if len(r.Notes) > 0 {
		scroll := container.NewVScroll(small(prompt.Paragraph(strings.Join(r.Notes, "\n"))))
		scroll.SetMinSize(fyne.NewSize(0, 72))
		notes = container.NewVBox(widget.NewSeparator(), scroll)
	}
	right := look.Border(nil, nil, widget.NewSeparator(), nil, detail)
	heading := cell(r.String(), fyne.TextAlignLeading, true)
	return look.Border(heading, notes, nil, nil, container.New(columns{0, 420}, list, right))
}

func (d *refreshDialog) changeDetail(c project.Change) fyne.CanvasObject {
	name := cell(c.Name, fyne.TextAlignLeading, true)
	switch {
	case len(c.Candidates) > 0:
		return look.Border(name, nil, nil, nil, d.relinkOffer(c))
	case c.Err != nil:
		kept := container.NewVBox(problem(c.Err), prompt.Paragraph("The series keeps its present values."))
		return look.Border(name, nil, nil, nil, container.NewVScroll(kept))
	}
	table := comparison(c.Periods(), c.Old, c.New)
	return look.Border(name, nil, nil, nil, grid.New(table, look.DecimalComma()))
}

// relinkOffer sets the figures of each series that this one may have become beside its own, the latest first.
func (d *refreshDialog) relinkOffer(c project.Change) fyne.CanvasObject {
	old := d.before.FindSeries(c.Name).Series
	figures, about := grid.New(report.Table{}, look.DecimalComma()), small(prompt.Paragraph(""))
	choice := prompt.NewSelect(nil, nil)
	for _, s := range c.Candidates {
		choice.Options = append(choice.Options, s.Name)
	}
	choice.OnChanged = func(string) {
		s := c.Candidates[choice.SelectedIndex()]
		var periods []series.Period
		for i := range s.Len() {
			periods = append(periods, s.End().Add(-i))
		}
		figures.SetTable(comparison(periods, old, s.Series))
		about.SetText(words.Shorten(aboutSeries(&s), 240))
	}
	choice.SetSelectedIndex(0)
	link := look.Primary("Link again", nil, func() { d.relink(c.Name, c.Candidates[choice.SelectedIndex()]) })
	top := container.NewVBox(prompt.Paragraph("Its heading is no longer in the file. Has it become this one?"),
		look.Border(nil, nil, nil, link, choice), about)
	return look.Border(top, nil, nil, nil, figures)
}

func comparison(periods []series.Period, old, now series.Series) report.Table {
	labels := report.Texts("Period")
	before, after := report.Numbers("Before", report.Aligned), report.Numbers("After", report.Aligned)
	for _, p := range periods {
		labels.Text = append(labels.Text, p.String())
		before.Numbers, after.Numbers = append(before.Numbers, old.At(p)), append(after.Numbers, now.At(p))
	}
	return report.Table{Columns: []report.Column{labels, before, after}}
}
