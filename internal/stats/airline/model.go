// Package airline fits the airline model of Box and Jenkins (1970, chapter 9),
//
//	(1 - B)(1 - Bˢ)(z - Xβ) = (1 + θB)(1 + ΘBˢ) ε
//
// which forecasts, fills gaps and underlies seasonal adjustment. StateForm puts it on the state-space engine.
// Where few values are missing, a factor of the differences' covariance gives the same results many times sooner.
package airline

import (
	"gonum.org/v1/gonum/floats"

	"benchdesk/core/statespace"
)

// Model is an airline model with var ε = 1.
type Model struct {
	// Period is s. With 0 there is no seasonal factor on either side.
	Period               int
	Theta, SeasonalTheta float64
}

// Customary has the values that Box and Jenkins found. Searches start there, and short series stay there.
func Customary(period int) Model { return Model{Period: period, Theta: -0.4, SeasonalTheta: -0.6} }

// Polynomial holds the coefficients of 1, B, B² and so on.
type Polynomial []float64

// Autocovariances are those of the moving average p(B) ε, from lag 0.
func (p Polynomial) Autocovariances() []float64 {
	gamma := make([]float64, len(p))
	for i, a := range p {
		if a == 0 {
			continue
		}
		for lag, b := range p[i:] {
			gamma[lag] += a * b
		}
	}
	return gamma
}

// Apply gives p(B) x, for the periods that have all their lags.
func (p Polynomial) Apply(x []float64) []float64 {
	degree := len(p) - 1
	y := make([]float64, max(len(x)-degree, 0))
	for lag, weight := range p {
		if weight != 0 && len(y) > 0 {
			floats.AddScaled(y, weight, x[degree-lag:][:len(y)])
		}
	}
	return y
}

// Transposed applies the transpose of the matrix that Apply stands for.
func (p Polynomial) Transposed(y []float64) []float64 {
	return p.addTransposed(make([]float64, len(y)+len(p)-1), y)
}

func (p Polynomial) addTransposed(x, y []float64) []float64 {
	for lag, weight := range p {
		if weight != 0 {
			floats.AddScaled(x[len(p)-1-lag:][:len(y)], weight, y)
		}
	}
	return x
}

// factors is (1 + aB)(1 + bBˢ).
func (m Model) factors(a, b float64) Polynomial {
	p := make(Polynomial, m.Period+2)
	p[0], p[1] = 1, a
	if m.Period > 0 {
		p[m.Period] += b
		p[m.Period+1] += a * b
	}
	return p
}

// Differencing is (1 - B)(1 - Bˢ).
func (m Model) Differencing() Polynomial { return m.factors(-1, -1) }

// Autocovariances are those of the differenced series, from lag 0.
func (m Model) Autocovariances() []float64 {
	return m.factors(m.Theta, m.SeasonalTheta).Autocovariances()
}

func (m Model) stateForm() statespace.Model { return StateForm(m.Differencing(), m.Autocovariances()) }

// StateForm is the model of a series whose differences have these autocovariances, one for each coefficient of
// differencing. State 0 is the series, and the last state is its previous value.
//
// It is Harvey's (1989, section 3.4) form of an ARIMA model. Any V whose diagonals add up to the autocovariances
// gives the series the same law, so they stand in its first row, and no moving average need be found for them.
func StateForm(differencing Polynomial, autocovariances []float64) statespace.Model {
	degree := len(differencing) - 1
	dynamics := &statespace.Sparse{Size: degree + 2}
	dynamics.T = []statespace.Entry{{Row: degree + 1, Col: 0, Value: 1}}
	start := statespace.Start{Diffuse: statespace.NewMatrix(dynamics.Size, degree)}
	for i, coefficient := range differencing[1:] {
		dynamics.T = append(dynamics.T, statespace.Entry{Row: i, Col: i + 1, Value: 1})
		if coefficient != 0 {
			dynamics.T = append(dynamics.T, statespace.Entry{Row: i, Col: 0, Value: -coefficient})
		}
		start.Diffuse.Set(i, i, 1)
	}
	for lag, gamma := range autocovariances {
		dynamics.V = append(dynamics.V, statespace.Entry{Row: lag, Col: 0, Value: gamma})
	}
	return statespace.Model{Start: start, Dynamics: dynamics, Loading: statespace.Fixed{firstState}}
}

var firstState = statespace.Row{{State: 0, Weight: 1}}
