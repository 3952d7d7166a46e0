package analysis

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"benchdesk/core/series"
	"benchdesk/core/survey"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/spec"
	"benchdesk/internal/words"
	"benchdesk/project"
	"benchdesk/project/report"
)

// job is one analysis at work. A kind reads its series from it and fills its report.
// Views are built after the job has ended, so they use the context that they are given, not ctx.
type job struct {
	ctx    context.Context
	graph  *graph
	node   *node
	inputs inputs
	// upstream holds the results of the analyses that the specification names, in its order.
	upstream []Result
	report   *report.Report
	kept     *project.KeptRun
	releases releases
	// inherited holds the notes behind the inputs that are results of other analyses.
	inherited []string
	// disaggregation is set by that kind, for its comparison with a release.
	disaggregation *disaggregationRun
	// survey is the fitted model of a survey analysis, for the analyses that build on it.
	survey *survey.Fit
}

// errWaiting ends a job whose long computation has not been asked for.
var errWaiting = errors.New("waiting to be run")

func newJob(g *graph, n *node) *job {
	return &job{ctx: g.ctx, graph: g, node: n, releases: g.releasesOf(n), report: &report.Report{Name: n.Name, Kind: n.Spec.Kind()}}
}

func (j *job) run() Result {
	if err := j.gather(); err != nil {
		j.conclude(err)
		return Result{Report: j.report}
	}
	fingerprint := j.fingerprint(j.node.Spec, j.node.Note+j.sourceNote())
	if known, ok := j.graph.runner.recall(j.node.Name, fingerprint); ok && known.job.releases == j.releases && !j.graph.request.Rank {
		return known
	}
	j.conclude(j.compute())
	result := Result{j.report, j.kept, fingerprint, j}
	if j.ctx.Err() == nil && !j.report.Waiting {
		j.graph.runner.remember(result)
	}
	j.graph = nil // The views outlive the run, and must not keep all of it in memory.
	return result
}

// gather fetches the series that the specification names.
func (j *job) gather() error {
	if j.node.cycle != nil {
		return j.node.cycle
	}
	for _, use := range j.node.uses {
		if use.IsAnalysis {
			result, err := j.graph.upstream(use.Name)
			if err != nil {
				return &option.Error{Key: use.Key, Err: err}
			}
			j.upstream = append(j.upstream, result)
			continue
		}
		if _, listed := j.inputs.Lookup(use.Name); listed {
			continue
		}
		s, err := j.graph.input(use.Name)
		if err != nil {
			return &option.Error{Key: use.Key, Err: err}
		}
		if s.Trim().Len() == 0 {
			return option.Errorf(use.Key, "the series %q has no values", s.Name)
		}
		if source, _ := j.graph.source(use.Name); source != nil {
			j.inherited = slices.Compact(slices.Sorted(slices.Values(append(j.inherited, source.result.job.notes()...))))
		}
		j.inputs = append(j.inputs, s)
		j.report.Inputs = append(j.report.Inputs, report.Series{Key: s.Name, Label: s.Name, Series: s.Series})
	}
	return nil
}

func (j *job) compute() (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("this analysis met an error in the program, and the others are not affected: %v", cause)
		}
	}()
	s := j.node.Spec
	j.report.Specification = func() report.Table { return option.Table(s.Options(j.inputs)) }
	options := s.Options(j.inputs)
	if err := option.Validate(options); err != nil {
		return err
	}
	if err := j.estimate(); err != nil {
		return err
	}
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
		j.report.Notef("Set, but not used with the present choices: %s.", strings.Join(unused, "; "))
	}
}

// conclude turns the error that ended the job into the report's verdict, and withdraws any results.
func (j *job) conclude(err error) {
	if err == nil {
		return
	}
	r := j.report
	*r = report.Report{Name: r.Name, Kind: r.Kind, Inputs: r.Inputs, Specification: r.Specification}
	if errors.Is(err, errWaiting) {
		r.Waiting, r.Verdict = true, "This is a long computation. Press Run to start it."
		if j.node.Kept != nil {
			r.Verdict = "The kept result is stale: the data or options have changed since it was computed. Press Run to renew it."
		}
		return
	}
	message := report.Message{Level: report.Failure, Text: words.Sentence(err.Error())}
	if cause, ok := errors.AsType[*option.Error](err); ok {
		message.Option, message.Fix = cause.Key, cause.Fix
	}
	r.Verdict = "There is no result."
	r.Add(message)
}

// series returns an input by name, without missing values at its ends. For "" it is empty.
func (j *job) series(name string) series.Series {
	s, _ := j.inputs.Lookup(name)
	return s.Trim()
}

// progress tells the user that a fraction of this analysis is done.
func (j *job) progress(stage string, fraction float64) {
	j.graph.advance(j.node, j.node.Name+": "+stage, fraction)
}

// fingerprint identifies the specification, the data, and whatever else the result depends on.
func (j *job) fingerprint(s spec.Spec, also string) string {
	data, _ := json.Marshal(s) // Options admit only finite numbers.
	data = append(append(data, j.report.Kind...), also...)
	for _, result := range j.upstream {
		data = append(data, result.fingerprint...)
	}
	for _, s := range j.inputs {
		data = binary.LittleEndian.AppendUint64(append(data, s.Start.String()...), uint64(s.Len()))
		for _, x := range s.Values {
			if math.IsNaN(x) {
				x = math.NaN() // A gap has many bit patterns, and a saved file keeps only one.
			}
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
		}
	}
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:16])
}

// long returns the outcome of a computation of more than a second or two. It uses the one that the
// project keeps if that is current; otherwise it computes, or leaves the analysis waiting for Run.
// T must survive JSON, so hold numbers that may be NaN in series.Values. Call it once in a job.
func long[T any](j *job, compute func() (T, error)) (outcome T, err error) {
	computed := j.node.Spec
	if s, ok := computed.(interface{ Computation() spec.Spec }); ok && s.Computation().Kind() == computed.Kind() {
		computed = s.Computation() // Some of its options change only the views. An embedded kind cannot speak for the whole.
	}
	fingerprint := j.fingerprint(computed, "")
	if kept := j.node.Kept; kept != nil && kept.Fingerprint == fingerprint && json.Unmarshal(kept.Result, &outcome) == nil {
		return outcome, nil
	}
	if j.graph.request.Quick {
		return outcome, errWaiting
	}
	if outcome, err = compute(); err != nil {
		return outcome, err
	}
	encoded, err := json.Marshal(outcome)
	j.kept = &project.KeptRun{Fingerprint: fingerprint, Result: encoded}
	return outcome, err
}

// notes lists those of the inputs, of the analyses that they come from, and of this analysis.
func (j *job) notes() []string {
	notes := slices.Clone(j.inherited)
	for _, s := range j.inputs {
		notes = append(notes, s.Note)
	}
	return append(notes, j.node.Note)
}

func (j *job) sourceNote() string { return report.JoinNotes(j.notes()...) }

// page is the heading of a view.
type page struct {
	id, group, title, help string
	costly                 bool
}

// view adds a view. Its chart gets the source note, and the view's title if it has none.
func (j *job) view(p page, build func(ctx context.Context) (report.Content, error)) {
	j.report.Views = append(j.report.Views, &report.View{
		ID: p.id, Group: p.group, Title: p.title, Help: p.help, Costly: p.costly,
		Build: func(ctx context.Context) (report.Content, error) {
			content, err := build(ctx)
			if chart := content.Chart; chart != nil {
				chart.Source = strings.TrimSpace(j.sourceNote() + " " + chart.Source)
				if chart.Title == "" {
					chart.Title = j.report.Name + ": " + lowerFirst(p.title)
				}
			}
			return content, err
		},
	})
}

func lowerFirst(text string) string {
	if len(text) > 1 && unicode.IsLower(rune(text[1])) {
		return strings.ToLower(text[:1]) + text[1:]
	}
	return text
}

// chartView adds a view that is one chart, with its own table.
func (j *job) chartView(p page, build func() report.Chart) {
	j.view(p, func(context.Context) (report.Content, error) {
		chart := build()
		return report.Content{Chart: &chart}, nil
	})
}

// tableView adds a view of tables alone.
func (j *job) tableView(p page, build func() []report.Table) {
	j.view(p, func(context.Context) (report.Content, error) { return report.Content{Tables: build()}, nil })
}
