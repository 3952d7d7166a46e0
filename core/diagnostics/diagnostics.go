// Package diagnostics tests whether residuals look like independent normal noise.
// Every function takes the residuals in order, without missing values.
package diagnostics

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Test is a statistic with its p-value. Either is NaN where the sample cannot give it.
type Test struct{ Statistic, PValue float64 }

var undefined = Test{math.NaN(), math.NaN()}

func twoSided(z float64) float64 { return math.Erfc(math.Abs(z) / math.Sqrt2) }

func chiSquared(statistic float64, freedom int) Test {
	if freedom < 1 || !(statistic >= 0) {
		return Test{statistic, math.NaN()}
	}
	return Test{statistic, distuv.ChiSquared{K: float64(freedom)}.Survival(statistic)}
}

// StudentP is the two-sided p-value of a t-statistic.
func StudentP(t float64, freedom int) float64 {
	if freedom < 1 || math.IsNaN(t) {
		return math.NaN()
	}
	return 2 * distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.Survival(math.Abs(t))
}

// Mean gives the mean, and Student's test that it is zero.
func Mean(x []float64) Test {
	if len(x) < 2 {
		return undefined
	}
	mean, sd := stat.MeanStdDev(x, nil)
	return Test{mean, StudentP(mean/sd*math.Sqrt(float64(len(x))), len(x)-1)}
}

// DurbinWatson is near 2 for independent residuals.
// Its distribution depends on the regressors, so it has no p-value here.
func DurbinWatson(x []float64) Test {
	if len(x) < 2 {
		return undefined
	}
	changes, squares := 0.0, x[0]*x[0]
	for t := 1; t < len(x); t++ {
		changes += (x[t] - x[t-1]) * (x[t] - x[t-1])
		squares += x[t] * x[t]
	}
	return Test{changes / squares, math.NaN()}
}
