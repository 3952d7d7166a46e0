package kind

import (
	"fmt"

	"benchdesk/internal/kind/option"
)

// Selection is what the user has in hand when adding an analysis.
type Selection struct {
	// Series is the selected series and Analysis the selected analysis. At most one of them is set.
	Series   string
	Analysis Named
	// Catalog and Analyses are those of the whole project.
	Catalog  Catalog
	Analyses []Named
}

// Named is an analysis of the project. Its specification is read-only.
type Named struct {
	Name string
	Spec Spec
}

// Starter is a specification that fills itself in from the selection and its companions.
type Starter interface {
	StartFrom(Selection)
}

// Start returns a new specification with as much chosen as the selection allows.
// Unless it is a Starter, the selected series becomes its first required one.
func (k Kind) Start(from Selection) Spec {
	s := k.New()
	if starter, ok := s.(Starter); ok {
		starter.StartFrom(from)
		return s
	}
	for _, o := range s.Options(from.Catalog) {
		if isLacking(o) && o.Type == option.SeriesType {
			_ = o.Set(from.Series) // Any text is a name.
			break
		}
	}
	return s
}

// Step is a choice that an analysis still needs: the key of the option, and a sentence that asks for it.
type Step struct{ Key, Text string }

// Guide is a specification that has needs besides its required options.
type Guide interface {
	// NextStep is asked once every required option is set. It is zero if nothing is lacking.
	NextStep() Step
}

// NextStep says what to choose next. It is zero for a specification that is complete.
func NextStep(s Spec, c Catalog) Step {
	for _, o := range s.Options(c) {
		if isLacking(o) {
			return Step{o.Key, fmt.Sprintf("Next, fill in %q. %s", o.Label, o.Help)}
		}
		for _, row := range o.Rows {
			for _, cell := range row {
				if o.Off == "" && isLacking(cell) {
					return Step{o.Key, fmt.Sprintf("Next, fill in %q under %q.", cell.Label, o.Label)}
				}
			}
		}
	}
	if guide, ok := s.(Guide); ok {
		return guide.NextStep()
	}
	return Step{}
}

func isLacking(o option.Option) bool {
	return o.Required && o.Off == "" && !o.Shortcut && o.Get() == ""
}
