package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"benchdesk/project/sheet/internal/ask"
	"benchdesk/project/sheet/internal/grid"
	"benchdesk/project/sheet/internal/period"
)

// sheet is one reading of a grid. Each try starts from a copy of the same sheet.
type sheet struct {
	Reader
	grid *grid.Grid
	// cells is the part of the grid to read, and several says that the file has other sheets.
	cells   grid.View
	several bool

	series  []Series
	notes   []note
	assumed []*ask.Question
	plan    Plan
	err     error
	// read counts the numbers that went into series, and unread those that nothing accounts for.
	read, unread int
	// dashes is what a dash was found to mean, or "".
	dashes Dash
	// floor is the first row of the grid below the tables read so far, where they run across.
	floor int
}

// sound reports whether a reading explains at least two thirds of the numbers, or all but one.
func (s *sheet) sound() bool { return s.err == nil && s.read > 0 && s.unread <= max(1, s.read/2) }

// best reads along the likeliest periods. If that is not sound, a reading that explains half as much again wins.
func (s sheet) best() *sheet {
	main, found, err := s.mainAxis()
	if err != nil {
		s.err = err
		return &s
	}
	best, weight := &s, 0
	if found {
		best = s.try(main)
		weight = best.read
	}
	if best.sound() || s.Plain || s.PeriodsIn != "" {
		return best
	}
	if best.err != nil {
		weight = main.reach()
	}
	for _, a := range otherAxes(s.cells, s.Layout) {
		if found && a.sameLine(main) {
			continue
		}
		other := s.try(a)
		flawless := other.err == nil && !slices.ContainsFunc(other.series, func(x Series) bool { return x.Err != nil })
		// A fault beside the only periods there are says more than finding no table.
		if flawless && 2*other.read > 3*weight || weight == 0 && best.err == nil && other.err != nil {
			best, weight = other, other.read
		}
	}
	return best
}

func (s *sheet) mainAxis() (main axis, found bool, err error) {
	switch {
	case s.Plain:
		main, found = scanAxis(s.cells, 0)
		main.years = false // No other column divides them.
		return main, found, nil
	case s.PeriodsIn != "":
		main, err = s.pointedAxis()
		return main, err == nil, err
	}
	return chooseAxis(s.cells, s.Layout)
}

// try reads the tables along an axis and beside it. A fault in a late table that is small beside the others is listed.
func (s sheet) try(main axis) *sheet {
	if s.several && main.distinct < 2 && !main.named {
		return &s
	}
	s.notes = slices.Clone(s.notes)
	axes := []axis{main}
	if !s.Plain && !main.affixed && s.PeriodsIn == "" {
		axes, s.err = sideBySide(main, s.Layout, s.Former)
		if s.err != nil {
			return &s
		}
	}
	place := ""
	for _, a := range axes {
		if len(axes) > 1 {
			s.list("Read as several tables, each with its own periods", a.view.ColumnName(a.column))
		}
		whole := len(s.plan)
		if s.err == nil {
			place, s.err = s.readTables(a)
		}
		s.unread += s.plan[whole:].numbersOutside(a)
	}
	if s.err != nil && s.read > 0 && s.unread <= s.read/2 {
		s.series = append(s.series, Series{Name: "the table from " + place, Place: "the rest", Err: s.err})
		s.err = nil
	}
	s.Found.Layout = cmp.Or(s.Found.Layout, plainLayout(main.view))
	return &s
}

// readTables reads the tables that stand one under another along an axis. With an error, it says where the table is.
func (s *sheet) readTables(a axis) (place string, err error) {
	t := s.newTable(newClock(a, s.Former), 0)
	t.first = t.firstRow()
	for t != nil {
		seriesBefore, readBefore := len(s.series), s.read
		next, err := t.readAll()
		if err != nil {
			s.series, s.read = s.series[:seriesBefore], readBefore
			s.plan = append(s.plan, t.block(false))
			return "cell " + t.view.Ref(t.first, t.column), err
		}
		s.plan = append(s.plan, t.block(true))
		t = next
	}
	return "", nil
}

// mostQuestions is how many answers in a row are tried for a sound reading.
const mostQuestions = 2

// withSoundAnswers keeps the answers to a question that give a sound reading. With none, it is no longer a question.
func (s sheet) withSoundAnswers(err error, questions int) error {
	q, ok := errors.AsType[*ask.Question](err)
	if !ok {
		return err
	}
	sound := slices.DeleteFunc(slices.Clone(q.Answers), func(answer string) bool {
		answered := s
		answered.answer(q.Key, answer)
		reading := answered.best()
		if reading.err == nil || questions == 1 {
			return !reading.sound()
		}
		_, asksMore := errors.AsType[*ask.Question](answered.withSoundAnswers(reading.err, questions-1))
		return !asksMore
	})
	if len(sound) == 0 {
		return fmt.Errorf("%s. Correct the file, or say where the periods, the names and the table are", q.Cause)
	}
	return &ask.Question{Key: q.Key, Answers: sound, Cause: q.Cause}
}

func (s *Settings) answer(key, answer string) {
	switch key {
	case ask.Layout:
		s.Layout = Layout(answer)
	case ask.Decimal:
		s.Decimal = Decimal(answer)
	case ask.Percent:
		s.Percent = Percent(answer)
	case ask.DateOrder:
		s.Order = period.Order(answer)
	case ask.Periods:
		_ = s.Freq.UnmarshalText([]byte(answer)) // The answers are spelled by Frequency.String.
	case ask.Duplicates:
		s.Duplicates = Duplicates(answer)
	case ask.Unreadable:
		s.Unreadable = Unreadable(answer)
	}
}

// FirstLabel names the first text that has a number after it, which in a sheet with no table may be a misspelt period.
func FirstLabel(g *grid.Grid) string {
	v := g.All()
	for row := range min(v.Rows, sampleCells) {
		for c := range min(v.Columns-1, sampleColumns) {
			if cell := v.At(row, c); isText(cell) && isValue(v.At(row, c+1)) {
				return fmt.Sprintf("%q in cell %s", shorten(cell.Text), v.Ref(row, c))
			}
		}
	}
	return ""
}
