package ui

import (
	"slices"

	"benchdesk/project/report"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/resultview"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// detachedView is one view in a window of its own. It follows the analysis as that changes.
type detachedView struct {
	fyne.Window
	owner   *window
	item    item
	viewID  string
	page    *resultview.Page
	heading *widget.Label
	veil    fyne.CanvasObject
}

func (w *window) detach(it item, viewID string) {
	d := &detachedView{
		Window: w.app.NewWindow(it.name), owner: w, item: it, viewID: viewID,
		heading: look.Bold(""), veil: look.NewVeil("Estimating…"),
	}
	top := container.NewHBox(d.heading)
	d.page = resultview.NewPage(d.Window, w.host(func(string) item { return d.item }), top)
	top.Add(d.page.Toggle)
	d.SetContent(container.NewStack(container.NewPadded(d.page.Content), d.veil))
	d.SetOnClosed(func() {
		d.page.Show("", nil)
		w.detached = slices.DeleteFunc(slices.Clone(w.detached), func(other *detachedView) bool { return other == d })
	})
	d.Resize(fyne.NewSize(900, 600).Min(w.Canvas().Size()))
	w.detached = append(w.detached, d)
	d.update()
	d.Show()
}

func (d *detachedView) update() {
	r := d.owner.results.shown(d.item)
	waiting := r == nil && d.owner.results.pending
	look.Reveal(d.veil, waiting)
	if waiting {
		return
	}
	var view *report.View
	heading := d.item.name + " no longer has this view"
	if r != nil && r.View(d.viewID) != nil {
		view = r.View(d.viewID)
		heading = d.item.name + ": " + view.Title
	}
	d.heading.SetText(heading)
	d.page.Show(d.item.name, view)
}
