// Package particle is the Rao-Blackwellised bootstrap filter of Schiavoni and others (2021),
// algorithm 2, and its smoother. The correlation is tanh(gamma), and gamma is a random walk.
package particle

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"benchdesk/core/pf/internal/bank"
	"benchdesk/core/pf/internal/lanes"
	"benchdesk/internal/parallel"
)

// Settings say how to run the filter.
type Settings struct {
	Particles int
	// A period before the first, gamma has mean Start and standard deviation Spread. That of its steps is Step.
	Start, Spread, Step float64
	// Tempered raises the weights to the paper's power before resampling.
	Tempered bool
	Seed     uint64
	// Workers is the number of goroutines. It does not change the result.
	Workers int
	Path    *lanes.Path
	// Progress, if set, is told the fraction done after each period.
	Progress func(fraction float64)
}

// Result has an entry a period. Entry t of Filtered and Smoothed belongs to the disturbance from t to
// t+1, which the data of t+1 are the first to show. So the last entry is a prediction.
type Result struct {
	Filtered, Smoothed []Summary
	// EffectiveSize is 1 / sum of the squared weights that the period's data gave.
	EffectiveSize []float64
	// Survivors counts the particles of the period from which the last ones descend.
	Survivors []int
	// LogDensity is the log of the average weight. The sum is the log-likelihood.
	LogDensity []float64
	// Operations counts the multiplications and additions of all the Kalman steps.
	Operations int
}

// DensityError says that no particle could explain a period's observations.
type DensityError struct{ Period int }

func (e DensityError) Error() string {
	return fmt.Sprintf("the model gives the observations of period %d no probability", e.Period+1)
}

// chunk is the particles that a worker takes at a time. Each chunk has its own random stream in each
// period, so that the draws do not depend on who makes them.
const chunk = 128

// Bytes is about the memory that a run needs.
func Bytes(m *bank.Model, particles int) float64 {
	states, periods := m.Size()
	return float64(particles) * (1.1*float64(bank.Bytes(states)) + 8*float64(periods))
}

type filter struct {
	Settings
	bank    *bank.Bank
	workers []*worker
	// The particles of this period, and gamma of the one before.
	gamma, rho, weights, previous []float64
	ancestors                     []int32
	history                       history
}

type worker struct {
	*bank.Worker
	source rand.PCG
	random *rand.Rand
}

// Run filters and smooths. It looks at the context after every chunk of particles.
func Run(ctx context.Context, m *bank.Model, s Settings) (*Result, error) {
	_, periods := m.Size()
	f := newFilter(m, s)
	r := &Result{
		Filtered:      make([]Summary, periods),
		EffectiveSize: make([]float64, periods),
		LogDensity:    make([]float64, periods),
	}
	for t := range periods {
		f.bank.Begin(f.ancestors)
		r.Operations += f.bank.Operations() * s.Particles
		if err := f.move(ctx, t, true); err != nil {
			return nil, err
		}
		r.LogDensity[t], r.EffectiveSize[t] = normalise(f.weights)
		if math.IsNaN(r.LogDensity[t]) {
			return nil, DensityError{t}
		}
		if s.Tempered {
			temper(f.weights, r.EffectiveSize[t])
		}
		if t > 0 {
			r.Filtered[t-1] = summarise(f.gamma, f.rho, f.weights)
			f.history.record(f.gamma, f.ancestors)
		}
		stratify(f.ancestors, f.weights, f.workers[0].stream(s.Seed, t, -1))
		if s.Progress != nil {
			s.Progress(float64(t+1) / float64(periods))
		}
	}
	// Nothing has been seen of the last disturbance, so its particles keep equal weights.
	if err := f.move(ctx, periods, false); err != nil {
		return nil, err
	}
	for m := range f.weights {
		f.weights[m] = 1 / float64(s.Particles)
	}
	r.Filtered[periods-1] = summarise(f.gamma, f.rho, f.weights)
	f.history.record(f.gamma, f.ancestors)
	return r, f.history.smooth(ctx, f.weights, r)
}

func newFilter(m *bank.Model, s Settings) *filter {
	n := s.Particles
	f := &filter{
		Settings: s, bank: bank.New(m, n, s.Path), ancestors: make([]int32, n), history: history{origin: s.Start},
		gamma: make([]float64, n), rho: make([]float64, n), weights: make([]float64, n), previous: make([]float64, n),
	}
	for m := range f.gamma {
		f.gamma[m] = s.Start
	}
	for range max(1, min(s.Workers, n/chunk)) {
		w := &worker{Worker: f.bank.NewWorker()}
		w.random = rand.New(&w.source)
		f.workers = append(f.workers, w)
	}
	return f
}

// move draws each particle's gamma from its ancestor's (3.5), and if asked weighs it by the data of period t (3.9).
func (f *filter) move(ctx context.Context, t int, weigh bool) error {
	f.gamma, f.previous = f.previous, f.gamma
	step := f.Step
	if t == 0 {
		step = f.Spread
	}
	chunks := (f.Particles + chunk - 1) / chunk
	return parallel.ForWorkers(ctx, len(f.workers), chunks, func(worker, k int) error {
		w := f.workers[worker]
		from, to := k*chunk, min((k+1)*chunk, f.Particles)
		random := w.stream(f.Seed, t, from)
		for m := from; m < to; m++ {
			f.gamma[m] = f.previous[f.ancestors[m]] + step*random.NormFloat64()
			f.rho[m] = tanh(f.gamma[m])
		}
		if weigh {
			w.Step(from, to, f.rho, f.weights)
		}
		return nil
	})
}

// stream restarts the worker's generator on the stream of one period and chunk.
func (w *worker) stream(seed uint64, period, first int) *rand.Rand {
	key := scramble(scramble(seed) + uint64(period)<<32 + uint64(uint32(first)))
	w.source.Seed(key, scramble(key))
	return w.random
}

// scramble is the finaliser of SplitMix64: neighbouring numbers give unrelated seeds.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// tanh is math.Tanh to an absolute error of 2e-16, without its unpredictable branches.
func tanh(x float64) float64 { return 1 - 2/(math.Exp(2*x)+1) }
