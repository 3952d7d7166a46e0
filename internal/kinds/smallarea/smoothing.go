package smallarea

import (
	"context"
	"math"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/core/statespace"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/parallel"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/project/report"
)

// smoothing is what each area's own filter and smoother give, and the history that is made of the latter.
type smoothing struct {
	filtered       []areas.Estimates
	alone, history []areas.Estimate
	// parts has the total after the areas.
	parts [][]areas.Part
}

func (s *smoothing) historyValue(area int) []float64 { return s.history[area].Value }

// estimateUnbenchmarked runs each area's own model, and makes from it the two simple adjustments.
// A round that only adds to the released figures has no need of the smoother, which would be half of its work.
func (r *run) estimateUnbenchmarked() (err error) {
	r.Progress("smoothing", filterDone)
	r.smoothing = kind.Shared(r.smooth)
	if r.frozen == freezeEverything && !r.needsRevision() {
		r.unbenchmarked = make([]areas.Estimates, len(r.all))
		err = r.eachArea(r.filterAlone)
	} else {
		r.smoothed, err = r.smoothing(r.Ctx)
	}
	if err != nil {
		return err
	}
	if r.smoothed != nil {
		r.unbenchmarked = r.smoothed.filtered
	}
	filtered := signalsOf(r.unbenchmarked)
	r.proRata = r.hierarchy.ProRata(filtered)
	r.difference = r.hierarchy.Difference(filtered)
	return nil
}

func signalsOf(list []areas.Estimates) (signals []areas.Estimate) {
	for _, e := range list {
		signals = append(signals, e.Estimate)
	}
	return signals
}

// filterAlone gives an area's unbenchmarked estimates, and the predictions that its checks need.
func (r *run) filterAlone(a *area) error {
	system, err := a.model.System()
	if err != nil {
		return r.explain(a, err)
	}
	history := statespace.Record(system.At(r.fits[a.place].Values), statespace.Column(system.Data))
	a.predictions = new(surveyfit.PredictionsOf(a.model, history))
	of := func(part survey.Part) areas.Estimate {
		e := areas.Estimate{Value: make(series.Values, r.span.Len()), Std: make(series.Values, r.span.Len())}
		for t := range e.Value {
			mean, variance := history.Filtered(t, system.Row(part, t))
			e.Value[t], e.Std[t] = mean, math.Sqrt(variance)
		}
		return e
	}
	components := []areas.Estimate{trendComponent: of(survey.TrendPart), adjustedComponent: of(survey.AdjustedPart)}
	r.unbenchmarked[a.place] = areas.Estimates{Estimate: of(survey.SignalPart), Components: components}
	return nil
}

func (r *run) smooth(ctx context.Context) (*smoothing, error) {
	s, smoothed := &smoothing{filtered: make([]areas.Estimates, len(r.all))}, make([]areas.Estimates, len(r.all))
	err := parallel.For(ctx, len(r.all), func(i int) (err error) {
		s.filtered[i], smoothed[i], err = r.models[i].Optimal()
		return err
	})
	if err != nil {
		return nil, err
	}
	s.alone = signalsOf(smoothed)
	s.history = r.hierarchy.History(s.alone)
	s.parts, err = r.historyProblem().Benchmark(smoothed)
	for i := 0; err == nil && r.addsUp() && i < len(r.all); i++ {
		s.history[i] = s.parts[i][signalPart].Estimate
	}
	return s, err
}

const historyKey = "history"

// reportHistory defers the results if the smoothing is deferred.
func (r *run) reportHistory() {
	if r.smoothed != nil {
		r.Report.Series = append(r.Report.Series, r.historyResults(r.smoothed)...)
		return
	}
	var keys []string
	for s := range r.issued {
		if s != r.total() {
			keys = append(keys, r.keyOf(s, historyKey))
		}
		for _, q := range r.parts()[1:] {
			keys = append(keys, r.keyOf(s, historyKey+"_"+partKeys[q]))
		}
	}
	for _, key := range keys {
		keys = append(keys, key+stdSuffix)
	}
	r.Defer(keys, func(ctx context.Context) ([]report.Series, error) {
		smoothed, err := r.smoothing(ctx)
		if err != nil {
			return nil, err
		}
		return r.historyResults(smoothed), nil
	})
}

func (r *run) historyResults(smoothed *smoothing) (list []report.Series) {
	for s, parts := range smoothed.parts {
		if s != r.total() {
			list = append(list, r.resultsOf(s, historyKey, "history", smoothed.history[s])...)
		}
		for _, q := range r.parts()[1:] {
			key, label := historyKey+"_"+partKeys[q], "history, "+partLabels[q]
			list = append(list, r.resultsOf(s, key, label, parts[q].Estimate)...)
		}
	}
	return list
}
