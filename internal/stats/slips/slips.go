// Package slips finds the figures of a series that its own history makes hard to believe, and names the likely slip.
// docs/reference/checks.md states the method. The time taken is in proportion to the length of the series.
package slips

import (
	"math"
	"slices"

	"benchdesk/core/series"
)

// Kind is the likely cause of a finding.
type Kind int

// The first two may well be real. The others are named slips.
const (
	// Shock is figures that leave the series' path and come back to it.
	Shock Kind = iota
	// Jump is a move that has not been undone, as to a new base.
	Jump
	// Decimal is a factor of 10 or 100, and Unit one of 1,000 or more.
	Decimal
	Unit
	// Zero is zeros where a missing value is likelier.
	Zero
	// YearToDate is figures that add up through each year.
	YearToDate
	// PartTotal is a last total that seems to cover only some of its periods.
	PartTotal
)

// IsSlip reports whether the finding has the marks of a particular mistake.
func (k Kind) IsSlip() bool { return k > Jump }

// IsScale reports whether the figure is out by a power of ten.
func (k Kind) IsScale() bool { return k == Decimal || k == Unit }

// Finding is one doubtful stretch of a series.
type Finding struct {
	Kind Kind
	// Span holds the doubtful figures. Of a move that lasts it holds the first.
	Span series.Span
	// Lasts says that later figures stay at the new level.
	Lasts bool
	// Value is the first doubtful figure, and Expected what the history suggests in its place.
	// Expected is NaN for Zero and YearToDate.
	Value, Expected float64
	// Marginal findings pass the test so narrowly that further data may make them come and go.
	Marginal bool
}

// Find returns the doubtful stretches of a series, in order of time.
func Find(s series.Series) []Finding {
	return inOrder(withYearToDate(observed(s), FindInCumulated(s)))
}

// FindInCumulated is Find for figures that are meant to add up through the year, which is then their seasonal pattern.
func FindInCumulated(s series.Series) []Finding {
	h, zeros := judged(observed(s))
	return inOrder(append(zeros, h.episodes()...))
}

func inOrder(found []Finding) []Finding {
	slices.SortStableFunc(found, func(a, b Finding) int { return a.Span.From.Sub(b.Span.From) })
	return found
}

// judged chooses the scale on which to judge the figures: logarithms, unless they change sign or hold true zeros.
// It also returns the zeros that are not to be believed.
func judged(all figures) (*history, []Finding) {
	nonZero := all.where(func(i int) bool { return all[i].value != 0 })
	if !nonZero.haveOneSign() {
		return newHistory(all, false), nil
	}
	h := newHistory(nonZero, true)
	if len(nonZero) == len(all) {
		return h, nil
	}
	const mostFalseZeros = 0.5
	if h.reachesZero() || float64(len(all)-len(nonZero)) > mostFalseZeros*float64(len(all)) {
		return newHistory(all, false), nil
	}
	return h, falseZeros(all)
}

// falseZeros returns the runs of zeros, apart from those in a season that is usually zero.
func falseZeros(all figures) []Finding {
	zeros, counts := map[int]int{}, map[int]int{}
	for _, f := range all {
		counts[season(f.period)]++
		if f.value == 0 {
			zeros[season(f.period)]++
		}
	}
	var found []Finding
	for i, f := range all {
		s := season(f.period)
		if f.value != 0 || zeros[s] > 1 && 2*zeros[s] > counts[s] {
			continue
		}
		if last := len(found) - 1; last >= 0 && found[last].Span.To == all[i-1].period {
			found[last].Span.To = f.period
			continue
		}
		found = append(found, Finding{Kind: Zero, Span: all.span(i, i), Expected: math.NaN()})
	}
	return found
}

// episodes gathers the odd changes into findings: a move, and those that then undo it.
func (h *history) episodes() []Finding {
	var odd []int
	for i := 1; i < len(h.figures); i++ {
		if h.oddness(i) >= 1 {
			odd = append(odd, i)
		}
	}
	var found []Finding
	for len(odd) > 0 {
		first, back := odd[0], odd[0]
		odd = odd[1:]
		for left := h.surprise[first]; len(odd) > 0 && h.undoes(odd[0], first, left); odd = odd[1:] {
			back = odd[0]
			left += h.surprise[back]
		}
		found = append(found, h.episode(first, back))
	}
	return found
}

// overshoot is the most that a way back may be of the move that it undoes.
const overshoot = 1.7

// undoes reports whether the change into figure i takes back some of what is left of the move into first.
// A shock fades within a year, whereas a wrong unit may be put right at any time.
func (h *history) undoes(i, first int, left float64) bool {
	share := -h.surprise[i] / left
	if h.powerOfTen(first) != 0 {
		return share > 1/overshoot && h.powerOfTen(i) == -h.powerOfTen(first)
	}
	soon := h.figures[i].period.Sub(h.figures[first].period) <= PeriodsInYear(h.figures[i].period.Freq)
	return soon && share > 0 && share < overshoot
}

// episode describes the move into figure first, which the change into back is the last to undo.
func (h *history) episode(first, back int) Finding {
	const wellPast = 1.5
	mirrors := func(i int) bool {
		share := -h.surprise[min(i, len(h.figures)-1)] / h.surprise[first]
		return share > 1/overshoot && share < overshoot
	}
	from, to, surprise, kind := first, first, h.surprise[first], Shock
	switch {
	case back > first:
		to = back - 1
	case mirrors(first + 1):
	case mirrors(first-1) && h.oddness(first-1) < 1, first == 1 && len(h.figures) > 2:
		// This change is the way back, from a figure that narrowly passed or that is the first of all.
		from, to, surprise = first-1, first-1, -surprise
	default:
		kind = Jump
	}
	f := Finding{
		Kind: kind, Span: h.figures.span(from, to), Lasts: kind == Jump && first < len(h.figures)-1,
		Value: h.figures[from].value, Expected: h.without(surprise, from), Marginal: h.oddness(first) < wellPast,
	}
	switch power := math.Abs(h.powerOfTen(first)); {
	case f.Value == 0:
		f.Kind = Zero
	case power >= 3:
		f.Kind = Unit
	case power > 0:
		f.Kind = Decimal
	}
	return f
}

// powerOfTen is the whole power by which the change into figure i is out, or 0 if it is near none.
func (h *history) powerOfTen(i int) float64 {
	const near = 0.25
	power := h.surprise[i] / math.Ln10
	if !h.inLogs || math.Abs(power-math.Round(power)) > near {
		return 0
	}
	return math.Round(power)
}
