package correlation

import (
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/companion"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/surveymodel"
)

// StartFrom implements kind.Starter. It takes over a selected survey model, or starts as a new one does.
// The auxiliary series is the claims or payrolls of the same place, if the project has only one such.
func (s *Spec) StartFrom(from kind.Selection) {
	s.Survey.StartFrom(from)
	if model, ok := from.Analysis.Spec.(*Survey); ok {
		s.takeOver(model)
	}
	if s.Auxiliary != "" || len(s.Waves) == 0 || s.Waves[0].Estimate == "" {
		return
	}
	estimate := s.Waves[0].Estimate
	place := companion.Place(estimate)
	var found []string
	for _, name := range from.Catalog.Names() {
		if name != estimate && companion.SubjectOf(name) == companion.Register && companion.Place(name) == place {
			found = append(found, name)
		}
	}
	if len(found) == 1 {
		s.Auxiliary = found[0]
	}
}

// takeOver copies the form of a model, and leaves out how its parameters were found.
func (s *Spec) takeOver(model *Survey) {
	form := *model
	form.Fixed = nil
	for _, o := range form.ModelOptions() {
		if o.Get() != "" && o.Key != surveymodel.FitUntilOption.Key {
			_ = option.Apply(s.ModelOptions(), o.Setting(o.Get())) // The same option has just spelled it.
		}
	}
}

// NextStep implements kind.Guide. Unlike a survey model, this needs no standard errors.
func (*Spec) NextStep() kind.Step { return kind.Step{} }
