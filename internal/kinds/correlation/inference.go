package correlation

import (
	"context"
	"fmt"
	"math"
	"strings"

	"benchdesk/core/pf"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// looseGap is the gap of indirect inference that earns a warning.
const looseGap = 0.05

var (
	gridPage = kind.Page{ID: "grid", Group: checksGroup, Title: "Step of gamma",
		Help: "Surveys are simulated with each step, and a spline is fitted to them. " +
			"The search starts where their knots first spread as far as those of the data."}
	inferencePage = kind.Page{ID: "inference", Group: checksGroup, Title: "Convergence",
		Help: "Indirect inference seeks the parameters whose simulated surveys give the same spline model " +
			"as the data do."}
)

// stepMatch compares the spread of the knots in the data and in the simulations.
func (r *run) stepMatch() pf.Match { return r.Walk.Matches[len(r.Walk.Matches)-1] }

// convergence says how the search of indirect inference ended, and gives the widest gap that it left open.
func (r *run) convergence() (text string, widest float64) {
	var open, held []string
	for _, m := range r.Walk.Matches {
		gap := math.Abs(m.Gap)
		if m.Open() {
			statistic := words.LowerFirst(r.statisticLabel(m.Name))
			open = append(open, fmt.Sprintf("the %s by %s%%", statistic, words.Fixed(100*gap, 1)))
			widest = max(widest, gap)
		} else if gap > pf.Tolerance {
			held = append(held, words.LowerFirst(r.parameterLabel(m.Name)))
		}
	}
	if open != nil {
		return fmt.Sprintf("Indirect inference did not converge in %d rounds: at best, the simulations miss %s.",
			r.Walk.Rounds, strings.Join(open, ", ")), widest
	}
	text = fmt.Sprintf("Indirect inference converged in round %d: the simulations match the data to %s%%",
		r.Walk.Rounds, words.Number(100*pf.Tolerance))
	if held != nil {
		text += ", except where a parameter is at its bound (" + strings.Join(held, ", ") + ")"
	}
	return text + ".", 0
}

func (r *run) checkInference() {
	text, widest := r.convergence()
	unreached := r.stepMatch().AtBound && r.stepMatch().Gap > pf.Tolerance
	switch {
	case widest == 0 && unreached:
	case widest == 0:
		r.note(inferencePage, nil, "Indirect inference converged.")
	case widest <= looseGap:
		r.note(inferencePage, nil, text)
	case r.spec.Inference == InferAlone:
		r.warn(report.NotConverged, inferencePage, fixStep(r.Walk.GammaSD), text)
	default:
		fix := inferenceOption.Fix("Estimate the step alone", string(InferAlone))
		r.warn(report.NotConverged, inferencePage, fix, text)
	}
	remedy := r.averageOverStep()
	switch {
	case unreached:
		r.warn(report.ParameterAtBound, gridPage, remedy, fmt.Sprintf(
			"No step of gamma makes the simulated splines swing as far as the real one, so %s is only the nearest. "+
				"Short series, outliers or a change of volatility can cause this.", words.Rounded(r.Walk.GammaSD, 3)))
	case r.smootherMisses():
		r.warn(report.ParameterAtBound, gridPage, remedy, fmt.Sprintf(
			"The spline finds a change, but the step of gamma is estimated at %s, "+
				"so the particles hardly move and their bands are too narrow.", words.Rounded(r.Walk.GammaSD, 2)))
	case r.walkIsConstant():
		r.warn(report.ParameterAtBound, gridPage, remedy, "The step of gamma is estimated at or near zero, "+
			"as it often is even when the correlation has changed. So the particle filter is constant, "+
			"and its band is that of a constant correlation.")
	default:
		r.note(gridPage, remedy, "The bands take the estimated step of gamma as known, so they may be too narrow.")
	}
}

func fixStep(step float64) *report.Fix {
	text := words.Rounded(step, 2)
	return stepOption.Fix("Fix the step at "+text, text)
}

func (r *run) addInferenceViews() {
	r.ChartView(gridPage, r.gridChart)
	r.View(inferencePage, func(context.Context) (report.Content, error) {
		text, _ := r.convergence()
		return report.Content{Tables: []report.Table{r.matchTable()}, Notes: []string{text}}, nil
	})
}

func (r *run) gridChart() report.Chart {
	w, step := r.Walk, r.stepMatch()
	spread := make([]float64, len(w.Grid))
	for i, variance := range w.Movement {
		spread[i] = math.Sqrt(variance)
	}
	ends := []float64{0, w.Grid[len(w.Grid)-1]}
	return report.Chart{
		Units: "Spread of gamma at the knots (SD)",
		Plot: &report.Plot{XLabel: stepOption.Label, XRules: []float64{w.GammaSD}, Curves: []report.Curve{
			{Name: "Simulated", X: w.Grid, Y: spread, Role: report.Main},
			{Name: "Simulated", X: w.Grid, Y: spread, Role: report.Main, Mark: report.Points},
			{Name: "In the data", X: ends, Y: []float64{step.Observed, step.Observed}, Mark: report.Dashed},
			{Name: "Estimate", X: []float64{w.GammaSD}, Y: []float64{step.Simulated}, Mark: report.Points},
		}},
		Pick: func(x, _ float64) report.Fix { return *fixStep(max(x, 0)) },
	}
}

func (r *run) matchTable() report.Table {
	names := report.Texts("Statistic")
	observed := report.Numbers("In the data", report.Significant)
	simulated := report.Numbers("Simulated", report.Significant)
	gaps := report.Numbers("Gap, %", report.Percent)
	remarks := report.Texts("Remark")
	for _, m := range r.Walk.Matches {
		remark := "agrees"
		if m.Open() {
			remark = "does not agree"
		} else if math.Abs(m.Gap) > pf.Tolerance {
			remark = "the parameter is at its bound"
		}
		names.Text = append(names.Text, r.statisticLabel(m.Name))
		observed.Numbers = append(observed.Numbers, m.Observed)
		simulated.Numbers = append(simulated.Numbers, m.Simulated)
		gaps.Numbers = append(gaps.Numbers, 100*m.Gap)
		remarks.Text = append(remarks.Text, remark)
	}
	columns := []report.Column{names, observed, simulated, gaps, remarks}
	return report.Table{Title: "The spline model on the data and on the simulations", Columns: columns}
}

func (r *run) statisticLabel(name survey.Name) string {
	if name == pf.GammaSD {
		return "Spread of the knots"
	}
	return r.parameterLabel(name)
}
