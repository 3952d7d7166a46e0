// Package table finds the series in a sheet of cells.
//
// It looks for the columns that may hold the periods (axis.go); periods that run across are read by turning the sheet.
// For one of them it reads the period of each row (clock.go, rows.go), sorts the other columns into keys and values
// (keys.go), names them (names.go, describe.go) and reads the numbers (values.go, build.go). If that explains too
// little of the sheet, it tries the others (weigh.go).
package table

import (
	"fmt"

	"benchdesk/core/series"
	"benchdesk/project/sheet/internal/ask"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/number"
	"benchdesk/project/sheet/internal/period"
)

// The limits on what one file may give.
const (
	MaxSeries  = 200_000
	MaxPeriods = 100_000
	MaxValues  = 50_000_000
)

// The types of the settings.
type (
	// Layout is the way in which the periods run.
	Layout string
	// Decimal is the decimal mark.
	Decimal string
	// Percent says whether 4.1% is 4.1 or 0.041.
	Percent string
	// Duplicates says which value to keep of a period that comes twice.
	Duplicates string
	// Unreadable says what to do with a cell that is neither a number nor a period.
	Unreadable string
	// Dash says what a lone dash stands for.
	Dash string
	// Dated says what the date of a year or a quarter means, where it is not that of a calendar period.
	Dated string
)

// The choices of the settings.
const (
	Down       Layout     = "down"
	Across     Layout     = "across"
	Calendar   Layout     = "calendar"
	Tables     Layout     = "tables"
	Point      Decimal    = "point"
	Comma      Decimal    = "comma"
	Points     Percent    = "points"
	Fraction   Percent    = "fraction"
	First      Duplicates = "first"
	Last       Duplicates = "last"
	Skip       Unreadable = "skip"
	Zero       Dash       = "zero"
	Missing    Dash       = "missing"
	InCalendar Dated      = "calendar"
	AtStart    Dated      = "start"
	AtEnd      Dated      = "end"
)

// Settings override what a Reader would work out or ask.
type Settings struct {
	// Cells is a range such as A5:F80.
	Cells string
	// PeriodsIn, Names and LeaveOut list rows or columns, such as 3,4 or A,C:E.
	PeriodsIn, Names, LeaveOut string
	// MissingCode is a number or a word that stands for a missing value.
	MissingCode string

	Layout     Layout
	Decimal    Decimal
	Percent    Percent
	Order      period.Order
	Freq       series.Frequency
	Duplicates Duplicates
	Unreadable Unreadable
	Dash       Dash
	Dated      Dated

	// Plain says that the first column holds the periods and every other one a series, whatever their headings say.
	Plain bool
	// Former names and dates the series as version 0.1 did, so that its projects find them again.
	Former bool
}

// Series is a series of a sheet. No two have the same Name, which is "" for one that has no heading.
type Series struct {
	Name, Description, Place string
	series.Series
	// Covers is the number of months that end with each figure, if the figures are further apart than the periods.
	Covers int
	// Doubt asks which months the figures cover, if they were put in calendar periods that their dates may not mean.
	Doubt *ask.Question
	// Err is why the series could not be read. It then has no values.
	Err error

	// title, context, coarse and every tell series of one name apart. every is the frequency of the figures.
	every   series.Frequency
	title   string
	context []string
	coarse  bool
}

// Reading is what a sheet gives.
type Reading struct {
	// Series includes those that could not be read, so that the others keep their names.
	Series []Series
	// Notes say what was left out or assumed.
	Notes []string
	// Assumed are the questions that were answered by a guess. The first answer of each is the one taken.
	Assumed []*ask.Question
	Plan    Plan
}

// Reader reads the sheets of one file, which share the limits.
type Reader struct {
	Settings
	// Found is what was worked out, where it mattered.
	Found Settings
	// Legend explains the marks of the file. It may be nil.
	Legend *Legend

	seriesCount, valueCount int
}

// IsData reports whether text is a number or a period.
func IsData(text string) bool {
	return number.Parse(text).Status == number.Value || period.Parse(text).HasYear()
}

// Read reads a sheet. One with no periods has no series. Among several sheets, one stray period is not taken for a
// table. With an error, the Plan shows how far the reading came.
func (r *Reader) Read(g *grid.Grid, several bool) (Reading, error) {
	start := sheet{Reader: *r, grid: g, several: several}
	if err := start.narrow(); err != nil {
		return Reading{}, err
	}
	s := start.best()
	if s.err != nil {
		return Reading{Plan: s.plan}, start.withSoundAnswers(s.err, mostQuestions)
	}
	if s.read > 0 && s.unread > s.read {
		s.note(fmt.Sprintf("Most of the numbers were not read: %d of %d. "+
			"If series are missing, say where the periods and the table are.", s.unread, s.read+s.unread))
	}
	s.nameApart()
	*r = s.Reader
	reading := Reading{Series: s.series, Assumed: s.assumed, Plan: s.plan}
	for _, n := range s.notes {
		reading.Notes = append(reading.Notes, n.String())
	}
	return reading, nil
}
