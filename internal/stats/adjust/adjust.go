package adjust

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/diagnostics"
	"benchdesk/core/series"
	"benchdesk/core/statespace"
	"benchdesk/internal/stats/airline"
	"benchdesk/internal/stats/canonical"
	"benchdesk/internal/stats/seasonality"
)

const (
	// ProjectedYears is how far the seasonal pattern is projected.
	ProjectedYears = 2
	// ClearP is the p-value below which a series counts as seasonal.
	ClearP = 0.01
)

// Components are in the units of the series. In logs, Seasonal, Calendar and Irregular are factors.
type Components struct {
	Adjusted, Trend series.Series
	// Seasonal includes Calendar.
	Seasonal, Calendar, Irregular series.Series
}

// Effect is a term with its coefficient.
type Effect struct {
	Term
	Value, StdError, PValue float64
}

// Result is an adjustment. Nothing changes it, so it is safe for concurrent use.
type Result struct {
	// Chosen is the problem with nothing left to choose but the parameters and coefficients.
	Chosen Problem
	Components
	Factors Factors
	// Complete is the series with its gaps estimated.
	Complete series.Series

	Model                          airline.Model
	ThetaError, SeasonalThetaError float64
	Decomposition                  canonical.Decomposition
	Effects                        []Effect
	Likelihood                     statespace.Likelihood
	// Exact is set if the model leaves no error. There are no Residuals then, which are standardised.
	Exact     bool
	Residuals series.Series
	// Before tests the series for seasonality, once calendar effects and outliers are out.
	Before seasonality.Evidence
	// Crowded is set if the search for outliers stopped at its limit.
	Crowded bool

	search    *search
	extractor *canonical.Extractor
	parts     parts
}

// Adjust solves a problem. An error is an *Error, unless the context has ended.
func Adjust(ctx context.Context, p Problem) (*Result, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	s, err := p.choose(ctx)
	if err != nil {
		return nil, err
	}
	r := &Result{search: s, Model: s.Model(), Likelihood: s.Likelihood(), Exact: s.Exact()}
	r.Crowded = p.FindOutliers && s.found() >= max(s.mostFound(), 5)
	r.Decomposition = canonical.Decompose(r.Model)
	r.extractor = r.Decomposition.Extractor(p.Series.Len())
	r.parts = s.split(r.extractor, s.Filled, s.Coefficients())
	r.Before = seasonality.Test(r.withGaps(r.parts.linear), p.period())
	r.settle()
	r.describeFit()
	r.compose()
	return r, nil
}

// Apply puts a series on the model's scale.
func (t Transform) Apply(y series.Series) series.Series {
	if t == Logs {
		return y.Map(math.Log)
	}
	return y
}

// undo turns values on the model's scale into a series in the units of the data.
func (t Transform) undo(start series.Period, z []float64) series.Series {
	if t == Logs {
		return series.Series{Start: start, Values: z}.Map(math.Exp)
	}
	return series.Series{Start: start, Values: z}
}

// Without takes a component out of a series.
func (t Transform) Without(y, component series.Series) series.Series {
	if t == Logs {
		return y.Combine(component, func(a, b float64) float64 { return a / b })
	}
	return y.Combine(component, func(a, b float64) float64 { return a - b })
}

// Neutral is the value of a component that has no effect.
func (t Transform) Neutral() float64 {
	if t == Logs {
		return 1
	}
	return 0
}

// parts is a series split on the model's scale.
type parts struct {
	// complete has its gaps estimated, and linear is that less every effect.
	complete, linear []float64
	// pattern is the seasonal without the calendar, and runs on into the projected years.
	pattern, calendar []float64
	// noise is the irregular without its effects.
	trend, noise []float64
}

// split is linear in z and the coefficients together. Coefficients that are left out are zero.
func (s *search) split(e *canonical.Extractor, z, coefficients []float64) parts {
	p := parts{complete: slices.Clone(z), linear: slices.Clone(z)}
	p.calendar, p.trend = make([]float64, len(z)), make([]float64, len(z))
	for j, beta := range coefficients {
		term := s.terms[j]
		floats.AddScaled(p.linear, -beta, term.values)
		switch {
		case j < len(s.Gaps):
			floats.AddScaled(p.complete, -beta, term.values)
		case term.Component == Calendar:
			floats.AddScaled(p.calendar, beta, term.values)
		case term.Component == Trend:
			floats.AddScaled(p.trend, beta, term.values)
		}
	}
	p.pattern, p.noise = e.Extract(p.linear, ProjectedYears*s.period())
	for t := range z {
		p.trend[t] += p.linear[t] - p.pattern[t] - p.noise[t]
	}
	return p
}

func (r *Result) withGaps(z []float64) []float64 {
	z = slices.Clone(z)
	for _, t := range r.search.Gaps {
		z[t] = math.NaN()
	}
	return z
}

// settle writes down what was chosen.
func (r *Result) settle() {
	s := r.search
	c := Choices{Transform: s.transform, Days: s.chosenDays(), LeapYear: new(s.has(LeapYearName))}
	c.EasterDays, c.Seasonal = s.EasterDays, s.Seasonal
	if c.EasterDays == nil && s.has(EasterName) {
		c.EasterDays = new(UsualEasterDays)
	} else if c.EasterDays == nil {
		c.EasterDays = new(0)
	}
	if c.Seasonal == nil {
		c.Seasonal = new(r.Before.Below(ClearP))
	}
	for _, term := range s.terms {
		if term.source == InOutliers {
			c.Outliers = append(c.Outliers, term.Outlier)
		}
	}
	slices.SortStableFunc(c.Outliers, func(a, b Outlier) int { return a.Period.Sub(b.Period) })
	r.Chosen = *s.Problem
	r.Chosen.Choices, r.Chosen.FindOutliers = c, false
}

func (r *Result) describeFit() {
	s := r.search
	coefficients, errs := s.Coefficients(), s.StdErrors()
	for j := len(s.Gaps); j < len(s.terms); j++ {
		p := math.NaN()
		if !r.Exact {
			p = diagnostics.StudentP(coefficients[j]/errs[j], s.Freedom())
		}
		r.Effects = append(r.Effects, Effect{s.terms[j], coefficients[j], errs[j], p})
	}
	slices.SortStableFunc(r.Effects, func(a, b Effect) int { return a.Outlier.Period.Index - b.Outlier.Period.Index })
	r.ThetaError, r.SeasonalThetaError = math.NaN(), math.NaN()
	if r.Exact {
		return
	}
	r.ThetaError, r.SeasonalThetaError = s.ParameterErrors(s.free)
	residuals := s.Residuals()
	floats.Scale(1/math.Sqrt(s.Variance()), residuals)
	unused := slices.Repeat([]float64{math.NaN()}, s.span.Len()-len(residuals))
	r.Residuals = series.Series{Start: s.span.From, Values: r.withGaps(append(unused, residuals...))}
}

// compose goes back to the units of the data. In logs the factors are scaled to a mean of 1, as SEATS scales them,
// since the adjusted series would otherwise lie below the raw one.
func (r *Result) compose() {
	s, y := r.search, r.search.Series
	pattern, trend := slices.Clone(r.parts.pattern), slices.Clone(r.parts.trend)
	if s.transform == Logs {
		seasonalBias := logMeanExp(pattern[:y.Len()-y.Len()%s.period()])
		floats.AddConst(-seasonalBias, pattern)
		floats.AddConst(seasonalBias+logMeanExp(r.parts.noise), trend)
	}
	r.Trend = s.transform.undo(y.Start, trend)
	r.Complete = y.Combine(s.transform.undo(y.Start, r.parts.complete), func(given, estimate float64) float64 {
		if math.IsNaN(given) {
			return estimate
		}
		return given
	})
	r.Factors = Factors{Pattern: series.Series{Start: y.Start, Values: pattern}, Coefficients: map[string]float64{}}
	for _, effect := range r.Effects {
		r.Factors.Coefficients[effect.Name] = effect.Value
	}
	r.Components = r.components(pattern[:y.Len()], r.parts.calendar)
}

func logMeanExp(z []float64) float64 { return floats.LogSumExp(z) - math.Log(float64(len(z))) }

// components takes a seasonal pattern and a calendar effect, on the model's scale, out of the series.
func (r *Result) components(pattern, calendar []float64) Components {
	transform, start := r.Chosen.Transform, r.Complete.Start
	seasonal := floats.AddTo(make([]float64, len(pattern)), pattern, calendar)
	if !*r.Chosen.Seasonal {
		clear(seasonal)
		calendar = seasonal
	}
	c := Components{Trend: r.Trend}
	c.Seasonal, c.Calendar = transform.undo(start, seasonal), transform.undo(start, calendar)
	c.Adjusted = transform.Without(r.Complete, c.Seasonal)
	c.Irregular = transform.Without(c.Adjusted, c.Trend)
	return c
}

// Factors is what an adjustment hands on to later periods, on the model's scale.
type Factors struct {
	// Pattern is the seasonal without the calendar, over the series and ProjectedYears more.
	Pattern      series.Series
	Coefficients map[string]float64
}

// Apply adjusts the series with the factors of an earlier adjustment of the same form. They cover the series, and
// have a coefficient for each calendar effect. The trend stays this adjustment's.
func (r *Result) Apply(f Factors) Components {
	span := r.Complete.Span()
	return r.components(f.Pattern.Over(span).Values, r.calendarEffect(f).Over(span).Values)
}

// Projected is the seasonal, with the calendar, in the periods after the series. It ends where the factors or the
// user's regressors do.
func (r *Result) Projected(f Factors) series.Series {
	future := series.Span{From: r.Complete.End().Add(1), To: f.Pattern.End()}
	if !*r.Chosen.Seasonal {
		return series.Constant(future, r.Chosen.Transform.Neutral())
	}
	z := f.Pattern.Over(future).Values
	floats.Add(z, r.calendarEffect(f).Over(future).Values)
	return r.Chosen.Transform.undo(future.From, z).Trim()
}

// Estimated is the span that the factors were estimated on.
func (f Factors) Estimated() series.Span {
	return series.Span{From: f.Pattern.Start, To: f.Pattern.End().Add(-ProjectedYears * int(f.Pattern.Freq()))}
}

func (r *Result) calendarEffect(f Factors) series.Series {
	effect := series.Constant(f.Pattern.Span(), 0)
	for _, term := range r.Chosen.termMaker(effect.Span(), f.Estimated()).given(r.Chosen.Choices) {
		if term.Component == Calendar {
			floats.AddScaled(effect.Values, f.Coefficients[term.Name], term.values)
		}
	}
	return effect
}
