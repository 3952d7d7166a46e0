package workbook

import (
	"math"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// A chart's size in pixels, and the rows that it covers.
const (
	chartWidth, chartHeight = 920, 400
	chartRows               = chartHeight / 20
)

// placedChart is a chart on a page. Bars and lines are layers of their own.
type placedChart struct {
	drawing
	row int
	// place is where its data stand.
	place area
}

// layers describes the drawing to excelize, given the place of its data.
func (d drawing) layers(data area) []*excelize.Chart {
	bars, lines := d.frame(excelize.Col), d.frame(excelize.Line)
	bars.GapWidth = new(uint(30))
	if d.scatter {
		lines.Type = excelize.Scatter
	}
	for _, t := range d.traces {
		layer := lines
		if isBar(t.mark) {
			layer = bars
		}
		layer.Series = append(layer.Series, d.series(t, data))
		if t.mark == report.Stacked {
			bars.Type = excelize.ColStacked
		}
		if t.mark == report.Joined {
			bars.ShowBlanksAs, lines.ShowBlanksAs = "span", "span"
		}
	}
	if bars.Series == nil {
		lines.YAxis.Minimum = d.floor()
	}
	return slices.DeleteFunc([]*excelize.Chart{bars, lines}, func(c *excelize.Chart) bool { return c.Series == nil })
}

func (d drawing) series(t trace, data area) excelize.ChartSeries {
	name, values := columnReferences(d.data, data, t.y)
	_, categories := columnReferences(d.data, data, t.x)
	s := excelize.ChartSeries{
		Name: name, Categories: categories, Values: values,
		Fill: solid(t.colour), Line: excelize.LineOptions{Type: excelize.LineSolid, Width: t.width}, Marker: excelize.ChartMarker{Symbol: "none"},
	}
	if t.mark == report.Dashed {
		s.Line.Dash = excelize.LineDashSysDash
	}
	if t.mark == report.Points || t.mark != report.Joined && isScattered(d.data.Columns[t.y].Numbers) {
		s.Line.Type = excelize.LineNone
		s.Marker = excelize.ChartMarker{Symbol: "circle", Size: 4, Fill: s.Fill, Border: excelize.LineOptions{Type: excelize.LineNone}}
	}
	return s
}

// columnReferences gives the cells of the heading and the values of a table's column.
func columnReferences(t report.Table, place area, i int) (name, values string) {
	column := place.left + i
	return place.sheet.at(column, place.top-1).fixed(), area{place.sheet, column, place.top, column, place.top + t.Columns[i].Len() - 1}.fixed()
}

// isScattered reports whether no two values are neighbours, so that a line would show nothing.
func isScattered(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if !math.IsNaN(values[i-1] + values[i]) {
			return false
		}
	}
	return true
}

// frame is a chart without series.
func (d drawing) frame(kind excelize.ChartType) *excelize.Chart {
	small := excelize.Font{Family: fontFamily, Size: 9, Color: grey}
	c := &excelize.Chart{
		Type: kind, ShowBlanksAs: "gap", VaryColors: new(false),
		Dimension: excelize.ChartDimension{Width: chartWidth, Height: chartHeight},
		Format:    excelize.GraphicOptions{AltText: words.Shorten(d.title, longestTitle), OffsetY: 6},
		Title:     chartTitle(excelize.Font{Family: fontFamily, Size: 13, Bold: true, Color: ink}, d.title),
		Legend:    excelize.ChartLegend{Position: "top", Font: &excelize.Font{Family: fontFamily, Size: 9, Color: ink}},
		Border:    excelize.LineOptions{Type: excelize.LineSolid, Width: thinWidth},
		// The source is part of the chart, so that it goes wherever the chart is pasted.
		XAxis: excelize.ChartAxis{Font: small, TickLabelPosition: excelize.ChartTickLabelLow, TickLabelSkip: d.labelStep(), Title: chartTitle(small, d.xLabel, d.source)},
		YAxis: excelize.ChartAxis{Font: small, TickLabelPosition: excelize.ChartTickLabelLow, MajorGridLines: true},
	}
	c.Title.Paragraph = append(c.Title.Paragraph, chartTitle(small, d.units).Paragraph...)
	if d.perYear > 1 || d.perYear == 1 && d.labelStep() > 1 {
		c.XAxis.Alignment.TextRotation = -45 // LibreOffice breaks level labels letter by letter.
	}
	if low, high := d.extent(); high-low >= 1000 {
		c.YAxis.NumFmt.CustomNumFmt = wholeFormat
	}
	if len(d.traces) == 1 {
		c.Legend.Position = "none"
	}
	return c
}

// longestTitle is as many characters as Excel takes.
const longestTitle = 255

func chartTitle(font excelize.Font, paragraphs ...string) (t excelize.ChartTitle) {
	for _, p := range paragraphs {
		p = words.Shorten(strings.TrimSpace(p), longestTitle)
		if p != "" {
			t.Paragraph = append(t.Paragraph, excelize.RichTextRun{Text: p, Font: &font})
		}
	}
	return t
}

// labelStep spaces the labels of periods by whole years or parts of one, or leaves it to Excel with 0.
func (d drawing) labelStep() int {
	const mostLabels = 16
	for _, months := range []int{1, 3, 6, 12, 24, 60, 120, 240, 600} {
		if step := d.perYear * months / 12; step*mostLabels >= d.data.Rows() {
			return step
		}
	}
	return 0
}

func (d drawing) extent() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, t := range d.traces {
		for _, y := range d.data.Columns[t.y].Numbers {
			if !math.IsNaN(y) && !math.IsInf(y, 0) {
				low, high = min(low, y), max(high, y)
			}
		}
	}
	return low, high
}

// floor is a round number below the lines, where an axis from zero would flatten them. It is nil otherwise.
func (d drawing) floor() *float64 {
	low, high := d.extent()
	if !(low > high/3 && low < high) {
		return nil
	}
	unit := math.Pow10(int(math.Floor(math.Log10(high - low))))
	return new(math.Floor(low/unit) * unit)
}
