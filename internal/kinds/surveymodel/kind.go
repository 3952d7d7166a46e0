// Package surveymodel is the kind of analysis that separates the signal in a survey from its sampling error.
package surveymodel

import (
	"benchdesk/internal/kind"
)

const kindKey = "survey"

// Kind is its entry in the list of kinds.
var Kind = kind.Kind{
	Key:   kindKey,
	Label: "Survey model",
	Help: "Separate the signal in a monthly or quarterly survey from its sampling error, " +
		"and adjust it for the seasons.",
	Page: "survey.md",
	New:  func() kind.Spec { return &Spec{Waves: make([]Wave, 1)} },
	Run:  kind.Runs(modelSurvey),
}

// Kind implements kind.Spec.
func (*Spec) Kind() string { return kindKey }
