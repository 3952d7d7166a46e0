package slips

import (
	"math"
	"slices"

	"benchdesk/core/series"
)

// FindInTotals is Find for totals, whose last may cover only part of its period. The indicator may be empty.
// If it reaches into that period, it shows whether a fall was to be expected.
func FindInTotals(totals, indicator series.Series) []Finding {
	found, all := Find(totals), observed(totals)
	if len(all) < 2 || !all.haveOneSign() {
		return found
	}
	last := all[len(all)-1]
	isLast := func(f Finding) bool { return f.Span.To == last.period }
	i := slices.IndexFunc(found, isLast)
	if i >= 0 && found[i].Kind != Jump {
		return found
	}
	// Three quarters of a year, or ten months, with some room for growth.
	const leastFall = 0.15
	deviations := 2.5
	if endsWithin(indicator.Trim(), last.period) {
		deviations = 2 // A total seldom comes before the end of its indicator.
	}
	fall := func(h *history) (size float64, isClear bool) {
		at := len(h.figures) - 1
		if h.figures[at].period != last.period || at == 0 {
			return 0, false
		}
		size = -h.surprise[at]
		return size, size > leastFall && size > deviations*h.deviation(at)
	}
	size, isPart := fall(newHistory(all, true))
	if ratios := ratiosTo(indicator, all); ratios != nil {
		unexplained, isClear := fall(newHistory(ratios, true))
		// A slip in the indicator moves the ratio too, so either the total has fallen or the indicator is sound.
		switch {
		case isClear && (size > unexplained/3 || isSoundIn(indicator, last.period)):
			size, isPart = unexplained, true
		case unexplained < size/2:
			isPart = false
		}
	}
	if !isPart {
		return found
	}
	span := series.Span{From: last.period, To: last.period}
	part := Finding{Kind: PartTotal, Span: span, Value: last.value, Expected: last.value * math.Exp(size)}
	return append(slices.DeleteFunc(found, isLast), part)
}

// isSoundIn reports whether no finding on a series reaches into a longer period, or into the one before.
func isSoundIn(s series.Series, p series.Period) bool {
	from := p.Add(-1).First(s.Freq())
	return !slices.ContainsFunc(Find(s), func(f Finding) bool { return f.Span.To.Index >= from.Index })
}

// endsWithin reports whether a series reaches into a longer period, but not to its end.
func endsWithin(s series.Series, p series.Period) bool {
	return s.Len() > 0 && s.End().Index >= p.First(s.Freq()).Index && s.End().Index < p.Last(s.Freq()).Index
}

// ratiosTo divides each total by the indicator's mean over as much of its period as the indicator covers of the last.
// It is nil if that gives no history of one sign up to the last total.
func ratiosTo(indicator series.Series, totals figures) figures {
	last, shorter := totals[len(totals)-1].period, observed(indicator)
	if len(shorter) == 0 || PeriodsInYear(indicator.Freq()) <= PeriodsInYear(last.Freq) {
		return nil
	}
	freq := indicator.Freq()
	covered := shorter[len(shorter)-1].period.Sub(last.First(freq)) + 1
	var ratios figures
	for _, total := range totals {
		start := total.period.First(freq)
		length := min(covered, total.period.Last(freq).Sub(start)+1)
		from, to := shorter.search(start), shorter.search(start.Add(length))
		if from >= to {
			continue
		}
		mean := 0.0
		for _, f := range shorter[from:to] {
			mean += f.value / float64(to-from)
		}
		if mean != 0 {
			ratios = append(ratios, figure{total.period, total.value / mean})
		}
	}
	if len(ratios) < 2 || ratios[len(ratios)-1].period != last || !ratios.haveOneSign() {
		return nil
	}
	return ratios
}
