package survey

import (
	"context"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/parallel"
)

// RootMSE gives the root mean squared error of each component's smoothed estimate, with the uncertainty of the
// estimated parameters included. With m and P the smoother's mean and variance, the mean squared error is
//
//	mean of P(θ) + (m(θ) - m(estimate of θ))²
//
// over the posterior of the parameters θ under flat priors. Unlike the bootstrap, this does not rest on a variance
// that happens to be estimated at zero. A standard error of zero counts as the median of its wave's others,
// because no sample is exact.
func (f *Fit) RootMSE(ctx context.Context, components []Component) ([]series.Series, error) {
	system, err := f.Model.System()
	if err != nil {
		return nil, err
	}
	inexact := *f
	inexact.Model = f.Model.withoutZeroStdErrors()
	draws, err := inexact.drawParameters(ctx)
	if err != nil {
		return nil, err
	}
	smoothed := make([][]Estimate, len(draws))
	covariances := system.states * system.states * f.Model.Span.Len()
	workers := min(parallel.Workers(), mostCovariances/covariances)
	err = parallel.ForWorkers(ctx, workers, len(draws), func(_, i int) error {
		own, err := inexact.Model.System()
		if err == nil {
			smoothed[i] = own.smoothAll(draws[i].values, components)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	var roots []series.Series
	for k, centre := range system.smoothAll(f.Values, components) {
		mse := series.Constant(f.Model.Span, 0)
		for i, d := range draws {
			e := smoothed[i][k]
			for t, std := range e.Std.Values {
				shift := e.Mean.Values[t] - centre.Mean.Values[t]
				mse.Values[t] += d.weight * (std*std + shift*shift)
			}
		}
		roots = append(roots, mse.Map(math.Sqrt))
	}
	return roots, nil
}

func (s *System) smoothAll(values []float64, components []Component) []Estimate {
	e := s.Estimate(values)
	all := make([]Estimate, len(components))
	for k, c := range components {
		all[k] = e.Smoothed(c)
	}
	return all
}

func (m Model) withoutZeroStdErrors() Model {
	m.Waves = slices.Clone(m.Waves)
	for j, w := range m.Waves {
		positive := slices.DeleteFunc(slices.Clone(w.StdError.Values), func(x float64) bool { return !(x > 0) })
		if len(positive) == 0 {
			continue
		}
		slices.Sort(positive)
		m.Waves[j].StdError = w.StdError.Map(func(x float64) float64 {
			if x == 0 {
				return positive[len(positive)/2]
			}
			return x
		})
	}
	return m
}
