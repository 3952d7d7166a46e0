// Package table is the kind of analysis that sets series in a table for publication.
package table

import (
	"strings"

	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
)

const kindKey = "table"

// Kind is its entry in the list of kinds.
var Kind = kind.Kind{
	Key:          kindKey,
	Label:        "Table",
	Help:         "Set series and results in a rounded table for publication, with its chart.",
	Page:         "tables.md",
	New:          func() kind.Spec { return &Spec{} },
	Run:          kind.Runs(tabulate),
	RenameResult: renameResult,
}

// Kind implements kind.Spec.
func (*Spec) Kind() string { return kindKey }

// yearsSuffix ends the key of a row's annual figures.
const yearsSuffix = "/annual"

// renameResult follows the series of a row that has no label, since its results are named after that.
func renameResult(s kind.Spec, key string, rename func(option.Use) string) string {
	spec := s.(*Spec)
	for i, own := range spec.keys() {
		if row := spec.Rows[i]; row.Label == "" && row.Series != "" && (key == own || key == own+yearsSuffix) {
			return rename(option.Use{Name: row.Series}) + strings.TrimPrefix(key, row.Series)
		}
	}
	return key
}
