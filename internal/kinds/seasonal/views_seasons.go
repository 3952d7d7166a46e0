package seasonal

import (
	"context"
	"fmt"
	"math"
	"time"

	"benchdesk/core/diagnostics"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/views"
	"benchdesk/internal/stats/adjust"
	"benchdesk/internal/stats/seasonality"
	"benchdesk/project/report"
)

const seasonGroup = "Seasons"

var (
	patternPage = kind.Page{
		ID: "pattern", Group: seasonGroup, Title: "Seasonal pattern",
		Help: "Each month or quarter from the first year to the last, without the calendar. The dots add " +
			"the irregular: a run of them on one side of the line is a change that the pattern is slow to follow.",
	}
	spectraPage = kind.Page{
		ID: "spectra", Group: seasonGroup, Title: "Spectra",
		Help: "The strength of each cycle in the changes, with outliers out. " +
			"The peaks on the dashed lines should be gone after adjustment; dips there are normal.",
	}
	testsPage = kind.Page{
		ID: "seasonality-tests", Group: seasonGroup, Title: "What is left",
		Help: "Tests before and after adjustment, with outliers out. A p-value under 0.01 is a clear sign.",
	}
	projectedPage = kind.Page{
		ID: "projected", Group: seasonGroup, Title: "Projected factors",
		Help: "The seasonal and calendar effects to come. " +
			"In logs, divide a new figure by its factor; in levels, subtract it.",
	}
)

func (r *run) seasonViews() {
	if r.isSeasonal() {
		r.View(patternPage, func(context.Context) (report.Content, error) { return r.patternContent(), nil })
	}
	if !r.fit.Exact {
		r.ChartView(spectraPage, r.spectra)
	}
	r.TableView(testsPage, func() []report.Table { return []report.Table{r.testTable()} })
	if r.isSeasonal() && r.projected.Len() > 0 {
		r.TableView(projectedPage, func() []report.Table {
			return report.SeriesTables(report.Series{Label: "Factor", Series: r.projected})
		})
	}
}

// inPerCent turns an effect in logs into per cent, and leaves one in levels as it is.
func (r *run) inPerCent(effect float64) float64 {
	if r.inLogs() {
		return 100 * math.Expm1(effect)
	}
	return effect
}

// patternContent gives each month a stretch of the axis, in which its years run from left to right.
func (r *run) patternContent() report.Content {
	const width = 0.8
	span, freq := r.problem.Series.Span(), r.problem.Series.Freq()
	pattern := r.factors.Pattern.Over(span)
	// The irregular of the fit, less its outliers, and what kept factors leave in it.
	noise := r.fit.Noise().Combine(r.lag, func(noise, lag float64) float64 { return noise + lag })
	line := report.Curve{Name: "Seasonal", Role: report.Main}
	dots := report.Curve{Name: "Seasonal and irregular", Mark: report.Points, Role: report.Muted}
	years := span.In(series.Annual)
	var columns []report.Series
	var names []string
	for position := 1; position <= int(freq); position++ {
		column := report.Series{Label: fmt.Sprint("Q", position), Series: series.Missing(years)}
		if freq == series.Monthly {
			column.Label = time.Month(position).String()[:3]
		}
		for i := range column.Values {
			p := series.NewPeriod(freq, years.From.Year()+i, position)
			x := float64(position) + width*(float64(i)/float64(years.Len()-1)-0.5)
			column.Values[i] = r.inPerCent(pattern.At(p))
			line.X, line.Y = append(line.X, x), append(line.Y, column.Values[i])
			dots.X, dots.Y = append(dots.X, x), append(dots.Y, r.inPerCent(pattern.At(p)+noise.At(p)))
		}
		line.X, line.Y = append(line.X, float64(position)+0.5), append(line.Y, math.NaN())
		columns, names = append(columns, column), append(names, column.Label)
	}
	units := "Above or below the trend"
	if r.inLogs() {
		units = "Per cent above or below the trend"
	}
	plot := &report.Plot{
		XLabel: fmt.Sprintf("Each %s from %v", r.noun(), years), XNames: names,
		Curves: []report.Curve{dots, line}, YRules: []float64{0},
	}
	return report.Content{
		Chart:  &report.Chart{Units: units, Plot: plot},
		Tables: []report.Table{report.SeriesTable(units, columns...)},
	}
}

func (r *run) spectra() report.Chart {
	period := int(r.problem.Series.Freq())
	plot := &report.Plot{XLabel: "Cycles a year", RuleName: "Seasonal cycles"}
	for cycles := 1; cycles <= period/2; cycles++ {
		plot.XRules = append(plot.XRules, float64(cycles))
	}
	add := func(name string, role report.Role, y series.Series) {
		curve := report.Curve{Name: name, Role: role}
		curve.X, curve.Y = spectrum(r.fit.Linear(y), period)
		plot.Curves = append(plot.Curves, curve)
	}
	add("Raw", report.Normal, r.fit.Complete)
	add("Adjusted", report.Main, r.final.Adjusted)
	return report.Chart{Units: "Decibels", Plot: plot}
}

// spectrum is a lightly smoothed periodogram of the changes, over whole years so that it has the seasonal cycles.
func spectrum(z []float64, period int) (cycles, decibels []float64) {
	changes := make([]float64, (len(z)-1)/period*period)
	z = z[len(z)-len(changes)-1:]
	for t := range changes {
		changes[t] = z[t+1] - z[t]
	}
	frequencies, power := diagnostics.Periodogram(changes)
	for i, f := range frequencies {
		smoothed := (power[max(i-1, 0)] + 2*power[i] + power[min(i+1, len(power)-1)]) / 4
		level := math.NaN()
		if smoothed > 0 {
			level = 10 * math.Log10(smoothed)
		}
		cycles, decibels = append(cycles, f*float64(period)), append(decibels, level)
	}
	return cycles, decibels
}

func (r *run) testTable() report.Table {
	names, readings := report.Texts("Test"), report.Texts("Reading")
	statistics, ps := report.Numbers("Statistic", report.Percent), report.Numbers("p-value", report.Probability)
	add := func(name string, test diagnostics.Test) {
		reading := "No sign"
		switch {
		case math.IsNaN(test.PValue):
			reading = "Cannot be tested"
		case test.PValue < adjust.ClearP:
			reading = "Clearly there"
		case test.PValue < views.DoubtfulP:
			reading = "Perhaps there"
		}
		names.Text, readings.Text = append(names.Text, name), append(readings.Text, reading)
		statistics.Numbers, ps.Numbers = append(statistics.Numbers, test.Statistic), append(ps.Numbers, test.PValue)
	}
	addBoth := func(where string, e seasonality.Evidence) {
		add(where+": steady seasonality (F)", e.Stable)
		add(where+": moving seasonality (QS)", e.Moving)
	}
	addBoth("Raw", r.fit.Before)
	if r.isSeasonal() {
		addBoth("Adjusted", r.leftovers.Whole)
		addBoth(fmt.Sprintf("Its last %d years", adjust.RecentYears), r.leftovers.Recent)
		add("Adjusted: days of the week (F)", r.leftovers.Days)
		add("Adjusted: Easter (F)", r.leftovers.Easter)
	}
	columns := []report.Column{names, statistics, ps, readings}
	return report.Table{Title: "Seasonality and calendar effects", Columns: columns}
}
