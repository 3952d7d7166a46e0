package surveymodel

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"benchdesk/core/diagnostics"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/views"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

const surveyModelGroup = "Model"

var shapeTitles = map[survey.Shape]string{survey.Additive: "Additive outlier", survey.Temporary: "Temporary change", survey.LevelShift: "Level shift"}

func (r *run) outlierView() {
	r.View(kind.Page{ID: "outliers", Group: "Outliers", Title: "Outliers",
		Help: "The t-value that an outlier of each type would have in each period. One shock raises its neighbours too, so follow the suggestions."},
		func(context.Context) (report.Content, error) {
			all, err := r.model.Shocks(r.fit.Values)
			if err != nil {
				return report.Content{}, err
			}
			chart := &report.Chart{Title: r.Report.Name + ": search for outliers", Units: fmt.Sprintf("t-value. Beyond the dashed lines at ±%g, an outlier is suggested", r.outlierLimit())}
			for _, shocks := range all {
				title := shapeTitles[shocks.Shape]
				if shocks.Auxiliary {
					title += ", auxiliary"
				}
				chart.Panels = append(chart.Panels, report.Panel{
					Title: title, Rules: []float64{-r.outlierLimit(), 0, r.outlierLimit()},
					Lines: []report.Line{{Name: "t-value", Series: shocks.Series, Mark: report.Bars, Role: report.Main}},
				})
			}
			content := r.suggestionContent()
			content.Chart, content.Tables = chart, append(content.Tables, chart.Tables()...)
			return content, nil
		})
}

func (r *run) suggestionContent() (content report.Content) {
	names, values := report.Texts("Outlier"), report.Numbers("t-value", report.Aligned)
	for _, s := range r.suggestions {
		names.Text, values.Numbers = append(names.Text, upperFirst(s.String())), append(values.Numbers, s.T)
		content.Fixes = append(content.Fixes, *addOutliers("Add "+s.String(), s))
	}
	if len(r.suggestions) > 1 {
		content.Fixes = append(content.Fixes, *addOutliers(fmt.Sprintf("Add all %d", len(r.suggestions)), r.suggestions...))
	}
	if len(r.suggestions) > 0 {
		content.Tables = []report.Table{{Title: "Suggested", Columns: []report.Column{names, values}}}
	} else {
		content.Notes = []string{fmt.Sprintf("No t-value reaches %g, so no outlier is suggested.", r.outlierLimit())}
	}
	if len(r.Report.Coefficients) > 0 {
		content.Tables = append(content.Tables, report.EstimateTable("In the model", r.Report.Coefficients))
	}
	return content
}

// pooledResiduals sums each period's independent residuals over the waves, and scales the sum to unit variance.
func (r *run) pooledResiduals() series.Series {
	pooled, waves := series.Missing(r.model.Span), r.waveResiduals()
	for t := range pooled.Values {
		var sum, count float64
		for _, wave := range waves {
			if arith.IsKnown(wave[t]) {
				sum, count = sum+wave[t], count+1
			}
		}
		pooled.Values[t] = sum / math.Sqrt(count)
	}
	return pooled
}

func (r *run) surveyResidualViews() {
	shaping := 0
	for _, name := range []survey.Name{survey.LevelSD, survey.SlopeSD, survey.SeasonalSD, survey.IrregularSD, survey.RegressorSD} {
		if r.estimated(name) && r.fit.Value(name) > 0 {
			shaping++
		}
	}
	// One of the variances only sets the scale (Harvey's degrees of freedom).
	views.Residuals(r.Job, r.pooledResiduals(), max(shaping-1, 0))
	if len(r.residuals) == 1 {
		return
	}
	r.View(kind.Page{ID: "residuals-by-series", Group: views.ResidualGroup, Title: "By series",
		Help: "The residuals of each wave, and of the auxiliary series. The other views pool the waves, and leave out the auxiliary series."},
		func(context.Context) (report.Content, error) {
			chart := &report.Chart{Title: r.Report.Name + ": residuals by series", Units: "Standard deviations"}
			for i, residuals := range r.residuals {
				chart.Panels = append(chart.Panels, report.Panel{Title: r.observedName(i), Rules: []float64{-2, 0, 2},
					Lines: []report.Line{{Name: "Standardised residual", Series: residuals, Mark: report.Bars, Role: report.Main}}})
			}
			return report.Content{Chart: chart, Tables: append([]report.Table{r.testsBySeries()}, chart.Tables()...)}, nil
		})
}

func (r *run) observedName(i int) string {
	if i < len(r.spec.Waves) {
		return r.spec.Waves[i].Estimate
	}
	return r.spec.Auxiliary
}

func (r *run) testsBySeries() report.Table {
	table := report.Table{Title: "Tests by series", Columns: []report.Column{
		report.Texts("Series"), report.Numbers("Mean", report.Aligned), report.Numbers("SD", report.Aligned),
		report.Numbers("Ljung-Box p", report.Probability), report.Numbers("Normality p", report.Probability),
	}}
	for i, residuals := range r.residuals {
		row := slices.Repeat([]float64{math.NaN()}, 4)
		if x := arith.Present(residuals.Values); len(x) >= views.FewestResiduals {
			row = []float64{stat.Mean(x, nil), stat.StdDev(x, nil),
				diagnostics.LjungBox(x, views.TestedLags(residuals.Freq(), len(x)), 0).PValue, diagnostics.DoornikHansen(x).PValue}
		}
		table.Columns[0].Text = append(table.Columns[0].Text, r.observedName(i))
		for c, x := range row {
			table.Columns[c+1].Numbers = append(table.Columns[c+1].Numbers, x)
		}
	}
	return table
}

// surveyLikelihoodViews draws profiles, because only those give true confidence regions.
func (r *run) surveyLikelihoodViews() {
	const curvePoints, mapPoints = 41, 21
	x, y := r.spec.LikelihoodAxes()
	views.Likelihood(r.Job, func() views.LikelihoodPlot { return r.likelihoodOver(curvePoints, x) }, 1)
	if y != "" {
		views.Likelihood(r.Job, func() views.LikelihoodPlot { return r.likelihoodOver(mapPoints, x, y) }, 2)
	}
	for _, view := range r.Report.Views {
		if view.Group == views.LikelihoodGroup {
			view.Help += " The other parameters are estimated again at each point. The options under Uncertainty say which are drawn."
		}
	}
}

// profile makes, for one goroutine, the greatest log-likelihood with the named parameters held. It gives NaN where there is none.
func (r *run) profile(names []survey.Name) func(at []float64) float64 {
	s, err := r.fit.Sample()
	search := survey.Search{Fixed: r.fit.Fixed(), From: r.fit, Tolerance: 1e-4}
	return func(at []float64) float64 {
		if err != nil {
			return math.NaN()
		}
		for i, name := range names {
			search.Fixed[name] = at[i]
		}
		fit, err := s.Fit(context.Background(), search)
		if err != nil {
			return math.NaN()
		}
		return fit.LogLikelihood
	}
}

func (r *run) likelihoodOver(points int, names ...survey.Name) views.LikelihoodPlot {
	function := func() func([]float64) float64 { return r.profile(names) }
	plot := views.LikelihoodPlot{Function: function, Fix: func(at []float64) (settings []report.Setting) {
		for i, name := range names {
			settings = append(settings, report.Setting{Key: string(name), Text: words.Number(at[i])})
		}
		return settings
	}}
	for _, name := range names {
		f, value := r.profile([]survey.Name{name}), r.fit.Value(name)
		from, to := likelyRange(func(x float64) float64 { return f([]float64{x}) }, r.fit.Parameters[survey.Index(r.fit.Parameters, name)], value)
		plot.Axes = append(plot.Axes, views.Axis{Name: r.spec.ParameterLabel(name), Best: value, Values: arith.Evenly(from, to, points)})
	}
	return plot
}

// likelyRange steps out on both sides of a value until the log-likelihood has fallen well out of the 95% region, or a bound is met.
func likelyRange(f func(float64) float64, p survey.Parameter, value float64) (from, to float64) {
	const drop, growth, mostSteps = 4, 1.5, 30
	floor := f(value) - drop
	reach := func(step float64) (x float64) {
		for range mostSteps {
			if x = min(max(value+step, p.Lower), p.Upper); x == p.Lower || x == p.Upper || f(x) < floor {
				break
			}
			step *= growth
		}
		return x
	}
	step := max(p.Scale/4, math.Abs(value)/10)
	return reach(-step), reach(step)
}

func (r *run) modelViews() {
	r.TableView(kind.Page{ID: "parameters", Group: surveyModelGroup, Title: "Parameters",
		Help: "Standard deviations are those of each period's disturbance, in the data's units; zero means that the component does not change."},
		func() []report.Table {
			tables := []report.Table{report.EstimateTable("Parameters, fitted on "+r.fit.Fitted.String(), r.Report.Parameters)}
			if len(r.Report.Coefficients) > 0 {
				tables = append(tables, report.EstimateTable("Outliers", r.Report.Coefficients))
			}
			return append(tables, report.FigureTable("Fit", r.Report.Figures))
		})
	if ar := r.model.Error; len(ar.Coefficients) > 0 {
		r.View(kind.Page{ID: "error-autocorrelations", Group: surveyModelGroup, Title: "Error autocorrelations",
			Help: "How alike the survey errors of two periods are. The autoregression matches the given lags exactly, and implies the later ones."},
			func(context.Context) (report.Content, error) { return autocorrelationContent(ar, r.direct.Freq()), nil })
	}
}

func autocorrelationContent(ar survey.AR, f series.Frequency) report.Content {
	order := len(ar.Coefficients)
	last := order + max(order/2, 4)
	lags, rho := arith.Evenly(1, float64(last), last), ar.Correlations(last)[1:]
	coefficients := slices.Concat(ar.Coefficients, slices.Repeat([]float64{math.NaN()}, last-order))
	return report.Content{
		Chart: &report.Chart{Units: "Autocorrelation of the survey errors", Plot: &report.Plot{XLabel: "Lag, in " + f.Noun() + "s", YRules: []float64{0}, Curves: []report.Curve{
			{Name: "Given", X: lags[:order], Y: rho[:order], Mark: report.Bars, Role: report.Main},
			{Name: fmt.Sprintf("Implied by the AR(%d)", order), X: lags[order:], Y: rho[order:], Mark: report.Points},
		}}},
		Tables: []report.Table{{Title: "Survey error", Columns: []report.Column{
			report.Numbers("Lag", report.Integer, lags...), report.Numbers("Autocorrelation", report.Aligned, rho...),
			report.Numbers("AR coefficient", report.Aligned, coefficients...),
		}}},
	}
}
