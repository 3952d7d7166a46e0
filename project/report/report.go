// Package report says what a result is: messages, figures, series and views.
// The window, the workbook, the images and JSON all render a Report, and nothing else.
package report

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"benchdesk/core/series"
)

// Report is the result of one analysis. It is read-only once its analysis has returned it.
type Report struct {
	Name string
	Kind string
	// Description is that of a derived series.
	Description string
	// Verdict is the sentence that the result opens with.
	Verdict      string
	Messages     []Message
	Figures      []Figure
	Parameters   []Estimate
	Coefficients []Estimate
	// Series are the results, the main one first.
	Series []Series
	// Deferred are further results, computed only when they are wanted.
	Deferred []*Deferred
	// Inputs are the series that the analysis read.
	Inputs []Series
	// Specification builds the table of the options that applied.
	Specification func() Table
	// Totals and Sums are the constraints that the results meet, for checks in a workbook.
	Totals []Total
	Sums   []Sum
	// Views come in reading order, the main chart first.
	Views []*View
	// Waiting is set when the analysis is a long one that has not been asked to run.
	Waiting bool
}

// The report of a derived series has the Kind FormulaKind, the name of the series, and one result.
const (
	FormulaKind   = "formula"
	FormulaResult = "value"
)

// Series is a named result or input.
type Series struct {
	// Key names the series in JSON and in other analyses.
	Key   string
	Label string
	series.Series
	// Publish marks the results that go on the workbook's sheet of all results.
	Publish bool
	// Marks are the periods whose figures are provisional.
	Marks Marks
}

// Figure is a single number, such as the log-likelihood.
type Figure struct {
	Key   string
	Label string
	Value float64
}

// Estimate is a parameter or coefficient. StdError and PValue are NaN where there is none.
type Estimate struct {
	Name     string
	Value    float64
	StdError float64
	PValue   float64
	// Remark is shown beside the figure: "fixed", "at its upper bound".
	Remark string
	// Label is what a reader sees, where Name is a key such as level_sd.
	Label string
}

// Parameter returns an estimate that has no p-value.
func Parameter(name string, value, stdError float64) Estimate {
	return Estimate{Name: name, Value: value, StdError: stdError, PValue: math.NaN()}
}

// Total says that the result named by Key aggregates to Value over Span.
type Total struct {
	Key         string
	Span        series.Span
	Aggregation series.Aggregation
	Value       float64
}

// Sum says that in every period the results named by Parts add up to the result named by Total.
type Sum struct {
	Total string
	Parts []string
	// Weights, if set, multiply the parts, and Constant is added to them.
	Weights  []float64
	Constant float64
}

// Level is the gravity of a message.
type Level int

// A note informs, a warning asks for a look, and a failure means that the result must not be used.
const (
	Note Level = iota
	Warning
	Failure
)

// Cause classes a warning. A later cause is worse, which orders the review of many analyses.
type Cause int

// The causes of warnings, the mildest first.
const (
	OtherCause Cause = iota
	BadResiduals
	ParameterAtBound
	WeakIndicator
	LargeRevision
	NotConverged
	NegativeValues
	BrokenTotals
	StaleInput
	SuspectInput
)

// Message is a remark on a result, in the user's words.
type Message struct {
	Level Level
	Cause Cause
	Text  string
	// View is the ID of the view that shows the matter, if one does.
	View string
	// Option is the key of the option that caused it, if one did.
	Option string
	// Fix is a change that may mend it. Show it only once analysis.Runner.Remedies has tried it.
	Fix *Fix
	// ID identifies a warning and the data that it is about. The runner sets it on those that can be accepted.
	ID string
	// Accepted is the comment with which a warning was accepted. It then has no part in the status.
	Accepted string
	// Next is set on the failure of an analysis that is only unfinished, and says what to choose.
	// The window shows it in place of an error.
	Next string
	// Lapsed is the comment with which it was accepted before its figures changed.
	Lapsed string
}

// Commented is the text, followed by the comment if the warning is accepted or once was.
func (m Message) Commented() string {
	switch {
	case m.Accepted != "":
		return m.Text + " Accepted: " + m.Accepted
	case m.Lapsed != "":
		return m.Text + " An earlier acceptance has lapsed. It said: " + m.Lapsed
	}
	return m.Text
}

// Fix is a change to the specification that one click applies.
type Fix struct {
	Label    string
	Settings []Setting
	// Or is a further change to choose from, as when the data can be read in two ways.
	Or *Fix
	// Adds is an analysis that the settings take a result from. project.Project.Prepare adds it.
	Adds *Addition
}

// Addition is a new analysis. A change names its result as Name/Result.
type Addition struct {
	Name, Kind, Result string
	Settings           []Setting
}

// Setting gives an option a value, spelled as on the command line. Empty text restores the default.
type Setting struct {
	Key  string
	Text string
	// Append adds the text as a further row or item, instead of replacing the list.
	Append bool
}

// Status sums up a report.
type Status string

// The statuses, as JSON spells them.
const (
	OK     Status = "ok"
	Warned Status = "warning"
	Failed Status = "failed"
)

// Status follows from the gravest message.
func (r *Report) Status() Status {
	return [...]Status{Note: OK, Warning: Warned, Failure: Failed}[r.Worst().Level]
}

// Worst returns the gravest message, or the zero Message if there are only notes and accepted warnings.
func (r *Report) Worst() Message {
	var worst Message
	for _, m := range r.Messages {
		if m.Accepted != "" {
			continue
		}
		if m.Level > worst.Level || m.Level == worst.Level && m.Level > Note && m.Cause > worst.Cause {
			worst = m
		}
	}
	return worst
}

// WorseFirst orders reports for review: failures, then warnings by their cause, then the rest.
func WorseFirst(a, b *Report) int {
	x, y := a.Worst(), b.Worst()
	return cmp.Or(cmp.Compare(y.Level, x.Level), cmp.Compare(y.Cause, x.Cause))
}

// Add appends a message.
func (r *Report) Add(m Message) { r.Messages = append(r.Messages, m) }

// Notef appends a note.
func (r *Report) Notef(format string, args ...any) {
	r.Add(Message{Level: Note, Text: fmt.Sprintf(format, args...)})
}

// Result is Find for a caller that needs neither to cancel nor to know why there is none.
func (r *Report) Result(key string) (series.Series, bool) {
	s, err := r.Find(context.Background(), key)
	return s.Series, err == nil
}

// Figure returns the figure with this key, or NaN.
func (r *Report) Figure(key string) float64 {
	for _, f := range r.Figures {
		if f.Key == key {
			return f.Value
		}
	}
	return math.NaN()
}

// View returns the view with this ID, or nil.
func (r *Report) View(id string) *View {
	for _, v := range r.Views {
		if v.ID == id {
			return v
		}
	}
	return nil
}
