package surveyfit

import (
	"math"

	"benchdesk/core/series"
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
