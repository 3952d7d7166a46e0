package chartview

import (
	"benchdesk/ui/internal/look"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

const allPanels = "All panels"

type toolbar struct {
	view    *View
	content fyne.CanvasObject
	row     *fyne.Container

	level, growth, yearly *widget.Button
	panels                *widget.Select
	reset                 *widget.Button
	hint                  *widget.Label
	edit, copy, export    *widget.Button
}

func newToolbar(v *View) *toolbar {
	flat := func(label string, icon fyne.Resource, tapped func()) *widget.Button {
		button := widget.NewButtonWithIcon(label, icon, tapped)
		button.Importance = widget.LowImportance
		return button
	}
	measure := func(label string, growth, yearly bool) *widget.Button {
		return flat(label, nil, func() {
			if style := v.style; style.Growth != growth || style.Yearly != yearly {
				style.Growth, style.Yearly = growth, yearly
				v.restyle(style)
			}
		})
	}
	t := &toolbar{
		view:   v,
		level:  measure("Level", false, false),
		growth: measure("Growth", true, false),
		yearly: measure("Yearly growth", true, true),
		reset:  widget.NewButtonWithIcon("Reset", theme.ZoomFitIcon(), v.resetView),
		hint: &widget.Label{
			Truncation: fyne.TextTruncateEllipsis,
			SizeName:   theme.SizeNameCaptionText,
			Alignment:  fyne.TextAlignCenter,
		},
		edit:   flat("Edit chart…", theme.DocumentCreateIcon(), v.ShowEdit),
		copy:   flat("Copy", theme.ContentCopyIcon(), v.Copy),
		export: flat("Export…", theme.DocumentSaveIcon(), v.ShowExport),
	}
	t.panels = widget.NewSelect(nil, func(title string) {
		if t.panels.SelectedIndex() == 0 {
			title = ""
		}
		v.showPanel(title)
	})
	t.panels.PlaceHolder = allPanels + "    " // It sets the width.
	t.row = look.Border(nil, nil,
		container.NewHBox(t.level, t.growth, t.yearly, t.panels, t.reset), container.NewHBox(t.edit, t.copy, t.export),
		container.NewVBox(layout.NewSpacer(), t.hint, layout.NewSpacer()))
	t.content = container.NewHScroll(t.row) // The buttons must not keep the pane from being narrowed.
	return t
}

func (t *toolbar) update() {
	v := t.view
	levels := v.HasChart() && v.chart.HasLevels()
	for button, chosen := range map[*widget.Button]bool{
		t.level:  !v.style.Growth,
		t.growth: v.style.Growth && !v.style.Yearly,
		t.yearly: v.style.Growth && v.style.Yearly,
	} {
		button.Hidden, button.Importance = !levels, widget.LowImportance
		if chosen {
			button.Importance = widget.MediumImportance
		}
	}
	t.updatePanels()
	t.reset.Hidden = v.zoom == nil && !v.isTurned() && !v.isEnlarged()
	t.edit.Hidden, t.export.Hidden, t.copy.Hidden = !v.HasChart(), !v.HasChart(), !v.HasChart() || !CanCopy
	t.hint.Text = t.advice()
	t.row.Refresh()
	t.content.Refresh()
}

func (t *toolbar) updatePanels() {
	v := t.view
	t.panels.Hidden = !v.HasChart() || len(v.chart.Panels) < 2
	if t.panels.Hidden {
		return
	}
	t.panels.Options, t.panels.Selected = []string{allPanels}, allPanels
	for _, panel := range v.chart.Panels {
		t.panels.Options = append(t.panels.Options, panel.Title)
	}
	if v.isEnlarged() {
		t.panels.Selected = v.style.Panel
	}
}

// advice says what the mouse can do, because nothing in the picture shows it.
func (t *toolbar) advice() string {
	switch v := t.view; {
	case !v.HasChart():
		return ""
	case v.isSurface():
		return "Drag to turn"
	case v.chart.Pick != nil && len(v.chart.Panels) == 0:
		return "Click a point to fix the parameters there"
	case v.chart.PickPeriod != nil:
		return "Click a period to add a shock"
	case v.zoom != nil:
		return "Drag to pan"
	case !t.panels.Hidden && !v.isEnlarged():
		return "Click to enlarge"
	case len(v.chart.Panels) > 0:
		return "Scroll to zoom"
	}
	return ""
}

func (t *toolbar) relabel(button *widget.Button, text string, icon fyne.Resource) {
	button.Text, button.Icon = text, icon
	t.row.Refresh()
}
