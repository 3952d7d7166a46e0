// Package polling holds the statistics that surround the filter of core/survey/poll: a poll's sampling variance, and
// the checks of what the filter was told. Equation numbers are those of Shavelle and Strauss (1998).
package polling

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"benchdesk/core/survey/poll"
)

// ShareVariance is the sampling variance of a share among so many people. Everyone is whole: 1 or 100.
func ShareVariance(share, whole, people, designEffect float64) float64 {
	return designEffect * share * (whole - share) / people
}

// Median is the middle of at least one value.
func Median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// MedianQ is the typical signal-to-noise ratio of two or more steps.
func MedianQ(steps []poll.Step) float64 {
	var qs []float64
	for _, step := range steps[1:] {
		qs = append(qs, step.Q)
	}
	return Median(qs)
}

// BreakEven is how many times larger than assumed the true change can be before the filter, set for q, is no better
// than the latest poll. Equation 3.1 equals 1 where the true q is 2k / (1 - k).
func BreakEven(q float64) float64 {
	k := poll.SteadyGain(q)
	return math.Sqrt(2 * k / (1 - k) / q)
}

// Lean is the mean of a pollster's differences from the previous estimate. Fewer than five give no standard error.
func Lean(differences []float64) (mean, stdError float64) {
	const fewest = 5
	mean = stat.Mean(differences, nil)
	if len(differences) < fewest {
		return mean, math.NaN()
	}
	return mean, stat.StdErr(stat.StdDev(differences, nil), float64(len(differences)))
}

// Accuracy compares polls and their filtered estimates with the truth.
type Accuracy struct {
	Compared           int
	PollMSE, FilterMSE float64
	// Bias is the polls' mean error, and BiasStdError what sampling alone would make it.
	Bias, BiasStdError float64
}

// Score takes a step and a true value for each poll. It skips the true values that are missing.
func Score(polls []poll.Poll, steps []poll.Step, truth []float64) Accuracy {
	var ofPolls, ofFilter []float64
	var variance float64
	for t, p := range polls {
		if math.IsNaN(truth[t]) {
			continue
		}
		ofPolls = append(ofPolls, p.Value-truth[t])
		ofFilter = append(ofFilter, steps[t].Estimate-truth[t])
		variance += p.Variance
	}
	return Accuracy{
		Compared:     len(ofPolls),
		PollMSE:      stat.MomentAbout(2, ofPolls, 0, nil),
		FilterMSE:    stat.MomentAbout(2, ofFilter, 0, nil),
		Bias:         stat.Mean(ofPolls, nil),
		BiasStdError: math.Sqrt(variance) / float64(len(ofPolls)),
	}
}
