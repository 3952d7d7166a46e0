package varying

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/core/pf"
	"benchdesk/core/series"
)

// StepSDs are the standard deviations of gamma's steps that Average tries. A few hundred periods say too little of
// the step to estimate it: the estimate is often zero, and the bands then claim that the correlation is known.
var StepSDs = []float64{0.02, 0.05, 0.1, 0.2}

// Step is one run of the particle filter, and its part in the average.
type Step struct {
	SD            float64 `json:"sd"`
	LogLikelihood float64 `json:"loglik"`
	Weight        float64 `json:"weight"`
}

// Average filters at each of StepSDs, and mixes the results. The steps about double, so a prior that is flat in the
// step weighs each by its size. The weights must be plain, because tempered ones give no likelihood.
func Average(ctx context.Context, m pf.Model, walk pf.Walk, sampling pf.Sampling) (*pf.Particles, []Step, error) {
	runs := make([]*pf.Particles, len(StepSDs))
	for k, sd := range StepSDs {
		each := sampling
		if sampling.Progress != nil {
			each.Progress = func(fraction float64) { sampling.Progress((float64(k) + fraction) / float64(len(runs))) }
		}
		walk.GammaSD = sd
		run, err := m.Filter(ctx, walk, each)
		if err != nil {
			return nil, nil, err
		}
		runs[k] = run
	}
	mixture, steps := mix(runs, StepSDs)
	return mixture, steps, nil
}

// MeanStep is the posterior mean.
func MeanStep(steps []Step) float64 {
	mean := 0.0
	for _, step := range steps {
		mean += step.Weight * step.SD
	}
	return mean
}

func mix(runs []*pf.Particles, sds []float64) (*pf.Particles, []Step) {
	logJoint := make([]float64, len(runs))
	for k, run := range runs {
		logJoint[k] = run.LogLikelihood + math.Log(sds[k]/floats.Sum(sds))
	}
	mixture := &pf.Particles{LogLikelihood: floats.LogSumExp(logJoint)}
	var (
		steps              []Step
		weights            []float64
		filtered, smoothed []pf.Path
		sizes, survivors   []series.Values
	)
	for k, run := range runs {
		weight := math.Exp(logJoint[k] - mixture.LogLikelihood)
		steps = append(steps, Step{SD: sds[k], LogLikelihood: run.LogLikelihood, Weight: weight})
		weights = append(weights, weight)
		filtered = append(filtered, run.Filtered)
		smoothed = append(smoothed, run.Smoothed)
		sizes = append(sizes, run.EffectiveSize)
		survivors = append(survivors, run.Survivors)
	}
	mixture.Filtered = mixPaths(filtered, weights)
	mixture.Smoothed = mixPaths(smoothed, weights)
	mixture.EffectiveSize = pooledSize(sizes, weights)
	mixture.Survivors = pooledSize(survivors, weights)
	return mixture, steps
}

// pooledSize is the effective size of weighted samples taken together: 1 / Σ (weight² / size).
func pooledSize(sizes []series.Values, weights []float64) series.Values {
	pooled := make(series.Values, len(sizes[0]))
	for t := range pooled {
		squares := 0.0
		for k, w := range weights {
			squares += w * w / sizes[k][t]
		}
		pooled[t] = 1 / squares
	}
	return pooled
}

// tail is the probability on either side of a band.
const tail = 0.025

var bandScore = distuv.UnitNormal.Quantile(1 - tail)

func mixPaths(paths []pf.Path, weights []float64) pf.Path {
	var mixed pf.Path
	for t := range paths[0].Rho {
		var rho, gamma float64
		least, most := math.Inf(1), math.Inf(-1)
		for k, p := range paths {
			rho += weights[k] * p.Rho[t]
			gamma += weights[k] * p.Gamma[t]
			least = min(least, p.Lower[t])
			most = max(most, p.Upper[t])
		}
		cdf := func(x float64) (sum float64) {
			for k, p := range paths {
				sum += weights[k] * twoPieceNormalCDF(x, p.Lower[t], p.Gamma[t], p.Upper[t])
			}
			return sum
		}
		mixed.Rho = append(mixed.Rho, rho)
		mixed.Gamma = append(mixed.Gamma, gamma)
		mixed.Lower = append(mixed.Lower, min(invert(cdf, tail, least, most), gamma))
		mixed.Upper = append(mixed.Upper, max(invert(cdf, 1-tail, least, most), gamma))
	}
	return mixed
}

// twoPieceNormalCDF stands for a run's particles: half a normal on each side of the centre, with the same 95% band.
func twoPieceNormalCDF(x, lower, centre, upper float64) float64 {
	const narrowest = 1e-12
	halfWidth := upper - centre
	if x < centre {
		halfWidth = centre - lower
	}
	return distuv.UnitNormal.CDF(bandScore * (x - centre) / max(halfWidth, narrowest))
}

// invert bisects for the point between from and to at which cdf reaches p.
func invert(cdf func(float64) float64, p, from, to float64) float64 {
	const bisections = 24
	for range bisections {
		middle := (from + to) / 2
		if cdf(middle) < p {
			from = middle
		} else {
			to = middle
		}
	}
	return (from + to) / 2
}
