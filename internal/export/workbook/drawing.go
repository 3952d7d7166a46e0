package workbook

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/charts"
	"benchdesk/core/series"
	"benchdesk/project/report"
)

// drawing is one Excel chart: a table of numbers, and the traces that draw its columns.
type drawing struct {
	title, units, source, xLabel string
	data                         report.Table
	traces                       []trace
	// scatter is set when the horizontal axis is a number, and not the labels of the first column.
	scatter bool
	// perYear is the number of rows in a year, in a chart against time.
	perYear int
}

type trace struct {
	// x and y are columns of the data.
	x, y   int
	mark   report.Mark
	colour string
	// width is in points.
	width float64
	// repeat is set if an earlier trace has the same name, and so stands for this one in the legend.
	repeat bool
}

// mostPanels and mostTraces keep a page readable. The tables hold what the charts then lack.
const mostPanels, mostTraces = 12, 40

const (
	mutedColour = "9AA5B1"
	thinWidth   = 0.75
)

var roleWidths = [...]float64{report.Normal: 1.5, report.Main: 2, report.Muted: 1}

// drawingsOf turns a chart into Excel charts, one for each panel, and says in a sentence what they lack.
func drawingsOf(c *report.Chart, s report.Style) (drawings []drawing, lacking string) {
	if c.Grid != nil || c.Heat != nil {
		return nil, "The map has no Excel chart. Its table holds its numbers."
	}
	panels, growthUnits := charts.Panels(c, s)
	base := drawing{
		title:  cmp.Or(s.Title, c.Title),
		units:  cmp.Or(growthUnits, s.Units, c.Units),
		source: cmp.Or(s.Source, c.Source),
	}
	p := painter{Style: s, colours: map[string]string{}}
	for _, swatch := range charts.Swatches(c, s) {
		p.colours[swatch.Name] = fmt.Sprintf("%02X%02X%02X", swatch.Colour.R, swatch.Colour.G, swatch.Colour.B)
	}
	if c.Plot != nil {
		drawings = append(drawings, p.plot(base, c.Plot))
	}
	if len(panels) > mostPanels {
		lacking = fmt.Sprintf("Only the first %d of %d panels are drawn.", mostPanels, len(panels))
		panels = panels[:mostPanels]
	}
	for _, panel := range panels {
		drawings = append(drawings, p.panel(base, panel))
	}
	for i, d := range drawings {
		if len(d.traces) > mostTraces {
			lacking = fmt.Sprintf("Only the first %d of %d lines are drawn.", mostTraces, len(d.traces))
			drawings[i].traces = d.traces[:mostTraces]
		}
	}
	isEmpty := func(d drawing) bool { return len(d.traces) == 0 || d.data.Rows() == 0 }
	return slices.DeleteFunc(drawings, isEmpty), lacking
}

// painter applies the user's style, in the colours that the chart has everywhere else.
type painter struct {
	report.Style
	colours map[string]string
}

func (p *painter) colour(name string) string { return cmp.Or(p.colours[name], mutedColour) }

func (p *painter) hides(name string) bool { return slices.Contains(p.Hidden, name) }

// stroke is a series against time, ready to be drawn.
type stroke struct {
	name string
	series.Series
	trace
}

// strokes lists the lines of a panel, and the edges of its bands.
func (p *painter) strokes(panel report.Panel) []stroke {
	var strokes []stroke
	for _, line := range panel.Lines {
		style := trace{mark: line.Mark, colour: p.colour(line.Name), width: roleWidths[line.Role]}
		if !p.hides(line.Name) {
			strokes = append(strokes, stroke{line.Name, line.Series, style})
		}
	}
	// Excel draws the last on top.
	slices.SortStableFunc(strokes, func(a, b stroke) int { return cmp.Compare(a.width, b.width) })
	for _, band := range panel.Bands {
		if !p.hides(band.Name) {
			style := trace{mark: report.Dashed, colour: p.colour(band.Of), width: thinWidth}
			strokes = append(strokes,
				stroke{band.Name + ", lower", band.Lower, style},
				stroke{band.Name + ", upper", band.Upper, style})
		}
	}
	for i := range strokes {
		if strokes[i].Len() > 0 {
			strokes[i].Series = strokes[i].Over(p.Span).Trim()
		}
	}
	return slices.DeleteFunc(strokes, func(s stroke) bool { return s.Len() == 0 })
}

// panel sets a panel's series side by side at the highest of their frequencies.
func (p *painter) panel(d drawing, panel report.Panel) drawing {
	strokes := p.strokes(panel)
	if len(strokes) == 0 {
		return d
	}
	if panel.Title != "" && panel.Title != d.title {
		d.title = strings.TrimPrefix(d.title+" – "+panel.Title, " – ")
	}
	f := slices.MaxFunc(strokes, func(a, b stroke) int { return cmp.Compare(a.Freq(), b.Freq()) }).Freq()
	span := strokes[0].Span().In(f)
	for _, s := range strokes {
		span = cover(span, s.Span().In(f))
	}
	periods := report.Texts("Period")
	for i := range span.Len() {
		periods.Text = append(periods.Text, span.From.Add(i).String())
	}
	d.data.Columns, d.perYear = []report.Column{periods}, int(f)
	taken := map[string]bool{}
	for _, s := range strokes {
		s.repeat = taken[s.name]
		d.add(unique(s.name, taken), s.spread(span), s.trace)
	}
	d.source = strings.TrimSpace(d.source + p.shaded(panel))
	d.addRules(panel.Rules)
	return d
}

// shaded words the stretches of time that the window shades, which an Excel chart cannot.
func (p *painter) shaded(panel report.Panel) (words string) {
	events := slices.Concat(panel.Events, p.Events)
	for _, stretch := range panel.Extrapolated {
		name := "Extrapolated"
		if panel.Marks.At(stretch.From) == report.Forecast {
			name = "Forecast"
		}
		events = append(events, report.Event{Name: name, Span: stretch})
	}
	for _, e := range events {
		if e.Name != "" && !p.hides(e.Name) {
			words += " " + e.Name + ": " + e.String() + "."
		}
	}
	return words
}

// spread gives the stroke a value in each period of a span of its own or a higher frequency.
// A point stands in the middle of its long period, and any other mark fills it.
func (s stroke) spread(span series.Span) []float64 {
	values := series.Missing(span).Values
	for i, x := range s.Values {
		p := s.Start.Add(i)
		first, last := p.First(span.From.Freq).Sub(span.From), p.Last(span.From.Freq).Sub(span.From)
		if s.mark == report.Points {
			first, last = (first+last)/2, (first+last)/2
		}
		for j := first; j <= last; j++ {
			values[j] = x
		}
	}
	return values
}

func (d *drawing) add(name string, values []float64, t trace) {
	t.y = len(d.data.Columns)
	d.data.Columns = append(d.data.Columns, report.Numbers(name, report.Aligned, values...))
	d.traces = append(d.traces, t)
}

// addRules draws the reference lines, except that at zero, where Excel draws its axis.
func (d *drawing) addRules(rules []float64) {
	for _, level := range rules {
		if level != 0 && !math.IsNaN(level) {
			heights := slices.Repeat([]float64{level}, d.data.Rows())
			d.add(ruleName(level), heights, trace{mark: report.Dashed, colour: grey, width: thinWidth})
		}
	}
}

// plot draws curves against a number. Excel has bars only over labels, which needs curves that share their points.
func (p *painter) plot(d drawing, plot *report.Plot) drawing {
	curves := slices.DeleteFunc(slices.Clone(plot.Curves), func(c report.Curve) bool {
		return len(c.X) == 0 || p.hides(c.Name)
	})
	if len(curves) == 0 {
		return d
	}
	d.xLabel = plot.XLabel
	d.scatter = !slices.ContainsFunc(curves, func(c report.Curve) bool { return isBar(c.Mark) }) ||
		slices.ContainsFunc(curves, func(c report.Curve) bool { return !slices.Equal(c.X, curves[0].X) })
	x := 0
	for i, c := range curves {
		if d.scatter && isBar(c.Mark) {
			c = outline(c)
			curves[i] = c
		}
		if i == 0 || !slices.Equal(c.X, curves[i-1].X) {
			x = len(d.data.Columns)
			d.data.Columns = append(d.data.Columns, report.Numbers(plot.XLabel, report.Aligned, c.X...))
		}
		d.add(c.Name, c.Y, trace{x: x, mark: c.Mark, colour: p.colour(c.Name), width: roleWidths[c.Role]})
	}
	if d.scatter {
		d.addSegments(plot, curves)
	} else {
		d.addRules(plot.YRules)
	}
	return d
}

// addSegments draws the reference lines of a scatter chart, each between two points.
func (d *drawing) addSegments(plot *report.Plot, curves []report.Curve) {
	low, high := d.extent()
	left, right := math.Inf(1), math.Inf(-1)
	for _, c := range curves {
		left, right = min(left, slices.Min(c.X)), max(right, slices.Max(c.X))
	}
	segment := func(at float64, x, y []float64) {
		if at != 0 && !math.IsNaN(at) {
			d.data.Columns = append(d.data.Columns, report.Numbers(plot.XLabel, report.Aligned, x...))
			upright := trace{x: len(d.data.Columns) - 1, mark: report.Dashed, colour: grey, width: thinWidth}
			d.add(ruleName(at), y, upright)
		}
	}
	for _, y := range plot.YRules {
		segment(y, []float64{left, right}, []float64{y, y})
	}
	for _, x := range plot.XRules {
		segment(x, []float64{x, x}, []float64{low, high})
	}
}

func ruleName(at float64) string { return fmt.Sprintf("Line at %.4g", at) }

// outline traces the edges of bars, as a scatter chart has none of its own.
func outline(bars report.Curve) report.Curve {
	half := 0.5
	if last := len(bars.X) - 1; last > 0 {
		half = (bars.X[last] - bars.X[0]) / float64(2*last)
	}
	edges := report.Curve{Name: bars.Name, Role: bars.Role}
	for i, x := range bars.X {
		edges.X, edges.Y = append(edges.X, x-half, x-half, x+half, x+half), append(edges.Y, 0, bars.Y[i], bars.Y[i], 0)
	}
	return edges
}

func isBar(m report.Mark) bool { return m == report.Bars || m == report.Stacked }
