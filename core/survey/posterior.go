package survey

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/core/internal/hessian"
	"benchdesk/internal/parallel"
)

// draw is a parameter vector that stands for a share of the posterior.
type draw struct {
	values []float64
	weight float64
}

const (
	proposals = 256
	// priorReach is the spread of the prior on a standard deviation, in its Scale. That is flat wherever
	// the data say anything, and keeps the posterior proper where they do not.
	priorReach = 1000
)

// proposal has heavier tails than the posterior, so that no importance weight is unbounded.
var proposal = distuv.StudentsT{Sigma: 1, Nu: 5}

// posterior is the density of a fit's free parameters under flat priors. Its coordinates u make it nearly normal:
// the root of a standard deviation, and the inverse tanh of a correlation. It is not safe for concurrent use.
type posterior struct {
	fit              *Fit
	system           *System
	values, gradient []float64
}

func (f *Fit) posterior() (*posterior, error) {
	system, err := f.Sample()
	return &posterior{f, system, slices.Clone(f.Values), make([]float64, len(f.Values))}, err
}

// prior is a parameter at a coordinate u, with the log of its prior density in u, and the derivatives of both.
type prior struct{ value, valueRate, log, logRate float64 }

func (p Parameter) priorAt(u float64) prior {
	switch {
	case math.IsInf(p.Lower, -1):
		return prior{p.Scale * u, p.Scale, -u * u / (2 * priorReach * priorReach), -u / (priorReach * priorReach)}
	case math.IsInf(p.Upper, 1):
		z := u * u / priorReach
		return prior{p.Lower + p.Scale*u*u, 2 * p.Scale * u, math.Log(u) - z*z/2, (1 - 2*z*z) / u}
	}
	half, tanh := (p.Upper-p.Lower)/2, math.Tanh(u)
	return prior{p.Lower + half*(1+tanh), half * (1 - tanh*tanh), math.Log1p(-tanh * tanh), -2 * tanh}
}

// priorSearch gives the coordinate of a value, moved off any bound, and the limits of a search from there.
func (p Parameter) priorSearch(value float64) (start, lower, upper float64) {
	switch {
	case math.IsInf(p.Lower, -1):
		return value / p.Scale, math.Inf(-1), math.Inf(1)
	case math.IsInf(p.Upper, 1):
		return math.Sqrt(max((value-p.Lower)/p.Scale, 1)), 1e-3, math.Inf(1)
	}
	return math.Atanh(0.9 * (2*value - p.Lower - p.Upper) / (p.Upper - p.Lower)), -8, 8
}

// place sets the parameters, and returns the log of their prior density. That is NaN outside their range.
func (p *posterior) place(u []float64) float64 {
	logPrior := 0.0
	for i, k := range p.fit.Free {
		at := p.fit.Parameters[k].priorAt(u[i])
		p.values[k] = at.value
		logPrior += at.log
	}
	return logPrior
}

func (p *posterior) logDensity(u []float64) float64 {
	logPrior := p.place(u)
	if math.IsNaN(logPrior) {
		return math.Inf(-1)
	}
	return logPrior + p.system.LogLikelihood(p.values)
}

// cost is minus the log density, with its gradient.
func (p *posterior) cost(u, gradient []float64) float64 {
	logPrior := p.place(u)
	logLikelihood := p.system.Score(p.values, p.gradient)
	for i, k := range p.fit.Free {
		at := p.fit.Parameters[k].priorAt(u[i])
		gradient[i] = -p.gradient[k]*at.valueRate - at.logRate
	}
	return -logPrior - logLikelihood
}

// laplace gives the peak of the density, and a root of the covariance that its curvature implies.
func (p *posterior) laplace(ctx context.Context) (peak []float64, root mat.Matrix) {
	const step, tolerance, fallbackSpread = 1e-4, 1e-3, 0.5
	n := len(p.fit.Free)
	start, lower, upper := make([]float64, n), make([]float64, n), make([]float64, n)
	for i, k := range p.fit.Free {
		start[i], lower[i], upper[i] = p.fit.Parameters[k].priorSearch(p.fit.Values[k])
	}
	search := newBoundedBFGS(p.cost, lower, upper)
	search.tolerance = tolerance
	search.run(ctx, start, nil) // The importance weights make up for a peak that is not quite reached.
	gradient := func(dst, u []float64) { p.cost(u, dst) }
	root = hessian.OfGradient(gradient, search.x, slices.Repeat([]float64{step}, n)).Root()
	if root == nil {
		root = mat.NewDiagDense(n, slices.Repeat([]float64{fallbackSpread}, n))
	}
	return search.x, root
}

// drawParameters samples the posterior by importance, around its peak. The same fit always gives the same draws.
func (f *Fit) drawParameters(ctx context.Context) ([]draw, error) {
	if len(f.Free) == 0 {
		return []draw{{f.Values, 1}}, nil
	}
	densities := make([]*posterior, parallel.Workers())
	for worker := range densities {
		density, err := f.posterior()
		if err != nil {
			return nil, err
		}
		densities[worker] = density
	}
	peak, root := densities[0].laplace(ctx)
	points := mirroredHypercube(proposals, len(peak))
	values, logWeights := make([][]float64, len(points)), make([]float64, len(points))
	err := parallel.ForWorkers(ctx, len(densities), len(points), func(worker, i int) error {
		var offset mat.VecDense
		offset.MulVec(root, mat.NewVecDense(len(peak), points[i]))
		u := offset.RawVector().Data
		floats.Add(u, peak)
		logWeights[i] = densities[worker].logDensity(u)
		for _, z := range points[i] {
			logWeights[i] -= proposal.LogProb(z)
		}
		values[i] = slices.Clone(densities[worker].values)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if math.IsInf(floats.Max(logWeights), -1) {
		return nil, errors.New("the likelihood has no value near the estimated parameters")
	}
	logTotal := floats.LogSumExp(logWeights)
	var draws []draw
	for i, logWeight := range logWeights {
		if weight := math.Exp(logWeight - logTotal); weight > 0 {
			draws = append(draws, draw{values[i], weight})
		}
	}
	return f.thin(draws), nil
}

// mirroredHypercube is a Latin hypercube of the proposal, in which each point is followed by its opposite.
func mirroredHypercube(count, dimensions int) [][]float64 {
	pairs := count / 2
	quantiles := make([]float64, pairs)
	for i := range quantiles {
		quantiles[i] = proposal.Quantile((float64(i) + 0.5) / float64(pairs))
	}
	points := make([][]float64, count)
	rng := rand.New(rand.NewPCG(1, 1))
	for range dimensions {
		for pair, i := range rng.Perm(pairs) {
			points[2*pair] = append(points[2*pair], quantiles[i])
			points[2*pair+1] = append(points[2*pair+1], -quantiles[i])
		}
	}
	return points
}
