// Package kind says what a kind of analysis is, and gives it what it works with: a specification, a job that holds
// its data as plain values, and a report to fill. It knows no kind, and nothing of projects.
package kind

import "benchdesk/internal/kind/option"

// Kind is all that the rest of the program knows of a kind of analysis.
type Kind struct {
	// Key is the value of "kind" in a project file.
	Key string
	// Label names the kind in menus and exports, and Help says in a sentence what it is for.
	Label, Help string
	// Page is the file name of its page in the manual.
	Page string
	// New returns a specification in which nothing is chosen yet.
	New func() Spec
	// Run fills the job's report. The options have been validated, and every series that they name has values.
	Run func(*Job) error
	// RenameResult gives the key that a result has once the inputs are renamed.
	// It is nil unless results are named after inputs.
	RenameResult func(s Spec, key string, rename func(option.Use) string) string
	// CoefficientName gives the name under which a release holds the coefficient of an input.
	// It is nil unless the kind releases coefficients.
	CoefficientName func(input string) string
}

// Runs makes a Run of a function that takes the kind's own specification.
func Runs[S Spec](run func(*Job, S) error) func(*Job) error {
	return func(j *Job) error { return run(j, j.Spec.(S)) }
}
