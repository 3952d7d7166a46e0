// Package bench turns low-frequency totals into a high-frequency series that keeps them.
package bench

import (
	"fmt"

	"benchdesk/core/series"
)

// Named is a series with the name that errors give it.
type Named struct {
	Name string
	series.Series
}

// Problem is everything that Disaggregate needs. It has no defaults.
type Problem struct {
	Target Named
	// Indicators of a higher frequency than Frequency are aggregated to it.
	Indicators  []Named
	Frequency   series.Frequency
	Aggregation series.Aggregation
	// Shift is the number of result periods by which each total starts late: 1 for fiscal years
	// from April, in quarters. For a daily result it counts months.
	Shift    int
	Coverage Coverage
	Method   Method
	// Calendar, unless 0, asks an adjustment for its result in these longer periods too, as for weeks into months.
	// Without an indicator, the result is then extended to whole ones.
	Calendar series.Frequency

	Model      Model
	Adjustment Adjustment

	// Locked values are kept exactly, and the open periods continue from them.
	Locked series.Series
}

// Logs says how a regression treats logarithms (Palate 2.2.3.3).
type Logs string

// The treatments of logarithms.
const (
	NoLogs          Logs = "none"
	ApproximateLogs Logs = "approximate"
	ExactLogs       Logs = "exact"
)

// Objective is what the parameters of the residuals are chosen for.
type Objective string

// The objectives.
const (
	MaximumLikelihood Objective = "ml"
	LeastSquares      Objective = "ssq"
	FixedParameters   Objective = "fixed"
)

// Model holds the settings of the regression methods. Under TwoStep the residuals are those of the totals, AR1 in
// levels or RWAR1 in differences, and a rho that is not fixed is found by Prais and Winsten's iteration.
type Model struct {
	Residuals       Residuals
	ZeroStart       bool
	Constant, Trend bool
	Outliers        []Outlier
	// OutlierSpans are additive outliers that each have one effect over several periods.
	OutlierSpans []series.Span

	Objective Objective
	// Parameters are used under FixedParameters. Otherwise each is sought between Lower and Upper.
	Parameters   []float64
	Lower, Upper float64
	// CorrelationScale divides the sum of squares by 1 - ρ² under LeastSquares.
	CorrelationScale bool
	DiffuseEffects   bool
	// MLDivisor divides the sum of squares by N - d, not by N less unit roots and coefficients.
	MLDivisor bool

	Logs          Logs
	LogIndicators bool

	// Estimation limits the totals that parameters and coefficients are estimated on. All are distributed.
	Estimation series.Span
	// Known gives coefficients, by name, that are not estimated.
	Known map[string]float64
	// TrendOrigin is the period in which the trend is 1. It defaults to the first of the result.
	TrendOrigin series.Period
}

// Adjustment holds the settings of the methods that adjust one indicator.
type Adjustment struct {
	// Proportional and Differences apply to Denton's methods, and Proportional to the spline.
	Proportional bool
	Differences  int
	// NextRatio, unless 0, is the expected ratio of total to indicator in the period after the last total.
	NextRatio float64
	// Shocks multiply the variance of the step into a period, and FixedRatios give the ratio of the result to the
	// indicator in one. Both apply to DentonCholette in first differences.
	Shocks, FixedRatios map[series.Period]float64

	// The rest apply to Cholette-Dagum, and Rho, Lambda and the bias to StockSpline too.
	// Bias is used unless it is nil or estimated.
	Rho, Lambda           float64
	Bias                  *float64
	EstimateBias          bool
	IndicatorAlterability map[series.Period]float64
	BenchmarkAlterability map[series.Period]float64
	// Extra benchmarks are sums, unless they say otherwise.
	Extra []Benchmark
}

// Benchmark is a total over a span of result periods. It binds if its alterability is 0.
type Benchmark struct {
	// Period is the target's period, or zero for an extra benchmark.
	Period       series.Period
	Span         series.Span
	Aggregation  series.Aggregation
	Value        float64
	Alterability float64
}

// Label names the benchmark by its period, or else by its span.
func (b Benchmark) Label() string {
	if b.Period.IsZero() {
		return b.Span.String()
	}
	return b.Period.String()
}

// Reason classes an InputError, so that a caller can offer the remedy.
type Reason int

// The reasons.
const (
	BadTarget Reason = iota
	BadIndicator
	BadFrequency
	BadParameters
	BadOutlier
	BadAdjustment
	BadLock
	Swapped
	TooFewToEstimate
	NotProportional
	NotPositive
	NoConvergence
	BadCoverage
)

// InputError says, in the user's terms, why a problem cannot be solved.
type InputError struct {
	Reason Reason
	// Periods are those of the outliers at fault, where a change to them is the remedy.
	Periods series.Span
	text    string
}

func (e *InputError) Error() string { return e.text }

func refuse(reason Reason, format string, args ...any) error {
	return refuseAt(series.Span{}, reason, format, args...)
}

func refuseAt(periods series.Span, reason Reason, format string, args ...any) error {
	return &InputError{Reason: reason, Periods: periods, text: fmt.Sprintf(format, args...)}
}
