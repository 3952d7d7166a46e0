package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/series"
	"benchdesk/core/survey"
)

// The simulation is written out here, apart from the model's own, so that it can show a fault in that model.

const (
	startLevel = 3000
	stdError   = 30
	// Each later wave has a bias that starts at biasStart and moves by biasSD, and inherits waveAR of its error.
	biasStart, biasSD, waveAR = -30, 2, 0.4
	// An auxiliary series has the signal's sizes, and these correlations with its disturbances.
	levelCorrelation, slopeCorrelation = 0.6, 0.9
)

// sizes are the standard deviations of a signal's disturbances.
type sizes struct{ level, slope, seasonal, irregular float64 }

var (
	monthlySizes   = sizes{8, 0.8, 0.5, 5}
	quarterlySizes = sizes{14, 4, 1.5, 5}

	autocorrelations = map[series.Frequency][]float64{
		series.Quarterly: {0.4, 0.15},
		series.Monthly: {
			0.48, 0.3331, 0.2067, 0.0984, 0.0886, 0.0797, 0.0717, 0.0646, 0.0876, 0.1066, 0.122, 0.1343, 0.1016,
			0.0732, 0.0488,
		},
	}
)

// simulator draws series over one span.
type simulator struct {
	span series.Span
	rng  *rand.Rand
}

func newSimulator(freq series.Frequency, years int, stream, set int) simulator {
	first := series.NewPeriod(freq, 2000, 1)
	span := series.Span{From: first, To: first.Add(years*int(freq) - 1)}
	return simulator{span, rand.New(rand.NewPCG(uint64(stream), uint64(set)))}
}

func plus(a, b series.Series) series.Series {
	return a.Combine(b, func(x, y float64) float64 { return x + y })
}

func (s simulator) noise(sd float64) series.Series {
	return series.Missing(s.span).Map(func(float64) float64 { return sd * s.rng.NormFloat64() })
}

// correlated is standard noise with this correlation to the given standard noise.
func (s simulator) correlated(with series.Series, rho float64) series.Series {
	return with.Map(func(z float64) float64 { return rho*z + math.Sqrt(1-rho*rho)*s.rng.NormFloat64() })
}

// truth is a signal and its parts.
type truth struct{ signal, adjusted, trend series.Series }

// signal takes the standard noise that moves the level and the slope.
func (s simulator) signal(sd sizes, levelNoise, slopeNoise series.Series) truth {
	trend := series.Missing(s.span)
	level, slope := float64(startLevel), 0.0
	for t := range trend.Values {
		trend.Values[t] = level
		level += slope + sd.level*levelNoise.Values[t]
		slope += sd.slope * slopeNoise.Values[t]
	}
	adjusted := plus(trend, s.noise(sd.irregular))
	return truth{plus(adjusted, s.seasonal(sd.seasonal)), adjusted, trend}
}

// seasonal is a sum of harmonics whose amplitudes and phases wander.
func (s simulator) seasonal(sd float64) series.Series {
	const startSD = 20
	sum, seasons := series.Constant(s.span, 0), int(s.span.From.Freq)
	draw := func(sd float64) complex128 { return complex(sd*s.rng.NormFloat64(), sd*s.rng.NormFloat64()) }
	for harmonic := 1; 2*harmonic <= seasons; harmonic++ {
		sin, cos := math.Sincos(2 * math.Pi * float64(harmonic) / float64(seasons))
		wave := draw(startSD)
		for t := range sum.Values {
			sum.Values[t] += real(wave)
			wave = wave*complex(cos, sin) + draw(sd)
		}
	}
	return sum
}

// surveyed adds the autocorrelated error of a whole sample.
func (s simulator) surveyed(signal series.Series) series.Series {
	const warmUp = 120
	ar, _ := survey.YuleWalker(autocorrelations[s.span.From.Freq]) // They are known to be valid.
	scaled := make([]float64, warmUp+signal.Len())
	for t := len(ar.Coefficients); t < len(scaled); t++ {
		scaled[t] = math.Sqrt(ar.NoiseVariance()) * s.rng.NormFloat64()
		for k, phi := range ar.Coefficients {
			scaled[t] += phi * scaled[t-1-k]
		}
	}
	floats.Scale(stdError, scaled)
	return plus(signal, series.Series{Start: s.span.From, Values: scaled[warmUp:]})
}

// waves gives a rotating panel's estimates, and the standard error of each. Together they match a whole sample.
func (s simulator) waves(signal series.Series, count, lag int) (estimates []series.Series, waveError float64) {
	waveError = stdError * math.Sqrt(float64(count))
	scaled := s.noise(1)
	for j := range count {
		bias := series.Constant(s.span, 0)
		if j > 0 {
			earlier := s.noise(1)
			copy(earlier.Values[lag:], scaled.Values)
			scaled = s.correlated(earlier, waveAR)
			floats.CumSum(bias.Values, s.noise(biasSD).Values)
			floats.AddConst(biasStart, bias.Values)
		}
		sampling := scaled.Map(func(z float64) float64 { return waveError * z })
		estimates = append(estimates, plus(plus(signal, bias), sampling))
	}
	return estimates, waveError
}
