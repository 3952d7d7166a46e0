package smallarea

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"benchdesk/core/bench/areas"
	"benchdesk/core/diagnostics"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/views"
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
		names.Text, within.Text = append(names.Text, a.name), append(within.Text, a.parent.name)
	}
	if r.stages() > 1 {
		columns = slices.Insert(columns, 0, within)
	}
	return report.Table{Title: title, Columns: slices.Insert(columns, 0, names)}
}

// summary gives the mean and the standard deviation of each area's ratios, over the periods that count.
func (r *run) summary(name string, counts func(series.Period) bool, ratios func(s int) series.Series) (means, spreads report.Column) {
	means, spreads = report.Numbers(name, report.Ratio), report.Numbers("Spread", report.Ratio)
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
		means.Numbers, spreads.Numbers = append(means.Numbers, mean), append(spreads.Numbers, spread)
	}
	return means, spreads
}

func (r *run) spreadNote() string {
	return fmt.Sprintf("Each figure is a mean of the ratios, %s by %[1]s, from %s. Its spread is their standard deviation.", r.span.From.Freq.Noun(), r.tabled)
}

// estimateRatios is the paper's Table 3.
func (r *run) estimateRatios(context.Context) (report.Content, error) {
	ratios := func(s int) series.Series { return r.ratio(r.benchmarked[s].Value, r.unbenchmarked[s].Value) }
	inside, insideSpread := r.summary(r.compared.String(), r.compared.Contains, ratios)
	outside, outsideSpread := r.summary("Other periods", func(p series.Period) bool { return r.tabled.Contains(p) && !r.compared.Contains(p) }, ratios)
	table := r.areaTable(fmt.Sprint("Benchmarked over unbenchmarked, ", r.tabled), inside, insideSpread, outside, outsideSpread)
	return report.Content{Tables: []report.Table{table}, Notes: []string{r.spreadNote()}}, nil
}

// stdRatios is the paper's Table 4, with the ratios that its model implies.
func (r *run) stdRatios(context.Context) (report.Content, error) {
	toModel, modelSpread := r.summary("Over unbenchmarked", r.tabled.Contains, func(s int) series.Series {
		return r.ratio(r.benchmarked[s].Std, r.unbenchmarked[s].Std)
	})
	toDirect, directSpread := r.summary("Over direct", r.tabled.Contains, func(s int) series.Series {
		return r.ratio(r.benchmarked[s].Std, r.all[s].sample.StdError)
	})
	table := r.areaTable(fmt.Sprint("SD of the benchmarked estimate, ", r.tabled), toModel, modelSpread, toDirect, directSpread)
	finding := fmt.Sprintf("The benchmarked standard deviations are %s times the unbenchmarked, and %s times the direct. "+
		"The total adds no information to independent areas, so while the models hold, benchmarking cannot lower a standard deviation. "+
		"It buys consistency, and protection when the models break.", rangeText(toModel.Numbers), rangeText(toDirect.Numbers))
	return report.Content{Tables: []report.Table{table}, Notes: []string{finding, r.spreadNote()}}, nil
}

func rangeText(values []float64) string {
	return fmt.Sprintf("%.2f to %.2f", floats.Min(values), floats.Max(values))
}

// glsRatios is the paper's Table 2.
func (r *run) glsRatios(ctx context.Context) (content report.Content, err error) {
	gls := make([]areas.Estimates, len(r.all))
	for s := range gls {
		if gls[s], err = r.models[s].GLS(ctx); err != nil {
			return content, err
		}
	}
	signal, signalSpread := r.summary("Estimate", r.tabled.Contains, func(s int) series.Series { return r.ratio(gls[s].Std, r.unbenchmarked[s].Std) })
	trend, trendSpread := r.summary("Trend", r.tabled.Contains, func(s int) series.Series {
		return r.ratio(gls[s].Components[trendComponent].Std, r.unbenchmarked[s].Components[trendComponent].Std)
	})
	table := r.areaTable(fmt.Sprint("SD of the GLS filter over the optimal, ", r.tabled), signal, signalSpread, trend, trendSpread)
	return report.Content{Tables: []report.Table{table}, Notes: []string{r.spreadNote()}}, nil
}

func (r *run) stageTable(context.Context) (report.Content, error) {
	parents, stages, members := report.Texts("Benchmark"), report.Numbers("Stage", report.Integer), report.Texts("Areas")
	filtered, history := report.Texts("Miss, filtered"), report.Texts("Miss, history")
	for k := range r.groups {
		parent := r.parentOf(k)
		var names []string
		for _, a := range parent.members {
			names = append(names, a.name)
		}
		parents.Text, members.Text = append(parents.Text, parent.name), append(members.Text, strings.Join(names, ", "))
		stages.Numbers = append(stages.Numbers, float64(parent.stage+1))
		filtered.Text = append(filtered.Text, fmt.Sprintf("%.0e", r.largestMiss(k, r.benchmarkedValue)))
		history.Text = append(history.Text, fmt.Sprintf("%.0e", r.largestMiss(k, r.historyValue)))
	}
	notes := []string{"A miss is the largest distance from the benchmark, as a share of it. Anything below 1e-09 is rounding."}
	if r.spec.Total == "" {
		notes = append(notes, "The first stage's standard deviations count the models' errors, the survey errors and the error of the total. Parameters are taken as known.")
	}
	if r.stages() > 1 || r.spec.Total != "" {
		notes = append(notes, stageVariances)
	}
	return report.Content{Tables: []report.Table{{Title: "Stages", Columns: []report.Column{parents, stages, filtered, history, members}}}, Notes: notes}, nil
}

func (r *run) parameterTable(ctx context.Context) (report.Content, error) {
	var columns []report.Column
	var names []survey.Name
	serial, remarks := report.Numbers("Ljung-Box p", report.Probability), report.Texts("Model")
	for s, fit := range r.fits {
		for k, p := range fit.Parameters {
			if !slices.Contains(names, p.Name) {
				names = append(names, p.Name)
				columns = append(columns, report.Numbers(r.spec.ParameterLabel(p.Name), report.Aligned, slices.Repeat([]float64{math.NaN()}, len(r.fits))...))
			}
			columns[slices.Index(names, p.Name)].Numbers[s] = fit.Values[k]
		}
		system, err := fit.Model.System()
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return report.Content{}, err
		}
		residuals := slices.DeleteFunc(system.Estimate(fit.Values).Residuals()[0].Values, math.IsNaN)
		lags := views.TestedLags(r.span.From.Freq, len(residuals))
		serial.Numbers = append(serial.Numbers, diagnostics.LjungBox(residuals, lags, min(max(len(fit.Values)-1, 0), lags-1)).PValue)
		switch {
		case r.all[s].own != nil:
			remarks.Text = append(remarks.Text, "its own")
		case fit.Converged:
			remarks.Text = append(remarks.Text, "shared")
		default:
			remarks.Text = append(remarks.Text, "shared, not settled")
		}
	}
	return report.Content{
		Tables: []report.Table{r.areaTable("Parameters", append(columns, serial, remarks)...)},
		Notes:  []string{"A p below 0.01 says that an area's prediction errors are autocorrelated: look into it with a survey model of its own."},
	}, nil
}
