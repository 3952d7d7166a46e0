// Package look is the window's theme, and the few plain widgets that all its panels share.
package look

import (
	"image/color"
	"slices"

	"benchdesk/project/report"

	"codeberg.org/go-fonts/liberation/liberationmonoregular"
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Mode is the user's choice between light and dark.
type Mode string

// The modes.
const (
	System Mode = "system"
	Light  Mode = "light"
	Dark   Mode = "dark"
)

const (
	panelColour fyne.ThemeColorName = "panel"
	veilColour  fyne.ThemeColorName = "veil"
)

// Theme is denser than Fyne's own, so that a result and its options fit a small laptop.
type Theme struct{ Mode Mode }

// colours holds the light and the dark value of each colour that differs from Fyne's.
var colours = map[fyne.ThemeColorName][2]color.NRGBA{
	theme.ColorNamePrimary:     {{0x1b, 0x5e, 0xa8, 0xff}, {0x4a, 0x8f, 0xdb, 0xff}},
	theme.ColorNameHyperlink:   {{0x1b, 0x5e, 0xa8, 0xff}, {0x7d, 0xb4, 0xf0, 0xff}},
	theme.ColorNameForeground:  {{0x22, 0x27, 0x2e, 0xff}, {0xe8, 0xea, 0xed, 0xff}},
	theme.ColorNameDisabled:    {{0x68, 0x70, 0x79, 0xff}, {0x99, 0xa0, 0xa8, 0xff}},
	theme.ColorNamePlaceHolder: {{0x68, 0x70, 0x79, 0xff}, {0x99, 0xa0, 0xa8, 0xff}},
	theme.ColorNameButton:      {{0xe6, 0xea, 0xef, 0xff}, {0x32, 0x36, 0x3d, 0xff}},
	theme.ColorNameSelection:   {{0x1b, 0x5e, 0xa8, 0x30}, {0x4a, 0x8f, 0xdb, 0x48}},
	theme.ColorNameWarning:     {{0xb0, 0x62, 0x00, 0xff}, {0xf0, 0xa8, 0x3c, 0xff}},
	theme.ColorNameError:       {{0xc0, 0x26, 0x26, 0xff}, {0xf2, 0x70, 0x70, 0xff}},
	theme.ColorNameSuccess:     {{0x22, 0x7d, 0x3c, 0xff}, {0x5c, 0xc0, 0x78, 0xff}},

	theme.ColorNameInputBackground: {{0xea, 0xee, 0xf2, 0xff}, {0x2a, 0x2d, 0x33, 0xff}},
	theme.ColorNameInputBorder:     {{0x9a, 0xa3, 0xad, 0xff}, {0x6a, 0x71, 0x7a, 0xff}},
	theme.ColorNameScrollBar:       {{0x22, 0x27, 0x2e, 0x58}, {0xe8, 0xea, 0xed, 0x58}},
	panelColour:                    {{0xf8, 0xf9, 0xfb, 0xff}, {0x1e, 0x20, 0x24, 0xff}},
	veilColour:                     {{0xff, 0xff, 0xff, 0xc8}, {0x17, 0x17, 0x18, 0xc8}},
}

var sizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNameText:           13,
	theme.SizeNameCaptionText:    11,
	theme.SizeNameSubHeadingText: 16,
	theme.SizeNameHeadingText:    22,
	theme.SizeNamePadding:        3,
	theme.SizeNameInnerPadding:   6,
	theme.SizeNameInlineIcon:     17,
	theme.SizeNameLineSpacing:    3,
	theme.SizeNameScrollBar:      11,
	theme.SizeNameScrollBarSmall: 5,
}

// Color implements fyne.Theme.
func (t Theme) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	dark := t.Mode == Dark || t.Mode == System && variant == theme.VariantDark
	pair, own := colours[name]
	switch {
	case name == theme.ColorNameForeground:
		return legible(pair, dark)
	case own && dark:
		return pair[1]
	case own:
		return pair[0]
	case dark:
		return theme.DefaultTheme().Color(name, theme.VariantDark)
	default:
		return theme.DefaultTheme().Color(name, theme.VariantLight)
	}
}

// legible is the text colour, a hair short of opaque. Fyne's menus draw shortcuts with the low byte of
// 0.95 times its 16-bit alpha, which for a wholly opaque colour is nearly transparent.
func legible(pair [2]color.NRGBA, dark bool) color.Color {
	c := pair[0]
	if dark {
		c = pair[1]
	}
	r, g, b, _ := c.RGBA()
	return color.RGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: 0xff80}
}

// Size implements fyne.Theme.
func (Theme) Size(name fyne.ThemeSizeName) float32 {
	if size, own := sizes[name]; own {
		return size
	}
	return theme.DefaultTheme().Size(name)
}

// Font implements fyne.Theme.
func (Theme) Font(style fyne.TextStyle) fyne.Resource {
	if style.Monospace {
		return monospace
	}
	return theme.DefaultTheme().Font(style)
}

// monospace stands in for Fyne's own, whose underscores are cut off.
var monospace = fyne.NewStaticResource("LiberationMono-Regular.ttf", liberationmonoregular.TTF)

// Icon implements fyne.Theme.
func (Theme) Icon(name fyne.ThemeIconName) fyne.Resource { return theme.DefaultTheme().Icon(name) }

// tint is a plain area that follows the theme.
type tint struct {
	widget.BaseWidget
	colour fyne.ThemeColorName
	area   canvas.Rectangle
}

func newTint(colour fyne.ThemeColorName) *tint {
	t := &tint{colour: colour}
	t.ExtendBaseWidget(t)
	return t
}

func (t *tint) CreateRenderer() fyne.WidgetRenderer {
	t.area.FillColor = theme.Color(t.colour)
	return tintRenderer{widget.NewSimpleRenderer(&t.area), t}
}

type tintRenderer struct {
	fyne.WidgetRenderer
	tint *tint
}

func (r tintRenderer) Refresh() {
	r.tint.area.FillColor = theme.Color(r.tint.colour)
	r.WidgetRenderer.Refresh()
}

// Panel sets content on the tint of the side panels.
func Panel(content fyne.CanvasObject) fyne.CanvasObject {
	return container.NewStack(newTint(panelColour), content)
}

// DecimalCommaKey is the preference that DecimalComma reads.
const DecimalCommaKey = "decimal-comma"

// DecimalComma reports whether the user wants numbers shown with a comma.
func DecimalComma() bool { return fyne.CurrentApp().Preferences().Bool(DecimalCommaKey) }

// Bold returns a label in bold.
func Bold(text string) *widget.Label {
	return widget.NewLabelWithStyle(text, fyne.TextAlignLeading, fyne.TextStyle{Bold: true})
}

// Heading returns a large label that shortens itself to fit.
func Heading(text string) *widget.Label {
	label := Bold(text)
	label.SizeName, label.Truncation = theme.SizeNameSubHeadingText, fyne.TextTruncateEllipsis
	return label
}

// Caption returns small, quiet text that wraps.
func Caption(text string) *widget.Label {
	return &widget.Label{
		Text:       text,
		Wrapping:   fyne.TextWrapWord,
		SizeName:   theme.SizeNameCaptionText,
		Importance: widget.LowImportance,
	}
}

// Flat returns a button without a background.
func Flat(text string, icon fyne.Resource, tapped func()) *widget.Button {
	button := widget.NewButtonWithIcon(text, icon, tapped)
	button.Importance = widget.LowImportance
	return button
}

// Primary returns the button that is the natural next step.
func Primary(text string, icon fyne.Resource, tapped func()) *widget.Button {
	button := widget.NewButtonWithIcon(text, icon, tapped)
	button.Importance = widget.HighImportance
	return button
}

// MenuButton returns a button that drops a menu down.
func MenuButton(text string, icon fyne.Resource, items func() []*fyne.MenuItem) *widget.Button {
	button := widget.NewButtonWithIcon(text, icon, nil)
	button.OnTapped = func() {
		at := fyne.NewPos(0, button.Size().Height)
		surface := fyne.CurrentApp().Driver().CanvasForObject(button)
		widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items()...), surface, at, button)
	}
	return button
}

// Reveal shows or hides an object.
func Reveal(object fyne.CanvasObject, visible bool) {
	if visible && !object.Visible() {
		object.Show()
	} else if !visible && object.Visible() {
		object.Hide()
	}
}

// LevelIcon marks a message. The marks differ in shape as well as in colour.
func LevelIcon(level report.Level) fyne.Resource {
	switch level {
	case report.Failure:
		return theme.NewErrorThemedResource(theme.ErrorIcon())
	case report.Warning:
		return theme.NewWarningThemedResource(theme.WarningIcon())
	default:
		return theme.NewDisabledResource(theme.InfoIcon())
	}
}

// StatusIcon marks a report. Nil stands for one that is being worked out.
func StatusIcon(r *report.Report) fyne.Resource {
	switch {
	case r == nil:
		return theme.NewDisabledResource(theme.MoreHorizontalIcon())
	case r.Waiting:
		return theme.NewPrimaryThemedResource(theme.MediaPlayIcon())
	case r.Worst().Next != "":
		return theme.NewPrimaryThemedResource(theme.DocumentCreateIcon())
	case r.Status() == report.OK:
		return theme.NewSuccessThemedResource(theme.ConfirmIcon())
	default:
		return LevelIcon(r.Worst().Level)
	}
}

// Tight stacks objects and lets the padding of each overlap the next, so that labels sit close to their fields.
func Tight(objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedVBoxLayout(-4), objects...)
}

// Sized asks for room for an object, whatever its own least size.
func Sized(width, height float32, object fyne.CanvasObject) fyne.CanvasObject {
	room := canvas.NewRectangle(color.Transparent)
	room.SetMinSize(fyne.NewSize(width, height))
	return container.NewStack(room, object)
}

// Relayout lays a container out again after its contents have changed, without redrawing all of them.
// Wrapped text learns its height only once it has its width, so it takes two passes.
func Relayout(c *fyne.Container) {
	layOutAll(c)
	layOutAll(c)
	canvas.Refresh(c)
}

func layOutAll(c *fyne.Container) {
	if c.Layout != nil {
		c.Layout.Layout(c.Objects, c.Size())
	}
	for _, object := range c.Objects {
		if inner, ok := object.(*fyne.Container); ok && inner.Visible() {
			layOutAll(inner)
		}
	}
}

// Border is Fyne's border layout with its objects in reading order, which is the order that Tab follows.
func Border(top, bottom, left, right, centre fyne.CanvasObject) *fyne.Container {
	objects := slices.DeleteFunc([]fyne.CanvasObject{top, left, centre, right, bottom}, func(o fyne.CanvasObject) bool {
		return o == nil
	})
	return container.New(layout.NewBorderLayout(top, bottom, left, right), objects...)
}
