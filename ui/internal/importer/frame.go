package importer

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"benchdesk/internal/words"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/prompt"
)

// Inline does the reading and drawing on the calling goroutine, for tests and screenshots.
var Inline bool

// background does work off the UI thread, and then hands its outcome to apply. A panic becomes the error.
func background[T any](work func() (T, error), apply func(T, error)) {
	guarded := func() (result T, err error) {
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("a fault in Benchdesk stopped the reading: %v", cause)
			}
		}()
		return work()
	}
	if Inline {
		apply(guarded())
		return
	}
	go func() {
		result, err := guarded()
		fyne.Do(func() { apply(result, err) })
	}()
}

// frame is a large dialog with Cancel and one other button.
type frame struct {
	window     fyne.Window
	dialog     *dialog.CustomDialog
	ok, cancel *widget.Button
	// page holds what the dialog shows now: progress, a problem or the result.
	page     *fyne.Container
	progress *widget.ProgressBarInfinite
	closed   bool
	onClosed func()
}

func newFrame(window fyne.Window, verb string, accept func()) *frame {
	f := &frame{window: window, page: container.NewStack(), onClosed: func() {}}
	f.progress = widget.NewProgressBarInfinite()
	f.ok, f.cancel = widget.NewButton(verb, accept), widget.NewButton("Cancel", f.close)
	f.ok.Importance = widget.HighImportance
	return f
}

// open shows the page, with whatever stands to its left and beside the buttons.
func (f *frame) open(title string, left, aside fyne.CanvasObject) {
	buttons := look.Border(widget.NewSeparator(), nil, nil, container.NewHBox(f.cancel, f.ok), aside)
	var content fyne.CanvasObject = f.page
	largest := fyne.NewSize(1180, 680)
	if left != nil {
		split := container.NewHSplit(left, f.page)
		split.Offset = 0.53
		content, largest = split, fyne.NewSize(1800, 1000)
	}
	f.dialog = dialog.NewCustomWithoutButtons(shorten(title), look.Border(nil, buttons, nil, nil, content), f.window)
	f.dialog.Show()
	prompt.OnKeys(f.window, func() { f.ok.Tapped(nil) }, f.close)
	f.dialog.Resize(f.window.Canvas().Size().SubtractWidthHeight(32, 32).Min(largest))
}

func shorten(title string) string { return words.Shorten(title, 71) }

func (f *frame) close() {
	if f.closed {
		return
	}
	f.closed = true
	f.progress.Stop()
	f.dialog.Hide()
	f.onClosed()
}

func (f *frame) show(content fyne.CanvasObject) {
	f.progress.Stop()
	f.page.Objects = []fyne.CanvasObject{content}
	f.page.Refresh()
}

func (f *frame) showBusy(text string) {
	f.ok.Disable()
	f.showMessage(text, f.progress)
	f.progress.Start()
}

// showMessage fills the page with a heading and a few things under it.
func (f *frame) showMessage(heading string, parts ...fyne.CanvasObject) {
	title := &widget.Label{Text: heading, TextStyle: fyne.TextStyle{Bold: true}, Wrapping: fyne.TextWrapWord}
	box := container.NewVBox(append([]fyne.CanvasObject{title}, parts...)...)
	f.show(container.NewVScroll(container.New(layout.NewCustomPaddedLayout(40, 0, 40, 40), box)))
}

// problem spells an error without giving a capital to the file's name with which it begins.
func problem(err error) *widget.Label {
	label := prompt.Paragraph(err.Error())
	label.Importance, label.Selectable = widget.DangerImportance, true
	return label
}

// columns lays objects out in a row. A width of 0 takes a share of what the others leave.
type columns []float32

func (c columns) MinSize(objects []fyne.CanvasObject) fyne.Size {
	var size fyne.Size
	for i, o := range objects {
		size = fyne.NewSize(size.Width+c[i], max(size.Height, o.MinSize().Height))
	}
	return size
}

func (c columns) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	spare, shares, x := size.Width, float32(0), float32(0)
	for _, width := range c {
		if spare -= width; width == 0 {
			shares++
		}
	}
	for i, o := range objects {
		width := c[i]
		if width == 0 {
			width = max(0, spare/shares)
		}
		o.Move(fyne.NewPos(x, 0))
		o.Resize(fyne.NewSize(width, size.Height))
		x += width
	}
}

// cell is a label that is cut short to fit its column.
func cell(text string, align fyne.TextAlign, bold bool) *widget.Label {
	return &widget.Label{
		Text: text, Alignment: align, TextStyle: fyne.TextStyle{Bold: bold}, Truncation: fyne.TextTruncateEllipsis,
	}
}

func small(label *widget.Label) *widget.Label {
	label.SizeName = theme.SizeNameCaptionText
	return label
}
