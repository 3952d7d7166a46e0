package project

import (
	"slices"
	"strings"

	"benchdesk/internal/kind/option"
	"benchdesk/project/report"
)

// Prepare returns the project with the analysis that a change adds, if any, and the change's settings as they then
// apply. An analysis that the project already has for the purpose is used instead of a new one.
func (p *Project) Prepare(fix report.Fix) (*Project, []report.Setting, error) {
	added := fix.Adds
	if added == nil {
		return p, fix.Settings, nil
	}
	i := slices.IndexFunc(p.Analyses, func(a Analysis) bool { return p.serves(a, added) })
	if i < 0 {
		a, err := NewAnalysis(p.FreeAnalysisName(added.Name), added.Kind, added.Settings...)
		if err != nil {
			return nil, nil, err
		}
		p, i = p.Clone(), len(p.Analyses)
		p.Analyses = append(p.Analyses, a)
	}
	settings := slices.Clone(fix.Settings)
	for k, setting := range settings {
		lines := option.Lines(setting.Text)
		if at := slices.Index(lines, ResultName(added.Name, added.Result)); at >= 0 {
			lines[at] = ResultName(p.Analyses[i].Name, added.Result)
			settings[k].Text = strings.Join(lines, "\n")
		}
	}
	return p, settings, nil
}

func (p *Project) serves(a Analysis, wanted *report.Addition) bool {
	if a.Spec.Kind() != wanted.Kind {
		return false
	}
	options := a.Spec.Options(p)
	return !slices.ContainsFunc(wanted.Settings, func(s report.Setting) bool {
		o, found := option.Find(options, s.Key)
		return !found || o.Get() != s.Text
	})
}
