package kind

import (
	"context"
	"slices"

	"benchdesk/core/series"
	"benchdesk/project/report"
)

// Job is one analysis at work. A kind reads its data from it, and fills its Report and its Outcome.
type Job struct {
	// Ctx ends with the run. Views are built later, so they use the context that they are given.
	Ctx  context.Context
	Spec Spec
	// Inputs are the series that the specification names, each once.
	Inputs Inputs
	// Upstream holds the analyses that the specification names, in its order.
	Upstream []Upstream
	// Project is every series of the project. It serves suggestions alone: no figure may depend on it.
	Project Catalog
	// Baseline is the release that results are compared with, and Source the one that a ReleaseUser takes from.
	// Each is nil if no such release holds the analysis. They are the same pointer for the same release.
	Baseline, Source *Vintage
	// Released gives the name of the baseline release, or "", and those of the inputs that it holds, as they were then.
	// The analysis itself need not be in it.
	Released func() (release string, inputs Inputs)
	// SourceNote credits the data at the foot of each chart.
	SourceNote string
	// Kept is the long computation that the project holds, current or not. It may be nil.
	Kept *Kept
	// Quick leaves a long computation waiting, unless Kept is current.
	Quick bool
	// Rank asks a kind that has several methods to compare them.
	Rank bool
	// Progress tells the user that a fraction of this analysis is done.
	Progress func(stage string, fraction float64)

	Report  *report.Report
	Outcome Outcome
}

// Outcome is what a job leaves besides its report. Most kinds set none of it.
type Outcome struct {
	// Model is for the analyses that build on this one.
	Model Model
	// Coefficients and TrendOrigin go into a release, beside the report's parameters.
	Coefficients []Value
	TrendOrigin  series.Period
	// Held are series that a release holds beside the published results, for a later round to take from it.
	Held Inputs
	// Causes splits the revision since the baseline, in place of the plain chart of revisions.
	Causes *Causes
	// Compared, if set, picks by their keys the published results whose revisions are measured and drawn.
	// It leaves out those, such as growth rates, for which a revision in per cent means nothing.
	Compared func(key string) bool
	// Roles says how the inputs are to be judged. The runner does that for every kind.
	Roles Roles
	// OwnMarks is set if the kind has passed the marks of the inputs on to the results that they concern.
	// Otherwise every result is marked wherever any input is, besides the marks that the kind gave it.
	OwnMarks bool
	// Kept is set by Long when it has computed.
	Kept *Kept
}

// Model is a fitted model. Its type is that of the kind that fitted it.
type Model interface {
	Specification() Spec
}

// Upstream is a finished analysis that another builds on.
type Upstream struct {
	Name string
	// Model is nil if its kind offers none.
	Model       Model
	Fingerprint string
	// Report holds its results, and is read-only.
	Report *report.Report
}

// Series returns an input by name, without missing values at its ends. For "" it is empty.
func (j *Job) Series(name string) series.Series {
	s, _ := j.Inputs.Lookup(name)
	return s.Trim()
}

// Input is a series under the name by which a specification knows it.
type Input struct {
	Name string
	series.Series
	// Marks are the periods that are provisional in the result that it comes from.
	Marks report.Marks
}

// Inputs is a Catalog of a few series.
type Inputs []Input

// Names implements Catalog.
func (in Inputs) Names() []string {
	names := make([]string, len(in))
	for i := range in {
		names[i] = in[i].Name
	}
	return names
}

// Lookup implements Catalog.
func (in Inputs) Lookup(name string) (series.Series, bool) {
	i := slices.IndexFunc(in, func(input Input) bool { return input.Name == name })
	if i < 0 {
		return series.Series{}, false
	}
	return in[i].Series, true
}
