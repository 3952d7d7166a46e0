package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"benchdesk/core/bench"
	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/spec"
	"benchdesk/project"
	"benchdesk/project/report"
)

// Freeze returns the project with the results of a run added as a release, and names the analyses
// that it had to leave out because they failed or have not run.
func Freeze(p *project.Project, name string, results []Result) (next *project.Project, leftOut []string, err error) {
	release := project.Release{Name: name, Date: series.PeriodOf(series.Daily, time.Now())}
	for _, result := range results {
		if result.Waiting || result.Status() == report.Failed {
			leftOut = append(leftOut, result.Name)
		} else {
			release.Analyses = append(release.Analyses, result.job.released())
		}
	}
	if release.Analyses == nil {
		return nil, leftOut, errors.New("there is no result to release")
	}
	next, err = p.AddRelease(release)
	return next, leftOut, err
}

func (j *job) released() project.Released {
	r := project.Released{Analysis: project.Analysis{Name: j.node.Name, Spec: j.node.Spec}}
	for _, s := range j.inputs {
		r.Inputs = append(r.Inputs, project.Series{Name: s.Name, Series: s.Series})
	}
	for _, s := range j.report.Series {
		if s.Publish {
			r.Results = append(r.Results, project.Series{Name: s.Key, Series: s.Series})
		}
	}
	for _, p := range j.report.Parameters {
		if !math.IsNaN(p.Value) {
			r.Parameters = append(r.Parameters, project.Value{Name: p.Name, Value: p.Value})
		}
	}
	if d := j.disaggregation; d != nil && d.result.Fit != nil {
		for _, c := range d.result.Fit.Coefficients {
			r.Coefficients = append(r.Coefficients, project.Value{Name: c.Name, Value: c.Value, Held: c.Known})
		}
		r.TrendOrigin = d.result.Fit.TrendOrigin
	}
	return r
}

// vintage is one analysis in one release. Released is nil if the release does not hold it, or there is none.
type vintage struct {
	release string
	*project.Released
}

// releases is what the project's releases hold for one analysis. Releases never change in place,
// so a result is current as long as this compares equal.
type releases struct {
	// baseline is compared with, and source is kept or locked from.
	baseline, source vintage
	threshold        float64
}

// vintages lists the releases of each analysis, the oldest first.
func vintages(p *project.Project) map[string][]vintage {
	all := map[string][]vintage{}
	for _, release := range p.Releases {
		for i := range release.Analyses {
			a := &release.Analyses[i]
			all[a.Analysis.Name] = append(all[a.Analysis.Name], vintage{release.Name, a})
		}
	}
	return all
}

func (g *graph) releasesOf(n *node) (r releases) {
	baseline := g.project.Baseline()
	if baseline != nil {
		r.baseline.release = baseline.Name
	}
	d, _ := n.Spec.(*spec.Disaggregation)
	for _, v := range g.vintages[n.Name] {
		if v.Analysis.Spec.Kind() != n.Spec.Kind() {
			continue
		}
		if baseline != nil && v.release == baseline.Name {
			r.baseline, r.threshold = v, g.project.Review.Threshold()
		}
		if d != nil && d.UsesRelease() && (d.Release == "" || d.Release == v.release) {
			r.source = v
		}
	}
	return r
}

func (v vintage) result(key string) series.Series {
	s, _ := inputs(v.Results).Lookup(key)
	return s
}

func (v vintage) parameters() (values []float64) {
	for _, p := range v.Parameters {
		values = append(values, p.Value)
	}
	return values
}

// takeFromRelease freezes parameters and locks periods, as the specification asks.
func (r *disaggregationRun) takeFromRelease() error {
	source, s := r.releases.source, r.spec
	switch {
	case !s.UsesRelease():
		return nil
	case source.Released == nil && s.Release != "":
		return option.Errorf("release", "there is no release %q that holds this analysis", s.Release)
	case source.Released == nil:
		return option.Errorf("release", "no release holds this analysis yet, so there is nothing to keep or lock; freeze a release first")
	case source.result("estimate").Freq() != r.problem.Frequency:
		return option.Errorf("release", "the release %q is %v, and the result is %v", source.release, source.result("estimate").Freq(), r.problem.Frequency)
	}
	if !s.LockUntil.IsZero() {
		released, end := source.result("estimate"), r.problem.Subperiods(s.LockUntil).To
		if !released.Span().Contains(end) {
			return option.Errorf("lock_until", "the release %q runs from %v, so it cannot lock the figures up to %v", source.release, released.Span(), end)
		}
		r.problem.Locked = released.Over(series.Span{To: end})
		r.report.Notef("The figures up to %v are locked to the release %q.", end, source.release)
	}
	if s.Frozen() == spec.FreezeNothing {
		return nil
	}
	return r.freeze(source)
}

func (r *disaggregationRun) freeze(source vintage) error {
	m, then := &r.problem.Model, source.Analysis.Spec.(*spec.Disaggregation).Problem(inputs(source.Inputs))
	unfreeze := setting("Estimate afresh", "freeze", "")
	if then.Method != r.problem.Method || then.Model.Residuals != m.Residuals || (then.Model.Logs == bench.NoLogs) != (m.Logs == bench.NoLogs) {
		return &option.Error{Key: "freeze", Fix: unfreeze, Err: fmt.Errorf("the release %q used another model, so its estimates do not apply", source.release)}
	}
	m.Objective, m.Parameters = bench.FixedParameters, source.parameters()
	if r.spec.Frozen() != spec.FreezeCoefficients {
		if m.Parameters == nil {
			r.report.Notef("This model has no parameter to keep from the release %q, and its coefficients are estimated afresh.", source.release)
		} else {
			r.report.Notef("The parameters are those of the release %q, whatever is set under Estimation.", source.release)
		}
		return nil
	}
	if !slices.Equal(slices.Sorted(slices.Values(r.spec.Indicators)), slices.Sorted(slices.Values(source.Analysis.Spec.(*spec.Disaggregation).Indicators))) ||
		then.Model.Constant != m.Constant || then.Model.Trend != m.Trend || then.Aggregation != r.problem.Aggregation || then.Model.LogIndicators != m.LogIndicators {
		return &option.Error{Key: "freeze", Fix: unfreeze, Err: fmt.Errorf("the release %q used other regressors, so its coefficients do not apply", source.release)}
	}
	r.report.Notef("The parameters and coefficients are those of the release %q, whatever is set under Estimation.", source.release)
	m.Known, m.TrendOrigin = map[string]float64{}, source.TrendOrigin
	for _, c := range source.Coefficients {
		// A constant beside a unit root is only the level before the first period, which moves with the span.
		if c.Name != bench.StartName && (c.Name != bench.ConstantName || m.Residuals.UnitRoots() == 0) {
			m.Known[c.Name] = c.Value
		}
	}
	return nil
}
