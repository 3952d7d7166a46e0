package disaggregation

import (
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/stats/daily"
)

// Spec turns a low-frequency series into a high-frequency one.
type Spec struct {
	Target      string             `json:"target,omitempty"`
	Indicators  []string           `json:"indicators,omitempty"`
	Frequency   string             `json:"frequency,omitempty"`
	Aggregation series.Aggregation `json:"aggregation,omitempty"`
	FiscalStart *int               `json:"fiscal_start,omitempty"`
	Actual      string             `json:"actual,omitempty"`
	MethodKeys

	Outliers       []outlier     `json:"outliers,omitempty"`
	EstimationFrom series.Period `json:"estimation_from,omitzero"`
	EstimationTo   series.Period `json:"estimation_to,omitzero"`

	NextRatio             *float64                  `json:"next_ratio,omitempty"`
	IndicatorAlterability map[series.Period]float64 `json:"indicator_alterability,omitempty"`
	BenchmarkAlterability map[series.Period]float64 `json:"benchmark_alterability,omitempty"`
	ExtraBenchmarks       []extraBenchmark          `json:"extra_benchmarks,omitempty"`

	Revisions          *int  `json:"revisions,omitempty"`
	RevisionMinimum    *int  `json:"revision_minimum,omitempty"`
	RevisionReestimate *bool `json:"revision_reestimate,omitempty"`

	Release   string        `json:"release,omitempty"`
	Freeze    freeze        `json:"freeze,omitempty"`
	LockUntil series.Period `json:"lock_until,omitzero"`

	Covers      covers        `json:"covers,omitempty"`
	CoversFrom  series.Period `json:"covers_from,omitzero"`
	AnnualRates *bool         `json:"annual_rates,omitempty"`
	Fill        fill          `json:"fill,omitempty"`

	Shocks         map[series.Period]float64 `json:"shocks,omitempty"`
	FixedRatios    map[series.Period]float64 `json:"fixed_ratios,omitempty"`
	WeekdayWeights []float64                 `json:"weekday_weights,omitempty"`
}

// MethodKeys are the keys that a preset replaces.
type MethodKeys struct {
	Method bench.Method `json:"method,omitempty"`

	Residuals         bench.Residuals `json:"residuals,omitempty"`
	Constant          *bool           `json:"constant,omitempty"`
	Trend             *bool           `json:"trend,omitempty"`
	Log               bench.Logs      `json:"log,omitempty"`
	LogIndicators     *bool           `json:"log_indicators,omitempty"`
	Initialisation    start           `json:"initialisation,omitempty"`
	Objective         bench.Objective `json:"objective,omitempty"`
	Parameter         []float64       `json:"parameter,omitempty"`
	LowerBound        *float64        `json:"lower_bound,omitempty"`
	UpperBound        *float64        `json:"upper_bound,omitempty"`
	SSQScale          scale           `json:"ssq_scale,omitempty"`
	RegressionEffects effects         `json:"regression_effects,omitempty"`
	VarianceDivisor   divisor         `json:"variance_divisor,omitempty"`

	Criterion   criterion `json:"criterion,omitempty"`
	Differences *int      `json:"differences,omitempty"`
	Rho         *float64  `json:"rho,omitempty"`
	Lambda      *float64  `json:"lambda,omitempty"`
	Bias        bias      `json:"bias,omitempty"`

	InDifferences     *bool              `json:"in_differences,omitempty"`
	EstimateRho       *bool              `json:"estimate_rho,omitempty"`
	FixedCoefficients map[string]float64 `json:"fixed_coefficients,omitempty"`
}

// outlier is a regressor for an event.
type outlier struct {
	Period series.Period     `json:"period,omitzero"`
	Type   bench.OutlierKind `json:"type,omitempty"`
	Until  series.Period     `json:"until,omitzero"`
}

// extraBenchmark is a further total over any span.
type extraBenchmark struct {
	series.Span
	Value        *float64           `json:"value,omitempty"`
	Alterability *float64           `json:"alterability,omitempty"`
	Aggregation  series.Aggregation `json:"aggregation,omitempty"`
}

// defaultFrequency is the lowest of the indicators', or else the usual step up from the target's.
// Figures that cover several periods have taken that step already.
func (s *Spec) defaultFrequency(c kind.Catalog) series.Frequency {
	target, _ := c.Lookup(s.Target)
	var frequencies []series.Frequency
	for _, name := range s.indicators() {
		x, ok := c.Lookup(name)
		if isSparse(x) && Cadence(target) < series.Monthly {
			frequencies = append(frequencies, series.Monthly)
		} else if ok {
			frequencies = append(frequencies, x.Freq())
		}
	}
	switch {
	case frequencies != nil:
		return slices.Min(frequencies)
	case s.Covers != "" && s.Covers != "1" || s.Covers == "1" && Cadence(target) < target.Freq():
		return target.Freq()
	case target.Freq() < series.Quarterly:
		return series.Quarterly
	case target.Freq() == series.Quarterly:
		return series.Monthly
	default:
		return series.Daily
	}
}

// isSparse reports whether a daily series has figures only once a week, or on working days.
func isSparse(x series.Series) bool {
	return x.Freq() == series.Daily && daily.RhythmOf(x) != daily.EveryDay
}

// ResultFrequency is the one that was chosen, or else the default for the data.
func (s *Spec) ResultFrequency(c kind.Catalog) (f series.Frequency) {
	if f.UnmarshalText([]byte(s.Frequency)) != nil {
		return s.defaultFrequency(c)
	}
	return f
}

// indicators names those that the method uses.
func (s *Spec) indicators() []string {
	if s.method().noIndicator {
		return nil
	}
	return s.Indicators
}

// atAnnualRates reports whether the indicators must be scaled down to what their own periods hold.
func (s *Spec) atAnnualRates() bool {
	return annualRatesOption.Of(s.AnnualRates) && AggregationOption.Of(s.Aggregation) == series.Sum
}

// fiscalShift counts the periods of the result, or for days the months, by which fiscal years start late.
func (s *Spec) fiscalShift(f series.Frequency) (shift int, whole bool) {
	twelfths := (fiscalStartOption.Of(s.FiscalStart) - 1) * int(min(f, series.Monthly))
	return twelfths / 12, twelfths%12 == 0
}

// Problem fills in the defaults and the data. The options must be valid.
// What comes from a release is left out, and the indicators are not yet prepared.
func (s *Spec) Problem(c kind.Catalog) bench.Problem {
	named := func(name string) bench.Named {
		values, _ := c.Lookup(name)
		return bench.Named{Name: name, Series: values}
	}
	p := bench.Problem{
		Target:      named(s.Target),
		Frequency:   s.ResultFrequency(c),
		Aggregation: AggregationOption.Of(s.Aggregation),
		Coverage:    s.coverage(c),
		Method:      s.method().key,
	}
	for _, name := range s.indicators() {
		p.Indicators = append(p.Indicators, named(name))
	}
	s.calendarize(&p)
	for i, x := range p.Indicators {
		if s.atAnnualRates() {
			periods := float64(x.Freq())
			if isSparse(x.Series) {
				periods = float64(p.Frequency) // It is averaged, not summed.
			}
			p.Indicators[i].Series = x.Map(func(rate float64) float64 { return rate / periods })
		}
	}
	if p.Target.Freq() == series.Annual && p.Coverage.IsZero() {
		p.Shift, _ = s.fiscalShift(p.Frequency)
	}
	if s.weighsWeekdays() && p.Frequency == series.Daily {
		p.Indicators = []bench.Named{s.weekdayIndicator(&p)}
	}
	if p.Method.IsRegression() {
		p.Model = s.model()
	} else {
		p.Adjustment = s.adjustment(c)
	}
	return p
}
