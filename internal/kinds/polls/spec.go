package polls

import (
	"math"

	"benchdesk/core/survey/poll"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
)

// ShareUnit says how shares are written.
type ShareUnit string

// Shares run up to 1 or up to 100.
const (
	DetectUnit ShareUnit = "auto"
	Proportion ShareUnit = "proportion"
	PerCent    ShareUnit = "percent"
)

// Spec filters a series of polls.
type Spec struct {
	Estimate   string `json:"estimate,omitempty"`
	SampleSize string `json:"sample_size,omitempty"`
	StdError   string `json:"std_error,omitempty"`
	// EvolutionSD is the standard deviation of the true change over EvolutionPeriods periods of the series.
	EvolutionSD      *float64  `json:"evolution_sd,omitempty"`
	EvolutionPeriods *int      `json:"evolution_periods,omitempty"`
	Gain             poll.Gain `json:"gain,omitempty"`
	// OtherPolls holds further estimates together with their sample sizes or standard errors.
	OtherPolls   []string  `json:"other_polls,omitempty"`
	AssumedSize  *float64  `json:"assumed_size,omitempty"`
	DesignEffect *float64  `json:"design_effect,omitempty"`
	Unit         ShareUnit `json:"unit,omitempty"`
	Truth        string    `json:"truth,omitempty"`
}

const (
	samplingSection option.Section = "Sampling error"
	moreSection     option.Section = "More series"
)

var (
	estimateOption = option.Top.About("estimate", "Polls",
		"The result of each poll, with gaps on the dates that have none.")
	sampleSizeOption = option.Top.About("sample_size", "Sample sizes",
		"How many people each poll asked, if the results are shares.")
	stdErrorOption = option.Top.About("std_error", "Standard errors",
		"Each poll's standard error, in place of its sample size.")
	evolutionOption = option.Top.About("evolution_sd", "Typical true change",
		"The standard deviation of the true change, in the polls' units; if in doubt, choose it large.")
	periodsOption = option.Integer(
		option.Top.About("evolution_periods", "Over how many periods",
			"The time that the typical change takes; its variance grows in step with the gap between polls."),
		1, atLeast(1))
	gainOption = option.Choice(
		option.Top.About("gain", "Gain",
			"The rule for the newest poll's weight; the two shortcuts are never more accurate than the exact one."),
		poll.Exact, []option.Item{
			option.Labelled(poll.Exact, "Exact"),
			option.Labelled(poll.ConstantVariance, "Constant variance"),
			option.Labelled(poll.SteadyState, "Steady state"),
		})

	assumedSizeOption = samplingSection.About("assumed_size", "Assumed sample size",
		"The size to take for a poll that has none.")
	designEffectOption = option.Number(
		samplingSection.About("design_effect", "Design effect",
			"How many times larger the variance is than that of a simple random sample."),
		1, atLeast(0.01))
	unitOption = option.Choice(
		samplingSection.About("unit", "Shares are", "Left to detection, they are per cent if any is above 1."),
		DetectUnit, []option.Item{
			option.Labelled(DetectUnit, "Detected"),
			option.Labelled(Proportion, "Proportions, 0 to 1"),
			option.Labelled(PerCent, "Per cent, 0 to 100"),
		})

	otherPollsOption = moreSection.About("other_polls", "Other pollsters",
		"More polls of the same question, each ticked together with its NAME_n or NAME_se series.")
	truthOption = moreSection.About("truth", "True values",
		"A census or register to measure the errors against; the filter does not use it.")
)

func atLeast(least float64) option.Range { return option.Between(least, math.Inf(1)) }

// Options implements kind.Spec.
func (s *Spec) Options(c kind.Catalog) []option.Option {
	const byErrors = "The standard errors are given."
	bySize := s.StdError == "" || len(s.OtherPolls) > 0
	periods := periodsOption.Bind(&s.EvolutionPeriods)
	if estimate, ok := c.Lookup(s.Estimate); ok {
		periods.Label = "Over how many " + estimate.Freq().Noun() + "s"
	}
	return []option.Option{
		option.Series(estimateOption, &s.Estimate).Require(),
		option.Series(sampleSizeOption, &s.SampleSize).When(s.StdError == "", byErrors),
		option.Series(stdErrorOption, &s.StdError),
		option.OptionalNumber(evolutionOption, &s.EvolutionSD, "", option.NonNegative),
		periods,
		gainOption.Bind(&s.Gain),
		option.OptionalNumber(assumedSizeOption, &s.AssumedSize, "", atLeast(1)).When(bySize, byErrors),
		designEffectOption.Bind(&s.DesignEffect).When(bySize, byErrors),
		unitOption.Bind(&s.Unit).When(bySize, byErrors),
		option.SeriesList(otherPollsOption, &s.OtherPolls),
		option.Series(truthOption, &s.Truth),
	}
}
