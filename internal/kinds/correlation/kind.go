// Package correlation is the kind of analysis that tracks how closely an auxiliary series moves with a survey.
package correlation

import (
	"benchdesk/internal/kind"
)

const kindKey = "correlation"

// Kind is its entry in the list of kinds.
var Kind = kind.Kind{
	Key:   kindKey,
	Label: "Changing correlation",
	Help:  "Find out whether an auxiliary series still tracks the survey, and since when it has not.",
	Page:  "correlation.md",
	New:   func() kind.Spec { return &Spec{} },
	Run:   kind.Runs(trackCorrelation),
}

// Kind implements kind.Spec.
func (*Spec) Kind() string { return kindKey }
