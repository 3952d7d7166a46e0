package project

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"benchdesk/core/series"
	"benchdesk/project/report"
)

// The limits of a project, which the manual states.
const (
	maxFileBytes = 1 << 30
	maxSeries    = 200_000
	maxAnalyses  = 200_000
	maxPeriods   = 100_000
	maxCells     = 100_000_000
	lastYear     = 9999
)

var (
	errTooLarge        = errors.New("a project file can hold at most 1 GB")
	errTooManySeries   = errors.New("a project can hold at most 200,000 series")
	errTooManyAnalyses = errors.New("a project can hold at most 200,000 analyses")
	errTooManyPeriods  = errors.New("a series can hold at most 100,000 periods")
	errTooManyCells    = errors.New("a project can hold at most 100 million values")
)

// itemError is a fault of one series or analysis. Decode adds its line.
type itemError struct {
	// list is the key of the list in the file.
	list     string
	position int
	name     string
	err      error
}

func (e *itemError) Error() string {
	return fmt.Sprintf("%s: %v", describeItem(e.list, e.position, e.name), e.err)
}
func (e *itemError) Unwrap() error { return e.err }

func describeItem(list string, position int, name string) string {
	noun := "series"
	if list == "analyses" {
		noun = "analysis"
	}
	if strings.TrimSpace(name) == "" {
		return fmt.Sprintf("%s %d", noun, position+1)
	}
	return fmt.Sprintf("%s %.200q", noun, name)
}

func (p *Project) seriesError(position int, err error) error {
	return &itemError{"series", position, p.Series[position].Name, err}
}

// Settled returns the project with its derived series up to date, or else the reason that it is no valid project:
// a bad or repeated name, a malformed operation, a limit passed. Every edit in this package ends with it.
func (p *Project) Settled() (*Project, error) { return p.Clone().settle() }

// settle is Settled in place, for a project that nobody else sees yet.
// The formulas of the series named must be sound too, as far as that shows without a run.
func (p *Project) settle(sound ...string) (*Project, error) {
	if err := p.checkAnalyses(); err != nil {
		return nil, err
	}
	if err := cmp.Or(p.checkReleases(), p.checkAccepted(), p.Workbook.check()); err != nil {
		return nil, err
	}
	if len(p.Series) > maxSeries {
		return nil, errTooManySeries
	}
	names := make(index, len(p.Series))
	for i := range p.Series {
		if err := cmp.Or(names.add(p.Series[i].Name, i), p.Series[i].check()); err != nil {
			return nil, p.seriesError(i, err)
		}
	}
	d, cells := p.newDeriver(names), 0
	for i := range p.Series {
		err := d.update(i)
		if err != nil && !errors.Is(err, errNeedsRun) && slices.Contains(sound, p.Series[i].Name) {
			return nil, p.seriesError(i, err)
		}
		cells += p.Series[i].Len()
		if cells > maxCells {
			return nil, errTooManyCells
		}
	}
	return p, nil
}

func (s *Series) check() error {
	switch {
	case s.Formula == nil:
		return checkValues(s.Series)
	case s.Source != nil:
		return errors.New("a derived series cannot also be read from a file")
	default:
		return s.Formula.check()
	}
}

func (p *Project) checkAnalyses() error {
	if len(p.Analyses) > maxAnalyses {
		return errTooManyAnalyses
	}
	seen := make(index, len(p.Analyses))
	for i, a := range p.Analyses {
		err := seen.add(a.Name, i)
		if a.Spec == nil {
			err = errNoKind
		} else if a.Spec.Kind() == report.FormulaKind {
			err = errors.New("a formula belongs to a series, and is no kind of analysis")
		}
		if err != nil {
			return &itemError{"analyses", i, a.Name, err}
		}
	}
	return nil
}

var errNoKind = errors.New(`the key "kind" is missing`)

func (x index) add(name string, position int) error {
	if x.has(name) {
		return errors.New("the name is used twice")
	}
	x[name] = position
	return checkName(name)
}

// checkName refuses line breaks because options list names one to a line.
func checkName(name string) error {
	switch {
	case strings.TrimSpace(name) == "":
		return errors.New("a name is needed")
	case strings.ContainsFunc(name, isLineBreak):
		return errors.New("a name cannot hold a line break")
	case !utf8.ValidString(name):
		return errors.New("the name is not valid text")
	}
	return nil
}

func isLineBreak(c rune) bool {
	return c >= '\n' && c <= '\r' || c == '\u0085' || c == '\u2028' || c == '\u2029'
}

func checkValues(s series.Series) error {
	switch {
	case s.Start.IsZero():
		return errors.New(`the key "start" is missing`)
	case s.Start.Year() < 0 || s.Start.Position() < 1 || s.Start.Year() > lastYear:
		return errors.New("a series must start between the years 0 and 9999")
	case s.Len() > maxPeriods:
		return errTooManyPeriods
	}
	return nil
}
