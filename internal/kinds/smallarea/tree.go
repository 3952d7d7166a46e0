package smallarea

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"benchdesk/core/bench/areas"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/companion"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/internal/stats/surveyfit"
	"benchdesk/internal/words"
)

// area is an area or a group of areas, at any stage.
type area struct {
	name string
	// estimate, stdError and size name its series. A group has none: its sample is that of its members.
	estimate, stdError, size string
	// auxiliary is the series that is tagged as its own. A group has one if all its members do.
	auxiliary string
	// waves are set if it is listed as a rotating panel.
	waves []surveymodel.Wave
	// own is the fit of the survey analysis that models it, if one does.
	own *survey.Fit

	parent  *area
	members []*area
	// stage counts from 1, and place is its index in the list of all areas.
	stage, place int

	// outliers are those that it has besides the shared ones.
	outliers []surveymodel.Outlier

	sample areas.Sample
	model  survey.Model
	// fitKey identifies all that its parameters depend on.
	fitKey string
	// kept holds its parameters if they come from a release.
	kept []float64
	// predictions are set once its filter has given them.
	predictions *surveyfit.Predictions
	// fixingLoss is the log-likelihood that fixed parameters cost it.
	fixingLoss float64
}

func (a *area) isGroup() bool { return a.estimate == "" }

// surveyedParts is the area itself, or for a group the areas in it that have estimates of their own.
func (a *area) surveyedParts() []*area {
	if !a.isGroup() {
		return []*area{a}
	}
	var parts []*area
	for _, member := range a.members {
		parts = append(parts, member.surveyedParts()...)
	}
	return parts
}

// tree arranges the areas of a specification under their total.
type tree struct {
	spec *Spec
	// listed is every series that the specification gives for an area.
	listed []string
	top    area
	// all is stage by stage once the tree is built, and groups follows its order.
	all    []*area
	groups []areas.Group
}

func newTree(s *Spec, upstream []kind.Upstream) (*tree, error) {
	t := &tree{spec: s, listed: slices.Clone(s.Estimates), top: area{name: "Total", place: areas.Top}}
	for _, g := range s.Groups {
		t.listed = append(t.listed, g.Members...)
	}
	for _, split := range s.Splits {
		t.listed = append(t.listed, split.Area)
		t.listed = append(t.listed, split.Parts...)
	}
	if err := t.listAreas(upstream); err != nil {
		return nil, err
	}
	for _, step := range []func() error{t.split, t.groupByHand, t.groupByRule, t.nestGroups, t.link, t.order} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// listAreas makes an area of each series of direct estimates, with its companions and any model of its own.
func (t *tree) listAreas(upstream []kind.Upstream) error {
	own := map[string]*area{}
	for _, result := range upstream {
		fitted, ok := result.Model.(surveymodel.Fitted)
		if !ok {
			return ownModelsOption.Errorf("%q is not a survey model", result.Name)
		}
		if fitted.Spec.Benchmarks != "" {
			return ownModelsOption.Errorf("%q has annual benchmarks, which an area cannot meet besides its total",
				result.Name)
		}
		estimate := fitted.Spec.Waves[0].Estimate
		if other := own[estimate]; other != nil {
			return ownModelsOption.Errorf("%q and %q model the same estimates", other.name, result.Name)
		}
		own[estimate] = &area{name: result.Name, own: fitted.Fit}
		t.listed = append(t.listed, estimate)
	}
	var err error
	t.all, err = t.surveyedAreas(own)
	if err != nil {
		return err
	}
	for _, a := range t.all {
		if modelled := own[a.estimate]; modelled != nil {
			a.name, a.own, a.auxiliary = modelled.name, modelled.own, ""
		}
	}
	if len(t.all) == 0 {
		return estimatesOption.Errorf("choose the areas' direct estimates, " +
			"together with their standard errors if you have them")
	}
	return nil
}

func (t *tree) find(match func(*area) bool) *area {
	if i := slices.IndexFunc(t.all, match); i >= 0 {
		return t.all[i]
	}
	return nil
}

func (t *tree) withEstimate(name string) *area {
	return t.find(func(a *area) bool { return a.estimate == name })
}

// group returns the group of this name, which it makes if need be.
func (t *tree) group(name string) *area {
	g := t.find(func(a *area) bool { return a.isGroup() && a.name == name })
	if g == nil {
		g = &area{name: name}
		t.all = append(t.all, g)
	}
	return g
}

// adopt puts the areas with these estimates under a parent. Standard errors and the like are passed over.
func (t *tree) adopt(from option.About, parent *area, estimates []string) error {
	for _, name := range estimates {
		a := t.withEstimate(name)
		if a == nil {
			continue
		}
		if a.parent != nil && a.parent != parent {
			return from.Errorf("%q is in both %q and %q", name, a.parent.name, parent.name)
		}
		a.parent = parent
	}
	return nil
}

func (t *tree) split() error {
	for _, split := range t.spec.Splits {
		whole := t.withEstimate(split.Area)
		if whole == nil {
			return splitsOption.Errorf("%q is not an area's direct estimates", split.Area)
		}
		if len(companion.Owners(split.Parts)) < 2 {
			return splitsOption.Errorf("%q needs two or more parts, which together cover it", split.Area)
		}
		if err := t.adopt(splitsOption, whole, split.Parts); err != nil {
			return err
		}
	}
	return nil
}

func (t *tree) groupByHand() error {
	for _, g := range t.spec.Groups {
		if err := t.adopt(groupsOption, t.group(strings.TrimSpace(g.Name)), g.Members); err != nil {
			return err
		}
	}
	return nil
}

// groupByRule places the areas that have not been placed by hand.
func (t *tree) groupByRule() error {
	unplaced := t.where(func(a *area) bool { return a.parent == nil && !a.isGroup() })
	switch t.spec.Grouping {
	case usDivisions:
		return t.groupByDivision(unplaced)
	case namePrefix:
		return t.groupByPrefix(unplaced)
	}
	return nil
}

func (t *tree) groupByDivision(states []*area) error {
	for _, a := range states {
		division := censusDivision(a.estimate)
		if division == "" {
			return groupingOption.Errorf("%q is not the name or postal code of a US state: "+
				"untick it, or give it a group under Stages", a.estimate)
		}
		a.parent = t.group(division)
	}
	slices.SortStableFunc(t.all, func(a, b *area) int { return censusOrder(a.name) - censusOrder(b.name) })
	return nil
}

func (t *tree) groupByPrefix(list []*area) error {
	const separators = ":/"
	for _, a := range list {
		if !strings.ContainsAny(a.estimate, separators) {
			return groupingOption.Errorf(`%q does not start with a group, as "Pacific: Alaska" does: `+
				"rename it, or give it a group under Stages", a.estimate)
		}
		member, name := a, a.estimate
		for strings.ContainsAny(name, separators) {
			name = strings.TrimSpace(name[:strings.LastIndexAny(name, separators)])
			member.parent = t.group(name)
			member = member.parent
		}
	}
	return nil
}

func (t *tree) nestGroups() error {
	for _, g := range t.spec.Groups {
		if within := strings.TrimSpace(g.Within); within != "" {
			t.group(strings.TrimSpace(g.Name)).parent = t.group(within)
		}
	}
	return nil
}

// link makes each area a member of its parent, or of the total.
func (t *tree) link() error {
	named := map[string]bool{}
	for _, a := range t.all {
		if named[a.name] {
			return groupsOption.Errorf("two areas or groups are called %q: "+
				"to benchmark parts to an area, list it under Split areas", a.name)
		}
		named[a.name] = true
		a.parent = cmp.Or(a.parent, &t.top)
		a.parent.members = append(a.parent.members, a)
	}
	return nil
}

// order lists the areas from the top down, and checks that they make a tree.
func (t *tree) order() error {
	ordered := []*area{&t.top}
	for i := 0; i < len(ordered); i++ {
		parent := ordered[i]
		group := areas.Group{Parent: parent.place}
		for _, a := range parent.members {
			a.stage = parent.stage + 1
			a.place = len(ordered) - 1
			ordered = append(ordered, a)
			group.Members = append(group.Members, a.place)
		}
		if group.Members != nil {
			t.groups = append(t.groups, group)
		} else if i > 0 && parent.isGroup() {
			return groupsOption.Errorf("the group %q has no areas", parent.name)
		}
	}
	if lost := t.find(func(a *area) bool { return a.stage == 0 }); lost != nil {
		return fmt.Errorf("the groups or split areas around %q lie within each other in a circle", lost.name)
	}
	t.all = ordered[1:]
	if len(t.top.members) < 2 && t.spec.Total == "" {
		return estimatesOption.Errorf("benchmarking needs two or more areas or groups under the total")
	}
	return nil
}

func (t *tree) stages() int { return t.all[len(t.all)-1].stage }

// where lists the areas that match, in order. It is nil if none does.
func (t *tree) where(match func(*area) bool) []*area {
	var list []*area
	for _, a := range t.all {
		if match(a) {
			list = append(list, a)
		}
	}
	return list
}

// parentOf is the area that a group is benchmarked to.
func (t *tree) parentOf(group int) *area { return t.all[t.groups[group].Members[0]].parent }

func namesOf(list []*area) []string {
	names := make([]string, len(list))
	for i, a := range list {
		names[i] = a.name
	}
	return names
}

func areaNames(list []*area) string { return words.QuotedList(namesOf(list)) }
