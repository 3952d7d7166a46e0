package project_test

import (
	"context"
	"fmt"
	"log"

	"benchdesk/core/series"
	"benchdesk/project"
	"benchdesk/project/analysis"
	"benchdesk/project/report"
)

// Two invented annual totals are spread over the quarters in proportion to an indicator.
func ExampleNewAnalysis() {
	years := series.Series{Start: series.NewPeriod(series.Annual, 2023, 1), Values: []float64{100, 240}}
	quarters := series.Series{Start: series.NewPeriod(series.Quarterly, 2023, 1),
		Values: []float64{1, 2, 3, 4, 3, 3, 3, 3}}
	a, err := project.NewAnalysis("Sales by quarter", "disaggregation",
		report.Setting{Key: "target", Text: "sales"},
		report.Setting{Key: "indicators", Text: "orders"},
		report.Setting{Key: "preset", Text: "pro-rata"})
	if err != nil {
		log.Fatal(err)
	}
	p := &project.Project{
		Series:   []project.Series{{Name: "sales", Series: years}, {Name: "orders", Series: quarters}},
		Analyses: []project.Analysis{a},
	}
	reports, err := analysis.Run(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	estimate, _ := reports[0].Result("estimate")
	fmt.Printf("%v %.0f\n", estimate.Start, estimate.Values)
	// Output: 2023-Q1 [10 20 30 40 60 60 60 60]
}

func ExampleNewAnalysis_wrongSetting() {
	_, err := project.NewAnalysis("Sales", "disaggregation", report.Setting{Key: "rho", Text: "1.5"})
	fmt.Println(err)
	// Output: analysis "Sales": Rho: 1.5 is not between 0 and 1
}
