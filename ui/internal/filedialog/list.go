package filedialog

import (
	"path/filepath"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

func (b *browser) newList() *prompt.List {
	list := prompt.NewList(
		func() int { return len(b.entries) },
		func() fyne.CanvasObject { return newRow(b) },
		func(i widget.ListItemID, o fyne.CanvasObject) { o.(*row).show(i) })
	list.HideSeparators = true
	list.OnSelected = b.highlight
	return list
}

func (b *browser) highlight(i int) {
	if e := b.entries[i]; e.isFolder {
		b.highlighted = filepath.Join(b.dir, e.Name())
	} else {
		b.highlighted = ""
		b.typed.SetText(e.Name())
	}
	b.window.Canvas().Focus(b.typed)
}

// row is a file or folder in the list.
type row struct {
	widget.BaseWidget
	browser    *browser
	index      int
	tapped     time.Time
	icon       *widget.Icon
	name, date *widget.Label
}

func newRow(b *browser) *row {
	r := &row{
		browser: b,
		icon:    widget.NewIcon(theme.FolderIcon()),
		name:    widget.NewLabel(""),
		date:    widget.NewLabel(""),
	}
	r.name.Truncation = fyne.TextTruncateEllipsis
	r.ExtendBaseWidget(r)
	return r
}

func (r *row) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(look.Border(nil, nil, container.NewPadded(r.icon), r.date, r.name))
}

func (r *row) show(i int) {
	e, icon, date := r.browser.entries[i], theme.FolderIcon(), ""
	if info, err := e.Info(); err == nil && !e.isFolder {
		icon, date = theme.FileTextIcon(), info.ModTime().Format("2006-01-02 15:04")
	}
	r.index = i
	r.icon.SetResource(icon)
	r.name.SetText(e.Name())
	r.date.SetText(date)
}

// Tapped times double clicks itself, as Fyne's would delay every single one.
func (r *row) Tapped(*fyne.PointEvent) {
	b, double := r.browser, time.Since(r.tapped) < fyne.CurrentApp().Driver().DoubleTapDelay()
	r.tapped = time.Now()
	b.list.Select(r.index)
	b.highlight(r.index)
	if !double {
		return
	}
	r.tapped = time.Time{}
	if b.highlighted != "" {
		b.enter(b.highlighted)
	} else {
		b.accept()
	}
}
