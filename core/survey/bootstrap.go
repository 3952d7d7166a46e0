package survey

import (
	"context"
	"math/rand/v2"

	"benchdesk/core/series"
	"benchdesk/internal/parallel"
)

// Bootstrap says how to measure what the estimation of the parameters adds to the errors.
type Bootstrap struct {
	Samples int
	// Seed gives the same result on any number of cores.
	Seed       uint64
	Components []Component
	// Progress, if set, is told how many samples are done.
	Progress func(done int)
}

// MSE holds the mean squared errors of one component's estimates.
type MSE struct{ Filtered, Smoothed series.Series }

// Bootstrap returns mean squared errors that include the uncertainty of the parameters, one for each component.
// With P the model's variance, and means over samples drawn from the fitted model and fitted again, that is
//
//	mean of (estimate at the sample's parameters - estimate at the true ones)^2
//	+ 2 P - mean of P at the sample's parameters
//
// after Pfeffermann and Tiller's parametric bootstrap. The last two terms estimate the variance at the true
// parameters without bias. Where they come to less than zero, they count as zero.
func (f *Fit) Bootstrap(ctx context.Context, b Bootstrap) ([]MSE, error) {
	s, err := f.Model.System()
	if err != nil {
		return nil, err
	}
	own := s.estimateAll(f.Values, b.Components)
	spread, variance := make([]series.Series, len(own)), make([]series.Series, len(own))
	for k := range own {
		spread[k], variance[k] = series.Constant(f.Model.Span, 0), series.Constant(f.Model.Span, 0)
	}
	for done := 0; done < b.Samples; {
		batch, err := f.resampleBatch(ctx, b, done)
		if err != nil {
			return nil, err
		}
		for _, sample := range batch {
			for k, e := range sample {
				for t, difference := range e.Mean.Values {
					spread[k].Values[t] += difference * difference / float64(b.Samples)
					variance[k].Values[t] += e.Std.Values[t] * e.Std.Values[t] / float64(b.Samples)
				}
			}
		}
		done += len(batch)
		if b.Progress != nil {
			b.Progress(done)
		}
	}
	total := func(k int) series.Series {
		corrected := own[k].Std.Combine(variance[k], func(std, mean float64) float64 { return max(2*std*std-mean, 0) })
		return corrected.Combine(spread[k], func(a, b float64) float64 { return a + b })
	}
	mse := make([]MSE, len(b.Components))
	for k := range mse {
		mse[k] = MSE{total(2 * k), total(2*k + 1)}
	}
	return mse, nil
}

// estimateAll gives each component filtered and then smoothed.
func (s *System) estimateAll(values []float64, components []Component) []Estimate {
	e := s.Estimate(values)
	var all []Estimate
	for _, c := range components {
		all = append(all, e.Filtered(c), e.Smoothed(c))
	}
	return all
}

// resampleBatch works on the next few samples at once, and returns them in order.
func (f *Fit) resampleBatch(ctx context.Context, b Bootstrap, first int) ([][]Estimate, error) {
	batch := make([][]Estimate, min(4*parallel.Workers(), b.Samples-first))
	return batch, parallel.For(ctx, len(batch), func(i int) (err error) {
		batch[i], err = f.resample(ctx, b.Components, rand.New(rand.NewPCG(b.Seed, uint64(first+i))))
		return err
	})
}

// resample fits one simulated survey. It returns the estimates at its parameters, less the means at the true ones.
func (f *Fit) resample(ctx context.Context, components []Component, rng *rand.Rand) ([]Estimate, error) {
	whole, err := f.Model.System()
	if err != nil {
		return nil, err
	}
	sample, err := f.Sample()
	if err != nil {
		return nil, err
	}
	data, signal := whole.Simulate(f.Values, rng)
	whole.model.Benchmarks = f.Model.simulateBenchmarks(signal, rng)
	copy(whole.Data, data)
	copy(sample.Data, data)
	refit, err := sample.Fit(ctx, Search{Fixed: f.Fixed(), From: f})
	if err != nil {
		return nil, err
	}
	estimates := whole.estimateAll(refit.Values, components)
	for k, known := range whole.estimateAll(f.Values, components) {
		estimates[k].Mean = estimates[k].Mean.Combine(known.Mean, func(a, b float64) float64 { return a - b })
	}
	return estimates, nil
}
