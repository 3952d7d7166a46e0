package surveymodel

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

var benchmarksPage = kind.Page{
	ID: "benchmarks", Group: estimatesGroup, Title: "Benchmarks",
	Help: "The signal with and without the benchmarks. " +
		"A surprise is a benchmark less its prediction, in standard deviations, and should seldom exceed 2.",
}

// reportBenchmarks adds their results, their sentence of the verdict and their checks.
func (r *run) reportBenchmarks() {
	all := r.benchmarks
	if all == nil {
		return
	}
	r.Report.Series = append(r.Report.Series,
		report.Series{Key: "unbenchmarked", Label: "Signal without the benchmarks", Series: r.unbenchmarked})
	for _, b := range all.list {
		if b.stdError == 0 {
			span := series.Span{From: b.period, To: b.period}.In(b.counted.From.Freq)
			r.Report.Totals = append(r.Report.Totals,
				report.Total{Key: "smoothed", Span: span, Aggregation: all.aggregation, Value: b.value})
		}
	}
	verb := "meets"
	if len(r.Report.Totals) < len(all.list) {
		verb = "takes in"
	}
	r.Report.Verdict += fmt.Sprintf(" The signal %s the benchmarks up to %s.", verb, all.list[len(all.list)-1].period)
	if bias, last := r.output(surveyBias).smoothed, r.model.Span.To; bias.Mean.Len() > 0 {
		std := bias.Std.At(last)
		r.Report.Verdict += fmt.Sprintf(" The survey's bias is %s, with a standard deviation of %s.",
			words.ToPrecision(bias.Mean.At(last), std), words.ToPrecision(std, std))
	}
	r.checkOwnBenchmarks()
	r.checkSurprises()
}

// repeatSurvey reports whether there are several benchmarks to compare, and all lie closer to the survey's own
// figures than its errors would let an independent source.
func (r *run) repeatSurvey() bool {
	const closeness = 0.1
	variances, compared := r.directStd.Map(func(x float64) float64 { return x * x }), 0
	for _, b := range r.benchmarks.list {
		gap := math.Abs(b.value - b.of(r.direct))
		if gap > closeness*math.Sqrt(b.weight*b.of(variances)) {
			return false
		}
		if arith.IsKnown(gap) {
			compared++
		}
	}
	return compared > 1
}

func (r *run) checkOwnBenchmarks() {
	if r.benchmarksAreOwn() || !r.repeatSurvey() {
		return
	}
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: report.SuspectInput, Option: sourceOption.Key, View: benchmarksPage.ID,
		Text: fmt.Sprintf("The benchmarks repeat the survey: %q has its own figures, and so its errors. "+
			"Taken as another source, they make the standard deviations too small.", r.benchmarks.name),
		Fix: sourceOption.Fix("They come from this survey", string(ownFigures)),
	})
}

func (r *run) checkSurprises() {
	const largest, significance = 4, 0.001
	var worst benchmark
	var count, squares float64
	for _, b := range r.benchmarks.list {
		if !arith.IsKnown(b.surprise) {
			continue
		}
		count++
		squares += b.surprise * b.surprise
		if math.Abs(b.surprise) > math.Abs(worst.surprise) {
			worst = b
		}
	}
	if count == 0 || r.benchmarksAreOwn() && r.repeatSurvey() {
		return
	}
	if math.Abs(worst.surprise) <= largest && (distuv.ChiSquared{K: count}).Survival(squares) >= significance {
		return
	}
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: report.SuspectInput, Option: benchmarksOption.Key, View: benchmarksPage.ID,
		Text: fmt.Sprintf("The benchmarks and the survey disagree by more than their errors allow: "+
			"for %s, %q has %s and the survey's model %s. "+
			"Check the units, or give the benchmarks standard errors.",
			worst.period, r.benchmarks.name, words.Rounded(worst.value, 5),
			words.Rounded(worst.of(r.unbenchmarked), 5)),
		Fix: r.benchmarkRemedy(worst),
	})
}

// benchmarkRemedy reads sums as averages or the reverse if that comes closer, and otherwise allows for a bias.
func (r *run) benchmarkRemedy(worst benchmark) *report.Fix {
	gap := func(a series.Aggregation) float64 {
		modelled := r.unbenchmarked.Total(series.Span{From: worst.period, To: worst.period}, a)
		return math.Abs(math.Log(worst.value / modelled))
	}
	for _, other := range []series.Aggregation{series.Sum, series.Average} {
		if gap(other) < gap(r.benchmarks.aggregation)/2 {
			return aggregationOption.Fix("They are "+words.LowerFirst(aggregationOption.LabelOf(other)), string(other))
		}
	}
	if r.spec.BenchmarkSource == outsideBiased {
		return nil
	}
	return sourceOption.Fix("Allow for a bias in the survey", string(outsideBiased))
}

func (r *run) benchmarkView() {
	if r.benchmarks == nil {
		return
	}
	r.View(benchmarksPage, func(context.Context) (report.Content, error) {
		list := r.benchmarks.list
		levels := series.Missing(series.Span{From: list[0].period, To: list[len(list)-1].period})
		for _, b := range list {
			levels.Values[b.period.Sub(levels.Start)] = b.value / (b.weight * float64(b.counted.Len()))
		}
		panel := report.Panel{Lines: []report.Line{
			{Name: "Signal", Series: r.output(signal).smoothed.Mean, Role: report.Main},
			{Name: "Without the benchmarks", Series: r.unbenchmarked, Mark: report.Dashed},
			{Name: "Benchmark", Series: levels, Mark: report.Steps},
		}}
		return levelsContent(panel, r.benchmarkTable()), nil
	})
}

func (r *run) benchmarkTable() report.Table {
	periods := report.Texts("Period")
	for _, b := range r.benchmarks.list {
		periods.Text = append(periods.Text, b.period.String())
	}
	column := func(name string, of func(benchmark) float64) report.Column {
		c := report.Numbers(name, report.Aligned)
		for _, b := range r.benchmarks.list {
			c.Numbers = append(c.Numbers, of(b))
		}
		return c
	}
	return report.Table{Title: "Benchmarks", Columns: []report.Column{
		periods,
		column("Benchmark", func(b benchmark) float64 { return b.value }),
		column("Its standard error", func(b benchmark) float64 { return b.stdError }),
		column("Signal", func(b benchmark) float64 { return b.of(r.output(signal).smoothed.Mean) }),
		column("Without the benchmarks", func(b benchmark) float64 { return b.of(r.unbenchmarked) }),
		column("Survey", func(b benchmark) float64 { return b.of(r.direct) }),
		column("Surprise", func(b benchmark) float64 { return b.surprise }),
	}}
}
