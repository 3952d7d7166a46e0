package figure

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"benchdesk/charts/internal/canvas"
	"benchdesk/core/series"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// panel is a time chart as the style leaves it, ready to draw.
type panel struct {
	report.Panel
	traces []trace
	bands  []band
	// values is the range of the upright axis, and ticks its marks.
	values extent
	ticks  []tick
}

type band struct {
	report.Band
	lower, upper trace
	ink          color.NRGBA
	joined       bool
}

func timeTrace(line report.Line) trace {
	t := trace{name: line.Name, mark: line.Mark, role: line.Role, y: line.Values, cells: make([]extent, line.Len())}
	for i := range t.cells {
		if i == 0 {
			t.cells[0] = daysOf(line.Start)
		} else {
			t.cells[i] = extent{t.cells[i-1].high, startOf(line.Start.Add(i + 1))}
		}
	}
	return t
}

func (d *drawing) prepare(source report.Panel, looks keys) *panel {
	p := &panel{Panel: source}
	p.Lines = slices.DeleteFunc(slices.Clone(p.Lines), func(l report.Line) bool {
		return d.hidden(l.Name) || l.Len() == 0
	})
	order := map[report.Role]int{report.Main: 0, report.Normal: 1, report.Muted: 2} // That of the legend.
	slices.SortStableFunc(p.Lines, func(a, b report.Line) int { return order[a.Role] - order[b.Role] })
	p.Events = slices.Concat(p.Events, d.style.Events)
	for _, line := range p.Lines {
		p.traces = append(p.traces, timeTrace(line))
	}
	stack(p.traces)
	for _, b := range p.Bands {
		if d.hidden(b.Name) || d.hidden(b.Of) || b.Lower.Len() == 0 || b.Upper.Freq() != b.Lower.Freq() {
			continue
		}
		lower := timeTrace(report.Line{Series: b.Lower})
		upper := trace{cells: lower.cells, y: b.Upper.Over(b.Lower.Span()).Values}
		joined := slices.ContainsFunc(p.Lines, func(l report.Line) bool {
			return l.Name == b.Of && l.Mark == report.Joined
		})
		p.bands = append(p.bands, band{b, lower, upper, d.bandInk(b, looks), joined})
	}
	return p
}

func (d *drawing) bandInk(b report.Band, looks keys) color.NRGBA {
	if key, ok := looks.find(b.Of); ok && b.Of != "" {
		return faded(key.Pen.Ink, 0.2)
	}
	return faded(d.muted, 0.28)
}

// measure finds the range of what shows in the window. A band may run off the frame where it is far wider than
// it usually is, as at a diffuse start, because it would flatten everything else.
func (p *panel) measure(window extent) extent {
	lines := heights(p.traces, window)
	all := lines
	for _, b := range p.bands {
		var widths []float64
		for i, cell := range b.lower.cells {
			if width := b.upper.y[i] - b.lower.y[i]; finite(width) && window.holds(cell.middle()) {
				widths = append(widths, width)
			}
		}
		if len(widths) == 0 {
			continue
		}
		slices.Sort(widths)
		widest := 5 * widths[len(widths)*3/4]
		if !lines.empty() {
			widest = max(widest, 2*lines.size())
		}
		for i, cell := range b.lower.cells {
			if b.upper.y[i]-b.lower.y[i] <= widest && window.holds(cell.middle()) {
				all.add(b.lower.y[i], b.upper.y[i])
			}
		}
	}
	if !all.empty() {
		all.addRules(p.Rules)
	}
	return all
}

func (d *drawing) panelData(f frame, p *panel, looks keys, weight float64) {
	for _, event := range p.Events {
		if area, ok := f.stretch(event.Span); ok {
			d.Fill(d.event, area.Ring())
		}
	}
	for _, span := range p.Extrapolated {
		if area, ok := f.stretch(span); ok {
			d.hatch(area)
		}
	}
	d.gridLines(f, p.ticks)
	for _, b := range p.bands {
		d.band(f, b.lower, b.upper, b.ink, b.joined)
	}
	d.rules(f, nil, p.Rules)
	d.traces(f, p.traces, looks, weight)
}

// stretch is the part of the frame that a span covers, if it covers any.
func (f frame) stretch(span series.Span) (canvas.Rect, bool) {
	days, ok := overlap(span, f.x.extent)
	left := f.x.place(days.low)
	return canvas.Box(left, f.Top, math.Max(f.x.place(days.high), left+1), f.Bottom), ok
}

func overlap(span series.Span, window extent) (extent, bool) {
	days := spanDays(span, window)
	days = extent{max(days.low, window.low), min(days.high, window.high)}
	return days, days.size() > 0 && span != series.Span{}
}

// shadeKeys explains the bands, events and extrapolation that show in the window.
func (d *drawing) shadeKeys(panels []report.Panel, looks keys, window extent) keys {
	var list keys
	add := func(key Key) {
		if _, known := list.find(key.Name); !known {
			list = append(list, key)
		}
	}
	var events []report.Event
	var hatched []string
	shows := func(span series.Span) bool { _, ok := overlap(span, window); return ok }
	for _, p := range panels {
		for _, b := range p.Bands {
			if _, isLine := looks.find(b.Name); !isLine && !d.hidden(b.Of) {
				add(Key{Name: b.Name, Pen: canvas.Pen{Ink: d.bandInk(b, looks)}, swatch: blockSwatch})
			}
		}
		for _, event := range slices.Concat(p.Events, d.style.Events) {
			if shows(event.Span) && event.Name != "" && !slices.Contains(events, event) {
				events = append(events, event)
			}
		}
		for _, span := range p.Extrapolated {
			if shows(span) {
				hatched = append(hatched, string(basisOf(p.Marks, span.From)))
			}
		}
	}
	several := slices.ContainsFunc(events, func(e report.Event) bool { return e.Name != events[0].Name })
	for _, event := range events {
		if several { // They share one shade, so their dates tell them apart.
			event.Name += " (" + spanName(event.Span) + ")"
		}
		add(Key{Name: event.Name, Pen: canvas.Pen{Ink: d.event}, swatch: blockSwatch, fixed: true})
	}
	if hatched != nil {
		slices.Sort(hatched)
		name := words.UpperFirst(words.List(slices.Compact(hatched), "or"))
		add(Key{Name: name, swatch: hatchSwatch, fixed: true})
	}
	return list
}

// basisOf says why a period is hatched.
func basisOf(marks report.Marks, p series.Period) report.Basis {
	return cmp.Or(marks.At(p), report.Extrapolated)
}
