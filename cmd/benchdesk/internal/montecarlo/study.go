// Package montecarlo repeats the simulation study of Schiavoni and others (2021, section 4): a
// bivariate local level model with unit variances, whose correlation follows one of six processes.
package montecarlo

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"benchdesk/core/pf"
	"benchdesk/core/survey"
	"benchdesk/internal/parallel"
	"benchdesk/internal/stats/varying"
)

// Processes lists the courses of the true correlation in the paper's order.
var Processes = []varying.Process{
	varying.Constant, varying.Sine, varying.FastSine, varying.Break, varying.Ramp, varying.RandomWalk,
}

// Lengths lists the paper's numbers of periods.
var Lengths = []int{200, 500}

// trueSDs are the static parameters of the simulations, each of which is 1.
var trueSDs = []survey.Name{survey.LevelSD, survey.LevelSD.Aux(), survey.IrregularSD, survey.IrregularSD.Aux()}

// Study gives the size of the experiment.
type Study struct {
	Replications, Particles, Simulations int
	Seed                                 uint64
	// KnownOnly runs only the filters that are told the parameters, which only the random walk has.
	KnownOnly bool
}

// Case is one column of the paper's Table A.1.
type Case struct {
	Process varying.Process
	Periods int
}

// Result sums up the replications of a case.
type Result struct {
	Case       Case
	Estimators []Accuracy
	// Parameters describes the estimates by indirect inference, and Converged counts the searches that converged.
	Parameters []Distribution
	Converged  int
}

// Accuracy is how well an estimator found the correlation, and the filtered level that follows from it.
type Accuracy struct {
	Estimator  string
	Rho, Level Loss
	// fan is empty for the random walk, whose true path differs between replications.
	fan fan
}

// Loss is a mean squared error with its standard error, and the squared bias, averaged over the periods.
type Loss struct{ MSE, StdError, SquaredBias float64 }

// Distribution describes the estimates of a parameter. True is NaN if the process has no such parameter.
type Distribution struct {
	Name survey.Name
	// StdError is that of the Mean, and Zero the share of the estimates that are zero.
	True, Mean, StdError, Median, Zero float64
	estimates                          []float64
}

// Run uses every core, and gives the same result on any number.
// It calls done after each replication, from any goroutine.
func (s Study) Run(ctx context.Context, c Case, done func()) (Result, error) {
	replications := make([]*replication, s.Replications)
	err := parallel.For(ctx, len(replications), func(i int) (err error) {
		replications[i], err = s.replicate(ctx, c, i)
		if err != nil {
			return fmt.Errorf("%s over %d periods, replication %d: %w", c.Process, c.Periods, i+1, err)
		}
		done()
		return nil
	})
	if err != nil {
		return Result{}, err
	}
	result := Result{Case: c}
	for k, e := range replications[0].errors {
		var rho, level [][]float64
		for _, r := range replications {
			rho = append(rho, r.errors[k].rho)
			level = append(level, r.errors[k].level)
		}
		accuracy := Accuracy{Estimator: e.estimator, Rho: loss(rho), Level: loss(level)}
		if c.Process != varying.RandomWalk {
			accuracy.fan = fanOf(replications[0].rho, rho)
		}
		result.Estimators = append(result.Estimators, accuracy)
	}
	if !s.KnownOnly {
		result.describeInference(c, replications)
	}
	return result, nil
}

func loss(errors [][]float64) Loss {
	n, periods := float64(len(errors)), float64(len(errors[0]))
	bias, squares := make([]float64, len(errors[0])), make([]float64, len(errors))
	for i, e := range errors {
		floats.AddScaled(bias, 1/n, e)
		squares[i] = floats.Dot(e, e) / periods
	}
	mean, deviation := stat.MeanStdDev(squares, nil)
	return Loss{mean, stat.StdErr(deviation, n), floats.Dot(bias, bias) / periods}
}

func (r *Result) describeInference(c Case, replications []*replication) {
	estimates := map[survey.Name][]float64{}
	for _, replication := range replications {
		inferred := replication.inferred
		for name, value := range inferred.Values {
			estimates[name] = append(estimates[name], value)
		}
		estimates[pf.GammaSD] = append(estimates[pf.GammaSD], inferred.GammaSD)
		if inferred.Converged() {
			r.Converged++
		}
	}
	for _, name := range trueSDs {
		r.Parameters = append(r.Parameters, describe(name, 1, estimates[name]))
	}
	truth := math.NaN()
	switch c.Process {
	case varying.RandomWalk:
		truth = varying.TrueStepSD(c.Periods)
	case varying.Constant:
		truth = 0
	}
	r.Parameters = append(r.Parameters, describe(pf.GammaSD, truth, estimates[pf.GammaSD]))
}

func describe(name survey.Name, truth float64, estimates []float64) Distribution {
	slices.Sort(estimates)
	n := len(estimates)
	mean, deviation := stat.MeanStdDev(estimates, nil)
	zeros := floats.Count(func(x float64) bool { return x == 0 }, estimates)
	return Distribution{
		Name:     name,
		True:     truth,
		Mean:     mean,
		StdError: stat.StdErr(deviation, float64(n)),
		Median:   (estimates[(n-1)/2] + estimates[n/2]) / 2,
		Zero:     float64(zeros) / float64(n),

		estimates: estimates,
	}
}
