// Package surveyfit holds the statistics by which a fitted survey model is judged: tests of its residuals, its
// standard errors and its total, and its profile likelihood.
package surveyfit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"benchdesk/core/series"
	"benchdesk/core/survey"
)

const fewestResiduals = 4

// finite returns the values that are neither missing nor infinite.
func finite(values []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}

func ratios(a, b series.Series) []float64 {
	return finite(a.Combine(b, func(x, y float64) float64 { return x / y }).Values)
}

// MeanRatio is the mean of a over b. It leaves out the first two years, or the first half if that is less,
// because the filter starts at the direct estimate.
func MeanRatio(a, b series.Series) float64 {
	all := ratios(a, b)
	return stat.Mean(all[min(2*int(a.Freq()), len(all)/2):], nil)
}

// Bias gives the mean of a wave less its signal, in standard errors, and whether that is large and more than chance.
func Bias(wave survey.Wave, signal series.Series) (mean float64, clear bool) {
	const large, significant = 0.3, 3
	errors := wave.Estimate.Combine(signal, func(y, x float64) float64 { return y - x })
	scaled := ratios(errors, wave.StdError)
	mean, std := stat.MeanStdDev(scaled, nil)
	return mean, math.Abs(mean) > max(large, significant*std/math.Sqrt(float64(len(scaled))))
}

// Pooled sums each period's independent residuals, and scales the sum to unit variance. They share one span.
func Pooled(residuals []series.Series) series.Series {
	pooled := series.Missing(residuals[0].Span())
	for t := range pooled.Values {
		var sum, count float64
		for _, s := range residuals {
			if x := s.Values[t]; !math.IsNaN(x) {
				sum += x
				count++
			}
		}
		pooled.Values[t] = sum / math.Sqrt(count)
	}
	return pooled
}

// ShapingParameters counts the estimated parameters that shape the residuals' autocorrelations. One of the
// variances only sets the scale (Harvey 1989, section 5.4).
func ShapingParameters(fit *survey.Fit) int {
	count := 0
	for _, k := range fit.Free {
		switch fit.Parameters[k].Name {
		case survey.LevelSD, survey.SlopeSD, survey.SeasonalSD, survey.IrregularSD, survey.RegressorSD:
			if fit.Values[k] > 0 {
				count++
			}
		}
	}
	return max(count-1, 0)
}

// Spread compares the size of standardised residuals with the 1 that their model expects.
type Spread struct {
	// Ratio is their root mean square, and Tail the chance of one as far from 1 on the same side.
	// Both are NaN if there are too few residuals.
	Ratio, Tail float64
}

// SpreadOf takes all the residuals together.
func SpreadOf(residuals ...series.Series) Spread {
	var x []float64
	for _, s := range residuals {
		x = append(x, finite(s.Values)...)
	}
	if len(x) < fewestResiduals {
		return Spread{math.NaN(), math.NaN()}
	}
	squares, law := floats.Dot(x, x), distuv.ChiSquared{K: float64(len(x))}
	return Spread{Ratio: math.Sqrt(squares / law.K), Tail: min(law.CDF(squares), law.Survival(squares))}
}

// Misfits reports whether the spread is both significant at this level and far enough from 1 to matter.
func (s Spread) Misfits(significance float64) bool {
	const matters = 1.25
	return s.Tail <= significance && (s.Ratio >= matters || s.Ratio <= 1/matters)
}

// BelowZero lists the periods in which an estimate is negative beyond rounding, if the survey never is.
func BelowZero(estimate, direct series.Series) []series.Period {
	surveyed := finite(direct.Values)
	if len(surveyed) == 0 || slices.Min(surveyed) < 0 {
		return nil
	}
	rounding := 1e-9 * slices.Max(surveyed)
	return estimate.Where(func(x float64) bool { return x < -rounding })
}
