package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"time"
	"unicode"

	"benchdesk/charts"
	"benchdesk/internal/atomicfile"
	"benchdesk/internal/export"
	"benchdesk/internal/export/html"
	"benchdesk/internal/export/workbook"
	"benchdesk/internal/projectfile"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"

	"github.com/spf13/pflag"
)

const manyAnalyses = 5000

// runCommand is `benchdesk run`.
type runCommand struct {
	*Program
	json, refresh, rank, worstFirst, save bool
	xlsx, tables, html, charts, format    string
	fill, template                        string
	compare, freeze                       string
	only                                  []string

	path    string
	project *project.Project
	// version is that of the project's file, if it is to be saved.
	version atomicfile.Version
	guard   *projectfile.Guard
}

func defineRun(p *Program, flags *pflag.FlagSet) action {
	c := &runCommand{Program: p}
	flags.BoolVar(&c.json, "json", false, "print the results as JSON")
	flags.StringVar(&c.xlsx, "xlsx", "", "write a workbook to this `file`")
	flags.StringVar(&c.tables, "tables", "", "write a workbook of the tables alone to this `file`")
	flags.StringVar(&c.fill, "fill", "", "write a filled copy of the office's own workbook to this `file`")
	flags.StringVar(&c.template, "template", "",
		"the office's own `workbook`, in place of the one that the project remembers")
	flags.StringVar(&c.html, "html", "", "write a printable report to this `file`")
	flags.StringVar(&c.charts, "charts", "", "write every chart into this `folder`")
	flags.StringVar(&c.format, "format", "", "the `format` of the charts: png (the default), svg or pdf")
	flags.StringArrayVar(&c.only, "only", nil, "run only the `analysis` of this name; may be repeated")
	flags.BoolVar(&c.refresh, "refresh", false, "first read the source files again")
	flags.StringVar(&c.compare, "compare", "", "compare with this `release` instead of the project's choice")
	flags.BoolVar(&c.rank, "rank", false,
		"compare the methods for each disaggregation, and warn where another is clearly better")
	flags.BoolVar(&c.worstFirst, "worst-first", false, "order the analyses by the gravity of their messages")
	flags.StringVar(&c.freeze, "freeze", "", "save the results in the project as a release of this `name`")
	flags.BoolVar(&c.save, "save", false, "save refreshed series and finished long runs in the project")
	return c.run
}

func (c *runCommand) run(ctx context.Context, arguments []string) error {
	var format charts.Format
	var err error
	if c.format != "" {
		if format, err = charts.ParseFormat(c.format); err != nil {
			return usageError{err}
		}
		if c.charts == "" {
			return usagef("--format goes with --charts")
		}
	}
	if c.freeze != "" && c.only != nil {
		return usagef("--freeze releases the whole project, so it does not go with --only")
	}
	c.path = arguments[0]
	if err := c.open(); err != nil {
		return err
	}
	if len(c.project.Analyses) > manyAnalyses {
		// Every result stays in memory until it is written, so Go's habit of doubling the heap costs much.
		defer debug.SetGCPercent(debug.SetGCPercent(50))
	}
	unread := c.refreshSources(ctx)
	compared := c.project.Clone()
	if c.compare != "" {
		compared.Review.CompareWith = c.compare
	}
	request := analysis.Request{Rank: c.rank, Progress: c.progress()}
	request.Only, request.Derived = c.wanted()
	runner := new(analysis.Runner)
	results, err := runner.Run(ctx, compared, request)
	if err != nil {
		return err
	}
	reports := analysis.Reports(results)
	if c.worstFirst {
		slices.SortStableFunc(reports, report.WorseFirst)
	}
	failed := c.printMessages(ctx, runner, compared, reports)
	faults := errors.Join(unread, c.print(reports), c.export(ctx, reports, format), c.fillCopy(ctx, reports))
	if err := errors.Join(faults, c.store(results, failed || faults != nil)); err != nil {
		return err
	}
	if failed {
		return errReported
	}
	return nil
}

func (c *runCommand) open() (err error) {
	if c.saves() {
		c.project, c.version, err = projectfile.Open(c.path)
	} else {
		c.project, err = project.Open(c.path)
	}
	if err != nil {
		return err
	}
	remembered := projectfile.NewGuard(c.project, c.path)
	if err := c.useTemplate(); err != nil {
		return err
	}
	c.guard = projectfile.NewGuard(c.project, c.path)
	for _, output := range []string{c.xlsx, c.tables, c.html, c.fill} {
		if err := cmp.Or(c.guard.Check(output), remembered.Check(output)); output != "" && err != nil {
			return usageError{err}
		}
	}
	if c.xlsx != "" && c.xlsx == c.html && c.xlsx != os.DevNull {
		return usagef("--xlsx and --html name the same file")
	}
	if c.tables != "" && (c.tables == c.xlsx || c.tables == c.html) && c.tables != os.DevNull {
		return usagef("--tables needs a file of its own")
	}
	if c.compare != "" && c.project.FindRelease(c.compare) == nil {
		return fmt.Errorf("%s has no release %q", c.path, c.compare)
	}
	if c.freeze != "" && c.project.FindRelease(c.freeze) != nil {
		return fmt.Errorf("%s already has a release %q", c.path, c.freeze)
	}
	return c.checkFill()
}

// wanted sorts the names of --only into analyses and derived series. Without it, everything is wanted.
func (c *runCommand) wanted() (analyses, derived []string) {
	all := c.project.DerivedNames()
	if c.only == nil {
		return nil, all
	}
	analyses = []string{}
	for _, name := range c.only {
		if c.project.FindAnalysis(name) == nil && slices.Contains(all, name) {
			derived = append(derived, name)
		} else {
			analyses = append(analyses, name)
		}
	}
	return analyses, derived
}

func (c *runCommand) saves() bool { return c.save || c.freeze != "" }

// refreshSources returns an error if any source could not be read. Its series keep their old values.
func (c *runCommand) refreshSources(ctx context.Context) error {
	if !c.refresh {
		return nil
	}
	refreshed, err := c.project.Refresh(ctx, filepath.Dir(c.path))
	if err != nil {
		return err
	}
	c.project = refreshed.Project
	for _, note := range refreshed.Notes {
		fmt.Fprintln(c.Stderr, note)
	}
	for _, change := range refreshed.Changes {
		fmt.Fprintf(c.Stderr, "%s: %v\n", change.Name, change)
		if change.Err != nil {
			err = errors.New("some series could not be refreshed, and were used with their old values")
		}
	}
	return err
}

// progress prints a line now and then, and nothing for a short run.
func (p *Program) progress() func(analysis.Progress) {
	const interval = 5 * time.Second
	last := time.Now()
	return func(now analysis.Progress) {
		if time.Since(last) > interval {
			last = time.Now()
			fmt.Fprintf(p.Stderr, "%3.0f%% %s\n", 100*now.Fraction, now.Stage)
		}
	}
}

func (c *runCommand) print(reports []*report.Report) error {
	if c.json {
		return report.WriteJSON(c.Stdout, reports)
	}
	out := bufio.NewWriter(c.Stdout)
	for _, r := range reports {
		if r.Kind == report.FormulaKind && r.Status() == report.OK {
			continue // Scripts count on a line an analysis.
		}
		fmt.Fprintf(out, "%s\t%s\t%s\n", oneField(r.Name), r.Status(), oneField(export.Finding(r)))
	}
	return out.Flush()
}

// oneField makes a space of whatever would end a field or a line of the output.
func oneField(text string) string {
	return strings.Map(func(c rune) rune {
		if unicode.In(c, unicode.Cc, unicode.Zl, unicode.Zp) {
			return ' '
		}
		return c
	}, text)
}

// export writes each output that was asked for, whatever becomes of the others.
func (c *runCommand) export(ctx context.Context, reports []*report.Report, format charts.Format) error {
	options := export.For(c.project, strings.TrimSuffix(filepath.Base(c.path), project.Extension))
	var errs []error
	if c.xlsx != "" {
		write := func(w io.Writer) error { return workbook.Write(ctx, w, reports, options) }
		errs = append(errs, c.guard.Write(c.xlsx, write))
	}
	if c.tables != "" {
		write := func(w io.Writer) error { return workbook.WriteTables(ctx, w, reports, options) }
		errs = append(errs, c.guard.Write(c.tables, write))
	}
	if c.html != "" {
		write := func(w io.Writer) error { return html.Write(ctx, w, reports, options) }
		errs = append(errs, c.guard.Write(c.html, write))
	}
	if c.charts != "" {
		_, err := charts.Folder{
			Path: c.charts, Options: charts.Options{Format: format}, Costly: len(reports) <= export.MostCostly,
			Styles: func(analysis string) map[string]report.Style { return options.Styles[analysis] },
			Check:  c.guard.Check,
		}.Write(ctx, reports)
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

// store saves the project if that was asked for. An unattended job does not release a round with faults in it.
func (c *runCommand) store(results []analysis.Result, faulty bool) (err error) {
	if !c.saves() {
		return nil
	}
	p := analysis.Keep(c.project, results)
	if c.freeze != "" {
		if faulty {
			return fmt.Errorf("the release %q was not made and the project not saved, because of the failures above",
				c.freeze)
		}
		if p, _, err = analysis.Freeze(p, c.freeze, results); err != nil {
			return err
		}
	}
	return saveProject(p, c.path, c.version)
}

func saveProject(p *project.Project, path string, known atomicfile.Version) error {
	_, err := atomicfile.Update(path, known, p.EncodeTo)
	if errors.Is(err, atomicfile.ErrChanged) {
		return fmt.Errorf("%w. Their work is kept, and this command has saved nothing in it: run it again", err)
	}
	return err
}
