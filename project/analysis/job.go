package analysis

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/project/report"
)

// job is a kind's job, with what the runner keeps to itself.
type job struct {
	kind.Job
	releases releases
	// notes are those of the analyses that the inputs come from, of the inputs, and of this analysis.
	notes   []string
	vetting vetting
}

// run gives the result of one analysis, from the runner's memory if nothing that it rests on has changed.
func (g *graph) run(n *node) Result {
	j := g.newJob(n)
	if err := g.gather(n, j); err != nil {
		j.conclude(err)
		return Result{Report: j.Report}
	}
	fingerprint := j.Fingerprint(n.Spec, n.Note+j.SourceNote)
	known, ok := g.runner.recall(j.Report, fingerprint)
	if ok && known.job.restsOnSame(j) && !g.request.Rank {
		return known
	}
	j.conclude(j.compute())
	result := Result{Report: j.Report, Kept: (*project.KeptRun)(j.Outcome.Kept), fingerprint: fingerprint, job: j}
	if g.ctx.Err() == nil && !j.Report.Waiting {
		g.runner.remember(result)
	}
	// The views outlive the run, and must not keep all of it in memory.
	j.Project, j.Progress = nil, nil
	return result
}

func (g *graph) newJob(n *node) *job {
	return &job{releases: g.releasesOf(n), Job: kind.Job{
		Ctx:      g.ctx,
		Spec:     n.Spec,
		Project:  g,
		Kept:     (*kind.Kept)(n.Kept),
		Quick:    g.request.Quick,
		Rank:     g.request.Rank,
		Progress: func(stage string, fraction float64) { g.advance(n, n.Name+": "+stage, fraction) },
		Report:   &report.Report{Name: n.Name, Kind: n.Spec.Kind()},
	}}
}

// gather gives the job the series and analyses that its specification names, and their notes.
func (g *graph) gather(n *node, j *job) error {
	if n.cycle != nil {
		return n.cycle
	}
	var inherited, own []string
	listed := map[string]bool{}
	for _, use := range n.uses {
		if use.IsAnalysis {
			result, err := g.upstream(use.Name)
			if err != nil {
				return &option.Error{Key: use.Key, Err: err}
			}
			j.Upstream = append(j.Upstream, kind.Upstream{
				Name: use.Name, Model: result.job.Outcome.Model,
				Fingerprint: result.fingerprint, Report: result.job.Report,
			})
			inherited = append(inherited, result.job.notes...)
			continue
		}
		if listed[use.Name] {
			continue
		}
		listed[use.Name] = true
		s, err := g.input(use.Name)
		if err != nil {
			return &option.Error{Key: use.Key, Err: err}
		}
		if s.Trim().Len() == 0 {
			return option.Errorf(use.Key, "the series %q has no values", s.Name)
		}
		if source, _ := g.source(use.Name); source != nil {
			inherited = append(inherited, source.result.job.notes...)
		}
		own = append(own, s.Note)
		j.Inputs = append(j.Inputs, kind.Input{Name: s.Name, Series: s.Series, Marks: s.Provisional})
		j.Report.Inputs = append(j.Report.Inputs,
			report.Series{Key: s.Name, Label: s.Name, Series: s.Series, Marks: s.Provisional})
	}
	slices.Sort(inherited)
	j.notes = slices.Concat(slices.Compact(inherited), own, []string{n.Note})
	if n.isFormula() {
		j.describeAs(g.series[n.Name])
	}
	j.SourceNote = report.JoinNotes(j.notes...)
	return nil
}

// describeAs gives the job of a formula the words of its series. A note of its own stands for those of its inputs.
func (j *job) describeAs(s *project.Series) {
	j.Report.Description = s.Description
	if s.Note != "" {
		j.notes = []string{s.Note}
	}
}

// restsOnSame compares what a result depends on besides its fingerprint, which kept runs share and so cannot grow.
func (j *job) restsOnSame(other *job) bool {
	sameMarks := func(a, b kind.Input) bool { return slices.Equal(a.Marks, b.Marks) }
	sameReport := func(a, b kind.Upstream) bool { return a.Report == b.Report }
	return j.releases == other.releases && j.Report.Description == other.Report.Description &&
		slices.EqualFunc(j.Inputs, other.Inputs, sameMarks) && slices.EqualFunc(j.Upstream, other.Upstream, sameReport)
}

// passOnMarks marks the results as provisional wherever an input is.
func (j *job) passOnMarks() {
	var inherited report.Marks
	for _, input := range j.Inputs {
		inherited = append(inherited, input.Marks...)
	}
	if inherited == nil || j.Outcome.OwnMarks {
		return
	}
	for i, s := range j.Report.Series {
		j.Report.Series[i].Marks = slices.Concat(s.Marks, inherited).Over(s.Span())
	}
}

func (j *job) compute() (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("this analysis met an error in the program, and the others are not affected: %v", cause)
		}
	}()
	j.Report.Specification = func() report.Table { return option.Table(j.Spec.Options(j.Inputs)) }
	options := j.Spec.Options(j.Inputs)
	if err := option.Validate(options); err != nil {
		return err
	}
	j.Baseline, j.Source = j.releases.vintages()
	j.Released = j.releasedInputs
	if err := kinds.Of(j.Spec).Run(&j.Job); err != nil {
		return err
	}
	j.passOnMarks()
	j.noteUnused(options)
	j.compareWithRelease()
	return nil
}

// noteUnused says which options are set but play no part, so that none is ignored in silence.
func (j *job) noteUnused(options []option.Option) {
	var unused []string
	for _, o := range options {
		if o.Off != "" && !o.Shortcut && o.Get() != "" && o.Get() != o.Default {
			unused = append(unused, o.Label)
		}
	}
	if unused != nil {
		j.Report.Notef("Set, but not used with the present choices: %s.", strings.Join(unused, "; "))
	}
}

// conclude turns the error that ended the job into the report's verdict, and withdraws any results.
func (j *job) conclude(err error) {
	if err == nil {
		return
	}
	r := j.Report
	*r = report.Report{
		Name: r.Name, Kind: r.Kind, Description: r.Description,
		Inputs: r.Inputs, Specification: r.Specification,
	}
	if errors.Is(err, kind.ErrWaiting) {
		r.Waiting = true
		r.Verdict = "This is a long computation. Press Run to start it."
		if j.Kept != nil {
			r.Verdict = "The kept result is stale: the data or options have changed since it was computed. " +
				"Press Run to renew it."
		}
		return
	}
	message := report.Message{Level: report.Failure, Text: words.Sentence(err.Error())}
	if cause, ok := errors.AsType[*option.Error](err); ok {
		message.Option, message.Fix = cause.Key, cause.Fix
		if step := kind.NextStep(j.Spec, j.Inputs); step.Key == cause.Key {
			message.Next = step.Text
		}
	}
	r.Verdict = "There is no result."
	r.Add(message)
}
