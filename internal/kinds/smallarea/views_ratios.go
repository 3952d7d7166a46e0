package smallarea

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/report"
)

// ratio is missing where the denominator is not positive.
func (r *run) ratio(above, below []float64) series.Series {
	return r.dated(above).Combine(r.dated(below), func(a, b float64) float64 {
		if !(b > 0) {
			return math.NaN()
		}
		return a / b
	})
}

// areaTable starts a table with a row for each area.
func (r *run) areaTable(title string, columns ...report.Column) report.Table {
	names, within := report.Texts("Area"), report.Texts("Within")
	for _, a := range r.all {
		names.Text = append(names.Text, a.name)
		within.Text = append(within.Text, a.parent.name)
	}
	if r.stages() > 1 {
		columns = slices.Insert(columns, 0, within)
	}
	return report.Table{Title: title, Columns: slices.Insert(columns, 0, names)}
}

// summary has two columns: the mean and the standard deviation of each area's ratios, over the periods that count.
func (r *run) summary(name string, counts func(series.Period) bool, ratios func(s int) series.Series) []report.Column {
	means, spreads := report.Numbers(name, report.Ratio), report.Numbers("Spread", report.Ratio)
	for s := range r.all {
		var values []float64
		all := ratios(s)
		for _, p := range all.Where(arith.IsKnown) {
			if counts(p) {
				values = append(values, all.At(p))
			}
		}
		mean, spread := stat.MeanStdDev(values, nil)
		if len(values) < 2 {
			spread = math.NaN()
		}
		means.Numbers = append(means.Numbers, mean)
		spreads.Numbers = append(spreads.Numbers, spread)
	}
	return []report.Column{means, spreads}
}

// ratioContent is a table of summaries, with the note that explains them.
func (r *run) ratioContent(title string, summaries ...[]report.Column) report.Content {
	table := r.areaTable(fmt.Sprint(title, ", ", r.tabled), slices.Concat(summaries...)...)
	note := fmt.Sprintf("Each figure is a mean of the ratios, %s by %[1]s, from %s. "+
		"Its spread is their standard deviation.", r.freq().Noun(), r.tabled)
	return report.Content{Tables: []report.Table{table}, Notes: []string{note}}
}

// estimateRatios is Table 3 of Pfeffermann and Tiller (2005).
func (r *run) estimateRatios(context.Context) (report.Content, error) {
	ratios := func(s int) series.Series { return r.ratio(r.benchmarked[s].Value, r.unbenchmarked[s].Value) }
	other := func(p series.Period) bool { return r.tabled.Contains(p) && !r.compared.Contains(p) }
	inside := r.summary(r.compared.String(), r.compared.Contains, ratios)
	outside := r.summary("Other periods", other, ratios)
	return r.ratioContent("Benchmarked over unbenchmarked", inside, outside), nil
}

// stdRatios is their Table 4, with the ratios that their model implies.
func (r *run) stdRatios(context.Context) (report.Content, error) {
	toModel := r.summary("Over unbenchmarked", r.tabled.Contains, func(s int) series.Series {
		return r.ratio(r.benchmarked[s].Std, r.unbenchmarked[s].Std)
	})
	toDirect := r.summary("Over direct", r.tabled.Contains, func(s int) series.Series {
		return r.ratio(r.benchmarked[s].Std, r.all[s].sample.StdError)
	})
	finding := fmt.Sprintf("The benchmarked standard deviations are %s times the unbenchmarked, "+
		"and %s times the direct. The total adds no information to independent areas, "+
		"so while the models hold, benchmarking cannot lower a standard deviation. "+
		"It buys consistency, and protection when the models break.",
		rangeText(toModel[0].Numbers), rangeText(toDirect[0].Numbers))
	content := r.ratioContent("SD of the benchmarked estimate", toModel, toDirect)
	content.Notes = slices.Insert(content.Notes, 0, finding)
	return content, nil
}

func rangeText(values []float64) string {
	return fmt.Sprintf("%.2f to %.2f", floats.Min(values), floats.Max(values))
}

// glsRatios is their Table 2.
func (r *run) glsRatios(ctx context.Context) (report.Content, error) {
	var gls []areas.Estimates
	for s := range r.models {
		e, err := r.models[s].GLS(ctx)
		if err != nil {
			return report.Content{}, err
		}
		gls = append(gls, e)
	}
	signal := r.summary("Estimate", r.tabled.Contains, func(s int) series.Series {
		return r.ratio(gls[s].Std, r.unbenchmarked[s].Std)
	})
	trend := r.summary("Trend", r.tabled.Contains, func(s int) series.Series {
		return r.ratio(gls[s].Components[trendComponent].Std, r.unbenchmarked[s].Components[trendComponent].Std)
	})
	return r.ratioContent("SD of the GLS filter over the optimal", signal, trend), nil
}
