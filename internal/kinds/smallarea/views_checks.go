package smallarea

import (
	"math"

	"benchdesk/internal/kind"
	"benchdesk/project/report"
)

const (
	checksGroup   = "Checks"
	residualsView = "residuals"
	testsView     = "tests"
)

func (r *run) checkViews() {
	r.stageViews(kind.Page{
		ID: residualsView, Group: checksGroup, Title: "Residuals",
		Help: "Each area's errors in predicting a direct estimate from its earlier ones. " +
			"A tall bar in one area suggests a slip, and in several a real shock.",
	}, "Standard deviations", r.residualPanel)
	r.TableView(kind.Page{
		ID: testsView, Group: checksGroup, Title: "Tests by area",
		Help: "The spread of the residuals should be near 1. Some p-values are small by chance when there are " +
			"many areas, and the reading allows for that.",
	}, r.testTables)
}

func (r *run) residualPanel(a *area) report.Panel {
	bars := r.line("Standardised residual", r.diagnoses[a.place].Residuals.Values, report.Bars, report.Main)
	return report.Panel{Lines: []report.Line{bars}, Rules: []float64{-2, 0, 2}}
}

func (r *run) testTables() []report.Table {
	spreads, serial := report.Numbers("Spread", report.Ratio), report.Numbers("Ljung-Box p", report.Probability)
	readings := report.Texts("Reading")
	for _, a := range r.all {
		spreads.Numbers = append(spreads.Numbers, r.diagnoses[a.place].spread.Ratio)
		serial.Numbers = append(serial.Numbers, r.diagnoses[a.place].serial.PValue)
		readings.Text = append(readings.Text, r.reading(a))
	}
	tables := []report.Table{r.areaTable("Tests of the residuals", spreads, serial, readings)}
	if findings := r.findings(); findings != nil {
		tables = append(tables, outlierTable(findings))
	}
	return tables
}

func (r *run) reading(a *area) string {
	switch d := r.diagnoses[a.place]; {
	case d.doubted:
		return "The standard errors do not fit"
	case len(d.outliers) > 0:
		return "Has outliers"
	case r.spreadMisfits(a):
		return "Residuals of the wrong size"
	case r.autocorrelated(a):
		return "Autocorrelated"
	case math.IsNaN(d.spread.Ratio):
		return "Too few residuals to tell"
	default:
		return "No sign of a fault"
	}
}

func outlierTable(findings []finding) report.Table {
	names, outliers := report.Texts("Area"), report.Texts("Outlier")
	values := report.Numbers("t-value", report.Aligned)
	for _, f := range findings {
		names.Text = append(names.Text, f.area.name)
		outliers.Text = append(outliers.Text, f.String())
		values.Numbers = append(values.Numbers, f.T)
	}
	return report.Table{Title: "Suggested outliers", Columns: []report.Column{names, outliers, values}}
}
