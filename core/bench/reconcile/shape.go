package reconcile

import (
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
)

// shape is the matrix A of the constraints on some consecutive periods. It has a column for each value, a row
// for each of its constraints in each period, and then a row for each series that has a total over the periods.
type shape struct {
	*pattern
	// constraints and totals are places of constraints and of series.
	constraints, totals []int
	// sumRows is the number of rows that are constraints.
	sumRows int
	// known holds the redundancies found so far, by the values that can move.
	known map[string]*redundancy
}

// mostRows bounds the constraints of one span, whose ordering takes rows² bits.
const mostRows = 30000

// shapeOf orders the rows once for all the spans that have the same ones.
func (t *table) shapeOf(periods int, constraints, totals []int) (*shape, error) {
	key := fmt.Sprint(periods, constraints, totals)
	if s := t.shapes[key]; s != nil {
		return s, nil
	}
	sumRows := periods * len(constraints)
	rows, columns := sumRows+len(totals), make([][]term, periods*t.count)
	if rows > mostRows {
		return nil, fmt.Errorf("there are %d constraints to meet at once, and the limit is %d", rows, mostRows)
	}
	for period := range periods {
		now := columns[period*t.count:][:t.count]
		for n, k := range constraints {
			for _, a := range t.constraints[k].Terms {
				now[a.Series] = append(now[a.Series], term{period*len(constraints) + n, a.Weight})
			}
		}
		for n, i := range totals {
			now[i] = append(now[i], term{sumRows + n, 1})
		}
	}
	t.shapes[key] = &shape{newPattern(rows, columns), constraints, totals, sumRows, map[string]*redundancy{}}
	return t.shapes[key], nil
}

// meaning gives the place of the constraint that a row stands for, or else of the series whose total it is.
func (s *shape) meaning(row int) (place int, isTotal bool) {
	n := s.original[row]
	if n >= s.sumRows {
		return s.totals[n-s.sumRows], true
	}
	return s.constraints[n%len(s.constraints)], false
}

// system is a shape with the data of one span.
type system struct {
	*shape
	span series.Span
	// year is the place of the span in Kept, or noYear. offset is the place in the table of the first of the scales.
	year, offset int
	scales       []float64
	// gaps is what A S u must be, and sizes is the absolute values in each row, added up.
	gaps, sizes []float64
}

func (t *table) newSystem(s *shape, span series.Span, year int) *system {
	offset, rows := span.From.Sub(t.start)*t.count, len(s.original)
	b := &system{
		shape: s, span: span, year: year, offset: offset, scales: t.scales[offset:][:len(s.columns)],
		gaps: make([]float64, rows), sizes: make([]float64, rows),
	}
	for row := range rows {
		if k, isTotal := s.meaning(row); isTotal {
			b.sizes[row] = math.Abs(t.total(year, k).Sum)
		} else {
			b.gaps[row] = t.constraints[k].Constant
			b.sizes[row] = math.Abs(b.gaps[row])
		}
	}
	for c, column := range s.columns {
		for _, a := range column {
			b.sizes[a.row] += math.Abs(a.coefficient * t.values[offset+c])
			if s.original[a.row] < s.sumRows {
				b.gaps[a.row] -= a.coefficient * t.values[offset+c]
			} else {
				b.gaps[a.row] += t.targets[offset+c] - t.values[offset+c]
			}
		}
	}
	return b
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
	f := s.gram(units)
	whole := slices.Clone(f.diagonal) // It is below 1 only where all the values that can move have small weights.
	f.decompose(func(row int, pivot float64) bool {
		r.rows[row] = pivot <= noise*min(whole[row], 1)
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
		// A series that cannot move keeps its total by itself, or is found not to over time.
		if len(combination) > 1 || s.original[row] < s.sumRows {
			r.combinations = append(r.combinations, combination)
		}
	}
	s.known[string(key)] = r
	return r
}
