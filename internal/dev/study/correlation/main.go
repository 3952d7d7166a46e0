// Command correlation measures the 95% bands of the changing correlation on simulated data, by running the analysis
// as a user would. It prints the table of docs/evidence/correlation-bands.md.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/stat"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kinds/correlation"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/internal/parallel"
	"benchdesk/internal/stats/varying"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

const periods = 200

var cases = []struct {
	label   string
	process varying.Process
}{
	{"Constant, 0.9", varying.Constant},
	{"Constant, 0.5", varying.Moderate},
	{"Step", varying.Break},
	{"Sine", varying.Sine},
}

var columns = []struct {
	heading  string
	decimals int
	measure  func(*report.Report) float64
}{
	{"Smoother covers, %", 1, func(r *report.Report) float64 { return r.Figure("coverage_smoothed") }},
	{"Filter covers, %", 1, func(r *report.Report) float64 { return r.Figure("coverage_filtered") }},
	{"Smoother's width", 2, width},
	{"Smoother's MSE", 3, func(r *report.Report) float64 { return r.Figure("mse_smoothed") }},
	{"Change reported, %", 0, func(r *report.Report) float64 { return 100 * r.Figure("changed") }},
}

func width(r *report.Report) float64 {
	lower, _ := r.Result("rho_smoothed_lower")
	upper, _ := r.Result("rho_smoothed_upper")
	return stat.Mean(arith.Minus(upper, lower).Values, nil)
}

func main() {
	sets := flag.Int("sets", 80, "simulated data sets for each course of the correlation")
	seed := flag.Uint64("seed", 1, "the seed of the simulations")
	flag.Parse()

	fmt.Print("| True correlation |")
	for _, column := range columns {
		fmt.Printf(" %s |", column.heading)
	}
	fmt.Printf("\n|%s\n", strings.Repeat("---|", len(columns)+1))
	for k, c := range cases {
		reports := make([]*report.Report, *sets)
		err := parallel.For(context.Background(), *sets, func(i int) (err error) {
			random := rand.New(rand.NewPCG(*seed, uint64(k)<<32|uint64(i)))
			reports[i], err = analyse(c.process, random)
			return err
		})
		if err != nil {
			log.Fatal(err)
		}
		printRow(c.label, reports)
	}
}

// analyse chooses the model of the simulation, and leaves every other option at its default.
func analyse(process varying.Process, random *rand.Rand) (*report.Report, error) {
	rho := process.Path(periods, random)
	m, _ := varying.Simulate(rho, random)
	spec := &correlation.Spec{Truth: "rho", Survey: correlation.Survey{
		Waves: []surveymodel.Wave{{Estimate: "y"}}, Auxiliary: "x", Trend: survey.LocalLevel, Seasonal: new(false),
	}}
	reports, err := analysis.Run(context.Background(), &project.Project{
		Series: []project.Series{
			{Name: "y", Series: m.Survey.Waves[0].Estimate},
			{Name: "x", Series: m.Survey.Auxiliary},
			{Name: "rho", Series: series.Series{Start: m.Survey.Span.From, Values: rho}},
		},
		Analyses: []project.Analysis{{Name: "study", Spec: spec}},
	})
	if err != nil {
		return nil, err
	}
	if reports[0].Status() == report.Failed {
		return nil, fmt.Errorf("%s: %s", process, reports[0].Worst().Text)
	}
	return reports[0], nil
}

// printRow gives each mean over the data sets with its standard error.
func printRow(label string, reports []*report.Report) {
	fmt.Printf("| %s |", label)
	for _, column := range columns {
		values := make([]float64, len(reports))
		for i, r := range reports {
			values[i] = column.measure(r)
		}
		mean, sd := stat.MeanStdDev(values, nil)
		fmt.Printf(" %.*f (%.*f) |", column.decimals, mean, column.decimals, stat.StdErr(sd, float64(len(values))))
	}
	fmt.Println()
}
