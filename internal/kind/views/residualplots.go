package views

import (
	"math"
	"slices"

	"benchdesk/core/diagnostics"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/report"
)

var (
	autocorrelationsPage = kind.Page{
		ID: "autocorrelations", Group: ResidualGroup, Title: "Autocorrelations",
		Help: "For independent residuals, 19 bars in 20 stay between the lines.",
	}
	partialsPage = kind.Page{
		ID: "partial-autocorrelations", Group: ResidualGroup, Title: "Partial autocorrelations",
		Help: "The correlation at each lag that the shorter lags do not explain. " +
			"19 bars in 20 should stay between the lines.",
	}
	periodogramPage = kind.Page{
		ID: "periodogram", Group: ResidualGroup, Title: "Periodogram",
		Help: "Independent residuals scatter around 1 at every frequency. " +
			"A tall peak is a cycle that the model misses.",
	}
	histogramPage = kind.Page{
		ID: "histogram", Group: ResidualGroup, Title: "Histogram",
		Help: "The residuals beside the standard normal distribution that the model assumes.",
	}
)

func residualPlots(j *kind.Job, residuals series.Series) {
	j.ChartView(autocorrelationsPage, func() report.Chart {
		return correlogram(residuals, "Autocorrelation", slices.Clone)
	})
	j.ChartView(partialsPage, func() report.Chart {
		return correlogram(residuals, "Partial autocorrelation", diagnostics.PartialAutocorrelations)
	})
	j.ChartView(periodogramPage, func() report.Chart { return periodogram(residuals) })
	j.ChartView(histogramPage, func() report.Chart { return histogram(arith.Present(residuals.Values)) })
}

// correlogram draws a function of the autocorrelations, over three years of lags where there are that many.
func correlogram(residuals series.Series, name string, transform func([]float64) []float64) report.Chart {
	x := arith.Present(residuals.Values)
	longest := min(max(3*int(residuals.Freq()), 12), 36, len(x)/2)
	r := transform(diagnostics.Autocorrelations(x, longest))
	lags := make([]float64, len(r))
	for k := range lags {
		lags[k] = float64(k + 1)
	}
	bound := arith.Z95 / math.Sqrt(float64(len(x)))
	return report.Chart{Units: name + " of the residuals", Plot: &report.Plot{
		XLabel: "Lag, in " + residuals.Freq().Noun() + "s",
		YRules: []float64{-bound, 0, bound}, RuleName: "95% limits",
		Curves: []report.Curve{{Name: name, X: lags, Y: r, Mark: report.Bars, Role: report.Main}},
	}}
}

func periodogram(residuals series.Series) report.Chart {
	frequencies, power := diagnostics.Periodogram(arith.Present(residuals.Values))
	return report.Chart{Units: "Power of the residuals", Plot: &report.Plot{
		XLabel: "Cycles a " + residuals.Freq().Noun(),
		YRules: []float64{1}, RuleName: "Expected if independent",
		Curves: []report.Curve{{Name: "Power", X: frequencies, Y: power, Role: report.Main}},
	}}
}

func histogram(x []float64) report.Chart {
	centres, counts := diagnostics.Histogram(x)
	from, to := min(centres[0], -3), max(centres[len(centres)-1], 3)
	normal := report.Curve{Name: "Normal distribution", X: arith.Evenly(from, to, 81)}
	for _, v := range normal.X {
		normal.Y = append(normal.Y, float64(len(x))*(centres[1]-centres[0])*math.Exp(-v*v/2)/math.Sqrt(2*math.Pi))
	}
	bars := report.Curve{Name: "Residuals", X: centres, Y: counts, Mark: report.Bars, Role: report.Main}
	return report.Chart{Units: "Number of residuals", Plot: &report.Plot{
		XLabel: "Standardised residual",
		Curves: []report.Curve{bars, normal},
	}}
}
