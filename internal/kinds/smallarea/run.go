package smallarea

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/project/report"
)

// run is a small-area analysis. Its lists have an element for each area of the tree.
type run struct {
	*kind.Job
	*areaTree
	weighting areas.Weighting
	// span has the results, tabled is the part that the tables sum up, and compared the part that they set apart.
	span, tabled, compared series.Span

	fits      []*survey.Fit
	models    []areas.Area
	hierarchy *areas.Hierarchy

	benchmarked, unbenchmarked []areas.Estimates
	smoothed, history          []areas.Estimate
	proRata, difference        []series.Values
}

func benchmarkAreas(j *kind.Job, s *Spec) error {
	if err := s.CheckShared(); err != nil {
		return err
	}
	tree, err := arrangeAreas(j, s)
	if err != nil {
		return err
	}
	r := &run{Job: j, areaTree: tree, weighting: cmp.Or(s.Weights, areas.Sum)}
	for _, step := range []func() error{r.chooseSpan, r.chooseTableSpans, r.readAreas} {
		if err := step(); err != nil {
			return err
		}
	}
	total, err := r.readTotal()
	if err != nil {
		return err
	}
	if err := r.estimateAreas(total); err != nil {
		return err
	}
	if err := r.compare(); err != nil {
		return err
	}
	r.results()
	r.judge()
	r.views()
	return nil
}

func (r *run) chooseTableSpans() error {
	s, freq := r.spec, r.span.From.Freq
	for _, e := range s.Events {
		if e.In(series.Daily).Len() == 0 {
			return option.Errorf("events", "the event from %s to %s ends before it begins", e.From, e.To)
		}
	}
	r.tabled = series.Span{From: r.span.From.Add(min(2*int(freq), r.span.Len()/2)), To: r.span.To}
	if !s.TablesFrom.IsZero() {
		r.tabled.From.Index = max(s.TablesFrom.First(freq).Index, r.span.From.Index)
	}
	if r.tabled.Len() == 0 {
		return option.Errorf("tables_from", "%s is after the last period, %s", s.TablesFrom, r.span.To)
	}
	within := func(span series.Span) series.Span {
		span = span.In(freq)
		span.From.Index, span.To.Index = max(span.From.Index, r.span.From.Index), min(span.To.Index, r.span.To.Index)
		return span
	}
	last := cmp.Or(s.CompareTo, r.span.To).Last(freq)
	r.compared = within(series.Span{From: cmp.Or(s.CompareFrom, last.Add(1-int(freq))), To: last})
	if s.CompareFrom.IsZero() && s.CompareTo.IsZero() && len(s.Events) > 0 && within(s.Events[0].Span).Len() > 0 {
		r.compared = within(s.Events[0].Span)
	}
	if r.compared.Len() == 0 {
		return option.Errorf("compare_from", "the span to compare has no period in the results, which run from %s", r.span)
	}
	return nil
}

// compare makes the unbenchmarked estimates, and from them the history and the two simple adjustments.
func (r *run) compare() error {
	r.Progress("smoothing", 0.85)
	n := len(r.all)
	filtered := make([]areas.Estimate, n)
	r.unbenchmarked, r.smoothed = make([]areas.Estimates, n), make([]areas.Estimate, n)
	err := r.eachArea(func(a *area) error {
		own, smoothed, err := r.models[a.place].Optimal()
		r.unbenchmarked[a.place], filtered[a.place], r.smoothed[a.place] = own, own.Estimate, smoothed.Estimate
		return err
	})
	if err == nil {
		r.history, r.proRata, r.difference = r.hierarchy.History(r.smoothed), r.hierarchy.ProRata(filtered), r.hierarchy.Difference(filtered)
	}
	return err
}

func (r *run) benchmarkedValue(s int) []float64   { return r.benchmarked[s].Value }
func (r *run) unbenchmarkedValue(s int) []float64 { return r.unbenchmarked[s].Value }
func (r *run) historyValue(s int) []float64       { return r.history[s].Value }

// benchmark is what a group's filtered estimates must meet.
func (r *run) benchmark(group int) series.Series {
	return r.dated(r.hierarchy.Benchmark(group, r.benchmarkedValue))
}

// modelled is what a group's models give without benchmarking.
func (r *run) modelled(group int) series.Series {
	return r.dated(r.hierarchy.Aggregate(group, r.unbenchmarkedValue))
}

// shortfall is the unbenchmarked models less the benchmark.
func (r *run) shortfall(group int) series.Series {
	return r.modelled(group).Combine(r.benchmark(group), func(model, benchmark float64) float64 { return model - benchmark })
}

// largestMiss is the furthest that a group's estimates are from their benchmark, as a share of their size.
func (r *run) largestMiss(group int, of func(int) []float64) float64 {
	size := r.hierarchy.Aggregate(group, func(s int) []float64 { return r.dated(of(s)).Map(math.Abs).Values })
	target, worst := r.hierarchy.Benchmark(group, of), 0.0
	for t, sum := range r.hierarchy.Aggregate(group, of) {
		if miss := math.Abs(sum-target[t]) / size[t]; miss > worst {
			worst = miss
		}
	}
	return worst
}

func (r *run) results() {
	add := func(key, label string, values []float64, publish bool) {
		r.Report.Series = append(r.Report.Series, report.Series{Key: key, Label: label, Series: r.dated(values), Publish: publish})
	}
	for _, a := range r.all {
		add(a.name+"/benchmarked", a.name, r.benchmarked[a.place].Value, true)
	}
	add("total", "Total", r.benchmark(0).Values, true)
	add("total_std", "Total, SD", r.top.sample.StdError, false)
	add("unbenchmarked_total", "Total, unbenchmarked", r.modelled(0).Values, false)
	for s, a := range r.all {
		addBoth := func(key, label string, e areas.Estimate) {
			add(a.name+"/"+key, a.name+", "+label, e.Value, false)
			add(a.name+"/"+key+"_std", a.name+", "+label+" SD", e.Std, false)
		}
		add(a.name+"/benchmarked_std", a.name+", SD", r.benchmarked[s].Std, false)
		addBoth("unbenchmarked", "unbenchmarked", r.unbenchmarked[s].Estimate)
		addBoth("direct", "direct", areas.Estimate{Value: a.sample.Direct, Std: a.sample.StdError})
		addBoth("history", "history", r.history[s])
		addBoth("trend", "trend", r.benchmarked[s].Components[trendComponent])
		if a.model.Seasonal {
			addBoth("adjusted", "seasonally adjusted", r.benchmarked[s].Components[adjustedComponent])
		}
		add(a.name+"/pro_rata", a.name+", pro rata", r.proRata[s], false)
		add(a.name+"/difference", a.name+", equal difference", r.difference[s], false)
	}
	for k := 0; r.weighting == areas.Sum && k < len(r.groups); k++ {
		sum := report.Sum{Total: r.parentOf(k).name + "/benchmarked"}
		if k == 0 {
			sum.Total = "total"
		}
		for _, a := range r.parentOf(k).members {
			sum.Parts = append(sum.Parts, a.name+"/benchmarked")
		}
		r.Report.Sums = append(r.Report.Sums, sum)
	}
}

func (r *run) judge() {
	const tolerance = 1e-9
	miss := 0.0
	for k := range r.groups {
		miss = max(miss, r.largestMiss(k, r.benchmarkedValue), r.largestMiss(k, r.historyValue))
	}
	r.Report.Figures = []report.Figure{
		{Key: "areas", Label: "Areas and groups", Value: float64(len(r.all))},
		{Key: "stages", Label: "Stages", Value: float64(r.stages())},
		{Key: "largest_miss", Label: "Largest relative miss of a benchmark", Value: miss},
	}
	r.Report.Verdict = r.verdict()
	if miss > tolerance {
		r.Report.Verdict = "The areas do not meet their benchmarks."
		r.Report.Add(report.Message{Level: report.Warning, Cause: report.BrokenTotals, View: "stages", Text: fmt.Sprintf("A benchmark is missed by a share of %.2g.", miss)})
	}
	r.checkCoverage()
	r.checkAreas()
	r.noteIdleSeries()
	if len(r.top.sample.Error.Coefficients) == 0 && slices.ContainsFunc(r.all, func(a *area) bool { return a.own == nil }) {
		r.Report.Add(report.Message{Level: report.Note, Option: "error_autocorrelations",
			Text: "The survey errors are taken to be independent over time. If households stay in the sample, give their autocorrelations under Survey error."})
	}
	if r.stages() > 1 || r.spec.Total != "" {
		r.Report.Add(report.Message{Level: report.Note, View: "stages", Text: "Below the first stage, or with a published total, the standard deviations are approximate."})
	}
}

const stageVariances = "Below the first stage, or with a published total, the standard deviations count each area's model and survey errors, " +
	"and give the benchmark the survey error of its areas' direct total. They do not count the precision that it has gained from the stages above."

func (r *run) verdict() string {
	noun, meet := r.span.From.Freq.Noun(), "add up to"
	if r.weighting != areas.Sum {
		meet = "average to"
	}
	text := fmt.Sprintf("The %d areas %s the total in every %s", len(r.all), meet, noun)
	if r.stages() > 1 {
		text = fmt.Sprintf("In %d stages, the %d areas and groups %s their benchmarks in every %s", r.stages(), len(r.all), meet, noun)
	}
	if floats.HasNaN(r.benchmark(0).Values) {
		text += " that has a total"
	}
	shortfall, modelled := r.shortfall(0).Over(r.compared), r.modelled(0).Over(r.compared)
	var known, below int
	var gap, size float64
	for t, d := range shortfall.Values {
		if !math.IsNaN(d) {
			known, gap, size = known+1, gap-d, size+math.Abs(modelled.Values[t])
		}
		if d < 0 {
			below++
		}
	}
	if size == 0 {
		return text + "."
	}
	side, moves := "below", "lifts"
	if gap < 0 {
		side, moves, below = "above", "lowers", known-below
	}
	return fmt.Sprintf("%s. In %s the models alone were %s the total in %d of %d %ss, and benchmarking %s them by %.1f%%.",
		text, r.compared, side, below, known, noun, moves, 100*math.Abs(gap)/size)
}

// checkCoverage looks for the mistakes of ticking a total as an area, and of a benchmark that its areas do not cover.
func (r *run) checkCoverage() {
	const alike, unlike = 0.025, 0.15
	if gaps := r.benchmark(0).Where(math.IsNaN); gaps != nil {
		r.Report.Add(report.Message{Level: report.Warning, Cause: report.BrokenTotals, View: "total", Text: fmt.Sprintf(
			"There is no total in %s, because an estimate is missing. The first stage is not benchmarked there.", series.Describe(gaps))})
	}
	for _, a := range r.top.members {
		half := floats.ScaleTo(make([]float64, r.span.Len()), 0.5, r.top.sample.Direct)
		if r.weighting == areas.Sum && len(r.top.members) > 2 && a.own == nil && !a.isGroup() && relativeGap(half, a.sample.Direct) < alike/2 {
			rest := slices.DeleteFunc(slices.Clone(r.spec.Estimates), func(name string) bool { return name == a.estimate || name == a.stdError || name == a.size })
			r.Report.Add(report.Message{
				Level: report.Warning, Cause: report.BrokenTotals, Option: "estimates", Fix: option.Fix("Untick "+a.name, "estimates", strings.Join(rest, "\n")),
				Text: fmt.Sprintf("%q is nearly the sum of the other areas. If it is their total, everyone is counted twice.", a.name),
			})
		}
	}
	for k := range r.groups {
		parent, key := r.parentOf(k), "splits"
		direct := parent.sample.Direct
		if k == 0 {
			direct, key = r.benchmark(0).Values, "total"
		}
		if gap := relativeGap(r.hierarchy.Aggregate(k, func(s int) []float64 { return r.all[s].sample.Direct }), direct); gap > unlike {
			r.Report.Add(report.Message{Level: report.Warning, Cause: report.BrokenTotals, Option: key, Text: fmt.Sprintf(
				"The direct estimates under %q differ from it by %.0f%% on average. Check that they cover it, and are in the same units.", parent.name, 100*gap)})
		}
	}
}

// noteIdleSeries names what was taken for a standard error or a labour force and then not needed,
// because it may really be an area: "jobs_SD" beside "jobs" could be South Dakota.
func (r *run) noteIdleSeries() {
	used := map[string]bool{r.spec.Total: true}
	for _, a := range r.all {
		used[a.estimate] = true
		used[a.stdError] = a.own != nil || r.spec.StdErrors != surveymodel.FromFunction
		used[a.size] = r.weighting == areas.BySize
	}
	var idle []*area
	for _, name := range r.listed {
		if !used[name] {
			idle, used[name] = append(idle, &area{name: name}), true
		}
	}
	if idle != nil {
		r.Report.Notef("Not used, because their names mark them as standard errors or sizes and not as areas: %s.", areaNames(idle))
	}
}

func (r *run) checkAreas() {
	negative := func(x float64) bool { return x < 0 }
	var unsettled, belowZero, biased []*area
	var first []series.Period
	for s, a := range r.all {
		if !r.fits[s].Converged {
			unsettled = append(unsettled, a)
		}
		if _, astray := surveyfit.Bias(survey.Wave{Estimate: r.dated(a.sample.Direct), StdError: r.dated(a.sample.StdError)}, r.dated(r.smoothed[s].Value)); astray {
			biased = append(biased, a)
		}
		lowest := r.dated(r.benchmarked[s].Value).Combine(r.dated(r.history[s].Value), math.Min)
		if periods := lowest.Where(negative); periods != nil && !slices.ContainsFunc(a.sample.Direct, negative) {
			if belowZero = append(belowZero, a); first == nil {
				first = periods
			}
		}
	}
	if biased != nil {
		r.Report.Add(report.Message{Level: report.Warning, Cause: report.NotConverged, Option: "smooth_std_errors", Text: fmt.Sprintf(
			"The models lie to one side of the direct estimates in %s. That happens when standard errors rise and fall with their own estimates: smooth them, or use a variance function.", areaNames(biased))})
	}
	if unsettled != nil {
		r.Report.Add(report.Message{Level: report.Warning, Cause: report.NotConverged, View: "parameters", Text: fmt.Sprintf(
			"The search for the parameters did not settle in %s. Try a simpler trend, or a longer span.", areaNames(unsettled))})
	}
	if belowZero != nil {
		r.Report.Add(report.Message{Level: report.Warning, Cause: report.NegativeValues, View: stageID("estimates", belowZero[0].stage), Text: fmt.Sprintf(
			"Benchmarked estimates fall below zero in %s, although the direct ones never do. For %q that is in %s.", areaNames(belowZero), belowZero[0].name, series.Describe(first))})
	}
}
