package polling

import (
	"math"
	"slices"

	"benchdesk/core/survey/poll"
)

// Misfit is a way in which polls contradict their standard errors.
type Misfit int

// The errors fit, or are too large or too small.
const (
	Fits Misfit = iota
	TooLarge
	TooSmall
)

// ErrorCheck compares the scatter of polls with their standard errors.
type ErrorCheck struct {
	Misfit Misfit
	// StdError is the median.
	StdError float64
	// Change is the root mean square difference between successive polls, and Expected what their errors alone
	// would make it.
	Change, Expected float64
}

const (
	// Errors are questioned if the likeliest multiple of them lies outside this range. A margin of error needs 0.51,
	// and a design effect of 4 needs 2.
	leastMultiple, mostMultiple = 0.62, 2.5
	// clearRatio is twice the log of the likelihood ratio at a one-sided level of 0.001.
	clearRatio = 9.55
	// The errors of a share are implausible outside this range of the sample sizes that they imply, if the polls also
	// change so many times less, or more, than expected. That needs only two polls.
	fewestPeople, mostPeople, farOff = 5, 1e6, 10
)

// CheckErrors takes two or more polls in order of time, rounded to multiples of unit. If they are shares, everyone
// is whole. Real change can explain any scatter, so the likelihood allows for it.
func CheckErrors(polls []poll.Poll, whole, unit float64) ErrorCheck {
	roundingVariance := unit * unit / 12
	var variances, people []float64
	var changes, expected float64
	for t, p := range polls {
		variances = append(variances, p.Variance)
		people = append(people, p.Value*(whole-p.Value)/p.Variance)
		if t > 0 {
			change := p.Value - polls[t-1].Value
			changes += max(change*change, 2*roundingVariance)
			expected += p.Variance + polls[t-1].Variance
		}
	}
	pairs := float64(len(polls) - 1)
	c := ErrorCheck{
		StdError: math.Sqrt(Median(variances)),
		Change:   math.Sqrt(changes / pairs),
		Expected: math.Sqrt(expected / pairs),
	}
	multiple, ratio := likeliestMultiple(polls, math.Sqrt(roundingVariance)/c.StdError)
	shares := slices.Min(people) > 0
	switch {
	case ratio > clearRatio && multiple < leastMultiple && c.Change < c.Expected,
		shares && Median(people) < fewestPeople && c.Change < c.Expected/farOff:
		c.Misfit = TooLarge
	case ratio > clearRatio && multiple > mostMultiple,
		shares && Median(people) > mostPeople && c.Change > c.Expected*farOff:
		c.Misfit = TooSmall
	}
	return c
}

// likeliestMultiple multiplies every standard error by a number of at least floor, and estimates it together with the
// evolution variance. It also gives twice the log of the likelihood ratio against a multiple of 1.
func likeliestMultiple(polls []poll.Poll, floor float64) (multiple, ratio float64) {
	const perDecade, decades = 8, 18
	n := float64(len(polls) - 1)
	// The grid starts where the drift over the whole span is far below one poll's variance.
	least := 1e-4 * polls[0].Variance / (polls[len(polls)-1].Time - polls[0].Time)
	free, held := math.Inf(1), math.Inf(1) // Each is -2 times a log-likelihood.
	for i := range perDecade * decades {
		logVariances, squares := innovations(polls, least*math.Pow(10, float64(i)/perDecade))
		held = min(held, logVariances+squares)
		scale := max(squares/n, floor*floor) // It multiplies the evolution variance too.
		if deviance := logVariances + n*math.Log(scale) + squares/scale; deviance < free {
			free, multiple = deviance, math.Sqrt(scale)
		}
	}
	return multiple, held - free
}

// innovations sums the logs of the variances of the prediction errors, and their standardised squares.
func innovations(polls []poll.Poll, evolution float64) (logVariances, squares float64) {
	steps, err := poll.Filter(polls, evolution, poll.Exact)
	if err != nil {
		return math.Inf(1), math.Inf(1) // The evolution variance has overflowed.
	}
	for t := 1; t < len(polls); t++ {
		logVariances += math.Log(steps[t-1].Variance + (steps[t].Q+1)*polls[t].Variance)
		squares += steps[t].Surprise * steps[t].Surprise
	}
	return logVariances, squares
}

// OddErrors lists the polls whose standard errors are over 20 times, or under a 20th of, the median. Sample sizes
// would have to differ 400-fold.
func OddErrors(polls []poll.Poll) []poll.Poll {
	const fewest, varianceRatio = 3, 400
	if len(polls) < fewest {
		return nil
	}
	var variances []float64
	for _, p := range polls {
		variances = append(variances, p.Variance)
	}
	usual := Median(variances)
	return slices.DeleteFunc(slices.Clone(polls), func(p poll.Poll) bool {
		return p.Variance <= usual*varianceRatio && p.Variance >= usual/varianceRatio
	})
}
