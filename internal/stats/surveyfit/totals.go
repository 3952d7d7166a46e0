package surveyfit

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"benchdesk/core/series"
	"benchdesk/core/survey"
)

// RelativeGap is the mean distance between two series, as a share of the second.
func RelativeGap(a, b []float64) float64 {
	var distance, size float64
	for t := range a {
		if gap := math.Abs(a[t] - b[t]); !math.IsNaN(gap) {
			distance += gap
			size += math.Abs(b[t])
		}
	}
	return distance / size
}

// GapStd is the standard deviation of the areas' models less their direct total, if the models are right. That gap
// estimates the total's survey error, so its variance is the survey's less the models'. Each of the models' standard
// deviations has been multiplied by its area's weight.
func GapStd(direct series.Series, models []series.Series) series.Series {
	variance := direct.Map(func(std float64) float64 { return std * std })
	for _, model := range models {
		variance = variance.Combine(model, func(v, std float64) float64 { return v - std*std })
	}
	return variance.Map(func(v float64) float64 { return math.Sqrt(max(v, 0)) })
}

// StrayTotals lists the periods in which a published total parts from the areas' direct total. Their gap is
// compared with its median in the year before, so a steady or drifting difference in coverage does not count.
func StrayTotals(published series.Series, direct survey.Wave) []series.Period {
	const limit, fewest = 6, 4
	gaps := published.Combine(direct.Estimate, func(a, b float64) float64 { return a - b })
	window := max(int(gaps.Freq()), fewest)
	jumps := series.Missing(gaps.Span())
	for t, gap := range gaps.Values {
		from := max(t-window, 0)
		before := gaps.Values[from:min(from+window, gaps.Len())]
		jumps.Values[t] = gap - quantile(finite(before), 0.5)
	}
	usual := robustSize(finite(jumps.Values))
	excess := jumps.Combine(direct.StdError, func(jump, std float64) float64 {
		return math.Abs(jump) - limit*max(usual, std)
	})
	return excess.Where(func(x float64) bool { return x > 0 })
}

// IgnoresSize reports whether the levels of areas of unlike size are much more alike than their levels a head,
// as rates are and counts are not. It is false if a size is missing.
func IgnoresSize(levels, sizes []float64) bool {
	const unlike, clearly = 0.5, 1.5
	var logLevels, logSizes, logPerHead []float64
	for i, level := range levels {
		logLevels = append(logLevels, math.Log(level))
		logSizes = append(logSizes, math.Log(sizes[i]))
		logPerHead = append(logPerHead, math.Log(level/sizes[i]))
	}
	return stat.StdDev(logSizes, nil) > unlike && stat.StdDev(logPerHead, nil) > clearly*stat.StdDev(logLevels, nil)
}
