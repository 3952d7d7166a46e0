package chartview

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"benchdesk/charts"
	"benchdesk/internal/kind/option"
	"benchdesk/ui/internal/prompt"
)

// preset is a size in centimetres, as it is typed. An empty height suits itself to the chart.
type preset struct{ name, width, height string }

var presets = []preset{
	{"Report, full width", "16", ""},
	{"Report, half width", "8", "7"},
	{"Report, whole page", "16", "23"},
	{"Landscape page", "25", "16"},
	{"Slide", "30", "16"},
}

const customSize = "Custom"

var formatAdvice = map[charts.Format]string{
	charts.SVG: "Sharp at any size. For Word, PowerPoint and the web.",
	charts.PDF: "Sharp at any size. For printers and LaTeX.",
}

// exportForm asks for the format and the size, and remembers them for the next export.
type exportForm struct {
	format        *widget.RadioGroup
	preset        *prompt.Select
	width, height *prompt.Entry
	dpi           *widget.SelectEntry
	content       *widget.Form
	onChanged     func()
}

const preferenceKey = "chartExport"

func newExportForm(keys dialogKeys) *exportForm {
	saved := fyne.CurrentApp().Preferences().StringList(preferenceKey)
	if len(saved) != 4 {
		saved = []string{"PNG", presets[0].width, presets[0].height, "300"}
	}
	f := &exportForm{
		format: &widget.RadioGroup{
			Options:    []string{"PNG", "SVG", "PDF"},
			Selected:   saved[0],
			Horizontal: true,
			Required:   true,
		},
		preset: prompt.NewSelect(nil, nil),
		width:  keys.entry(saved[1], ""),
		height: keys.entry(saved[2], "To suit the chart"),
		dpi:    widget.NewSelectEntry([]string{"96", "150", "300", "600"}),
	}
	f.dpi.SetText(saved[3])
	for _, p := range presets {
		f.preset.Options = append(f.preset.Options, p.name)
	}
	f.preset.PlaceHolder = customSize
	f.content = widget.NewForm(widget.NewFormItem("Format", f.format), widget.NewFormItem("Size", f.preset),
		widget.NewFormItem("Width, cm", f.width),
		widget.NewFormItem("Height, cm", f.height),
		widget.NewFormItem("Dots per inch", f.dpi))
	changed := func(string) { f.changed() }
	f.dpi.OnSubmitted = func(string) { keys.enter() }
	f.width.OnChanged, f.height.OnChanged, f.dpi.OnChanged = changed, changed, changed
	f.preset.OnChanged = func(string) {
		p := presets[f.preset.SelectedIndex()]
		f.width.SetText(p.width)
		f.height.SetText(p.height)
	}
	return f
}

func (f *exportForm) changed() {
	f.preset.Selected = ""
	hasTypedSize := func(p preset) bool { return p.width == f.width.Text && p.height == f.height.Text }
	if i := slices.IndexFunc(presets, hasTypedSize); i >= 0 {
		f.preset.Selected = presets[i].name
	}
	f.preset.Refresh()
	setEnabled(f.dpi, f.format.Selected == "PNG")
	f.onChanged()
}

func setEnabled(w fyne.Disableable, enabled bool) {
	if enabled {
		w.Enable()
	} else {
		w.Disable()
	}
}

func (f *exportForm) remember() {
	choices := []string{f.format.Selected, f.width.Text, f.height.Text, f.dpi.Text}
	fyne.CurrentApp().Preferences().SetStringList(preferenceKey, choices)
}

func (f *exportForm) options() (o charts.Options, err error) {
	o.Format, err = charts.ParseFormat(f.format.Selected)
	if err != nil {
		return o, err
	}
	o.Width, err = centimetres("width", f.width.Text)
	if err != nil {
		return o, err
	}
	if strings.TrimSpace(f.height.Text) != "" {
		o.Height, err = centimetres("height", f.height.Text)
		if err != nil {
			return o, err
		}
	}
	if o.Format == charts.PNG {
		o.DPI, err = strconv.Atoi(strings.TrimSpace(f.dpi.Text))
		if err != nil || o.DPI <= 0 {
			return o, errors.New("dots per inch must be a whole number, such as 300")
		}
	}
	return o, nil
}

func centimetres(what, text string) (float64, error) {
	size, err := option.ParseNumber(strings.TrimSpace(text))
	if err != nil || size <= 0 {
		return 0, fmt.Errorf("the %s must be a number of centimetres, such as 16", what)
	}
	return size, nil
}

// describe sums up options whose defaults are filled in.
func describe(o charts.Options) string {
	size := fmt.Sprintf("%g × %g cm", o.Width, o.Height)
	if o.DecimalComma {
		size = strings.ReplaceAll(size, ".", ",")
	}
	if width, height := o.Pixels(); o.Format == charts.PNG {
		return fmt.Sprintf("%s, %d × %d pixels.", size, width, height)
	}
	return size + ". " + formatAdvice[o.Format]
}
