package rounding

import (
	"math"
	"slices"
)

// network finds a circulation of least cost by successive shortest paths.
type network struct {
	arcs []arc
	// steps are the ways out of each node, and excess is what flows into it and not out.
	steps  [][]step
	excess []int64
}

type arc struct {
	*cell
	from, to int
}

// step is one more unit along an arc, or with by = -1 one less.
type step struct {
	arc, to int
	by      int64
}

// blocked is the price of a step that is not allowed.
const blocked = math.MaxInt64

func newNetwork(nodes int) *network {
	return &network{steps: make([][]step, nodes), excess: make([]int64, nodes)}
}

// add starts an arc at its cheapest flow, so that no cycle has a negative cost.
func (n *network) add(from, to int, c *cell) {
	c.start = c.cheapest()
	c.flow = c.start
	n.excess[from] -= c.flow
	n.excess[to] += c.flow
	n.steps[from] = append(n.steps[from], step{len(n.arcs), to, 1})
	n.steps[to] = append(n.steps[to], step{len(n.arcs), from, -1})
	n.arcs = append(n.arcs, arc{c, from, to})
}

// prices are the costs of one unit less and one more.
type prices [2]int64

func (p prices) of(s step) int64 { return p[(s.by+1)/2] }

func (a arc) prices() (p prices) {
	now, _ := a.cost(a.flow)
	for i, by := range []int64{-1, 1} {
		next, allowed := a.cost(a.flow + by)
		p[i] = next - now
		if !allowed {
			p[i] = blocked
		}
	}
	return p
}

// balance sends each unit of excess to the nearest node that lacks one. The remainders leave a way to every such node.
func (n *network) balance() {
	costs := make([]prices, len(n.arcs))
	for i, a := range n.arcs {
		costs[i] = a.prices()
	}
	for source := range n.excess {
		for n.excess[source] > 0 {
			node, arrivals := n.nearestLack(source, costs)
			n.excess[source]--
			n.excess[node]++
			for node != source {
				s := arrivals[node]
				a := n.arcs[s.arc]
				a.flow += s.by
				costs[s.arc] = a.prices()
				node = a.from + a.to - node
			}
		}
	}
}

// nearestLack searches by Bellman and Ford's method, since undoing an earlier step has a negative cost.
func (n *network) nearestLack(source int, costs []prices) (nearest int, arrivals []step) {
	distances := slices.Repeat([]int64{blocked}, len(n.steps))
	arrivals, queued := make([]step, len(n.steps)), make([]bool, len(n.steps))
	distances[source] = 0
	for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		queued[node] = false
		for _, s := range n.steps[node] {
			price := costs[s.arc].of(s)
			if price == blocked || distances[node]+price >= distances[s.to] {
				continue
			}
			distances[s.to], arrivals[s.to] = distances[node]+price, s
			if !queued[s.to] {
				queue, queued[s.to] = append(queue, s.to), true
			}
		}
	}
	nearest = -1
	for node, excess := range n.excess {
		if excess < 0 && (nearest < 0 || distances[node] < distances[nearest]) {
			nearest = node
		}
	}
	return nearest, arrivals
}
