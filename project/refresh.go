package project

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/project/sheet"
)

// Refreshed is the outcome of reading all sources again.
type Refreshed struct {
	// Project has the new values. A series that could not be read keeps its old ones.
	Project *Project
	// Changes lists the series that changed or could not be read, in the project's order.
	Changes []Change
	// Unchanged counts the other series that have a source.
	Unchanged int
	// Notes are those of the files that changed something or are read only in part, each with the file's name.
	Notes []string
}

// String counts the series, as in "2 series changed, 1 could not be read, 5 unchanged".
func (r *Refreshed) String() string {
	failed := 0
	for _, c := range r.Changes {
		if c.Err != nil {
			failed++
		}
	}
	text := fmt.Sprintf("%d series changed", len(r.Changes)-failed)
	if failed > 0 {
		text += fmt.Sprintf(", %d could not be read", failed)
	}
	return fmt.Sprintf("%s, %d unchanged", text, r.Unchanged)
}

// Change is what a refresh did to one series.
type Change struct {
	Name string
	// Err is why the series could not be read. It then has no other change.
	Err      error
	Old, New series.Series
	// Added periods have a value and had none, Revised ones have another, and Lost ones no longer have any.
	Added, Revised, Lost []series.Period
	// Candidates are series of the file that this one may have been renamed to, the likeliest first. See Relink.
	Candidates []sheet.Series
}

// Periods lists in order all those that changed.
func (c Change) Periods() []series.Period {
	periods := slices.Concat(c.Added, c.Revised, c.Lost)
	slices.SortFunc(periods, series.Period.Sub)
	return periods
}

// String gives the change in words, such as "1 new (2024-Q1), 2 revised (2023-Q3 to 2023-Q4)".
func (c Change) String() string {
	if len(c.Candidates) > 0 {
		return fmt.Sprintf("not refreshed: %v. It may now be called %q", c.Err, c.Candidates[0].Name)
	}
	if c.Err != nil {
		return "not refreshed: " + c.Err.Error()
	}
	var parts []string
	describe := func(periods []series.Period, word string) {
		if len(periods) > 0 {
			parts = append(parts, fmt.Sprintf("%d %s (%s)", len(periods), word, series.Describe(periods)))
		}
	}
	describe(c.Lost, "lost")
	describe(c.Added, "new")
	describe(c.Revised, "revised")
	return strings.Join(parts, ", ")
}

// Refresh reads the sources of a project in the folder dir again, each file once.
// A file or series that cannot be read is a Change with an Err, and does not stop the others.
func (p *Project) Refresh(ctx context.Context, dir string) (*Refreshed, error) {
	r, next := &Refreshed{}, p.Clone()
	files := newSources(p, dir)
	for i, s := range p.Series {
		if s.Source == nil {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		file := files.holding(s.Source)
		c, o := file.change(s), s.Source.Options
		if file.lacks(s.Source) {
			c.Candidates = files.candidates(s)
		}
		changed := len(c.Added)+len(c.Revised)+len(c.Lost) > 0
		// These options can hide a new figure, so that a file seems not to have changed.
		if changed || o.Cells != "" || o.Unreadable != "" || o.Duplicates != "" || o.LeaveOut != "" {
			r.Notes, file.notes = append(r.Notes, file.notes...), nil
		}
		if changed {
			next.Series[i].Series = c.New
		}
		if changed || c.Err != nil {
			r.Changes = append(r.Changes, c)
		} else {
			r.Unchanged++
		}
	}
	next.rememberStale(p, r.Changes)
	var err error
	if r.Project, err = next.settle(); err != nil {
		return nil, err
	}
	return r, nil
}

func (c *Change) compare() {
	for i, x := range c.New.Values {
		p := c.New.Start.Add(i)
		switch old := c.Old.At(p); {
		case math.IsNaN(x) || x == old:
		case math.IsNaN(old):
			c.Added = append(c.Added, p)
		default:
			c.Revised = append(c.Revised, p)
		}
	}
	for i, old := range c.Old.Values {
		if p := c.Old.Start.Add(i); !math.IsNaN(old) && math.IsNaN(c.New.At(p)) {
			c.Lost = append(c.Lost, p)
		}
	}
}
