package reconcile

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"benchdesk/core/series"
)

// block is a kept span, or a period outside them. No constraint reaches from one block into another.
type block struct {
	*system
	redundant *redundancy
	factor    factor
	work      []float64
}

// newBlock has the equalities, and the totals that must be met exactly.
func (t *table) newBlock(span series.Span, year int) (*block, error) {
	s, err := t.shapeOf(span.Len(), t.equalities, t.totalled(year, Total.isExact))
	if err != nil {
		return nil, err
	}
	b := &block{system: t.newSystem(s, span, year), work: make([]float64, len(s.original))}
	b.redundant = s.redundancy(b.scales)
	return b, nil
}

// prepare makes and factorises the blocks. It looks for the simplest contradictions first, as they are the clearest.
func (t *table) prepare(ctx context.Context) error {
	periods := make([]*block, t.Series[0].Len())
	for i := range periods {
		b, err := t.newBlock(series.Span{From: t.start.Add(i), To: t.start.Add(i)}, noYear)
		if err != nil {
			return err
		}
		periods[i] = b
	}
	if err := t.contradictionsIn(periods); err != nil {
		return err
	}
	if err := t.contradictionsOverTime(); err != nil {
		return err
	}
	if err := t.joinKeptSpans(ctx, periods); err != nil {
		return err
	}
	if err := t.contradictionsIn(t.blocks); err != nil {
		return err
	}
	for _, b := range t.blocks {
		if err := ctx.Err(); err != nil {
			return err
		}
		b.shareRounding()
		b.factor = b.gram(b.scales)
		b.factor.decompose(func(row int, pivot float64) bool { return b.redundant.rows[row] || !(pivot > 0) })
	}
	return nil
}

// joinKeptSpans makes the table's blocks: one for each kept span, and the single periods between them.
func (t *table) joinKeptSpans(ctx context.Context, periods []*block) error {
	next := 0
	for year, span := range t.Kept {
		span = span.In(t.start.Freq)
		b, err := t.newBlock(span, year)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		t.blocks = append(t.blocks, periods[next:span.From.Sub(t.start)]...)
		t.blocks = append(t.blocks, b)
		next = span.To.Sub(t.start) + 1
	}
	t.blocks = append(t.blocks, periods[next:]...)
	return nil
}

// shareRounding spreads what redundant rows disagree by, which is within the tolerance, over the rows by their sizes.
// Otherwise all of it would fall on the row that is left out, which may be that of a very small series.
// With Z the combinations and M the sizes, it takes M Z (Z' M Z)⁻¹ Z' gaps from the gaps.
func (b *block) shareRounding() {
	combinations := b.redundant.combinations
	if len(combinations) == 0 {
		return
	}
	gram, misses := mat.NewSymDense(len(combinations), nil), mat.NewVecDense(len(combinations), nil)
	for i, z := range combinations {
		clear(b.work)
		for _, a := range z {
			b.work[a.row] = a.coefficient * b.sizes[a.row]
		}
		for j, other := range combinations[:i+1] {
			gram.SetSym(i, j, dot(other, b.work))
		}
		if gram.At(i, i) == 0 { // Rows of zeros agree exactly.
			gram.SetSym(i, i, 1)
		}
		misses.SetVec(i, dot(z, b.gaps))
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(gram) {
		return
	}
	_ = cholesky.SolveVecTo(misses, misses) // It only warns of the condition, and meetConstraints checks the outcome.
	for i, z := range combinations {
		for _, a := range z {
			b.gaps[a.row] -= a.coefficient * b.sizes[a.row] * misses.AtVec(i)
		}
	}
}

func dot(terms []term, x []float64) (sum float64) {
	for _, a := range terms {
		sum += a.coefficient * x[a.row]
	}
	return sum
}

// subtractRows takes A S u from the work vector.
func (b *block) subtractRows(u []float64) {
	for c, column := range b.columns {
		adjustment := b.scales[c] * u[b.offset+c]
		for _, a := range column {
			b.work[a.row] -= a.coefficient * adjustment
		}
	}
}

// correct adds to u the shortest vector that changes A S u by the work vector: S A' (A S² A')⁻ work.
func (b *block) correct(u []float64) {
	b.factor.solve(b.work)
	for c, column := range b.columns {
		u[b.offset+c] += b.scales[c] * dot(column, b.work)
	}
}

// project removes from u the part that would disturb a constraint.
func (t *table) project(u []float64) {
	for _, b := range t.blocks {
		clear(b.work)
		b.subtractRows(u)
		b.correct(u)
	}
}

// meetConstraints moves u to the nearest point at which they all hold, and refines that down to rounding.
func (t *table) meetConstraints(u []float64) error {
	const mostRounds, rounding = 12, 1e-15
	for _, b := range t.blocks {
		residual := b.residual(u)
		for round := 0; round < mostRounds && residual > rounding; round++ {
			b.correct(u)
			residual = b.residual(u)
		}
		if !(residual <= tolerance) {
			return fmt.Errorf("in %s %w", b.span, errScale)
		}
	}
	return nil
}

// residual leaves in the work vector what each row lacks, and returns the largest as a share of the row's size.
func (b *block) residual(u []float64) float64 {
	sizes := slices.Clone(b.sizes)
	for c, column := range b.columns {
		for _, a := range column {
			sizes[a.row] += math.Abs(a.coefficient * b.scales[c] * u[b.offset+c])
		}
	}
	copy(b.work, b.gaps)
	b.subtractRows(u)
	return largestShare(b.work, sizes)
}

func largestShare(lacks, sizes []float64) (largest float64) {
	floor := 1e-6 * slices.Max(append(sizes, 0)) // A row of zeros still gets the rounding errors of the others.
	for row, lack := range lacks {
		if lack != 0 {
			largest = max(largest, math.Abs(lack)/max(sizes[row], floor))
		}
	}
	return largest
}
