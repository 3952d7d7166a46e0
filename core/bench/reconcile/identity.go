package reconcile

import (
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
)

// Relation is how the sum of an identity's terms stands to its constant.
type Relation int

// The relations.
const (
	Equal Relation = iota
	AtMost
	AtLeast
)

// Term is a place in Problem.Series, with a weight that is not zero.
type Term struct {
	Series int
	Weight float64
}

// Identity is a linear constraint that holds in every period. An inequality of one term is a bound.
type Identity struct {
	Terms    []Term
	Relation Relation
	Constant float64
}

// Total is what a series must sum to over a kept span.
type Total struct {
	// Sum is NaN if the series has no total there.
	Sum float64
	// Alterability above 0 lets the total move, as if it were a value with that alterability. It needs Raking.
	Alterability float64
}

// Cell is one value: a place in Problem.Series, and a period.
type Cell struct {
	Series int
	Period series.Period
}

// Constraints lists the Sums, each as its parts less its total, and then the Identities.
func (p Problem) Constraints() []Identity {
	list := make([]Identity, 0, len(p.Sums)+len(p.Identities))
	for _, sum := range p.Sums {
		terms := []Term{{sum.Total, -1}}
		for _, part := range sum.Parts {
			terms = append(terms, Term{part, 1})
		}
		list = append(list, Identity{Terms: terms})
	}
	return append(list, p.Identities...)
}

func (id Identity) isBound() bool { return id.Relation != Equal && len(id.Terms) == 1 }

// normalised has a largest weight of 1, which lets one threshold serve every pivot. unit is what it was divided by.
func (id Identity) normalised() (scaled Identity, unit float64) {
	for _, term := range id.Terms {
		unit = max(unit, math.Abs(term.Weight))
	}
	scaled = Identity{Relation: id.Relation, Constant: id.Constant / unit}
	for _, term := range id.Terms {
		scaled.Terms = append(scaled.Terms, Term{term.Series, term.Weight / unit})
	}
	return scaled, unit
}

func (p Problem) validateConstraints() error {
	for k, id := range p.Constraints() {
		var members []int
		sound := id.Terms != nil && !isNotFinite(id.Constant) && id.Relation >= Equal && id.Relation <= AtLeast
		for _, term := range id.Terms {
			members = append(members, term.Series)
			sound = sound && term.Weight != 0 && !isNotFinite(term.Weight)
		}
		if !sound {
			return fmt.Errorf("sum %d needs a relation, and terms with weights that are numbers other than 0", k+1)
		}
		slices.Sort(members)
		unknown := members[0] < 0 || members[len(members)-1] >= len(p.Series)
		if unknown || len(slices.Compact(members)) < len(id.Terms) {
			return fmt.Errorf("sum %d names a series twice, or one that does not exist", k+1)
		}
	}
	return nil
}

func (p Problem) validateFreedoms() error {
	for cell, c := range p.ByPeriod {
		if c < 0 || isNotFinite(c) {
			return fmt.Errorf("series %d has the alterability %g in %s", cell.Series+1, c, cell.Period)
		}
	}
	if p.Totals == nil {
		return nil
	}
	lacksSeries := func(totals []Total) bool { return len(totals) != len(p.Series) }
	if p.Settle || len(p.Totals) != len(p.Kept) || slices.ContainsFunc(p.Totals, lacksSeries) {
		return fmt.Errorf("totals are needed for each of %d series in each of %d kept spans, and are not settled",
			len(p.Series), len(p.Kept))
	}
	for _, total := range slices.Concat(p.Totals...) {
		c := total.Alterability
		if math.IsInf(total.Sum, 0) || c < 0 || isNotFinite(c) || c > 0 && p.Method != Raking {
			return fmt.Errorf("a total of %g cannot have the alterability %g with this method", total.Sum, c)
		}
	}
	return nil
}

func (t Total) variance() float64 { return t.Alterability * math.Abs(t.Sum) }

// isExact is false for no total, whose variance is NaN.
func (t Total) isExact() bool { return t.variance() == 0 }

// limit is one side of the range of a series.
type limit struct {
	value float64
	// constraint is the place of the identity that sets it, or nonNegative.
	constraint int
}

const nonNegative = -1

// limits gives the tightest lower and upper bound of each series.
func (p Problem) limits() (lower, upper []limit) {
	lower = slices.Repeat([]limit{{math.Inf(-1), nonNegative}}, len(p.Series))
	upper = slices.Repeat([]limit{{math.Inf(1), nonNegative}}, len(p.Series))
	for i := 0; p.NonNegative && i < len(lower); i++ {
		lower[i].value = 0
	}
	for k, id := range p.Identities {
		if !id.isBound() {
			continue
		}
		i, weight := id.Terms[0].Series, id.Terms[0].Weight
		bound := limit{id.Constant / weight, len(p.Sums) + k}
		switch fromAbove := (id.Relation == AtMost) == (weight > 0); {
		case fromAbove && bound.value < upper[i].value:
			upper[i] = bound
		case !fromAbove && bound.value > lower[i].value:
			lower[i] = bound
		}
	}
	return lower, upper
}
