package surveymodel

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"benchdesk/core/diagnostics"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/views"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/project/report"
)

func (r *run) residualViews() {
	views.Residuals(r.Job, surveyfit.Pooled(r.waveResiduals()), surveyfit.ShapingParameters(r.fit))
	if len(r.residuals) > 1 {
		r.View(kind.Page{
			ID: "residuals-by-series", Group: views.ResidualGroup, Title: "By series",
			Help: "The residuals of each wave, and of the auxiliary series. " +
				"The other views pool the waves, and leave out the auxiliary series.",
		}, r.residualsBySeries)
	}
}

func (r *run) residualsBySeries(context.Context) (report.Content, error) {
	chart := &report.Chart{Title: r.Report.Name + ": residuals by series", Units: "Standard deviations"}
	for i, residuals := range r.residuals {
		bars := report.Line{Name: "Standardised residual", Series: residuals, Mark: report.Bars, Role: report.Main}
		panel := report.Panel{Title: r.observedName(i), Rules: []float64{-2, 0, 2}, Lines: []report.Line{bars}}
		chart.Panels = append(chart.Panels, panel)
	}
	return report.Content{Chart: chart, Tables: append([]report.Table{r.testsBySeries()}, chart.Tables()...)}, nil
}

func (r *run) observedName(i int) string {
	if i < len(r.spec.Waves) {
		return r.spec.Waves[i].Estimate
	}
	return r.spec.Auxiliary
}

func (r *run) testsBySeries() report.Table {
	names := report.Texts("Series")
	tests := []report.Column{
		report.Numbers("Mean", report.Aligned),
		report.Numbers("SD", report.Aligned),
		report.Numbers("Ljung-Box p", report.Probability),
		report.Numbers("Normality p", report.Probability),
	}
	for i, residuals := range r.residuals {
		row := slices.Repeat([]float64{math.NaN()}, len(tests))
		if x := arith.Present(residuals.Values); len(x) >= views.FewestResiduals {
			serial := diagnostics.LjungBox(x, views.TestedLags(residuals.Freq(), len(x)), 0)
			row = []float64{stat.Mean(x, nil), stat.StdDev(x, nil), serial.PValue, diagnostics.DoornikHansen(x).PValue}
		}
		names.Text = append(names.Text, r.observedName(i))
		for c, x := range row {
			tests[c].Numbers = append(tests[c].Numbers, x)
		}
	}
	return report.Table{Title: "Tests by series", Columns: slices.Insert(tests, 0, names)}
}
