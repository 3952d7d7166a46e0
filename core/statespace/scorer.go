package statespace

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"benchdesk/core/statespace/internal/rows"
)

// ErrBarelyIdentified reports a diffuse element that is fixed by so slight an effect
// that rounding would spoil the results.
var ErrBarelyIdentified = errors.New("the first data hardly determine the starting values")

// Scorer gives the likelihood of one model, and its exact score, for many values of its variances. It is the
// filter of Filter arranged for large states: the diffuse gains are found once, a period's observations change P
// in one pass, and whole rows go through vector instructions.
// It does not allocate, and is not safe for concurrent use.
//
// Between evaluations the caller may change, in place, the data but not their gaps, the start's covariance, V, h,
// and the entries of T that it has declared free. T and h are the same in every period.
type Scorer struct {
	model      Model
	dim        int
	y          []float64
	transition []Entry
	free       []int

	// periods holds the observations that are not missing.
	periods [][]observation
	// diffuse is the part of the likelihood that the diffuse steps give.
	diffuse Likelihood

	advance, retreat product
	// p holds P, or N on the way back, and below it the rows M and K of one period's update.
	p, m, k Matrix
	store   []float64
	work    Matrix
	a, next []float64
	noise   []float64
	terms   []rows.Term
	z       Row
	// crossed[t] holds, for each free entry (i, j) of T, column j of T P(t|t) and then a(t|t)[j].
	crossed []Matrix
}

type observation struct {
	index   int
	z       Row
	diffuse bool
	// gain is M/F, or M∞/F∞ in a diffuse step, where the two weights stay zero.
	gain              []float64
	precision, weight float64 // 1/F and v/F
}

// NewScorer prepares for the data y. transition lists the entries of the model's T, and free the places in it of
// those that will change, which must not touch the diffuse part of the state.
func NewScorer(m Model, y []float64, transition []Entry, free []int) (*Scorer, error) {
	dim, count := m.Dynamics.Dim(), m.Loading.Count()
	width := rows.Width(dim)
	s := &Scorer{
		model:      m,
		dim:        dim,
		y:          y,
		transition: transition,
		free:       free,
		periods:    make([][]observation, len(y)/count),
		advance:    newProduct(transition, dim, width, false),
		retreat:    newProduct(transition, dim, width, true),
		store:      rows.Make((width + 4*count) * width),
		work:       Matrix{width, width, rows.Make(width * width)},
		a:          make([]float64, width),
		next:       make([]float64, width),
		noise:      make([]float64, count),
	}
	all := Matrix{width + 4*count, width, s.store}
	s.p = all.rows(0, width)
	s.m = all.rows(width, 2*count)
	s.k = all.rows(width+2*count, 2*count)
	gains, crossed := NewMatrix(len(y), dim), NewMatrix(len(s.periods)*len(free), dim+1)
	for t := range s.periods {
		s.crossed = append(s.crossed, crossed.rows(t*len(free), len(free)))
		for i := range count {
			if !math.IsNaN(y[t*count+i]) {
				z, _ := m.Loading.Load(t, i, nil)
				s.periods[t] = append(s.periods[t], observation{index: i, z: z, gain: gains.Row(t*count + i)})
			}
		}
	}
	return s, s.findDiffuseGains()
}

// findDiffuseGains runs the general filter through the diffuse phase, whose gains do not depend on the variances.
func (s *Scorer) findDiffuseGains() error {
	const slightest = 1e-11
	var f Filter
	f.Reset(s.model, 1)
	s.diffuse.LogDet = -2 * s.model.Start.LogScale
	for t := 0; t < len(s.periods) && f.b.Cols > 0; t++ {
		for k := range s.periods[t] {
			o := &s.periods[t][k]
			in := f.Observe(t, o.index, []float64{0})
			o.diffuse = in.Step == Diffuse
			if !o.diffuse {
				continue
			}
			if in.FInf < slightest {
				return ErrBarelyIdentified
			}
			floats.ScaleTo(o.gain, 1/in.FInf, in.MInf)
			s.diffuse.Diffuse++
			s.diffuse.LogDet += math.Log(in.FInf)
		}
		f.Predict(t)
	}
	if f.b.Cols > 0 {
		return ErrUnidentified
	}
	return nil
}

// Likelihood runs the filter (Palate 2.1.2.1 and 2.1.3).
// It stops at the first observation without variance, and counts it as Redundant.
func (s *Scorer) Likelihood() Likelihood {
	dim := s.dim
	clear(s.a)
	clear(s.p.Data)
	copy(s.a, s.model.Start.Mean)
	s.p.place(0, 0, s.model.Start.Cov)
	s.advance.load(s.transition)
	for i := range s.noise {
		s.z, s.noise[i] = s.model.Loading.Load(0, i, s.z[:0])
	}
	l := s.diffuse
	var determinant logProduct
	for t := range s.periods {
		pairs, ok := s.observe(t, &l, &determinant)
		if !ok {
			l.Redundant++
			return l
		}
		rows.Downdate(s.p.Data, s.k.Data, s.m.Data, pairs, dim, s.p.Cols)
		s.sandwich(s.advance)
		for f, place := range s.free {
			j, kept := s.transition[place].Col, s.crossed[t].Row(f)
			copy(kept, s.work.Row(j)[:dim])
			kept[dim] = s.a[j]
		}
		s.advanceVector()
		s.model.Dynamics.AddNoise(t, s.p, 0)
	}
	l.LogDet += determinant.log()
	return l
}

// observe takes in a period's observations one at a time, but leaves P as it is: it returns the number of
// pairs of rows for which P less the sum of K M' is the updated covariance.
func (s *Scorer) observe(t int, l *Likelihood, determinant *logProduct) (pairs int, ok bool) {
	dim, count := s.dim, len(s.noise)
	for k := range s.periods[t] {
		o := &s.periods[t][k]
		m := s.covariance(o.z, pairs)[:dim]
		f := o.z.Dot(m) + s.noise[o.index]
		v := s.y[t*count+o.index] - o.z.Dot(s.a)
		if o.diffuse { // P -= K W' + W K', with W = M - K F/2.
			floats.AddScaled(m, -f/2, o.gain)
			copy(s.k.Row(pairs+1), m)
			copy(s.m.Row(pairs+1), o.gain)
			copy(s.k.Row(pairs), o.gain)
			pairs += 2
		} else {
			if !(f > 0) {
				return pairs, false
			}
			o.precision = 1 / f
			o.weight = v * o.precision
			copy(s.k.Row(pairs), floats.ScaleTo(o.gain, o.precision, m))
			l.SumSquares += v * o.weight
			determinant.times(f)
			pairs++
		}
		floats.AddScaled(s.a[:dim], v, o.gain)
	}
	l.Observations += len(s.periods[t])
	return pairs, true
}

// covariance sets the next row M to z' (P - sum of K M') over the period's earlier pairs.
func (s *Scorer) covariance(z Row, pairs int) []float64 {
	width := s.p.Cols
	s.terms = s.terms[:0]
	for _, term := range z {
		s.terms = append(s.terms, rows.Term{Offset: term.State * width, Weight: term.Weight})
	}
	for k := range pairs {
		s.terms = append(s.terms, rows.Term{Offset: (width + k) * width, Weight: -z.Dot(s.k.Row(k))})
	}
	ends := [1]int{len(s.terms)}
	m := s.m.Row(pairs)
	rows.Combine(m, s.store, s.terms, ends[:], s.dim, width)
	return m
}

// sandwich replaces the symmetric p by A p A', and leaves p A' in work.
func (s *Scorer) sandwich(a product) {
	dim, width := len(a.ends), s.p.Cols
	rows.Combine(s.work.Data, s.p.Data, a.terms, a.ends, dim, width)
	rows.Transpose(s.work.Data, dim, width)
	rows.Combine(s.p.Data, s.work.Data, a.terms, a.ends, dim, width)
}

// advanceVector replaces a by T a.
func (s *Scorer) advanceVector() {
	a, next := s.a, s.next
	clear(next)
	for _, e := range s.transition {
		next[e.Row] += e.Value * a[e.Col]
	}
	s.a, s.next = next, a
}

// retreatVector replaces a, which holds r on the way back, by T' r.
func (s *Scorer) retreatVector() {
	r, next := s.a, s.next
	clear(next)
	for _, e := range s.transition {
		next[e.Col] += e.Value * r[e.Row]
	}
	s.a, s.next = next, r
}

// product is T or T' as a recipe for combining the rows of a matrix.
type product struct {
	terms []rows.Term
	ends  []int
	// places gives each term's entry of T.
	places []int
}

func newProduct(transition []Entry, dim, width int, transposed bool) product {
	var p product
	for i := range dim {
		for place, e := range transition {
			if transposed {
				e.Row, e.Col = e.Col, e.Row
			}
			if e.Row == i {
				p.terms = append(p.terms, rows.Term{Offset: e.Col * width})
				p.places = append(p.places, place)
			}
		}
		p.ends = append(p.ends, len(p.terms))
	}
	return p
}

func (p product) load(transition []Entry) {
	for k, place := range p.places {
		p.terms[k].Weight = transition[place].Value
	}
}
