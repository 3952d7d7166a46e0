package smallarea

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/project/report"
)

func (r *run) check() {
	r.checkGaps()
	r.checkDoubleCounting()
	r.checkCoverage()
	r.checkBias()
	r.checkSearches()
	r.checkSigns()
	r.noteIdleSeries()
	r.noteAssumptions()
}

func (r *run) checkGaps() {
	if gaps := r.benchmark(0).Where(math.IsNaN); gaps != nil {
		r.Report.Add(report.Message{
			Level: report.Warning, Cause: report.BrokenTotals, View: "total",
			Text: fmt.Sprintf("There is no total in %s, because an estimate is missing. "+
				"The first stage is not benchmarked there.", series.Describe(gaps)),
		})
	}
}

// checkDoubleCounting looks for a total that is ticked as an area. It is then half of the sum.
func (r *run) checkDoubleCounting() {
	const alike = 0.0125
	if r.weighting != areas.Sum || len(r.top.members) <= 2 {
		return
	}
	half := floats.ScaleTo(make([]float64, r.span.Len()), 0.5, r.top.sample.Direct)
	for _, a := range r.top.members {
		if a.own != nil || a.isGroup() || !(surveyfit.RelativeGap(half, a.sample.Direct) < alike) {
			continue
		}
		rest := slices.DeleteFunc(slices.Clone(r.spec.Estimates), func(name string) bool {
			return name == a.estimate || name == a.stdError || name == a.size
		})
		r.Report.Add(report.Message{
			Level: report.Warning, Cause: report.BrokenTotals, Option: estimatesOption.Key,
			Text: fmt.Sprintf("%q is nearly the sum of the other areas. "+
				"If it is their total, everyone is counted twice.", a.name),
			Fix: estimatesOption.Fix("Untick "+a.name, strings.Join(rest, "\n")),
		})
	}
}

// checkCoverage looks for a benchmark that its areas do not cover.
func (r *run) checkCoverage() {
	const unlike = 0.15
	for k := range r.groups {
		parent := r.parentOf(k)
		whole, from := parent.sample.Direct, splitsOption
		if parent == &r.top {
			whole, from = r.benchmark(k).Values, totalOption
		}
		if gap := surveyfit.RelativeGap(r.hierarchy.Aggregate(k, r.directValue), whole); gap > unlike {
			r.Report.Add(report.Message{
				Level: report.Warning, Cause: report.BrokenTotals, Option: from.Key,
				Text: fmt.Sprintf("The direct estimates under %q differ from it by %.0f%% on average. "+
					"Check that they cover it, and are in the same units.", parent.name, 100*gap),
			})
		}
	}
}

func (r *run) checkBias() {
	biased := r.where(func(a *area) bool {
		_, astray := surveyfit.Bias(r.wave(a), r.dated(r.smoothed[a.place].Value))
		return astray
	})
	if biased != nil {
		r.Report.Add(report.Message{
			Level: report.Warning, Cause: report.NotConverged, Option: surveymodel.SmoothStdErrorsOption.Key,
			Text: fmt.Sprintf("The models lie to one side of the direct estimates in %s. "+
				"That happens when standard errors rise and fall with their own estimates: "+
				"smooth them, or use a variance function.", areaNames(biased)),
		})
	}
}

func (r *run) wave(a *area) survey.Wave {
	return survey.Wave{Estimate: r.dated(a.sample.Direct), StdError: r.dated(a.sample.StdError)}
}

func (r *run) checkSearches() {
	if unsettled := r.where(func(a *area) bool { return !r.fits[a.place].Converged }); unsettled != nil {
		r.Report.Add(report.Message{
			Level: report.Warning, Cause: report.NotConverged, View: "parameters",
			Text: fmt.Sprintf("The search for the parameters did not settle in %s. "+
				"Try a simpler trend, or a longer span.", areaNames(unsettled)),
		})
	}
}

func (r *run) checkSigns() {
	negative := func(x float64) bool { return x < 0 }
	periods := func(a *area) []series.Period {
		lowest := r.dated(r.benchmarked[a.place].Value).Combine(r.dated(r.history[a.place].Value), math.Min)
		return lowest.Where(negative)
	}
	below := r.where(func(a *area) bool { return periods(a) != nil && !slices.ContainsFunc(a.sample.Direct, negative) })
	if below == nil {
		return
	}
	first := below[0]
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: report.NegativeValues, View: stageID("estimates", first.stage),
		Text: fmt.Sprintf("Benchmarked estimates fall below zero in %s, although the direct ones never do. "+
			"For %q that is in %s.", areaNames(below), first.name, series.Describe(periods(first))),
	})
}

// noteIdleSeries names what was taken for a standard error or a labour force and then not needed,
// because it may really be an area: "jobs_SD" beside "jobs" could be South Dakota.
func (r *run) noteIdleSeries() {
	used := map[string]bool{r.spec.Total: true}
	for _, a := range r.all {
		used[a.estimate] = true
		used[a.stdError] = a.own != nil || r.spec.StdErrors != surveymodel.FromFunction
		used[a.size] = r.weighting == areas.BySize
	}
	var idle []string
	for _, name := range r.listed {
		if !used[name] && !slices.Contains(idle, name) {
			idle = append(idle, name)
		}
	}
	if idle != nil {
		r.Report.Notef("Not used, because their names mark them as standard errors or sizes and not as areas: %s.",
			firstFew(idle))
	}
}

func (r *run) noteAssumptions() {
	someShare := r.find(func(a *area) bool { return a.own == nil }) != nil
	if someShare && len(r.top.sample.Error.Coefficients) == 0 {
		r.Report.Add(report.Message{
			Level: report.Note, Option: surveymodel.AutocorrelationsOption.Key,
			Text: "The survey errors are taken to be independent over time. " +
				"If households stay in the sample, give their autocorrelations under Survey error.",
		})
	}
	if r.approximate() {
		r.Report.Add(report.Message{
			Level: report.Note, View: "stages",
			Text: "Below the first stage, or with a published total, the standard deviations are approximate.",
		})
	}
}
