package bench

import (
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
)

// Residuals is the model of a regression's high-frequency residuals.
type Residuals string

// The seven ARIMA models of Palate's section 4, and two structural ones.
const (
	AR1              Residuals = "ar1"
	RW               Residuals = "rw"
	RWAR1            Residuals = "rwar1"
	RW2              Residuals = "rw2"
	SAR1             Residuals = "sar1"
	IMA11            Residuals = "ima11"
	IMA22            Residuals = "ima22"
	LocalLevel       Residuals = "local-level"
	LocalLinearTrend Residuals = "local-linear-trend"
)

// UnitRoots is the number of differences that make the residuals stationary.
func (r Residuals) UnitRoots() int {
	switch r {
	case AR1, SAR1:
		return 0
	case RW2, IMA22, LocalLinearTrend:
		return 2
	default:
		return 1
	}
}

// IsStructural reports whether the model is a trend plus noise. Its parameters are shares of the variance.
func (r Residuals) IsStructural() bool { return r == LocalLevel || r == LocalLinearTrend }

// Parameters names the model's parameters.
func (r Residuals) Parameters() []string {
	switch r {
	case AR1, RWAR1:
		return []string{"rho"}
	case SAR1:
		return []string{"rho", "seasonal_rho"}
	case IMA11:
		return []string{"theta"}
	case IMA22:
		return []string{"theta1", "theta2"}
	case LocalLevel:
		return []string{"level_share"}
	case LocalLinearTrend:
		return []string{"level_share", "slope_share"}
	default:
		return nil
	}
}

// admits reports whether the parameters give a stationary autoregression, an invertible moving average or valid shares.
func (r Residuals) admits(p []float64) bool {
	const rounding = 1e-12
	switch {
	case len(p) != len(r.Parameters()):
		return false
	case r == IMA22:
		return p[1] <= 1 && math.Abs(p[0]) <= 1+p[1]+rounding
	case r == IMA11:
		return math.Abs(p[0]) <= 1
	case r.IsStructural():
		return !slices.ContainsFunc(p, func(share float64) bool { return share < 0 || share > 1 })
	default:
		return !slices.ContainsFunc(p, func(rho float64) bool { return math.Abs(rho) >= 1 })
	}
}

// fromSearch maps a point of the box that is searched to parameters. For IMA(2,2) the box holds
// partial autocorrelations, which cover just the invertible triangle.
func (r Residuals) fromSearch(buffer, point []float64) []float64 {
	p := append(buffer[:0], point...)
	if r == IMA22 {
		p[0] *= 1 + p[1]
	}
	return p
}

// searchAxis is a grid that grows finer towards ±1, or towards a share of 0, where likelihoods turn quickly.
func (r Residuals) searchAxis(lower, upper float64) []float64 {
	if r.IsStructural() {
		return []float64{0, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.25, 0.5, 0.75, 0.9, 1}
	}
	spacing := 0.25 * float64(len(r.Parameters()))
	from, to := math.Atanh(lower), math.Atanh(upper)
	axis := make([]float64, max(int((to-from)/spacing), 3)+1)
	for i := range axis {
		axis[i] = math.Tanh(from + (to-from)*float64(i)/float64(len(axis)-1))
	}
	axis[0], axis[len(axis)-1] = lower, upper
	return axis
}

// grid lists the parameters that a band is averaged over. They are evenly spaced in the arcsine, which is Jeffreys'
// prior for a rho or a share. A negative rho is left out, as the search leaves it out by default.
func (r Residuals) grid() [][]float64 {
	count := len(r.Parameters())
	if count == 0 {
		return [][]float64{nil}
	}
	axis := make([]float64, 20/count)
	for j := range axis {
		angle := (float64(j) + 0.5) * math.Pi / float64(2*len(axis))
		switch {
		case r == IMA11 || r == IMA22:
			axis[j] = -math.Cos(2 * angle)
		case r.IsStructural():
			axis[j] = math.Sin(angle) * math.Sin(angle)
		default:
			axis[j] = math.Sin(angle)
		}
	}
	var points [][]float64
	for _, first := range axis {
		if count == 1 {
			points = append(points, []float64{first})
			continue
		}
		for _, second := range axis {
			points = append(points, r.fromSearch(nil, []float64{first, second}))
		}
	}
	return points
}

// residualModel builds the state form of the residuals for one set of parameters after another, in the same memory.
type residualModel struct {
	kind   Residuals
	season int
	arima  statespace.ARIMA
	// structural is the sum of the trend and the irregular, whose variances are changed in place.
	structural statespace.Model
	variances  []*float64
}

func newResidualModel(kind Residuals, zeroStart bool, f series.Frequency) *residualModel {
	m := &residualModel{
		kind:   kind,
		season: int(f),
		arima:  statespace.ARIMA{Differences: kind.UnitRoots(), ZeroStart: zeroStart},
	}
	if f == series.Daily {
		m.season = 7
	}
	if kind.IsStructural() {
		trend, irregular := statespace.LocalLevel(0), statespace.WhiteNoise(0)
		if kind == LocalLinearTrend {
			trend = statespace.LocalLinearTrend(0, 0)
		}
		m.structural = statespace.Sum(irregular, trend)
		for _, component := range []statespace.Model{irregular, trend} {
			noise := component.Dynamics.(*statespace.Sparse).V
			for i := range noise {
				m.variances = append(m.variances, &noise[i].Value)
			}
		}
	}
	return m
}

func (m *residualModel) at(p []float64) (statespace.Model, error) {
	a := &m.arima
	switch m.kind {
	case AR1, RWAR1:
		a.AR = append(a.AR[:0], p...)
	case SAR1:
		a.AR = slices.Grow(a.AR[:0], m.season+1)[:m.season+1]
		// (1 - ρB)(1 - ρs B^s), multiplied out.
		a.AR[0] = p[0]
		a.AR[m.season-1] = p[1]
		a.AR[m.season] = -p[0] * p[1]
	case IMA11, IMA22:
		a.MA = append(a.MA[:0], p...)
	case LocalLevel, LocalLinearTrend:
		// The slope takes its share of a unit variance, the level its share of the rest,
		// and the irregular what is left.
		rest := 1.0
		for i := len(p) - 1; i >= 0; i-- {
			*m.variances[i+1] = rest * p[i]
			rest *= 1 - p[i]
		}
		*m.variances[0] = rest
		m.structural.Start.Cov.Set(0, 0, rest)
		return m.structural, nil
	case RW, RW2:
	}
	return a.Model()
}

// polynomials gives the full autoregressive and moving average polynomials in B, from the constant 1 on.
func (m *residualModel) polynomials() (ar, ma []float64) {
	if m.kind.IsStructural() {
		return nil, nil
	}
	ar = []float64{1}
	for _, phi := range m.arima.AR {
		ar = append(ar, -phi)
	}
	for range m.arima.Differences {
		ar = append(ar, 0)
		for i := len(ar) - 1; i > 0; i-- {
			ar[i] -= ar[i-1]
		}
	}
	return ar, append([]float64{1}, m.arima.MA...)
}
