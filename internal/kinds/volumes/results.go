package volumes

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"benchdesk/core/series"
	"benchdesk/internal/stats/chain"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

// comparison is a kind of growth, with its contributions.
type comparison struct {
	growth, contribution Measure
	// lag is in periods, or 0 for whole years.
	lag   int
	words string
}

// comparisons gives the one on the previous period first. For annual data the others repeat it.
func (r *run) comparisons() []comparison {
	return []comparison{
		{Growth, Contribution, 1, "on the previous " + r.freq.Noun()},
		{YearlyGrowth, YearlyContribution, int(r.freq), "on a year earlier"},
		{AnnualGrowth, AnnualContribution, 0, "of whole years"},
	}
}

func (c comparison) growthOf(it *item) series.Series {
	if c.lag == 0 {
		return it.chain.Annual.Growth(1).Trim()
	}
	return it.index.Growth(c.lag).Trim()
}

func (r *run) contribution(total *item, member term, c comparison) series.Series {
	if c.lag == 0 {
		return scaled(total.chain.AnnualContribution(member.value), member.weight)
	}
	points := total.chain.Contribution(member.value, c.lag, contributionsOption.Of(r.spec.Contributions))
	return scaled(points, member.weight)
}

// inReadingOrder puts the main total first, and each total before its parts.
func (r *run) inReadingOrder() []*item {
	var list []*item
	listed := map[*item]bool{}
	add := func(it *item) {
		if !listed[it] {
			list, listed[it] = append(list, it), true
		}
	}
	for _, root := range slices.Concat([]*item{r.main}, r.tree.roots()) {
		add(root)
		walk(root, func(member term, _ int) { add(member.item) })
	}
	return list
}

func (r *run) publish() {
	r.Outcome.OwnMarks = true
	r.Outcome.Compared = func(key string) bool { return strings.HasSuffix(key, "/"+string(Volume)) }
	items := r.inReadingOrder()
	for _, it := range items {
		r.publishLevels(it)
	}
	for _, it := range items {
		if it.chain != nil && (it.part == nil || it == r.main) {
			r.publishGrowth(it)
		}
	}
	year := report.Figure{Key: ReferenceYear, Label: "Reference year", Value: float64(r.reference.Year())}
	r.Report.Figures = append(r.Report.Figures, year)
}

func (r *run) add(key, label string, s series.Series, marks ...report.Marks) {
	if s.Len() > 0 {
		result := report.Series{Key: key, Label: label, Series: s, Publish: true}
		result.Marks = slices.Concat(marks...).Over(s.Span())
		r.Report.Series = append(r.Report.Series, result)
	}
}

func (r *run) publishLevels(it *item) {
	m := it.marks
	if it.chain != nil {
		r.add(Volume.Of(it.name), it.name+": volume", it.volume, m.volume)
		r.add(Index.Of(it.name), it.name+": index", it.index, m.volume)
		r.add(Deflator.Of(it.name), it.name+": deflator", r.deflator(it), m.volume, m.current)
	}
	r.add(Current.Of(it.name), it.name+": current prices", it.current, m.current)
	if it.part != nil && it.part.Previous != "" {
		m.previous = r.marksOf(it.part.Previous)
	}
	r.add(Previous.Of(it.name), it.name+": previous-year prices", it.value.Previous, m.previous)
}

// deflator is annual where the current prices are.
func (r *run) deflator(it *item) series.Series {
	if it.current.Freq() != r.freq {
		return it.value.Mean.Combine(chain.AnnualMeans(it.volume), perCentOf).Trim()
	}
	return it.current.Combine(it.volume, perCentOf).Trim()
}

// publishGrowth marks a contribution where its own part is provisional, or the total that it is measured against.
func (r *run) publishGrowth(total *item) {
	members, now := r.tree.members(total), total.marks.volume.Over(total.index.Span())
	for _, c := range r.comparisons() {
		base := now.Shift(c.lag)
		if c.lag == 0 {
			base = now.Shift(int(r.freq))
		}
		r.add(c.growth.Of(total.name), total.name+": growth "+c.words, c.growthOf(total), now, base)
		for _, member := range members {
			own := member.marks.previous
			if r.overlap == chain.OneQuarterBenchmarked {
				own = now
			}
			label := fmt.Sprintf("%s: contribution to the growth of %s %s", member.name, total.name, c.words)
			r.add(c.contribution.In(total.name, member.name), label, r.contribution(total, member, c), own, base)
		}
	}
}

func (r *run) verdict() string {
	it, first := r.main, r.comparisons()[0]
	growth := first.growthOf(it)
	prices := fmt.Sprintf("in chained %v prices", r.reference)
	if growth.Len() == 0 {
		return fmt.Sprintf("%q is %s in %v, %s.",
			it.name, words.Significant(it.volume.Values[0], 6), it.volume.Start, prices)
	}
	last := growth.End()
	verb := "grew"
	if growth.At(last) < 0 {
		verb = "fell"
	}
	text := fmt.Sprintf("%s %s by %.1f%% in %v %s, %s.",
		it.name, verb, math.Abs(growth.At(last)), last, first.words, prices)
	var largest string
	var points float64
	for _, member := range it.terms {
		if x := r.contribution(it, member, first).At(last); math.Abs(x) > math.Abs(points) {
			largest, points = member.name, x
		}
	}
	if largest != "" {
		text += fmt.Sprintf(" The largest contribution, %+.1f points, came from %s.", points, largest)
	}
	return text
}
