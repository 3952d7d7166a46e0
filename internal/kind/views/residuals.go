// Package views holds the views that several kinds share: those of residuals and of a likelihood.
package views

import (
	"fmt"
	"math"

	"benchdesk/core/diagnostics"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/report"
)

const (
	// ResidualGroup is the tab of the residual views.
	ResidualGroup = "Residuals"
	// FewestResiduals is the number below which residuals are neither tested nor drawn.
	FewestResiduals = 4
	// DoubtfulP is the p-value below which a test casts doubt.
	DoubtfulP = 0.05
	// failingP is the p-value below which it is a clear sign.
	failingP = 0.01
)

var (
	residualsPage = kind.Page{
		ID: "residuals", Group: ResidualGroup, Title: "Residuals",
		Help: "Errors in predicting each figure from the earlier ones, in standard deviations. " +
			"The first are blank, because those figures are used up in fixing the coefficients and starting values.",
	}
	testsPage = kind.Page{
		ID: "residual-tests", Group: ResidualGroup, Title: "Tests",
		Help: "A p-value under 0.05 casts doubt, and one under 0.01 is a clear sign. " +
			"Among this many tests, one doubt is to be expected by chance.",
	}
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
			Level: report.Warning, Cause: report.BadResiduals, View: testsPage.ID,
			Text: fmt.Sprintf("The residuals are autocorrelated (Ljung-Box p = %.2g), so the model misses part of "+
				"the movement and its standard deviations may mislead.", test.PValue),
		})
	}
	j.ChartView(residualsPage, func() report.Chart {
		bars := report.Line{Name: "Standardised residual", Series: residuals, Mark: report.Bars, Role: report.Main}
		panel := report.Panel{Lines: []report.Line{bars}, Rules: []float64{-2, 0, 2}}
		return report.Chart{Units: "Standard deviations", Panels: []report.Panel{panel}}
	})
	// Each view drops the gaps anew, so that a report holds no second copy of the residuals.
	j.TableView(testsPage, func() []report.Table {
		return []report.Table{residualTests(arith.Present(residuals.Values), lags, parameters)}
	})
	residualPlots(j, residuals)
}

func residualTests(x []float64, lags, parameters int) report.Table {
	names, readings := report.Texts("Test"), report.Texts("Reading")
	statistics, ps := report.Numbers("Statistic", report.Significant), report.Numbers("p-value", report.Probability)
	add := func(name string, test diagnostics.Test, reading string) {
		names.Text = append(names.Text, name)
		statistics.Numbers = append(statistics.Numbers, test.Statistic)
		ps.Numbers = append(ps.Numbers, test.PValue)
		readings.Text = append(readings.Text, reading)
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
	judge("Kurtosis", diagnostics.Kurtosis(x),
		"Tails like a normal distribution's", "unlike a normal distribution in the tails")
	judge("Doornik-Hansen", diagnostics.DoornikHansen(x),
		"Consistent with a normal distribution", "not normal: look for outliers")
	durbinWatson := diagnostics.DurbinWatson(x)
	add("Durbin-Watson", durbinWatson, readDurbinWatson(durbinWatson.Statistic, len(x)))
	judge(fmt.Sprintf("Ljung-Box, %d lags", lags), diagnostics.LjungBox(x, lags, parameters),
		"No sign of autocorrelation", "autocorrelated")
	judge(fmt.Sprintf("Ljung-Box on squares, %d lags", lags), diagnostics.LjungBoxSquares(x, lags),
		"No sign of a changing variance", "of changing variance")
	around, upDown := diagnostics.RunsAroundMean(x), diagnostics.RunsUpAndDown(x)
	judge("Runs around the mean: number", around.Number, "As many as chance gives", "too few or too many runs")
	judge("Runs around the mean: longest", around.Longest, "No longer than chance gives", "too long on one side")
	judge("Runs up and down: number", upDown.Number, "As many as chance gives", "too few or too many turns")
	judge("Runs up and down: longest", upDown.Longest, "No longer than chance gives", "too long in one direction")
	title := fmt.Sprintf("Tests on %d residuals", len(x))
	return report.Table{Title: title, Columns: []report.Column{names, statistics, ps, readings}}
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
