// Package polls is the kind of analysis that filters a short, irregular series of polls.
package polls

import (
	"benchdesk/internal/kind"
)

const kindKey = "poll"

// Kind is its entry in the list of kinds.
var Kind = kind.Kind{
	Key:   kindKey,
	Label: "Polls",
	Help:  "Improve the latest poll with the earlier ones, however few and irregular.",
	Page:  "polls.md",
	New:   func() kind.Spec { return &Spec{} },
	Run:   kind.Runs(filterPolls),
}

// Kind implements kind.Spec.
func (*Spec) Kind() string { return kindKey }
