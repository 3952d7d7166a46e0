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

// shape is the matrix A of the constraints on some consecutive periods. It has a column for each value, a row
// for each sum in each period, and then, if the periods are a kept span, a row for each series.
type shape struct {
	*pattern
	// sumRows is the number of rows that are sums.
	sumRows int
	// known holds the redundancies found so far, by the values that can move.
	known map[string]*redundancy
}

// mostRows bounds the constraints of one span, whose ordering takes rows² bits.
const mostRows = 30000

func (t *table) newShape(periods int, kept bool) (*shape, error) {
	sumRows := periods * len(t.Sums)
	rows, columns := sumRows, make([][]term, periods*t.count)
	if kept {
		rows += t.count
	}
	if rows > mostRows {
		return nil, fmt.Errorf("there are %d constraints to meet at once, and the limit is %d", rows, mostRows)
	}
	for period := range periods {
		now := columns[period*t.count:][:t.count]
		for k, sum := range t.Sums {
			row := period*len(t.Sums) + k
			now[sum.Total] = append(now[sum.Total], term{row, -1})
			for _, part := range sum.Parts {
				now[part] = append(now[part], term{row, 1})
			}
		}
		for i := 0; kept && i < t.count; i++ {
			now[i] = append(now[i], term{sumRows + i, 1})
		}
	}
	return &shape{newPattern(rows, columns), sumRows, map[string]*redundancy{}}, nil
}

// redundancy is the rows that follow from others, as the last margin of a two-way table does.
type redundancy struct {
	rows []bool
	// combinations has, for each such row, weights on rows in which every value that can move cancels.
	combinations [][]term
}

// redundancy depends only on which values can move, not on how far. So it is found with scales of 0 and 1,
// where a pivot is either clearly positive or a rounding error, however much the series differ in size.
func (s *shape) redundancy(scales []float64) *redundancy {
	const noise = 1e-7
	key, units := make([]byte, len(scales)), make([]float64, len(scales))
	for c, scale := range scales {
		if scale > 0 {
			key[c], units[c] = 1, 1
		}
	}
	if r := s.known[string(key)]; r != nil {
		return r
	}
	r := &redundancy{rows: make([]bool, len(s.original))}
	f := s.factorise(units, func(row int, pivot float64) bool {
		r.rows[row] = pivot < noise
		return r.rows[row]
	})
	weights := make([]float64, len(r.rows))
	for row, redundant := range r.rows {
		if !redundant {
			continue
		}
		clear(weights)
		weights[row] = 1
		f.solveTransposed(weights)
		var combination []term
		for j, w := range weights {
			if math.Abs(w-math.Round(w)) < noise {
				w = math.Round(w)
			}
			if w != 0 {
				combination = append(combination, term{j, w})
			}
		}
		// A series that cannot move keeps its total by itself.
		if len(combination) > 1 || s.original[row] < s.sumRows {
			r.combinations = append(r.combinations, combination)
		}
	}
	s.known[string(key)] = r
	return r
}

// block is a kept span, or a period outside them. No constraint reaches from one block into another.
type block struct {
	*shape
	span series.Span
	// offset is the place in the table of the first of the scales.
	offset int
	scales []float64
	// gaps is what A S u must be, and sizes is the absolute values in each row, added up.
	gaps, sizes []float64
	redundant   *redundancy
	factor      factor
	work        []float64
}

func (t *table) newBlock(s *shape, span series.Span) *block {
	offset, rows := span.From.Sub(t.start)*t.count, len(s.original)
	b := &block{
		shape: s, span: span, offset: offset, scales: t.scales[offset:][:len(s.columns)],
		gaps: make([]float64, rows), sizes: make([]float64, rows), work: make([]float64, rows),
	}
	b.redundant = s.redundancy(b.scales)
	for c, column := range s.columns {
		for _, a := range column {
			b.sizes[a.row] += math.Abs(t.values[offset+c])
			if s.original[a.row] < s.sumRows {
				b.gaps[a.row] -= a.coefficient * t.values[offset+c]
			} else {
				b.gaps[a.row] += t.targets[offset+c] - t.values[offset+c]
			}
		}
	}
	return b
}

// prepare makes and factorises the blocks. It looks for the simplest contradictions first, as they are the clearest.
func (t *table) prepare(ctx context.Context) error {
	single, err := t.newShape(1, false)
	if err != nil {
		return err
	}
	periods := make([]*block, t.Series[0].Len())
	for i := range periods {
		periods[i] = t.newBlock(single, series.Span{From: t.start.Add(i), To: t.start.Add(i)})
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
		b.factor = b.factorise(b.scales, func(row int, pivot float64) bool {
			return b.redundant.rows[row] || !(pivot > 0)
		})
	}
	return nil
}

// joinKeptSpans makes the table's blocks: one for each kept span, and the single periods between them.
func (t *table) joinKeptSpans(ctx context.Context, periods []*block) (err error) {
	shapes, next := map[int]*shape{}, 0
	for _, span := range t.Kept {
		span = span.In(t.start.Freq)
		if shapes[span.Len()] == nil {
			shapes[span.Len()], err = t.newShape(span.Len(), true)
		}
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		t.blocks = append(t.blocks, periods[next:span.From.Sub(t.start)]...)
		t.blocks = append(t.blocks, t.newBlock(shapes[span.Len()], span))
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
func (b *block) residual(u []float64) (largest float64) {
	sizes := slices.Clone(b.sizes)
	for c, column := range b.columns {
		for _, a := range column {
			sizes[a.row] += math.Abs(b.scales[c] * u[b.offset+c])
		}
	}
	copy(b.work, b.gaps)
	b.subtractRows(u)
	floor := 1e-6 * slices.Max(append(sizes, 0)) // A row of zeros still gets the rounding errors of the others.
	for row, lack := range b.work {
		if lack != 0 {
			largest = max(largest, math.Abs(lack)/max(sizes[row], floor))
		}
	}
	return largest
}
