package surveymodel

import (
	"math"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/arith"
)

// benchmarks are those that lie within the model's span.
type benchmarks struct {
	name        string
	aggregation series.Aggregation
	list        []benchmark
	// fit is the survey's, with the benchmarks in its model.
	fit *survey.Fit
}

// benchmark is one figure as the user gave it. It is weight times the sum of the signal over counted.
type benchmark struct {
	period          series.Period
	value, stdError float64
	counted         series.Span
	weight          float64
	// surprise is its prediction error in standard deviations, given the data up to its end. It may be missing.
	surprise float64
}

// of is the same figure from a series of the survey's frequency.
func (b benchmark) of(s series.Series) float64 { return b.weight * s.Total(b.counted, series.Sum) }

func (r *run) readBenchmarks() error {
	s, freq := r.spec, r.model.Span.From.Freq
	if s.Benchmarks == "" {
		return nil
	}
	given := r.Series(s.Benchmarks)
	if given.Freq() >= freq {
		return benchmarksOption.Errorf("%q is %s, and benchmarks must cover longer periods than the %s survey",
			s.Benchmarks, given.Freq(), freq)
	}
	fit := *r.fit
	fit.Model.Biased = s.BenchmarkSource == outsideBiased
	all := &benchmarks{name: s.Benchmarks, aggregation: aggregationOption.Of(s.BenchmarkAggregation), fit: &fit}
	var beyond []series.Period
	for _, p := range given.Where(arith.IsKnown) {
		b := benchmark{period: p, value: given.At(p)}
		b.counted, b.weight = all.aggregation.Covers(series.Span{From: p, To: p}.In(freq))
		if !r.model.Span.Contains(b.counted.From) || !r.model.Span.Contains(b.counted.To) {
			beyond = append(beyond, p)
			continue
		}
		stdError, err := r.benchmarkStdError(p)
		if err != nil {
			return err
		}
		b.stdError = stdError
		all.list = append(all.list, b)
		fit.Model.Benchmarks = append(fit.Model.Benchmarks,
			survey.Benchmark{Span: b.counted, Total: b.value / b.weight, StdError: b.stdError / b.weight})
	}
	if all.list == nil {
		return benchmarksOption.Errorf("no period of %q lies wholly within the model's, from %s",
			s.Benchmarks, r.model.Span)
	}
	if beyond != nil {
		r.Report.Notef("Benchmarks that are not wholly within the model's periods are left out: %s.",
			series.Describe(beyond))
	}
	r.benchmarks = all
	return nil
}

func (r *run) benchmarkStdError(p series.Period) (float64, error) {
	name := r.spec.BenchmarkStdErrors
	if name == "" || r.spec.BenchmarkSource == ownFigures {
		return 0, nil
	}
	switch given := r.Series(name); {
	case name == r.spec.Benchmarks:
		return 0, benchmarkErrorsOption.Errorf("%q is given as its own standard error", name)
	case given.Freq() != p.Freq:
		return 0, benchmarkErrorsOption.Errorf("%q is %s, but the benchmarks are %s", name, given.Freq(), p.Freq)
	case !(given.At(p) >= 0):
		return 0, benchmarkErrorsOption.Errorf("%q has a missing or negative standard error in %s", name, p)
	default:
		return given.At(p), nil
	}
}

// estimate filters and smooths the survey with its benchmarks, and makes sure that the exact ones are met.
func (all *benchmarks) estimate() (*survey.Estimates, error) {
	const tolerance = 1e-9
	system, err := all.fit.Model.System()
	if err != nil {
		return nil, err
	}
	e := system.Estimate(all.fit.Values)
	residuals, smoothed := e.Residuals(), e.Smoothed(signal).Mean
	sizes := smoothed.Map(math.Abs)
	for k, b := range all.list {
		all.list[k].surprise = residuals[len(residuals)-1].At(b.counted.To)
		if b.stdError == 0 && !(math.Abs(b.of(smoothed)-b.value) <= tolerance*max(b.of(sizes), math.Abs(b.value))) {
			return nil, benchmarksOption.Errorf("the signal has too little freedom to meet %q in %s: "+
				"give the benchmarks standard errors, or fix the Level SD above zero", all.name, b.period)
		}
	}
	return e, nil
}

// benchmarksAreOwn reports whether the benchmarks follow from the survey, and so tell nothing new.
func (r *run) benchmarksAreOwn() bool {
	return r.benchmarks != nil && r.spec.BenchmarkSource == ownFigures
}

// fitOfErrors is the fit whose model holds all that is known of the signal.
func (r *run) fitOfErrors() *survey.Fit {
	if r.benchmarks == nil || r.benchmarksAreOwn() {
		return r.fit
	}
	return r.benchmarks.fit
}

// shift is how far the survey's own benchmarks move an estimate from the best one. Given the data it is a known
// error, so its square adds to the mean squared error. It is empty under any other benchmarks.
type shift struct{ series.Series }

// shifted gives the root mean squared error of an estimate that is not the best.
func shifted(estimate, best survey.Estimate) (series.Series, shift) {
	s := shift{arith.Minus(estimate.Mean, best.Mean)}
	return s.widen(best.Std), s
}

func (s shift) widen(std series.Series) series.Series {
	if s.Len() == 0 {
		return std
	}
	return std.Combine(s.Series, math.Hypot)
}

func (s shift) addTo(mse series.Series) series.Series {
	if s.Len() == 0 {
		return mse
	}
	return mse.Combine(s.Series, func(mse, shift float64) float64 { return mse + shift*shift })
}
