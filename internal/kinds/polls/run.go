package polls

import (
	"fmt"
	"math"

	"benchdesk/core/series"
	"benchdesk/core/survey/poll"
	"benchdesk/internal/kind"
	"benchdesk/internal/stats/polling"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// run is a filtered series of polls.
type run struct {
	*kind.Job
	data
	spec  *Spec
	steps []poll.Step
	// periods is the time over which the user states the typical change.
	periods float64
	// q is the median signal-to-noise ratio.
	q float64
}

func filterPolls(j *kind.Job, s *Spec) error {
	r := &run{Job: j, spec: s, periods: float64(periodsOption.Of(s.EvolutionPeriods))}
	j.Outcome.Roles = kind.Roles{Exempt: j.Inputs.Names()} // Polls are too few and irregular for the usual checks.
	if err := r.readPolls(); err != nil {
		return err
	}
	if s.EvolutionSD == nil {
		return r.askForEvolution()
	}
	steps, err := poll.Filter(r.polls, r.evolution(), gainOption.Of(s.Gain))
	if err != nil {
		return evolutionOption.Wrap(err)
	}
	r.steps = steps
	r.q = polling.MedianQ(steps)
	r.publish()
	r.summarise()
	if !r.questionErrors() { // The other advice rests on the standard errors.
		r.judge()
	}
	r.addViews()
	r.comparePollsters()
	return r.compareWithTruth()
}

// evolution is the variance of the true change in one period.
func (r *run) evolution() float64 {
	sd := *r.spec.EvolutionSD
	return sd * sd / r.periods
}

// typicalChange turns an evolution variance into the option's terms, to two digits.
func (r *run) typicalChange(evolution float64) string {
	return words.Rounded(math.Sqrt(evolution*r.periods), 2)
}

func (r *run) perPeriods() string {
	if r.periods == 1 {
		return "a " + r.freq.Noun()
	}
	return fmt.Sprintf("in %s %ss", words.Number(r.periods), r.freq.Noun())
}

// askForEvolution offers the top of what the polls allow, because too large a value does little harm.
func (r *run) askForEvolution() error {
	_, lower, upper, err := poll.LikeliestEvolution(r.polls)
	if err != nil {
		return err
	}
	const text = "choose the typical true change (%s). The polls allow %s to %s %s, " +
		"and too large is safer than too small"
	least, most := r.typicalChange(lower), r.typicalChange(upper)
	fix := evolutionOption.Fix("Start with "+most, most)
	return evolutionOption.Errorf(text, evolutionOption.Key, least, most, r.perPeriods()).WithFix(fix)
}

// worth is how many polls like poll t the filtered estimate is as precise as.
func (r *run) worth(t int) float64 { return r.polls[t].Variance / r.steps[t].Variance }

// The keys of the results.
const (
	filteredKey       = "filtered"
	filteredStdKey    = "filtered_std"
	gainKey           = "gain"
	qKey              = "q"
	pollKey           = "poll"
	pollStdKey        = "poll_std"
	sampleSizeKey     = "sample_size"
	equivalentSizeKey = "equivalent_size"
)

func (r *run) publish() {
	add := func(key, label string, publish bool, value func(t int) float64) {
		if s := r.dated(value); s.Trim().Len() > 0 {
			result := report.Series{Key: key, Label: label, Series: s, Publish: publish}
			r.Report.Series = append(r.Report.Series, result)
		}
	}
	add(filteredKey, "Filtered", true, func(t int) float64 { return r.steps[t].Estimate })
	add(filteredStdKey, "Standard deviation", true, func(t int) float64 { return math.Sqrt(r.steps[t].Variance) })
	add(gainKey, "Gain", false, func(t int) float64 { return r.steps[t].Gain })
	add(qKey, "Signal-to-noise ratio q", false, func(t int) float64 { return r.steps[t].Q })
	add(pollKey, "Poll", false, func(t int) float64 { return r.polls[t].Value })
	add(pollStdKey, "Poll's standard error", false, func(t int) float64 { return math.Sqrt(r.polls[t].Variance) })
	add(sampleSizeKey, "Sample size", false, func(t int) float64 { return r.sizes[t] })
	add(equivalentSizeKey, "Equivalent sample size", false, func(t int) float64 { return r.sizes[t] * r.worth(t) })
}

func (r *run) result(key string) series.Series {
	s, _ := r.Report.Result(key)
	return s
}

// summarise gives the figures and the verdict, which speak of the latest date.
func (r *run) summarise() {
	last := len(r.steps) - 1
	r.Report.Figures = []report.Figure{
		{Key: "dates", Label: "Dates with a poll", Value: float64(len(r.polls))},
		{Key: qKey, Label: "Median signal-to-noise ratio q", Value: r.q},
		{Key: "mse_ratio", Label: "Latest mean squared error, over the poll's", Value: 1 / r.worth(last)},
	}
	match := words.Fixed(r.worth(last), 1) + " polls like the last"
	if size := r.sizes[last]; !math.IsNaN(size) {
		equivalent := size * r.worth(last)
		figure := report.Figure{Key: equivalentSizeKey, Label: "Latest equivalent sample size", Value: equivalent}
		r.Report.Figures = append(r.Report.Figures, figure)
		match = fmt.Sprintf("a poll of %s people, where the last asked %s",
			words.Rounded(equivalent, 3), words.Fixed(size, 0))
	}
	std := math.Sqrt(r.steps[last].Variance)
	decimals := max(1-int(math.Floor(math.Log10(std))), 0)
	r.Report.Verdict = fmt.Sprintf(
		"The estimate for %s is %s, with a standard deviation of %s. It is as precise as %s.",
		r.date(last), words.Fixed(r.steps[last].Estimate, decimals), words.Fixed(std, decimals), match)
}
