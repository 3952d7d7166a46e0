// This program makes an analysis without writing JSON. Its data are made up.
package main

import (
	"context"
	"fmt"
	"log"

	"benchdesk/core/series"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	totals := series.Series{Start: must(series.ParsePeriod("2020")), Values: series.Values{400, 440, 500}}
	output := series.Series{
		Start:  must(series.ParsePeriod("2020-Q1")),
		Values: series.Values{9, 10, 11, 10, 10, 11, 12, 12, 11, 12, 13, 13},
	}
	sums := must(project.NewAnalysis("Sums", "disaggregation",
		report.Setting{Key: "target", Text: "totals"},
		report.Setting{Key: "indicators", Text: "output"},
		report.Setting{Key: "method", Text: "denton-cholette"},
	))
	averages := must(sums.With(report.Setting{Key: "aggregation", Text: "average"}))
	averages.Name = "Averages"
	p := &project.Project{
		Series:   []project.Series{{Name: "totals", Series: totals}, {Name: "output", Series: output}},
		Analyses: []project.Analysis{sums, averages},
	}
	p = must(project.Decode(must(p.Encode())))
	for _, r := range must(analysis.Run(context.Background(), p)) {
		estimate, _ := r.Result("estimate")
		fmt.Printf("%s: %s %.3f\n", r.Name, estimate.Start, []float64(estimate.Values))
	}

	_, err := project.NewAnalysis("Typo", "disaggregation", report.Setting{Key: "targte", Text: "totals"})
	fmt.Println("An unknown key is refused:", err != nil)
}
