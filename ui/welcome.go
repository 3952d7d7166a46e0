package ui

import (
	"path/filepath"
	"strings"

	"benchdesk/assets"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/ui/internal/look"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// welcomePage is what an empty project shows.
func (w *window) welcomePage() fyne.CanvasObject {
	const columnWidth = 340
	logo := canvas.NewImageFromResource(fyne.NewStaticResource("benchdesk.png", assets.Icon))
	logo.FillMode = canvas.ImageFillContain
	logo.SetMinSize(fyne.NewSquareSize(64))
	name := look.Bold("Benchdesk")
	name.SizeName = theme.SizeNameHeadingText
	const purpose = "Turn annual totals into quarters or months, smooth survey estimates, and make areas add up."
	heading := container.NewHBox(logo, look.Tight(name, widget.NewLabel(purpose)))

	entry := func(text string, icon fyne.Resource, tapped func()) fyne.CanvasObject {
		button := look.Flat(text, icon, tapped)
		button.Alignment = widget.ButtonAlignLeading
		return button
	}
	start := container.NewVBox(look.Heading("Start"),
		look.Primary("Import an Excel or CSV file…", theme.DownloadIcon(), w.askImport),
		widget.NewButtonWithIcon("Paste a table from Excel", theme.ContentPasteIcon(), w.importClipboard),
		widget.NewButtonWithIcon("Open a project…", theme.FolderOpenIcon(), w.askOpen),
		look.Caption("You can also drop a file on this window."))
	if recent := w.recentFiles(); len(recent) > 0 {
		start.Add(look.Heading("Recent projects"))
		for _, path := range recent[:min(len(recent), 5)] {
			label := shortened(strings.TrimSuffix(filepath.Base(path), project.Extension))
			start.Add(entry(label, theme.DocumentIcon(), func() { w.openProject(path) }))
		}
	}
	examples := container.NewVBox(look.Heading("Examples"))
	for _, e := range assets.Examples() {
		examples.Add(entry(e.Title, theme.NavigateNextIcon(), func() { w.openExample(e) }))
	}
	gap := func(width, height float32) fyne.CanvasObject { return look.Sized(width, height, container.NewStack()) }
	columns := container.NewHBox(look.Sized(columnWidth, 0, start), gap(40, 0), look.Sized(columnWidth, 0, examples))
	return container.NewScroll(container.NewCenter(container.NewVBox(heading, gap(0, 16), columns)))
}

func shortened(text string) string { return words.Shorten(text, 44) }
