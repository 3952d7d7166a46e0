package smallarea

import (
	"fmt"
	"math"
	"slices"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

func (r *run) check() {
	r.checkStdErrors()
	r.checkOutliers()
	r.checkRates()
	r.checkPublished()
	r.checkGaps()
	r.checkDoubleCounting()
	r.checkCoverage()
	r.checkBias()
	r.checkSearches()
	r.checkSigns()
	r.checkFixed()
	r.checkSpreads()
	r.checkAutocorrelation()
	r.noteIdleSeries()
	r.noteAuxiliaries()
	r.noteAssumptions()
	r.noteCycle()
}

// checkBias is of the whole history, so it waits for a round that smooths that.
func (r *run) checkBias() {
	if r.smoothed == nil {
		return
	}
	biased := r.where(func(a *area) bool {
		_, astray := surveyfit.Bias(r.wave(a), r.dated(r.smoothed.alone[a.place].Value))
		return astray && !r.explained(a)
	})
	if biased != nil {
		r.Report.Add(report.Message{
			Level: report.Warning, Cause: report.NotConverged, Option: surveymodel.SmoothStdErrorsOption.Key,
			Text: fmt.Sprintf("The models lie to one side of the direct estimates in %s. "+
				"That happens when standard errors rise and fall with their own estimates: "+
				"smooth them, or use a variance function.", areaNames(biased)),
			Fix: r.spec.SmoothingFix(),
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
	periods := func(a *area) []series.Period {
		lowest := r.issuedLevel(a.place)
		if r.smoothed != nil {
			lowest = lowest.Combine(r.dated(r.smoothed.historyValue(a.place)), math.Min)
		}
		return surveyfit.BelowZero(lowest, r.dated(a.sample.Direct))
	}
	below := r.where(func(a *area) bool { return periods(a) != nil })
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
		for _, w := range a.surveySeries() {
			used[w.Estimate] = true
			used[w.StdError] = a.own != nil || r.spec.StdErrors != surveymodel.FromFunction
		}
		used[a.auxiliary] = true
		used[a.size] = r.weighting == areas.BySize
	}
	var idle []string
	for _, name := range r.listed {
		if !used[name] && !slices.Contains(idle, name) {
			idle = append(idle, name)
		}
	}
	if idle != nil {
		r.Report.Notef("Not used, because their names mark them as an area's companions and not as areas: %s.",
			words.QuotedList(idle))
	}
}

// noteAuxiliaries names the areas that lack an auxiliary series, if others have one: it may be misspelt or unticked.
func (r *run) noteAuxiliaries() {
	lacking := r.where(func(a *area) bool { return !a.isGroup() && a.own == nil && a.auxiliary == "" })
	if lacking != nil && r.find(func(a *area) bool { return a.auxiliary != "" }) != nil {
		r.Report.Add(report.Message{
			Level: report.Note, Option: estimatesOption.Key,
			Fix: r.offerCompanions("Add their auxiliary series", auxiliaryTags),
			Text: fmt.Sprintf("There is no auxiliary series for %s, although other areas have one.",
				areaNames(lacking)),
		})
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
	if r.stages() > 1 && !r.addsUp() {
		r.Report.Add(report.Message{
			Level: report.Note, Option: addUpOption.Key, Fix: addUpOption.Fix("Make them add up", "true"),
			Text: "The filter's trends and adjusted figures do not add up below the first stage.",
		})
	}
	if r.approximate() {
		r.Report.Add(report.Message{
			Level: report.Note, View: "stages",
			Text: "Below the first stage, or with a published total, the standard deviations are approximate.",
		})
	}
}
