package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"
)

// Description returns the quiet line that stands under the name of a series in a list.
func Description() *widget.Label {
	label := Caption("")
	label.Wrapping, label.Truncation = fyne.TextWrapOff, fyne.TextTruncateEllipsis
	return label
}

// Over sets a line close over its description. If that is hidden, the line stands in the middle.
func Over(line, description fyne.CanvasObject) *fyne.Container {
	return container.New(over{}, line, description)
}

type over struct{}

// overlap takes out the padding of two labels.
const overlap = 13

func (over) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return layout.NewCustomPaddedVBoxLayout(-overlap).MinSize(objects)
}

func (o over) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	y := (size.Height - o.MinSize(objects).Height) / 2
	for _, object := range objects {
		height := object.MinSize().Height
		object.Move(fyne.NewPos(0, y))
		object.Resize(fyne.NewSize(size.Width, height))
		y += height - overlap
	}
}
