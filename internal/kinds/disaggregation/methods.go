package disaggregation

import (
	"slices"

	"benchdesk/core/bench"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

// method is all that this package knows of a method, beyond the traits that bench gives.
type method struct {
	key   bench.Method
	label string
	// options are the groups of options that it has, besides those of every method.
	options []*optionGroup
	// checks add its own warnings to those of every method.
	checks []func(*run)
	// results adds its own figures and series to the report. It may be nil.
	results func(*run)
	// additive and proportional hold the settings that give its two forms, if it has both.
	additive, proportional []report.Setting
	// noIndicator marks a method that uses none.
	noIndicator bool
	// lagged marks a regression on the result's own last value, whose residuals are AR(1) with the same rho.
	lagged bool
}

// methods is in the order of the form. init fills it, because the checks that it names refer back to it.
var methods []method

func init() {
	regression := []*optionGroup{&regressionOptions}
	denton := []*optionGroup{&criterionOptions, &differenceOptions, &ratioOptions}
	ratio := []*optionGroup{&ratioOptions}
	additive := []report.Setting{criterionOption.Setting(string(additiveCriterion))}
	proportional := []report.Setting{criterionOption.Setting(string(proportionalCriterion))}
	byAmounts := []report.Setting{lambdaOption.Setting("0"), biasOption.Setting("")}
	byShares := []report.Setting{lambdaOption.Setting(""), biasOption.Setting("")}
	methods = []method{
		{key: bench.Regression, label: "Regression", options: regression},
		{
			key: bench.Dynamic, label: "Dynamic regression", options: regression, lagged: true,
			checks: []func(*run){checkBackcast, checkStartingValue},
		},
		{
			key: bench.TwoStep, label: "Two steps (INSEE)",
			options: []*optionGroup{&regressionOptions, &twoStepOptions},
			checks:  []func(*run){checkGrowingBackcast},
		},
		{
			key: bench.DentonCholette, label: "Denton-Cholette",
			options:  append(slices.Clip(denton), &dentonCholetteOptions),
			checks:   []func(*run){suggestShock},
			additive: additive, proportional: proportional,
		},
		{
			key: bench.Denton, label: "Original Denton", options: denton,
			additive: additive, proportional: proportional,
			checks: []func(*run){checkStartingLevel},
		},
		{
			key: bench.CholetteDagum, label: "Cholette-Dagum",
			options:  []*optionGroup{&ratioOptions, &biasOptions, &alterabilityOptions},
			checks:   []func(*run){checkUnbiasedLevel, checkExtraBenchmarks},
			results:  biasResult,
			additive: byAmounts, proportional: byShares,
		},
		{key: bench.GrowthRates, label: "Growth-rate preservation", options: ratio},
		{key: bench.ProRata, label: "Pro rata", options: ratio},
		{key: bench.Uniform, label: "Uniform", noIndicator: true},
		{
			key: bench.Spline, label: "Natural spline", additive: additive, proportional: proportional,
			options: []*optionGroup{&criterionOptions, &ratioOptions},
			checks:  []func(*run){checkStraightLine},
		},
		{
			key: bench.StockSpline, label: "Spline for stocks", additive: byAmounts, proportional: byShares,
			options: []*optionGroup{&ratioOptions, &biasOptions},
			checks:  []func(*run){checkUnbiasedLevel},
			results: biasResult,
		},
	}
}

// method returns the row of the method in force. An unknown key, which validation refuses, has an empty row.
func (s *Spec) method() method {
	key := s.methodOption().Of(s.Method)
	for _, m := range methods {
		if m.key == key {
			return m
		}
	}
	return method{key: key}
}

// methodOption defaults to Chow-Lin, but with nothing to regress on and no sign of a model, to the smoothest path.
func (s *Spec) methodOption() option.Enum[bench.Method] {
	hasModel := s.Residuals != "" || s.Objective != "" || s.Parameter != nil || s.Log != "" ||
		s.Constant != nil || s.Trend != nil
	if len(s.Indicators) == 0 && !hasModel {
		return methodOption.WithDefault(bench.DentonCholette)
	}
	return methodOption
}

func (s *Spec) bindMethod() option.Option {
	choice := s.methodOption()
	for _, m := range methods {
		choice.Items = append(choice.Items, option.Labelled(m.key, m.label))
	}
	return choice.Bind(&s.Method)
}

// An optionGroup is options that only some methods have.
type optionGroup struct {
	bind func(*Spec, kind.Catalog) []option.Option
	// otherwise tells the users of other methods why the options do not apply.
	otherwise string
}

// bindGroups lists the options of every method, and hides those that the method in force lacks.
func (s *Spec) bindGroups(c kind.Catalog) []option.Option {
	var options []option.Option
	var listed []*optionGroup
	own := s.method().options
	for _, m := range methods {
		for _, group := range m.options {
			if slices.Contains(listed, group) {
				continue
			}
			listed = append(listed, group)
			for _, o := range group.bind(s, c) {
				options = append(options, o.Only(slices.Contains(own, group), group.otherwise))
			}
		}
	}
	return options
}
