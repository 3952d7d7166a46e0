package table

import (
	"math"
	"slices"

	"benchdesk/core/series"
	"benchdesk/internal/parallel"
	"benchdesk/internal/stats/rounding"
)

// perUnit is the number of units of the last printed digit in 1.
func (l *line) perUnit() float64 { return math.Pow10(l.decimals) }

func (l *line) unitsApart(a, b float64) float64 { return (a - b) * l.perUnit() }

func (l *line) nearest(x float64) float64 { return rounding.Nearest(x*l.perUnit()) / l.perUnit() }

// sumsToYear reports whether the line's year should be the sum of its periods.
func (l *line) sumsToYear() bool {
	if l.Series == "" && l.Annual == "" && l.Aggregation == "" {
		return !slices.ContainsFunc(l.parts, func(part *line) bool { return !part.sumsToYear() })
	}
	return l.measure == Level && l.aggregation == series.Sum
}

// gap is a total less its parts, in units of the total's last digit.
func (l *line) gap(of func(*line) figures) figures {
	return of(l).combine(sumOf(l.parts, of), l.unitsApart)
}

func exactOf(l *line) figures   { return l.exact }
func printedOf(l *line) figures { return l.printed }

// judgeSum decides whether a total is one that its parts add up to. Growth rates never do. Volumes do only if they
// are exact, since those that are chain-linked come close near their reference year.
func (l *line) judgeSum() bool {
	const mostlyAddsUp, noise = 0.75, 1e-9
	if l.parts == nil || l.measure.isGrowth() {
		return false
	}
	gaps, tolerance := l.gap(exactOf)[byPeriod], rounding.Tolerance(len(l.parts))
	if l.isOfVolumes() {
		size := math.Abs(l.exact[byPeriod].At(gaps.Start)) * l.perUnit()
		return gaps.Where(func(x float64) bool { return math.Abs(x) > noise*max(size, 1e3) }) == nil
	}
	within := len(gaps.Where(func(x float64) bool { return math.Abs(x) <= tolerance }))
	beyond := len(gaps.Where(func(x float64) bool { return math.Abs(x) > tolerance }))
	return float64(within) >= mostlyAddsUp*float64(within+beyond)
}

// isForced reports whether controlled rounding makes the line the sum of its parts.
func (l *line) isForced() bool {
	return l.addsUp && !slices.ContainsFunc(l.parts, func(part *line) bool { return part.decimals != l.decimals })
}

func (r *run) round() error {
	for _, l := range r.lines {
		l.addsUp = l.judgeSum()
		l.printed = l.exact
		for by, t := range l.exact {
			l.printed[by].Series = t.Map(l.nearest)
		}
	}
	if !controlledOption.Of(r.spec.Controlled) {
		return nil
	}
	totals := make([]int, len(r.lines))
	for i, l := range r.lines {
		totals[i] = -1
		if l.total != nil && l.total.isForced() {
			totals[i] = slices.Index(r.lines, l.total)
		}
	}
	years := r.extent(byPeriod).In(series.Annual)
	return parallel.For(r.Ctx, years.Len(), func(i int) error {
		r.roundYear(years.From.Add(i), totals)
		return nil
	})
}

// roundYear takes a whole year, shown or not, so that a figure does not depend on the periods around it on the page.
func (r *run) roundYear(year series.Period, totals []int) {
	first, count := year.First(r.freq), int(r.freq)
	rows := make([]rounding.Row, len(r.lines))
	for i, l := range r.lines {
		rows[i] = rounding.Row{Total: totals[i], Subtracted: l.sign() < 0, SumsToYear: l.sumsToYear()}
		for k := range count {
			rows[i].Cells = append(rows[i].Cells, l.exact[byPeriod].At(first.Add(k))*l.perUnit())
		}
		rows[i].Cells = append(rows[i].Cells, l.exact[byYear].At(year)*l.perUnit())
	}
	for i, cells := range rounding.Controlled(rows) {
		l, counted := r.lines[i], count-1
		if l.aggregation == series.First {
			counted = 0
		}
		if l.aggregation.IsStock() && rows[i].Cells[counted] == rows[i].Cells[count] {
			cells[count] = cells[counted] // The year of a stock is one of its periods.
		}
		for k := range count {
			l.printed[byPeriod].set(first.Add(k), cells[k]/l.perUnit())
		}
		l.printed[byYear].set(year, cells[count]/l.perUnit())
	}
}

func (t track) set(p series.Period, x float64) {
	if !math.IsNaN(t.At(p)) {
		t.Values[p.Sub(t.Start)] = x
	}
}
