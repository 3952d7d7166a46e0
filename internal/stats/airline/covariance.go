package airline

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Covariance is Σ, that of a stretch of the differenced series w, in a form that whitens in a few operations a period.
// The zero value is ready for Factorise, which reuses its memory.
//
//	w(t) = v(t) + θ v(t-1)
//	v(t) = ε(t) + Θ ε(t-s)
//
// w gives v but for its value before the first period. In v each month is a moving average of its own, with the same
// bidiagonal Cholesky factor. The unknown value is integrated out, which projects its direction out of whitened v.
// So a whitened series has one element more than w, and is orthogonal to that direction.
type Covariance struct {
	theta  float64
	period int
	years  []yearFactor
	// unknown is the whitened effect of the value before the first period.
	unknown []float64
	logDet  float64
}

// yearFactor whitens a year: e(t) = (v(t) - carry e(t-s)) scale.
type yearFactor struct{ carry, scale float64 }

// Factorise takes the covariance of n differences. Neither parameter may be much larger than 1 in size.
func (c *Covariance) Factorise(m Model, n int) {
	if m.Period == 0 {
		m.Period, m.SeasonalTheta = 1, 0
	}
	c.theta, c.period, c.years = m.Theta, m.Period, c.years[:0]
	// The determinant is that of the whole years for every month, and of the last year for some.
	whole, last, carry := 1.0, 1.0, 0.0
	for range n/m.Period + 1 {
		whole *= last
		last = 1 + m.SeasonalTheta*m.SeasonalTheta - carry*carry
		scale := 1 / math.Sqrt(last)
		c.years = append(c.years, yearFactor{carry, scale})
		carry = m.SeasonalTheta * scale
	}
	c.unknown = slices.Grow(c.unknown[:0], n+1)[:n+1]
	clear(c.unknown)
	for t, effect := 0, 1.0; t <= n && math.Abs(effect) > 1e-20; t, effect = t+1, -m.Theta*effect {
		c.unknown[t] = effect
	}
	c.whitenYears(c.unknown)
	c.logDet = float64(m.Period)*math.Log(whole) + float64(n%m.Period+1)*math.Log(last)
	c.logDet += math.Log(floats.Dot(c.unknown, c.unknown))
}

// whitenYears replaces v by its standardised innovations.
func (c *Covariance) whitenYears(v []float64) {
	earlier := v
	for _, f := range c.years {
		year := v[:min(c.period, len(v))]
		for i, before := range earlier[:len(year)] {
			year[i] = (year[i] - f.carry*before) * f.scale
		}
		earlier, v = year, v[len(year):]
	}
}

// whiten sets white = W w, where Σ⁻¹ = W'W. white is longer than w by one.
func (c *Covariance) whiten(white, w []float64) {
	white[0] = 0
	v, theta, later := 0.0, c.theta, white[1:][:len(w)]
	for t, difference := range w {
		v = difference - theta*v
		later[t] = v
	}
	c.whitenYears(white)
	unknown := c.unknown[:len(white)]
	floats.AddScaled(white, -floats.Dot(white, unknown)/floats.Dot(unknown, unknown), unknown)
}

// weigh turns a whitened series W w into Σ⁻¹ w, in its own memory.
func (c *Covariance) weigh(white []float64) []float64 {
	var later []float64
	carry := 0.0
	for k := (len(white) - 1) / c.period; k >= 0; k-- {
		year := white[k*c.period : min((k+1)*c.period, len(white))]
		for i, after := range later {
			year[i] -= carry * after
		}
		scale := c.years[k].scale
		for i := range year {
			year[i] *= scale
		}
		later, carry = year, c.years[k].carry
	}
	weight, theta := 0.0, c.theta
	for t := len(white) - 1; t > 0; t-- {
		weight = white[t] - theta*weight
		white[t] = weight
	}
	return white[1:]
}

// Solve gives Σ⁻¹ w, in the memory of the buffer if that has room. w may be shorter than the stretch that was
// factorised.
func (c *Covariance) Solve(buffer, w []float64) []float64 {
	white := slices.Grow(buffer[:0], len(w)+1)[:len(w)+1]
	c.whiten(white, w)
	return c.weigh(white)
}

// innovations turns a whitened series into the standardised errors of predicting each difference from the earlier
// ones: they are its recursive residuals on the unknown value.
func (c *Covariance) innovations(white []float64) []float64 {
	errs := make([]float64, len(white)-1)
	product, square := white[0]*c.unknown[0], c.unknown[0]*c.unknown[0]
	for t := range errs {
		x, y := c.unknown[t+1], white[t+1]
		errs[t] = (y - x*product/square) / math.Sqrt(1+x*x/square)
		product += x * y
		square += x * x
	}
	return errs
}
