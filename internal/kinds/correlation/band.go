package correlation

import (
	"math"

	"benchdesk/core/series"
	"benchdesk/internal/stats/varying"
)

const (
	// leastDrift is the standard deviation of gamma's change over the whole span below which the walk is a constant.
	leastDrift = 0.1
	// leastWidth is the width of a band of gamma below which its particles are copies of one.
	leastWidth = 1e-3
	// strongestRho keeps gamma finite.
	strongestRho = 0.999
)

// walkIsConstant reports whether the particles stay at the constant estimate, and so take it for the truth.
func (r *run) walkIsConstant() bool {
	return r.Walk.GammaSD*math.Sqrt(float64(r.span.Len())) < leastDrift && !r.averaged()
}

// widenCollapsedBands lends a band to particles that have no spread of their own. A constant walk takes the constant
// correlation's interval, and a smoother that rests on one path takes the filter's band.
func (r *run) widenCollapsedBands(filtered, smoothed *track) error {
	if r.walkIsConstant() {
		fit, err := r.model.Constant(r.Ctx)
		if err != nil {
			return err
		}
		lower, upper := varying.ConstantInterval(fit, r.model.Varying)
		for t := range r.span.Len() {
			filtered.include(t, boundedGamma(lower), boundedGamma(upper))
			smoothed.include(t, boundedGamma(lower), boundedGamma(upper))
		}
	}
	for t := range r.span.Len() {
		if smoothed.upper.Values[t]-smoothed.lower.Values[t] < leastWidth {
			smoothed.include(t, filtered.lower.Values[t], filtered.upper.Values[t])
		}
	}
	return nil
}

func boundedGamma(rho float64) float64 { return math.Atanh(min(max(rho, -strongestRho), strongestRho)) }

// include widens the band of gamma in one period.
func (t *track) include(period int, lower, upper float64) {
	t.lower.Values[period] = min(t.lower.Values[period], lower)
	t.upper.Values[period] = max(t.upper.Values[period], upper)
}

func (t *track) hasBand() bool { return t.lower.Len() > 0 }

// band is on the scale of rho.
func (t *track) band() (lower, upper series.Series) {
	return t.lower.Map(math.Tanh), t.upper.Map(math.Tanh)
}
