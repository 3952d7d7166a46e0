package survey

import (
	"math"
	"slices"
	"strconv"

	"benchdesk/core/series"
)

// Name is the name of a parameter.
type Name string

// The standard deviations are those of the disturbances, in the data's units.
const (
	LevelSD          Name = "level_sd"
	SlopeSD          Name = "slope_sd"
	SeasonalSD       Name = "seasonal_sd"
	IrregularSD      Name = "irregular_sd"
	RegressorSD      Name = "regressor_sd"
	BiasSD           Name = "bias_sd"
	WaveAR           Name = "wave_ar"
	LevelCorrelation Name = "level_correlation"
	SlopeCorrelation Name = "slope_correlation"
)

// Aux names the auxiliary series' counterpart of a standard deviation.
func (n Name) Aux() Name { return "aux_" + n }

// WaveSD names the size of the new part of a wave's scaled error. Waves count from 1.
func WaveSD(wave int) Name { return Name("wave" + strconv.Itoa(wave) + "_sd") }

// Parameter describes one element of a parameter vector.
type Parameter struct {
	Name Name
	// Scale is a small change that the data can still notice, in the parameter's units.
	Scale        float64
	Lower, Upper float64

	axis axis
	// starts are the values from which a search sets out.
	starts [coldStarts]float64
}

// axis is the coordinate x in which a parameter is searched.
type axis int

const (
	// plain is the value over its scale.
	plain axis = iota
	// variance is ln(1 + (sd/scale)^2). It is logarithmic for large variances and linear near zero,
	// where the score therefore still tells whether to leave the bound.
	variance
	// paired is asinh(sd/scale), for a disturbance whose covariance with another is linear in sd.
	paired
	// correlation is atanh(stretch x rho), which spreads out the ends and still reaches them.
	correlation
)

const stretch = 0.99

func (p Parameter) coordinate(value float64) float64 {
	switch z := value / p.Scale; p.axis {
	case variance:
		return math.Log1p(z * z)
	case paired:
		return math.Asinh(z)
	case correlation:
		return math.Atanh(stretch * value)
	default:
		return z
	}
}

// value inverts coordinate, and gives the derivative. A variance stays a hair above zero, where both exist.
func (p Parameter) value(x float64) (value, derivative float64) {
	switch p.axis {
	case variance:
		z := math.Sqrt(max(math.Expm1(x), 1e-20))
		return p.Scale * z, p.Scale * (1 + z*z) / (2 * z)
	case paired:
		return p.Scale * math.Sinh(x), p.Scale * math.Cosh(x)
	case correlation:
		rho := math.Tanh(x)
		return min(max(rho/stretch, -1), 1), (1 - rho*rho) / stretch
	default:
		return p.Scale * x, p.Scale
	}
}

// The likelihood often has one peak for each component that could carry the movement. So the starts give it in
// turn to all alike, to the slope, to the level and to the irregular.
const coldStarts = 4

// sizes holds the scale and the starts of each standard deviation, as shares of the series' typical change.
var sizes = map[Name]Parameter{
	LevelSD:     {Scale: 0.05, starts: [...]float64{0.3, 0.03, 0.7, 0.05}},
	SlopeSD:     {Scale: 0.003, starts: [...]float64{0.03, 0.2, 0.003, 0.01}},
	SeasonalSD:  {Scale: 0.005, starts: [...]float64{0.02, 0.005, 0.005, 0.05}},
	IrregularSD: {Scale: 0.15, starts: [...]float64{0.3, 0.3, 0.05, 0.7}},
	RegressorSD: {Scale: 0.05, starts: [...]float64{0.1, 0.03, 0.03, 0.5}},
	BiasSD:      {Scale: 0.03, starts: [...]float64{0.1, 0.03, 0.03, 0.2}},
}

func deviation(name Name, unit float64) Parameter {
	p := sizes[name]
	p.Name, p.Upper, p.axis = name, math.Inf(1), variance
	p.Scale *= unit
	for i := range p.starts {
		p.starts[i] *= unit
	}
	return p
}

// Parameters lists the model's parameters in the order of its parameter vectors.
func (m Model) Parameters() []Parameter {
	direct, _ := m.Direct()
	unit := m.typicalChange(direct)
	list := m.structuralParameters(unit, m.Irregular)
	if m.Regressor.Len() > 0 {
		list = append(list, deviation(RegressorSD, unit/m.regressorSize()))
	}
	if len(m.Waves) > 1 {
		list = append(list, deviation(BiasSD, unit))
		list = append(list, m.waveParameters()...)
	}
	if m.Auxiliary.Len() == 0 {
		return list
	}
	for _, p := range m.structuralParameters(m.typicalChange(m.Auxiliary.Over(m.Span)), true) {
		p.Name = p.Name.Aux()
		list = append(list, p)
	}
	for _, name := range m.correlations() {
		if m.Path == nil || m.Path.Of != name {
			list = append(list, Parameter{
				Name: name, Scale: 0.1, Lower: -1, Upper: 1,
				axis: correlation, starts: [...]float64{0.5, 0.8, 0, -0.5},
			})
		}
	}
	if m.Path != nil {
		list = append(list, m.Path.Parameters...)
	}
	return list
}

func (m Model) structuralParameters(unit float64, irregular bool) []Parameter {
	var list []Parameter
	for _, name := range m.correlations() {
		p := deviation(name.disturbance(), unit)
		if m.Auxiliary.Len() > 0 {
			p.axis = paired
		}
		list = append(list, p)
	}
	if m.Seasonal {
		list = append(list, deviation(SeasonalSD, unit))
	}
	if irregular {
		list = append(list, deviation(IrregularSD, unit))
	}
	return list
}

// disturbance names the survey's standard deviation that a correlation joins to the auxiliary series'.
func (n Name) disturbance() Name {
	if n == LevelCorrelation {
		return LevelSD
	}
	return SlopeSD
}

func (m Model) waveParameters() []Parameter {
	var list []Parameter
	linked := false
	for j, w := range m.Waves {
		if w.StdError.Len() > 0 {
			list = append(list, Parameter{
				Name: WaveSD(j + 1), Scale: 0.2, Lower: 0, Upper: math.Inf(1),
				axis: variance, starts: [...]float64{1, 1, 1, 1},
			})
			linked = linked || m.inherits(j)
		}
	}
	if linked {
		list = append(list, Parameter{
			Name: WaveAR, Scale: 0.3, Lower: -1, Upper: 1,
			axis: plain, starts: [...]float64{0.3, 0.3, 0.3, 0.3},
		})
	}
	return list
}

// inherits reports whether wave j, counted from 0, carries on the survey error of the wave before.
func (m Model) inherits(j int) bool {
	return j > 0 && j < len(m.Waves) && m.Waves[j].StdError.Len() > 0 && m.Waves[j-1].StdError.Len() > 0
}

// typicalChange is the size of a period's change apart from the seasonal. It is positive, and in the units of s.
func (m Model) typicalChange(s series.Series) float64 {
	difference := func(s series.Series, lag int) series.Series {
		lagged := series.Series{Start: s.Start.Add(lag), Values: s.Values}
		return s.Combine(lagged, func(a, b float64) float64 { return a - b })
	}
	change := difference(s, 1)
	candidates := []float64{rootMeanSquare(change), rootMeanSquare(s) / 10, 1}
	if m.Seasonal {
		candidates = slices.Insert(candidates, 0, rootMeanSquare(difference(change, int(s.Freq())))/math.Sqrt2)
	}
	return candidates[slices.IndexFunc(candidates, func(x float64) bool { return x > 0 })]
}

func (m Model) regressorSize() float64 {
	if size := rootMeanSquare(m.Regressor.Over(m.Span)); size > 0 {
		return size
	}
	return 1
}

func rootMeanSquare(s series.Series) float64 {
	var sum, count float64
	for _, x := range s.Values {
		if !math.IsNaN(x) {
			sum += x * x
			count++
		}
	}
	return math.Sqrt(sum / count)
}

// Index is the place of the named parameter in the list, or -1.
func Index(list []Parameter, name Name) int {
	return slices.IndexFunc(list, func(p Parameter) bool { return p.Name == name })
}
