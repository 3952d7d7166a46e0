package figure

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"benchdesk/charts/internal/canvas"
	"benchdesk/core/series"
)

// Reading is what the cursor shows.
type Reading struct {
	Heading string
	Values  []Value
	// Frame holds the data, and At is where the reading was taken.
	Frame canvas.Rect
	At    canvas.Point
	// X and Y are the point of a curve or a map, in its own numbers.
	X, Y float64
	// Period is that of a time chart.
	Period series.Period
}

// Value is one row of a reading.
type Value struct {
	Name, Text string
	Ink        color.NRGBA
	// At is the value's place on the page, if it is Marked.
	At     canvas.Point
	Marked bool
}

const (
	readingDigits = 6
	mostValues    = 10
)

func (d *drawing) panelReader(f frame, p *panel, looks keys, named bool) func(canvas.Point) Reading {
	return func(at canvas.Point) Reading {
		period, ok := p.nearestPeriod(f.x.value(at.X), f.x.extent)
		if !ok {
			return Reading{}
		}
		day := daysOf(period).middle()
		r := Reading{Heading: periodName(period), Period: period, At: f.Clamp(canvas.Pt(f.x.place(day), at.Y))}
		if named {
			r.Heading = p.Title + ", " + r.Heading
		}
		hasPeriod := func(s series.Span) bool { return s != series.Span{} && s.Contains(period) }
		if slices.ContainsFunc(p.Extrapolated, hasPeriod) {
			r.Heading += " (" + string(basisOf(p.Marks, period)) + ")"
		}
		for n, line := range p.Lines {
			own := periodAt(day, line.Freq())
			if y := line.At(own); finite(y) {
				value := d.value(f, p.traces[n], own.Sub(line.Start), looks)
				if own != period {
					value.Name, value.At.X = value.Name+", "+periodName(own), r.At.X
				}
				r.Values = append(r.Values, value)
			}
		}
		r.Values = nearestValues(r.Values, at.Y)
		for _, b := range p.bands {
			own := periodAt(day, b.Lower.Freq())
			if low, high := b.Lower.At(own), b.Upper.At(own); finite(low) && finite(high) {
				interval := d.significant(low, readingDigits) + " to " + d.significant(high, readingDigits)
				r.Values = append(r.Values, Value{Name: b.Name, Ink: b.ink, Text: interval})
			}
		}
		return r
	}
}

func (d *drawing) value(f frame, t trace, i int, looks keys) Value {
	key, _ := looks.find(t.name)
	_, head := t.ends(i)
	at := f.point(t.cells[i].middle(), head)
	inFrame := f.Inset(-1).Contains(canvas.Pt(f.Left, at.Y))
	return Value{t.name, d.significant(t.y[i], readingDigits), key.Pen.Ink, at, inFrame}
}

// nearestPeriod is the period with a value that is nearest to the day, the shortest if several hold it.
func (p *panel) nearestPeriod(day float64, window extent) (best series.Period, found bool) {
	least := math.Inf(1)
	for n, t := range p.traces {
		for i, cell := range t.cells {
			distance := max(cell.low-day, day-cell.high, 0) + cell.size()*1e-6
			if distance < least && finite(t.y[i]) && cell.high > window.low && cell.low < window.high {
				best, least, found = p.Lines[n].Start.Add(i), distance, true
			}
		}
	}
	return best, found
}

// nearestValues keeps the rows closest to the pointer, if there are too many to list.
func nearestValues(values []Value, y float64) []Value {
	if len(values) <= mostValues {
		return values
	}
	slices.SortStableFunc(values, func(a, b Value) int { return cmp.Compare(math.Abs(a.At.Y-y), math.Abs(b.At.Y-y)) })
	values = values[:mostValues]
	slices.SortStableFunc(values, func(a, b Value) int { return cmp.Compare(a.At.Y, b.At.Y) })
	return values
}

func (d *drawing) plotReader(f frame, label string, traces []trace, looks keys) func(canvas.Point) Reading {
	return func(at canvas.Point) Reading {
		r, least := Reading{}, math.Inf(1)
		for _, t := range traces {
			for i, cell := range t.cells {
				x := f.x.place(cell.middle())
				if distance := math.Abs(x - at.X); distance < least && finite(t.y[i]) {
					r.X, r.Y, r.At, least = cell.middle(), t.y[i], canvas.Pt(x, at.Y), distance
				}
			}
		}
		r.Heading = cmp.Or(label, "x") + " = " + d.significant(r.X, 4)
		for _, t := range traces {
			i := slices.IndexFunc(t.cells, func(cell extent) bool {
				return math.Abs(f.x.place(cell.middle())-r.At.X) < 1e-6
			})
			if i >= 0 && finite(t.y[i]) {
				r.Values = append(r.Values, d.value(f, t, i, looks))
			}
		}
		r.Values = nearestValues(r.Values, at.Y)
		return r
	}
}

// mapReader reads the nearest point of the grid, because only there is the value known.
func (d *drawing) mapReader(f frame, g relief) func(canvas.Point) Reading {
	return func(at canvas.Point) Reading {
		i, j := nearest(g.X, f.x.value(at.X)), nearest(g.Y, f.y.value(at.Y))
		if !finite(g.Z[i][j]) {
			return Reading{}
		}
		r := Reading{X: g.X[i], Y: g.Y[j], At: f.point(g.X[i], g.Y[j])}
		r.Heading = g.XLabel + " = " + d.significant(r.X, 4) + ";  " + g.YLabel + " = " + d.significant(r.Y, 4)
		r.Values = []Value{
			{
				Name: "Log-likelihood", Text: d.significant(g.Z[i][j], readingDigits),
				Ink: d.text, At: r.At, Marked: true,
			},
			{Name: "Below the maximum", Text: d.significant(g.drop(i, j), 3)},
		}
		return r
	}
}

func nearest(values []float64, x float64) int {
	best := 0
	for i, v := range values {
		if math.Abs(v-x) < math.Abs(values[best]-x) {
			best = i
		}
	}
	return best
}
