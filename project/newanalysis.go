package project

import (
	"fmt"

	"benchdesk/internal/kind"
	"benchdesk/internal/kinds"
	"benchdesk/project/report"
)

// NewAnalysis returns an analysis of the kind with this key, such as "disaggregation", with the settings made in order.
// A setting has the key that a project file has, and its text is spelled as on the command line, with the items of
// a list one to a line. Add the analysis to a project's Analyses.
func NewAnalysis(name, kindKey string, settings ...report.Setting) (Analysis, error) {
	k, err := kinds.Find(kindKey)
	if err != nil {
		return Analysis{}, fmt.Errorf("analysis %q: %w", name, err)
	}
	return Analysis{Name: name, Spec: k.New()}.With(settings...)
}

// With returns the analysis with further settings made, such as those of a report.Fix. It leaves a as it was.
func (a Analysis) With(settings ...report.Setting) (Analysis, error) {
	err := errNoKind
	if a.Spec != nil {
		a.Spec, err = kind.With(a.Spec, kind.NoData{}, settings...)
	}
	if err != nil {
		return Analysis{}, fmt.Errorf("analysis %q: %w", a.Name, err)
	}
	return a, nil
}
