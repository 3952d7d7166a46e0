package report

import (
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/words"
)

// Chart describes a picture without drawing it. Exactly one of Panels, Plot, Grid and Heat is set.
type Chart struct {
	Title string
	Units string
	// Source is the note under the chart. It says so when data are simulated or values assumed.
	Source string
	// Panels are time charts. Several are drawn as small multiples that share a legend.
	Panels []Panel
	Plot   *Plot
	Grid   *Grid
	// Heat is series over one span, each a row of cells that are coloured by their sign and size.
	Heat []Series
	// Pick, if set, says what a click at a point of a Plot or Grid offers.
	Pick func(x, y float64) Fix
	// PickPeriod does the same for a period of a chart's only panel.
	PickPeriod func(series.Period) Fix
}

// Panel is series against time. They may differ in frequency.
type Panel struct {
	Title string
	Lines []Line
	Bands []Band
	// Rules are horizontal reference lines.
	Rules  []float64
	Events []Event
	// Extrapolated spans lie outside the benchmarks or the data, and are set apart.
	Extrapolated []series.Span
	// Marks, if set, says which of those rest on a forecast.
	Marks Marks
	// Levels says that the lines are levels, which the reader may switch to growth.
	Levels bool
}

// Mark is the way values are drawn.
type Mark int

const (
	// Solid is a line, broken at gaps.
	Solid Mark = iota
	// Dashed is a dashed line.
	Dashed
	// Steps is a level stroke across each period, as for annual benchmarks.
	Steps
	// Points is a dot for each value.
	Points
	// Bars rise from zero.
	Bars
	// Joined is a line that continues across gaps, as for polls on irregular dates.
	Joined
	// Stacked bars pile up with the panel's other stacked bars, negatives downwards.
	Stacked
)

// Role is the weight of a line in its chart.
type Role int

const (
	// Normal lines take the palette's colours in turn.
	Normal Role = iota
	// Main is the result: first colour, heavier, on top.
	Main
	// Muted is context, such as raw survey figures: thin and grey.
	Muted
)

// Line is one series in a panel. Lines of the same name share a colour and a legend entry.
type Line struct {
	Name string
	series.Series
	Mark Mark
	Role Role
}

// Band is a shaded interval. It takes the colour of the line named Of, or is grey.
type Band struct {
	Name         string
	Of           string
	Lower, Upper series.Series
}

// BandAround returns centre plus and minus width standard deviations.
func BandAround(name, of string, centre, std series.Series, width float64) Band {
	return Band{
		Name: name, Of: of,
		Lower: centre.Combine(std, func(c, s float64) float64 { return c - width*s }),
		Upper: centre.Combine(std, func(c, s float64) float64 { return c + width*s }),
	}
}

// Event is a shaded stretch of time, such as a recession.
type Event struct {
	Name string `json:"name,omitempty"`
	series.Span
}

// Plot is curves against a number.
type Plot struct {
	XLabel string
	Curves []Curve
	// XRules and YRules are vertical and horizontal reference lines.
	XRules, YRules []float64
	// RuleName, if set, explains the dashed rules in the legend.
	RuleName string
	// Depth, if set, cuts off what lies further than this below the highest value,
	// so that a long tail does not flatten a peak.
	Depth float64
	// XNames, if set, stand on the level axis in place of 1, 2, 3 and so on.
	XNames []string
}

// Curve is points in the order of drawing. NaN breaks it.
type Curve struct {
	Name string
	X, Y []float64
	Mark Mark
	Role Role
}

// Grid is a log-likelihood over two parameters, drawn as a contour map or as a surface.
// An axis whose values rise by a constant ratio is drawn on a log scale, here and in a Plot.
type Grid struct {
	XLabel, YLabel string
	X, Y           []float64
	// Z[i][j] is the value at X[i], Y[j], or NaN where there is none.
	Z [][]float64
	// Best is the point to mark, if any.
	Best    *[2]float64
	Surface bool
	// Fixed is the point in use, if it was not estimated. Best is then the peak.
	Fixed *[2]float64
}

// Style is what the user has changed about one chart. It is saved in the project.
type Style struct {
	Title  string      `json:"title,omitempty"`
	Units  string      `json:"units,omitempty"`
	Source string      `json:"source,omitempty"`
	Span   series.Span `json:"span,omitzero"`
	// Colours gives "#rrggbb" by line name.
	Colours map[string]string `json:"colours,omitempty"`
	// Hidden names the lines and bands that are switched off.
	Hidden []string `json:"hidden,omitempty"`
	Growth bool     `json:"growth,omitempty"`
	// Yearly measures growth on a year earlier, instead of on the previous period.
	Yearly bool    `json:"yearly,omitempty"`
	Events []Event `json:"events,omitempty"`
	// Panel names the one panel to draw large, instead of all.
	Panel string `json:"panel,omitempty"`
	// Turn and Tilt are the degrees by which a surface has been dragged from its usual view.
	Turn float64 `json:"turn,omitempty"`
	Tilt float64 `json:"tilt,omitempty"`
}

// HasLevels reports whether the reader may switch the chart to growth.
func (c *Chart) HasLevels() bool {
	return len(c.Panels) > 0 && !slices.ContainsFunc(c.Panels, func(p Panel) bool { return !p.Levels })
}

// Tables gives the numbers behind the chart.
func (c *Chart) Tables() []Table {
	switch {
	case c.Plot != nil:
		return c.Plot.tables()
	case c.Heat != nil:
		return SeriesTables(c.Heat...)
	case c.Grid != nil:
		return []Table{c.Grid.table()}
	}
	var list []Series
	for _, panel := range c.Panels {
		prefix := ""
		if len(c.Panels) > 1 {
			prefix = panel.Title + ": "
		}
		for _, line := range panel.Lines {
			list = append(list, Series{Label: prefix + line.Name, Series: line.Series})
		}
		for _, band := range panel.Bands {
			list = append(list,
				Series{Label: prefix + band.Name + ", lower", Series: band.Lower},
				Series{Label: prefix + band.Name + ", upper", Series: band.Upper})
		}
	}
	return SeriesTables(list...)
}

func (p *Plot) tables() []Table {
	var tables []Table
	// A curve that is drawn twice, as a line and as points, has one table.
	same := func(a, b Curve) bool { return a.Name == b.Name && slices.Equal(a.X, b.X) && slices.Equal(a.Y, b.Y) }
	for _, curve := range slices.CompactFunc(slices.Clone(p.Curves), same) {
		columns := []Column{Numbers(p.XLabel, Aligned, curve.X...), Numbers(curve.Name, Aligned, curve.Y...)}
		tables = append(tables, Table{Title: curve.Name, Columns: columns})
	}
	return tables
}

func (g *Grid) table() Table {
	table := Table{Title: g.XLabel + " down, " + g.YLabel + " across"}
	table.Columns = []Column{Numbers(g.XLabel, Aligned, g.X...)}
	for j, y := range g.Y {
		column := Numbers(words.Rounded(y, 4), Aligned)
		for i := range g.X {
			column.Numbers = append(column.Numbers, g.Z[i][j])
		}
		table.Columns = append(table.Columns, column)
	}
	return table
}
