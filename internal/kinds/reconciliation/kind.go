// Package reconciliation is the kind of analysis that makes parts add up to their totals.
package reconciliation

import (
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
)

const kindKey = "reconciliation"

// Kind is its entry in the list of kinds.
var Kind = kind.Kind{
	Key:          kindKey,
	Label:        "Reconciliation",
	Help:         "Make parts add up to their totals in every period, and keep their annual totals.",
	Page:         "reconciliation.md",
	New:          func() kind.Spec { return &Spec{Totals: make(Sums, 1)} },
	Run:          kind.Runs(reconcileSeries),
	RenameResult: renameResult,
}

// Kind implements kind.Spec.
func (*Spec) Kind() string { return kindKey }

// renameResult follows the series, since each result has the name of its input.
func renameResult(_ kind.Spec, key string, rename func(option.Use) string) string {
	return rename(option.Use{Name: key})
}
