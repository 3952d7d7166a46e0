package statespace

import (
	"gonum.org/v1/gonum/floats"

	"benchdesk/core/statespace/internal/rows"
)

// Derivatives receives the derivatives of a log-likelihood.
type Derivatives struct {
	// Disturbance is given r and N of η(t), from the last period down to t = -1, which stands for the start.
	// (r r' - N) / 2 is the derivative by V(t), or by the start's covariance.
	Disturbance func(t int, r []float64, n Matrix)
	// Noise has the derivative by h for each of a period's observations, summed over the periods.
	Noise []float64
	// Transition has the derivative by each free entry of T.
	Transition []float64
}

// Score differentiates the last Likelihood in one pass of the disturbance smoother (Koopman and Shephard 1992).
// The diffuse gains are constants, so only r and N of order zero are needed.
func (s *Scorer) Score(d *Derivatives) {
	clear(d.Noise)
	clear(d.Transition)
	clear(s.a)
	clear(s.p.Data)
	s.retreat.load(s.transition)
	dim := s.dim
	for t := len(s.periods) - 1; t >= 0; t-- {
		r := s.a[:dim]
		d.Disturbance(t, r, s.p)
		for f, place := range s.free { // The derivative by T is r a' + (r r' - N) T P.
			i, kept := s.transition[place].Row, s.crossed[t].Row(f)
			tp, a := kept[:dim], kept[dim]
			d.Transition[f] += r[i]*(a+floats.Dot(r, tp)) - floats.Dot(s.p.Row(i)[:dim], tp)
		}
		s.retreatVector()
		s.sandwich(s.retreat)
		pairs := 0
		for k := len(s.periods[t]) - 1; k >= 0; k-- {
			o := &s.periods[t][k]
			d.Noise[o.index] += s.stepBack(o, pairs)
			pairs += 2
		}
		rows.Downdate(s.p.Data, s.k.Data, s.m.Data, pairs, dim, s.p.Cols)
	}
	d.Disturbance(-1, s.a[:dim], s.p)
}

// stepBack takes one observation into r and N (Palate 2.1.2.2):
//
//	u  = v/F - K' r
//	D  = 1/F + K' N K
//	g  = N K - z D/2
//	r += z u
//	N -= z g' + g z'
//
// It leaves the change of N as two more pairs of rows, and returns the derivative by h.
func (s *Scorer) stepBack(o *observation, pairs int) float64 {
	dim, width := len(o.gain), s.p.Cols
	s.terms = s.terms[:0]
	for i, k := range o.gain {
		s.terms = append(s.terms, rows.Term{Offset: i * width, Weight: k})
	}
	for k := range pairs {
		weight := -floats.Dot(o.gain, s.k.Row(k)[:dim])
		s.terms = append(s.terms, rows.Term{Offset: (width + k) * width, Weight: weight})
	}
	ends := [1]int{len(s.terms)}
	g, z := s.m.Row(pairs), s.k.Row(pairs)
	rows.Combine(g, s.store, s.terms, ends[:], dim, width)
	u := o.weight - floats.Dot(o.gain, s.a[:dim])
	d := o.precision + floats.Dot(o.gain, g[:dim])
	clear(z)
	for _, term := range o.z {
		s.a[term.State] += u * term.Weight
		g[term.State] -= d / 2 * term.Weight
		z[term.State] += term.Weight
	}
	copy(s.k.Row(pairs+1), g)
	copy(s.m.Row(pairs+1), z)
	return (u*u - d) / 2
}
