package volumes

import (
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/formula"
	"benchdesk/internal/stats/chain"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// item is a part or a total.
type item struct {
	name string
	// part is nil for a total, and terms for a part.
	part  *Part
	terms []term
	// inTotal says that some total takes it up.
	inTotal bool

	// current is annual if the item has no more than that.
	current series.Series
	value   chain.Value
	// given is the volume that a part came with, or that its deflator gives.
	given series.Series
	// chain is nil if the item cannot be chained, and unchained then says why.
	chain     *chain.Chain
	unchained error
	// index and volume are of the reference year. perIndex turns the chain's own index into the volume.
	index, volume series.Series
	perIndex      float64
	marks         marks
}

// marks are the provisional periods of an item: at current prices, at previous-year prices, and in volume.
type marks struct{ current, previous, volume report.Marks }

type term struct {
	*item
	weight float64
}

// tree lists the parts, and then each total after its terms.
type tree []*item

func (s *Spec) tree() (tree, error) {
	var all tree
	named := map[string]*item{}
	for i := range s.Parts {
		p := &s.Parts[i]
		if named[p.Name] != nil {
			return nil, partsOption.Errorf("two parts have the name %q", p.Name)
		}
		named[p.Name] = &item{name: p.Name, part: p}
		all = append(all, named[p.Name])
	}
	totals, err := s.readIdentities(named)
	if err != nil {
		return nil, err
	}
	placed := map[*item]bool{}
	for _, total := range totals {
		if all, err = all.place(total, placed, nil); err != nil {
			return nil, err
		}
	}
	return s.addTotal(all, named)
}

func (s *Spec) readIdentities(named map[string]*item) ([]*item, error) {
	totals, identities := make([]*item, len(s.Identities)), make([]formula.Identity, len(s.Identities))
	for i, text := range s.Identities {
		identity, err := formula.ParseIdentity(text)
		switch {
		case err != nil:
			return nil, identitiesOption.Errorf("the identity %q cannot be read: %w", text, err)
		case identity.Total == "" || identity.Constant != 0 || len(identity.Terms) < 2:
			return nil, identitiesOption.Errorf("the identity %q must have a new name alone on the left of =, "+
				"and a sum of parts or totals on the right", text)
		case named[identity.Total] != nil:
			return nil, identitiesOption.Errorf("the identity %q defines %q, which is already a part or a total",
				text, identity.Total)
		}
		totals[i], identities[i] = &item{name: identity.Total}, identity
		named[identity.Total] = totals[i]
	}
	for i, identity := range identities {
		for _, t := range identity.Terms[1:] {
			member := named[t.Name]
			if member == nil {
				return nil, identitiesOption.Errorf("the identity of %q names %q, "+
					"which is neither a part nor a total. The parts are %s", identity.Total, t.Name, s.spellParts())
			}
			member.inTotal = true
			totals[i].terms = append(totals[i].terms, term{member, -t.Weight})
		}
	}
	return totals, nil
}

func (s *Spec) spellParts() string {
	const longest = 300
	names := make([]string, len(s.Parts))
	for i, p := range s.Parts {
		names[i] = formula.Quote(p.Name)
	}
	return words.Shorten(strings.Join(names, ", "), longest)
}

// place appends a total after the totals that it needs. The path holds those that are waiting for it.
func (t tree) place(total *item, placed map[*item]bool, path []*item) (_ tree, err error) {
	if total.part != nil || placed[total] {
		return t, nil
	}
	if i := slices.Index(path, total); i >= 0 {
		return nil, identitiesOption.Errorf("the totals %s are defined by each other, in a circle", quoted(path[i:]))
	}
	for _, member := range total.terms {
		if t, err = t.place(member.item, placed, append(path, total)); err != nil {
			return nil, err
		}
	}
	placed[total] = true
	return append(t, total), nil
}

// addTotal adds up what no identity has taken up, in the order of the parts.
func (s *Spec) addTotal(all tree, named map[string]*item) (tree, error) {
	total, roots := &item{name: s.totalName()}, all.roots()
	if total.name == "" || len(roots) < 2 {
		return all, nil
	}
	other := named[total.name]
	if other != nil && other.part != nil {
		return nil, totalOption.Errorf("the total and one of its parts both have the name %q", total.name)
	}
	if other != nil {
		return all, nil // An identity defines it.
	}
	slices.SortStableFunc(roots, func(a, b *item) int {
		return slices.Index(all, a.firstPart()) - slices.Index(all, b.firstPart())
	})
	for _, root := range roots {
		weight := 1.0
		if root.part != nil {
			weight = root.part.sign()
		}
		root.inTotal = true
		total.terms = append(total.terms, term{root, weight})
	}
	return append(all, total), nil
}

func (t tree) roots() []*item {
	return slices.DeleteFunc(slices.Clone(t), func(it *item) bool { return it.inTotal })
}

func (it *item) firstPart() *item {
	for it.part == nil {
		it = it.terms[0].item
	}
	return it
}

// members lists all that lies beneath a total, from the top down, each once and with its weight in that total.
func (t tree) members(total *item) []term {
	weights := map[*item]float64{total: 1}
	for _, it := range slices.Backward(t) {
		for _, member := range it.terms {
			weights[member.item] += weights[it] * member.weight
		}
	}
	var list []term
	walk(total, func(member term, _ int) { list = append(list, term{member.item, weights[member.item]}) })
	return list
}

// walk visits all that lies beneath a total once, from the top down. Its own terms have the depth 1.
func walk(total *item, visit func(member term, depth int)) {
	seen := map[*item]bool{}
	var descend func(it *item, depth int)
	descend = func(it *item, depth int) {
		for _, member := range it.terms {
			if !seen[member.item] {
				seen[member.item] = true
				visit(member, depth)
				descend(member.item, depth+1)
			}
		}
	}
	descend(total, 1)
}

// largestFirst orders the items that belong to no total by how much lies beneath them.
func (t tree) largestFirst() []*item {
	roots, sizes := t.roots(), map[*item]int{}
	for _, root := range roots {
		walk(root, func(term, int) { sizes[root]++ })
	}
	slices.SortStableFunc(roots, func(a, b *item) int { return sizes[b] - sizes[a] })
	return roots
}

// Line is a part or a total in an outline.
type Line struct {
	Name  string
	Depth int
	// Subtracted is from the total above it.
	IsTotal, Subtracted bool
}

// Outline lists the largest total and all that lies beneath it, from the top down.
func (s *Spec) Outline() ([]Line, error) {
	t, err := s.tree()
	if err != nil || len(t) == 0 {
		return nil, err
	}
	top := t.largestFirst()[0]
	lines := []Line{{Name: top.name, IsTotal: top.part == nil}}
	walk(top, func(member term, depth int) {
		line := Line{Name: member.name, Depth: depth, IsTotal: member.part == nil, Subtracted: member.weight < 0}
		lines = append(lines, line)
	})
	return lines, nil
}

// quoted names some items for a message.
func quoted(items []*item) string {
	names := make([]string, len(items))
	for i, it := range items {
		names[i] = it.name
	}
	return words.QuotedList(names)
}
