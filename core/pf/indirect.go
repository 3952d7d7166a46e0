package pf

import (
	"context"
	"errors"
	"math"
	"slices"

	"benchdesk/core/survey"
)

// GammaSD is the name of the standard deviation of gamma's steps.
const GammaSD survey.Name = "gamma_sd"

// Tolerance is the gap, as a share of a statistic's size, within which simulated and observed agree.
const Tolerance = 0.01

const (
	maxRounds = 40
	// usualRounds only paces the report of progress.
	usualRounds = 15
)

// gridShares times the step that gives the paper's random walk (0.1 over 200 periods) is the starting grid.
var gridShares = []float64{0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3}

// Inference says how to estimate by indirect inference.
type Inference struct {
	Simulations int
	// Alone estimates only gamma's standard deviation, and keeps the spline's other estimates.
	Alone bool
	Seed  uint64
	// Progress, if set, is told the fraction done.
	Progress func(fraction float64)
}

// Inferred is the outcome of indirect inference.
type Inferred struct {
	Walk
	// Grid holds the values of GammaSD that were tried first, and Movement the simulated mean of Var(phi) at each.
	Grid     []float64 `json:"grid,omitempty"`
	Movement []float64 `json:"movement,omitempty"`
	// Matches has an element for each parameter that was sought, GammaSD last.
	Matches []Match `json:"matches,omitempty"`
	// Rounds counts the trials after the grid.
	Rounds int `json:"rounds,omitempty"`
}

// Match compares a statistic of the data with its mean over the simulations, at the estimate.
// For GammaSD the statistic is the square root of Var(phi).
type Match struct {
	Name      survey.Name `json:"name"`
	Observed  float64     `json:"observed"`
	Simulated float64     `json:"simulated"`
	// Gap is Observed less Simulated, as a share of the statistic's size.
	Gap float64 `json:"gap"`
	// AtBound says that closing the gap would take the parameter out of its range.
	AtBound bool `json:"at_bound,omitempty"`
}

// Open reports whether the search left a gap that it might have closed.
func (m Match) Open() bool { return !m.AtBound && math.Abs(m.Gap) > Tolerance }

// Converged reports whether every statistic agrees, or is kept from it by a bound.
func (r *Inferred) Converged() bool { return !slices.ContainsFunc(r.Matches, Match.Open) }

// unknown is one equation of 3.8. With as many equations as unknowns, the minimum is a root.
type unknown struct {
	survey.Parameter
	place          int
	observed, size float64
	// A step is gain times the gap. The gain starts at the inverse of the statistic's expected slope.
	gain, mostGain, lastGap float64
}

// Infer estimates the static parameters of the random walk model by indirect inference (algorithm 1),
// with the spline as the auxiliary model. The simulated paths are centred on rho, the constant estimate.
func (m Model) Infer(ctx context.Context, s *Spline, rho float64, how Inference) (*Inferred, error) {
	if how.Simulations < 1 {
		return nil, errors.New("indirect inference needs at least one simulation")
	}
	sim, err := m.newSimulator(s, rho, how.Simulations, how.Seed)
	if err != nil {
		return nil, err
	}
	static := len(s.Fit.Values) - len(s.Knots)
	search := &rootSearch{simulator: sim, progress: how.Progress, tau: append(slices.Clone(s.Fit.Values[:static]), 0)}
	for _, k := range s.Fit.Free {
		if p, value := s.Fit.Parameters[k], s.Fit.Values[k]; k < static && !how.Alone && !s.Fit.Idle(k) {
			search.unknowns = append(search.unknowns, unknown{
				Parameter: p, place: k, observed: value, size: max(math.Abs(value), p.Scale), gain: 1, mostGain: 4,
			})
		}
	}
	r := &Inferred{Walk: Walk{Values: s.Values(), Rho: rho}}
	if err := search.scan(ctx, math.Sqrt(knotVariance(s.Fit, len(s.Knots))), r); err != nil {
		return nil, err
	}
	return r, search.solve(ctx, r)
}

// rootSearch solves 3.8 for tau.
type rootSearch struct {
	*simulator
	tau      []float64
	unknowns []unknown
	trials   int
	progress func(float64)
}

func (s *rootSearch) try(ctx context.Context) ([]float64, error) {
	mu, err := s.mean(ctx, s.tau)
	s.trials++
	if s.progress != nil {
		// Steady for as long as a search usually lasts, then ever slower.
		done := 0.8 * float64(s.trials) / float64(len(gridShares)+usualRounds)
		if done > 0.8 {
			done = 1 - 0.2*math.Pow(0.8/done, 4)
		}
		s.progress(done)
	}
	return mu, err
}

// scan tries the grid, and starts gamma's standard deviation where the simulated spread of the knots first reaches
// the observed. If it never does, the search stays at or below the point that comes nearest.
func (s *rootSearch) scan(ctx context.Context, observed float64, r *Inferred) error {
	last, unit := len(s.tau)-1, 0.1*math.Sqrt(200/float64(s.model.Survey.Span.Len()))
	var spread []float64
	var searches [][]survey.Search
	for _, share := range gridShares {
		s.tau[last] = share * unit
		mu, err := s.try(ctx)
		if err != nil {
			return err
		}
		spread = append(spread, mu[last])
		searches = append(searches, s.searches())
		r.Grid = append(r.Grid, s.tau[last])
		r.Movement = append(r.Movement, mu[last]*mu[last])
	}
	// A random walk's spread about its mean is sqrt(T/6) steps. Noise in the knots flattens that slope.
	gain := 1 / math.Sqrt(float64(s.model.Survey.Span.Len())/6)
	u := unknown{
		Parameter: survey.Parameter{Name: GammaSD, Upper: s.tau[last]},
		place:     last, observed: observed, size: max(observed, 0.5), gain: gain, mostGain: 16 * gain,
	}
	i := slices.IndexFunc(spread, func(x float64) bool { return x >= observed })
	switch {
	case i < 0:
		i = slices.Index(spread, slices.Max(spread))
		s.tau[last], u.Upper = r.Grid[i], r.Grid[i]
	case i == 0:
		s.tau[last] = 0
	default:
		run := (r.Grid[i] - r.Grid[i-1]) / (spread[i] - spread[i-1])
		s.tau[last] = r.Grid[i] - run*(spread[i]-observed)
		u.gain = min(run, u.mostGain)
	}
	s.resume(searches[max(i-1, 0)])
	s.unknowns = append(s.unknowns, u)
	return nil
}

// solve repeats tau += gain (observed - simulated), and keeps the round with the least squared gaps.
func (s *rootSearch) solve(ctx context.Context, r *Inferred) error {
	least := math.Inf(1)
	for r.Rounds < maxRounds {
		mu, err := s.try(ctx)
		if errors.Is(err, survey.ErrNoVariance) && r.Rounds > 0 {
			break // The steps have left no noise at all, so the best round so far must do.
		}
		if err != nil {
			return err
		}
		r.Rounds++
		matches, distance := s.compare(mu)
		closed := !slices.ContainsFunc(matches, Match.Open)
		if closed || distance < least {
			least, r.Matches, r.GammaSD = distance, matches, s.tau[len(s.tau)-1]
			for _, u := range s.unknowns[:len(s.unknowns)-1] {
				r.Values[u.Name] = s.tau[u.place]
			}
		}
		if closed {
			break
		}
		for i := range s.unknowns {
			u := &s.unknowns[i]
			s.tau[u.place] = u.step(s.tau[u.place], u.observed-mu[u.place])
		}
	}
	return nil
}

func (s *rootSearch) compare(mu []float64) (matches []Match, distance float64) {
	for _, u := range s.unknowns {
		value := s.tau[u.place]
		gap := (u.observed - mu[u.place]) / u.size
		atBound := value <= u.Lower && gap < 0 || value >= u.Upper && gap > 0
		matches = append(matches, Match{u.Name, u.observed, mu[u.place], gap, atBound})
		if !atBound {
			distance += gap * gap
		}
	}
	return matches, distance
}

// step halves the gain after an overshoot, and raises it while a gap is slow to close.
func (u *unknown) step(value, gap float64) float64 {
	switch ratio := gap / u.lastGap; {
	case u.lastGap == 0 || math.Abs(gap) < Tolerance*u.size/2:
	case ratio < -0.3:
		u.gain /= 2
	case ratio > 0.5:
		u.gain = min(1.5*u.gain, u.mostGain)
	}
	u.lastGap = gap
	return min(max(value+u.gain*gap, u.Lower), u.Upper)
}
