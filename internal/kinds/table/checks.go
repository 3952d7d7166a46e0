package table

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/words"
	"benchdesk/project/report"
)

func (r *run) check() {
	r.checkAddedVolumes()
	r.noteEmptyCells()
	controlled := controlledOption.Of(r.spec.Controlled)
	for _, l := range r.lines {
		if l.Series == "" {
			r.checkParts(l)
		}
		if controlled {
			r.checkTotal(l)
		} else if l.parts != nil && l.measure == Level && !l.addsUp && !l.isOfVolumes() {
			r.Report.Notef("The parts of %q do not add up to it: %s", l.key, l.describeGap())
		}
	}
	if controlled {
		r.checkYears()
	}
}

// checkParts looks at a total that the table adds up itself, so that no other figure can show it to be wrong.
func (r *run) checkParts(total *line) {
	added := map[string]bool{}
	byAggregation := map[series.Aggregation]string{}
	for _, part := range total.parts {
		if part.Series != "" && added[part.Series] {
			r.warnf("The series %q stands twice among the parts of %q.", part.Series, total.key)
		}
		added[part.Series] = true
		if part.Annual == "" && r.Series(part.Series).Freq() > series.Annual && part.aggregation != NoYears {
			byAggregation[part.aggregation] = part.key
		}
	}
	if len(byAggregation) > 1 && r.hasYears() && total.Annual == "" && total.Aggregation == "" {
		r.warnf("The years of %q add up unlike figures: %s take their years in different ways.",
			total.key, words.QuotedList(slices.Sorted(maps.Values(byAggregation))))
	}
	for _, other := range total.passedOver {
		if other.measure != Rate && !added[other.Series] {
			r.warnf("The total %q leaves out %q, because that row shows something else.", total.key, other.key)
		}
	}
}

func (l *line) describeGap() string {
	gaps := l.gap(exactOf)[byPeriod]
	return fmt.Sprintf("the total less its parts is %s in %v. "+
		"Check the signs and indents, and that no part is missing.",
		words.Fixed(gaps.At(gaps.End())/l.perUnit(), l.decimals), gaps.End())
}

func (r *run) warnf(format string, args ...any) {
	r.Report.Add(report.Message{Level: report.Warning, Text: fmt.Sprintf(format, args...)})
}

func (r *run) namesWhere(test func(*line) bool) (names []string) {
	for _, l := range r.lines {
		if test(l) {
			names = append(names, l.key)
		}
	}
	return names
}

func (r *run) checkAddedVolumes() {
	if names := r.namesWhere(func(l *line) bool { return l.Series == "" && l.isOfVolumes() }); names != nil {
		r.warnf("Volumes are added up in %s. If they are chain-linked, their sum is not their total: "+
			`take that from the analysis "Volumes", as the row's series.`, words.QuotedList(names))
	}
}

func (r *run) noteEmptyCells() {
	var first []series.Period
	names := r.namesWhere(func(l *line) bool {
		var empty []series.Period
		if s := l.printed[byPeriod]; s.Len() > 0 {
			empty = s.Over(r.shown[byPeriod]).Where(math.IsNaN)
		} else if l.printed[byYear].Len() == 0 || !r.hasYears() {
			empty = series.Missing(r.shown[byPeriod]).Where(math.IsNaN)
		}
		if first == nil {
			first = empty
		}
		return empty != nil
	})
	if names == nil {
		return
	}
	text := fmt.Sprintf("Some cells are empty: %q has no figure for %s.", names[0], series.Describe(first))
	if len(names) > 1 {
		text += fmt.Sprintf(" There are others in %s.", words.QuotedList(names[1:]))
	}
	r.Report.Notef("%s", text)
}

// isOut reports whether a difference between printed figures, in units of their last digit, is not zero.
func isOut(gap float64) bool { return math.Abs(gap) > 0.5 }

// printedApart lists the periods, and the years if they are printed, in which a total differs from its parts.
func (r *run) printedApart(l *line) []series.Period {
	gaps := l.gap(printedOf)
	if r.hasYears() {
		return slices.Concat(gaps[byPeriod].Where(isOut), gaps[byYear].Where(isOut))
	}
	return gaps[byPeriod].Where(isOut)
}

// yearsApart lists the years whose printed periods do not add up to them.
func (r *run) yearsApart(l *line) []series.Period {
	if !l.sumsToYear() || l.printed[byPeriod].Len() == 0 {
		return nil
	}
	sums := l.printed[byPeriod].Aggregate(series.Annual, series.Sum)
	return sums.Combine(l.printed[byYear].Series, l.unitsApart).Where(isOut)
}

func (r *run) isShown(p series.Period) bool {
	isYear := p.Freq == series.Annual && r.shown[byYear].Len() > 0
	return r.shown[byPeriod].Contains(p) || isYear && r.shown[byYear].Contains(p)
}

// tell warns of periods on the page, and only notes those that lie before it.
func (r *run) tell(periods []series.Period, format string, args ...any) {
	level := report.Note
	shown := slices.DeleteFunc(slices.Clone(periods), func(p series.Period) bool { return !r.isShown(p) })
	if len(shown) > 0 {
		level, periods = report.Warning, shown
	}
	text := fmt.Sprintf(format, append(args, series.Describe(periods))...)
	r.Report.Add(report.Message{Level: level, Cause: report.BrokenTotals, Text: text})
}

func (r *run) checkTotal(l *line) {
	switch {
	case l.parts == nil || l.measure.isGrowth():
	case !l.addsUp && l.isOfVolumes():
		r.Report.Notef("%q is not made to equal its parts, because chain-linked volumes do not add up.", l.key)
	case !l.addsUp:
		r.warnf("The parts of %q do not add up to it even before rounding, so they are not made to: %s",
			l.key, l.describeGap())
	case !l.isForced():
		r.warnf("The decimals of %q differ from those of its parts, so they are not made to add up.", l.key)
	default:
		if periods := r.printedApart(l); periods != nil {
			r.tell(periods, "The total %q gave way: before rounding it is too far from its parts "+
				"to be made their sum in %s.", l.key)
		}
	}
}

func (r *run) checkYears() {
	var years []series.Period
	names := r.namesWhere(func(l *line) bool {
		apart := r.yearsApart(l)
		years = append(years, apart...)
		return apart != nil
	})
	if names == nil {
		return
	}
	slices.SortFunc(years, series.Period.Sub)
	r.tell(slices.Compact(years), "The years gave way, because the figures are too far apart before rounding for all "+
		"the sums to hold, and totals come first. The %ss of %s do not add up to %s.",
		r.freq.Noun(), words.QuotedList(names))
}

func (r *run) verdict() string {
	text := fmt.Sprintf("The table covers %v.", r.shown[byPeriod])
	if !controlledOption.Of(r.spec.Controlled) {
		return text + " Each figure is rounded by itself."
	}
	totals := r.namesWhere((*line).isForced) != nil
	years := r.namesWhere(func(l *line) bool { return l.sumsToYear() && l.printed[byYear].Len() > 0 }) != nil
	switch {
	case r.Report.Status() != report.OK:
		return text + " It is rounded to add up where it can."
	case totals && years:
		return text + fmt.Sprintf(" Parts add up to their totals, and %ss to their years.", r.freq.Noun())
	case totals:
		return text + " Parts add up to their totals."
	case years:
		return text + fmt.Sprintf(" The %ss add up to their years.", r.freq.Noun())
	default:
		return text + " Nothing in it should add up, so each figure is rounded by itself."
	}
}
