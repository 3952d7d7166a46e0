package smallarea

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/bench/areas"
	"benchdesk/project/report"
)

// sumUp says whether the benchmarks are met, and what meeting them does to the models.
func (r *run) sumUp() {
	const tolerance = 1e-9
	miss := 0.0
	for k := range r.groups {
		miss = max(miss, r.largestMiss(k, r.benchmarkedValue), r.issuedMiss(k))
		if r.smoothed != nil {
			miss = max(miss, r.largestMiss(k, r.smoothed.historyValue))
		}
	}
	r.Report.Figures = []report.Figure{
		{Key: "areas", Label: "Areas and groups", Value: float64(len(r.all))},
		{Key: "stages", Label: "Stages", Value: float64(r.stages())},
		{Key: "largest_miss", Label: "Largest relative miss of a benchmark", Value: miss},
	}
	if miss > tolerance {
		r.Report.Verdict = "The areas do not meet their benchmarks."
		r.Report.Add(report.Message{
			Level: report.Warning, Cause: report.BrokenTotals, View: "stages",
			Text: fmt.Sprintf("A benchmark is missed by a share of %.2g.", miss),
		})
		return
	}
	r.Report.Verdict = r.constraintsMet() + r.effectOfBenchmark()
	if shared := r.find(func(a *area) bool { return a.own == nil }); shared != nil && shared.kept == nil {
		r.Report.Verdict += r.spec.FixedSentence(r.fits[shared.place].Parameters)
	}
	if fixed := r.where(func(a *area) bool { return a.own != nil && len(a.own.Fixed()) > 0 }); fixed != nil {
		r.Report.Verdict += fmt.Sprintf(" Parameters are fixed in the models of %s.", areaNames(fixed))
	}
}

func (r *run) constraintsMet() string {
	meet := "add up to"
	if r.weighting != areas.Sum {
		meet = "average to"
	}
	text := fmt.Sprintf("The %d areas %s the total", len(r.all), meet)
	if r.stages() > 1 {
		text = fmt.Sprintf("In %d stages, the %d areas and groups %s their benchmarks", r.stages(), len(r.all), meet)
	}
	text += " in every " + r.freq().Noun()
	if floats.HasNaN(r.benchmark(0).Values) {
		text += " that has a total"
	}
	return text + "."
}

func (r *run) effectOfBenchmark() string {
	shortfall, modelled := r.shortfall(0).Over(r.compared), r.modelled(0).Over(r.compared)
	var known, below int
	var lift, size float64
	for t, d := range shortfall.Values {
		if math.IsNaN(d) {
			continue
		}
		known++
		lift -= d
		size += math.Abs(modelled.Values[t])
		if d < 0 {
			below++
		}
	}
	if size == 0 {
		return ""
	}
	side, moves, count := "below", "lifts", below
	if lift < 0 {
		side, moves, count = "above", "lowers", known-below
	}
	return fmt.Sprintf(" In %s the models alone were %s the total in %d of %d %ss, and benchmarking %s them by %.1f%%.",
		r.compared, side, count, known, r.freq().Noun(), moves, 100*math.Abs(lift)/size)
}
