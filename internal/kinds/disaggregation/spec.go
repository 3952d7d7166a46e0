package disaggregation

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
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

	Outliers       []RegressionOutlier `json:"outliers,omitempty"`
	EstimationFrom series.Period       `json:"estimation_from,omitzero"`
	EstimationTo   series.Period       `json:"estimation_to,omitzero"`

	NextRatio             *float64                  `json:"next_ratio,omitempty"`
	IndicatorAlterability map[series.Period]float64 `json:"indicator_alterability,omitempty"`
	BenchmarkAlterability map[series.Period]float64 `json:"benchmark_alterability,omitempty"`
	ExtraBenchmarks       []ExtraBenchmark          `json:"extra_benchmarks,omitempty"`

	Revisions          *int  `json:"revisions,omitempty"`
	RevisionMinimum    *int  `json:"revision_minimum,omitempty"`
	RevisionReestimate *bool `json:"revision_reestimate,omitempty"`

	Release   string        `json:"release,omitempty"`
	Freeze    Freeze        `json:"freeze,omitempty"`
	LockUntil series.Period `json:"lock_until,omitzero"`
}

// MethodKeys are the keys that a preset replaces.
type MethodKeys struct {
	Method bench.Method `json:"method,omitempty"`

	Residuals         bench.Residuals `json:"residuals,omitempty"`
	Constant          *bool           `json:"constant,omitempty"`
	Trend             *bool           `json:"trend,omitempty"`
	Log               bench.Logs      `json:"log,omitempty"`
	LogIndicators     *bool           `json:"log_indicators,omitempty"`
	Initialisation    string          `json:"initialisation,omitempty"`
	Objective         bench.Objective `json:"objective,omitempty"`
	Parameter         []float64       `json:"parameter,omitempty"`
	LowerBound        *float64        `json:"lower_bound,omitempty"`
	UpperBound        *float64        `json:"upper_bound,omitempty"`
	SSQScale          string          `json:"ssq_scale,omitempty"`
	RegressionEffects string          `json:"regression_effects,omitempty"`
	VarianceDivisor   string          `json:"variance_divisor,omitempty"`

	Criterion   string   `json:"criterion,omitempty"`
	Differences *int     `json:"differences,omitempty"`
	Rho         *float64 `json:"rho,omitempty"`
	Lambda      *float64 `json:"lambda,omitempty"`
	Bias        Bias     `json:"bias,omitempty"`
}

// RegressionOutlier is a regressor for an event.
type RegressionOutlier struct {
	Period series.Period     `json:"period,omitzero"`
	Type   bench.OutlierKind `json:"type,omitempty"`
}

// ExtraBenchmark is a further sum over any span.
type ExtraBenchmark struct {
	series.Span
	Value        *float64 `json:"value,omitempty"`
	Alterability *float64 `json:"alterability,omitempty"`
}

// Freeze says what is taken from a release instead of being estimated.
type Freeze string

// What can be frozen.
const (
	FreezeNothing      Freeze = "none"
	FreezeParameters   Freeze = "parameters"
	FreezeCoefficients Freeze = "coefficients"
)

// Bias is "none", "estimated" or a number.
type Bias string

const (
	noBias        Bias = "none"
	estimatedBias Bias = "estimated"
)

func (b Bias) number() (*float64, error) {
	if b == "" || b == noBias || b == estimatedBias {
		return nil, nil
	}
	x, err := option.ParseNumber(string(b))
	if err != nil {
		return nil, fmt.Errorf("%q is not none, estimated or a number", string(b))
	}
	return &x, nil
}

// MarshalJSON writes a number without quotes.
func (b Bias) MarshalJSON() ([]byte, error) {
	if x, _ := b.number(); x != nil {
		return json.Marshal(*x)
	}
	return json.Marshal(string(b))
}

// UnmarshalJSON reads a word or a number.
func (b *Bias) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, (*string)(b)) != nil {
		*b = Bias(data)
	}
	return nil
}

// Defaults of the search and of the revision history.
const (
	widestRho              = 0.999
	DefaultRevisions       = 10
	DefaultRevisionMinimum = 8
)

// defaultMethod is Chow-Lin's, but with nothing to regress on and no sign of a model, the smoothest path.
func (d *Spec) defaultMethod() bench.Method {
	if len(d.Indicators) == 0 && d.Residuals == "" && d.Objective == "" && d.Parameter == nil && d.Log == "" && d.Constant == nil && d.Trend == nil {
		return bench.DentonCholette
	}
	return bench.Regression
}

func (d *Spec) method() bench.Method { return cmp.Or(d.Method, d.defaultMethod()) }

func (d *Spec) residuals() bench.Residuals {
	if d.method() == bench.Dynamic {
		return bench.AR1
	}
	return cmp.Or(d.Residuals, bench.AR1)
}

func (d *Spec) defaultObjective() bench.Objective {
	if d.Parameter != nil || len(d.residuals().Parameters()) == 0 {
		return bench.FixedParameters
	}
	return bench.MaximumLikelihood
}

func (d *Spec) objective() bench.Objective {
	if len(d.residuals().Parameters()) == 0 {
		return bench.FixedParameters
	}
	return cmp.Or(d.Objective, d.defaultObjective())
}

func (d *Spec) zeroStart() bool {
	return d.Initialisation == "zero" && !d.residuals().IsStructural()
}

// diffuseRoots counts the terms that the start takes up: one stands in for the constant, two for the trend too.
func (d *Spec) diffuseRoots() int {
	if d.zeroStart() {
		return 0
	}
	return d.residuals().UnitRoots()
}

// defaultLowerBound rules out a negative ρ, which makes the result zigzag.
func (d *Spec) defaultLowerBound() float64 {
	if r := d.residuals(); r == bench.AR1 || r == bench.RWAR1 || r == bench.SAR1 {
		return 0
	}
	return -widestRho
}

// defaultFrequency is the lowest of the indicators', or else the usual step up from the target's.
func (d *Spec) defaultFrequency(c kind.Catalog) series.Frequency {
	var frequencies []series.Frequency
	for _, name := range d.Indicators {
		if s, ok := c.Lookup(name); ok && d.Method != bench.Uniform {
			frequencies = append(frequencies, s.Freq())
		}
	}
	target, _ := c.Lookup(d.Target)
	switch {
	case frequencies != nil:
		return slices.Min(frequencies)
	case target.Freq() < series.Quarterly:
		return series.Quarterly
	case target.Freq() == series.Quarterly:
		return series.Monthly
	default:
		return series.Daily
	}
}

func (d *Spec) frequency(c kind.Catalog) (f series.Frequency) {
	if f.UnmarshalText([]byte(d.Frequency)) != nil {
		return d.defaultFrequency(c)
	}
	return f
}

// defaultRho is 0.9 a month, as Dagum and Cholette (2006) advise.
func (d *Spec) defaultRho(c kind.Catalog) float64 {
	return math.Round(1e6*math.Pow(0.9, 12/float64(d.frequency(c)))) / 1e6
}

func (d *Spec) defaultCriterion() string {
	if len(d.Indicators) == 0 {
		return "additive"
	}
	return "proportional"
}

// Problem fills in the defaults and the data. The options must be valid. What comes from a release is left out.
func (d *Spec) Problem(c kind.Catalog) bench.Problem {
	named := func(name string) bench.Named {
		s, _ := c.Lookup(name)
		return bench.Named{Name: name, Series: s}
	}
	p := bench.Problem{
		Target: named(d.Target), Frequency: d.frequency(c), Aggregation: cmp.Or(d.Aggregation, series.Sum), Method: d.method(),
	}
	for _, name := range d.Indicators {
		if p.Method != bench.Uniform {
			p.Indicators = append(p.Indicators, named(name))
		}
	}
	if p.Target.Freq() == series.Annual {
		p.Shift = (option.Or(d.FiscalStart, 1) - 1) * int(min(p.Frequency, series.Monthly)) / 12
	}
	if p.Method.IsRegression() {
		p.Model = d.model()
	} else {
		p.Adjustment = d.adjustment(c)
	}
	return p
}

func (d *Spec) model() bench.Model {
	m := bench.Model{
		Residuals: d.residuals(), ZeroStart: d.zeroStart(),
		Constant: option.Or(d.Constant, true) && d.diffuseRoots() == 0, Trend: option.Or(d.Trend, false) && d.diffuseRoots() < 2,
		Objective: d.objective(), Lower: option.Or(d.LowerBound, d.defaultLowerBound()), Upper: option.Or(d.UpperBound, widestRho),
		CorrelationScale: d.SSQScale == "correlation" && d.residuals() == bench.AR1,
		DiffuseEffects:   d.RegressionEffects == "diffuse" && d.method() != bench.Dynamic, MLDivisor: d.VarianceDivisor == "ml",
		Logs: cmp.Or(d.Log, bench.NoLogs), LogIndicators: option.Or(d.LogIndicators, true),
		Estimation: series.Span{From: d.EstimationFrom, To: d.EstimationTo},
	}
	if len(m.Residuals.Parameters()) > 0 {
		m.Parameters = d.Parameter
	}
	for _, o := range d.Outliers {
		m.Outliers = append(m.Outliers, bench.Outlier{Period: o.Period, Kind: cmp.Or(o.Type, bench.Additive)})
	}
	return m
}

func (d *Spec) adjustment(c kind.Catalog) bench.Adjustment {
	a := bench.Adjustment{
		Proportional: cmp.Or(d.Criterion, d.defaultCriterion()) == "proportional", Differences: option.Or(d.Differences, 1),
		NextRatio: option.Or(d.NextRatio, 0),
		Rho:       option.Or(d.Rho, d.defaultRho(c)), Lambda: option.Or(d.Lambda, 1), EstimateBias: cmp.Or(d.Bias, estimatedBias) == estimatedBias,
		IndicatorAlterability: d.IndicatorAlterability, BenchmarkAlterability: d.BenchmarkAlterability,
	}
	a.Bias, _ = d.Bias.number()
	for _, b := range d.ExtraBenchmarks {
		a.Extra = append(a.Extra, bench.Benchmark{Span: b.Span, Value: option.Or(b.Value, 0), Alterability: option.Or(b.Alterability, 0)})
	}
	return a
}
