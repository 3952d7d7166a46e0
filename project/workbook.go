package project

import (
	"errors"
	"fmt"
	"slices"

	"benchdesk/core/series"
)

// Workbook is the office's own workbook, of which each round fills a copy.
type Workbook struct {
	// Path is spelled as that of a Source.
	Path string `json:"path"`
	// FixedPeriods keeps new periods from being added.
	FixedPeriods bool           `json:"fixed_periods,omitempty"`
	Lines        []WorkbookLine `json:"lines,omitempty"`
}

// WorkbookLine gives a series to a row of the workbook, or to a column where the periods run down.
// The line is known by its heading, so it may move.
type WorkbookLine struct {
	Sheet   string `json:"sheet"`
	Heading string `json:"heading"`
	// Under is the title and the section that the heading stands under.
	Under string `json:"under,omitempty"`
	// The heading is the Occurrence-th Of so many in the sheet. Both are 0 if there is only one.
	Occurrence int `json:"occurrence,omitempty"`
	Of         int `json:"of,omitempty"`
	// Frequency picks the periods of a line that has years among its quarters. By default it is the highest.
	Frequency series.Frequency `json:"frequency,omitempty"`
	// Series names a series or a result.
	Series string `json:"series"`
	// Aggregation is needed for a series of a higher frequency than the line's.
	Aggregation series.Aggregation `json:"aggregation,omitempty"`
	// DivideBy changes the units. With 0 they stay.
	DivideBy float64 `json:"divide_by,omitempty"`
}

// File is the path of the workbook for a project in the folder dir.
func (w *Workbook) File(dir string) string { return (&Source{Path: w.Path}).File(dir) }

// WithWorkbook remembers a workbook for a project in the folder dir. Its path is given as the system spells it.
func (p *Project) WithWorkbook(w Workbook, dir string) (*Project, error) {
	next := p.Clone()
	w.Path = sourcePath(w.Path, dir)
	next.Workbook = &w
	return next.settle()
}

func (w *Workbook) rebased(oldDir, newDir string) *Workbook {
	if w == nil {
		return nil
	}
	rebased := *w
	rebased.Path = sourcePath(w.File(oldDir), newDir)
	return &rebased
}

func (w *Workbook) renamed(rename func(string) string) *Workbook {
	if w == nil {
		return nil
	}
	renamed := *w
	renamed.Lines = slices.Clone(w.Lines)
	for i, l := range w.Lines {
		renamed.Lines[i].Series = rename(l.Series)
	}
	return &renamed
}

func (w *Workbook) check() error {
	if w == nil {
		return nil
	}
	if w.Path == "" {
		return errors.New(`"workbook": the key "path" is missing`)
	}
	for i, l := range w.Lines {
		if err := l.check(); err != nil {
			return fmt.Errorf(`"workbook": entry %d of "lines": %w`, i+1, err)
		}
	}
	return nil
}

func (l WorkbookLine) check() error {
	aggregations := []series.Aggregation{"", series.Sum, series.Average, series.First, series.Last}
	switch {
	case l.Sheet == "" || l.Heading == "" || l.Series == "":
		return errors.New(`"sheet", "heading" and "series" are all needed`)
	case l.Occurrence < 0 || l.Occurrence > l.Of || l.Of > 0 && l.Occurrence == 0:
		return errors.New(`"occurrence" must lie between 1 and "of"`)
	case !slices.Contains(aggregations, l.Aggregation):
		return errors.New(`"aggregation" must be sum, average, first or last`)
	}
	return nil
}
