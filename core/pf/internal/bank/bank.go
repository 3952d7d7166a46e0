package bank

import (
	"math/bits"
	"sync"

	"benchdesk/core/pf/internal/lanes"
)

// Bank holds the filters in blocks of one vector's width. A block is reused as soon as its last
// descendant has been loaded, while it is still in the cache, so the bank needs little more than
// one copy of each filter.
type Bank struct {
	model      *Model
	plan       plan
	transition *lanes.Sums
	period     int
	ancestors  []int32
	// current holds the filters of the last period, and next those of this one.
	current, next [][]float64

	mutex sync.Mutex
	// offspring counts the filters that have yet to be loaded from each current block.
	offspring []int32
	free      [][]float64
}

// Bytes is the memory that one filter of a model with this many states takes.
func Bytes(states int) int { return 8 * packed(states+1, 0) }

// New returns a bank of filters that have seen nothing.
func New(m *Model, filters int, path *lanes.Path) *Bank {
	blocks := (filters + path.Width - 1) / path.Width
	b := &Bank{
		model: m, plan: plan{layout: newLayout(m), path: path}, period: -1,
		current: make([][]float64, blocks), next: make([][]float64, blocks), offspring: make([]int32, blocks),
	}
	b.plan.predict = b.plan.start(m)
	b.transition = b.plan.transition(m)
	return b
}

// Begin lays out the next period, in which filter m continues filter ancestors[m]. The ancestors
// must be in rising order, and are ignored in the first period. Workers must then Step every filter.
func (b *Bank) Begin(ancestors []int32) {
	b.period++
	b.current, b.next = b.next, b.current
	b.ancestors = ancestors
	if b.period > 0 {
		b.plan.predict = b.transition
		shift := shiftOf(b.plan.path.Width)
		for _, m := range ancestors {
			b.offspring[m>>shift]++
		}
		for i, offspring := range b.offspring {
			if offspring == 0 {
				b.free = append(b.free, b.current[i])
			}
		}
	}
	b.plan.observe(b.model.periods[b.period].observations)
}

// Operations counts the multiplications and additions that one filter does in the present period.
func (b *Bank) Operations() int { return b.plan.operations() }

// exchange notes that these filters have been loaded, and returns a block to write to.
func (b *Bank) exchange(loaded []int32) []float64 {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	shift := shiftOf(b.plan.path.Width)
	for _, m := range loaded {
		b.offspring[m>>shift]--
		if b.offspring[m>>shift] == 0 {
			b.free = append(b.free, b.current[m>>shift])
		}
	}
	if len(b.free) == 0 {
		b.grow()
	}
	block := b.free[len(b.free)-1]
	b.free = b.free[:len(b.free)-1]
	return block
}

// grow adds a sixteenth of the blocks that a period fills.
func (b *Bank) grow() {
	blocks, size := len(b.next)/16+1, b.plan.size*b.plan.path.Width
	slab := b.plan.path.Alloc(blocks * b.plan.size)
	for i := blocks; i > 0; i-- {
		b.free = append(b.free, slab[(i-1)*size:i*size])
	}
}

// shiftOf turns division by a width, which is a power of two, into a shift.
func shiftOf(width int) uint { return uint(bits.TrailingZeros(uint(width))) }
