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

// PollGains names the rules for the gain.
var PollGains = []option.Item{
	{Value: string(poll.Exact), Label: "Exact"},
	{Value: string(poll.ConstantVariance), Label: "Constant variance"},
	{Value: string(poll.SteadyState), Label: "Steady state"},
}

// Options implements kind.Spec.
func (p *Spec) Options(c kind.Catalog) []option.Option {
	const sampling, more = "Sampling error", "More series"
	periods := "periods"
	if s, ok := c.Lookup(p.Estimate); ok {
		periods = s.Freq().Noun() + "s"
	}
	atLeast := func(least float64) option.Range { return option.Range{Min: least, Max: math.Inf(1)} }
	bySize, byErrors := p.StdError == "" || len(p.OtherPolls) > 0, "The standard errors are given."
	return []option.Option{
		option.Series(option.About{Key: "estimate", Label: "Polls", Help: "The result of each poll, with gaps on the dates that have none."}, &p.Estimate).Require(),
		option.Series(option.About{Key: "sample_size", Label: "Sample sizes", Help: "How many people each poll asked, if the results are shares."}, &p.SampleSize).
			When(p.StdError == "", byErrors),
		option.Series(option.About{Key: "std_error", Label: "Standard errors", Help: "Each poll's standard error, in place of its sample size."}, &p.StdError),
		option.OptionalNumber(option.About{
			Key: "evolution_sd", Label: "Typical true change",
			Help: "The standard deviation of the true change, in the polls' units; if in doubt, choose it large.",
		}, &p.EvolutionSD, "", option.NonNegative),
		option.OptionalInteger(option.About{
			Key: "evolution_periods", Label: "Over how many " + periods,
			Help: "The time that the typical change takes; its variance grows in step with the gap between polls.",
		}, &p.EvolutionPeriods, "1", atLeast(1)),
		option.Choice(option.About{
			Key: "gain", Label: "Gain",
			Help: "The rule for the newest poll's weight; the two shortcuts are never more accurate than the exact one.",
		}, poll.Exact, PollGains).Bind(

			&p.Gain),

		option.OptionalNumber(option.About{
			Key: "assumed_size", Label: "Assumed sample size", Group: sampling, Help: "The size to take for a poll that has none.",
		}, &p.AssumedSize, "", atLeast(1)).When(bySize, byErrors),
		option.OptionalNumber(option.About{
			Key: "design_effect", Label: "Design effect", Group: sampling,
			Help: "How many times larger the variance is than that of a simple random sample.",
		}, &p.DesignEffect, "1", atLeast(0.01)).When(bySize, byErrors),
		option.Choice(option.About{
			Key: "unit", Label: "Shares are", Group: sampling, Help: "Left to detection, they are per cent if any is above 1.",
		}, DetectUnit, []option.Item{
			{Value: string(DetectUnit), Label: "Detected"},
			{Value: string(Proportion), Label: "Proportions, 0 to 1"},
			{Value: string(PerCent), Label: "Per cent, 0 to 100"},
		}).Bind(

			&p.Unit).
			When(bySize, byErrors),
		option.SeriesList(option.About{
			Key: "other_polls", Label: "Other pollsters", Group: more,
			Help: "More polls of the same question, each ticked together with its NAME_n or NAME_se series.",
		}, &p.OtherPolls),
		option.Series(option.About{
			Key: "truth", Label: "True values", Group: more, Help: "A census or register to measure the errors against; the filter does not use it.",
		}, &p.Truth),
	}
}
