// Package canonical splits an airline model into trend, seasonal and irregular, with all the white noise that can
// be taken from the first two given to the third (Hillmer and Tiao 1982), and estimates them in a series.
package canonical

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"benchdesk/core/statespace"
	"benchdesk/internal/stats/airline"
)

// Limit bounds the size of the parameters that are decomposed, as in SEATS. At 1 a component would not move at all.
const Limit = 0.95

// Decomposition holds the models of the components, for var ε = 1.
type Decomposition struct {
	// Model is the one that they add up to.
	Model airline.Model
	// Lowered is set if the model that was asked for has no decomposition, so that Model has a lower Θ.
	Lowered bool
	// Trend holds the autocovariances of the trend's second differences, and Seasonal those of the seasonal's
	// sums over a year.
	Trend, Seasonal []float64
	// Irregular is a variance.
	Irregular float64
}

var secondDifference = airline.Polynomial{1, -2, 1}

func yearlySum(period int) airline.Polynomial { return slices.Repeat([]float64{1}, period) }

// Decompose splits the model, or else the nearest that can be split. Every model with Θ ≤ 0 can.
func Decompose(m airline.Model) Decomposition {
	const step = 0.01
	m.Theta = max(-Limit, min(m.Theta, Limit))
	m.SeasonalTheta = max(-Limit, min(m.SeasonalTheta, Limit))
	d := split(m)
	for d.Irregular < 0 && m.SeasonalTheta > 0 {
		m.SeasonalTheta -= step
		d = split(m)
		d.Lowered = true
	}
	return d
}

// split takes partial fractions of the pseudo-spectrum. With T = |1 - B|⁴ and S = |1 + B + … + Bˢ⁻¹|²,
//
//	|θ(B)|² / (T S) = trend / T + seasonal / S + irregular
func split(m airline.Model) Decomposition {
	s := m.Period
	overTrend, overSeasonal := secondDifference.Autocovariances(), yearlySum(s).Autocovariances()
	// The unknowns are two lags of the trend's numerator, s - 1 of the seasonal's, and the constant.
	equations := mat.NewDense(s+2, s+2, nil)
	setProduct := func(unknown, lag int, factor []float64) {
		for k := range s + 2 {
			term := at(factor, k-lag)
			if lag > 0 {
				term += at(factor, k+lag)
			}
			equations.Set(k, unknown, term)
		}
	}
	for lag := range 2 {
		setProduct(lag, lag, overSeasonal)
	}
	for lag := range s - 1 {
		setProduct(2+lag, lag, overTrend)
	}
	setProduct(s+1, 0, m.Differencing().Autocovariances())
	var solution mat.VecDense
	_ = solution.SolveVec(equations, mat.NewVecDense(s+2, m.Autocovariances())) // T and S share no root.
	x := solution.RawVector().Data

	d := Decomposition{Model: m, Trend: []float64{x[0], x[1], 0}, Seasonal: slices.Concat(x[2:s+1], []float64{0})}
	d.Irregular = x[s+1] + takeOutNoise(d.Trend, overTrend) + takeOutNoise(d.Seasonal, overSeasonal)
	return d
}

// at is an autocovariance at any lag.
func at(gamma []float64, lag int) float64 {
	if lag = max(lag, -lag); lag < len(gamma) {
		return gamma[lag]
	}
	return 0
}

// takeOutNoise lowers the spectrum numerator / denominator until it touches zero, and says by how much.
func takeOutNoise(numerator, denominator []float64) float64 {
	depth := func(frequency []float64) float64 {
		cos := math.Cos(frequency[0])
		return -spectrum(numerator, cos) / max(spectrum(denominator, cos), 1e-12)
	}
	grid := floats.Span(make([]float64, 6*len(denominator)+1), 0, math.Pi)
	least := -statespace.Maximise(depth, grid)[0].Value
	floats.AddScaled(numerator, -least, denominator)
	return least
}

// spectrum is γ(0) + 2 Σ γ(k) cos kω, given cos ω.
func spectrum(gamma []float64, cos float64) float64 {
	sum, previous, present := gamma[0], 1.0, cos
	for _, g := range gamma[1:] {
		sum += 2 * g * present
		previous, present = present, 2*cos*present-previous
	}
	return sum
}
