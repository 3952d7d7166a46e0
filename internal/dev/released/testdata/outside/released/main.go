// This program was written against release 0.1.0, and is never edited to make a test pass. Its data are made up.
package main

import (
	"context"
	"fmt"
	"log"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/project"
	"benchdesk/project/analysis"
)

const file = `{"format": 1, "analyses": [
	{"name": "Quarters", "kind": "disaggregation", "target": "totals", "indicators": ["output"],
	 "method": "denton-cholette"}]}`

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	ctx := context.Background()
	totals := series.Series{Start: must(series.ParsePeriod("2020")), Values: series.Values{400, 440, 500}}
	output := series.Series{
		Start:  series.NewPeriod(series.Quarterly, 2020, 1),
		Values: series.Values{9, 10, 11, 10, 10, 11, 12, 12, 11, 12, 13, 13},
	}

	result := must(bench.Disaggregate(ctx, bench.Problem{
		Target:      bench.Named{Name: "totals", Series: totals},
		Indicators:  []bench.Named{{Name: "output", Series: output}},
		Frequency:   series.Quarterly,
		Aggregation: series.Sum,
		Method:      bench.Regression,
		Model: bench.Model{
			Residuals:  bench.AR1,
			Objective:  bench.FixedParameters,
			Parameters: []float64{0.5},
			Logs:       bench.NoLogs,
		},
	}))
	fmt.Printf("core: %s %.3f\n", result.Estimate.Start, []float64(result.Estimate.Values))

	p := must(project.Decode([]byte(file)))
	p = must(p.AddSeries(project.Series{Name: "totals", Series: totals}))
	p = must(p.AddSeries(project.Series{Name: "output", Series: output}))
	p = must(p.RenameSeries("output", "production"))
	p = must(project.Decode(must(p.Encode())))
	printRun(ctx, p)

	// The types of a specification and its options have no public names, but their values can be used.
	spec := p.FindAnalysis("Quarters").Spec
	for _, option := range spec.Options(p) {
		if option.Key == "aggregation" {
			fmt.Println(spec.Kind(), option.Key, option.Value(), option.Set("average"), option.Get())
		}
	}
	printRun(ctx, p)
}

func printRun(ctx context.Context, p *project.Project) {
	for _, r := range must(analysis.Run(ctx, p)) {
		estimate, _ := r.Result("estimate")
		fmt.Printf("%s: %s %.3f\n", r.Name, estimate.Start, []float64(estimate.Values))
	}
}
