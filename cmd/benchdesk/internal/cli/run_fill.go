package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"benchdesk/internal/export/fill"
	"benchdesk/project"
	"benchdesk/project/report"
)

// useTemplate puts the workbook of --template in the project, where the guard then protects it.
func (c *runCommand) useTemplate() (err error) {
	if c.template == "" {
		return nil
	}
	var workbook project.Workbook
	if c.project.Workbook != nil {
		workbook = *c.project.Workbook
	}
	workbook.Path = c.template
	c.project, err = c.project.WithWorkbook(workbook, filepath.Dir(c.path))
	return err
}

// checkFill refuses a wrong call before anything is run.
func (c *runCommand) checkFill() error {
	switch {
	case c.fill == "" && c.template != "":
		return usagef("--template goes with --fill")
	case c.fill == "":
		return nil
	case c.only != nil:
		return usagef("--fill needs the whole project, so it does not go with --only")
	case c.project.Workbook == nil:
		return usagef("%s remembers no workbook to fill: match one in the window, or name it with --template", c.path)
	case c.fill == os.DevNull:
		return nil
	case c.fill == c.xlsx || c.fill == c.tables || c.fill == c.html:
		return usagef("--fill needs a file of its own")
	}
	if extension := filepath.Ext(c.project.Workbook.Path); !strings.EqualFold(filepath.Ext(c.fill), extension) {
		return usagef("the copy must end in %s as the workbook does, or Excel would not open it", extension)
	}
	return nil
}

func (c *runCommand) fillCopy(ctx context.Context, reports []*report.Report) error {
	if c.fill == "" {
		return nil
	}
	if len(c.project.Workbook.Lines) == 0 {
		if err := c.matchTemplate(ctx, reports); err != nil {
			return err
		}
	}
	filled, err := fill.Fill(ctx, fill.NewFigures(c.project, reports), filepath.Dir(c.path))
	if err != nil {
		return err
	}
	err = c.guard.Write(c.fill, func(w io.Writer) error {
		_, err := w.Write(filled.Data)
		return err
	})
	if err != nil {
		return err
	}
	fmt.Fprintf(c.Stderr, "%s: %s\n", c.fill, filled.Summary)
	for _, text := range filled.Warnings {
		fmt.Fprintf(c.Stderr, "%s: warning: %s\n", c.fill, text)
	}
	for _, text := range filled.Notes {
		fmt.Fprintf(c.Stderr, "%s: note: %s\n", c.fill, text)
	}
	return nil
}

// matchTemplate takes the proposals that are not in doubt, and prints them all.
func (c *runCommand) matchTemplate(ctx context.Context, reports []*report.Report) error {
	for _, r := range reports {
		if r.Status() == report.Failed { // Its lines would get no series, or the wrong one.
			return fmt.Errorf("the workbook was not matched, because %q has failed", r.Name)
		}
	}
	workbook := *c.project.Workbook
	match, err := fill.NewMatch(ctx, workbook.File(filepath.Dir(c.path)), fill.NewFigures(c.project, reports), nil)
	if err != nil {
		return err
	}
	for _, r := range match.Rows {
		line := fmt.Sprintf("%q (%s)", r.Title(), r.Place())
		if remark, _ := r.Remark(); r.Ticked {
			fmt.Fprintf(c.Stderr, "%s is filled from %q.\n", line, r.Series)
		} else if r.Series != "" {
			fmt.Fprintf(c.Stderr, "%s is not filled, as %q is in doubt. %s\n", line, r.Series, remark)
		}
	}
	workbook.Lines = match.Lines()
	if first := match.Rows[0]; workbook.Lines == nil {
		return fmt.Errorf("no line of %s matches a series beyond doubt, so match it in the window. "+
			"Its first was read as %q (%s), with %v periods", workbook.Path, first.Heading, first.Place(), first.Frequency)
	}
	c.project = c.project.Clone()
	c.project.Workbook = &workbook
	return nil
}
