package surveymodel

import (
	"context"
	"fmt"
	"strings"

	"benchdesk/core/survey"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// FixedSignificance is the chance that the true parameters lie outside the likelihood's region.
const FixedSignificance = 0.05

// FixedSentence goes on a verdict, and says which of a model's parameters are fixed. It is empty if none is.
func (s *Spec) FixedSentence(parameters []survey.Parameter) string {
	const mostListed = 3
	names := s.fixedAmong(parameters)
	switch {
	case names == nil:
		return ""
	case len(names) > mostListed && len(names) == len(parameters):
		return " All the parameters are fixed, and taken as exact."
	case len(names) > mostListed:
		return fmt.Sprintf(" Of the %d parameters, %d are fixed, and taken as exact.", len(parameters), len(names))
	}
	values := s.spellValues(names, func(name survey.Name) string { return words.Number(s.Fixed[name]) })
	return fmt.Sprintf(" Fixed, and taken as exact: %s.", values)
}

func (s *Spec) fixedAmong(parameters []survey.Parameter) []survey.Name {
	var names []survey.Name
	for _, p := range parameters {
		if _, fixed := s.Fixed[p.Name]; fixed {
			names = append(names, p.Name)
		}
	}
	return names
}

func (s *Spec) spellValues(names []survey.Name, value func(survey.Name) string) string {
	var parts []string
	for _, name := range names {
		parts = append(parts, s.ParameterLabel(name)+" at "+value(name))
	}
	return strings.Join(parts, ", ")
}

// FreeingFix is the remedy that estimates all of a model's parameters.
func (s *Spec) FreeingFix(parameters []survey.Parameter) *report.Fix {
	fix := &report.Fix{Label: "Estimate the fixed parameters"}
	for _, name := range s.fixedAmong(parameters) {
		fix.Settings = append(fix.Settings, s.parameter(name).fixedOption().Setting(""))
	}
	return fix
}

// WarnIfFixedBadly fits the model again with nothing fixed, and warns if the data reject the fixed values.
func WarnIfFixedBadly(ctx context.Context, to *report.Report, s *Spec, fit *survey.Fit) error {
	names := s.fixedAmong(fit.Parameters)
	if names == nil {
		return nil
	}
	free, err := surveyfit.Freed(ctx, fit)
	if err != nil {
		return Explain(s, err)
	}
	loss := free.LogLikelihood - fit.LogLikelihood
	if !surveyfit.OutsideRegion(loss, len(names), FixedSignificance) {
		return nil
	}
	estimates := s.spellValues(names, func(name survey.Name) string { return words.Rounded(free.Value(name), 3) })
	to.Add(report.Message{
		Level: report.Warning, Cause: report.ParameterAtBound, View: "likelihood", Option: string(names[0]),
		Text: fmt.Sprintf("The fixed parameters lie outside the likelihood's 95%% region: they lower the "+
			"log-likelihood by %.1f, so the estimates and their intervals may mislead. The data put %s.",
			loss, estimates),
		Fix: s.FreeingFix(fit.Parameters),
	})
	return nil
}
