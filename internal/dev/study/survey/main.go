// Survey measures, on simulated surveys, how often the bands of a survey model cover the truth, and how the checks
// of small areas fare on clean and on faulty data. It prints the tables of docs/evidence/survey-study.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"slices"
	"strings"

	"benchdesk/internal/kind"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

func main() {
	share := flag.Float64("share", 1, "the share of the usual number of simulated surveys")
	only := flag.String("only", "", "print one table alone: coverage or alarms")
	flag.Parse()
	sets := func(usual int) int { return max(int(*share*float64(usual)), 2) }
	ctx := context.Background()
	if *only != "alarms" {
		if err := printCoverage(ctx, sets); err != nil {
			log.Fatal(err)
		}
	}
	if *only != "coverage" {
		if err := printAlarms(ctx, sets); err != nil {
			log.Fatal(err)
		}
	}
}

// analyse runs one analysis of some series.
func analyse(ctx context.Context, spec kind.Spec, data []project.Series) (*report.Report, error) {
	p := &project.Project{Series: data, Analyses: []project.Analysis{{Name: "study", Spec: spec}}}
	reports, err := analysis.Run(ctx, p)
	if err != nil {
		return nil, err
	}
	if r := reports[0]; r.Status() == report.Failed {
		return nil, errors.New(r.Worst().Text)
	}
	return reports[0], nil
}

// warns reports whether some warning holds all the phrases.
func warns(r *report.Report, phrases ...string) bool {
	return slices.ContainsFunc(r.Messages, func(m report.Message) bool {
		lacks := func(phrase string) bool { return !strings.Contains(m.Text, phrase) }
		return m.Level == report.Warning && !slices.ContainsFunc(phrases, lacks)
	})
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func printHeading(cells ...string) {
	fmt.Println()
	printRow(cells...)
	fmt.Println(strings.Repeat("|---", len(cells)) + "|")
}
