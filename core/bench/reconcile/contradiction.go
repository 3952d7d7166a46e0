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
	// Sums and Against are places in Problem.Sums. The totals of Sums are too high for those of
	// Against or, if there are none, for the values that cannot move. Sums may be empty instead.
	Sums, Against []int
	// Kept lists the series whose kept totals take part.
	Kept []int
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
		switch row := b.original[a.row]; {
		case row >= b.sumRows:
			c.Kept = append(c.Kept, row-b.sumRows)
		case a.coefficient > 0:
			c.Sums = append(c.Sums, row%len(t.Sums))
		default:
			c.Against = append(c.Against, row%len(t.Sums))
		}
	}
	for _, list := range []*[]int{&c.Sums, &c.Against, &c.Kept} {
		slices.Sort(*list)
		*list = slices.Compact(*list)
	}
	return c.withPositiveGap()
}

// contradictionsOverTime finds the sums that the kept totals themselves do not meet.
func (t *table) contradictionsOverTime() error {
	var found Contradictions
	for _, span := range t.Kept {
		span = span.In(t.start.Freq)
		totals, sizes := make([]float64, t.count), make([]float64, t.count)
		for c, x := range t.targets[span.From.Sub(t.start)*t.count:][:span.Len()*t.count] {
			totals[c%t.count] += x
			sizes[c%t.count] += math.Abs(x)
		}
		for k, sum := range t.Sums {
			gap, size := totals[sum.Total], sizes[sum.Total]
			for _, part := range sum.Parts {
				gap -= totals[part]
				size += sizes[part]
			}
			if math.Abs(gap) > tolerance*size {
				c := Contradiction{Span: span, Sums: []int{k}, Kept: append([]int{sum.Total}, sum.Parts...), Gap: gap}
				found = append(found, c.withPositiveGap())
			}
		}
	}
	return found.orNil()
}
