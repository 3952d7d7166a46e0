package survey_test

import (
	"context"
	"fmt"
	"log"

	"benchdesk/core/series"
	"benchdesk/core/survey"
)

// A level that follows a random walk is separated from the sampling error of a quarterly survey.
// The figures are made up.
func ExampleModel_Fit() {
	direct := series.Series{
		Start:  series.NewPeriod(series.Quarterly, 2021, 1),
		Values: []float64{6.1, 5.6, 6.0, 5.3, 5.5, 4.8, 5.1, 4.5, 4.9, 4.4, 4.8, 5.2},
	}
	model := survey.Model{
		Span:  direct.Span(),
		Waves: []survey.Wave{{Estimate: direct, StdError: series.Constant(direct.Span(), 0.3)}},
		Trend: survey.LocalLevel,
	}
	fit, err := model.Fit(context.Background(), survey.Search{}, series.Period{})
	if err != nil {
		log.Fatal(err)
	}
	system, err := model.System()
	if err != nil {
		log.Fatal(err)
	}
	signal := system.Estimate(fit.Values).Smoothed(survey.Component{Part: survey.SignalPart})
	last := direct.End()
	fmt.Printf("the level moves by %.2f a quarter\n", fit.Value(survey.LevelSD))
	fmt.Printf("%v: %.2f with standard error %.2f\n", last, signal.Mean.At(last), signal.Std.At(last))
	// Output:
	// the level moves by 0.26 a quarter
	// 2023-Q4: 4.99 with standard error 0.23
}

// Under the 4-8-4 pattern, samples a month apart share three quarters of their households, and those a year apart half.
func ExampleRotationModel_Autocorrelations() {
	rotation, err := survey.ParseRotation("4-8-4")
	if err != nil {
		log.Fatal(err)
	}
	rho, err := survey.RotationModel{Rotation: rotation, Share: 1}.Autocorrelations(12)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rho)
	// Output: [0.75 0.5 0.25 0 0 0 0 0 0.125 0.25 0.375 0.5]
}
