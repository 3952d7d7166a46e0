package disaggregation

import (
	"context"
	"math"
	"strconv"

	"benchdesk/core/bench"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/views"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

const modelGroup = "Model"

var (
	fitPage = kind.Page{ID: "fit", Group: modelGroup, Title: "Coefficients and fit",
		Help: "A p-value under 0.05 says that a regressor matters. " +
			"Lower AIC and BIC are better, among models with the same start and logs."}
	splitPage = kind.Page{ID: "split", Group: modelGroup, Title: "Regression and residual",
		Help: "What the regressors explain, and the rest, which is spread smoothly so that the totals are kept."}
	recursivePage = kind.Page{ID: "recursive", Group: modelGroup, Title: "Recursive coefficients",
		Help: "Each coefficient from the totals up to each date, at the final parameters. It should settle, not drift."}
)

// modelViews adds the views of a regression.
func (r *run) modelViews() {
	fit := r.result.Fit
	r.TableView(fitPage, r.fitTables)
	r.ChartView(splitPage, r.splitChart)
	if fit.Covariance.Rows > 0 {
		r.View(recursivePage, r.recursiveContent)
	}
	estimated := len(fit.Parameters)
	if r.problem.Model.Objective == bench.FixedParameters {
		estimated = 0
	}
	views.Residuals(r.Job, r.closeUp(fit.Residuals), estimated)
	if len(fit.Parameters) > 0 && !fit.Exact && !r.spec.inTwoSteps() { // Their rho is not the likelihood's.
		views.Likelihood(r.Job, r.likelihoodPlot, len(fit.Parameters))
	}
}

func (r *run) fitTables() (tables []report.Table) {
	fit, out := r.result.Fit, r.Report
	if out.Coefficients != nil {
		tables = append(tables, report.EstimateTable("Coefficients", out.Coefficients))
	}
	if out.Parameters != nil {
		tables = append(tables, report.EstimateTable("Parameters of the residuals", out.Parameters))
	}
	tables = append(tables, report.FigureTable("Fit", out.Figures))
	if fit.AR != nil {
		tables = append(tables, report.Table{Title: "Model of the residuals", Columns: []report.Column{
			report.Texts("Polynomial", "Autoregressive, with differences", "Moving average"),
			report.Texts("In the lag operator B", polynomialText(fit.AR), polynomialText(fit.MA)),
		}})
	}
	if fit.Covariance.Rows > 1 {
		tables = append(tables, covarianceTable(fit))
	}
	return tables
}

func covarianceTable(fit *bench.Fit) report.Table {
	columns := []report.Column{report.Texts("Coefficient")}
	for i, c := range fit.Coefficients[:fit.Covariance.Rows] {
		columns[0].Text = append(columns[0].Text, c.Name)
		columns = append(columns, report.Numbers(c.Name, report.Significant, fit.Covariance.Row(i)...))
	}
	return report.Table{Title: "Covariance of the coefficients", Columns: columns}
}

func polynomialText(coefficients []float64) string {
	text := "1"
	for power, c := range coefficients {
		if power == 0 || c == 0 {
			continue
		}
		sign, term := " + ", "B"
		if c < 0 {
			sign = " − "
		}
		if size := words.Rounded(math.Abs(c), 5); size != "1" {
			term = size + " B"
		}
		if power > 1 {
			term += "^" + strconv.Itoa(power)
		}
		text += sign + term
	}
	return text
}

func (r *run) splitChart() report.Chart {
	whole, part, units := r.result.Estimate, r.result.Fit.RegressionPart, ""
	if r.inLogs() {
		whole, units = whole.Map(math.Log), "Logarithms"
	}
	outside := r.marks().Spans()
	return report.Chart{Units: units, Panels: []report.Panel{
		{Title: "Estimate and regression", Extrapolated: outside, Lines: []report.Line{
			{Name: "Estimate", Series: whole, Role: report.Main}, {Name: "Regression part", Series: part},
		}},
		{Title: "Residual", Extrapolated: outside, Lines: []report.Line{
			{Name: "Residual part", Series: arith.Minus(whole, part)},
		}},
	}}
}

func (r *run) recursiveContent(context.Context) (report.Content, error) {
	// The first few estimates rest on so little that they would flatten the rest, so only the table has them.
	const settling = 3
	paths, err := r.result.Fit.Recursive()
	chart := &report.Chart{}
	var all []report.Series
	for _, path := range paths {
		path.Value, path.StdError = r.closeUp(path.Value), r.closeUp(path.StdError)
		all = append(all,
			report.Series{Label: path.Name, Series: path.Value},
			report.Series{Label: path.Name + ", standard error", Series: path.StdError})
		drawn := path.Value.Trim()
		if drawn.Len() > 3*settling {
			drawn.Start, drawn.Values = drawn.Start.Add(settling), drawn.Values[settling:]
		}
		chart.Panels = append(chart.Panels, report.Panel{
			Title: path.Name,
			Lines: []report.Line{{Name: "Coefficient", Series: drawn, Role: report.Main}},
			Bands: []report.Band{report.BandAround(bandName, "Coefficient", drawn, path.StdError, arith.Z95)},
		})
	}
	table := report.SeriesTable(recursivePage.Title, all...)
	return report.Content{Chart: chart, Tables: []report.Table{table}}, err
}

func (r *run) likelihoodPlot() views.LikelihoodPlot {
	const curvePoints, mapPoints = 121, 60
	fit, model := r.result.Fit, r.problem.Model
	points := curvePoints
	if len(fit.Parameters) > 1 {
		points = mapPoints
	}
	plot := views.LikelihoodPlot{Function: fit.Profile, Fix: fixedAt, Fixed: model.Objective == bench.FixedParameters}
	for i, p := range fit.Parameters {
		var values []float64
		switch {
		case model.Residuals.IsStructural():
			values = arith.Evenly(math.Log(1e-6), 0, points)
			for k := range values {
				values[k] = math.Exp(values[k])
			}
		case model.Residuals == bench.IMA22 && i == 0:
			values = crowded(-2, 2, p.Value, points)
		default:
			values = crowded(min(model.Lower, p.Value), max(model.Upper, p.Value), p.Value, points)
		}
		plot.Axes = append(plot.Axes, views.Axis{Name: p.Name, Best: p.Value, Values: values})
	}
	return plot
}

// crowded spaces points ever closer towards the ends, where likelihoods turn quickly, and puts one on the estimate.
func crowded(from, to, estimate float64, points int) []float64 {
	values, nearest := arith.Evenly(0, math.Pi, points), 0
	for k, angle := range values {
		values[k] = from + (to-from)*(1-math.Cos(angle))/2
		if math.Abs(values[k]-estimate) < math.Abs(values[nearest]-estimate) {
			nearest = k
		}
	}
	values[points-1] = to
	values[nearest] = estimate
	return values
}
