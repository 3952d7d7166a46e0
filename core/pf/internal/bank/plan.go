package bank

import (
	"math"
	"slices"

	"benchdesk/core/pf/internal/lanes"
	"benchdesk/core/statespace"
)

// A filter is the packed lower triangle of
//
//	| P  a |
//	| a' s |
//
// with the mean a as one more row. An observation gives the column M = (P Z', Z a - y), and
// subtracting M M' / F then updates the variance and the mean together, and adds -v²/F to s.

// packed is the place of element i, j in a lower triangle.
func packed(i, j int) int {
	i, j = max(i, j), min(i, j)
	return i*(i+1)/2 + j
}

// layout gives the cells at which the parts of a worker's memory start.
type layout struct {
	// order counts the states and the row of means; size is the cells of a triangle.
	order, size int
	// A column has order cells, and one more for the scalar that multiplies it.
	stride int
	// filtered is the resampled filters, and predicted the same a period on.
	filtered, predicted int
	// left and right are the columns whose products the period's observations subtract.
	left, right int
	// common and zeros are columns. The others are single cells.
	common, zeros, one, rho, variance int
	end                               int
}

func newLayout(m *Model) layout {
	columns := 0
	for _, period := range m.periods {
		columns = max(columns, 2*len(period.observations)) // A diffuse observation takes two.
	}
	l := layout{order: len(m.transition) + 1}
	l.size, l.stride = packed(l.order, 0), l.order+1
	take := func(cells int) int {
		l.end += cells
		return l.end - cells
	}
	l.filtered, l.predicted = take(l.size), take(l.size)
	l.left, l.right = take(columns*l.stride), take(columns*l.stride)
	l.common, l.zeros = take(l.order), take(l.order)
	l.one, l.rho, l.variance = take(1), take(1), take(1)
	return l
}

// plan is the work of one period, laid out once for all the filters.
type plan struct {
	layout
	path *lanes.Path
	// predict fills predicted.
	predict *lanes.Sums
	// share fills common with M for the part of Z that several observations have, as waves have their signal.
	share  lanes.Sums
	shared statespace.Row
	// project fills a right column with M for each observation, as if it were the period's first.
	project      lanes.Sums
	observations []observationPlan
	// rank is the number of columns in use.
	rank  int
	terms []lanes.Term
}

type observationPlan struct {
	column  int
	diffuse bool
	// overlap puts Z times each earlier right column in that column's scalar.
	overlap lanes.Sums
	// variance gives F = Z M + H.
	variance lanes.Sums
	// factors and mirror fill the two pairs of columns of a diffuse observation.
	factors, mirror lanes.Sums
}

// add appends dst = row times the cells at(state) + constant.
func (p *plan) add(s *lanes.Sums, dst int, row statespace.Row, at func(state int) int, constant float64) {
	for _, e := range row {
		p.terms = append(p.terms, lanes.Term{Cell: at(e.State), Weight: e.Weight})
	}
	p.flush(s, dst, constant)
}

// flush appends dst = the pending terms + constant.
func (p *plan) flush(s *lanes.Sums, dst int, constant float64) {
	if constant != 0 || len(p.terms) == 0 {
		p.terms = append(p.terms, lanes.Term{Cell: p.one, Weight: constant})
	}
	p.path.Add(s, dst, p.terms)
	p.terms = p.terms[:0]
}

// start is the prediction of the first period.
func (p *plan) start(m *Model) *lanes.Sums {
	s, means := new(lanes.Sums), p.order-1
	for i := range means {
		for j := range i + 1 {
			p.flush(s, p.predicted+packed(i, j), m.variance.At(i, j))
		}
		p.flush(s, p.predicted+packed(means, i), m.mean[i])
	}
	p.flush(s, p.predicted+packed(means, means), 0)
	return s
}

// transition is P = T P T' + R Q R' and a = T a (3.4), term by term of the sparse T. It clears s.
func (p *plan) transition(m *Model) *lanes.Sums {
	s, means := new(lanes.Sums), p.order-1
	for i, row := range m.transition {
		for j := range i + 1 {
			for _, e := range row {
				for _, f := range m.transition[j] {
					cell := p.filtered + packed(e.State, f.State)
					p.terms = append(p.terms, lanes.Term{Cell: cell, Weight: e.Weight * f.Weight})
				}
			}
			if packed(i, j) == packed(m.pair[0], m.pair[1]) {
				deviations := math.Sqrt(m.noise.At(i, i) * m.noise.At(j, j))
				p.terms = append(p.terms, lanes.Term{Cell: p.rho, Weight: deviations}) // the covariance in (2.6)
			}
			p.flush(s, p.predicted+packed(i, j), m.noise.At(i, j))
		}
	}
	for i, row := range m.transition {
		p.add(s, p.predicted+packed(means, i), row, func(state int) int { return p.filtered + packed(means, state) }, 0)
	}
	p.flush(s, p.predicted+packed(means, means), 0)
	return s
}

// observe lays out a period's observations, to be taken one at a time.
func (p *plan) observe(period []observation) {
	p.project.Reset()
	p.findShared(period)
	p.rank = 0
	for cap(p.observations) < len(period) {
		p.observations = append(p.observations[:cap(p.observations)], observationPlan{})
	}
	p.observations = p.observations[:len(period)]
	for n, y := range period {
		o := &p.observations[n]
		p.ordinary(o, y)
		o.diffuse = y.gain != nil
		if o.diffuse {
			p.diffuse(o, y.gain)
			p.rank += 2
		} else {
			p.rank++
		}
	}
}

// findShared takes what the first two observations have in common, if that saves work.
func (p *plan) findShared(period []observation) {
	p.share.Reset()
	p.shared = nil
	if len(period) < 2 {
		return
	}
	if both := without(period[0].z, without(period[0].z, period[1].z)); len(both) > 2 {
		p.shared = both
		for i := range p.order {
			p.add(&p.share, p.common+i, both, func(state int) int { return p.predicted + packed(i, state) }, 0)
		}
	}
}

func without(row, others statespace.Row) statespace.Row {
	return slices.DeleteFunc(slices.Clone(row), func(e statespace.Term) bool { return slices.Contains(others, e) })
}

func (p *plan) ordinary(o *observationPlan, y observation) {
	o.column = p.rank
	column := p.right + o.column*p.stride
	own := y.z
	if rest := without(y.z, p.shared); len(rest)+len(p.shared) == len(y.z) {
		own = rest
	}
	for i := range p.order {
		if len(own) < len(y.z) {
			p.terms = append(p.terms, lanes.Term{Cell: p.common + i, Weight: 1})
		}
		constant := 0.0
		if i == p.order-1 {
			constant = -y.y
		}
		p.add(&p.project, column+i, own, func(state int) int { return p.predicted + packed(i, state) }, constant)
	}
	o.overlap.Reset()
	for earlier := p.right; earlier < column; earlier += p.stride {
		p.add(&o.overlap, earlier+p.order, y.z, func(state int) int { return earlier + state }, 0)
	}
	o.variance.Reset()
	p.add(&o.variance, p.variance, y.z, func(state int) int { return column + state }, y.h)
}

// diffuse writes P* += K K' F* - K M*' - M* K' and a += K v as the subtraction of g K' + K g',
// with g = M* - K F* / 2. The gain K is the same for every filter.
func (p *plan) diffuse(o *observationPlan, gain []float64) {
	left, right := p.left+o.column*p.stride, p.right+o.column*p.stride
	o.factors.Reset()
	o.mirror.Reset()
	for i, k := range append(slices.Clip(gain), 0) {
		p.terms = append(p.terms, lanes.Term{Cell: right + i, Weight: 1}, lanes.Term{Cell: p.variance, Weight: -k / 2})
		p.flush(&o.factors, left+i, 0)
		p.flush(&o.factors, left+p.stride+i, k)
		p.flush(&o.mirror, right+i, k)
		p.terms = append(p.terms, lanes.Term{Cell: left + i, Weight: 1})
		p.flush(&o.mirror, right+p.stride+i, 0)
	}
}

// operations counts the multiplications and additions of the period in one filter.
func (p *plan) operations() int {
	count := p.predict.Operations() + p.share.Operations() + p.project.Operations() + 2*p.rank*p.size
	for i := range p.observations {
		o := &p.observations[i]
		count += o.overlap.Operations() + 2*o.column*p.order + o.variance.Operations() + p.order
	}
	return count
}
