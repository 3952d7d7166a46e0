package fill

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"benchdesk/core/series"
)

// The weights of a proposal. A name counts for 1 at most.
const (
	leastLikeness  = 0.44
	contextWeight  = 0.3
	standingWeight = 0.03
	sameWeight     = 0.6
	nearWeight     = 0.3
	farWeight      = -0.4
	unitsWeight    = -0.15
	// rivalMargin is the lead below which a proposal is in doubt.
	rivalMargin = 0.1
	// fewestToTell is how many equal numbers make a proposal although the names differ.
	fewestToTell = 4
)

type proposal struct {
	*candidate
	likeness, score float64
	evidence        evidence
}

// proposeFor takes the row of the same line at the table's highest frequency, which may be r itself.
func (m *Match) proposeFor(r, leader *Row, family string) {
	switch {
	case r.computed || r.target.isSubheading():
	case r != leader && leader.Series != "":
		m.follow(r, leader)
		r.preferOwnSeries(m.candidates)
	default:
		r.propose(m.candidates, family)
	}
}

// commonestFamily is that of most of a table's proposals. Those that are not in doubt count double.
func (m *Match) commonestFamily(t *table) (commonest string) {
	votes := map[string]int{}
	for _, r := range m.Rows {
		family := r.figure.family
		if r.target.table != t || family == "" {
			continue
		}
		votes[family]++
		if r.Ticked {
			votes[family]++
		}
		if votes[family] > votes[commonest] {
			commonest = family
		}
	}
	return commonest
}

// harmonise proposes again for the lines of a table that are in doubt, so that it does not mix, say, two kinds of
// growth. They stay in doubt.
func (m *Match) harmonise(t *table, family string) {
	for _, r := range m.Rows {
		if family == "" || r.target.table != t || r.Frequency != t.finest() || r.Ticked || r.doubt == "" {
			continue
		}
		doubt := r.doubt
		m.proposeFor(r, r, family)
		r.doubt, r.Ticked = cmp.Or(r.doubt, doubt), false
		for _, years := range r.years {
			m.proposeFor(years, r, family)
		}
	}
}

// propose gives the row the likeliest series, and ticks it only if nothing speaks against that.
// Among series that are about as likely, it takes one of the family, unless that is "".
func (r *Row) propose(candidates []candidate, family string) {
	names := phrases(append([]string{r.Heading}, r.target.line.labels...)...)
	context := phraseOf(r.Sheet + " " + r.Under + " " + r.Heading)
	var list []proposal
	for i := range candidates {
		c := &candidates[i]
		if c.Freq() != r.Frequency {
			continue
		}
		p := proposal{candidate: c, likeness: likeness(names, c.names)}
		if p.likeness < leastLikeness {
			if e := r.numbers.compare(c.Series, 1); !e.isSame() || e.count < fewestToTell {
				continue
			}
		}
		p.evidence = r.numbers.weigh(c.Series)
		p.score = p.likeness + standingWeight*float64(c.standing) + p.evidence.weight()
		p.score += contextWeight * c.fit(context, names)
		list = append(list, p)
	}
	if list == nil {
		return
	}
	slices.SortStableFunc(list, func(a, b proposal) int { return cmp.Compare(b.score, a.score) })
	chosen := max(0, slices.IndexFunc(list, func(p proposal) bool {
		return family != "" && p.family == family && p.score > list[0].score-contextWeight
	}))
	best := list[chosen]
	r.Series, r.figure, r.doubt = best.name, best.figure, best.doubt(slices.Delete(list, chosen, chosen+1))
	r.SetDivisor(best.evidence.divisor)
	r.Ticked = r.doubt == ""
}

// preferOwnSeries gives years a series of their own frequency, if that fits their numbers better than an aggregate.
func (r *Row) preferOwnSeries(candidates []candidate) {
	const noise = 1e-9
	own := Row{WorkbookLine: r.WorkbookLine, target: r.target, numbers: r.numbers}
	own.Aggregation = ""
	own.propose(candidates, "")
	if e := own.evidence(); r.Aggregates() && own.Ticked && e.isSame() && e.distance+noise < r.evidence().distance {
		*r = own
	}
}

// fit is the share of the candidate's context that stands around a line, apart from the line's own name.
func (c *candidate) fit(around phrase, names []phrase) float64 {
	own := slices.Concat(names...)
	telling := slices.DeleteFunc(slices.Clone(c.context), func(word string) bool { return slices.Contains(own, word) })
	return float64(telling.shared(around)) / float64(max(1, len(telling)))
}

func (e evidence) weight() (weight float64) {
	switch {
	case e.isSame():
		weight = sameWeight
	case e.isNear():
		weight = nearWeight * (1 - e.distance/revisedDistance/2)
	case e.isFar():
		weight = farWeight
	}
	if e.divisor != 1 {
		weight += unitsWeight
	}
	return weight
}

func (p proposal) doubt(others []proposal) string {
	switch {
	case p.evidence.objection() != "":
		return p.evidence.objection()
	case p.likeness < leastLikeness:
		return "The figures agree, but the names do not."
	case p.likeness < 1 && !p.evidence.isSame():
		return "The names are alike, but not the same."
	}
	for _, rival := range others {
		// A table prints what other results hold in full, so those are no rivals of its rows.
		isPrinted := p.standing == printed && rival.standing != printed && agree(p.Series, rival.Series, true)
		if rival.score > p.score-rivalMargin && !isPrinted && !agree(p.Series, rival.Series, false) {
			return fmt.Sprintf("It could as well be %q.", rival.name)
		}
	}
	return ""
}

// agree reports whether two series have the same figures, if need be once they are rounded as the first is.
func agree(a, b series.Series, rounded bool) bool {
	var list []observation
	for i, x := range a.Values {
		if !math.IsNaN(x) {
			list = append(list, observation{a.Start.Add(i), x})
		}
	}
	if rounded {
		return numbersOf(list).weigh(b).isSame()
	}
	e := numbers{list: list}.compare(b, 1)
	return e.count > 0 && e.distance == 0
}

// doubtRepeats questions a series that was proposed twice for one period on its name alone, as it would be for
// levels and for growth.
func (m *Match) doubtRepeats() {
	bySeries := map[string][]*Row{}
	for _, r := range m.Rows {
		if r.Ticked && r.Frequency == r.target.finest() {
			bySeries[r.Series] = append(bySeries[r.Series], r)
		}
	}
	for _, rows := range bySeries {
		for _, r := range rows {
			newest := r.target.newest(r.Frequency).period
			i := slices.IndexFunc(rows, func(other *Row) bool { return other != r && other.target.slotOf(newest) != nil })
			if i < 0 || r.evidence().isNear() {
				continue
			}
			for _, doubted := range append([]*Row{r}, r.years...) {
				doubted.Ticked = false
				doubted.doubt = fmt.Sprintf("The same series is proposed for %s.", rows[i].Place())
			}
		}
	}
}
