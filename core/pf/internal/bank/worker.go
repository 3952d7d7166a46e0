package bank

import (
	"math"

	"benchdesk/core/pf/internal/lanes"
)

// Worker steps blocks of filters in memory of its own, which stays in its core's cache.
type Worker struct {
	bank   *Bank
	plan   *plan
	path   *lanes.Path
	memory []float64
	update lanes.Update
	from   [lanes.MaxWidth]int64
	// The product of the period's variances F in each lane is product times exp(logs).
	product, logs [lanes.MaxWidth]float64
}

// NewWorker returns a worker for one goroutine.
func (b *Bank) NewWorker() *Worker {
	w := &Worker{bank: b, plan: &b.plan, path: b.plan.path, memory: b.plan.path.Alloc(b.plan.end)}
	for l := range w.path.Width {
		w.cells(b.plan.one)[l] = 1
	}
	return w
}

func (w *Worker) cells(first int) []float64 { return w.memory[first*w.path.Width:] }

// Step takes the filters from up to to through the period that Begin laid out. Filter m predicts
// with the correlation rho[m], and logDensity[m] receives the log density of the observations.
// from must be a multiple of lanes.MaxWidth. Workers may step different filters at the same time.
func (w *Worker) Step(from, to int, rho, logDensity []float64) {
	b, width := w.bank, w.path.Width
	for first := from; first < to; first += width {
		last := min(first+width, to)
		var sources []int32
		if b.period > 0 {
			sources = b.ancestors[first:last]
			w.load(sources)
			copy(w.cells(w.plan.rho)[:width], rho[first:last])
		}
		block := b.exchange(sources)
		b.next[first/width] = block
		var ahead []float64
		if b.period > 0 && last < to {
			// The last source of the next block: it is not freed before that block is loaded.
			ahead = b.current[int(b.ancestors[min(last+width, to)-1])/width]
		}
		w.advance(block, ahead)
		w.densities(block, logDensity[first:last])
	}
}

// load copies each lane from its ancestor, so resampling needs no pass of its own. Ancestors are in
// order, and most blocks draw on only one or two.
func (w *Worker) load(ancestors []int32) {
	width, blocks := w.path.Width, w.bank.current
	dst := w.cells(w.plan.filtered)[:w.plan.size*width]
	shift := shiftOf(width)
	a, l := blocks[ancestors[0]>>shift], 0
	for ; l < len(ancestors) && ancestors[l]>>shift == ancestors[0]>>shift; l++ {
		w.from[l] = int64(ancestors[l]) & int64(width-1)
	}
	clear(w.from[l:])
	if l == len(ancestors) {
		w.path.Blend(dst, a, a, &w.from)
	}
	for l < len(ancestors) {
		source := ancestors[l] >> shift
		for ; l < len(ancestors) && ancestors[l]>>shift == source; l++ {
			w.from[l] = int64(width) + int64(ancestors[l])&int64(width-1)
		}
		w.path.Blend(dst, a, blocks[source], &w.from)
		a = dst
		for done := range l {
			w.from[done] = int64(done)
		}
	}
}

// advance is the Kalman step (3.4): it predicts, takes in the observations, and writes the filters to block. The
// triangle is updated once for all the observations; meanwhile only their own columns are kept up to date.
func (w *Worker) advance(block, ahead []float64) {
	p := w.plan
	w.path.Combine(w.memory, p.predict)
	w.path.Combine(w.memory, &p.share)
	w.path.Combine(w.memory, &p.project)
	for l := range w.product {
		w.product[l], w.logs[l] = 1, 0
	}
	for i := range p.observations {
		w.observe(&p.observations[i])
	}
	if p.rank == 0 {
		copy(block, w.cells(p.predicted))
	}
	w.subtract(block, w.cells(p.predicted), p.left, p.right, p.rank, p.order, 1, ahead)
}

func (w *Worker) observe(o *observationPlan) {
	p := w.plan
	left, right := p.left+o.column*p.stride, p.right+o.column*p.stride
	w.path.Combine(w.memory, &o.overlap)
	w.subtract(w.cells(right), w.cells(right), p.right+p.order, p.left, o.column, 1, p.order, nil)
	w.path.Combine(w.memory, &o.variance)
	if o.diffuse {
		w.path.Combine(w.memory, &o.factors)
		w.path.Combine(w.memory, &o.mirror)
		return
	}
	variance := w.cells(p.variance)[:w.path.Width]
	for l, f := range variance {
		if f <= 0 { // The observation is already known exactly, and adds nothing.
			variance[l] = 0
			continue
		}
		variance[l] = -1 / f
		// One logarithm serves many variances, as long as their product cannot overflow.
		w.product[l] *= 2 * math.Pi * f
		if w.product[l] > 1e150 || w.product[l] < 1e-150 {
			w.logs[l] += math.Log(w.product[l])
			w.product[l] = 1
		}
	}
	w.subtract(w.cells(left), w.cells(p.zeros), p.variance, right, 1, 1, p.order, nil) // The gain, M / F.
}

// subtract is a lanes.Update of any rank.
func (w *Worker) subtract(dst, src []float64, left, right, rank, rows, first int, ahead []float64) {
	u, stride := &w.update, w.plan.stride
	u.Dst, u.Src, u.Ahead, u.Stride, u.Rows, u.First = dst, src, ahead, stride, rows, first
	for k := 0; k < rank; k += lanes.MaxRank {
		u.Left = w.cells(left + k*stride)
		u.Right = w.cells(right + k*stride)
		u.Rank = min(rank-k, lanes.MaxRank)
		w.path.Subtract(u)
		u.Src = dst
	}
}

// densities is (3.9), in logs.
func (w *Worker) densities(block, logDensity []float64) {
	s := block[len(block)-w.path.Width:]
	constant := w.bank.model.periods[w.bank.period].constant
	for l := range logDensity {
		logDensity[l] = constant + (s[l]-w.logs[l]-math.Log(w.product[l]))/2
	}
}
