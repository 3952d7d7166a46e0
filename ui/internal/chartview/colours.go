package chartview

import (
	"fmt"
	"image/color"
	"maps"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"benchdesk/charts"
	"benchdesk/project/report"
	"benchdesk/ui/internal/look"
)

// colourList is a button for the colour of each line.
type colourList struct {
	window  fyne.Window
	chart   *report.Chart
	content *fyne.Container
	samples []*canvas.Rectangle
	chosen  map[string]string
}

func newColourList(window fyne.Window, c *report.Chart, style report.Style) *colourList {
	l := &colourList{window: window, chart: c, content: container.NewGridWithColumns(2), chosen: style.Colours}
	for _, swatch := range charts.Swatches(c, style) {
		sample := &canvas.Rectangle{FillColor: swatch.Colour, CornerRadius: 3}
		sample.SetMinSize(fyne.NewSize(30, 18))
		button := widget.NewButton("", nil)
		button.OnTapped = func() { l.offer(swatch.Name, sample.FillColor, button) }
		l.samples = append(l.samples, sample)
		sampleButton := container.NewStack(button, container.NewPadded(container.NewCenter(sample)))
		l.content.Add(look.Border(nil, nil, sampleButton, nil,
			&widget.Label{Text: swatch.Name, Truncation: fyne.TextTruncateEllipsis}))
	}
	return l
}

// offer puts the house colours first, because they stay apart in grey print.
func (l *colourList) offer(name string, current color.Color, beside fyne.CanvasObject) {
	items := []*fyne.MenuItem{fyne.NewMenuItem("Automatic", func() { l.choose(name, "") })}
	for _, swatch := range charts.Palette() {
		code := hex(swatch.Colour)
		item := fyne.NewMenuItem(swatch.Name, func() { l.choose(name, code) })
		item.Icon = fyne.NewStaticResource(code+".svg",
			[]byte(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">`+
				`<rect x="1" y="1" width="14" height="14" fill="`+code+`"/></svg>`))
		items = append(items, item)
	}
	items = append(items, fyne.NewMenuItem("Other…", func() {
		picker := dialog.NewColorPicker("Colour", name, func(c color.Color) { l.choose(name, hex(c)) }, l.window)
		picker.Advanced = true
		picker.SetColor(current)
		picker.Show()
	}))
	corner := fyne.NewPos(beside.Size().Width, 0)
	widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items...), l.window.Canvas(), corner, beside)
}

func hex(c color.Color) string {
	plain := color.NRGBAModel.Convert(c).(color.NRGBA)
	return fmt.Sprintf("#%02x%02x%02x", plain.R, plain.G, plain.B)
}

// choose copies the map, which the saved style shares.
func (l *colourList) choose(name, code string) {
	chosen := map[string]string{}
	maps.Copy(chosen, l.chosen)
	chosen[name] = code
	if code == "" {
		delete(chosen, name)
	}
	l.chosen = chosen
	for i, swatch := range charts.Swatches(l.chart, report.Style{Colours: chosen}) {
		l.samples[i].FillColor = swatch.Colour
		l.samples[i].Refresh()
	}
}
