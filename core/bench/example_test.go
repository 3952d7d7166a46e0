package bench_test

import (
	"context"
	"fmt"
	"log"

	"benchdesk/core/bench"
	"benchdesk/core/series"
)

// Annual totals become quarters that move like an indicator. The figures are made up.
func ExampleDisaggregate() {
	totals := series.Series{Start: series.NewPeriod(series.Annual, 2022, 1), Values: []float64{420, 460}}
	indicator := series.Series{
		Start:  series.NewPeriod(series.Quarterly, 2022, 1),
		Values: []float64{98, 100, 102, 100, 101, 104, 107, 104, 105},
	}
	result, err := bench.Disaggregate(context.Background(), bench.Problem{
		Target:      bench.Named{Name: "output", Series: totals},
		Indicators:  []bench.Named{{Name: "sales", Series: indicator}},
		Frequency:   series.Quarterly,
		Aggregation: series.Sum,
		Method:      bench.DentonCholette,
		Adjustment:  bench.Adjustment{Proportional: true, Differences: 1},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", result.Estimate.Values)
	for _, total := range result.Totals {
		fmt.Printf("%s adds up to %.1f\n", total.Label(), total.Result)
	}
	fmt.Println("extrapolated:", result.Extrapolated()[0].From)
	// Output:
	// [101.7 104.2 107.3 106.8 109.9 114.7 119.1 116.3 117.4]
	// 2022 adds up to 420.0
	// 2023 adds up to 460.0
	// extrapolated: 2024-Q1
}
