package formula

import (
	"maps"
	"slices"

	"benchdesk/core/series"
)

// Role is what a function expects of its first argument, where that would be a fault in any other series.
type Role int

const (
	ordinary Role = iota
	// Cumulated figures add up through each year.
	Cumulated
	// Discontinued series have given way to a successor, and gain no further period.
	Discontinued
)

func always(r Role) func(*node) Role { return func(*node) Role { return r } }

// ofLastFigure allows for the usual way to take annual totals from year-to-date figures.
func ofLastFigure(call *node) Role {
	if aggregationOf(call.operands[1]) == series.Last {
		return Cumulated
	}
	return ordinary
}

// NamesIn lists the series that have this role wherever the formula uses them.
func (f *Formula) NamesIn(role Role) []string {
	hasRole := map[string]bool{}
	var visit func(n *node, within bool)
	visit = func(n *node, within bool) {
		if n.kind == nameToken {
			before, seen := hasRole[n.text]
			hasRole[n.text] = within && (before || !seen)
		}
		givesRole := n.function != nil && n.function.role != nil && n.function.role(n) == role
		for i, operand := range n.operands {
			visit(operand, within || givesRole && i == 0)
		}
	}
	visit(f.root, false)
	maps.DeleteFunc(hasRole, func(_ string, has bool) bool { return !has })
	return slices.Sorted(maps.Keys(hasRole))
}
