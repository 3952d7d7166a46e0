package chartview

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"benchdesk/charts"
)

// cursor is a rule, a dot on each line, and a card of the values.
type cursor struct {
	layer      *fyne.Container
	rule, card *canvas.Rectangle
	heading    *canvas.Text
	// rows are kept between readings, because each new text costs a texture.
	rows []cursorRow
}

type cursorRow struct {
	dot, swatch *canvas.Circle
	name, value *canvas.Text
}

const (
	cardText, cardRow    = 12, 17
	cardPadding, cardGap = 8, 14
	dotSize              = 9
)

func newCursor() *cursor {
	c := &cursor{
		layer:   container.NewWithoutLayout(),
		rule:    &canvas.Rectangle{},
		card:    &canvas.Rectangle{CornerRadius: 5, StrokeWidth: 1},
		heading: &canvas.Text{TextSize: cardText, TextStyle: fyne.TextStyle{Bold: true}},
	}
	c.layer.Hide()
	return c
}

func position(p charts.Point) fyne.Position { return fyne.NewPos(float32(p.X), float32(p.Y)) }

func setText(t *canvas.Text, text string) fyne.Size {
	if ink := theme.Color(theme.ColorNameForeground); t.Text != text || t.Color != ink {
		t.Text, t.Color = text, ink
		t.Resize(t.MinSize())
		t.Refresh()
	}
	return t.Size()
}

func setDot(dot *canvas.Circle, ink color.Color, centre fyne.Position) {
	dot.FillColor, dot.StrokeColor = ink, theme.Color(theme.ColorNameBackground)
	dot.Resize(fyne.NewSquareSize(dotSize))
	dot.Move(centre.SubtractXY(dotSize/2.0, dotSize/2.0))
}

func (c *cursor) show(reading charts.Reading, room fyne.Size) {
	for len(c.rows) < len(reading.Values) {
		c.rows = append(c.rows, cursorRow{
			&canvas.Circle{StrokeWidth: 1},
			&canvas.Circle{},
			&canvas.Text{TextSize: cardText},
			&canvas.Text{TextSize: cardText},
		})
	}
	c.rule.FillColor = theme.Color(theme.ColorNamePlaceHolder)
	c.rule.Move(position(charts.Point{X: reading.At.X - 0.5, Y: reading.Frame.Top}))
	c.rule.Resize(fyne.NewSize(1, float32(reading.Frame.Height())))
	objects := []fyne.CanvasObject{c.rule}
	width := setText(c.heading, reading.Heading).Width
	for i, value := range reading.Values {
		row := c.rows[i]
		width = max(width, cardGap+setText(row.name, value.Name).Width+cardGap+setText(row.value, value.Text).Width)
		if value.Marked {
			setDot(row.dot, value.Ink, position(value.At))
			objects = append(objects, row.dot)
		}
	}
	size := fyne.NewSize(width+2*cardPadding, cardRow*float32(len(reading.Values)+1)+cardPadding)
	c.layer.Objects = append(objects, c.placeCard(reading, cardCorner(position(reading.At), size, room), size)...)
	c.layer.Show()
	canvas.Refresh(c.layer)
}

// cardCorner puts the card beside the pointer, on the side that has room.
func cardCorner(at fyne.Position, card, room fyne.Size) fyne.Position {
	corner := at.AddXY(cardGap, cardGap)
	if corner.X+card.Width > room.Width {
		corner.X = max(0, at.X-cardGap-card.Width)
	}
	if corner.Y+card.Height > room.Height {
		corner.Y = max(0, at.Y-cardGap-card.Height)
	}
	return corner
}

func (c *cursor) placeCard(reading charts.Reading, corner fyne.Position, size fyne.Size) []fyne.CanvasObject {
	c.card.FillColor = theme.Color(theme.ColorNameOverlayBackground)
	c.card.StrokeColor = theme.Color(theme.ColorNamePlaceHolder)
	c.card.Move(corner)
	c.card.Resize(size)
	at := corner.AddXY(cardPadding, cardPadding/2)
	c.heading.Move(at)
	objects := []fyne.CanvasObject{c.card, c.heading}
	for i, value := range reading.Values {
		row := c.rows[i]
		at.Y += cardRow
		setDot(row.swatch, value.Ink, at.AddXY(dotSize/2.0, cardRow/2.0))
		row.name.Move(at.AddXY(cardGap, 0))
		row.value.Move(at.AddXY(size.Width-2*cardPadding-row.value.Size().Width, 0))
		objects = append(objects, row.swatch, row.name, row.value)
	}
	return objects
}
