package volumes

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/kind/option"
)

// checkComposition looks for the slips that give a total the wrong parts, signs or weights. None shows in any one
// series, and the total's growth often still looks plausible.
func (r *run) checkComposition() {
	for _, it := range r.tree {
		if it.part == nil {
			r.checkDoubleCounting(it)
		}
	}
	for _, total := range r.tree.roots() {
		parts := slices.DeleteFunc(r.tree.members(total), func(t term) bool { return t.part == nil || t.weight == 0 })
		r.checkRepeats(total, parts)
		r.checkSigns(total, parts)
		r.checkUnits(parts)
	}
	r.checkLooseParts()
}

func (r *run) checkRepeats(total *item, parts []term) {
	var doubled []*item
	owners := map[string]*item{}
	for _, t := range parts {
		if math.Abs(t.weight) == 2 {
			doubled = append(doubled, t.item)
		}
		for _, name := range []string{t.part.Current, t.part.Volume, t.part.Previous} {
			if other := owners[name]; name != "" && other != nil && other != t.item {
				r.suspect(partsOption, nil, "Two parts of %q, %q and %q, both take the series %q.",
					total.name, other.name, t.name, name)
				break
			}
			owners[name] = t.item
		}
	}
	if doubled != nil {
		r.suspect(identitiesOption, nil, "The identities count %s twice in %q.", quoted(doubled), total.name)
	}
}

// isCalled reports whether the part or its current prices have a word in their name, or the part has its symbol.
func (p *Part) isCalled(word, symbol string) bool {
	return hasWord(p.Name, word) || hasWord(p.Current, word) || strings.EqualFold(p.Name, symbol)
}

// raises reports whether a part makes its total larger in every year.
func (t term) raises() bool {
	return t.value.Mean.Where(func(x float64) bool { return t.weight*x <= 0 }) == nil
}

// checkSigns asks about imports that raise a total beside exports. Those two alone may be meant as total trade.
func (r *run) checkSigns(total *item, parts []term) {
	hasExports := slices.ContainsFunc(parts, func(t term) bool { return t.part.isCalled("exports", "x") && t.raises() })
	for _, t := range parts {
		p := t.part
		isNet := p.isCalled("exports", "x") || isLevy(p.Name) || isLevy(p.Current)
		isDeduction := !isNet && (p.isCalled("imports", "m") || hasWord(p.Name, "subsidies"))
		switch {
		case p.sign() < 0 && t.weight > 0:
			r.suspect(identitiesOption, nil, "An identity adds %q to %q, although that part is set to be subtracted.",
				t.name, total.name)
		case !isDeduction || !hasExports || len(parts) < 3 || !t.raises():
		case t.weight < 0:
			r.suspect(partsOption, nil, "The figures of %q are negative and are also subtracted, so they raise %q.",
				t.name, total.name)
		case p.Subtract == nil:
			fix := option.About{Key: r.cellKey(t.item, subtractCell.About)}.Fix("Subtract it", "true")
			if r.spec.identityNames()[t.name] {
				fix = nil
			}
			r.suspect(partsOption, fix, "By its name %q should be subtracted, but it is added to %q.",
				t.name, total.name)
		}
	}
}

// checkUnits looks for a wide gap between the sizes of the parts, as thousands among millions leave. A part that
// crosses zero may well be tiny.
func (r *run) checkUnits(parts []term) {
	const wide = 100
	size := func(t term) float64 { return math.Abs(t.weight) * meanSize(t.value.Mean) }
	parts = slices.DeleteFunc(slices.Clone(parts), func(t term) bool { return t.value.Crosses || size(t) == 0 })
	slices.SortStableFunc(parts, func(a, b term) int { return cmp.Compare(size(a), size(b)) })
	for i := 1; i < len(parts); i++ {
		if small, large := parts[i-1], parts[i]; size(large) > wide*size(small) {
			r.suspect(partsOption, nil, "The parts may be in different units: at current prices %q is %.0f times "+
				"as large as %q, the next in size.", large.name, size(large)/size(small), small.name)
			return
		}
	}
}

// checkLooseParts warns of a part that the identities leave out, unless it is the published form of a total.
func (r *run) checkLooseParts() {
	loose := slices.DeleteFunc(r.tree.roots(), func(it *item) bool {
		return it.part == nil || slices.ContainsFunc(r.tree, func(total *item) bool {
			means := []series.Series{it.value.Mean, total.value.Mean}
			return total.part == nil && addsUp(means, []float64{1, 1}, 0, []int{1})
		})
	})
	if len(loose) > 0 && len(r.spec.Identities) > 0 {
		r.suspect(identitiesOption, nil, "No total takes up %s. Check that no identity lacks a part.", quoted(loose))
	}
}

func (r *run) checkDoubleCounting(total *item) {
	values, signs := make([]series.Series, len(total.terms)), make([]float64, len(total.terms))
	for i, t := range total.terms {
		values[i], signs[i] = t.value.Mean, t.weight
	}
	if i, of := sumOfOthers(values, signs); of != nil {
		var others []*item
		for _, k := range of {
			others = append(others, total.terms[k].item)
		}
		r.suspect(partsOption, nil, "Something is counted twice in %q: at current prices, %q is the sum of %s.",
			total.name, total.terms[i].name, quoted(others))
	}
}

// sumOfOthers finds a series that is the sum of two others, or else of all the others, and gives their places.
func sumOfOthers(values []series.Series, signs []float64) (whole int, parts []int) {
	const mostForPairs = 40
	n := len(values)
	for i := 0; i < n && n <= mostForPairs; i++ {
		for a := range n {
			for b := range a {
				if pair := []int{b, a}; a != i && b != i && addsUp(values, signs, i, pair) {
					return i, pair
				}
			}
		}
	}
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	for i := range n {
		if others := slices.Delete(slices.Clone(all), i, i+1); n > 3 && addsUp(values, signs, i, others) {
			return i, others
		}
	}
	return 0, nil
}

// addsUp allows for the rounding of published figures, in each of two years or more.
func addsUp(values []series.Series, signs []float64, whole int, parts []int) bool {
	const rounding, leastYears = 2e-4, 2
	compared := 0
	for i, x := range values[whole].Values {
		gap, smallest := signs[whole]*x, math.Abs(x)
		for _, k := range parts {
			part := values[k].At(values[whole].Start.Add(i))
			gap, smallest = gap-signs[k]*part, min(smallest, math.Abs(part))
		}
		if math.Abs(gap) > rounding*math.Abs(x) {
			return false
		}
		if math.Abs(gap) < smallest {
			compared++
		}
	}
	return compared >= leastYears
}
