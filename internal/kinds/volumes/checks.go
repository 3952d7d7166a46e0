package volumes

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"benchdesk/core/series"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/stats/chain"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

func (r *run) check() {
	for i := range r.spec.Parts {
		it := r.tree[i]
		r.checkPrices(it)
		r.checkCrossing(it)
		r.checkOwnPrices(it)
		r.checkWeights(it)
		if it.currentFollowsVolume() {
			r.Outcome.Roles.Exempt = append(r.Outcome.Roles.Exempt, it.part.Current)
		}
	}
	for _, it := range r.tree {
		r.noteUnchained(it)
	}
	r.checkAnnualRates()
	r.checkComposition()
	r.checkSpans()
}

func (r *run) suspect(about option.About, fix *report.Fix, format string, args ...any) {
	r.Report.Add(report.Message{
		Level: report.Warning, Cause: report.SuspectInput, Option: about.Key, Fix: fix,
		Text: fmt.Sprintf(format, args...),
	})
}

// currentFollowsVolume reports whether the part's prices never jump. A shock to its current prices is then one to its
// volume too, and need not be told twice.
func (it *item) currentFollowsVolume() bool {
	const jump = 10 // Per cent.
	if it.part.Volume == "" || it.given.Len() == 0 || it.value.Crosses {
		return false
	}
	prices := it.current.Combine(it.given.Aggregate(it.current.Freq(), series.Average), perCentOf)
	steady := prices.Growth(1).Where(func(change float64) bool { return math.Abs(change) < jump })
	return len(steady) == prices.Len()-1
}

// priceChanges is each year's prices over those of the year before, as the part's two series imply them.
func (it *item) priceChanges() series.Series {
	if it.part.Previous != "" || !it.value.Crosses {
		return it.value.Mean.Combine(chain.AnnualMeans(it.value.Previous), func(now, then float64) float64 {
			return perCentOf(now, then) / 100
		})
	}
	if it.given.Len() == 0 {
		return series.Series{}
	}
	return chain.Prices(it.current, it.given).Growth(1).Map(func(g float64) float64 { return 1 + g/100 })
}

// checkPrices finds series in different units, and a chain-linked volume that is taken for previous-year prices.
func (r *run) checkPrices(it *item) {
	const wild, drifted, same = 2, 1.1, 1.00002
	p := it.part
	if p.Current == p.quantity() {
		r.suspect(partsOption, nil, "The same series, %q, is given twice for the part %q, so its prices never move.",
			p.Current, p.Name)
		return
	}
	if MeasureOf(p.Current) == Volume && MeasureOf(p.Volume) == Current {
		r.suspect(partsOption, nil, "By their names %q and %q have changed places in the part %q.",
			p.Current, p.Volume, p.Name)
	}
	if p.Previous != "" && it.value.Crosses {
		return // Sums near zero say nothing of prices.
	}
	changes := it.priceChanges()
	beyond := func(factor float64) []series.Period {
		return changes.Where(func(x float64) bool { return x > factor || x < 1/factor })
	}
	unchanged := changes.Where(func(x float64) bool { return x < same && x > 1/same })
	switch years := beyond(wild); {
	case p.Previous != "" && len(unchanged) == 1 && beyond(drifted) != nil:
		r.suspect(partsOption, r.takeAsVolume(it), "The previous-year prices %q equal the current prices in %v and "+
			"drift away from them in other years, as a volume of that reference year does.", p.Previous, unchanged[0])
	case years != nil:
		advice := "Check that both are of this part, and keep their units."
		if it.value.Crosses {
			advice = "Near zero their ratio means little: give this part at previous-year prices."
		}
		r.suspect(partsOption, nil, "The prices of %q, as %q and %q imply them, are %s times as high in %v as a year "+
			"before. %s", p.Name, p.Current, p.quantity(), words.Rounded(changes.At(years[0]), 3), years[0], advice)
	}
}

// checkCrossing stands in for the checks of prices and of unusual figures, which a part that crosses zero escapes.
func (r *run) checkCrossing(it *item) {
	const apart = 30
	p := it.part
	if !it.value.Crosses {
		return
	}
	for _, name := range []string{p.Current, p.quantity()} {
		if flips := signFlips(r.Series(name)); flips != nil {
			r.suspect(partsOption, nil, "The sign of %q flips in %s, while its size hardly changes. "+
				"Check for a stray minus.", name, series.Describe(flips))
			return
		}
	}
	if p.Deflator != "" {
		return
	}
	quantity := r.Series(p.quantity()).Aggregate(it.current.Freq(), series.Average)
	if ratio := meanSize(it.current) / meanSize(quantity); ratio > apart || ratio < 1.0/apart {
		r.suspect(partsOption, nil, "The two series of %q may be in different units: %q is %s times as large as %q.",
			p.Name, p.Current, words.Rounded(ratio, 2), p.quantity())
	}
}

// signFlips lists the periods that have the rarer sign, in a series that is steady but for its sign. One that truly
// crosses zero shrinks as it does so, or is erratic throughout.
func signFlips(s series.Series) []series.Period {
	const steady, alike = 1.2, 2
	jumps := 0
	for t := 1; t < s.Len(); t++ {
		a, b := s.Values[t-1], s.Values[t]
		factor := max(math.Abs(a/b), math.Abs(b/a))
		if a*b < 0 && factor > alike {
			return nil
		}
		if !(factor < steady) {
			jumps++
		}
	}
	if 2*jumps >= s.Len()-1 {
		return nil
	}
	negative, positive := s.Where(func(x float64) bool { return x < 0 }), s.Where(func(x float64) bool { return x > 0 })
	if len(negative) > len(positive) {
		return positive
	}
	return negative
}

func meanSize(s series.Series) float64 { return stat.Mean(arith.Present(s.Map(math.Abs).Values), nil) }

func (r *run) cellKey(it *item, cell option.About) string {
	return option.CellKey(partsOption.Key, slices.Index(r.tree, it), cell.Key)
}

func (r *run) takeAsVolume(it *item) *report.Fix {
	return &report.Fix{Label: "Take it as a volume", Settings: []report.Setting{
		{Key: r.cellKey(it, volumeCell), Text: it.part.Previous},
		{Key: r.cellKey(it, previousCell)},
	}}
}

func (r *run) checkOwnPrices(it *item) {
	const rounding = 0.5
	if r.overlap == chain.AnnualOverlap || it.part.Own == "" || it.value.Crosses {
		return
	}
	ratios := chain.AnnualMeans(it.value.Own).Combine(it.value.Mean, perCentOf)
	if years := ratios.Where(func(x float64) bool { return math.Abs(x-100) > rounding }); years != nil {
		r.suspect(partsOption, nil, "The own-year prices %q must add up to the current prices %q over a year, "+
			"but do not in %s.", it.part.Own, it.part.Current, series.Describe(years))
	}
}

// checkWeights says where a part's figures go unused, for want of the previous year's current prices or of volumes.
func (r *run) checkWeights(it *item) {
	p, last := it.part, it.linked().To
	end := r.Series(p.quantity()).End()
	switch {
	case end.Index > last.Index && p.Deflator == "":
		r.Report.Add(report.Message{Level: report.Warning, Cause: report.StaleInput, Option: partsOption.Key,
			Text: fmt.Sprintf("The weights of %q stop: %q goes on to %v, but %q has no complete year after %v. "+
				"So it is linked only to %v.", p.Name, p.quantity(), end, p.Current, it.value.Mean.End(), last)})
	case it.current.End().Last(r.freq).Index > last.Index && !it.inTotal:
		r.Report.Notef("The volume of %q ends in %v, as %q does, although its current prices go on.",
			p.Name, last, p.quantity())
	}
}

func (r *run) noteUnchained(it *item) {
	if it.chain != nil {
		return
	}
	if it.part != nil {
		r.Outcome.Roles.Exempt = append(r.Outcome.Roles.Exempt, it.part.Current, it.part.quantity())
	}
	text := fmt.Sprintf("%q has no volume, index or deflator, because %v.", it.name, it.unchained)
	if it.inTotal {
		text += " It enters its total at previous-year prices, and has its contribution."
	}
	if it.given.Len() > 0 && it.value.Crosses {
		text += " Those are worked out with each year's figures taken without their signs."
	}
	message := report.Message{Level: report.Note, Text: text}
	if !it.inTotal && it.part == nil && len(r.tree.roots()) == 1 {
		message.Level = report.Warning
	}
	r.Report.Add(message)
}

// checkAnnualRates finds annual current prices that equal the volume in some year only if they are read the other way.
func (r *run) checkAnnualRates() {
	const rounding = 0.1
	other, ratio := series.Average, 100/float64(r.freq)
	if aggregationOption.Of(r.spec.Aggregation) == series.Average {
		other, ratio = series.Sum, 100*float64(r.freq)
	}
	for _, it := range r.tree {
		if it.given.Len() == 0 || it.current.Freq() == r.freq {
			continue
		}
		ratios := it.value.Mean.Combine(chain.AnnualMeans(it.given), perCentOf)
		years := ratios.Where(func(x float64) bool { return math.Abs(perCentOf(x, ratio)-100) < rounding })
		if years != nil {
			label := words.LowerFirst(aggregationOption.LabelOf(other))
			r.suspect(aggregationOption.About, aggregationOption.Fix("Take them as "+label, string(other)),
				"The annual current prices %q look like %s: read so, they equal the volume in %v.",
				it.part.Current, label, years[0])
			return
		}
	}
}

// checkSpans says which parts cut a total short.
func (r *run) checkSpans() {
	for _, total := range r.tree.roots() {
		parts := r.partsOf(total)
		if len(parts) == 0 {
			continue
		}
		span := total.linked()
		starting := slices.DeleteFunc(slices.Clone(parts), func(p *item) bool { return p.linked().From != span.From })
		ending := slices.DeleteFunc(slices.Clone(parts), func(p *item) bool { return p.linked().To != span.To })
		if len(starting) < len(parts) {
			r.Report.Notef("The total %q is linked from %v, the first period of %s. Other parts begin earlier.",
				total.name, span.From, quoted(starting))
		}
		if len(ending) < len(parts) {
			r.Report.Add(report.Message{Level: report.Warning, Cause: report.StaleInput, Text: fmt.Sprintf(
				"The total %q ends in %v, the last period of %s. Other parts go on.",
				total.name, span.To, quoted(ending))})
		}
	}
}
