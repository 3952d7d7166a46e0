package surveymodel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"benchdesk/core/series"
	"benchdesk/core/statespace"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/companion"
	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

// Fitted is a survey model as other analyses take it.
type Fitted struct {
	Spec *Spec
	Fit  *survey.Fit
}

// Specification implements kind.Model.
func (f Fitted) Specification() kind.Spec { return f.Spec }

// fitSurvey estimates the model that a specification describes. names are those of all the project's series.
func fitSurvey(ctx context.Context, s *Spec, inputs kind.Catalog, names []string) (*survey.Fit, error) {
	if err := s.CheckFixed(); err != nil {
		return nil, err
	}
	model, err := Model(s, inputs)
	if err != nil {
		return nil, err
	}
	if err := needStdErrors(s, names); err != nil {
		return nil, err
	}
	fit, err := model.Fit(ctx, survey.Search{Fixed: s.Fixed}, FitEnd(s, model))
	return fit, Explain(s, err)
}

// needStdErrors refuses a wave without standard errors, and offers those that the project seems to have.
func needStdErrors(s *Spec, names []string) error {
	first := slices.IndexFunc(s.Waves, func(w Wave) bool { return w.StdError == "" })
	if first < 0 || s.StdErrors == FromFunction {
		return nil
	}
	err := WavesOption.Errorf("%q needs standard errors (%s): choose their series, "+
		"or a variance function under Survey error", s.Waves[first].Estimate, stdErrorCell.Key)
	if panel := laterWaves(s, names); panel != nil && companion.StdError.Of(s.Waves[0].Estimate, names) != "" {
		return err.WithFix(panel)
	}
	return err.WithFix(namedStdErrors(s.Waves, names))
}

// namedStdErrors offers the series that are named as the standard errors of waves that lack them. It may return nil.
func namedStdErrors(waves []Wave, names []string) *report.Fix {
	var settings []report.Setting
	for j, w := range waves {
		if name := companion.StdError.Of(w.Estimate, names); w.StdError == "" && name != "" {
			cell := option.CellKey(WavesOption.Key, j, stdErrorCell.Key)
			settings = append(settings, report.Setting{Key: cell, Text: name})
		}
	}
	if settings == nil {
		return nil
	}
	fix := &report.Fix{Label: "Use " + settings[0].Text, Settings: settings}
	if len(settings) > 1 {
		fix.Label += " and the like"
	}
	return fix
}

// FitEnd is the last period on which the parameters are estimated.
func FitEnd(s *Spec, m survey.Model) series.Period {
	end := cmp.Or(s.FitUntil, m.Span.To).Last(m.Span.To.Freq)
	end.Index = min(end.Index, m.Span.To.Index)
	return end
}

// Explain puts an error of the fit in the user's words, beside its likely cause.
func Explain(s *Spec, err error) error {
	sample := WavesOption
	if !s.FitUntil.IsZero() {
		sample = FitUntilOption
	}
	switch {
	case errors.Is(err, survey.ErrTooFewData):
		return sample.Wrap(err)
	case errors.Is(err, survey.ErrNoVariance):
		return fmt.Errorf("%w: free one of the standard deviations that are fixed at zero", err)
	case errors.Is(err, statespace.ErrBarelyIdentified) && s.Regressor != "":
		return RegressorOption.Errorf("in the first periods %q is so nearly a straight line "+
			"that its coefficient cannot be told from the trend: choose a later first period", s.Regressor)
	case errors.Is(err, statespace.ErrUnidentified) && len(s.Outliers) > 0:
		return OutliersOption.Errorf("the data cannot tell every outlier from the others, " +
			"the trend and the seasonal: remove any that overlap or lie at the very start")
	case errors.Is(err, statespace.ErrUnidentified) && s.Regressor != "":
		return RegressorOption.Errorf("%q cannot be told from the trend and the seasonal: "+
			"it is constant, a straight line or a fixed seasonal pattern", s.Regressor)
	case errors.Is(err, statespace.ErrUnidentified):
		return sample.Errorf("the data cannot fix the trend and the seasonal: " +
			"each series needs a value in every season, and at least one more")
	}
	return err
}
