package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kinds/volumes"
)

// origin is what a label drops from the name of a result.
var origin = regexp.MustCompile(`( by (half-year|quarter|month))?/estimate$`)

// RowOf is the row of a series. The result of a disaggregation gets the label of what it estimates.
func RowOf(name string) Row {
	if label := origin.ReplaceAllString(name, ""); label != name {
		return Row{Label: label, Series: name}
	}
	return Row{Series: name}
}

// OfSeries is a table of these series, with decimals that suit their size, and if asked their total above them.
func OfSeries(c kind.Catalog, names []string, withTotal bool) *Spec {
	s := &Spec{}
	if withTotal {
		s.Rows = []Row{{Label: defaultTotal, Total: Below}}
	}
	for _, name := range names {
		row := RowOf(name)
		if withTotal {
			row.Indent = new(1)
		}
		s.Rows = append(s.Rows, row)
	}
	s.suitDecimals(c)
	return s
}

func (s *Spec) suitDecimals(c kind.Catalog) {
	const large = 1000
	for _, row := range s.Rows {
		if x, _ := c.Lookup(row.Series); x.Where(func(x float64) bool { return math.Abs(x) >= large }) != nil {
			return
		}
	}
	s.Decimals = new(1)
}

// Preset is a usual table of an analysis of volumes.
type Preset string

// The presets, by their labels.
const (
	GrowthPreset        Preset = "growth"
	ContributionsPreset Preset = "contributions to growth"
	VolumesPreset       Preset = "chained prices"
	CurrentPreset       Preset = "current prices"
)

// Presets lists them in the order in which offices publish them.
var Presets = []Preset{GrowthPreset, ContributionsPreset, VolumesPreset, CurrentPreset}

// OfVolumes is a table of the largest total of an analysis, over all its parts. The catalog must hold its results,
// under names that begin with the prefix. A part that has no such result, as inventories have no volume, is left out.
func OfVolumes(c kind.Catalog, prefix string, outline []volumes.Line, preset Preset, reference int) *Spec {
	s, top := &Spec{}, outline[0].Name
	for i, l := range outline {
		row := Row{Label: l.Name, Series: prefix + volumes.Volume.Of(l.Name)}
		switch {
		case preset == CurrentPreset:
			row.Series = prefix + volumes.Current.Of(l.Name)
		case preset == ContributionsPreset && i == 0:
			row.Series, row.Annual = prefix+volumes.Growth.Of(top), prefix+volumes.AnnualGrowth.Of(top)
		case preset == ContributionsPreset:
			row.Series = prefix + volumes.Contribution.In(top, l.Name)
			row.Annual = prefix + volumes.AnnualContribution.In(top, l.Name)
		}
		if _, found := c.Lookup(row.Annual); !found {
			row.Annual = ""
		}
		if l.Depth > 0 {
			row.Indent = new(min(l.Depth, MostIndent))
		}
		if l.IsTotal {
			row.Total = Below
		}
		if l.Subtracted && preset != ContributionsPreset {
			row.Subtract = new(true)
		}
		if l.Subtracted && (preset == VolumesPreset || preset == CurrentPreset) {
			row.Label = "Less: " + l.Name
		}
		s.Rows = append(s.Rows, row)
	}
	s.Rows = withoutMissing(c, s.Rows)
	switch preset {
	case GrowthPreset:
		s.Show = Growth
	case ContributionsPreset:
		volume, _ := c.Lookup(prefix + volumes.Volume.Of(top))
		s.Chart, s.Units = StackedBars, "Percentage points of growth on the previous "+volume.Freq().Noun()
	case VolumesPreset:
		s.Units = fmt.Sprintf("Chained %d prices", reference)
		s.suitDecimals(c)
	default:
		s.Units = "Current prices"
		s.suitDecimals(c)
	}
	return s
}

// withoutMissing drops the rows whose series does not exist, but keeps such a total as a heading over its parts.
func withoutMissing(c kind.Catalog, rows []Row) []Row {
	for i, row := range rows {
		if _, found := c.Lookup(row.Series); !found {
			rows[i] = Row{}
			if row.Total != "" {
				rows[i] = Row{Label: strings.TrimPrefix(row.Label, "Less: "), Indent: row.Indent}
			}
		}
	}
	return slices.DeleteFunc(rows, func(row Row) bool { return row.Name() == "" })
}

// AddYears gives the table annual columns. An aggregation of "" leaves them sums.
func (s *Spec) AddYears(by series.Aggregation) {
	s.Years = new(true)
	if by != series.Sum {
		s.Aggregation = by
	}
}
