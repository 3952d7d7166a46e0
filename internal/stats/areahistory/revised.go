package areahistory

import (
	"math"
	"slices"

	"benchdesk/core/bench/areas"
)

// ChangeStd is for a series that is a smoothed history as far as that goes, and the filter's after it.
// The lag is number k of those that both parts were given. The history may be empty.
//
// In the change of a filtered figure on a smoothed one, the revision of the latter is taken to be uncorrelated with
// the error of the former, as it is for an optimal filter. The last smoothed figure rests on the same data as the
// filter's, and counts as that.
func ChangeStd(history, filtered areas.Part, k, lag int) []float64 {
	std, smoothed := slices.Clone(filtered.ChangeStd[k]), len(history.Value)
	if smoothed == 0 {
		return std
	}
	copy(std, history.ChangeStd[k])
	for t := max(smoothed, lag); t < min(smoothed-1+lag, len(std)); t++ {
		before, after := filtered.Std[t-lag], history.Std[t-lag]
		std[t] = math.Sqrt(max(std[t]*std[t]-before*before+after*after, 0))
	}
	return std
}
