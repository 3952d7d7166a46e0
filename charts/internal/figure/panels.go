package figure

import (
	"math"
	"slices"

	"benchdesk/charts/internal/canvas"
	"benchdesk/core/series"
	"benchdesk/project/report"
)

// shownPanels is the one panel that the style names, or all.
func shownPanels(c *report.Chart, style report.Style) []report.Panel {
	isChosen := func(p report.Panel) bool { return p.Title == style.Panel }
	if i := slices.IndexFunc(c.Panels, isChosen); i >= 0 && style.Panel != "" {
		return c.Panels[i : i+1]
	}
	return c.Panels
}

// PanelCount is the number of panels that are drawn.
func PanelCount(c *report.Chart, style report.Style) int { return len(shownPanels(c, style)) }

func eachSeries(panels []report.Panel, visit func(series.Series)) {
	for _, p := range panels {
		for _, line := range p.Lines {
			visit(line.Series)
		}
		for _, b := range p.Bands {
			visit(b.Lower)
		}
	}
}

func finest(panels []report.Panel) series.Frequency {
	f := series.Annual
	eachSeries(panels, func(s series.Series) { f = max(f, s.Freq()) })
	return f
}

// timeline is the time that the panels have values for, and the part of it that is shown.
type timeline struct {
	freq          series.Frequency
	whole, window extent
}

func newTimeline(panels []report.Panel, span series.Span) timeline {
	t := timeline{freq: finest(panels), whole: noValues}
	eachSeries(panels, func(s series.Series) {
		s = s.Trim()
		if s.Len() > 0 {
			t.whole.add(startOf(s.Start), startOf(s.End().Add(1)))
		}
	})
	t.window = spanDays(span, t.whole)
	return t
}

func (d *drawing) drawPanels(c *report.Chart) {
	sources := slices.Clone(shownPanels(c, d.style))
	times := newTimeline(sources, d.style.Span)
	if times.whole.empty() || times.window.size() <= 0 {
		d.notice(d.room, noData, bodySize)
		return
	}
	if d.style.Growth && c.HasLevels() {
		for i := range sources {
			sources[i] = asGrowth(sources[i], finest(c.Panels), d.style.Yearly)
		}
	}
	looks, drawn := keys(Keys(c, d.style, d.Theme)), map[string]bool{}
	panels := make([]*panel, len(sources))
	for i, source := range sources {
		panels[i] = d.prepare(source, looks)
		for _, line := range source.Lines {
			drawn[line.Name] = drawn[line.Name] || line.Trim().Len() > 0
		}
	}
	named := slices.DeleteFunc(slices.Clone(looks), func(k Key) bool { return !drawn[k.Name] })
	d.legend(append(named, d.shadeKeys(sources, looks, times.window)...))
	d.layout.times = times
	d.drawCells(panels, looks, times)
}

// arrangement is the grid of small multiples and the sizes that suit it.
type arrangement struct {
	columns, rows int
	// text is the size of the labels, weight that of the strokes, and head the height of a panel's title.
	text, weight, head float64
	compact            bool
}

// arrange chooses the columns that give the largest panels of a pleasant shape.
func arrange(count int, room canvas.Rect) arrangement {
	if count == 1 {
		return arrangement{columns: 1, rows: 1, text: bodySize - 0.5, weight: 1, head: 6}
	}
	const shape = 1.7
	a, best := arrangement{columns: 1, rows: count}, 0.0
	for columns := 1; columns <= count; columns++ {
		rows := (count + columns - 1) / columns
		width, height := room.Width()/float64(columns), room.Height()/float64(rows)
		size := min(width/shape, height) * math.Pow(width*height, 0.25) * float64(count) / float64(rows*columns)
		if columns == 1 && count <= 3 && height >= 80 { // One above another, the panels line up in time.
			size = math.Inf(1)
		}
		if size > best {
			a.columns, a.rows, best = columns, rows, size
		}
	}
	size := min(room.Width()/float64(a.columns)/shape, room.Height()/float64(a.rows))
	a.text, a.weight, a.compact = min(max(6+size/22, 8.5), 11), min(max(0.3+size/220, 0.5), 0.9), size < 110
	a.head = a.text*leading + min(max(size/5-4, 2), 8)
	if a.columns == 1 {
		a.text, a.weight = noteSize, 0.9
	}
	return a
}

func (d *drawing) drawCells(panels []*panel, looks keys, times timeline) {
	a := arrange(len(panels), d.room)
	style, gap := d.label(a.text), a.text*0.8
	across := max(gap, 0.06*d.room.Width()/float64(a.columns)) // The space between columns.
	// Where there is room every panel has its dates; otherwise only the lowest of each column.
	foot, lastFoot := footHeight(a.text)+gap/2, -gap/2
	if a.rows > 1 && (a.columns == 1 || d.room.Height()/float64(a.rows) < 105) {
		foot = gap * 0.7
		if a.columns == 1 { // Stacked panels can spare room above the next title.
			foot = gap * 1.4
		}
		lastFoot = footHeight(a.text) - foot
	}
	width, height := (d.room.Width()+across)/float64(a.columns), (d.room.Height()-lastFoot)/float64(a.rows)
	gutters := make([]float64, a.columns)
	for i, p := range panels {
		p.values = p.measure(times.window)
		if !p.values.empty() {
			p.values, p.ticks = d.valueAxis(p.values, height-a.head-foot, a.compact)
		}
		gutters[i%a.columns] = max(gutters[i%a.columns], widest(p.ticks, style)+labelGap*a.text/bodySize)
	}
	if !d.fits(canvas.Box(slices.Max(gutters), a.head, width-across, height-foot)) {
		return
	}
	// One set of ticks for all, chosen for the narrowest frame.
	length := width - across - slices.Max(gutters)
	labelRoom := extent{-slices.Min(gutters), length + gap}
	dates := dateAxis{scale{extent: times.window, to: length}, times.freq, style, labelRoom}.ticks()
	for i, p := range panels {
		left, top := d.room.Left+width*float64(i%a.columns), d.room.Top+height*float64(i/a.columns)
		cell := canvas.Box(left, top, left+width-across, top+height)
		plotBox := canvas.Box(left+gutters[i%a.columns], top+a.head, cell.Right, cell.Bottom-foot)
		f := newFrame(plotBox, times.window, p.values.opened())
		if len(panels) > 1 {
			title := canvas.TextStyle{Size: a.text + 0.5, Bold: true, Ink: d.text}
			d.Text(canvas.Pt(left, top+a.text*1.1), title.Shorten(p.Title, cell.Width()), title)
			d.layout.cells = append(d.layout.cells, target{cell, p.Title})
		}
		d.panelData(f, p, looks, a.weight)
		if p.values.empty() {
			d.notice(f.Rect, noData, a.text)
		}
		d.valueLabels(f, p.ticks, a.text)
		labelRoom := extent{cell.Left, cell.Right + gap}
		if lastFoot > 0 && i+a.columns < len(panels) {
			labelRoom = noValues
		}
		d.foot(f, dates, a.text, labelRoom)
		d.layout.frames = append(d.layout.frames, readable{f, d.panelReader(f, p, looks, len(panels) > 1)})
	}
}
