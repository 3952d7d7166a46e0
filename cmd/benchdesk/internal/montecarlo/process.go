// Package montecarlo repeats the simulation study of Schiavoni and others (2021, section 4): a
// bivariate local level model with unit variances, whose correlation follows one of six processes.
package montecarlo

import (
	"math"
	"math/rand/v2"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
)

// Process is a course of the true correlation.
type Process string

// The processes, as the command line spells them.
const (
	Constant   Process = "constant"
	Sine       Process = "sine"
	FastSine   Process = "fast-sine"
	Step       Process = "step"
	Ramp       Process = "ramp"
	RandomWalk Process = "random-walk"
)

// Processes lists them in the paper's order.
var Processes = []Process{Constant, Sine, FastSine, Step, Ramp, RandomWalk}

// Lengths lists the paper's numbers of periods.
var Lengths = []int{200, 500}

// trueValues are the variances of the study, as standard deviations.
var trueValues = pf.Values{survey.LevelSD: 1, survey.IrregularSD: 1, survey.LevelSD.Aux(): 1, survey.IrregularSD.Aux(): 1}

// gammaSD is the step of the true random walk.
func gammaSD(periods int) float64 {
	if periods > 200 {
		return 0.05
	}
	return 0.1
}

func (p Process) path(periods int, random *rand.Rand) []float64 {
	rho, gamma := make([]float64, periods), 0.0
	for i := range rho {
		share := float64(i+1) / float64(periods)
		switch p {
		case Constant:
			rho[i] = 0.9
		case Sine:
			rho[i] = 0.5 + 0.4*math.Cos(6*math.Pi*share)
		case FastSine:
			rho[i] = 0.5 + 0.4*math.Cos(12*math.Pi*share)
		case Step:
			if rho[i] = 0.9; share > 0.5 {
				rho[i] = 0.4
			}
		case Ramp:
			rho[i] = math.Mod(2*share, 1)
		case RandomWalk:
			gamma += gammaSD(periods) * random.NormFloat64()
			rho[i] = math.Tanh(gamma)
		}
	}
	return rho
}

// simulate returns a model of simulated data, and the true level of its first series.
func simulate(rho []float64, random *rand.Rand) (m pf.Model, level []float64) {
	first := series.NewPeriod(series.Monthly, 2000, 1)
	y, x := series.Series{Start: first}, series.Series{Start: first}
	var levelY, levelX float64
	for _, r := range rho {
		level = append(level, levelY)
		y.Values, x.Values = append(y.Values, levelY+random.NormFloat64()), append(x.Values, levelX+random.NormFloat64())
		shock := random.NormFloat64()
		levelY, levelX = levelY+shock, levelX+r*shock+math.Sqrt(1-r*r)*random.NormFloat64()
	}
	return pf.Model{
		Survey:  survey.Model{Span: y.Span(), Waves: []survey.Wave{{Estimate: y}}, Auxiliary: x, Trend: survey.LocalLevel, Irregular: true},
		Varying: survey.LevelCorrelation, Workers: 1,
	}, level
}
