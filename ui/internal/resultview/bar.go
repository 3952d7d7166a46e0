package resultview

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// bar lays out a heading, a separator and the chart's tools.
// They share a row if they can, which leaves the chart more room.
type bar struct {
	// needed gives the widths of the heading and the tools. Both can shrink, so their least sizes do not tell.
	needed func() (heading, tools float32)
	width  float32
}

func (b *bar) inOneRow(tools fyne.CanvasObject) bool {
	headingWidth, toolsWidth := b.needed()
	return !tools.Visible() || headingWidth+4*theme.InnerPadding()+toolsWidth <= b.width
}

func (b *bar) MinSize(objects []fyne.CanvasObject) fyne.Size {
	heading, tools := objects[0].MinSize(), objects[2].MinSize()
	if b.inOneRow(objects[2]) {
		return heading
	}
	return heading.AddWidthHeight(0, tools.Height)
}

func (b *bar) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	place := func(o fyne.CanvasObject, x, y, width, height float32) {
		o.Move(fyne.NewPos(x, y))
		o.Resize(fyne.NewSize(width, height))
	}
	heading, separator, tools := objects[0], objects[1], objects[2]
	height, gap := heading.MinSize().Height, 2*theme.InnerPadding()
	b.width = size.Width
	if !tools.Visible() || !b.inOneRow(tools) {
		place(heading, 0, 0, size.Width, height)
		place(separator, 0, 0, 0, 0)
		place(tools, 0, height, size.Width, tools.MinSize().Height)
		return
	}
	width, _ := b.needed()
	place(heading, 0, 0, width, height)
	place(separator, width+gap, gap/2, 1, height-gap)
	place(tools, width+2*gap, 0, size.Width-width-2*gap, height)
}
