package volumes

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/stats/chain"
)

// run is one analysis of volumes.
type run struct {
	*kind.Job
	spec    *Spec
	freq    series.Frequency
	overlap chain.Overlap
	tree    tree
	// main is what the verdict and the first views are about: the largest total that can be chained.
	main      *item
	reference series.Period
}

func chainVolumes(j *kind.Job, s *Spec) (err error) {
	r := &run{Job: j, spec: s, freq: j.Series(s.Parts[0].quantity()).Freq(), overlap: overlapOption.Of(s.Overlap)}
	if r.freq == series.Annual {
		r.overlap = chain.AnnualOverlap
	}
	if r.tree, err = s.tree(); err != nil {
		return err
	}
	for _, step := range []func() error{r.link, r.chooseMain, r.rereference} {
		if err := step(); err != nil {
			return err
		}
	}
	r.publish()
	r.check()
	r.Report.Verdict = r.verdict()
	r.addViews()
	return nil
}

func (r *run) link() error {
	for _, it := range r.tree {
		if it.part == nil {
			r.addUp(it)
		} else if err := r.readPart(it); err != nil {
			return err
		}
		it.chain, it.unchained = chain.Link(r.Ctx, it.value, r.overlap)
		switch err := it.unchained; {
		case err == nil:
		case errors.Is(err, chain.ErrCrossesZero), errors.Is(err, chain.ErrZeroYear):
		case it.part == nil && errors.Is(err, chain.ErrTooShort):
			return r.explainNoOverlap(it)
		default:
			return partsOption.Errorf("the %s %q cannot be chained: %w", it.noun(), it.name, err)
		}
	}
	return nil
}

func (it *item) noun() string {
	if it.part == nil {
		return "total"
	}
	return "part"
}

func (r *run) addUp(total *item) {
	var values []chain.Value
	var currents []series.Series
	var weights []float64
	for _, t := range total.terms {
		values, currents, weights = append(values, t.value), append(currents, t.current), append(weights, t.weight)
		total.marks.current = append(total.marks.current, t.marks.current...)
		total.marks.previous = append(total.marks.previous, t.marks.previous...)
	}
	total.value = chain.Sum(values, weights)
	total.current = chain.Weighted(currents, weights)
	if slices.ContainsFunc(currents, func(s series.Series) bool { return s.Freq() != r.freq }) {
		total.current = scaled(total.value.Mean, r.periodsInAnnualFigure())
	}
	total.marks.current = total.marks.current.Over(total.current.Span())
	total.marks.previous = total.marks.previous.Over(total.value.Previous.Span())
	total.marks.volume = total.marks.previous
}

func (r *run) partsOf(total *item) (parts []*item) {
	walk(total, func(member term, _ int) {
		if member.part != nil {
			parts = append(parts, member.item)
		}
	})
	return parts
}

// narrowest finds the item whose span starts last, and the one whose span ends first.
func narrowest(items []*item, span func(*item) series.Span) (starts, ends *item) {
	starts = slices.MaxFunc(items, func(a, b *item) int { return span(a).From.Sub(span(b).From) })
	ends = slices.MinFunc(items, func(a, b *item) int { return span(a).To.Sub(span(b).To) })
	return starts, ends
}

func (r *run) explainNoOverlap(total *item) error {
	latest, earliest := narrowest(r.partsOf(total), (*item).linked)
	return partsOption.Errorf("the parts of %q have too few periods in common: %q can be linked from %v, and %q to %v",
		total.name, latest.name, latest.linked().From, earliest.name, earliest.linked().To)
}

// linked is the periods for which the item has previous-year prices, and that year's weights.
func (it *item) linked() series.Span {
	weights := series.Span{From: it.value.Mean.Start.Add(1), To: it.value.Mean.End().Add(1)}
	span := it.value.Previous.Span()
	weights = weights.In(span.From.Freq)
	span.From.Index = max(span.From.Index, weights.From.Index)
	span.To.Index = min(span.To.Index, weights.To.Index)
	return span
}

func (r *run) chooseMain() error {
	roots := r.tree.largestFirst()
	for _, it := range slices.Concat(roots, r.tree) {
		if it.chain != nil {
			r.main = it
			return nil
		}
	}
	return partsOption.Errorf("%q cannot be chained, because %w. It can only be a part of a larger total",
		roots[0].name, roots[0].unchained)
}

// rereference gives each chain the level of the reference year. A volume that was given keeps all its periods.
func (r *run) rereference() (err error) {
	if r.reference, err = r.referenceYear(); err != nil {
		return err
	}
	for _, it := range r.tree {
		if it.chain == nil {
			continue
		}
		level, reference := it.value.Mean.At(r.reference), it.chain.Annual.At(r.reference)
		it.perIndex = level / reference
		it.index = scaled(it.chain.Index, 100/reference)
		if it.given.Len() > 0 {
			it.index = scaled(it.given, 100/chain.AnnualMeans(it.given).At(r.reference))
		}
		it.volume = scaled(it.index, level/100)
	}
	return nil
}

// referenceYears are those in which the item has both a complete volume and complete current prices.
func (it *item) referenceYears() series.Span {
	return it.chain.Annual.Combine(it.value.Mean, func(a, b float64) float64 { return a + b }).Trim().Span()
}

func (r *run) referenceYear() (series.Period, error) {
	chained := slices.DeleteFunc(slices.Clone(r.tree), func(it *item) bool { return it.chain == nil })
	starts, ends := narrowest(chained, (*item).referenceYears)
	common := series.Span{From: starts.referenceYears().From, To: ends.referenceYears().To}
	if common.Len() == 0 {
		return common.From, partsOption.Errorf("no year can be the reference year: "+
			"%q is complete from %v, and %q to %v",
			starts.name, common.From, ends.name, common.To)
	}
	if r.spec.ReferenceYear == nil {
		return r.likelyReference(common), nil
	}
	year := series.NewPeriod(series.Annual, *r.spec.ReferenceYear, 1)
	if common.Contains(year) {
		return year, nil
	}
	lacking, nearest := starts, common.From
	if year.Index > common.To.Index {
		lacking, nearest = ends, common.To
	}
	return year, referenceOption.Errorf("the reference year %v is not complete in %q. Choose one of %v",
		year, lacking.name, common).WithFix(referenceOption.Fix("Use "+nearest.String(), strconv.Itoa(nearest.Year())))
}

// likelyReference is the year in which the volumes as given equal their current prices or 100, or the deflators
// equal 100 or 1. If there is none, it is the first.
func (r *run) likelyReference(years series.Span) series.Period {
	const rounding = 0.005
	misses := make([]float64, years.Len())
	for _, it := range r.tree {
		if it.chain == nil || it.given.Len() == 0 {
			continue
		}
		means := chain.AnnualMeans(it.given)
		for i := range misses {
			y := years.From.Add(i)
			miss := math.Inf(1)
			for _, base := range []float64{it.value.Mean.At(y), 100, 100 * it.value.Mean.At(y)} {
				miss = min(miss, math.Abs(means.At(y)/base-1))
			}
			misses[i] = max(misses[i], miss)
		}
	}
	if least := slices.Min(misses); least < rounding {
		return years.From.Add(slices.Index(misses, least))
	}
	return years.From
}
