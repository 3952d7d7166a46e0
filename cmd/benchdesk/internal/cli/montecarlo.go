package cli

import (
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"time"

	"benchdesk/charts"
	"benchdesk/cmd/benchdesk/internal/montecarlo"
	"benchdesk/core/pf"
	"benchdesk/internal/stats/varying"
	"benchdesk/project/report"

	"github.com/spf13/pflag"
)

func defineMonteCarlo(p *Program, flags *pflag.FlagSet) action {
	var study montecarlo.Study
	var names []string
	for _, process := range montecarlo.Processes {
		names = append(names, string(process))
	}
	flags.IntVar(&study.Replications, "replications", 100,
		"simulated data sets for each process and length; the paper has 500")
	flags.IntVar(&study.Particles, "particles", 5000, "particles in each filter")
	flags.IntVar(&study.Simulations, "simulations", 3, "simulations in each indirect inference")
	flags.Uint64Var(&study.Seed, "seed", 1, "the same seed gives the same table on any number of cores")
	processes := flags.StringSlice("processes", names, "the courses of the true correlation")
	lengths := flags.IntSlice("periods", montecarlo.Lengths, "the lengths of the series")
	flags.BoolVar(&study.KnownOnly, "known", false,
		"run only the random walk, and only the filters that are told its parameters")
	folder := flags.String("figures", "", "also draw the paper's Figures 2 to 4 in this `folder`")
	format := flags.String("format", string(charts.PNG), "the format of the figures: png, svg or pdf")
	return func(ctx context.Context, _ []string) error {
		if study.KnownOnly && !flags.Changed("processes") {
			*processes = []string{string(varying.RandomWalk)}
		}
		cases, err := studyCases(study, *processes, *lengths)
		if err != nil {
			return err
		}
		if *folder == "" {
			_, err := p.runStudy(ctx, study, cases)
			return err
		}
		return p.drawStudy(ctx, study, cases, *folder, *format)
	}
}

// drawStudy makes the folder first, so that a long study is not run in vain.
func (p *Program) drawStudy(
	ctx context.Context, study montecarlo.Study, cases []montecarlo.Case, folder, formatName string,
) error {
	format, err := charts.ParseFormat(formatName)
	switch {
	case err != nil:
		return usagef("--format: %v", err)
	case study.KnownOnly:
		return usagef("--figures shows estimated parameters, so it cannot go with --known")
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	results, err := p.runStudy(ctx, study, cases)
	if err != nil {
		return err
	}
	for _, figure := range study.Figures(results) {
		path := filepath.Join(folder, figure.Name+"."+string(format))
		if err := charts.WriteFile(path, &figure.Chart, report.Style{}, charts.Options{Format: format}); err != nil {
			return err
		}
	}
	return nil
}

func studyCases(study montecarlo.Study, processes []string, lengths []int) (cases []montecarlo.Case, err error) {
	const mostReplications, mostSimulations = 10_000, 200
	switch {
	case study.Replications < 2 || study.Replications > mostReplications:
		return nil, usagef("--replications must be from 2 to %d", mostReplications)
	case study.Particles < 10 || study.Particles > pf.MaxParticles:
		return nil, usagef("--particles must be from 10 to %d", pf.MaxParticles)
	case study.Simulations < 1 || study.Simulations > mostSimulations:
		return nil, usagef("--simulations must be from 1 to %d", mostSimulations)
	}
	for _, periods := range lengths {
		for _, name := range processes {
			switch process := varying.Process(name); {
			case periods < 40 || periods > 2000:
				return nil, usagef("--periods must be from 40 to 2000")
			case !slices.Contains(montecarlo.Processes, process):
				return nil, usagef("the process %q is not one of %v", name, montecarlo.Processes)
			case study.KnownOnly && process != varying.RandomWalk:
				return nil, usagef("--known needs the process %s, the only one with a true step", varying.RandomWalk)
			default:
				cases = append(cases, montecarlo.Case{Process: process, Periods: periods})
			}
		}
	}
	return cases, nil
}

// runStudy prints each case as it ends, so that a study that is stopped keeps what it has done.
func (p *Program) runStudy(
	ctx context.Context, study montecarlo.Study, cases []montecarlo.Case,
) (results []montecarlo.Result, _ error) {
	out := csv.NewWriter(p.Stdout)
	rows := [][]string{{"process", "periods", "replications", "estimator", "measure", "value", "std_error"}}
	var mutex sync.Mutex
	var done, total float64
	for _, c := range cases {
		total += float64(c.Periods * study.Replications)
	}
	start, told := time.Now(), time.Now()
	for _, c := range cases {
		result, err := study.Run(ctx, c, func() {
			mutex.Lock()
			defer mutex.Unlock()
			if done += float64(c.Periods); time.Since(told) > 10*time.Second {
				told = time.Now()
				left := time.Duration(float64(time.Since(start)) * (total - done) / done)
				fmt.Fprintf(p.Stderr, "%.0f%% done, about %s left\n", 100*done/total, left.Round(time.Second))
			}
		})
		if err != nil {
			return nil, err
		}
		if err := out.WriteAll(append(rows, studyRows(study, c, result)...)); err != nil {
			return nil, err
		}
		rows, results = nil, append(results, result)
	}
	return results, nil
}

func studyRows(study montecarlo.Study, c montecarlo.Case, result montecarlo.Result) (rows [][]string) {
	cell := func(x float64) string {
		if math.IsNaN(x) {
			return ""
		}
		return strconv.FormatFloat(x, 'f', 5, 64)
	}
	add := func(estimator, measure string, value, stdError float64) {
		if !math.IsNaN(value) {
			rows = append(rows, []string{
				string(c.Process), strconv.Itoa(c.Periods), strconv.Itoa(study.Replications),
				estimator, measure, cell(value), cell(stdError),
			})
		}
	}
	none := math.NaN()
	for _, a := range result.Estimators {
		add(a.Estimator, "mse of rho", a.Rho.MSE, a.Rho.StdError)
		add(a.Estimator, "squared bias of rho", a.Rho.SquaredBias, none)
		add(a.Estimator, "mse of level", a.Level.MSE, a.Level.StdError)
		add(a.Estimator, "squared bias of level", a.Level.SquaredBias, none)
	}
	const inference = "indirect inference"
	for _, d := range result.Parameters {
		add(inference, "true "+string(d.Name), d.True, none)
		add(inference, "mean "+string(d.Name), d.Mean, d.StdError)
		add(inference, "median "+string(d.Name), d.Median, none)
		add(inference, "share at zero "+string(d.Name), d.Zero, none)
	}
	if !study.KnownOnly {
		add(inference, "share converged", float64(result.Converged)/float64(study.Replications), none)
	}
	return rows
}
