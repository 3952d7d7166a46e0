package varying

import (
	"math"
	"math/rand/v2"

	"benchdesk/core/pf"
	"benchdesk/core/series"
	"benchdesk/core/survey"
)

// Process is a course of the true correlation in a simulation.
type Process string

// The processes of Schiavoni and others (2021, section 4), as the command line spells them, and a lower constant.
const (
	Constant   Process = "constant"
	Sine       Process = "sine"
	FastSine   Process = "fast-sine"
	Break      Process = "step"
	Ramp       Process = "ramp"
	RandomWalk Process = "random-walk"
	Moderate   Process = "moderate"
)

// TrueStepSD is the step of the true random walk.
func TrueStepSD(periods int) float64 {
	if periods > 200 {
		return 0.05
	}
	return 0.1
}

// Path gives the correlation of each period. Only the random walk draws.
func (p Process) Path(periods int, random *rand.Rand) []float64 {
	rho := make([]float64, periods)
	gamma := 0.0
	for t := range rho {
		share := float64(t+1) / float64(periods)
		switch p {
		case Constant:
			rho[t] = 0.9
		case Moderate:
			rho[t] = 0.5
		case Sine:
			rho[t] = 0.5 + 0.4*math.Cos(6*math.Pi*share)
		case FastSine:
			rho[t] = 0.5 + 0.4*math.Cos(12*math.Pi*share)
		case Break:
			rho[t] = 0.9
			if share > 0.5 {
				rho[t] = 0.4
			}
		case Ramp:
			rho[t] = math.Mod(2*share, 1)
		case RandomWalk:
			gamma += TrueStepSD(periods) * random.NormFloat64()
			rho[t] = math.Tanh(gamma)
		}
	}
	return rho
}

// Simulate draws two monthly local levels with unit variances. It returns their model, and the true first level.
func Simulate(rho []float64, random *rand.Rand) (m pf.Model, level []float64) {
	first := series.NewPeriod(series.Monthly, 2000, 1)
	y, x := series.Series{Start: first}, series.Series{Start: first}
	var levelY, levelX float64
	for _, r := range rho {
		level = append(level, levelY)
		y.Values = append(y.Values, levelY+random.NormFloat64())
		x.Values = append(x.Values, levelX+random.NormFloat64())
		shock := random.NormFloat64()
		levelY += shock
		levelX = levelX + r*shock + math.Sqrt(1-r*r)*random.NormFloat64()
	}
	m.Survey = survey.Model{
		Span: y.Span(), Waves: []survey.Wave{{Estimate: y}}, Auxiliary: x, Trend: survey.LocalLevel, Irregular: true,
	}
	m.Varying = survey.LevelCorrelation
	return m, level
}
