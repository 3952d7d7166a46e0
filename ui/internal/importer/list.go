package importer

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"benchdesk/charts"
	"benchdesk/core/series"
	"benchdesk/project/report"
	"benchdesk/project/sheet"
	"benchdesk/ui/internal/look"
	"benchdesk/ui/internal/picker"
	"benchdesk/ui/internal/prompt"
)

// seriesList shows what was read: a row a series, and the chart of one.
type seriesList struct {
	content fyne.CanvasObject
	window  fyne.Window
	changed func()
	// onPicked is called when the user clicks a series.
	onPicked func(*sheet.Series)

	all   []sheet.Series
	ticks *picker.Ticks
	// unticked remembers the ticks of earlier readings by name, so that they outlast a change of option.
	unticked map[string]bool
	selected *sheet.Series

	search  *prompt.Entry
	only    *widget.Button
	heading *widget.Label
	about   *widget.Label
	chart   *canvas.Image
}

var (
	listColumns = columns{32, 0, 82, 172, 48, 92}
	chartSize   = fyne.NewSize(330, 160)
)

func newSeriesList(window fyne.Window, changed, cancel func()) *seriesList {
	l := &seriesList{window: window, changed: changed, unticked: map[string]bool{}, search: prompt.NewEntry(cancel)}
	l.search.PlaceHolder = "Search"
	newRow := func() fyne.CanvasObject {
		below := container.New(columns{listColumns[0], 0}, layout.NewSpacer(), look.Description())
		return look.Over(listRow(prompt.NewCheck("", nil), false), below)
	}
	l.ticks = picker.NewTicks(l.search, newRow, l.fillRow)
	l.ticks.OnTicked = changed
	l.ticks.OnFiltered = l.showMatches
	l.ticks.Rows.OnSelected = func(row widget.ListItemID) {
		if s := &l.all[l.ticks.Shown()[row]]; s != l.selected {
			l.describe(s)
			l.onPicked(s)
		}
	}
	l.only = widget.NewButton("Tick only these", l.ticks.TickOnlyShown)
	buttons := container.NewHBox(
		widget.NewButton("Tick all", l.ticks.TickShown),
		widget.NewButton("Untick all", l.ticks.UntickShown),
		l.only,
	)

	header := listRow(widget.NewLabel(""), true)
	l.heading = header.Objects[1].(*widget.Label)
	setCells(header, "Series", "Frequency", "Span", "Gaps", "Last value")

	l.chart = &canvas.Image{FillMode: canvas.ImageFillStretch}
	l.chart.SetMinSize(chartSize)
	l.about = prompt.Paragraph("")
	details := look.Border(widget.NewSeparator(), nil, l.chart, nil, container.NewVScroll(small(l.about)))
	top := container.NewVBox(look.Border(nil, nil, nil, buttons, l.search), header)
	l.content = look.Border(top, details, nil, nil, l.ticks.Rows)
	return l
}

func listRow(first fyne.CanvasObject, bold bool) *fyne.Container {
	left, right := fyne.TextAlignLeading, fyne.TextAlignTrailing
	return container.New(listColumns, first,
		cell("", left, bold), cell("", left, bold), cell("", left, bold), cell("", right, bold), cell("", right, bold))
}

func setCells(row *fyne.Container, texts ...string) {
	for i, text := range texts {
		row.Objects[len(row.Objects)-len(texts)+i].(*widget.Label).SetText(text)
	}
}

func (l *seriesList) fillRow(index int, object fyne.CanvasObject) {
	s, lines := &l.all[index], object.(*fyne.Container).Objects
	row := lines[0].(*fyne.Container)
	// A name that is too long for its column is given again in the wide line.
	const shortName = 22
	below := s.Description
	if utf8.RuneCountInString(s.Name) > shortName {
		below = picker.Described(s.Name, s.Description)
	}
	setCells(lines[1].(*fyne.Container), below)
	tick := row.Objects[0].(*prompt.Check)
	tick.OnChanged = nil
	tick.SetChecked(l.ticks.Has(s.Name))
	tick.OnChanged = func(bool) { l.ticks.Toggle(s.Name) }
	gaps := "none"
	if n := len(s.Where(math.IsNaN)); n > 0 {
		gaps = strconv.Itoa(n)
	}
	last := strconv.FormatFloat(s.At(s.End()), 'g', 10, 64)
	if fits := len("-1234567890"); len(last) > fits {
		last = strconv.FormatFloat(s.At(s.End()), 'g', 5, 64)
	}
	if look.DecimalComma() {
		last = strings.Replace(last, ".", ",", 1)
	}
	setCells(row, s.Name, s.Freq().String(), s.Span().String(), gaps, last)
}

func (l *seriesList) set(all []sheet.Series) {
	for _, s := range l.all {
		l.unticked[s.Name] = !l.ticks.Has(s.Name)
	}
	l.all = all
	var ticked []string
	for _, s := range l.all {
		if !l.unticked[s.Name] {
			ticked = append(ticked, s.Name)
		}
	}
	l.ticks.Set(len(l.all), func(index int) (name, text string) {
		s := &l.all[index]
		return s.Name, s.Name + " " + s.Description + " " + s.Sheet
	}, ticked)
	l.changed()
}

// showMatches counts the series that match the search, and describes the first.
func (l *seriesList) showMatches() {
	shown := len(l.ticks.Shown())
	if shown == len(l.all) {
		l.heading.SetText(fmt.Sprintf("%d series", shown))
		l.only.Disable()
	} else {
		l.heading.SetText(fmt.Sprintf("%d of %d series", shown, len(l.all)))
		l.only.Enable()
	}
	if shown > 0 {
		l.describe(&l.all[l.ticks.Shown()[0]])
		l.ticks.Rows.Select(0)
	} else {
		l.describe(nil)
	}
}

func (l *seriesList) chosen() []sheet.Series {
	return slices.DeleteFunc(slices.Clone(l.all), func(s sheet.Series) bool { return !l.ticks.Has(s.Name) })
}

// describe shows the chart and the place of a series, or nothing.
func (l *seriesList) describe(s *sheet.Series) {
	l.selected, l.chart.Image = s, nil
	l.chart.Refresh()
	if s == nil {
		l.about.SetText("No series matches the search.")
		return
	}
	l.about.SetText(aboutSeries(s))
	line := report.Line{Name: s.Name, Series: s.Series, Role: report.Main}
	if s.Freq() == series.Daily {
		line.Mark = report.Joined
	}
	screen := charts.Screen{
		Width: float64(chartSize.Width), Height: float64(chartSize.Height),
		Scale:      float64(l.window.Canvas().Scale()),
		Background: theme.Color(theme.ColorNameOverlayBackground), DecimalComma: look.DecimalComma(),
	}
	background(func() (image.Image, error) {
		chart := &report.Chart{Panels: []report.Panel{{Lines: []report.Line{line}}}}
		picture, err := charts.Draw(chart, report.Style{}, screen)
		return picture.Image, err
	}, func(picture image.Image, err error) {
		switch {
		case l.selected != s:
		case err != nil:
			l.about.SetText(aboutSeries(s) + "\nThe chart cannot be drawn: " + err.Error())
		default:
			l.chart.Image = picture
			l.chart.Refresh()
		}
	})
}

func aboutSeries(s *sheet.Series) string {
	text := s.Name
	if s.Description != "" {
		text += " (" + s.Description + ")"
	}
	text += " is in " + s.Place
	if s.Sheet != "" {
		text += fmt.Sprintf(" of sheet %q", s.Sheet)
	}
	if gaps := s.Where(math.IsNaN); gaps != nil {
		text += ". It has no value in " + series.Describe(gaps)
	}
	return text + "."
}
