package statespace

import (
	"cmp"
	"math"
	"slices"
)

// Total is an observed sum of a signal: Scale times the sum over the periods From to To, both
// included, plus noise of the given Variance. A stock is a total of one period.
type Total struct {
	From, To int
	Scale    float64
	Variance float64
}

// Cumulator lays totals of any lengths over a run of periods (Palate 2.2.3.1). Totals that overlap
// go in different lanes. Each lane is one more element of the state, and one observation a period.
type Cumulator struct {
	totals []Total
	lanes  int
	lane   []int
	// active[t*lanes+l] is the total that lane l is summing in period t, or -1.
	active []int32
}

// NewCumulator needs totals that lie within the periods.
func NewCumulator(periods int, totals []Total) *Cumulator {
	c := &Cumulator{totals: totals, lane: make([]int, len(totals))}
	order := make([]int, len(totals))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(totals[a].From, totals[b].From) })
	ends := []int{-1}
	for _, k := range order {
		l := slices.IndexFunc(ends, func(end int) bool { return end < totals[k].From })
		if l < 0 {
			l = len(ends)
			ends = append(ends, 0)
		}
		c.lane[k], ends[l] = l, totals[k].To
	}
	c.lanes = len(ends)
	c.active = slices.Repeat([]int32{-1}, periods*c.lanes)
	for k, total := range totals {
		for t := total.From; t <= total.To; t++ {
			c.active[t*c.lanes+c.lane[k]] = int32(k)
		}
	}
	return c
}

// Spread turns a row for each total into data for the model that Wrap returns.
func (c *Cumulator) Spread(rows Matrix) Matrix {
	data := NewMatrix(len(c.active), rows.Cols)
	for i := range data.Rows {
		data.Set(i, 0, math.NaN())
	}
	for k, total := range c.totals {
		copy(data.Row(total.To*c.lanes+c.lane[k]), rows.Row(k))
	}
	return data
}

// Wrap returns the model of the totals of weights[t] times the signal of m, which has one observation
// a period and no noise in it. Nil weights are all 1. The state of m comes first, so its rows still apply.
// The wrapped model is not safe for concurrent use.
func (c *Cumulator) Wrap(m Model, weights []float64) Model {
	inner := m.Dynamics.Dim()
	w := &cumulated{Cumulator: c, model: m, inner: inner, weights: weights}
	start := Start{
		Mean: m.Start.Mean, LogScale: m.Start.LogScale,
		Cov: NewMatrix(w.Dim(), w.Dim()), Diffuse: NewMatrix(w.Dim(), m.Start.Diffuse.Cols),
	}
	start.Cov.place(0, 0, m.Start.Cov)
	start.Diffuse.place(0, 0, m.Start.Diffuse)
	return Model{start, w, w}
}

// cumulated is Palate's model 3, or with weights his model 5. It holds in each lane the sum of the periods before t,
// and the loading adds period t.
type cumulated struct {
	*Cumulator
	model   Model
	inner   int
	weights []float64
	z       Row
}

func (w *cumulated) Dim() int   { return w.inner + w.lanes }
func (w *cumulated) Count() int { return w.lanes }

// signal appends the row of the weighted signal, times scale.
func (w *cumulated) signal(t int, scale float64, z Row) Row {
	if w.weights != nil {
		scale *= w.weights[t]
	}
	from := len(z)
	z, _ = w.model.Loading.Load(t, 0, z)
	for j := from; j < len(z); j++ {
		z[j].Weight *= scale
	}
	return z
}

// carries reports whether the lane's sum goes on into period t+1.
func (w *cumulated) carries(t, lane int) bool {
	k := w.active[t*w.lanes+lane]
	return k >= 0 && w.totals[k].To > t
}

func (w *cumulated) Advance(t int, dst, src Matrix) {
	w.model.Dynamics.Advance(t, dst.rows(0, w.inner), src.rows(0, w.inner))
	w.z = w.signal(t, 1, w.z[:0])
	for l := range w.lanes {
		sum := dst.Row(w.inner + l)
		if w.carries(t, l) {
			w.z.combine(sum, src)
			axpy(sum, 1, src.Row(w.inner+l))
		} else {
			clear(sum)
		}
	}
}

func (w *cumulated) Retreat(t int, dst, src Matrix) {
	w.model.Dynamics.Retreat(t, dst.rows(0, w.inner), src.rows(0, w.inner))
	w.z = w.signal(t, 1, w.z[:0])
	for l := range w.lanes {
		if !w.carries(t, l) {
			clear(dst.Row(w.inner + l))
			continue
		}
		sum := src.Row(w.inner + l)
		copy(dst.Row(w.inner+l), sum)
		for _, term := range w.z {
			axpy(dst.Row(term.State), term.Weight, sum)
		}
	}
}

func (w *cumulated) AddNoise(t int, p Matrix, at int) { w.model.Dynamics.AddNoise(t, p, at) }

func (w *cumulated) Load(t, lane int, z Row) (Row, float64) {
	k := w.active[t*w.lanes+lane]
	if k < 0 {
		return z, 0
	}
	total := w.totals[k]
	return append(w.signal(t, total.Scale, z), Term{w.inner + lane, total.Scale}), total.Variance
}
