package grid

import (
	"slices"
	"sort"
	"strings"
)

// merge is a rectangle of cells that a workbook shows as one. Its last row and column belong to it.
type merge struct{ top, left, bottom, right int }

// mostMerges bounds the merges that are kept. Those of headings come first in a file, and only they matter.
const mostMerges = 1 << 18

func (g *Grid) merge(m merge) {
	if m.top >= 0 && m.left >= 0 && m.bottom >= m.top && m.right >= m.left && len(g.merges) < mostMerges {
		g.merges = append(g.merges, m)
		g.tallestMerge = max(g.tallestMerge, m.bottom-m.top)
	}
}

// mergeRange takes a range such as B1:C1.
func (g *Grid) mergeRange(cells string) {
	from, to, _ := strings.Cut(cells, ":")
	var m merge
	m.top, m.left = position(from)
	m.bottom, m.right = position(to)
	g.merge(m)
}

func (g *Grid) sortMerges() {
	slices.SortFunc(g.merges, func(a, b merge) int { return a.top - b.top })
}

// HasMerges reports whether the sheet has merged cells anywhere.
func (v View) HasMerges() bool { return len(v.grid.merges) > 0 }

// Merged finds the first cell of the merge that a cell belongs to. If that is outside the view, it gives the nearest
// cell inside.
func (v View) Merged(row, column int) (top, left int, ok bool) {
	if v.Turned {
		left, top, ok = v.Turn().Merged(column, row)
		return top, left, ok
	}
	row, column = v.top+row, v.left+column
	merges := v.grid.merges
	after := sort.Search(len(merges), func(i int) bool { return merges[i].top > row })
	for i := after - 1; i >= 0 && merges[i].top >= row-v.grid.tallestMerge; i-- {
		if m := merges[i]; row <= m.bottom && column >= m.left && column <= m.right {
			return max(m.top-v.top, 0), max(m.left-v.left, 0), true
		}
	}
	return 0, 0, false
}
