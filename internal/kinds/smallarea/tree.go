package smallarea

import (
	"fmt"
	"slices"
	"strings"

	"benchdesk/core/bench/areas"
	"benchdesk/core/survey"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/companion"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/surveymodel"
)

// area is an area or a group of areas, at any stage.
type area struct {
	name string
	// estimate, stdError and size name its series. A group has none: its sample is that of its members.
	estimate, stdError, size string
	// own is the fit of the survey analysis that models it, if one does.
	own *survey.Fit

	parent  *area
	members []*area
	// stage counts from 1, and place is its index in the list of all areas.
	stage, place int

	sample areas.Sample
	model  survey.Model
	// fitKey identifies all that its parameters depend on.
	fitKey string
}

func (a *area) isGroup() bool { return a.estimate == "" }

// areaTree arranges the areas of a specification under their total.
type areaTree struct {
	spec *Spec
	// listed is every series that the specification gives for an area.
	listed []string
	top    area
	// all is stage by stage once the tree is built, and groups follows its order.
	all    []*area
	groups []areas.Group
}

func arrangeAreas(j *kind.Job, s *Spec) (*areaTree, error) {
	t := &areaTree{spec: s, listed: slices.Clone(s.Estimates), top: area{name: "Total", place: areas.Top}}
	for _, g := range s.Groups {
		t.listed = append(t.listed, g.Members...)
	}
	for _, split := range s.Splits {
		t.listed = append(append(t.listed, split.Area), split.Parts...)
	}
	own := map[string]*area{}
	for _, result := range j.Upstream {
		fitted, ok := result.Model.(surveymodel.Fitted)
		model := fitted.Spec
		switch {
		case !ok:
			return nil, option.Errorf("areas", "%q is not a survey model", result.Name)
		case len(model.Waves) > 1:
			return nil, option.Errorf("areas", "%q has several waves, but an area needs one series of direct estimates", result.Name)
		case own[model.Waves[0].Estimate] != nil:
			return nil, option.Errorf("areas", "%q and %q model the same estimates", own[model.Waves[0].Estimate].name, result.Name)
		}
		estimate := model.Waves[0].Estimate
		own[estimate], t.listed = &area{name: result.Name, own: fitted.Fit}, append(t.listed, estimate)
	}
	for _, name := range companion.Owners(t.listed) {
		a := own[name]
		if a == nil {
			a = &area{name: name}
		}
		a.estimate, a.stdError, a.size = name, companion.StdError.Of(name, t.listed), companion.LabourForce.Of(name, t.listed)
		if name != s.Total {
			t.all = append(t.all, a)
		}
	}
	if len(t.all) == 0 {
		return nil, option.Errorf("estimates", "choose the areas' direct estimates, together with their standard errors if you have them")
	}
	for _, step := range []func() error{t.split, t.groupByHand, t.groupByRule, t.nestGroups, t.order} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (t *areaTree) find(match func(*area) bool) *area {
	if i := slices.IndexFunc(t.all, match); i >= 0 {
		return t.all[i]
	}
	return nil
}

func (t *areaTree) withEstimate(name string) *area {
	return t.find(func(a *area) bool { return a.estimate == name })
}

// group returns the group of this name, which it makes if need be.
func (t *areaTree) group(name string) *area {
	g := t.find(func(a *area) bool { return a.isGroup() && a.name == name })
	if g == nil {
		g = &area{name: name}
		t.all = append(t.all, g)
	}
	return g
}

// adopt puts the areas with these estimates under a parent. Standard errors and the like are passed over.
func (t *areaTree) adopt(key string, parent *area, estimates []string) error {
	for _, name := range estimates {
		a := t.withEstimate(name)
		if a == nil {
			continue
		}
		if a.parent != nil && a.parent != parent {
			return option.Errorf(key, "%q is in both %q and %q", name, a.parent.name, parent.name)
		}
		a.parent = parent
	}
	return nil
}

func (t *areaTree) split() error {
	for _, split := range t.spec.Splits {
		whole := t.withEstimate(split.Area)
		if whole == nil {
			return option.Errorf("splits", "%q is not an area's direct estimates", split.Area)
		}
		if len(companion.Owners(split.Parts)) < 2 {
			return option.Errorf("splits", "%q needs two or more parts, which together cover it", split.Area)
		}
		if err := t.adopt("splits", whole, split.Parts); err != nil {
			return err
		}
	}
	return nil
}

func (t *areaTree) groupByHand() error {
	for _, g := range t.spec.Groups {
		if err := t.adopt("groups", t.group(strings.TrimSpace(g.Name)), g.Members); err != nil {
			return err
		}
	}
	return nil
}

// groupByRule places the areas that have not been placed by hand.
func (t *areaTree) groupByRule() error {
	for _, a := range t.all {
		if a.parent != nil || a.isGroup() {
			continue
		}
		switch t.spec.Grouping {
		case USDivisions:
			division := censusDivision(a.estimate)
			if division == "" {
				return option.Errorf("grouping", "%q is not the name or postal code of a US state: untick it, or give it a group under Stages", a.estimate)
			}
			a.parent = t.group(division)
		case NamePrefix:
			if !strings.ContainsAny(a.estimate, ":/") {
				return option.Errorf("grouping", "%q does not start with a group, as \"Pacific: Alaska\" does: rename it, or give it a group under Stages", a.estimate)
			}
			for member, name := a, a.estimate; strings.ContainsAny(name, ":/"); member = member.parent {
				name = strings.TrimSpace(name[:strings.LastIndexAny(name, ":/")])
				member.parent = t.group(name)
			}
		}
	}
	if t.spec.Grouping == USDivisions {
		slices.SortStableFunc(t.all, func(a, b *area) int { return censusOrder(a.name) - censusOrder(b.name) })
	}
	return nil
}

func (t *areaTree) nestGroups() error {
	for _, g := range t.spec.Groups {
		if within := strings.TrimSpace(g.Within); within != "" {
			t.group(strings.TrimSpace(g.Name)).parent = t.group(within)
		}
	}
	return nil
}

// order lists the areas from the top down, and checks that they make a tree.
func (t *areaTree) order() error {
	named := map[string]bool{}
	for _, a := range t.all {
		if named[a.name] {
			return option.Errorf("groups", "two areas or groups are called %q: to benchmark parts to an area, list it under Split areas", a.name)
		}
		if named[a.name] = true; a.parent == nil {
			a.parent = &t.top
		}
		a.parent.members = append(a.parent.members, a)
	}
	ordered := []*area{&t.top}
	for i := 0; i < len(ordered); i++ {
		parent := ordered[i]
		group := areas.Group{Parent: parent.place}
		for _, a := range parent.members {
			a.stage, a.place = parent.stage+1, len(ordered)-1
			ordered, group.Members = append(ordered, a), append(group.Members, a.place)
		}
		if group.Members != nil {
			t.groups = append(t.groups, group)
		} else if i > 0 && parent.isGroup() {
			return option.Errorf("groups", "the group %q has no areas", parent.name)
		}
	}
	if lost := t.find(func(a *area) bool { return a.stage == 0 }); lost != nil {
		return fmt.Errorf("the groups or split areas around %q lie within each other in a circle", lost.name)
	}
	if t.all = ordered[1:]; len(t.top.members) < 2 && t.spec.Total == "" {
		return option.Errorf("estimates", "benchmarking needs two or more areas or groups under the total")
	}
	return nil
}

func (t *areaTree) stages() int { return t.all[len(t.all)-1].stage }

func (t *areaTree) atStage(stage int) []*area {
	return slices.DeleteFunc(slices.Clone(t.all), func(a *area) bool { return a.stage != stage })
}

// parentOf is the area that a group is benchmarked to.
func (t *areaTree) parentOf(group int) *area { return t.all[t.groups[group].Members[0]].parent }
