package sheet

import (
	"cmp"
	"regexp"
	"slices"

	"benchdesk/core/series"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/table"
)

// ownSheet is the name of a sheet of series in a workbook that Benchdesk has exported.
var ownSheet = regexp.MustCompile(`^(?:Results|More results|Inputs) by ([a-z-]+)(?: \d+)?$`)

// seriesSheets leaves out the other sheets of an exported workbook, whose checks and charts only repeat its series.
func (m *Import) seriesSheets(all []*grid.Grid) []*grid.Grid {
	own := slices.DeleteFunc(slices.Clone(all), func(g *grid.Grid) bool { return !ownSheet.MatchString(g.Name) })
	if len(own) == 0 || all[0].Name != "Contents" {
		return all
	}
	m.Notes = append(m.Notes, "Benchdesk wrote this workbook, so its sheets of results and inputs were read. "+
		"Its contents, checks, specification and other sheets were left out: choose a sheet to read one.")
	return own
}

// ownSettings knows the layout and frequency of an exported sheet, whatever its names and dates look like.
func ownSettings(s table.Settings, g *grid.Grid) table.Settings {
	m := ownSheet.FindStringSubmatch(g.Name)
	all := []series.Frequency{series.Annual, series.HalfYearly, series.Quarterly, series.Monthly, series.Daily}
	for _, f := range all {
		if m != nil && f.Noun() == m[1] {
			s.Layout, s.Freq = cmp.Or(s.Layout, table.Down), cmp.Or(s.Freq, f)
			untouched := s.Layout == table.Down && s.Cells == "" && s.PeriodsIn == "" && s.LeaveOut == ""
			s.Plain = untouched && g.All().Rows > 0 && g.All().At(0, 0).Text == "Period"
		}
	}
	return s
}
