// Package rate is the kind of analysis that gives the unemployment rate and the labour force, from the analyses of
// the unemployed and the employed.
package rate

import (
	"slices"
	"strings"

	"benchdesk/internal/kind"
	"benchdesk/internal/kind/companion"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/smallarea"
	"benchdesk/internal/kinds/surveymodel"
)

const kindKey = "rate"

// Kind is its entry in the list of kinds.
var Kind = kind.Kind{
	Key:          kindKey,
	Label:        "Unemployment rate",
	Help:         "Get the rate and the labour force from the models of the unemployed and the employed.",
	Page:         "rate.md",
	New:          func() kind.Spec { return &Spec{} },
	Run:          kind.Runs(computeRate),
	RenameResult: renameResult,
}

// Spec names the two analyses, which are both survey models or both of small areas.
type Spec struct {
	Unemployed  string   `json:"unemployed,omitempty"`
	Employed    string   `json:"employed,omitempty"`
	Correlation *float64 `json:"correlation,omitempty"`
}

var (
	unemployedOption = option.Top.About("unemployed", "Unemployed",
		"The survey model, or the small areas, of the number of unemployed.")
	employedOption = option.Top.About("employed", "Employed",
		"The same kind of analysis of the number of employed, in the same units.")
	correlationOption = option.Number(option.Top.About("correlation", "Correlation of the errors",
		"It is negative if a sample with too many unemployed tends to have too few employed."),
		0, option.Between(-1, 1))

	sourceKinds = []string{surveymodel.Kind.Key, smallarea.Kind.Key}
)

// Kind implements kind.Spec.
func (*Spec) Kind() string { return kindKey }

// Options implements kind.Spec.
func (s *Spec) Options(kind.Catalog) []option.Option {
	return []option.Option{
		option.Analysis(unemployedOption, &s.Unemployed, sourceKinds...).Require(),
		option.Analysis(employedOption, &s.Employed, sourceKinds...).Require(),
		correlationOption.Bind(&s.Correlation),
	}
}

// StartFrom implements kind.Starter. It goes by names, and leaves open whatever they do not settle.
func (s *Spec) StartFrom(from kind.Selection) {
	wanted := sourceKinds
	if selected := from.Analysis.Spec; selected != nil && slices.Contains(sourceKinds, selected.Kind()) {
		wanted = []string{selected.Kind()}
	}
	found := map[companion.Subject][]kind.Named{}
	for _, a := range from.Analyses {
		if slices.Contains(wanted, a.Spec.Kind()) {
			subject := subjectOf(a)
			found[subject] = append(found[subject], a)
		}
	}
	s.Unemployed = likeliest(found[companion.Unemployed], from.Analysis)
	s.Employed = likeliest(found[companion.Employed], from.Analysis)
}

// subjectOf goes by the name of an analysis, or else by that of the first thing that it uses.
func subjectOf(a kind.Named) companion.Subject {
	subject := companion.SubjectOf(a.Name)
	if uses := kind.Uses(a.Spec); subject == "" && uses != nil {
		return companion.SubjectOf(uses[0].Name)
	}
	return subject
}

// likeliest is the only candidate, or the selected one, or one that is named for the same place.
func likeliest(candidates []kind.Named, selected kind.Named) string {
	if len(candidates) == 1 {
		return candidates[0].Name
	}
	for _, a := range candidates {
		if a.Name == selected.Name {
			return a.Name
		}
	}
	for _, a := range candidates {
		if selected.Name != "" && companion.Place(a.Name) == companion.Place(selected.Name) {
			return a.Name
		}
	}
	return ""
}

// renameResult follows the series that names the area in a key of the form AREA/result.
func renameResult(_ kind.Spec, key string, rename func(option.Use) string) string {
	slash := strings.LastIndexByte(key, '/')
	if slash < 0 {
		return key
	}
	return rename(option.Use{Name: key[:slash]}) + key[slash:]
}
