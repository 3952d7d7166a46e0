// Package simulated makes the seeded data that examples, tests and benchmarks share.
package simulated

import (
	"maps"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"benchdesk/core/series"
	"benchdesk/core/survey"
)

// Panel is five waves of a labour force survey and a count of claimants, drawn from the 43-state
// model of Schiavoni and others (2021) over their 195 months.
type Panel struct {
	Model survey.Model
	// Values are the true static parameters, and Rho the true correlation of the slopes.
	Values map[survey.Name]float64
	Rho    series.Series
}

// tableTwo is the paper's estimates by indirect inference, with knots at the quartiles.
var tableTwo = map[survey.Name]float64{
	survey.SlopeSD: 2996.161, survey.SeasonalSD: 0.02, survey.BiasSD: 3831.573, survey.WaveAR: 0.327,
	survey.WaveSD(1): 1.261, survey.WaveSD(2): 1.260, survey.WaveSD(3): 1.106, survey.WaveSD(4): 1.173, survey.WaveSD(5): 1.179,
	survey.SlopeSD.Aux(): 3371.296, survey.SeasonalSD.Aux(): 0.02, survey.IrregularSD.Aux(): 1479.833,
}

// waveStdError is assumed, because the paper does not print its standard errors.
const waveStdError = 20_000

// NewPanel draws a panel whose correlation falls from 0.95 to 0 over 2011 and 2012.
func NewPanel(seed uint64) (Panel, error) {
	span := series.Span{From: series.NewPeriod(series.Monthly, 2004, 1), To: series.NewPeriod(series.Monthly, 2020, 3)}
	p := Panel{Values: maps.Clone(tableTwo), Rho: series.Constant(span, 0)}
	for t := range p.Rho.Values {
		fallen := min(max(float64(t-7*12+1)/24, 0), 1)
		p.Rho.Values[t] = math.Round(1e4*0.95*(1-fallen)) / 1e4
	}
	m := survey.Model{Span: span, WaveLag: 3, Trend: survey.Smooth, Seasonal: true, Auxiliary: series.Constant(span, 0)}
	for range 5 {
		m.Waves = append(m.Waves, survey.Wave{Estimate: series.Constant(span, 0), StdError: series.Constant(span, waveStdError)})
	}
	p.Model = m
	m.Path = &survey.Path{Of: survey.SlopeCorrelation, Rho: p.Rho.Values}
	system, err := m.System()
	if err != nil {
		return Panel{}, err
	}
	var values []float64
	for _, parameter := range system.Parameters() {
		values = append(values, p.Values[parameter.Name])
	}
	data, signal := system.Simulate(values, rand.New(rand.NewPCG(seed, 0)))
	p.fill(data, signal)
	return p, nil
}

// fill chooses the starting level, slope, seasonal and biases so that the series look like counts of
// people. They are diffuse in the model, so the choice changes no estimate of a parameter.
func (p Panel) fill(data, signal []float64) {
	waves, claimants := p.Model.Waves, p.Model.Auxiliary.Values
	count := len(waves) + 1
	for t := range claimants {
		claimants[t] = data[t*count+len(waves)]
	}
	surveyStart, claimantStart := start(signal, 350_000), start(claimants, 200_000)
	for t := range claimants {
		claimants[t] = math.Round(claimants[t] + claimantStart[t])
		for j, w := range waves {
			w.Estimate.Values[t] = math.Round(data[t*count+j] + surveyStart[t] - 8000*float64(j))
		}
	}
}

// start is the line and seasonal that take the drift out of x and lift its lowest point to about floor.
func start(x []float64, floor float64) []float64 {
	added := floats.Span(make([]float64, len(x)), 0, float64(len(x)-1))
	_, drift := stat.LinearRegression(added, x, nil, false)
	floats.Scale(-drift, added)
	lift := floor - floats.Min(floats.AddTo(make([]float64, len(x)), x, added))
	for t := range added {
		added[t] += lift + 0.06*floor*math.Cos(2*math.Pi*float64(t)/12)
	}
	return added
}
