package polls

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"benchdesk/core/series"
	"benchdesk/core/survey/poll"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// run is a filtered series of polls.
type run struct {
	*kind.Job
	*pollData
	spec  *Spec
	steps []poll.Step
	// periods is the time over which the user states the typical change.
	periods float64
	// q is the median signal-to-noise ratio.
	q float64
}

func filterPolls(j *kind.Job, s *Spec) error {
	data, err := readPolls(j, s)
	if err != nil {
		return err
	}
	r := &run{Job: j, pollData: data, spec: s, periods: float64(option.Or(s.EvolutionPeriods, 1))}
	if s.EvolutionSD == nil {
		return r.askForEvolution()
	}
	if r.steps, err = poll.Filter(r.polls, r.evolution(), cmp.Or(s.Gain, poll.Exact)); err != nil {
		return &option.Error{Key: "evolution_sd", Err: err}
	}
	qs := make([]float64, len(r.steps)-1)
	for t := range qs {
		qs[t] = r.steps[t+1].Q
	}
	slices.Sort(qs)
	r.q = (qs[(len(qs)-1)/2] + qs[len(qs)/2]) / 2
	r.results()
	r.judge()
	r.views()
	r.comparePollsters()
	return r.againstTruth()
}

// evolution is the variance of the true change in one period.
func (r *run) evolution() float64 { return *r.spec.EvolutionSD * *r.spec.EvolutionSD / r.periods }

// typicalChange turns an evolution variance into the option's terms, to two digits.
func (r *run) typicalChange(evolution float64) string {
	return words.Rounded(math.Sqrt(evolution*r.periods), 2)
}

func (r *run) perPeriods() string {
	if r.periods == 1 {
		return "a " + r.freq.Noun()
	}
	return fmt.Sprintf("in %g %ss", r.periods, r.freq.Noun())
}

// askForEvolution offers the top of what the polls allow, because too large a value does little harm.
func (r *run) askForEvolution() error {
	_, lower, upper, err := poll.LikeliestEvolution(r.polls)
	if err != nil {
		return err
	}
	ask := option.Errorf("evolution_sd", "choose the typical true change (evolution_sd). The polls allow %s to %s %s, and too large is safer than too small",
		r.typicalChange(lower), r.typicalChange(upper), r.perPeriods())
	ask.Fix = option.Fix("Start with "+r.typicalChange(upper), "evolution_sd", r.typicalChange(upper))
	return ask
}

// worth is how many polls like poll t the filtered estimate is as precise as.
func (r *run) worth(t int) float64 { return r.polls[t].Variance / r.steps[t].Variance }

func (r *run) results() {
	add := func(key, label string, publish bool, value func(t int) float64) {
		if s := r.dated(value); s.Trim().Len() > 0 {
			r.Report.Series = append(r.Report.Series, report.Series{Key: key, Label: label, Series: s, Publish: publish})
		}
	}
	add("filtered", "Filtered", true, func(t int) float64 { return r.steps[t].Estimate })
	add("filtered_std", "Standard deviation", true, func(t int) float64 { return math.Sqrt(r.steps[t].Variance) })
	add("gain", "Gain", false, func(t int) float64 { return r.steps[t].Gain })
	add("q", "Signal-to-noise ratio q", false, func(t int) float64 { return r.steps[t].Q })
	add("poll", "Poll", false, func(t int) float64 { return r.polls[t].Value })
	add("poll_std", "Poll's standard error", false, func(t int) float64 { return math.Sqrt(r.polls[t].Variance) })
	add("sample_size", "Sample size", false, func(t int) float64 { return r.sizes[t] })
	add("equivalent_size", "Equivalent sample size", false, func(t int) float64 { return r.sizes[t] * r.worth(t) })

	last := len(r.steps) - 1
	r.Report.Figures = []report.Figure{
		{Key: "dates", Label: "Dates with a poll", Value: float64(len(r.polls))},
		{Key: "q", Label: "Median signal-to-noise ratio q", Value: r.q},
		{Key: "mse_ratio", Label: "Latest mean squared error, over the poll's", Value: 1 / r.worth(last)},
	}
	worth := fmt.Sprintf("%.1f polls like the last", r.worth(last))
	if size := r.sizes[last]; !math.IsNaN(size) {
		r.Report.Figures = append(r.Report.Figures, report.Figure{Key: "equivalent_size", Label: "Latest equivalent sample size", Value: size * r.worth(last)})
		worth = fmt.Sprintf("a poll of %s people, where the last asked %.0f", words.Rounded(size*r.worth(last), 3), size)
	}
	std := math.Sqrt(r.steps[last].Variance)
	decimals := max(1-int(math.Floor(math.Log10(std))), 0)
	r.Report.Verdict = fmt.Sprintf("The estimate for %s is %.*f, with a standard deviation of %.*f. It is as precise as %s.",
		r.date(last), decimals, r.steps[last].Estimate, decimals, std, worth)
}

// judge warns where the paper advises against the filter: a large q, a q that is far too small, and jumps.
func (r *run) judge() {
	const largeQ, jump = 2, 3.5
	if r.q > largeQ {
		r.Report.Add(report.Message{Level: report.Warning, View: "mse-ratio", Option: "evolution_sd", Text: fmt.Sprintf(
			"The filter is not advised here: the true value moves more between polls than they err (q = %s, above 2). At best it cuts the mean squared error by %.0f%%, so use the latest poll.",
			words.Rounded(r.q, 2), 100*(1-poll.SteadyGain(r.q)))})
	}
	if best, lower, upper, err := poll.LikeliestEvolution(r.polls); err == nil {
		finding := fmt.Sprintf("The polls themselves suggest a typical true change of %s %s (95%% interval %s to %s).",
			r.typicalChange(best), r.perPeriods(), r.typicalChange(lower), r.typicalChange(upper))
		message := report.Message{Level: report.Note, Text: finding}
		if r.evolution() < min(lower, best/4) {
			message = report.Message{
				Level: report.Warning, Cause: report.BadResiduals, View: "mse-ratio", Option: "evolution_sd",
				Text: "The typical true change looks far too small, so the filter may lag and be worse than the latest poll. " + finding +
					" Differences between pollsters, or a design effect, would look the same.",
				Fix: option.Fix("Use "+r.typicalChange(best), "evolution_sd", r.typicalChange(best)),
			}
		}
		r.Report.Add(message)
	}
	if jumps := r.surprises().Where(func(z float64) bool { return math.Abs(z) > jump }); jumps != nil {
		r.Report.Add(report.Message{Level: report.Warning, Cause: report.BadResiduals, View: "surprises", Text: fmt.Sprintf(
			"Polls lie more than %g standard deviations from the previous estimate in %s. After a real jump the filter lags.", jump, series.Describe(jumps))})
	}
}

func (r *run) surprises() series.Series {
	return r.dated(func(t int) float64 { return r.steps[t].Surprise })
}

// comparePollsters looks for a pollster that is always high or low, which the filter takes for real movement.
func (r *run) comparePollsters() {
	const fewest, limit = 5, 3
	if len(r.pollsters) < 2 {
		return
	}
	names, counts := report.Texts("Pollster"), report.Numbers("Polls", report.Integer)
	leans, stdErrors := report.Numbers("Mean lean", report.Aligned), report.Numbers("Its standard error", report.Aligned)
	var leaning []string
	for _, p := range r.pollsters {
		var differences []float64
		own := r.Series(p.name)
		for t := 1; t < len(r.polls); t++ {
			if y := own.At(r.date(t)); !math.IsNaN(y) {
				differences = append(differences, y-r.steps[t-1].Estimate)
			}
		}
		lean, stdError := stat.Mean(differences, nil), math.NaN()
		if n := len(differences); n >= fewest {
			stdError = stat.StdErr(stat.StdDev(differences, nil), float64(n))
		}
		if math.Abs(lean) > limit*stdError {
			leaning = append(leaning, fmt.Sprintf("%s by %s", p.name, words.Rounded(lean, 2)))
		}
		names.Text, counts.Numbers = append(names.Text, p.name), append(counts.Numbers, float64(len(differences)))
		leans.Numbers, stdErrors.Numbers = append(leans.Numbers, lean), append(stdErrors.Numbers, stdError)
	}
	if leaning != nil {
		r.Report.Add(report.Message{Level: report.Warning, Cause: report.BadResiduals, View: "pollsters", Text: fmt.Sprintf(
			"Pollsters lean to one side: %s. The filter takes that for real movement, so its standard deviations are too small.", strings.Join(leaning, ", "))})
	}
	r.TableView(kind.Page{ID: "pollsters", Group: "Checks", Title: "Pollsters",
		Help: "Each pollster's polls less the previous filtered estimate, on average. The first date has no previous estimate."}, func() []report.Table {
		return []report.Table{{Title: "Pollsters", Columns: []report.Column{names, counts, leans, stdErrors}}}
	})
}

// againstTruth measures the polls and the filter on the dates that have a true value.
func (r *run) againstTruth() error {
	if r.spec.Truth == "" {
		return nil
	}
	truth := r.Series(r.spec.Truth)
	var ofPolls, ofFilter []float64
	var variance float64
	for t, p := range r.polls {
		if actual := truth.At(r.date(t)); !math.IsNaN(actual) {
			ofPolls, ofFilter = append(ofPolls, p.Value-actual), append(ofFilter, r.steps[t].Estimate-actual)
			variance += p.Variance
		}
	}
	if ofPolls == nil {
		return option.Errorf("truth", "the series %q has no value on any date that has a poll", r.spec.Truth)
	}
	n, bias := float64(len(ofPolls)), stat.Mean(ofPolls, nil)
	pollMSE, filterMSE := stat.MomentAbout(2, ofPolls, 0, nil), stat.MomentAbout(2, ofFilter, 0, nil)
	figures := []report.Figure{
		{Key: "compared", Label: "Dates with a true value", Value: n},
		{Key: "poll_mse", Label: "Mean squared error of the polls", Value: pollMSE},
		{Key: "filtered_mse", Label: "Mean squared error of the filter", Value: filterMSE},
		{Key: "poll_bias", Label: "Mean error of the polls", Value: bias},
	}
	r.Report.Figures = append(r.Report.Figures, figures...)
	r.Report.Verdict += fmt.Sprintf(" Against the true values its mean squared error is %s, and the polls' is %s.", words.Rounded(filterMSE, 2), words.Rounded(pollMSE, 2))
	if math.Abs(bias) > 3*math.Sqrt(variance)/n {
		r.Report.Add(report.Message{Level: report.Warning, Cause: report.BadResiduals, View: "truth", Text: fmt.Sprintf(
			"The polls differ from the true values by %s on average, which is more than sampling explains. The filter cannot remove a bias.", words.Rounded(bias, 2))})
	}
	r.truthView(truth, figures)
	return nil
}
