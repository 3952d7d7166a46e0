package polling

import (
	"math"
	"math/rand/v2"
	"testing"

	"benchdesk/core/survey/poll"
)

// simulate draws polls of 1,000 people in per cent, to one decimal, whose true value has the signal-to-noise ratio q.
// It states their standard errors as a multiple of the right ones.
func simulate(count int, q, multiple float64, random *rand.Rand) []poll.Poll {
	const stdError = 1.55
	polls := make([]poll.Poll, count)
	stated := multiple * stdError
	truth := 45.0
	for t := range polls {
		truth += math.Sqrt(q) * stdError * random.NormFloat64()
		value := math.Round(10*(truth+stdError*random.NormFloat64())) / 10
		polls[t] = poll.Poll{Time: float64(t), Value: value, Variance: stated * stated}
	}
	return polls
}

// With -v this prints the table of docs/evidence/polls.md.
func TestWrongErrorsAreFoundAndRightOnesPass(t *testing.T) {
	const sets = 200
	random := rand.New(rand.NewPCG(1, 1))
	counts := []int{3, 6, 24, 60}
	for _, c := range []struct {
		name     string
		multiple float64
		want     Misfit
		// from is the number of polls from which at least 80% of the sets must be found.
		from int
	}{
		{"Right", 1, Fits, 0},
		{"100 times too large", 100, TooLarge, 3},
		{"100 times too small", 0.01, TooSmall, 3},
		{"A CV in per cent (2.2 times)", 2.2, TooLarge, 60},
		{"A margin of error (1.96 times)", 1.96, TooLarge, 60},
	} {
		var perCents []float64
		for _, count := range counts {
			questioned := 0.0
			for range sets {
				got := CheckErrors(simulate(count, 0.25, c.multiple, random), 100, 0.1).Misfit
				if got != Fits && (got == c.want || c.want == Fits) {
					questioned += 100.0 / sets
				}
			}
			perCents = append(perCents, questioned)
			if c.want == Fits && questioned > 2 || c.want != Fits && count >= c.from && questioned < 80 {
				t.Errorf("%s: %g%% of the sets of %d polls are questioned", c.name, questioned, count)
			}
		}
		t.Logf("%s: %v per cent of the sets of %v polls", c.name, perCents, counts)
	}
}

func TestEqualRoundedPollsAreNoEvidence(t *testing.T) {
	polls := []poll.Poll{{Time: 0, Value: 40, Variance: 2}, {Time: 1, Value: 40, Variance: 2}}
	if c := CheckErrors(polls, 100, 1); c.Misfit != Fits {
		t.Errorf("got %+v", c)
	}
}

func TestASteepSmoothRiseDoesNotShrinkTheErrors(t *testing.T) {
	polls := simulate(300, 0, 1, rand.New(rand.NewPCG(1, 1)))
	for t := range polls {
		polls[t].Value += 5 * float64(t)
	}
	if c := CheckErrors(polls, 100, 0.1); c.Misfit != Fits {
		t.Errorf("got %+v", c)
	}
}
