package smallarea

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"benchdesk/internal/kind/companion"
	"benchdesk/internal/kinds/surveymodel"
)

var (
	auxiliaryTags = companion.Tags{"aux", "auxiliary", "claims", "payroll", "payrolls"}
	waveName      = regexp.MustCompile(`(?i)^(.+?)[ _.:/,(\[-]+(?:w|wave|interview)[ _]?(\d{1,3})[)\]]?$`)
)

// mayHaveAuxiliary is quick enough for the form, and errs towards yes.
func (s *Spec) mayHaveAuxiliary() bool {
	lists := [][]string{s.Estimates}
	for _, g := range s.Groups {
		lists = append(lists, g.Members)
	}
	for _, split := range s.Splits {
		lists = append(lists, split.Parts)
	}
	names := strings.ToLower(strings.Join(slices.Concat(lists...), "\n"))
	return slices.ContainsFunc(auxiliaryTags, func(tag string) bool { return strings.Contains(names, tag) })
}

// surveyedAreas sorts the listed series into areas and their companions, by the tags in their names.
// modelled has those with a model of their own, by their estimates.
func (t *tree) surveyedAreas(modelled map[string]*area) ([]*area, error) {
	owners := slices.DeleteFunc(companion.Owners(t.listed), func(name string) bool { return name == t.spec.Total })
	list, err := t.gatherWaves(owners, modelled)
	if err != nil {
		return nil, err
	}
	taken := map[string]bool{}
	for _, a := range list {
		a.stdError = companion.StdError.Of(a.estimate, t.listed)
		a.size = companion.LabourForce.Of(a.name, t.listed)
		// A series with standard errors is a survey's, whatever its name.
		if name := auxiliaryTags.Of(a.name, owners); name != "" && companion.StdError.Of(name, t.listed) == "" {
			a.auxiliary = name
		}
		taken[a.size], taken[a.auxiliary] = true, true
	}
	return slices.DeleteFunc(list, func(a *area) bool { return taken[a.estimate] }), nil
}

// gatherWaves makes an area of each name, or of the waves that share one. The first wave stands for its panel.
func (t *tree) gatherWaves(names []string, modelled map[string]*area) (list []*area, err error) {
	panels, numbers := map[string]*area{}, map[string]int{}
	for _, name := range names {
		parts := waveName.FindStringSubmatch(name)
		if parts == nil || !panelsOption.Of(t.spec.RotatingPanels) {
			list = append(list, &area{name: name, estimate: name})
			continue
		}
		stem := parts[1]
		if slices.Contains(names, stem) {
			return nil, estimatesOption.Errorf("%q is ticked together with its waves, such as %q: "+
				"untick it, because the waves give the area's estimate", stem, name)
		}
		if panels[stem] == nil {
			panels[stem] = &area{name: stem}
			list = append(list, panels[stem])
		}
		numbers[name], _ = strconv.Atoi(parts[2]) // It has three digits at most.
		wave := surveymodel.Wave{Estimate: name, StdError: companion.StdError.Of(name, t.listed)}
		panels[stem].waves = append(panels[stem].waves, wave)
	}
	for _, a := range list {
		if len(a.waves) == 1 && modelled[a.waves[0].Estimate] != nil {
			a.estimate = a.waves[0].Estimate // Its own model names the other waves.
		} else if err := a.orderWaves(numbers); err != nil {
			return nil, err
		}
	}
	return list, nil
}

func (a *area) orderWaves(numbers map[string]int) error {
	if a.waves == nil {
		return nil
	}
	slices.SortFunc(a.waves, func(x, y surveymodel.Wave) int {
		return cmp.Compare(numbers[x.Estimate], numbers[y.Estimate])
	})
	a.estimate = a.waves[0].Estimate
	for j := range max(len(a.waves), 2) {
		if j == len(a.waves) || numbers[a.waves[j].Estimate] != j+1 {
			return estimatesOption.Errorf("the panel %q needs one series for wave %d: "+
				"tick every wave, numbered from 1", a.name, j+1)
		}
	}
	return nil
}

// surveySeries names an area's estimates and their standard errors: one pair, or one for each wave.
func (a *area) surveySeries() []surveymodel.Wave {
	if a.waves != nil {
		return a.waves
	}
	return []surveymodel.Wave{{Estimate: a.estimate, StdError: a.stdError}}
}

func (a *area) seriesNames() []string {
	names := []string{a.size, a.auxiliary}
	for _, w := range a.surveySeries() {
		names = append(names, w.Estimate, w.StdError)
	}
	return names
}

// stem is the name that its labour force and auxiliary series are tagged with.
func (a *area) stem() string {
	if a.waves != nil {
		return stemOf(a.estimate)
	}
	return a.estimate
}

// stemOf is a name without the number of a wave.
func stemOf(name string) string {
	if parts := waveName.FindStringSubmatch(name); parts != nil {
		return parts[1]
	}
	return name
}

func (a *area) lacksStdErrors() bool {
	lacks := func(w surveymodel.Wave) bool { return w.StdError == "" }
	return !a.isGroup() && a.own == nil && slices.ContainsFunc(a.surveySeries(), lacks)
}
