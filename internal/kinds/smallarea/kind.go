// Package smallarea is the kind of analysis that benchmarks the survey models of several areas to their total.
package smallarea

import (
	"strings"

	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
)

const kindKey = "small-area"

// Kind is its entry in the list of kinds.
var Kind = kind.Kind{
	Key:   kindKey,
	Label: "Small areas",
	Help: "Model each area's survey estimates, " +
		"and make the areas add up to the survey's total in every period.",
	Page:         "small-areas.md",
	New:          func() kind.Spec { return &Spec{} },
	Run:          kind.Runs(benchmarkAreas),
	RenameResult: renameResult,
}

// Kind implements kind.Spec.
func (*Spec) Kind() string { return kindKey }

// renameResult follows the area in a key of the form AREA/result.
func renameResult(s kind.Spec, key string, rename func(option.Use) string) string {
	name := key[:max(0, strings.LastIndexByte(key, '/'))]
	for _, use := range kind.Uses(s) {
		if use.Name == name {
			return rename(use) + key[len(name):]
		}
	}
	return key
}
