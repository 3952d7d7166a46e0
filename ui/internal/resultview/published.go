package resultview

import (
	"strings"

	"benchdesk/internal/export/html"
	"benchdesk/project/report"
	"benchdesk/ui/internal/clipimage"
	"benchdesk/ui/internal/grid"
	"benchdesk/ui/internal/look"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// publishedTable shows a table for publication between its title and its notes.
func publishedTable(t report.Table, decimalComma bool) fyne.CanvasObject {
	title, units := look.Bold(t.Title), look.Caption(t.Units)
	title.Truncation, units.Hidden = fyne.TextTruncateEllipsis, t.Units == ""
	copier := widget.NewButtonWithIcon("Copy table", theme.ContentCopyIcon(), nil)
	copier.OnTapped = func() {
		text := grid.PublishedText(t, decimalComma)
		if clipimage.PutTable(html.Fragment(t, decimalComma), text) != nil {
			fyne.CurrentApp().Clipboard().SetContent(text)
		}
		copier.SetIcon(theme.ConfirmIcon())
	}
	head := look.Border(nil, nil, nil, container.NewVBox(copier), look.Tight(title, units))
	cells := grid.New(t, decimalComma)
	body := container.New(overNotes{cells}, cells, look.Caption(strings.Join(t.Notes, "\n")))
	return look.Border(head, nil, nil, nil, body)
}

// overNotes sets a grid's notes right under its last row, or at the foot of the page if the grid needs all of it.
type overNotes struct{ cells *grid.Grid }

func (overNotes) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return objects[0].MinSize().AddWidthHeight(0, objects[1].MinSize().Height)
}

func (o overNotes) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	notes := objects[1]
	notes.Resize(fyne.NewSize(size.Width, notes.MinSize().Height)) // It learns its height from its width.
	notesHeight := notes.MinSize().Height
	height := min(o.cells.Height(size.Width), size.Height-notesHeight)
	o.cells.Resize(fyne.NewSize(size.Width, height))
	notes.Resize(fyne.NewSize(size.Width, notesHeight))
	notes.Move(fyne.NewPos(0, height))
}
