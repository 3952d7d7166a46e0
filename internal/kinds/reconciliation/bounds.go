package reconciliation

import (
	"fmt"
	"strings"

	"benchdesk/core/bench/reconcile"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

var boundsPage = kind.Page{ID: "bounds", Group: "Checks", Title: "Bounds",
	Help: "A bound or inequality binds where the result has been moved right up to it. " +
		"A value that is fixed or zero stays as it is, even beyond its bound."}

// contact is the periods in which a bound or inequality binds, and those in which it is broken.
type contact struct {
	name            string
	binding, broken []series.Period
}

func (r *run) contacts() []contact {
	var list []contact
	add := func(name string, u rule) {
		if c := r.contact(name, u); c.binding != nil || c.broken != nil {
			list = append(list, c)
		}
	}
	for k, u := range r.rules {
		if !u.isEquality() {
			add(r.ruleName(k), u)
		}
	}
	for i := 0; r.problem.NonNegative && i < len(r.names); i++ {
		bound := reconcile.Identity{Terms: []reconcile.Term{{Series: i, Weight: 1}}, Relation: reconcile.AtLeast}
		add(r.names[i]+" >= 0", rule{Identity: bound})
	}
	return list
}

func (r *run) contact(name string, u rule) contact {
	const rounding = 1e-9
	c := contact{name: name}
	before, after := r.gap(u, r.problem.Series), r.gap(u, r.results)
	for t, size := range r.size(u, r.problem.Series).Values {
		room := after.Values[t]
		if u.Relation == reconcile.AtLeast {
			room = -room
		}
		switch {
		case room < -rounding*size:
			c.broken = append(c.broken, r.span.From.Add(t))
		case room <= rounding*size && before.Values[t] != after.Values[t]:
			c.binding = append(c.binding, r.span.From.Add(t))
		}
	}
	return c
}

// judgeBounds says which bounds bind, and warns of those that a fixed value breaks.
func (r *run) judgeBounds() {
	contacts := r.contacts()
	if contacts == nil {
		return
	}
	var binding, broken []string
	for _, c := range contacts {
		if c.binding != nil {
			binding = append(binding, c.name+" in "+series.Describe(c.binding))
		}
		if c.broken != nil {
			broken = append(broken, c.name+" in "+series.Describe(c.broken))
		}
	}
	if binding != nil {
		r.Report.Add(report.Message{View: boundsPage.ID, Text: "These bounds bind: " + firstFew(binding) + "."})
	}
	if broken != nil {
		r.Report.Add(report.Message{
			Level: report.Warning, Cause: report.BrokenTotals, View: boundsPage.ID, Option: alterabilityOption.Key,
			Text: "Values that are fixed or zero break their bounds: " + firstFew(broken) + ".",
		})
	}
	r.TableView(boundsPage, func() []report.Table {
		names, binds, breaks := report.Texts("Bound"), report.Texts("Binds in"), report.Texts("Broken in")
		for _, c := range contacts {
			names.Text = append(names.Text, c.name)
			binds.Text = append(binds.Text, series.Describe(c.binding))
			breaks.Text = append(breaks.Text, series.Describe(c.broken))
		}
		return []report.Table{{Columns: []report.Column{names, binds, breaks}}}
	})
}

// firstFew joins findings, and cuts a long list short.
func firstFew(findings []string) string {
	const most = 3
	if len(findings) > most+1 {
		findings = append(findings[:most:most], fmt.Sprintf("and %d more", len(findings)-most))
	}
	return strings.Join(findings, "; ")
}

// explainAny lists what cannot hold together, for a contradiction that is not simply one among sums.
func (r *run) explainAny(c reconcile.Contradiction, rules []int) error {
	const mostRules = 8
	var members []string
	for _, k := range rules[:min(len(rules), mostRules)] {
		if u := r.rules[k]; u.text == "" {
			members = append(members, fmt.Sprintf("the sum for %q", r.ruleName(k)))
		} else {
			members = append(members, words.Shorten(u.text, 120))
		}
	}
	if len(rules) > mostRules {
		members = append(members, fmt.Sprintf("%d more sums and identities", len(rules)-mostRules))
	}
	if c.Kept != nil {
		members = append(members, "the annual totals of "+r.named(c.Kept))
	}
	if c.NonNegative != nil {
		members = append(members, "no negative values in "+r.named(c.NonNegative))
	}
	about := identitiesOption
	if r.spec.Identities == nil {
		about = totalsOption
	}
	fix := r.letFollow(r.totalsOf(rules), c.Kept)
	return about.Errorf("the constraints contradict each other. In %s these cannot all hold, with the values that are "+
		"fixed or zero: %s. They miss by %s. Correct the data, or give one of them up",
		r.spanName(c.Span), strings.Join(members, "; "), words.Rounded(c.Gap, 6)).WithFix(fix)
}
