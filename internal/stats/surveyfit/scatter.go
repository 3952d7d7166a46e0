package surveyfit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/core/survey"
)

// Scatter compares a series' short-lived movements with its standard errors. It needs no fitted model, because
// standard errors that are too small leave no mark on the residuals: the irregular takes up the rest.
type Scatter struct {
	// StdError is the median standard error.
	StdError float64
	// Ratio is the multiple of the standard errors that would explain all of the scatter. Real movements
	// only add to it, so it is about 1 or more. It is NaN if there are too few estimates.
	Ratio float64
	count int
}

// ScatterOf takes differences that remove a linear trend, with and without a seasonal pattern, and keeps the calmer.
func ScatterOf(wave survey.Wave, ar survey.AR) Scatter {
	const fewest = 8
	positive := slices.DeleteFunc(finite(wave.StdError.Values), func(x float64) bool { return x <= 0 })
	scatter := Scatter{StdError: quantile(positive, 0.5), Ratio: math.NaN()}
	for _, lag := range []int{1, int(wave.Estimate.Freq())} {
		differences := scaledDifferences(wave, ar, lag)
		if len(differences) < fewest {
			continue
		}
		if ratio := robustSize(differences); !(ratio >= scatter.Ratio) {
			scatter.Ratio, scatter.count = ratio, len(differences)
		}
	}
	return scatter
}

// scaledDifferences is (1 - B)(1 - B^lag) y, over the standard deviation that sampling alone would give it.
func scaledDifferences(wave survey.Wave, ar survey.AR, lag int) []float64 {
	lags, signs := []int{0, 1, lag, lag + 1}, []float64{1, -1, -1, 1}
	rho := ar.Correlations(lag + 1)
	var scaled []float64
	for t := range wave.Estimate.Values {
		p := wave.Estimate.Start.Add(t)
		var difference, variance float64
		for i, a := range lags {
			difference += signs[i] * wave.Estimate.At(p.Add(-a))
			for j, b := range lags {
				covariance := rho[max(a-b, b-a)] * wave.StdError.At(p.Add(-a)) * wave.StdError.At(p.Add(-b))
				variance += signs[i] * signs[j] * covariance
			}
		}
		scaled = append(scaled, difference/math.Sqrt(variance))
	}
	return finite(scaled)
}

// TooSmall reports whether sampling would explain only a few per cent of the scatter's variance.
func (s Scatter) TooSmall() bool { return s.Ratio > 5 }

// TooLarge reports whether the estimates are far calmer than sampling alone would leave them, beyond any chance.
func (s Scatter) TooLarge() bool {
	// The differences overlap, and a quantile wastes some of them.
	const perDegreeOfFreedom, significance = 3, 1e-4
	if !(s.Ratio < 0.5) {
		return false
	}
	law := distuv.ChiSquared{K: float64(s.count) / perDegreeOfFreedom}
	return law.CDF(law.K*s.Ratio*s.Ratio) < significance
}

// Plausible reports whether sampling would be a fair part of the scatter, and no more than all of it.
func (s Scatter) Plausible() bool { return s.Ratio > 0.6 && s.Ratio < 3 }

// robustSize is the standard deviation of normal values with mean zero, whatever the largest fifth of them are.
func robustSize(values []float64) float64 {
	const share = 0.8
	sizes := make([]float64, len(values))
	for i, x := range values {
		sizes[i] = math.Abs(x)
	}
	return quantile(sizes, share) / distuv.UnitNormal.Quantile((1+share)/2)
}

// quantile is NaN if there are no values.
func quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	return stat.Quantile(share, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}
