// Package disaggregation is the kind of analysis that turns totals into quarters, months or days.
package disaggregation

import (
	"benchdesk/core/bench"
	"benchdesk/internal/kind"
)

const kindKey = "disaggregation"

// Kind is its entry in the list of kinds.
var Kind = kind.Kind{
	Key:             kindKey,
	Label:           "Disaggregation",
	Help:            "Turn annual totals into quarters or months, following an indicator.",
	Page:            "disaggregation.md",
	New:             func() kind.Spec { return &Spec{} },
	Run:             kind.Runs(disaggregate),
	CoefficientName: bench.CoefficientName,
}

// Kind implements kind.Spec.
func (*Spec) Kind() string { return kindKey }
