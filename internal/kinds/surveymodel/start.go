package surveymodel

import (
	"fmt"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/companion"
)

// StartFrom implements kind.Starter. It finds the standard errors and the other waves by their names.
func (s *Spec) StartFrom(from kind.Selection) {
	s.Waves = make([]Wave, 1)
	if from.Series == "" {
		return
	}
	names := from.Catalog.Names()
	estimate := companion.StdError.Owner(from.Series, names)
	s.Waves[0] = Wave{Estimate: estimate, StdError: companion.StdError.Of(estimate, names)}
	if data, _ := from.Catalog.Lookup(estimate); data.Freq() == series.Annual {
		s.Seasonal = new(false)
	}
	if panel := namedWaves(estimate, names); len(panel) > 1 && slices.Contains(panel, s.Waves[0]) {
		s.Waves = panel
	}
}

// NextStep implements kind.Guide.
func (s *Spec) NextStep() kind.Step {
	lacking := slices.IndexFunc(s.Waves, func(w Wave) bool { return w.StdError == "" })
	if lacking < 0 || s.StdErrors == FromFunction {
		return kind.Step{}
	}
	const text = "Next, choose the standard errors of %q, or a variance function under Survey error."
	return kind.Step{Key: WavesOption.Key, Text: fmt.Sprintf(text, s.Waves[lacking].Estimate)}
}
