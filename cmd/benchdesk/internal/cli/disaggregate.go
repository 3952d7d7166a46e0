package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"benchdesk/internal/kind"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
	"benchdesk/project/sheet"

	"github.com/spf13/pflag"
)

func defineDisaggregate(p *Program, flags *pflag.FlagSet) action {
	options := new(disaggregation.Spec).Options(kind.NoData{})
	settings := addOptionFlags(flags, slices.DeleteFunc(options, disaggregation.NeedsProject))
	band := flags.Bool("band", false, "also print the ends of the 95% band, as lower and upper")
	readingOptions := addReadingFlags(flags)
	return func(ctx context.Context, paths []string) error {
		reading, err := readingOptions()
		if err != nil {
			return err
		}
		given, err := kind.With(new(disaggregation.Spec), kind.NoData{}, settings()...)
		if err != nil {
			return usageError{err}
		}
		s := given.(*disaggregation.Spec)
		inputs, err := p.readInputs(s, paths, reading)
		if err != nil {
			return err
		}
		work := &project.Project{Series: inputs, Analyses: []project.Analysis{{Name: s.Target, Spec: s}}}
		reports, err := analysis.Run(ctx, work)
		if err != nil {
			return err
		}
		if p.printMessages(ctx, new(analysis.Runner), work, reports) {
			return errReported
		}
		fmt.Fprintln(p.Stderr, reports[0].Verdict)
		keys := []string{"estimate", "std"}
		if *band {
			keys = append(keys, "lower", "upper")
		}
		return p.printResults(ctx, reports[0], keys)
	}
}

func (p *Program) printResults(ctx context.Context, r *report.Report, keys []string) error {
	var columns []report.Series
	for _, key := range keys {
		result, err := r.Find(ctx, key)
		if err != nil {
			return err
		}
		columns = append(columns, report.Series{Label: key, Series: result.Series})
	}
	table := report.SeriesTable("", columns...)
	table.Columns[0].Name = "period"
	return sheet.WriteCSV(p.Stdout, table)
}

// readInputs finds the target in the first file and the indicators in the last. A file's only series needs no naming.
// It tells the specification their names, and what the target's dates say that its figures cover.
func (p *Program) readInputs(s *disaggregation.Spec, paths []string, reading sheet.Options) ([]project.Series, error) {
	var files []*sheet.Import
	for _, path := range paths {
		file, err := p.readFile(path, reading)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	target, err := pick(files[0], paths[0], s.Target, "--target")
	if err != nil {
		return nil, err
	}
	if target.Doubt != nil {
		return nil, target.Doubt
	}
	s.Target = target.Name
	if target.Covers > 0 && s.Covers == "" {
		s.SetCovers(target.Covers * int(target.Freq()) / 12)
	}
	if len(paths) == 2 && s.Indicators == nil {
		s.Indicators = []string{""}
	}
	inputs := []project.Series{{Name: target.Name, Series: target.Series}}
	for i, name := range s.Indicators {
		indicator, err := pick(files[len(files)-1], paths[len(paths)-1], name, "--indicators")
		if err != nil {
			return nil, err
		}
		if indicator.Name == target.Name {
			indicator.Name += " (indicator)"
		}
		s.Indicators[i] = indicator.Name
		inputs = append(inputs, project.Series{Name: indicator.Name, Series: indicator.Series})
	}
	return inputs, nil
}

// pick finds a series by name, or for "" the only one. What could not be read may be the one that is meant.
func pick(file *sheet.Import, path, name, flag string) (sheet.Series, error) {
	const mostListed = 20
	unread := slices.DeleteFunc(slices.Clone(file.Unread), func(u sheet.Unread) bool { return u.Place == "" })
	var names []string
	for _, s := range file.Series {
		if s.Name == name || name == "" && len(file.Series) == 1 && len(unread) == 0 {
			return s, nil
		}
		names = append(names, s.Name)
	}
	for _, u := range unread {
		if u.Heading == name || name == "" && len(file.Series) == 1 {
			return sheet.Series{}, u.Err
		}
	}
	if len(names) > mostListed {
		names = append(names[:mostListed], "...")
	}
	list := strings.Join(names, ", ")
	if name == "" {
		return sheet.Series{}, usagef("%s holds %d series; choose with %s among: %s",
			path, len(file.Series), flag, list)
	}
	return sheet.Series{}, fmt.Errorf("%s has no series %q; it has: %s", path, name, list)
}
