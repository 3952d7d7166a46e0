// Package companion finds the series that goes with another by a tag in its name.
package companion

import (
	"slices"
	"strings"

	"benchdesk/project/report"
)

// Tags are the words that mark a series as the companion of another: "se" pairs south_se with south.
type Tags []string

// The tags of each kind of companion.
var (
	StdError    = Tags{"se", "s.e", "std", "sd", "stderr", "std_error", "std error", "standard error"}
	SampleSize  = Tags{"n", "size", "sample", "sample_size", "sample size"}
	LabourForce = Tags{"lf", "labour_force", "labour force", "labor_force", "labor force", "population"}
)

// Of returns the first of the names that is owner with a tag before or after it, or "".
func (t Tags) Of(owner string, names []string) string {
	lowerOwner := strings.ToLower(owner)
	for _, name := range names {
		lower := strings.ToLower(name)
		after, starts := strings.CutPrefix(lower, lowerOwner)
		before, ends := strings.CutSuffix(lower, lowerOwner)
		if starts && t.marks(after) || ends && t.marks(before) {
			return name
		}
	}
	return ""
}

// marks reports whether the text is a tag with something to set it apart from a name.
func (t Tags) marks(text string) bool {
	word := strings.Trim(text, " _-.:/,()[]")
	return word != text && slices.Contains(t, word)
}

// Owners returns the names that are not a companion of another, in order and each once.
func Owners(names []string) []string {
	skip := map[string]bool{}
	for _, name := range names {
		for _, t := range []Tags{StdError, SampleSize, LabourForce} {
			skip[t.Of(name, names)] = true
		}
	}
	var list []string
	for _, name := range names {
		if !skip[name] {
			list, skip[name] = append(list, name), true
		}
	}
	return list
}

// Offer is the remedy that adds to a list option the companions that the project has and the list lacks.
func Offer(all []string, label, key string, listed []string, t Tags) *report.Fix {
	var found []string
	for _, owner := range Owners(listed) {
		if name := t.Of(owner, all); name != "" && !slices.Contains(listed, name) {
			found = append(found, name)
		}
	}
	if found == nil {
		return nil
	}
	more := report.Setting{Key: key, Text: strings.Join(found, "\n"), Append: true}
	return &report.Fix{Label: label, Settings: []report.Setting{more}}
}
