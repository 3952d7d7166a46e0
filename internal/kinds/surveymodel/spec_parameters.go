package surveymodel

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"benchdesk/core/survey"
	"benchdesk/internal/kind/option"
)

const fixedSection option.Section = "Fixed parameters"

// parameter is one that some survey model has, and the reason that this one lacks it, if it does.
type parameter struct {
	name         survey.Name
	label, lacks string
	limits       option.Range
}

func (s *Spec) parameters() []parameter {
	unless := func(condition bool, reason string) string {
		if condition {
			return ""
		}
		return reason
	}
	var (
		level    = unless(s.Trend != survey.Smooth, "A smooth trend has no level disturbance.")
		slope    = unless(s.Trend != survey.LocalLevel, "The trend has no slope.")
		seasonal = unless(seasonalOption.Of(s.Seasonal), "There is no seasonal.")
		waves    = unless(s.hasWaves(), oneWave)
		aux      = unless(s.Auxiliary != "", noAuxiliary)
		sd, unit = option.NonNegative, option.Between(-1, 1)
	)
	list := []parameter{
		{survey.LevelSD, "Level SD", level, sd},
		{survey.SlopeSD, "Slope SD", slope, sd},
		{survey.SeasonalSD, "Seasonal SD", seasonal, sd},
		{survey.IrregularSD, "Irregular SD", unless(irregularOption.Of(s.Irregular), "There is no irregular."), sd},
		{survey.RegressorSD, "Coefficient SD", unless(s.Regressor != "", "There is no regressor."), sd},
		{survey.BiasSD, "Wave bias SD", waves, sd},
	}
	for j := 1; j <= max(len(s.Waves), s.lastNamedWave()); j++ {
		lacks := cmp.Or(waves, unless(j <= len(s.Waves), "There is no such wave."))
		list = append(list, parameter{survey.WaveSD(j), fmt.Sprintf("Wave %d error SD", j), lacks, sd})
	}
	return append(list,
		parameter{survey.WaveAR, "Wave error AR", waves, unit},
		parameter{survey.LevelSD.Aux(), "Auxiliary level SD", cmp.Or(aux, level), sd},
		parameter{survey.SlopeSD.Aux(), "Auxiliary slope SD", cmp.Or(aux, slope), sd},
		parameter{survey.SeasonalSD.Aux(), "Auxiliary seasonal SD", cmp.Or(aux, seasonal), sd},
		parameter{survey.IrregularSD.Aux(), "Auxiliary irregular SD", aux, sd},
		parameter{survey.LevelCorrelation, "Level correlation", cmp.Or(aux, level), unit},
		parameter{survey.SlopeCorrelation, "Slope correlation", cmp.Or(aux, slope), unit},
	)
}

// lastNamedWave keeps the parameter of a wave that has been removed in the form, where it can be cleared.
func (s *Spec) lastNamedWave() int {
	last := 0
	for _, name := range append(slices.Collect(maps.Keys(s.Fixed)), s.LikelihoodX, s.LikelihoodY) {
		var j int
		if _, err := fmt.Sscanf(string(name), "wave%d_sd", &j); err == nil && j <= mostWaves {
			last = max(last, j)
		}
	}
	return last
}

// likelihoodAxes gives the two parameters over which the likelihood is drawn: those chosen, as long as the model
// has them, and otherwise its first. y is empty if it has only one.
func (s *Spec) likelihoodAxes() (x, y survey.Name) {
	var names []survey.Name
	for _, p := range s.parameters() {
		if p.lacks == "" {
			names = append(names, p.name)
		}
	}
	take := func(chosen survey.Name) survey.Name {
		if len(names) == 0 {
			return ""
		}
		i := max(slices.Index(names, chosen), 0)
		name := names[i]
		names = slices.Delete(names, i, i+1)
		return name
	}
	return take(s.LikelihoodX), take(s.LikelihoodY)
}

// axisOption keeps a choice that the model no longer has among its items, so that a view cannot fail the analysis.
func (s *Spec) axisOption(about option.About, field *survey.Name, fallback survey.Name) option.Option {
	var items []option.Item
	for _, p := range s.parameters() {
		if p.lacks == "" {
			items = append(items, option.Labelled(p.name, p.label))
		} else if p.name == *field {
			items = append(items, option.Labelled(p.name, p.label+" (unused)"))
		}
	}
	return option.Choice(about, fallback, items).Bind(field)
}

func (s *Spec) parameter(name survey.Name) parameter {
	for _, p := range s.parameters() {
		if p.name == name {
			return p
		}
	}
	return parameter{name: name, label: string(name)}
}

// ParameterLabel is the name under which the form shows a parameter.
func (s *Spec) ParameterLabel(name survey.Name) string { return s.parameter(name).label }

// fixedOption describes the entry of Fixed for one parameter. Its key is the parameter's name.
func (p parameter) fixedOption() option.About {
	help := "Type a value to fix it instead of estimating it."
	if p.limits == option.NonNegative {
		help = "Type a standard deviation to fix it instead of estimating it; 0 removes the disturbance."
	}
	return fixedSection.About(string(p.name), p.label, help)
}

func (s *Spec) fixedOptions() []option.Option {
	var options []option.Option
	for _, p := range s.parameters() {
		o := option.NumberIn(p.fixedOption(), &s.Fixed, p.name, "estimated", p.limits)
		if _, set := s.Fixed[p.name]; set {
			o = o.When(p.lacks == "", p.lacks)
		} else {
			o = o.Only(p.lacks == "", p.lacks)
		}
		options = append(options, o)
	}
	return options
}

// CheckFixed refuses a key of Fixed that no survey model has, apart from those that the caller adds.
func (s *Spec) CheckFixed(also ...survey.Name) error {
	known := also
	for _, p := range s.parameters() {
		known = append(known, p.name)
	}
	for _, name := range slices.Sorted(maps.Keys(s.Fixed)) {
		if !slices.Contains(known, name) {
			return fmt.Errorf("fixed has the unknown parameter %q; the parameters are %v", name, known)
		}
	}
	return nil
}
