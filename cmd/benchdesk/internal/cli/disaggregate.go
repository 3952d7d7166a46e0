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
		work := &project.Project{}
		if work.Series, err = p.readInputs(s, paths, reading); err != nil {
			return err
		}
		work.Analyses = []project.Analysis{{Name: s.Target, Spec: s}}
		reports, err := analysis.Run(ctx, work)
		if err != nil {
			return err
		}
		if p.printMessages(ctx, new(analysis.Runner), work, reports) {
			return errReported
		}
		fmt.Fprintln(p.Stderr, reports[0].Verdict)
		estimate, _ := reports[0].Result("estimate")
		std, _ := reports[0].Result("std")
		table := report.SeriesTable("", report.Series{Label: "estimate", Series: estimate}, report.Series{Label: "std", Series: std})
		table.Columns[0].Name = "period"
		return sheet.WriteCSV(p.Stdout, table)
	}
}

// readInputs finds the target in the first file and the indicators in the last. A file's only series needs no naming.
func (p *Program) readInputs(s *disaggregation.Spec, paths []string, reading sheet.Options) ([]project.Series, error) {
	files := make([]*sheet.Import, len(paths))
	for i, path := range paths {
		var err error
		if files[i], err = p.readFile(path, reading); err != nil {
			return nil, err
		}
	}
	target, err := pick(files[0], paths[0], s.Target, "--target")
	if err != nil {
		return nil, err
	}
	s.Target = target.Name
	if len(paths) == 2 && s.Indicators == nil {
		s.Indicators = []string{""}
	}
	inputs := []project.Series{target}
	for i, name := range s.Indicators {
		indicator, err := pick(files[len(files)-1], paths[len(paths)-1], name, "--indicators")
		if err != nil {
			return nil, err
		}
		if indicator.Name == target.Name {
			indicator.Name += " (indicator)"
		}
		s.Indicators[i], inputs = indicator.Name, append(inputs, indicator)
	}
	return inputs, nil
}

func pick(file *sheet.Import, path, name, flag string) (project.Series, error) {
	const mostListed = 20
	var names []string
	for _, s := range file.Series {
		if s.Name == name || name == "" && len(file.Series) == 1 {
			return project.Series{Name: s.Name, Series: s.Series}, nil
		}
		names = append(names, s.Name)
	}
	if len(names) > mostListed {
		names = append(names[:mostListed], "...")
	}
	if name == "" {
		return project.Series{}, usagef("%s holds %d series; choose with %s among: %s", path, len(file.Series), flag, strings.Join(names, ", "))
	}
	return project.Series{}, fmt.Errorf("%s has no series %q; it has: %s", path, name, strings.Join(names, ", "))
}
