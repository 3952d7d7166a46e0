package surveymodel

import (
	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
)

// Benchmarking names figures for longer periods that the signal must agree with.
type Benchmarking struct {
	Benchmarks           string             `json:"benchmarks,omitempty"`
	BenchmarkAggregation series.Aggregation `json:"benchmark_aggregation,omitempty"`
	BenchmarkSource      benchmarkSource    `json:"benchmark_source,omitempty"`
	BenchmarkStdErrors   string             `json:"benchmark_std_errors,omitempty"`
}

// benchmarkSource says how the benchmarks are related to the survey.
type benchmarkSource string

const (
	outside       benchmarkSource = "outside"
	outsideBiased benchmarkSource = "outside-biased"
	ownFigures    benchmarkSource = "survey"
)

const benchmarkSection option.Section = "Benchmarks"

var (
	benchmarksOption = benchmarkSection.About("benchmarks", "Benchmarks",
		"Annual figures, from a census or a larger survey, that the signal must agree with.")
	aggregationOption = option.Choice(benchmarkSection.About("benchmark_aggregation", "Benchmarks are",
		"How a benchmark follows from the periods that it covers."),
		series.Average, []option.Item{
			option.Labelled(series.Average, "Averages"),
			option.Labelled(series.Sum, "Sums"),
			option.Labelled(series.First, "First values"),
			option.Labelled(series.Last, "Last values"),
		})
	sourceOption = option.Choice(benchmarkSection.About("benchmark_source", "They come from",
		"A biased survey lies above or below them by a constant. The survey's own averages add no precision."),
		outside, []option.Item{
			option.Labelled(outside, "Another source"),
			option.Labelled(outsideBiased, "Another source; survey biased"),
			option.Labelled(ownFigures, "This survey"),
		})
	benchmarkErrorsOption = benchmarkSection.About("benchmark_std_errors", "Their standard errors",
		"With none, the benchmarks are met exactly.")
)

func (b *Benchmarking) benchmarkOptions() []option.Option {
	const none = "There are no benchmarks."
	given := b.Benchmarks != ""
	return []option.Option{
		option.Series(benchmarksOption, &b.Benchmarks),
		aggregationOption.Bind(&b.BenchmarkAggregation).Only(given, none),
		sourceOption.Bind(&b.BenchmarkSource).Only(given, none),
		option.Series(benchmarkErrorsOption, &b.BenchmarkStdErrors).Only(given, none).
			When(b.BenchmarkSource != ownFigures, "The survey's own figures are met exactly."),
	}
}
