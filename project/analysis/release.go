package analysis

import (
	"errors"
	"math"
	"time"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/project"
	"benchdesk/project/report"
)

// Freeze returns the project with the results of a run added as a release, and names the analyses
// that it had to leave out because they failed or have not run. It drops lapsed acceptances as DropLapsed does.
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
	next, err = DropLapsed(p, Reports(results)).AddRelease(release)
	return next, leftOut, err
}

func (j *job) released() project.Released {
	r := project.Released{
		Analysis:    project.Analysis{Name: j.Report.Name, Spec: j.Spec},
		TrendOrigin: j.Outcome.TrendOrigin,
	}
	for _, s := range j.Inputs {
		r.Inputs = append(r.Inputs, project.Series{Name: s.Name, Series: s.Series, Provisional: s.Marks})
	}
	for _, s := range j.Report.Series {
		if s.Publish {
			r.Results = append(r.Results, project.Series{Name: s.Key, Series: s.Series, Provisional: s.Marks})
		}
	}
	for _, s := range j.Outcome.Held {
		r.Results = append(r.Results, project.Series{Name: s.Name, Series: s.Series})
	}
	for _, p := range j.Report.Parameters {
		if !math.IsNaN(p.Value) {
			r.Parameters = append(r.Parameters, project.Value{Name: p.Name, Value: p.Value})
		}
	}
	for _, c := range j.Outcome.Coefficients {
		r.Coefficients = append(r.Coefficients, project.Value(c))
	}
	return r
}

// entry is one analysis in one release. Released is nil if the release does not hold it, or there is none.
type entry struct {
	release string
	*project.Released
}

// entries lists the releases of each analysis, the oldest first.
func entries(p *project.Project) map[string][]entry {
	all := map[string][]entry{}
	for _, release := range p.Releases {
		for i := range release.Analyses {
			a := &release.Analyses[i]
			all[a.Analysis.Name] = append(all[a.Analysis.Name], entry{release.Name, a})
		}
	}
	return all
}

// releases is what the project's releases hold for one analysis. Releases never change in place,
// so a result is current as long as this compares equal.
type releases struct {
	// baseline is compared with, and source is kept or locked from.
	baseline, source entry
	threshold        float64
	// whole is all of the baseline release.
	whole *project.Release
}

func (g *graph) releasesOf(n *node) releases {
	var r releases
	baseline := g.project.Baseline()
	if baseline != nil {
		r.baseline.release, r.whole = baseline.Name, baseline
	}
	source, usesSource := "", false
	if user, ok := n.Spec.(kind.ReleaseUser); ok {
		source, usesSource = user.SourceRelease()
	}
	for _, e := range g.released[n.Name] {
		if e.Analysis.Spec.Kind() != n.Spec.Kind() {
			continue
		}
		if baseline != nil && e.release == baseline.Name {
			r.baseline, r.threshold = e, g.project.Review.Threshold()
		}
		if usesSource && (source == "" || source == e.release) {
			r.source = e
		}
	}
	return r
}

// releasedInputs finds the job's inputs in the baseline release, among the results and inputs of any analysis.
func (j *job) releasedInputs() (string, kind.Inputs) {
	if j.releases.whole == nil {
		return "", nil
	}
	held := map[string]series.Series{}
	for _, a := range j.releases.whole.Analyses {
		for _, s := range a.Inputs {
			held[s.Name] = s.Series
		}
		for _, s := range a.Results {
			name := project.ResultName(a.Analysis.Name, s.Name)
			if a.Analysis.Spec.Kind() == report.FormulaKind {
				name = a.Analysis.Name
			}
			held[name] = s.Series
		}
	}
	var inputs kind.Inputs
	for _, name := range j.Inputs.Names() {
		if s, found := held[name]; found {
			inputs = append(inputs, kind.Input{Name: name, Series: s})
		}
	}
	return j.releases.whole.Name, inputs
}

// vintages gives the baseline and the source as a kind takes them.
func (r releases) vintages() (baseline, source *kind.Vintage) {
	baseline = r.baseline.vintage()
	if r.source == r.baseline {
		return baseline, baseline
	}
	return baseline, r.source.vintage()
}

func (e entry) vintage() *kind.Vintage {
	if e.Released == nil {
		return nil
	}
	return &kind.Vintage{
		Release:      e.release,
		Spec:         e.Analysis.Spec,
		Inputs:       plainSeries(e.Inputs),
		Results:      plainSeries(e.Results),
		Parameters:   plainValues(e.Parameters),
		Coefficients: plainValues(e.Coefficients),
		TrendOrigin:  e.TrendOrigin,
	}
}

func plainSeries(list []project.Series) kind.Inputs {
	plain := make(kind.Inputs, len(list))
	for i, s := range list {
		plain[i] = kind.Input{Name: s.Name, Series: s.Series, Marks: s.Provisional}
	}
	return plain
}

func plainValues(list []project.Value) []kind.Value {
	plain := make([]kind.Value, len(list))
	for i, v := range list {
		plain[i] = kind.Value(v)
	}
	return plain
}
