// Package views holds the views that several kinds share: those of residuals and of a likelihood.
package views

import (
	"context"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/diagnostics"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/report"
)

const (
	ResidualGroup = "Residuals"
	// A test is doubtful below the first p-value, and fails below the second.
	DoubtfulP, failingP = 0.05, 0.01
	FewestResiduals     = 4
)

// TestedLags is two years of lags, or four for annual data, but at most a third of the sample.
func TestedLags(f series.Frequency, n int) int { return max(min(max(2*int(f), 4), 28, n/3), 1) }

// Residuals adds the tests and charts of standardised one-step errors, and a warning if they are
// clearly autocorrelated. parameters is the number of estimated ones that shape the autocorrelations.
func Residuals(j *kind.Job, residuals series.Series, parameters int) {
	x := arith.Present(residuals.Values)
	if len(x) < FewestResiduals {
		return
	}
	lags := TestedLags(residuals.Freq(), len(x))
	parameters = min(parameters, lags-1)
	if test := diagnostics.LjungBox(x, lags, parameters); test.PValue < failingP {
		j.Report.Add(report.Message{
			Level: report.Warning, Cause: report.BadResiduals, View: "residual-tests",
			Text: fmt.Sprintf("The residuals are autocorrelated (Ljung-Box p = %.2g), so the model misses part of the movement and its standard deviations may mislead.", test.PValue),
		})
	}
	j.ChartView(kind.Page{ID: "residuals", Group: ResidualGroup, Title: "Residuals",
		Help: "Errors in predicting each figure from the earlier ones, in standard deviations. The first are blank, because those figures are used up in fixing the coefficients and starting values."},
		func() report.Chart {
			return report.Chart{Units: "Standard deviations", Panels: []report.Panel{{
				Lines: []report.Line{{Name: "Standardised residual", Series: residuals, Mark: report.Bars, Role: report.Main}},
				Rules: []float64{-2, 0, 2},
			}}}
		})
	j.View(kind.Page{ID: "residual-tests", Group: ResidualGroup, Title: "Tests",
		Help: "A p-value under 0.05 casts doubt, and one under 0.01 is a clear sign. Among this many tests, one doubt is to be expected by chance."},
		func(context.Context) (report.Content, error) {
			return report.Content{Tables: []report.Table{residualTests(arith.Present(residuals.Values), lags, parameters)}}, nil
		})
	residualPlots(j, residuals)
}

func residualTests(x []float64, lags, parameters int) report.Table {
	names, readings := report.Texts("Test"), report.Texts("Reading")
	statistics, ps := report.Numbers("Statistic", report.Significant), report.Numbers("p-value", report.Probability)
	add := func(name string, test diagnostics.Test, reading string) {
		names.Text, readings.Text = append(names.Text, name), append(readings.Text, reading)
		statistics.Numbers, ps.Numbers = append(statistics.Numbers, test.Statistic), append(ps.Numbers, test.PValue)
	}
	judge := func(name string, test diagnostics.Test, fine, fault string) {
		switch {
		case math.IsNaN(test.PValue):
			add(name, test, "Too few residuals to tell")
		case test.PValue < failingP:
			add(name, test, "Clearly "+fault)
		case test.PValue < DoubtfulP:
			add(name, test, "Perhaps "+fault)
		default:
			add(name, test, fine)
		}
	}
	judge("Mean", diagnostics.Mean(x), "No sign of bias", "biased")
	judge("Skewness", diagnostics.Skewness(x), "No sign of skew", "skewed")
	judge("Kurtosis", diagnostics.Kurtosis(x), "Tails like a normal distribution's", "unlike a normal distribution in the tails")
	judge("Doornik-Hansen", diagnostics.DoornikHansen(x), "Consistent with a normal distribution", "not normal: look for outliers")
	durbinWatson := diagnostics.DurbinWatson(x)
	add("Durbin-Watson", durbinWatson, readDurbinWatson(durbinWatson.Statistic, len(x)))
	judge(fmt.Sprintf("Ljung-Box, %d lags", lags), diagnostics.LjungBox(x, lags, parameters), "No sign of autocorrelation", "autocorrelated")
	judge(fmt.Sprintf("Ljung-Box on squares, %d lags", lags), diagnostics.LjungBoxSquares(x, lags), "No sign of a changing variance", "of changing variance")
	around, upDown := diagnostics.RunsAroundMean(x), diagnostics.RunsUpAndDown(x)
	judge("Runs around the mean: number", around.Number, "As many as chance gives", "too few or too many runs")
	judge("Runs around the mean: longest", around.Longest, "No longer than chance gives", "too long on one side")
	judge("Runs up and down: number", upDown.Number, "As many as chance gives", "too few or too many turns")
	judge("Runs up and down: longest", upDown.Longest, "No longer than chance gives", "too long in one direction")
	return report.Table{Title: fmt.Sprintf("Tests on %d residuals", len(x)), Columns: []report.Column{names, statistics, ps, readings}}
}

// readDurbinWatson uses the statistic's large-sample standard deviation, 2/√n.
func readDurbinWatson(statistic float64, n int) string {
	switch z := (statistic - 2) * math.Sqrt(float64(n)) / 2; {
	case z < -arith.Z95:
		return "Well below 2: neighbours are alike"
	case z > arith.Z95:
		return "Well above 2: neighbours alternate"
	default:
		return "Not clearly different from 2"
	}
}

func residualPlots(j *kind.Job, residuals series.Series) {
	correlogram := func(name string, transform func([]float64) []float64) func() report.Chart {
		return func() report.Chart {
			x := arith.Present(residuals.Values)
			r := transform(diagnostics.Autocorrelations(x, min(max(3*int(residuals.Freq()), 12), 36, len(x)/2)))
			lags, bound := make([]float64, len(r)), arith.Z95/math.Sqrt(float64(len(x)))
			for k := range lags {
				lags[k] = float64(k + 1)
			}
			return report.Chart{Units: name + " of the residuals", Plot: &report.Plot{
				XLabel: "Lag, in " + residuals.Freq().Noun() + "s", YRules: []float64{-bound, 0, bound}, RuleName: "95% limits",
				Curves: []report.Curve{{Name: name, X: lags, Y: r, Mark: report.Bars, Role: report.Main}},
			}}
		}
	}
	j.ChartView(kind.Page{ID: "autocorrelations", Group: ResidualGroup, Title: "Autocorrelations",
		Help: "For independent residuals, 19 bars in 20 stay between the lines."},
		correlogram("Autocorrelation", slices.Clone))
	j.ChartView(kind.Page{ID: "partial-autocorrelations", Group: ResidualGroup, Title: "Partial autocorrelations",
		Help: "The correlation at each lag that the shorter lags do not explain. 19 bars in 20 should stay between the lines."},
		correlogram("Partial autocorrelation", diagnostics.PartialAutocorrelations))
	j.ChartView(kind.Page{ID: "periodogram", Group: ResidualGroup, Title: "Periodogram",
		Help: "Independent residuals scatter around 1 at every frequency. A tall peak is a cycle that the model misses."},
		func() report.Chart {
			frequencies, power := diagnostics.Periodogram(arith.Present(residuals.Values))
			return report.Chart{Units: "Power of the residuals", Plot: &report.Plot{
				XLabel: "Cycles a " + residuals.Freq().Noun(), YRules: []float64{1}, RuleName: "Expected if independent",
				Curves: []report.Curve{{Name: "Power", X: frequencies, Y: power, Role: report.Main}},
			}}
		})
	j.ChartView(kind.Page{ID: "histogram", Group: ResidualGroup, Title: "Histogram",
		Help: "The residuals beside the standard normal distribution that the model assumes."},
		func() report.Chart { return histogram(arith.Present(residuals.Values)) })
}

func histogram(x []float64) report.Chart {
	centres, counts := diagnostics.Histogram(x)
	normal := report.Curve{Name: "Normal distribution", X: arith.Evenly(min(centres[0], -3), max(centres[len(centres)-1], 3), 81)}
	for _, v := range normal.X {
		normal.Y = append(normal.Y, float64(len(x))*(centres[1]-centres[0])*math.Exp(-v*v/2)/math.Sqrt(2*math.Pi))
	}
	return report.Chart{Units: "Number of residuals", Plot: &report.Plot{
		XLabel: "Standardised residual",
		Curves: []report.Curve{{Name: "Residuals", X: centres, Y: counts, Mark: report.Bars, Role: report.Main}, normal},
	}}
}
