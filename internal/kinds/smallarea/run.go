package smallarea

import (
	"context"
	"math"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kinds/surveymodel"
)

// run is a small-area analysis. Its lists have an element for each area of the tree.
type run struct {
	*kind.Job
	*tree
	weighting areas.Weighting
	// span has the results, tabled is the part that the tables sum up, and compared the part that they set apart.
	span, tabled, compared series.Span
	// published is nil if the areas are to meet their own direct total.
	published []float64

	fits      []*survey.Fit
	models    []areas.Area
	hierarchy *areas.Hierarchy
	diagnoses []diagnosis

	benchmarked, unbenchmarked []areas.Estimates
	proRata, difference        []series.Values

	cycle
	// issued holds the figures to publish, with the total after the areas.
	issued    []figures
	precision func(context.Context) (precision, error)
	smoothing func(context.Context) (*smoothing, error)
	// smoothed is nil in a round that leaves the smoothing until it is wanted.
	smoothed *smoothing
}

func benchmarkAreas(j *kind.Job, s *Spec) error {
	if err := s.checkShared(); err != nil {
		return err
	}
	tree, err := newTree(s, j.Upstream)
	if err != nil {
		return err
	}
	r := &run{Job: j, tree: tree, weighting: weightsOption.Of(s.Weights)}
	steps := []func() error{
		r.chooseSpan, r.checkEvents, r.chooseTabled, r.chooseCompared, r.placeInCycle,
		r.placeOutliers, r.readAreas, r.readTotal, r.keepParameters,
		r.estimateAreas, r.estimateUnbenchmarked, r.issue, r.diagnose,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	r.precision = kind.Shared(r.measurePrecision)
	r.holdParameters()
	r.results()
	r.sumUp()
	r.check()
	j.Outcome.Roles = r.roles()
	r.views()
	return nil
}

// roles tells the check of the inputs what the models read, and what they already allow for or warn of.
func (r *run) roles() kind.Roles {
	roles := kind.Roles{Used: r.span, TreatedIn: r.warnedOf(), WarnsOfSlips: true}
	roles.Exempt = append(roles.Exempt, r.spec.GVFBSeries)
	for _, a := range r.all {
		treated := surveymodel.Treated(a.model)
		for _, w := range a.surveySeries() {
			roles.Exempt = append(roles.Exempt, w.StdError)
		}
		for _, name := range append(a.seriesNames(), r.spec.Total) {
			roles.TreatedIn[name] = append(roles.TreatedIn[name], treated...)
		}
	}
	return roles
}

func (r *run) freq() series.Frequency { return r.span.From.Freq }

func (r *run) dated(values []float64) series.Series {
	return series.Series{Start: r.span.From, Values: values}
}

// approximate reports whether some benchmark is not the direct total of its areas.
func (r *run) approximate() bool { return r.stages() > 1 || r.spec.Total != "" }

// addsUp reports whether there are lower stages, and their trends and adjusted figures are to be benchmarked too.
func (r *run) addsUp() bool { return r.stages() > 1 && addUpOption.Of(r.spec.AdjustedAddUp) }

func (r *run) directValue(s int) []float64        { return r.all[s].sample.Direct }
func (r *run) benchmarkedValue(s int) []float64   { return r.benchmarked[s].Value }
func (r *run) unbenchmarkedValue(s int) []float64 { return r.unbenchmarked[s].Value }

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
	return arith.Minus(r.modelled(group), r.benchmark(group))
}

// largestMiss is the furthest that a group's estimates are from their benchmark, as a share of their size.
func (r *run) largestMiss(group int, of func(int) []float64) float64 {
	return r.missOf(group, of, r.hierarchy.Benchmark(group, of))
}

// issuedMiss is that of the figures to publish. Only a sum is judged, since locked means had the weights of their day.
func (r *run) issuedMiss(group int) float64 {
	if r.locked > 0 && r.weighting != areas.Sum {
		return 0
	}
	level := func(s int) []float64 { return r.issued[s][signalPart].Value }
	return r.missOf(group, level, level(r.placeOfParent(group)))
}

func (r *run) missOf(group int, of func(int) []float64, target []float64) float64 {
	size := r.hierarchy.Aggregate(group, func(s int) []float64 { return r.dated(of(s)).Map(math.Abs).Values })
	worst := 0.0
	for t, sum := range r.hierarchy.Aggregate(group, of) {
		if miss := math.Abs(sum-target[t]) / size[t]; miss > worst {
			worst = miss
		}
	}
	return worst
}
