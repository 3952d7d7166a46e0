package cli

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"benchdesk/internal/kind/option"
	"benchdesk/internal/projectfile"
	"benchdesk/project"
	"benchdesk/project/sheet"

	"github.com/spf13/pflag"
)

// importCommand is `benchdesk import`.
type importCommand struct {
	*Program
	json, describe   bool
	into, existing   string
	overrides, links []string
}

// What --existing may do with a name that the project has.
const (
	existingReplace  = "replace"
	existingKeepBoth = "keep-both"
)

func defineImport(p *Program, flags *pflag.FlagSet) action {
	c := &importCommand{Program: p}
	flags.BoolVar(&c.json, "json", false, "print the series as JSON")
	flags.BoolVar(&c.describe, "describe", false, "end the line of each series with its description")
	flags.StringVar(&c.into, "into", "", "add the series to this `project`, which is created if need be")
	flags.StringVar(&c.existing, "existing", "",
		"`what` to do with a name that the project has: replace (its values) or keep-both")
	flags.StringArrayVar(&c.overrides, "for", nil,
		"an override for one sheet or file, as `name:flag=value`, such as Annual:periods=annual. May be repeated.")
	flags.StringArrayVar(&c.links, "link", nil,
		"with --into, link a series of the project to one of the file, as `name=name`, and add none. May be repeated.")
	readingOptions := addReadingFlags(flags)
	return func(_ context.Context, paths []string) error {
		reading, err := readingOptions()
		switch {
		case err != nil:
			return err
		case c.json && c.into != "":
			return usagef("give --json or --into, not both")
		case c.links != nil && (c.into == "" || c.existing != ""):
			return usagef("--link goes with --into, and not with --existing")
		case c.existing != "" && (c.into == "" || c.existing != existingReplace && c.existing != existingKeepBoth):
			return usagef("--existing goes with --into, and is %s or %s", existingReplace, existingKeepBoth)
		}
		list, err := c.read(paths, reading)
		switch {
		case err != nil:
			return err
		case c.json:
			return c.printJSON(list)
		case c.into != "":
			return c.add(list)
		}
		return c.printList(list)
	}
}

// addReadingFlags adds the flags that override how files are read. What it returns gives them once they are parsed.
func addReadingFlags(flags *pflag.FlagSet) func() (sheet.Options, error) {
	var reading sheet.Options
	options := reading.Options()
	settings := addOptionFlags(flags, options)
	return func() (sheet.Options, error) {
		for _, s := range settings() {
			if err := option.Apply(options, s); err != nil {
				return reading, usageError{err}
			}
		}
		return reading, nil
	}
}

// readFile also prints the notes.
func (p *Program) readFile(path string, reading sheet.Options, bySheet ...sheet.Options) (*sheet.Import, error) {
	book, err := sheet.Open(path, reading)
	if err != nil {
		return nil, err
	}
	read, err := book.Read(reading, bySheet...)
	if err != nil {
		return read, err
	}
	for _, note := range append(read.Notes, remedies(read)...) {
		fmt.Fprintf(p.Stderr, "%s: %s\n", path, note)
	}
	return read, nil
}

// read adds a number to a name that an earlier file has.
func (c *importCommand) read(paths []string, reading sheet.Options) ([]project.Series, error) {
	overrides, err := parseOverrides(c.overrides)
	if err != nil {
		return nil, err
	}
	all := &project.Project{}
	for _, path := range paths {
		own, bySheet := overrides.forFile(path, reading)
		read, err := c.readFile(path, own, bySheet...)
		if q, ok := errors.AsType[*sheet.Question](err); ok && len(paths) > 1 {
			flags := flagsFor(filepath.Base(path), q, q.Answers)
			return nil, fmt.Errorf("%s. Correct the file, or use %s", q.Cause, flags)
		}
		if err != nil {
			return nil, err
		}
		overrides.meet(read)
		all.Series = append(all.Series, c.namedApart(path, all, project.Imported(path, own, read.Series))...)
	}
	return all.Series, overrides.checkAllMet()
}

func (c *importCommand) namedApart(place string, p *project.Project, list []project.Series) []project.Series {
	apart := p.NamedApart(list)
	for i, s := range apart {
		if s.Name != list[i].Name {
			fmt.Fprintf(c.Stderr, "%s: the name %q is taken, so this series is called %q.\n", place,
				list[i].Name, s.Name)
		}
	}
	return apart
}

// printList adds descriptions only when asked: names hold spaces, so scripts count the fields from the end.
func (c *importCommand) printList(list []project.Series) error {
	if !c.describe && slices.ContainsFunc(list, func(s project.Series) bool { return s.Description != "" }) {
		fmt.Fprintln(c.Stderr, "The series have descriptions. To list them, use --describe.")
	}
	out := tabwriter.NewWriter(c.Stdout, 0, 0, 2, ' ', 0)
	for _, s := range list {
		fmt.Fprintf(out, "%s\t%s\t%s\t%d missing", oneField(s.Name), s.Freq(), s.Span(), len(s.Where(math.IsNaN)))
		if c.describe && s.Description != "" {
			fmt.Fprint(out, "\t", s.Description)
		}
		fmt.Fprintln(out)
	}
	return out.Flush()
}

// printJSON writes a series a line, as a project file spells it but with no source.
func (c *importCommand) printJSON(list []project.Series) error {
	out := bufio.NewWriter(c.Stdout)
	fmt.Fprint(out, `{"series": [`)
	for i, s := range list {
		line, err := json.Marshal(project.Series{Name: s.Name, Description: s.Description, Series: s.Series})
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s\n %s", strings.Repeat(",", min(i, 1)), line)
	}
	fmt.Fprint(out, "\n]}\n")
	return out.Flush()
}

func (c *importCommand) add(list []project.Series) error {
	p, version, err := projectfile.Open(c.into)
	if errors.Is(err, fs.ErrNotExist) {
		p, err = &project.Project{}, nil
	}
	if err != nil {
		return err
	}
	if c.links != nil {
		list, err = linked(p, list, c.links)
		if err != nil {
			return err
		}
		c.existing = existingReplace
	}
	taken := p.Taken(list)
	switch {
	case c.existing == existingKeepBoth:
		list, taken = c.namedApart(c.into, p, list), nil
	case c.existing == "" && len(taken) > 0:
		const mostListed = 5
		return fmt.Errorf("%s already has %d of these series, such as %q. Use --existing %s or --existing %s",
			c.into, len(taken), taken[:min(len(taken), mostListed)], existingReplace, existingKeepBoth)
	}
	if p, err = p.WithImported(list, filepath.Dir(c.into)); err != nil {
		return fmt.Errorf("%s: %w", c.into, err)
	}
	if err := saveProject(p, c.into, version); err != nil {
		return err
	}
	fmt.Fprintf(c.Stderr, "%s: %d series added, %d replaced.\n", c.into, len(list)-len(taken), len(taken))
	return nil
}

// linked gives the series of the file that the links name, each under the name of the project's series.
func linked(p *project.Project, list []project.Series, links []string) ([]project.Series, error) {
	var chosen []project.Series
	for _, link := range links {
		// Either name may hold "=", as in "2015=100".
		i := slices.IndexFunc(list, func(s project.Series) bool {
			name, ok := strings.CutSuffix(link, "="+s.Name)
			return ok && p.FindSeries(name) != nil
		})
		if i < 0 {
			return nil, fmt.Errorf("--link %s: give a series of the project, then =, then a series of the file", link)
		}
		s := list[i]
		s.Name = strings.TrimSuffix(link, "="+s.Name)
		chosen = append(chosen, s)
	}
	return chosen, nil
}
