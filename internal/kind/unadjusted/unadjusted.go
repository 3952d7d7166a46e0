// Package unadjusted tells a kind that raw and seasonally adjusted series are mixed, and offers an adjustment.
package unadjusted

import (
	"regexp"
	"strings"
)

// What a remedy must know of the kind that adjusts: its key, that of its input, and that of its main result.
const (
	KindKey   = "seasonal-adjustment"
	SeriesKey = "series"
	ResultKey = "adjusted"
)

// rawAtEnd is what the name of an adjustment drops from that of its series.
var rawAtEnd = regexp.MustCompile(`(?i)([ ,_]+\(?(nsa|raw|unadjusted|not seasonally adjusted)\)?|/estimate)$`)

// AdjustmentName is the usual name of the analysis that adjusts a series.
func AdjustmentName(series string) string {
	return strings.ReplaceAll(rawAtEnd.ReplaceAllString(series, ""), "/", " ") + " SA"
}
