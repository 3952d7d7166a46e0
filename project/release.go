package project

import (
	"cmp"
	"fmt"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds"
	"benchdesk/project/report"
)

// Release is the figures of one production round, frozen with all that gave them.
type Release struct {
	Name string `json:"name"`
	// Date is the day on which it was frozen.
	Date     series.Period `json:"date,omitzero"`
	Analyses []Released    `json:"analyses"`
}

// Released is one analysis as it stood in a release. A derived series is held as one of the kind "formula".
type Released struct {
	Analysis     Analysis `json:"analysis"`
	Parameters   []Value  `json:"parameters,omitempty"`
	Coefficients []Value  `json:"coefficients,omitempty"`
	// TrendOrigin is the period from which a trend was counted, so that its coefficient holds when the span moves.
	TrendOrigin series.Period `json:"trend_origin,omitzero"`
	Inputs      []Series      `json:"inputs"`
	// Results are named by their keys.
	Results []Series `json:"results"`
}

// Value is a released parameter or coefficient.
type Value struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	// Held marks a coefficient that was itself taken from an earlier release.
	Held bool `json:"held,omitempty"`
}

// Review says how present results are compared with a release.
type Review struct {
	// CompareWith names the release. It defaults to the latest.
	CompareWith string `json:"compare_with,omitempty"`
	// LargeRevision is the revision, in per cent of the released level, above which an analysis warns.
	LargeRevision *float64 `json:"large_revision,omitempty"`
}

// Threshold is LargeRevision, or its default of 1 per cent.
func (r Review) Threshold() float64 { return option.Or(r.LargeRevision, 1) }

// FindRelease returns the release with this name, or nil.
func (p *Project) FindRelease(name string) *Release {
	if i := slices.IndexFunc(p.Releases, func(r Release) bool { return r.Name == name }); i >= 0 {
		return &p.Releases[i]
	}
	return nil
}

// Baseline is the release that results are compared with, or nil if there is none.
func (p *Project) Baseline() *Release {
	if p.Review.CompareWith != "" || len(p.Releases) == 0 {
		return p.FindRelease(p.Review.CompareWith)
	}
	return &p.Releases[len(p.Releases)-1]
}

// AddRelease appends a release, which becomes the one that results are compared with.
func (p *Project) AddRelease(r Release) (*Project, error) {
	next := p.Clone()
	next.Releases, next.Review.CompareWith = append(slices.Clip(p.Releases), r), ""
	return next.settle()
}

// DeleteRelease removes a release.
func (p *Project) DeleteRelease(name string) (*Project, error) {
	next := p.Clone()
	next.Releases = slices.DeleteFunc(slices.Clone(p.Releases), func(r Release) bool { return r.Name == name })
	if next.Review.CompareWith == name {
		next.Review.CompareWith = ""
	}
	return next.settle()
}

func (p *Project) checkReleases() error {
	seen := index{}
	for i, r := range p.Releases {
		if err := seen.add(r.Name, i); err != nil {
			return fmt.Errorf("release %q: %w", r.Name, err)
		}
		for _, a := range r.Analyses {
			if err := a.check(); err != nil {
				return fmt.Errorf("release %q, analysis %q: %w", r.Name, a.Analysis.Name, err)
			}
		}
	}
	if name := p.Review.CompareWith; name != "" && !seen.has(name) {
		return fmt.Errorf(`"compare_with" names the release %q, which the project does not have`, name)
	}
	if !(p.Review.Threshold() >= 0) {
		return fmt.Errorf(`"large_revision" is %g, and cannot be negative`, p.Review.Threshold())
	}
	return nil
}

func (a Released) check() error {
	if a.Analysis.Spec == nil {
		return errNoKind
	}
	for _, s := range slices.Concat(a.Inputs, a.Results) {
		if err := checkValues(s.Series); err != nil {
			return fmt.Errorf("series %q: %w", s.Name, err)
		}
	}
	return nil
}

// followInReleases renames within the releases of next. If a release holds something since deleted
// under the new name, the two trade names, so that neither is lost.
func (r renaming) followInReleases(next *Project) error {
	back := renaming{r.resolver, r.to, r.from, r.ofAnalysis}
	input := func(name string) string {
		if name == r.to {
			return back.input(name)
		}
		return r.input(name)
	}
	next.Releases = slices.Clone(next.Releases)
	for i := range next.Releases {
		analyses := slices.Clone(next.Releases[i].Analyses)
		next.Releases[i].Analyses = analyses
		for k := range analyses {
			a := &analyses[k].Analysis
			if isAnalysis := a.Spec.Kind() != report.FormulaKind; isAnalysis == r.ofAnalysis {
				a.Name = r.traded(a.Name)
			}
			analyses[k].Results = slices.Clone(analyses[k].Results)
			for i := range analyses[k].Results {
				analyses[k].Results[i].Name = r.key(a, analyses[k].Results[i].Name)
			}
			if err := analyses[k].renameInputs(input); err != nil {
				return err
			}
		}
	}
	return nil
}

// traded gives the new name for the old one, and the old for the new.
func (r renaming) traded(name string) string {
	switch name {
	case r.from:
		return r.to
	case r.to:
		return r.from
	}
	return name
}

func (a *Released) renameInputs(rename func(string) string) (err error) {
	renamed := map[string]string{}
	for _, s := range a.Inputs {
		if name := rename(s.Name); name != s.Name {
			renamed[s.Name] = name
		}
	}
	if len(renamed) == 0 {
		return nil
	}
	a.Inputs = slices.Clone(a.Inputs)
	for i, s := range a.Inputs {
		a.Inputs[i].Name = cmp.Or(renamed[s.Name], s.Name)
	}
	a.renameCoefficients(renamed)
	a.Analysis.Spec, err = kind.Renamed(a.Analysis.Spec, func(use option.Use) string {
		if use.IsAnalysis {
			return use.Name
		}
		return cmp.Or(renamed[use.Name], use.Name)
	})
	return err
}

// renameCoefficients takes the new names of inputs by their old ones.
func (a *Released) renameCoefficients(inputs map[string]string) {
	nameOf := kinds.Of(a.Analysis.Spec).CoefficientName
	if nameOf == nil {
		return
	}
	renamed := map[string]string{}
	for from, to := range inputs {
		renamed[nameOf(from)] = nameOf(to)
	}
	a.Coefficients = slices.Clone(a.Coefficients)
	for i, c := range a.Coefficients {
		a.Coefficients[i].Name = cmp.Or(renamed[c.Name], c.Name)
	}
}
