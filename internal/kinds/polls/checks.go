package polls

import (
	"fmt"
	"math"
	"strings"

	"benchdesk/core/series"
	"benchdesk/core/survey/poll"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/stats/polling"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

const (
	// largeQ is the signal-to-noise ratio above which the paper advises against the filter.
	largeQ = 2
	// largeSurprise is the jump, and largeBias the lean or bias, that earns a warning, in standard deviations.
	largeSurprise, largeBias = 3.5, 3
)

// judge warns where the paper advises against the filter: a large q, a q that is far too small, and jumps.
func (r *run) judge() {
	if r.q > largeQ {
		r.Report.Add(report.Message{
			Level: report.Warning, View: ratioPage.ID, Option: evolutionOption.Key,
			Text: fmt.Sprintf("The filter is not advised here: the true value moves more between polls than they err "+
				"(q = %s, above %d). At best it cuts the mean squared error by %s%%, so use the latest poll.",
				words.Rounded(r.q, 2), largeQ, perCentCut(r.q)),
		})
	}
	r.checkEvolution()
	if jumps := r.surprises().Where(func(z float64) bool { return math.Abs(z) > largeSurprise }); jumps != nil {
		r.warn(surprisesPage.ID, "Polls lie more than %g standard deviations from the previous estimate in %s. "+
			"After a real jump the filter lags.", largeSurprise, series.Describe(jumps))
	}
}

func (r *run) warn(view, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	r.Report.Add(report.Message{Level: report.Warning, Cause: report.BadResiduals, View: view, Text: text})
}

// perCentCut is how much of the latest poll's mean squared error the filter saves in the steady state.
func perCentCut(q float64) string { return words.Fixed(100*(1-poll.SteadyGain(q)), 0) }

func (r *run) checkEvolution() {
	best, lower, upper, err := poll.LikeliestEvolution(r.polls)
	if err != nil {
		return
	}
	likeliest := r.typicalChange(best)
	finding := fmt.Sprintf("The polls themselves suggest a typical true change of %s %s (95%% interval %s to %s).",
		likeliest, r.perPeriods(), r.typicalChange(lower), r.typicalChange(upper))
	if r.evolution() >= min(lower, best/4) {
		r.Report.Notef("%s", finding)
		return
	}
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: report.BadResiduals, View: ratioPage.ID, Option: evolutionOption.Key,
		Text: "The typical true change looks far too small, so the filter may lag and be worse than the latest poll. " +
			finding + " Differences between pollsters, or a design effect, would look the same.",
		Fix: evolutionOption.Fix("Use "+likeliest, likeliest),
	})
}

func (r *run) surprises() series.Series {
	return r.dated(func(t int) float64 { return r.steps[t].Surprise })
}

// comparePollsters looks for a pollster that is always high or low, which the filter takes for real movement.
func (r *run) comparePollsters() {
	if len(r.pollsters) < 2 {
		return
	}
	names := report.Texts("Pollster")
	counts := report.Numbers("Polls", report.Integer)
	leans := report.Numbers("Mean lean", report.Aligned)
	stdErrors := report.Numbers("Its standard error", report.Aligned)
	var leaning []string
	for _, p := range r.pollsters {
		differences := r.lessPreviousEstimate(p)
		lean, stdError := polling.Lean(differences)
		if math.Abs(lean) > largeBias*stdError {
			leaning = append(leaning, fmt.Sprintf("%s by %s", p.name, words.Rounded(lean, 2)))
		}
		names.Text = append(names.Text, p.name)
		counts.Numbers = append(counts.Numbers, float64(len(differences)))
		leans.Numbers = append(leans.Numbers, lean)
		stdErrors.Numbers = append(stdErrors.Numbers, stdError)
	}
	if leaning != nil {
		r.warn(pollstersPage.ID, "Pollsters lean to one side: %s. The filter takes that for real movement, "+
			"so its standard deviations are too small.", strings.Join(leaning, ", "))
	}
	r.TableView(pollstersPage, func() []report.Table {
		return []report.Table{{Title: "Pollsters", Columns: []report.Column{names, counts, leans, stdErrors}}}
	})
}

func (r *run) lessPreviousEstimate(p pollster) []float64 {
	var differences []float64
	for t, y := range r.onDates(r.Series(p.name)) {
		if t > 0 && arith.IsKnown(y) {
			differences = append(differences, y-r.steps[t-1].Estimate)
		}
	}
	return differences
}

// compareWithTruth measures the polls and the filter on the dates that have a true value.
func (r *run) compareWithTruth() error {
	if r.spec.Truth == "" {
		return nil
	}
	truth := r.Series(r.spec.Truth)
	a := polling.Score(r.polls, r.steps, r.onDates(truth))
	if a.Compared == 0 {
		return truthOption.Errorf("the series %q has no value on any date that has a poll", r.spec.Truth)
	}
	figures := []report.Figure{
		{Key: "compared", Label: "Dates with a true value", Value: float64(a.Compared)},
		{Key: "poll_mse", Label: "Mean squared error of the polls", Value: a.PollMSE},
		{Key: "filtered_mse", Label: "Mean squared error of the filter", Value: a.FilterMSE},
		{Key: "poll_bias", Label: "Mean error of the polls", Value: a.Bias},
	}
	r.Report.Figures = append(r.Report.Figures, figures...)
	r.Report.Verdict += fmt.Sprintf(" Against the true values its mean squared error is %s, and the polls' is %s.",
		words.Rounded(a.FilterMSE, 2), words.Rounded(a.PollMSE, 2))
	if math.Abs(a.Bias) > largeBias*a.BiasStdError {
		r.warn(truthPage.ID, "The polls differ from the true values by %s on average, which is more than "+
			"sampling explains. The filter cannot remove a bias.", words.Rounded(a.Bias, 2))
	}
	r.addTruthView(truth, figures)
	return nil
}
