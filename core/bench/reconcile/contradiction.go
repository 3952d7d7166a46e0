package reconcile

import (
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
)

// tolerance is the gap, as a share of the absolute values in it, that is put down to rounding.
const tolerance = 1e-9

// Contradiction is constraints that cannot hold together.
type Contradiction struct {
	// Span is one period, or a kept span.
	Span series.Span
	// Sums and Against are places in Problem.Constraints. The totals of Sums are too high for those of
	// Against or, if there are none, for the values that cannot move. Sums may be empty instead.
	Sums, Against []int
	// Kept lists the series whose kept totals take part.
	Kept []int
	// Bounded is set if bounds or inequalities take part. Sums then lists all the constraints, and NonNegative
	// the series that may not go below zero. Without any one of them the rest could hold, unless there are thousands.
	Bounded     bool
	NonNegative []int
	// Gap is the positive amount by which they disagree.
	Gap float64
}

// Contradictions is the error of a problem without a solution, in the order of time.
type Contradictions []Contradiction

func (c Contradictions) Error() string {
	return fmt.Sprintf("the constraints contradict each other by %g in %s", c[0].Gap, c[0].Span)
}

func (c Contradictions) orNil() error {
	if len(c) == 0 {
		return nil
	}
	return c
}

// withPositiveGap swaps the two sides of a contradiction if its gap is negative.
func (c Contradiction) withPositiveGap() Contradiction {
	if c.Gap < 0 {
		c.Sums, c.Against, c.Gap = c.Against, c.Sums, -c.Gap
	}
	return c
}

// contradictionsIn finds the redundant rows whose gaps do not follow from those of the others.
func (t *table) contradictionsIn(blocks []*block) error {
	var found Contradictions
	for _, b := range blocks {
		for _, z := range b.redundant.combinations {
			size := 0.0
			for _, a := range z {
				size += math.Abs(a.coefficient) * b.sizes[a.row]
			}
			if math.Abs(dot(z, b.gaps)) > tolerance*size {
				found = append(found, t.describe(b, z))
			}
		}
	}
	return found.orNil()
}

func (t *table) describe(b *block, combination []term) Contradiction {
	c := Contradiction{Span: b.span, Gap: dot(combination, b.gaps)}
	for _, a := range combination {
		switch place, isTotal := b.meaning(a.row); {
		case isTotal:
			c.Kept = append(c.Kept, place)
		case a.coefficient > 0:
			c.Sums = append(c.Sums, place)
		default:
			c.Against = append(c.Against, place)
		}
	}
	for _, list := range []*[]int{&c.Sums, &c.Against, &c.Kept} {
		slices.Sort(*list)
		*list = slices.Compact(*list)
	}
	if len(combination) == 1 {
		c.Gap *= t.units[c.Sums[0]]
	}
	return c.withPositiveGap()
}

// contradictionsOverTime finds the equalities that the exact totals themselves do not meet,
// and the totals of series that cannot move to meet them.
func (t *table) contradictionsOverTime() error {
	var found Contradictions
	for year, span := range t.Kept {
		span = span.In(t.start.Freq)
		first := span.From.Sub(t.start) * t.count
		totals, sizes := make([]float64, t.count), make([]float64, t.count)
		lacks, moves := make([]float64, t.count), make([]bool, t.count)
		for c, x := range t.targets[first:][:span.Len()*t.count] {
			i := c % t.count
			totals[i] += x
			sizes[i] += math.Abs(x)
			lacks[i] += x - t.values[first+c]
			moves[i] = moves[i] || t.scales[first+c] > 0
		}
		for _, i := range t.totalled(year, Total.isExact) {
			if !moves[i] && math.Abs(lacks[i]) > tolerance*sizes[i] {
				found = append(found, Contradiction{Span: span, Kept: []int{i}, Gap: math.Abs(lacks[i])})
			}
		}
		for _, k := range t.equalities {
			c := Contradiction{Span: span, Sums: []int{k}, Gap: t.constraints[k].Constant * float64(span.Len())}
			size, determined := math.Abs(c.Gap), true
			for _, term := range t.constraints[k].Terms {
				c.Gap -= term.Weight * totals[term.Series]
				c.Kept = append(c.Kept, term.Series)
				size += math.Abs(term.Weight) * sizes[term.Series]
				determined = determined && t.total(year, term.Series).isExact()
			}
			if determined && math.Abs(c.Gap) > tolerance*size {
				c.Gap *= t.units[k]
				found = append(found, c.withPositiveGap())
			}
		}
	}
	return found.orNil()
}
