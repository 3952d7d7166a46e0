package polling

import (
	"math"

	"benchdesk/core/survey/poll"
)

// Lookalike is a measure of a share's precision that gets taken for its standard error.
type Lookalike string

// The lookalikes, in the plural.
const (
	MarginsOfError          Lookalike = "margins of error"
	Variances               Lookalike = "variances"
	CoefficientsOfVariation Lookalike = "coefficients of variation"
)

var lookalikes = []struct {
	name Lookalike
	of   func(share, stdError float64) float64
	// tolerance is relative. Margins are published to a digit or two, and often for a share of a half.
	tolerance float64
}{
	{MarginsOfError, func(_, stdError float64) float64 { return 2 * stdError }, 0.1},
	{Variances, func(_, stdError float64) float64 { return stdError * stdError }, 0.02},
	{CoefficientsOfVariation, func(share, stdError float64) float64 { return stdError / share }, 0.02},
	{CoefficientsOfVariation, func(share, stdError float64) float64 { return 100 * stdError / share }, 0.02},
}

// Recognise says what the stated standard errors of shares really are, given the size of each sample, or gives "".
// Nearly all must match what a simple random sample gives, and must not be near its standard errors as well.
func Recognise(polls []poll.Poll, people []float64, whole float64) Lookalike {
	const nearlyAll, distinct = 0.8, 0.2
	for _, l := range lookalikes {
		matches := 0.0
		for t, p := range polls {
			stated := math.Sqrt(p.Variance)
			simple := math.Sqrt(ShareVariance(p.Value, whole, people[t], 1))
			if math.Abs(stated/l.of(p.Value, simple)-1) < l.tolerance && math.Abs(stated/simple-1) > distinct {
				matches++
			}
		}
		if matches >= nearlyAll*float64(len(polls)) {
			return l.name
		}
	}
	return ""
}
