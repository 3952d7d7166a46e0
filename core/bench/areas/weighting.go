package areas

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/survey"
)

// Weighting is one of the three sets of weights in 1.2.
type Weighting string

const (
	// Sum weighs each area by 1, for totals. It gives the same estimates as the paper's 1/S.
	Sum Weighting = "sum"
	// BySize weighs each area by its share of the labour force, for rates.
	BySize Weighting = "size"
	// ByPrecision weighs each area by the inverse of its survey variance. That benchmark is the most
	// precise, but it is not a figure that is published.
	ByPrecision Weighting = "precision"
)

// Weights returns a row for each period, with a weight for each sample.
// Where an estimate is missing, its precision is that of the nearest earlier one, or else of the first.
func (w Weighting) Weights(samples []Sample) ([][]float64, error) {
	weights := make([][]float64, len(samples[0].Direct))
	for _, s := range samples {
		if n := len(weights); len(s.Direct) != n || len(s.StdError) != n || w == BySize && len(s.Size) != n {
			return nil, fmt.Errorf("every estimate, standard error and size needs %d periods", len(weights))
		}
		known := max(slices.IndexFunc(s.Direct, func(y float64) bool { return !math.IsNaN(y) }), 0)
		for t := range weights {
			if !math.IsNaN(s.Direct[t]) {
				known = t
			}
			weight := 1.0
			switch w {
			case Sum:
			case BySize:
				weight = s.Size[t]
			case ByPrecision:
				weight = 1 / (s.StdError[known] * s.StdError[known])
			default:
				return nil, fmt.Errorf("%q is not a weighting", w)
			}
			if !(weight > 0) || math.IsInf(weight, 0) {
				return nil, fmt.Errorf("weights by %s need a positive size or standard error in period %d", w, t+1)
			}
			weights[t] = append(weights[t], weight)
		}
	}
	for t := 0; w != Sum && t < len(weights); t++ {
		floats.Scale(1/floats.Sum(weights[t]), weights[t])
	}
	return weights, nil
}

// Combine returns the sample of the area that the samples make up. Its direct estimate is missing where
// any of theirs is, and its autocorrelations are the mean of theirs, each by its share of the variance.
func (w Weighting) Combine(samples []Sample) (Sample, error) {
	weights, err := w.Weights(samples)
	if err != nil {
		return Sample{}, err
	}
	n, lags := len(weights), 0
	for _, s := range samples {
		lags = max(lags, len(s.Error.Coefficients))
	}
	whole := Sample{Direct: make([]float64, n), StdError: make([]float64, n)}
	if w == BySize {
		whole.Size = make([]float64, n)
	}
	covariances := make([]float64, lags+1)
	for i, s := range samples {
		share := 0.0
		for t, y := range s.Direct {
			part := weights[t][i] * s.StdError[t]
			whole.Direct[t] += weights[t][i] * y
			whole.StdError[t] = math.Hypot(whole.StdError[t], part)
			if !math.IsNaN(y) {
				share += part * part
			}
		}
		floats.AddScaled(covariances, share, s.Error.Correlations(lags))
		if w == BySize {
			floats.Add(whole.Size, s.Size)
		}
	}
	if covariances[0] > 0 {
		floats.Scale(1/covariances[0], covariances)
		whole.Error, err = survey.YuleWalker(covariances[1:])
	}
	return whole, err
}
