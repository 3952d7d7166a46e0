package smallarea

import (
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/companion"
	"benchdesk/internal/kinds/surveymodel"
)

// likeness is what the direct estimates of one survey's areas have in common.
type likeness struct {
	subject     companion.Subject
	span        series.Span
	hasStdError bool
}

// StartFrom implements kind.Starter. It ticks the series that are like the selected one, with their companions.
func (s *Spec) StartFrom(from kind.Selection) {
	s.AdjustedAddUp = new(true)
	if from.Series == "" {
		return
	}
	names := from.Catalog.Names()
	likenessOf := func(name string) likeness {
		data, _ := from.Catalog.Lookup(name)
		return likeness{companion.SubjectOf(name), data.Span(), companion.StdError.Of(name, names) != ""}
	}
	wanted := likenessOf(companion.StdError.Owner(from.Series, names))
	for _, name := range companion.Owners(names) {
		isTotal := slices.Contains(companion.Words(strings.ToLower(name)), "total")
		if isTotal || likenessOf(name) != wanted {
			continue
		}
		s.Estimates = append(s.Estimates, name)
		if wanted.hasStdError {
			s.Estimates = append(s.Estimates, companion.StdError.Of(name, names))
		}
		auxiliary := auxiliaryTags.Of(stemOf(name), names)
		if auxiliary != "" && !slices.Contains(s.Estimates, auxiliary) {
			s.Estimates = append(s.Estimates, auxiliary)
		}
	}
	if waveName.MatchString(companion.StdError.Owner(from.Series, names)) {
		s.RotatingPanels = new(true)
	}
}

// NextStep implements kind.Guide.
func (s *Spec) NextStep() kind.Step {
	if len(s.Areas)+len(s.Groups)+len(s.Splits) > 0 {
		return kind.Step{}
	}
	isAuxiliary := func(name string) bool { return companion.SubjectOf(name) == companion.Register }
	owners := slices.DeleteFunc(companion.Owners(s.Estimates), isAuxiliary)
	lacksStdError := func(name string) bool { return companion.StdError.Of(name, s.Estimates) == "" }
	switch {
	case len(owners) < 2:
		return kind.Step{Key: estimatesOption.Key, Text: "Next, tick the direct estimates of every area."}
	case s.StdErrors != surveymodel.FromFunction && slices.ContainsFunc(owners, lacksStdError):
		const text = "Next, tick every area's standard errors too, or choose a variance function under Survey error."
		return kind.Step{Key: estimatesOption.Key, Text: text}
	}
	return kind.Step{}
}
