package surveymodel

import (
	"context"
	"fmt"
	"math"
	"slices"

	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/project/report"
)

const modelGroup = "Model"

func (r *run) modelViews() {
	r.TableView(kind.Page{
		ID: "parameters", Group: modelGroup, Title: "Parameters",
		Help: "Standard deviations are those of each period's disturbance, in the data's units; " +
			"zero means that the component does not change.",
	}, r.parameterTables)
	if len(r.model.Error.Coefficients) > 0 {
		r.View(kind.Page{
			ID: "error-autocorrelations", Group: modelGroup, Title: "Error autocorrelations",
			Help: "How alike the survey errors of two periods are. " +
				"The autoregression matches the given lags exactly, and implies the later ones.",
		}, r.autocorrelationContent)
	}
}

func (r *run) parameterTables() []report.Table {
	tables := []report.Table{report.EstimateTable("Parameters, fitted on "+r.fit.Fitted.String(), r.Report.Parameters)}
	if len(r.Report.Coefficients) > 0 {
		tables = append(tables, report.EstimateTable("Outliers", r.Report.Coefficients))
	}
	return append(tables, report.FigureTable("Fit", r.Report.Figures))
}

func (r *run) autocorrelationContent(context.Context) (report.Content, error) {
	ar := r.model.Error
	order := len(ar.Coefficients)
	last := order + max(order/2, 4)
	lags, rho := arith.Evenly(1, float64(last), last), ar.Correlations(last)[1:]
	coefficients := slices.Concat(ar.Coefficients, slices.Repeat([]float64{math.NaN()}, last-order))
	plot := &report.Plot{
		XLabel: "Lag, in " + r.direct.Freq().Noun() + "s",
		YRules: []float64{0},
		Curves: []report.Curve{
			{Name: "Given", X: lags[:order], Y: rho[:order], Mark: report.Bars, Role: report.Main},
			{Name: fmt.Sprintf("Implied by the AR(%d)", order), X: lags[order:], Y: rho[order:], Mark: report.Points},
		},
	}
	table := report.Table{Title: "Survey error", Columns: []report.Column{
		report.Numbers("Lag", report.Integer, lags...),
		report.Numbers("Autocorrelation", report.Aligned, rho...),
		report.Numbers("AR coefficient", report.Aligned, coefficients...),
	}}
	chart := &report.Chart{Units: "Autocorrelation of the survey errors", Plot: plot}
	return report.Content{Chart: chart, Tables: []report.Table{table}}, nil
}
