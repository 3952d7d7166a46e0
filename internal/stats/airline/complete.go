package airline

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/words"
)

// Completion is a series whose missing periods a model has supplied.
type Completion struct {
	// Series covers the span that was asked for. The figures that were given are as they were.
	series.Series
	// Supplied lists the other periods, in order.
	Supplied []series.Period
	// StdErrors covers the same span, in the units of the series, and takes the parameters as known.
	// It is 0 where a figure was given, and missing where there are too few figures to tell.
	StdErrors series.Series
	// Description names the model, to follow "by": "the airline model in logs (θ = -0.39, Θ = -0.89)".
	Description string
	// Doubt, unless it is empty, is a sentence on why the supplied figures need a look.
	Doubt string
}

// Complete forecasts, backcasts and fills x so that it has a figure in each period of the span, which is of its own
// frequency. The model is fitted to all of x, in logs if that is likelier. An error reads on after the series' name.
func Complete(x series.Series, span series.Span) (Completion, error) {
	x = x.Trim()
	if err := checkReach(x, span); err != nil {
		return Completion{}, err
	}
	c := Completion{Series: x.Over(span), StdErrors: series.Constant(span, 0)}
	c.Supplied = c.Where(math.IsNaN)
	if len(c.Supplied) == 0 {
		return c, nil
	}
	f := choose(x)
	before := max(x.Start.Sub(span.From), 0)
	means, variances := f.predict(before, max(span.To.Sub(x.End()), 0))
	for _, p := range c.Supplied {
		t, i := before+p.Sub(x.Start), p.Sub(span.From)
		c.Values[i], c.StdErrors.Values[i] = f.inUnits(means[t], variances[t])
		if math.IsInf(c.Values[i], 0) || math.IsNaN(c.Values[i]) {
			return Completion{}, fmt.Errorf("would be too large in %v", p)
		}
	}
	c.Description, c.Doubt = f.describe(), f.doubt
	isNegative := func(v float64) bool { return v < 0 }
	if negative := c.Where(isNegative); negative != nil && !slices.ContainsFunc(x.Values, isNegative) {
		c.Doubt = fmt.Sprintf("The model gives less than zero in %s, which no given figure is.",
			series.Describe(negative))
	}
	return c, nil
}

func checkReach(x series.Series, span series.Span) error {
	const mostYears = 100
	reach := mostYears * int(x.Freq())
	switch {
	case x.Len() == 0:
		return errors.New("has no figures")
	case x.Freq() == series.Daily:
		return errors.New("has days or weeks, which the model does not cover: turn it into months or quarters first")
	case span.From.Freq != x.Freq() || span.To.Freq != x.Freq():
		return fmt.Errorf("is %v, and %v is not", x.Freq(), span)
	case x.Start.Sub(span.From) > reach || span.To.Sub(x.End()) > reach:
		return fmt.Errorf("cannot be extended by more than %d years", mostYears)
	}
	return nil
}

// form is a model to try, with the words for it.
type form struct {
	start Model
	free  Free
	// name goes before "in logs", and reason after it.
	name, reason, doubt string
}

// formFor gives the richest model that so many figures can bear.
func formFor(f series.Frequency, figures int) form {
	const fewestDifferences, fewestYears = 7, 10
	period := int(f)
	// With s = 1 and Θ = -1, the second difference only takes out a constant drift.
	drift := Model{Period: 1, SeasonalTheta: -1}
	switch {
	case figures < period+2:
		return walk(f, "it has too few figures for more")
	case f == series.Annual && figures < fewestYears:
		return form{start: drift, name: "a random walk with drift", reason: "it is annual and short"}
	case f == series.Annual:
		const name = "exponential smoothing with drift"
		return form{start: drift, free: Free{Theta: true}, name: name, reason: "it is annual"}
	case figures < max(3*period, period+1+fewestDifferences):
		reason := "it is too short to estimate the parameters, which are assumed"
		return form{start: Customary(period), name: "the airline model", reason: reason}
	}
	return form{start: Customary(period), free: Both, name: "the airline model"}
}

func walk(f series.Frequency, reason string) form {
	doubt := "The nearest figures are carried on, without any seasonal pattern or trend."
	if f == series.Annual {
		doubt = "The nearest figures are carried on, without any trend."
	}
	return form{name: "a random walk", reason: reason, doubt: doubt}
}

// fitted is a form that has been fitted to z: the series divided by unit, or the logarithm of that.
type fitted struct {
	form
	model Model
	z     []float64
	unit  float64
	logs  bool
	// variance is that of ε, and score the log-likelihood of the series itself, whatever the transformation.
	variance, score float64
}

// choose fits the model in levels and in logs, and takes the likelier.
func choose(x series.Series) fitted {
	given := slices.DeleteFunc(slices.Clone(x.Values), math.IsNaN)
	// A power of two keeps squares in range, and changes no digit.
	_, exponent := math.Frexp(max(slices.Max(given), -slices.Min(given)))
	unit := math.Ldexp(1, exponent-1)
	scaled := x.Map(func(v float64) float64 { return v / unit })
	levels := fitted{form: formFor(x.Freq(), len(given)), z: scaled.Values, unit: unit}
	if len(given) < x.Len() && levels.likelihood()(levels.start).Unresolved > 0 {
		levels.form = walk(x.Freq(), "its gaps leave the seasonal pattern unknown")
	}
	logs := levels
	levels.fit()
	if slices.Min(given) <= 0 || levels.variance == 0 || levels.start.Period == 0 {
		return levels
	}
	logs.logs, logs.z = true, scaled.Map(math.Log).Values
	logs.fit()
	for _, v := range given[logs.start.Period+1:] {
		logs.score -= math.Log(v / unit)
	}
	if logs.score > levels.score {
		return logs
	}
	return levels
}

func (f *fitted) fit() {
	const roundingError = 1e-26
	likelihood := f.likelihood()
	f.model = f.start
	l := likelihood(f.model)
	differences := float64(l.Observations - l.Diffuse)
	switch {
	case differences == 0:
		f.variance = math.NaN()
	case l.SumSquares < roundingError*differences:
		f.variance, f.score = 0, math.Inf(1)
	default:
		height := surface(func(m Model) float64 { return likelihood(m).Concentrated() })
		peak := height.maximise(f.start, f.free, 1e-4, func(p position) position { return p })
		f.model, f.score = peak.Model, peak.height
		f.variance = likelihood(f.model).SumSquares / differences
	}
}

// inUnits undoes the transformation. From logs it gives the median, and its standard error to first order.
func (f *fitted) inUnits(mean, variance float64) (value, stdError float64) {
	const roundingError = 1e-11
	std := math.Sqrt(f.variance * variance)
	if f.logs {
		value = f.unit * math.Exp(mean)
		return value, value * std
	}
	if math.Abs(mean) < roundingError {
		mean = 0
	}
	return f.unit * mean, f.unit * std
}

func (f *fitted) describe() string {
	if f.variance == 0 {
		return "continuing the exact pattern of its figures"
	}
	text := f.name + " in levels"
	if f.logs {
		text = f.name + " in logs"
	}
	theta, seasonalTheta := words.Fixed(f.model.Theta, 2), words.Fixed(f.model.SeasonalTheta, 2)
	switch {
	case f.model.Period > 1:
		text += fmt.Sprintf(" (θ = %s, Θ = %s)", theta, seasonalTheta)
	case f.free.Theta:
		text += fmt.Sprintf(" (θ = %s)", theta)
	}
	if f.reason != "" {
		text += ", since " + f.reason
	}
	return text
}
