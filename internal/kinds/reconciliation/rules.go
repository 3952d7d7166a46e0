package reconciliation

import (
	"fmt"
	"math"
	"slices"

	"benchdesk/core/bench/reconcile"
	"benchdesk/core/series"
	"benchdesk/internal/formula"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// rule is a sum or an identity. One that has a total is its parts less that total, which is its first term.
type rule struct {
	reconcile.Identity
	hasTotal bool
	// text is an identity as it was typed, and "" for a sum.
	text string
}

func (u rule) total() int { return u.Terms[0].Series }

func (u rule) isEquality() bool { return u.Relation == reconcile.Equal }

// place is that of a series in names, to which it is added if it is new.
func (r *run) place(name string) int {
	if _, known := r.places[name]; !known {
		r.places[name] = len(r.names)
		r.names = append(r.names, name)
	}
	return r.places[name]
}

func (r *run) readSums() error {
	for _, row := range r.spec.Totals {
		if row.isBlank() {
			continue
		}
		sum := reconcile.Sum{Total: r.place(row.Total)}
		for _, part := range row.Parts {
			switch {
			case part == row.Total:
				return totalsOption.Errorf("%q is among its own parts", part)
			case slices.Contains(sum.Parts, r.place(part)):
				return totalsOption.Errorf("%q is listed twice among the parts of %q", part, row.Total)
			}
			sum.Parts = append(sum.Parts, r.place(part))
		}
		r.problem.Sums = append(r.problem.Sums, sum)
	}
	for _, id := range r.problem.Constraints() {
		r.rules = append(r.rules, rule{Identity: id, hasTotal: true})
	}
	return nil
}

var relations = map[formula.Relation]reconcile.Relation{
	formula.Equal: reconcile.Equal, formula.AtMost: reconcile.AtMost, formula.AtLeast: reconcile.AtLeast,
}

func (r *run) readIdentities() error {
	for _, text := range r.spec.Identities {
		read, err := formula.ParseIdentity(text)
		if err != nil {
			return identitiesOption.Wrap(err)
		}
		u, sign := rule{hasTotal: read.Total != "" && len(read.Terms) > 1, text: text}, 1.0
		if u.hasTotal {
			sign = -1
		}
		u.Relation, u.Constant = relations[read.Relation], sign*read.Constant
		for _, term := range read.Terms {
			u.Terms = append(u.Terms, reconcile.Term{Series: r.place(term.Name), Weight: sign * term.Weight})
		}
		r.rules = append(r.rules, u)
		r.problem.Identities = append(r.problem.Identities, u.Identity)
	}
	r.problem.NonNegative = nonNegativeOption.Of(r.spec.NonNegative)
	return nil
}

// equalities lists the places of the rules that are no inequalities.
func (r *run) equalities() []int {
	var list []int
	for k, u := range r.rules {
		if u.isEquality() {
			list = append(list, k)
		}
	}
	return list
}

// ruleName is the total of a rule, numbered if that has several, or else the rule's text.
func (r *run) ruleName(k int) string {
	const longest = 80
	u := r.rules[k]
	if !u.hasTotal {
		return words.Shorten(u.text, longest)
	}
	for other, v := range r.rules {
		if other != k && v.hasTotal && v.total() == u.total() {
			return fmt.Sprintf("%s (sum %d)", r.names[u.total()], k+1)
		}
	}
	return r.names[u.total()]
}

// gap is a total less its parts, or else the right side of a rule less its left.
func (r *run) gap(u rule, values []series.Series) series.Series {
	gap := series.Constant(r.span, u.Constant)
	for _, term := range u.Terms {
		for t, x := range values[term.Series].Values {
			gap.Values[t] -= term.Weight * x
		}
	}
	return gap
}

// size is what a gap is set against: the total, or else the mean size of the two sides.
func (r *run) size(u rule, values []series.Series) series.Series {
	if u.hasTotal {
		return values[u.total()]
	}
	size := series.Constant(r.span, math.Abs(u.Constant)/2)
	for _, term := range u.Terms {
		for t, x := range values[term.Series].Values {
			size.Values[t] += math.Abs(term.Weight*x) / 2
		}
	}
	return size
}

// check is an equality as a workbook tests it: solved for its first series.
func (r *run) check(u rule) report.Sum {
	first := u.Terms[0]
	sum := report.Sum{Total: r.names[first.Series], Constant: u.Constant / first.Weight}
	for _, term := range u.Terms[1:] {
		sum.Parts = append(sum.Parts, r.names[term.Series])
		if u.text != "" {
			sum.Weights = append(sum.Weights, -term.Weight/first.Weight)
		}
	}
	return sum
}
